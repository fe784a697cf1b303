package query

import (
	"context"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/machine"
	"maudelens/engine/internal/mode"
	"maudelens/engine/internal/term"
	"maudelens/engine/report"
)

// shortestWalked is the length from which the states of a trace are found by taking its
// steps again, which is many times faster than parsing them.
const shortestWalked = 256

// Column evaluates one more column on the steps of a trace.
func Column(ctx context.Context, snapshot *analysis.Snapshot, property *theory.Property, trace *report.Trace, column string, limits report.Limits) ([]string, error) {
	p, err := open(ctx, mode.Fast(), snapshot, property, limits, report.ModelOptions{}, nil)
	if err != nil {
		return nil, err
	}
	defer p.Stop()
	v, err := p.newView([]string{column})
	if err != nil {
		return nil, err
	}
	var cells []string
	err = p.worker.Try(func() {
		var w *walk
		if len(trace.Prefix)+len(trace.Cycle) >= shortestWalked {
			w = p.walkTo(nil)
		}
		var before report.Step
		for i, step := range trace.Whole(0) {
			if w != nil && !w.reaches(i, before, step) {
				w = nil
			}
			if before = step; w != nil {
				cells = append(cells, v.cells(w.term())...)
			} else {
				cells = append(cells, v.cells(p.readState(step.Term))...)
			}
		}
	})
	if err != nil {
		return nil, machine.Explain(err, snapshot, p.limits)
	}
	return cells, nil
}

// reaches moves on to the step at an index of a trace, if it can.
func (w *walk) reaches(index int, before, step report.Step) bool {
	return index > 0 && w.take(report.Move{Label: before.Label, Term: step.Term}) || w.text(w.term()) == step.Term
}

func (p *Problem) readState(text string) term.Term {
	state, faults := p.snapshot.ParseTerm(p.property.Module, text)
	if state == nil || state.Sort.Kind != p.property.Initial.Sort.Kind {
		p.worker.Fail(&report.InputError{Message: "the trace has a term that is no state of this module: " + text, Diagnostics: faults})
	}
	return p.reduce(state)
}
