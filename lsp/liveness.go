package lsp

import (
	"slices"
	"strings"

	"go.lsp.dev/protocol"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/report"
	"maudelens/internal/present"
	"maudelens/internal/suite"
	"maudelens/syntax"
)

// doubts adds a warning for each doubt about a property that holds, at its cause.
func (d *document) doubts(byPath map[string][]protocol.Diagnostic, s propertyState) {
	claim := protocol.Location{URI: d.uri(), Range: d.rangeOf(s.at)}
	for _, doubt := range s.result().Doubts {
		if suite.IsSilenced(d.snapshot, analysis.Location{File: d.file, Range: s.at}, report.Doubt{Code: doubt.Code}) {
			continue
		}
		path, where, message := d.file.Path, d.firstLine(s.at), doubt.Message
		if at, ok := d.snapshot.Locate(s.outcome.span(doubt.Location)); ok && !at.File.IsLibrary() {
			path, where = at.File.Path, d.workspace.mapper(at.File).firstLine(at.Range)
		}
		if doubt.Trace != nil || s.adhoc != nil {
			message += "\nThis puts " + present.Brief(s.label, 120) + " in doubt."
		}
		diagnostic := newDiagnostic(where, theory.Warning, doubt.Code, message)
		if d.workspace.client.related {
			diagnostic.RelatedInformation = d.relatedSteps(s, doubt.Trace, claim)
		}
		byPath[path] = append(byPath[path], diagnostic)
	}
}

// addAssumptions offers, for a loop that is unfair, each assumption that rules it
// out. A comment gets it written in. Any other property is checked again with it.
func (l *actionList) addAssumptions() {
	for _, s := range l.shownStates() {
		if s.status() != statusViolated || s.kind == "refute" || s.kind == "test" || !overlaps(s.at, l.selected) && !l.onLine(s.at) {
			continue
		}
		for _, unfair := range s.result().Unfair {
			if s.kind == "check" {
				action := l.addEdit("Assume "+unfair.Assumption, kindFix, l.workspace.insert(l.assuming(s.property, unfair)))
				action.Diagnostics = []protocol.Diagnostic{l.counterexample(s)}
				continue
			}
			all := strings.TrimPrefix(s.claim.Assumptions+", "+unfair.Assumption, ", ")
			l.addCommand(invocation("Check assuming "+unfair.Assumption, commandCheck, checkArguments{reference: reference{l.uri(), s.id}, Assumptions: &all}))
		}
	}
}

// assuming adds an assumption to a comment, after its others or else at its end.
func (d *document) assuming(p *property, unfair report.Unfairness) analysis.Insertion {
	if others := p.written.Assumptions; len(others) > 0 {
		if last, ok := d.bytesOf(others[len(others)-1].Span); ok {
			return analysis.Insertion{File: d.file, Offset: last.End, Text: ", " + unfair.Assumption}
		}
	}
	return analysis.Insertion{File: d.file, Offset: d.endOfClaim(p), Text: " assuming " + unfair.Assumption}
}

const noDeadlock = "[] ~ deadlock"

// deadlockCheck gives the command that looks for a deadlock, on the header of a
// module that has rules of its own.
func (d *document) deadlockCheck(definition analysis.Definition, verb string, add func(syntax.Range, protocol.Command)) {
	m := definition.Module
	at, ok := d.bytesOf(m.Span)
	if ok && len(m.Parameters) == 0 && slices.Contains([]string{"mod", "omod", "smod"}, m.Keyword) &&
		slices.ContainsFunc(m.Own(), func(s *theory.Statement) bool { return s.Form == theory.Rule }) {
		args := checkArguments{reference: reference{URI: d.uri()}, Position: new(d.position(at.End)), Formula: new(noDeadlock)}
		add(at, d.workspace.asking(verb+"for deadlocks…", args, fieldInitial))
	}
}
