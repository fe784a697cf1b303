package query

import (
	"context"
	"errors"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/machine"
	"maudelens/engine/internal/mode"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/trace"
	"maudelens/engine/internal/why"
	"maudelens/engine/report"
)

// callsAfterLimit is how far a reduction that does not end is traced.
const callsAfterLimit = 10_000

// Reduce reduces the initial term of a property. The result is that of the fast
// mode; a trace comes from a second reduction, in the traced one.
func Reduce(ctx context.Context, snapshot *analysis.Snapshot, property *theory.Property, options report.ReduceOptions) (*report.Reduction, error) {
	p, err := open(ctx, mode.Fast(), snapshot, property, options.Limits, report.ModelOptions{}, options.Progress)
	if err != nil {
		return nil, err
	}
	defer p.Stop()
	r := &report.Reduction{}
	noteLimit := func(err error) error {
		err = machine.Explain(err, snapshot, p.limits)
		if limit, ok := errors.AsType[*report.LimitError](err); ok && limit.Limit != report.Cancelled {
			if r.Limit == "" {
				r.Limit, r.Reason = limit.Limit, limit.Reason
			}
			return nil
		}
		return err
	}
	err = noteLimit(p.worker.Try(func() {
		t := p.reduce(property.Initial)
		r.Rewrites = p.worker.Rewrites
		r.Result, r.Sort = p.text(t), p.worker.Sort(t).Name
		r.Stuck = why.New(p.worker, snapshot, p.printer).Stuck(t)
	}))
	if err == nil && options.Trace {
		err = noteLimit(p.traceReduction(r, options))
	}
	if err != nil {
		return nil, err
	}
	return r, nil
}

// tracedWorker returns a worker of a new program, in a traced mode.
func (p *Problem) tracedWorker(ctx context.Context, m mode.Mode) *rewrite.Worker {
	return machine.NewWorker(ctx, machine.CompileIn(m, p.property.Module, p.property.Scope, p.limits, nil), p.limits)
}

// traceReduction fills in the calls, as far as it got even if there is an error.
func (p *Problem) traceReduction(r *report.Reduction, options report.ReduceOptions) error {
	running := p.Watcher
	if r.Limit != "" {
		running = machine.Overtime(p.caller, p.limits)
		defer running.Stop()
	}
	// The calls are worded by the worker that made them, also once its time is up.
	relay := &struct{ context.Context }{running.Context}
	w := p.tracedWorker(relay, mode.Traced())
	tree := trace.NewTree(w, why.New(w, p.snapshot, p.printer), options)
	if r.Limit != "" {
		tree.Until = callsAfterLimit
	}
	w.Program.Observer = tree.Observe
	mark := w.Mark()
	ended := w.Try(func() { w.Reduce(w.ImportReducing(p.property.Initial)) })
	if errors.Is(ended, trace.ErrComplete) {
		ended = nil
	}
	w.Release(mark)
	late := machine.Overtime(p.caller, p.limits)
	defer late.Stop()
	relay.Context, w.Program.Observer = late.Context, nil
	err := w.Try(func() {
		var found bool
		if r.Calls, r.Count, found = tree.Calls(trace.Places{Locate: p.locate, Printer: p.printer, Asker: why.New(w, p.snapshot, p.printer)}); !found && ended == nil {
			w.Fail(machine.InputErrorf("the reduction has no call with the number %d", options.Under))
		}
	})
	if ended != nil {
		return ended
	}
	return err
}

// Profile decides a property in the traced mode and on one core, and returns the work of each statement.
func Profile(ctx context.Context, snapshot *analysis.Snapshot, property *theory.Property, options report.CheckOptions) ([]report.ProfileEntry, error) {
	options.Limits.Workers = 1
	p, err := open(ctx, mode.Traced(), snapshot, property, options.Limits, options.ModelOptions, options.Progress)
	if err != nil {
		return nil, err
	}
	defer p.Stop()
	if property.Formula == nil {
		return nil, machine.InputErrorf("there is no formula to check")
	}
	counts, result := trace.NewProfile(), &report.CheckResult{}
	p.worker.Program.Observer = counts.Observe
	if p.view, err = p.newView(nil); err == nil {
		err = p.prepare(nil, needs{})
	}
	if err == nil {
		_, err = p.decide(result)
	}
	if input, ok := errors.AsType[*report.InputError](machine.Explain(err, snapshot, p.limits)); ok {
		return nil, input
	}
	return counts.Entries(snapshot), nil
}
