package lsp

import (
	"fmt"
	"strings"

	"go.lsp.dev/protocol"

	"maudelens/analysis/theory"
	"maudelens/engine"
	"maudelens/internal/present"
)

// The codes of the diagnostics that the server adds to those of analysis.
const (
	codeUnreadable     = "unreadable-file"
	codeCounterexample = "counterexample"
	codeVacuous        = "vacuous"
	codeUnknown        = "verdict-unknown"
	codeNotRefuted     = "not-refuted"
	codeNeverFired     = "rule-never-fired"
	codeNeverTrue      = "proposition-never-true"
)

var severities = map[theory.Severity]protocol.DiagnosticSeverity{
	theory.Error:   protocol.DiagnosticSeverityError,
	theory.Warning: protocol.DiagnosticSeverityWarning,
	theory.Info:    protocol.DiagnosticSeverityInformation,
	theory.Hint:    protocol.DiagnosticSeverityHint,
}

func newDiagnostic(at protocol.Range, severity theory.Severity, code, message string) protocol.Diagnostic {
	return protocol.Diagnostic{
		Range: at, Severity: severities[severity], Code: protocol.String(code),
		Source: protocol.NewOptional("maudelens"), Message: protocol.String(message),
	}
}

func isError(d protocol.Diagnostic) bool { return d.Severity == protocol.DiagnosticSeverityError }

func messageOf(d theory.Diagnostic) string {
	if d.Help == "" {
		return d.Message
	}
	return d.Message + "\n" + d.Help
}

// diagnostic converts a finding of analysis that lies at a known range.
func (d *document) diagnostic(finding theory.Diagnostic, at protocol.Range) protocol.Diagnostic {
	converted := newDiagnostic(at, finding.Severity, finding.Code, messageOf(finding))
	for _, note := range finding.Related {
		if l, ok := d.locate(note.Span); ok && d.workspace.client.related {
			converted.RelatedInformation = append(converted.RelatedInformation, protocol.DiagnosticRelatedInformation{Location: l, Message: note.Message})
		}
	}
	return converted
}

// mostDiagnostics bounds those of one file, since editors slow down on more.
const mostDiagnostics = 1000

// findings returns the diagnostics of analysis in each file of the snapshot.
func (d *document) findings() map[string][]protocol.Diagnostic {
	byPath := map[string][]protocol.Diagnostic{}
	for _, finding := range d.diagnostics() {
		if at, ok := d.snapshot.Locate(finding.Span); ok && len(byPath[at.File.Path]) < mostDiagnostics {
			byPath[at.File.Path] = append(byPath[at.File.Path], d.diagnostic(finding, d.workspace.mapper(at.File).rangeOf(at.Range)))
		}
	}
	d.configFaults(byPath)
	return byPath
}

// verdictDiagnostics adds what the current results of checks have to say.
func (d *document) verdictDiagnostics(all map[string][]protocol.Diagnostic) {
	byPath := map[string][]protocol.Diagnostic{}
	defer func() {
		for path, own := range byPath {
			all[path] = append(all[path], d.configured(path, own)...)
		}
	}()
	add := func(s propertyState, severity theory.Severity, code, message string) {
		byPath[d.file.Path] = append(byPath[d.file.Path], newDiagnostic(d.rangeOf(s.at), severity, code, message))
	}
	hinted := map[theory.Span]bool{}
	for _, s := range d.shownStates() {
		result := s.result()
		switch status := s.status(); {
		case status == statusViolated:
			byPath[d.file.Path] = append(byPath[d.file.Path], d.counterexample(s))
		case status == statusUnknown && result.Limit != engine.Cancelled:
			add(s, theory.Warning, codeUnknown, "the verdict is unknown: "+result.Reason)
		case status == statusVacuous:
			add(s, theory.Warning, codeVacuous, "the strategy allows no execution from this term, so every formula holds")
		case status == statusHolds && s.kind == "refute":
			add(s, theory.Error, codeNotRefuted, "a counterexample was expected, but the formula holds")
		case status == statusHolds:
			d.doubts(byPath, s)
			d.coverage(byPath, hinted, s, result.UnfiredRules, codeNeverFired, present.NeverFired)
			d.coverage(byPath, hinted, s, result.NeverTrue, codeNeverTrue, present.NeverTrue)
		}
	}
}

