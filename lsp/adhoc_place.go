package lsp

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"go.lsp.dev/protocol"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/internal/worker"
	"maudelens/syntax"
)

// An adhoc is a claim that the user gave in a prompt.
type adhoc struct {
	module       string
	claim        analysis.Claim
	fullMatchrew bool
	// Where it was asked, which tells two modules of one name apart.
	span   theory.Span
	offset int32 // for when the span has been edited away
}

// id is the same for claims that differ only in their spaces.
func (a *adhoc) id() string {
	return identities{}.of("adhoc", a.module, strconv.FormatBool(a.fullMatchrew), spelling(a.claim.String()))
}

// adhocID returns the id that a written property would have if it were asked for in a prompt.
func (p *property) adhocID() string {
	return (&adhoc{module: p.subject.Module, claim: p.claim, fullMatchrew: p.subject.FullMatchrew}).id()
}

// anchorAt returns the span of the item at the top of the file that holds an
// offset, or else of the one before.
func (d *document) anchorAt(offset int32) (span theory.Span) {
	for _, item := range slices.Backward(d.file.Syntax.Items) {
		if item.Start <= offset {
			return d.file.SpanOf(syntax.Range{Start: item.Start, End: item.Start})
		}
	}
	return span
}

// adhocProperty places a claim where it can be taken for no other: on its
// Formula constant, at the end of its module, or on the file's last load.
func (d *document) adhocProperty(a *adhoc) *property {
	p := &property{id: a.id(), kind: "adhoc", claim: a.claim, label: a.claim.String(), adhoc: a, at: d.lastLoad()}
	p.subject = worker.Subject{Path: d.file.Path, Offset: min(a.offset, int32(len(d.text))), Module: a.module, Claim: &a.claim, FullMatchrew: a.fullMatchrew}
	if at, ok := d.bytesOf(a.span); ok {
		p.subject.Offset = at.Start
	}
	m, _ := p.subject.FindModule(d.snapshot) // without one, the check says why
	// A module that is written elsewhere is as the last load left it.
	offset := max(p.subject.Offset, p.at.End)
	if definition, ok := d.definitionOf(m); ok {
		p.at = definition.Item.Closer.Range
		if !definition.Item.Closer.Present() {
			p.at = d.lines.Range(d.lines.Line(definition.Item.Start))
		}
		offset = definition.Item.End
		for _, formula := range analysis.FormulaConstants(m) {
			if at, ok := d.bytesOf(formula.Span); ok && formula.Text == a.claim.Formula {
				p.at = at
			}
		}
	}
	p.basis = d.basis(m, offset)
	return p
}

func (d *document) definitionOf(m *theory.Module) (analysis.Definition, bool) {
	for _, definition := range d.snapshot.Definitions() {
		if m != nil && definition.Module != nil && definition.Module.Span == m.Span && definition.File == d.file {
			definition.Module = m
			return definition, true
		}
	}
	return analysis.Definition{}, false
}

// lastLoad returns the range of the file's last load, or else of its last line.
func (d *document) lastLoad() syntax.Range {
	for _, item := range slices.Backward(d.file.Syntax.Items) {
		if directive, ok := item.Decl.(*syntax.Directive); ok && directive.Path.Present() {
			return item.Range
		}
	}
	return d.lines.Range(d.lines.Line(int32(len(d.text))))
}

// shownStates leaves out the finished ad-hoc checks that a later one at the same
// place has replaced. They stay in the list of properties.
func (d *document) shownStates() []propertyState {
	states, newest := d.propertyStates(), map[syntax.Range]string{}
	for _, s := range states {
		if s.adhoc != nil {
			newest[s.at] = s.id
		}
	}
	return slices.DeleteFunc(states, func(s propertyState) bool { return s.adhoc != nil && !s.outcome.running && newest[s.at] != s.id })
}

// insertionFor writes an ad-hoc claim as a comment, in this file if its module can be meant here.
func (d *document) insertionFor(s propertyState) (analysis.Insertion, bool) {
	m, err := s.subject.FindModule(d.snapshot)
	if err != nil {
		return analysis.Insertion{}, false
	}
	after := func(offset int32) (analysis.Insertion, bool) {
		return analysis.Insertion{File: d.file, Offset: d.lines.Range(d.lines.Line(offset)).End, Text: "\n" + s.claim.Annotation()}, true
	}
	if _, here := d.definitionOf(m); !here {
		for _, p := range slices.Backward(d.properties()) {
			if p.kind != "command" && p.subject.Module == m.Name {
				return after(p.at.End)
			}
		}
		if load := d.lastLoad(); d.snapshot.ModuleAt(d.file.Path, load.End) == m {
			return after(load.End)
		}
	}
	return d.snapshot.AddProperty(m, s.claim)
}

type keepArguments struct {
	reference
	Refute bool `json:"refute,omitzero"`
}

type kept struct {
	ID string `json:"id,omitzero"`
}

// keep writes an ad-hoc claim into the file. The written property adopts its result.
func keep(ctx context.Context, w *workspace, _ protocol.ProgressToken, args *keepArguments) (*kept, error) {
	d, s, err := w.findProperty(ctx, args.reference)
	if err != nil {
		return nil, err
	}
	if s.adhoc == nil {
		return nil, errors.New("the property is in the file already")
	}
	insertion, ok := d.insertionFor(s)
	if !ok {
		return nil, fmt.Errorf("there is no place for it in %s; write `%s` there yourself", s.subject.Module, s.claim.Annotation())
	}
	if args.Refute {
		insertion.Text = strings.Replace(insertion.Text, "@check", "@refute", 1)
	}
	if err := w.server.apply(ctx, "Keep a property", w.insert(insertion)); err != nil {
		return nil, err
	}
	if insertion.File != d.file {
		return &kept{}, nil
	}
	return &kept{identities{}.of("property", s.subject.Module, spelling(insertion.Text[strings.Index(insertion.Text, "@"):]))}, nil
}
