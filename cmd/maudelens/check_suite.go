package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine"
	"maudelens/internal/present"
)

// A fileSuite is the properties of a file, and how they have fared so far.
type fileSuite struct {
	*checkCall
	cmd      *cobra.Command
	snapshot *analysis.Snapshot
	results  []*engine.CheckResult
	tally    present.Tally
}

func (c *checkCall) runSuite(cmd *cobra.Command, snapshot *analysis.Snapshot) error {
	for _, name := range []string{"module", "metamodule", "opaque", "refute"} {
		if cmd.Flags().Changed(name) {
			return fmt.Errorf("--%s needs an initial term and a formula; the properties of a file say it for themselves", name)
		}
	}
	if c.out.format == "dot" || c.out.format == "mermaid" {
		return errors.New("a graph or a picture shows one trace, so it needs an initial term and a formula")
	}
	printDiagnostics(cmd.ErrOrStderr(), snapshot, unreadClaims(snapshot))
	// An error anywhere may have swallowed a property, so the suite cannot pass with one.
	faulty := refuseErrors(cmd, snapshot, outsideTests(snapshot))
	properties := ownProperties(snapshot)
	if len(properties) == 0 {
		return fmt.Errorf("%s has no properties: add a comment such as `*** @check initial |= [] safe`, "+
			"or give an initial term and a formula", displayPath(snapshot.Root().Path))
	}
	s := &fileSuite{checkCall: c, cmd: cmd, snapshot: snapshot, tally: present.Tally{}}
	if err := c.out.write(cmd, 0, func(w io.Writer) error { return s.run(w, properties) }); err != nil {
		return err
	}
	switch {
	case s.tally[present.Failed] > 0:
		return exitFailed
	case s.tally[present.Faulty] > 0 || faulty != nil:
		return exitBadInput
	case s.tally[present.Unknown] > 0:
		return exitUnknown
	}
	return nil
}

// unreadClaims returns the warnings about what looks like a property and is not
// checked. Without them, a suite would pass with less than its author wrote.
func unreadClaims(snapshot *analysis.Snapshot) []theory.Diagnostic {
	return slices.DeleteFunc(slices.Clone(snapshot.Diagnostics()), func(d theory.Diagnostic) bool {
		place, ok := snapshot.Locate(d.Span)
		return d.Code != "unread-claim" || d.Severity == theory.Error || ok && place.File != snapshot.Root()
	})
}

// outsideTests leaves out the diagnostics of @test comments, which are for the test verb.
func outsideTests(snapshot *analysis.Snapshot) []theory.Diagnostic {
	return slices.DeleteFunc(slices.Clone(snapshot.Diagnostics()), func(d theory.Diagnostic) bool {
		return slices.ContainsFunc(snapshot.Properties(), func(p *theory.Property) bool { return p.Test != nil && p.Span.Anchor == d.Span.Anchor })
	})
}

// ownProperties leaves out the tests, and the properties of the files that the root loads.
func ownProperties(snapshot *analysis.Snapshot) []*theory.Property {
	var own []*theory.Property
	for _, property := range snapshot.Properties() {
		if place, ok := snapshot.Locate(property.Span); ok && place.File == snapshot.Root() && property.Test == nil {
			own = append(own, property)
		}
	}
	return own
}

func (s *fileSuite) run(w io.Writer, properties []*theory.Property) error {
	for _, property := range properties {
		result, outcome := s.decide(*property)
		s.results = append(s.results, result)
		s.tally[outcome]++
		if s.out.format == "text" {
			s.style.printSuiteLine(w, result, outcome)
		}
	}
	switch s.out.format {
	case "json":
		return writeJSON(w, s.results)
	case "html":
		return s.style.writeHTML(w, s.results...)
	}
	_, err := fmt.Fprintf(w, "\n%s\n", paletteFor(w).paint(bold, s.tally.String()))
	return err
}

// decide checks one property. One that is faulty has the verdict unknown.
func (s *fileSuite) decide(property theory.Property) (*engine.CheckResult, present.Outcome) {
	property.FullMatchrew = property.FullMatchrew || s.fullMatchrew
	result, err := s.check(s.cmd, s.snapshot, &property)
	if err == nil {
		return result, present.OutcomeOf(result)
	}
	place, _ := s.snapshot.Locate(property.Span)
	location := &engine.Location{File: place.File.Path}
	location.Line, location.Column = place.Position()
	location.EndLine, location.EndColumn = place.EndPosition()
	info := engine.PropertyInfo{Formula: strings.Join(strings.Fields(property.Text), " "), Refute: property.Refute, Location: location}
	return &engine.CheckResult{Verdict: engine.Unknown, Reason: err.Error(), Property: info}, present.Faulty
}

var outcomeWords = map[present.Outcome]string{
	present.Passed: "ok", present.Vacuous: "VACUOUS", present.Failed: "FAIL", present.Faulty: "ERROR", present.Unknown: "UNKNOWN",
}

func (s *traceStyle) printSuiteLine(w io.Writer, result *engine.CheckResult, outcome present.Outcome) {
	colours, colour, word := paletteFor(w), outcomeColours[outcome], outcomeWords[outcome]
	claim := present.Claim(result.Property)
	if result.Property.Refute {
		claim = "refute " + claim
	}
	if amount := present.Amount(result.Quantity); amount != "" {
		claim += "  " + amount
	}
	fmt.Fprintf(w, "%s %s  %s", colours.paint(colour, fmt.Sprintf("%-7s", word)), locationText(result.Property.Location), present.Printable(claim))
	if outcome != present.Faulty {
		fmt.Fprintf(w, "  %s", colours.paint(faint, "("+present.Method(result)+")"))
	}
	fmt.Fprintln(w)
	const indent = "        "
	if outcome == present.Failed && result.Property.Refute {
		fmt.Fprintf(w, "%sit holds, so there is no counterexample\n", indent)
	}
	if result.Passed() {
		printDoubts(w, indent, result)
		return
	}
	printSentences(w, indent, result.Reason, result.Explanation)
	printDoubts(w, indent, result)
	if cmp.Or(result.Counterexample, result.Path) != nil {
		s.printTraces(w, result)
		fmt.Fprintln(w)
	}
}
