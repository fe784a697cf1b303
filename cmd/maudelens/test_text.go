package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"maudelens/analysis"
	"maudelens/engine/report"
	"maudelens/internal/present"
	"maudelens/internal/suite"
	"maudelens/syntax"
)

// printTest writes a line for a test, and below it why it did not pass.
func (s *traceStyle) printTest(w io.Writer, r *suite.Result) {
	const indent = "        "
	colours, outcome, title := paletteFor(w), r.Status.Outcome(), r.Claim
	if r.Name != "" {
		title = "[" + r.Name + "] " + title
	}
	fmt.Fprintf(w, "%s %s:%d  %s", colours.paint(outcomeColours[outcome], fmt.Sprintf("%-7s", outcomeWords[outcome])), present.Printable(r.File), r.Line, present.Printable(title))
	if r.Check != nil && present.Amount(r.Check.Quantity) != "" {
		fmt.Fprintf(w, "  %s", present.Amount(r.Check.Quantity))
	}
	switch {
	case r.Reused:
		fmt.Fprintf(w, "  %s", colours.paint(faint, "(as before)"))
	case r.Check != nil && r.Check.Test != nil && r.Check.Test.Samples > 0:
		fmt.Fprintf(w, "  %s", colours.paint(faint, "("+present.Count(r.Check.Test.Samples, "random instance")+", "+present.Method(r.Check)+")"))
	case r.Check != nil:
		fmt.Fprintf(w, "  %s", colours.paint(faint, "("+present.Method(r.Check)+")"))
	}
	fmt.Fprintln(w)
	if printSentences(w, indent, r.Message); r.Check == nil || r.Reused {
		return
	}
	printSentences(w, indent, present.TestDetails(r.Check)...)
	if r.Status == suite.Passed {
		if r.Check.Test != nil {
			printSentences(w, indent, r.Check.Explanation)
		}
		if !r.Check.Property.Refute {
			printSentences(w, indent, present.Caveats(r.Check)...)
		}
		return
	}
	printDoubts(w, indent, r.Check)
	if cmp.Or(r.Check.Counterexample, r.Check.Path) != nil {
		s.printTraces(w, r.Check)
		fmt.Fprintln(w)
	}
}

// printSummary writes all that comes after the tests.
func printSummary(w io.Writer, r *suite.Report) {
	colours := paletteFor(w)
	if len(r.Diagnostics) > 0 {
		fmt.Fprintln(w)
	}
	errors, warnings := 0, 0
	for _, f := range r.Diagnostics {
		fmt.Fprintf(w, "%s:%d:%d: %s: %s [%s]\n", present.Printable(f.File), f.Line, f.Column, colours.paint(severityColours[f.Severity], string(f.Severity)), present.Printable(f.Message), f.Code)
		printSentences(w, "  ", f.Help)
		if f.Fails(false) {
			errors++
		} else if f.Fails(true) {
			warnings++
		}
	}
	if r.Coverage != nil {
		printCoverage(w, r.Coverage)
	}
	if r.Mutants != nil {
		printMutants(w, r.Mutants)
	}
	text := r.Tally().String()
	if reused := len(slices.DeleteFunc(slices.Clone(r.Tests), func(t *suite.Result) bool { return !t.Reused })); reused > 0 {
		text += fmt.Sprintf(" (%d not affected, and not run again)", reused)
	}
	if errors > 0 {
		text += "; " + present.Count(errors, "error") + " in the files"
	}
	if warnings > 0 {
		text += "; " + present.Count(warnings, "warning")
	}
	if r.Shard != "" {
		text += fmt.Sprintf("; shard %s of %s", r.Shard, present.Count(r.Total, "test"))
	}
	word := "FAIL"
	if r.Status() == suite.Passed {
		word = "ok"
	}
	fmt.Fprintf(w, "\n%s: %s\n", colours.paint(outcomeColours[r.Status().Outcome()], word), colours.paint(bold, text))
}

func printCoverage(w io.Writer, coverage *report.Coverage) {
	fmt.Fprintf(w, "\ncoverage: %s\n", present.CoverageSummary(coverage))
	for _, use := range coverage.Uses {
		if at := use.Location; use.Count == 0 {
			printSentences(w, "  ", fmt.Sprintf("%s:%d:%d: unused %s", at.File, at.Line, at.Column, present.UseText(use)))
		}
	}
	for _, reason := range coverage.Incomplete {
		printSentences(w, "  ", "the counts may be too low: "+reason)
	}
}

func printMutants(w io.Writer, mutants []*suite.MutantResult) {
	counts := map[suite.MutantStatus]int{}
	for _, m := range mutants {
		counts[m.Status]++
	}
	fmt.Fprintf(w, "\nmutants: %d of %d caught\n", counts[suite.Caught], len(mutants))
	for _, m := range mutants {
		switch place := fmt.Sprintf("%s:%d:%d", m.File, m.Line, m.Column); m.Status {
		case suite.Survived:
			printSentences(w, "  ", place+": survived: "+m.Change)
		case suite.Undecided:
			printSentences(w, "  ", place+": undecided: "+m.Change+" ("+m.Detail+")")
		}
	}
}

// count shows how much of a suite is done.
func (p *progressLine) count(done, total int, noun string) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.terminal != nil {
		fmt.Fprintf(p.terminal, "\r\x1b[K%d of %d %s done", done, total, noun)
		p.showing = true
	}
}

// keepCounterexamples writes a test below each claim that has a counterexample.
func keepCounterexamples(log io.Writer, s *suite.Suite, r *suite.Report) error {
	// From the end, so that the earlier offsets of a file stay true.
	texts := map[string]string{}
	for _, result := range slices.Backward(r.Tests) {
		t := s.Tests[result.Index]
		if !suite.CanRecord(result.Check) {
			continue
		}
		insertion, ok := suite.Below(t.Snapshot, t.Property, suite.Record(t.Snapshot, t.Property, result.Check.Counterexample))
		if !ok {
			fmt.Fprintf(log, "%s:%d: not kept: the test is there already, or a comment there would be about another module\n", result.File, result.Line)
			continue
		}
		text := cmp.Or(texts[t.File.Path], t.File.Text)
		original, err := analysis.Disk{}.ReadFile(t.File.Path)
		if now, _ := syntax.Decode(original); err != nil || now != text {
			return fmt.Errorf("%s has changed meanwhile, so its counterexample was not kept", result.File)
		}
		if strings.Contains(text, "\r\n") {
			insertion.Text = strings.ReplaceAll(insertion.Text, "\n", "\r\n")
		}
		texts[t.File.Path] = text[:insertion.Offset] + insertion.Text + text[insertion.Offset:]
		if err := rewriteFile(t.File.Path, texts[t.File.Path], original); err != nil {
			return fmt.Errorf("cannot write %s: %w", result.File, err)
		}
		fmt.Fprintf(log, "%s:%d: kept the counterexample as a test\n", result.File, result.Line)
	}
	return nil
}
