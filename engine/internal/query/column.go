package query

import (
	"context"
	"slices"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/machine"
	"maudelens/engine/internal/mode"
	"maudelens/engine/report"
)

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
		for _, step := range slices.Concat(trace.Prefix, trace.Cycle) {
			state, faults := snapshot.ParseTerm(property.Module, step.Term)
			if state == nil || state.Sort.Kind != property.Initial.Sort.Kind {
				p.worker.Fail(&report.InputError{Message: "the trace has a term that is no state of this module: " + step.Term, Diagnostics: faults})
			}
			cells = append(cells, v.cells(p.reduce(state))...)
		}
	})
	if err != nil {
		return nil, machine.Explain(err, snapshot, p.limits)
	}
	return cells, nil
}
