package lsp

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"maudelens/engine"
	"maudelens/internal/jsonstream"
	"maudelens/internal/present"
	"maudelens/internal/worker"
)

// checkArguments name a property, or give one, or change parts of one.
type checkArguments struct {
	reference
	Module       string             `json:"module,omitzero"`
	Position     *protocol.Position `json:"position,omitzero"`
	Initial      *string            `json:"initial,omitzero"`
	Formula      *string            `json:"formula,omitzero"`
	Strategy     *string            `json:"strategy,omitzero"`
	Assumptions  *string            `json:"assumptions,omitzero"`
	Options      *string            `json:"options,omitzero"`
	Opaque       []string           `json:"opaque,omitzero"`
	FullMatchrew *bool              `json:"fullMatchrew,omitzero"`
	Ask          []string           `json:"ask,omitzero"` // the fields to ask the user for
}

func (a *checkArguments) overrides() bool {
	return a.Module != "" || a.Initial != nil || a.Formula != nil || a.Strategy != nil ||
		a.Assumptions != nil || a.Opaque != nil || a.FullMatchrew != nil || len(a.Ask) > 0
}

// A verdict is the JSON of the check verb, with the property's id and status.
type verdict struct {
	*engine.CheckResult
	URI    uri.URI `json:"uri"` // of its file as that is named now
	ID     string  `json:"id"`
	Status status  `json:"status"`

	traceless bool
}

// MarshalJSON uses the encoder of the command line, which reads omitempty
// differently from that of package protocol.
func (v *verdict) MarshalJSON() ([]byte, error) {
	type plain verdict
	sent := plain(*v)
	if v.traceless {
		sent.CheckResult = withoutTraces(*v.CheckResult)
	}
	var text bytes.Buffer
	err := jsonstream.WriteWhole(&text, &sent)
	return text.Bytes(), err
}

func withoutTraces(result engine.CheckResult) *engine.CheckResult {
	result.Counterexample, result.Witness, result.Path, result.Others, result.Doubts = nil, nil, nil, nil, slices.Clone(result.Doubts)
	for i := range result.Doubts {
		result.Doubts[i].Trace = nil
	}
	return &result
}

func checkOne(ctx context.Context, w *workspace, token protocol.ProgressToken, args *checkArguments) (*verdict, error) {
	d, p, err := w.reread(ctx, args.URI).propertyFor(ctx, args)
	if p == nil {
		return nil, err
	}
	ctx, work := w.server.begin(ctx, token, "Checking "+p.label)
	summary := ""
	defer func() { work.end(summary) }()
	result := d.check(ctx, p, work.observer())
	summary = string(result.Status)
	w.server.announce(present.Title(result.CheckResult) + " · " + present.Brief(p.label, 60))
	return result, nil
}

// checkAll puts every property in the queue, in the order of the file.
func checkAll(ctx context.Context, w *workspace, token protocol.ProgressToken, ref *reference) ([]*verdict, error) {
	d, err := w.reread(ctx, ref.URI).document(ctx, ref.URI)
	if err != nil {
		return nil, err
	}
	s, all := w.server, d.properties()
	ctx, done := s.tasks.start(ctx, d.file.Path)
	defer done()
	ctx, work := s.begin(ctx, token, "Checking all properties")
	results, tally := make([]*verdict, len(all)), present.Tally{}
	defer func() { work.end(tally.String()) }()

	var checks sync.WaitGroup
	var finished atomic.Int64
	place := func() string { return fmt.Sprintf("%d of %d done", finished.Load(), len(all)) }
	for i, p := range all {
		if ctx.Err() != nil {
			break
		}
		entered := make(chan struct{})
		enter := sync.OnceFunc(func() { close(entered) })
		checks.Add(1)
		s.spawn("checking", func() {
			defer checks.Done()
			defer enter()
			results[i] = d.check(ctx, p, worker.Observer{
				Queued:   func(bool) { enter() },
				Progress: func(p engine.Progress) { work.report(place() + ": " + effort(p)) },
			})
			finished.Add(1)
			work.report(place())
		})
		<-entered
	}
	checks.Wait()
	results = slices.DeleteFunc(results, func(v *verdict) bool { return v == nil })
	for _, result := range results {
		tally[present.OutcomeOf(result.CheckResult)]++
	}
	s.announce(present.Count(len(all), "check") + ": " + tally.String())
	return results, nil
}

// check checks a property in a child process. Whatever goes wrong there, the
// verdict is unknown, with the reason.
func (d *document) check(ctx context.Context, p *property, observer worker.Observer) *verdict {
	s := d.workspace.server
	start := outcome{basis: p.basis, adhoc: p.adhoc}
	o := s.results.record(ctx, d.file.Path, p.id, start, observer, func(ctx context.Context, recorder worker.Observer) outcome {
		j := d.job(p.subject)
		j.Check = &engine.CheckOptions{}
		var reached engine.Progress
		answer, err := s.perform(ctx, j, worker.Observer{Queued: recorder.Queued, Progress: func(progress engine.Progress) {
			reached = progress
			recorder.Progress(progress)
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
			if cause := context.Cause(ctx); errors.Is(cause, errEdited) {
				unknown.Reason = cause.Error()
				s.inform("The check of " + present.Brief(p.label, 60) + " has stopped, since its text was edited.")
			}
		}
		return outcome{check: unknown}
	})
	result := &verdict{CheckResult: o.check, URI: s.current.Load().uri(o.path), ID: p.id, Status: statusStale, traceless: d.workspace.client.fetchesTraces}
	if now, err := s.workspace().documentAt(s.ctx, o.path); err == nil {
		if p.adhoc != nil {
			result.Status = propertyState{now.adhocProperty(p.adhoc), o}.status()
		} else if i := slices.IndexFunc(now.properties(), func(q *property) bool { return q.id == p.id }); i >= 0 {
			result.Status = propertyState{now.properties()[i], o}.status()
		}
	}
	return result
}