func (d *document) coverage(byPath map[string][]protocol.Diagnostic, hinted map[theory.Span]bool, s propertyState, list []engine.Unused, code string, word func(name string) string) {
	for _, unused := range list {
		span := s.outcome.span(unused.Location)
		if code == codeNeverFired && hinted[span] {
			continue
		}
		hinted[span] = true
		path, where := d.file.Path, d.firstLine(s.at)
		if at, ok := d.snapshot.Locate(span); ok {
			path, where = at.File.Path, d.workspace.mapper(at.File).firstLine(at.Range)
		}
		byPath[path] = append(byPath[path], newDiagnostic(where, theory.Hint, code, word("`"+unused.Name+"`")+" in the check of "+present.Brief(s.label, 120)))
	}
}

// mostStepsInMessage bounds the trace for a client without related information.
const mostStepsInMessage = 50

func (d *document) counterexample(s propertyState) protocol.Diagnostic {
	result, here := s.result(), protocol.Location{URI: d.uri(), Range: d.rangeOf(s.at)}
	severity, message := theory.Error, present.Verdict(result)
	switch s.kind {
	case "refute":
		severity = theory.Info
	case "adhoc":
		// A question that was asked in passing is no fault of the file.
		severity, message = theory.Info, present.Brief(s.label, 120)+" is violated"
	}
	if result.Explanation != "" {
		message += ": " + result.Explanation
	}
	lines := append([]string{message}, present.TestDetails(result)...)
	for _, unfair := range result.Unfair {
		lines = append(lines, present.Unfair(unfair))
	}
	related := d.relatedSteps(s, result.Counterexample, here)
	if !d.workspace.client.related {
		for _, step := range related[:min(len(related), mostStepsInMessage)] {
			lines = append(lines, step.Message)
		}
		if more := len(related) - mostStepsInMessage; more > 0 {
			lines = append(lines, "and "+present.Count(more, "more step"))
		}
		related = nil
	}
	diagnostic := newDiagnostic(here.Range, severity, codeCounterexample, strings.Join(lines, "\n"))
	diagnostic.RelatedInformation = related
	return diagnostic
}

// mostRelatedSteps bounds what is sent at each edit to a client that has a view for the whole trace.
const mostRelatedSteps = 1000

// relatedSteps places each step of a trace at its rule, or else at the claim.
func (d *document) relatedSteps(s propertyState, trace *engine.Trace, claim protocol.Location) []protocol.DiagnosticRelatedInformation {
	var related []protocol.DiagnosticRelatedInformation
	if trace == nil {
		return nil
	}
	for i, step := range trace.Whole(0) {
		if i == mostRelatedSteps && d.workspace.client.fetchesTraces && d.workspace.client.related {
			more := present.Count(len(trace.Prefix)+len(trace.Cycle)-i, "more step")
			return append(related, protocol.DiagnosticRelatedInformation{Location: claim, Message: "and " + more + ", which the trace view shows"})
		}
		at, ok := d.locate(s.outcome.span(step.Rule))
		if !ok {
			at = claim
		}
		related = append(related, protocol.DiagnosticRelatedInformation{Location: at, Message: describeStep(trace, i, step)})
	}
	return related
}

const longestStateInMessage = 100

// describeStep words a step, as in "3 (loop): release, in < a, b >", or with its changes if the state is long.
func describeStep(t *engine.Trace, index int, step engine.Step) string {
	number := fmt.Sprint(index + 1)
	if index >= len(t.Prefix) {
		number += " (loop)"
	}
	if step.Label == "" {
		return fmt.Sprintf("%s: ends in %s", number, present.Shorten(step.Term, 300))
	}
	if len(step.Term) > longestStateInMessage && len(step.Changes) > 0 {
		return fmt.Sprintf("%s: %s: %s", number, step.Label, present.Shorten(strings.Join(present.ChangeTexts(step.Changes), "; "), 300))
	}
	return fmt.Sprintf("%s: %s, in %s", number, step.Label, present.Shorten(step.Term, 300))
}
