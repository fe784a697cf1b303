package lsp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"maudelens/engine"
	"maudelens/internal/present"
)

// A traceReference names one of the traces of a property, by its place in present.Traces.
type traceReference struct {
	reference
	Trace int `json:"trace"`
}

// findTrace returns a trace, stale or not. It has no Trace if there is none.
func (w *workspace) findTrace(ctx context.Context, ref traceReference) (*document, propertyState, present.Shown, error) {
	d, s, err := w.findProperty(ctx, ref.reference)
	if all := present.Traces(s.outcome.check); ref.Trace >= 0 && ref.Trace < len(all) {
		return d, s, all[ref.Trace], err
	}
	return d, s, present.Shown{}, err
}

var errNoTrace = errors.New("there is no such trace; check the property again")

type traceView struct {
	traceReference
	*present.View
	Label   string `json:"label"`
	Module  string `json:"module"`
	Verdict string `json:"verdict"`
	Stale   bool   `json:"stale"`
	// Version changes only with the steps.
	Version string   `json:"version"`
	Titles  []string `json:"titles"` // of all the property's traces
	// Another says that maudelens/anotherTrace may find one more.
	Another bool    `json:"another"`
	Sites   []*site `json:"sites"` // null where the text is gone
}

// A site is a rule or a part of a strategy, with the first line of its text cut round it.
type site struct {
	URI    uri.URI        `json:"uri"`
	Range  protocol.Range `json:"range"`
	Before string         `json:"before"`
	Text   string         `json:"text"`
	After  string         `json:"after"`
}

type viewParams struct {
	traceReference
	Form  string `json:"form,omitzero"`  // packed, or steps for that without trees and chart
	Known string `json:"known,omitzero"` // the version whose steps the client has
}

// started tells this server's outcomes from those of one before a restart.
var started = time.Now().UnixNano()

func viewTrace(ctx context.Context, w *workspace, ref *viewParams) (*traceView, error) {
	d, s, shown, err := w.findTrace(ctx, ref.traceReference)
	if shown.Trace == nil {
		return nil, err
	}
	result := s.outcome.check
	v := &traceView{
		traceReference: traceReference{reference{d.uri(), s.id}, ref.Trace}, View: present.Heading(shown),
		Label: s.label, Module: s.subject.Module, Verdict: present.Verdict(result), Stale: s.result() == nil,
		Another: result.Counterexample != nil && result.Logic == "LTL",
	}
	switch v.Version = fmt.Sprint(started, s.outcome.number, len(result.Others), ref.Trace); {
	case ref.Known == v.Version:
	case ref.Form == "steps":
		v.AddSteps(shown)
		v.Pack()
	default:
		if v.View = present.ViewOf(shown); ref.Form == "packed" {
			v.Pack()
		}
	}
	for _, other := range present.Traces(result) {
		v.Titles = append(v.Titles, other.Title)
	}
	for _, location := range v.View.Sites {
		v.Sites = append(v.Sites, d.siteOf(s.outcome, &location))
	}
	return v, nil
}

func (d *document) siteOf(o outcome, location *engine.Location) *site {
	at, ok := d.snapshot.Locate(o.span(location))
	if !ok {
		return nil
	}
	before := at.File.Text[:at.Start]
	text, _, broken := strings.Cut(at.Text(), "\n")
	after, _, _ := strings.Cut(at.File.Text[at.End:], "\n")
	if broken {
		after = " …"
	}
	place := d.location(at)
	return &site{
		place.URI, place.Range, strings.TrimLeft(before[strings.LastIndexByte(before, '\n')+1:], " \t"),
		strings.TrimSpace(text), strings.TrimRight(after, " \t\r"),
	}
}

// anotherTrace checks a property again for one more counterexample, and keeps that with its result.
func anotherTrace(ctx context.Context, w *workspace, ref *reference) (*traceReference, error) {
	d, s, err := w.findProperty(ctx, *ref)
	if err != nil {
		return nil, err
	}
	result := s.result()
	if result == nil || result.Counterexample == nil {
		return nil, errors.New("there is no counterexample that is up to date; check the property again")
	}
	ctx, work := w.server.begin(ctx, nil, "Looking for another counterexample")
	defer work.end("")
	j := d.job(s.subject)
	j.Check = &engine.CheckOptions{Counterexamples: len(result.Others) + 2}
	answer, err := w.server.perform(ctx, j, work.observer())
	if err != nil {
		return nil, err
	}
	if len(answer.Check.Others) <= len(result.Others) {
		if answer.Check.Reason != "" {
			return nil, errors.New(answer.Check.Reason)
		}
		return nil, errors.New("a bounded search found no counterexample with other rules or another end")
	}
	// All traces come from the new answer, as their lines may have moved since the first.
	more := *result
	more.Counterexample, more.Others, more.Unfair = answer.Check.Counterexample, answer.Check.Others, answer.Check.Unfair
	spans := d.spansOf(&more)
	store := &w.server.results
	store.update(func() {
		if o := store.files[d.file.Path][s.id]; o != nil && o.check == s.outcome.check {
			o.check, o.spans = &more, spans
		}
	})
	return &traceReference{reference{d.uri(), s.id}, len(present.Traces(&more)) - 1}, nil
}

type stateParams struct {
	traceReference
	Step  int `json:"step"`
	Width int `json:"width"`
}

type stateText struct {
	Term  string         `json:"term"`
	Lines []present.Line `json:"lines"`
}

const defaultWidth = 80

func fetchState(ctx context.Context, w *workspace, params *stateParams) (*stateText, error) {
	_, _, shown, err := w.findTrace(ctx, params.traceReference)
	if err != nil {
		return nil, err
	}
	step, ok := present.StepAt(cmp.Or(shown.Trace, &engine.Trace{}), params.Step)
	if !ok {
		return nil, errNoTrace
	}
	if params.Width <= 0 {
		params.Width = defaultWidth
	}
	return &stateText{step.Term, present.TreeLines(shown.Parts, step.Tree, params.Width)}, nil
}
