package lsp

import (
	"slices"
	"strings"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/report"
	"maudelens/internal/worker"
	"maudelens/syntax"
)

// nextSteps returns what the current result of a property suggests.
func (s propertyState) nextSteps() []report.NextStep {
	if s.outcome.running || s.result() == nil {
		return nil
	}
	return s.result().Next
}

// addNextSteps gives a lens to each other way of checking a property.
func (l *lensList) addNextSteps(s propertyState) {
	for _, step := range s.nextSteps() {
		l.add(s.at, invocation(step.Title, commandCheck, checkArguments{reference: reference{l.uri(), s.id}, Options: &step.Options}))
	}
}

// withOptions returns a property that is checked with other options. The verdict is
// about the same claim, so it keeps its id and its place.
func (d *document) withOptions(p *property, options string) (*property, error) {
	m, err := p.subject.FindModule(d.snapshot)
	if err != nil {
		return nil, err
	}
	parsed, _, diagnostics := d.snapshot.ParseProperty(m, analysis.Claim{Initial: p.claim.Initial, Options: options})
	if err := worker.FirstError(diagnostics); err != nil {
		return nil, err
	}
	changed := *p
	changed.subject.Options = new([]theory.Option{})
	for _, option := range parsed.Options {
		*changed.subject.Options = append(*changed.subject.Options, theory.Option{Name: option.Name, Value: option.Value})
	}
	return &changed, nil
}

// addOptions offers to write into a comment the options that it was last checked with, or those of a next step.
func (l *actionList) addOptions() {
	for _, s := range l.shownStates() {
		if s.kind != "check" && s.kind != "refute" || s.result() == nil || !overlaps(s.at, l.selected) && !l.onLine(s.at) {
			continue
		}
		if used := strings.Join(s.result().Property.Options, " "); used != "" && used != s.claim.Options {
			l.addEdit("Keep "+used+" in the claim", kindFix, l.workspace.edit(l.replaceOptions(s.property, used)))
		}
		for _, step := range s.nextSteps() {
			l.addEdit("Add "+step.Option+" to the claim", kindFix, l.workspace.edit(l.replaceOptions(s.property, step.Options)))
		}
	}
}

// replaceOptions takes the options out of a comment, and puts others at its end.
func (d *document) replaceOptions(p *property, options string) []replacement {
	var edits []replacement
	for _, option := range p.written.Options {
		if at, ok := d.bytesOf(option.Span); ok {
			at.Start = int32(len(strings.TrimRight(d.text[:at.Start], " \t")))
			edits = append(edits, replacement{analysis.Location{File: d.file, Range: at}, ""})
		}
	}
	end := syntax.Range{Start: d.endOfClaim(p), End: d.endOfClaim(p)}
	if last := slices.IndexFunc(edits, func(e replacement) bool { return e.End == end.End }); last >= 0 {
		edits[last].text = " " + options
		return edits
	}
	return append(edits, replacement{analysis.Location{File: d.file, Range: end}, " " + options})
}

// endOfClaim returns the offset after the last word of a comment's claim.
func (d *document) endOfClaim(p *property) int32 {
	text := strings.TrimRight(strings.TrimSuffix(strings.TrimRight(d.text[p.at.Start:p.at.End], " \t\r"), " ."), " \t")
	return p.at.Start + int32(len(text))
}
