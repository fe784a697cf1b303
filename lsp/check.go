package lsp

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"go.lsp.dev/protocol"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine"
	"maudelens/internal/worker"
	"maudelens/syntax"
)

// checkArguments name a property, or give one, or change parts of one.
type checkArguments struct {
	reference
	Module       string             `json:"module,omitzero"`
	Position     *protocol.Position `json:"position,omitzero"`
	Initial      *string            `json:"initial,omitzero"`
	Formula      *string            `json:"formula,omitzero"`
	Strategy     *string            `json:"strategy,omitzero"`
	Opaque       []string           `json:"opaque,omitzero"`
	FullMatchrew *bool              `json:"fullMatchrew,omitzero"`
	Ask          []string           `json:"ask,omitzero"` // the fields to ask the user for
}

func (a *checkArguments) overrides() bool {
	return a.Module != "" || a.Initial != nil || a.Formula != nil || a.Strategy != nil ||
		a.Opaque != nil || a.FullMatchrew != nil || len(a.Ask) > 0
}

// A verdict is the JSON of the check verb, with the property's id and status.
type verdict struct {
	*engine.CheckResult
	ID     string `json:"id"`
	Status status `json:"status"`
}

// MarshalJSON uses the encoder of the command line, which reads omitempty
// differently from that of package protocol.
func (v *verdict) MarshalJSON() ([]byte, error) {
	type plain verdict
	return json.Marshal((*plain)(v))
}

func checkOne(ctx context.Context, w *workspace, token protocol.ProgressToken, args *checkArguments) (*verdict, error) {
	d, p, err := w.propertyFor(ctx, args)
	if p == nil {
		return nil, err
	}
	ctx, work := w.server.begin(ctx, token, "Checking "+p.label)
	summary := ""
	defer func() { work.end(summary) }()
	result := d.check(ctx, p, work.report)
	summary = string(result.Status)
	w.server.announce(propertyState{p, outcome{basis: p.basis, check: result.CheckResult}}.title())
	return result, nil
}

func checkAll(ctx context.Context, w *workspace, token protocol.ProgressToken, ref *reference) ([]*verdict, error) {
	d, err := w.document(ctx, ref.URI)
	if err != nil {
		return nil, err
	}
	var results []*verdict
	all, passed := d.properties(), 0
	ctx, work := w.server.begin(ctx, token, "Checking all properties")
	defer func() { work.end(fmt.Sprintf("%d of %d passed", passed, len(all))) }()
	for i, p := range all {
		place := fmt.Sprintf("%d of %d", i+1, len(all))
		work.report(place)
		// Each starts from the newest text, or it might replace a newer result.
		now, s, err := w.server.workspace().findProperty(ctx, reference{ref.URI, p.id})
		if err != nil {
			continue
		}
		result := now.check(ctx, s.property, func(effort string) { work.report(place + ": " + effort) })
		if results = append(results, result); result.Limit == engine.Cancelled {
			break
		}
		if result.Passed() && !result.Vacuous {
			passed++
		}
	}
	w.server.announce(fmt.Sprintf("%d of %d properties passed", passed, len(all)))
	return results, nil
}

// check checks a property in a child process. Whatever goes wrong there, the
// verdict is unknown, with the reason.
func (d *document) check(ctx context.Context, p *property, report func(effort string)) *verdict {
	s := d.workspace.server
	start := outcome{basis: p.basis, adhoc: p.adhoc}
	o := s.results.record(ctx, d.file.Path, p.id, start, func(ctx context.Context, record func(engine.Progress)) outcome {
		j := d.job(p.subject)
		j.Check = &engine.CheckOptions{}
		var reached engine.Progress
		answer, err := s.perform(ctx, j, worker.Observer{Progress: func(progress engine.Progress) {
			reached = progress
			record(progress)
			report(effort(progress))
		}})
		if err == nil {
			return outcome{check: answer.Check, spans: d.spansOf(answer.Check)}
		}
		unknown := &engine.CheckResult{Verdict: engine.Unknown, Reason: err.Error(), States: reached.States, Seconds: reached.Seconds}
		unknown.Property = engine.PropertyInfo{
			Module: p.subject.Module, Initial: p.claim.Initial, Formula: p.claim.Formula,
			Strategy: p.claim.Strategy, Opaque: p.claim.Opaque, Refute: p.kind == "refute",
		}
		if errors.Is(err, worker.ErrCancelled) {
			unknown.Limit = engine.Cancelled
		}
		return outcome{check: unknown}
	})
	result := &verdict{CheckResult: o.check, ID: p.id, Status: statusStale}
	if _, now, err := s.workspace().findProperty(s.ctx, reference{d.uri(), p.id}); err == nil {
		result.Status = propertyState{now.property, o}.status()
	}
	return result
}

// spansOf ties the locations of a result to declarations, so that they follow later edits.
func (d *document) spansOf(result *engine.CheckResult) map[engine.Location]theory.Span {
	spans := map[engine.Location]theory.Span{}
	add := func(l *engine.Location) {
		if at, ok := d.placeOf(l); ok {
			spans[*l] = at.File.SpanOf(at.Range)
		}
	}
	for _, step := range stepsOf(traceOf(result)) {
		add(step.Rule)
		add(step.Strategy)
	}
	for _, list := range [][]engine.Unused{result.UnfiredRules, result.NeverTrue} {
		for _, unused := range list {
			add(unused.Location)
		}
	}
	return spans
}

// span returns the span of one of the result's locations, or the unknown one.
func (o outcome) span(l *engine.Location) theory.Span {
	if l == nil {
		return theory.Span{}
	}
	return o.spans[*l]
}

// placeOf finds a location of the engine's in the snapshot that it worked on.
func (d *document) placeOf(l *engine.Location) (analysis.Location, bool) {
	if l == nil {
		return analysis.Location{}, false
	}
	file := fileIn(d.snapshot, l.File)
	if file == nil {
		return analysis.Location{}, false
	}
	return analysis.Location{File: file, Range: syntax.Range{Start: file.Offset(l.Line, l.Column), End: file.Offset(l.EndLine, l.EndColumn)}}, true
}
