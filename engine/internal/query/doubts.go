package query

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/machine"
	"maudelens/engine/internal/model/space"
	"maudelens/engine/internal/term"
	"maudelens/engine/report"
)

// The search for doubts gets a share of the time that the verdict took. A small
// model gets all that it is likely to need, so that a busy machine loses no doubt.
const (
	doubtShare    = 4
	smallModel    = 2_000 // states
	smallModelGet = 2 * time.Second
)

// A doubter looks for reasons to distrust a property that holds.
type doubter struct {
	Problem // with a context that ends when the time is up
	result  *report.CheckResult
}

// doubt adds doubts to a result. Whatever goes wrong, the verdict stays.
func (p *Problem) doubt(result *report.CheckResult) {
	// This work depends on the clock, and would make counts do so.
	if machine.ObserverOf(p.caller) != nil {
		return
	}
	p.Announce(result.Verdict)
	allowed := time.Duration(p.Seconds() * float64(time.Second) / doubtShare)
	if result.States <= smallModel {
		allowed = max(allowed, smallModelGet)
	}
	ctx, cancel := context.WithTimeout(p.Context, allowed)
	defer cancel()
	d := &doubter{*p, result}
	d.Watcher, d.worker = &machine.Watcher{Context: ctx}, p.model.Rewriter(ctx)
	view := *p.view
	view.Problem, d.view = &d.Problem, &view
	for _, look := range []func() error{d.stuckPropositions, d.stateWithoutSort, d.vacuousParts} {
		if look() != nil {
			result.DoubtsIncomplete = true
			result.Notes = append(result.Notes, "The search for doubts about this verdict was cut short, so it may have missed some.")
			return
		}
	}
}

// nearest reports whether the term of an explored state passes a test, which runs
// inside Try, and returns the way to the nearest. Summaries of calls store no way.
func (d *doubter) nearest(test func(term.Term) bool) (trace *report.Trace, found bool, err error) {
	w := d.model.NewWorker(d.Context)
	var path space.Path
	failure := d.worker.Try(func() {
		path, err = w.Nearest(func(state space.ID) bool {
			d.worker.Poll()
			return test(term.Term(w.State(state).Term))
		}, nil, math.MaxInt)
		for state := range d.model.States() {
			if found = path.Len() > 0 || state.Term != uint32(term.None) && test(term.Term(state.Term)); found {
				break
			}
			d.worker.Poll()
		}
	})
	if err = errors.Join(failure, err); err != nil || path.Len() == 0 {
		return nil, found, err
	}
	shown, err := d.trace(path, &report.CheckResult{})
	if err == nil && d.model.Whole() != d.model {
		// The test has seen a representative, and the trace ends in a state with other names.
		err = d.worker.Try(func() { test(shown.execution.Steps[len(shown.execution.Steps)-1].Term()) })
	}
	return shown.Trace, true, err
}

func (d *doubter) stuckPropositions() error {
	for prop, name := range d.names {
		if !d.model.WasStuck(prop) {
			continue
		}
		var state, stuck string
		trace, found, err := d.nearest(func(t term.Term) bool {
			part := d.model.Stuck(d.worker, t, prop)
			if part != term.None {
				state, stuck = d.brief(t), d.brief(part)
			}
			return part != term.None
		})
		if err != nil {
			return err
		}
		if found {
			d.result.Doubts = append(d.result.Doubts, report.Doubt{
				Code: "stuck-proposition", Location: d.locate(d.definition(d.propositions[prop])), Trace: trace,
				Message: fmt.Sprintf("`%s` is neither true nor false in the state `%s`, and so counts as false: no equation reduces `%s`", name, state, stuck),
			})
		}
	}
	return nil
}

// definition returns the place of the first equation that may give a proposition
// a value other than a constant, or else that of its declaration.
func (d *doubter) definition(prop *theory.Term) theory.Span {
	module := d.property.Module
	for _, e := range module.StatementsOf(theory.Equation) {
		if slices.Contains(module.Temporal.Relations, e.Left.Op) && e.Left.Args[1].Op == prop.Op && e.Right.Op != module.True && e.Right.Op != module.False {
			return e.Span
		}
	}
	return prop.Op.Decls[0].Origin.Span
}

func (d *doubter) stateWithoutSort() error {
	unsorted := func(t term.Term) bool { return d.worker.Sort(t).IsKind() }
	found := false
	for state := range d.model.States() {
		if found = state.Term != uint32(term.None) && unsorted(term.Term(state.Term)); found {
			break
		}
	}
	if !found {
		return nil
	}
	var state, part string
	trace, found, err := d.nearest(func(t term.Term) bool {
		if !unsorted(t) {
			return false
		}
		outer, inner := t, t
		for i := 0; i >= 0; {
			if i = slices.IndexFunc(d.worker.Args(inner), unsorted); i >= 0 {
				outer, inner = inner, d.worker.Args(inner)[i]
			}
		}
		if state, part = d.brief(t), "`"+d.brief(inner)+"`"; len(d.worker.Args(inner)) == 0 && outer != t {
			part += " in `" + d.brief(outer) + "`"
		}
		return true
	})
	if !found || err != nil {
		return err
	}
	doubt := report.Doubt{
		Code: "state-without-sort", Location: d.locate(d.property.Initial.Span), Trace: trace,
		Message: fmt.Sprintf("the reachable state `%s` has no sort, since %s has none, so rules and propositions that need a sort do not match there", state, part),
	}
	if trace != nil && len(trace.Prefix) > 1 {
		doubt.Location = cmp.Or(trace.Prefix[len(trace.Prefix)-2].Rule, doubt.Location)
	}
	d.result.Doubts = append(d.result.Doubts, doubt)
	return nil
}
