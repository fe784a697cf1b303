package query

import (
	"context"
	"fmt"
	"slices"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/machine"
	"maudelens/engine/internal/mode"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/problem"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
	"maudelens/engine/report"
)

// Retrace follows a path for an observer. In each state it calls arrive, evaluates
// the formula's propositions, and takes the path's step, and none of the others.
func Retrace(ctx context.Context, snapshot *analysis.Snapshot, property *theory.Property, path []report.Move, limits report.Limits,
	observer rewrite.Observer, arrive func(w *rewrite.Worker, title string, state term.Term)) error {
	p, err := open(ctx, mode.Stepped(), snapshot, property, limits, report.ModelOptions{}, nil)
	if err != nil {
		return err
	}
	defer p.Stop()
	err = p.worker.Try(func() {
		r := retrace{p.walkTo(nil), observer}
		r.must(p.readFormula(nil))
		for i := 0; ; i++ {
			title := fmt.Sprintf("state %d of %d", i+1, len(path)+1)
			if i < len(path) {
				title += ", before " + path[i].Label
			}
			arrive(p.worker, title, r.term())
			r.observed(r.propositions)
			if i == len(path) {
				return
			}
			r.step(i, path[i])
		}
	})
	return machine.Explain(err, snapshot, p.limits)
}

type retrace struct {
	*walk
	observer rewrite.Observer
}

func (r retrace) observed(work func()) {
	r.worker.Program.Observer = r.observer
	defer r.worker.Release(r.worker.Mark())
	work()
	r.worker.Program.Observer = nil
}

func (r retrace) propositions() {
	for _, prop := range r.walk.propositions {
		if problem.EventOf(r.property, prop) == nil {
			r.worker.Apply(r.property.Module.Temporal.Satisfies, r.term(), r.worker.Import(prop))
		}
	}
}

// step finds out unobserved how a move comes about, and then shows just that.
func (r retrace) step(index int, move report.Move) {
	w, from := r.worker, r.term()
	var reached []rewrite.Event
	var taken model.Step
	var rule *theory.Statement
	for _, state := range r.states {
		reached = nil
		w.Program.Observer = func(w *rewrite.Worker, e rewrite.Event) {
			if e.Kind == rewrite.Reached {
				reached = append(reached, keptEvent(w, e))
			}
		}
		edges, steps, err := r.explorer.Explained(state)
		w.Program.Observer = nil
		r.must(err)
		if i := slices.IndexFunc(edges, func(e model.Edge) bool { return e.Label >= model.FirstNamed && r.isMove(e, move) }); i >= 0 {
			taken, rule = steps[i], r.explorer.Action(edges[i].Label).Rule
			break
		}
	}
	r.follow(index, move)
	r.observed(func() {
		for _, e := range leadingTo(reached, taken.Strategy) {
			w.Observe(e)
		}
		if rule != nil {
			r.apply(rule, taken.Substitution, from)
		}
	})
}

// keptEvent returns a Reached event that can be reported later.
func keptEvent(w *rewrite.Worker, e rewrite.Event) rewrite.Event {
	calls := e.Calls()
	for _, call := range calls {
		for i, b := range call.Bindings {
			call.Bindings[i].Value = w.Keep(b.Value)
		}
	}
	e.Subject, e.Calls = w.Keep(e.Subject), func() []rewrite.StrategyCall { return calls }
	return e
}

// leadingTo returns the event of an expression, after those of the definitions
// that it is in, or that were entered on the way to it by a tail call.
func leadingTo(reached []rewrite.Event, expression *theory.Strategy) (events []rewrite.Event) {
	last := slices.IndexFunc(reached, func(e rewrite.Event) bool { return e.Calls()[0].Strategy == expression })
	if last < 0 {
		return nil
	}
	events = []rewrite.Event{reached[last]}
	for _, e := range slices.Backward(reached[:last]) {
		first, call := events[0], e.Calls()[0]
		inside := first.Calls()[0].Definition
		enters := first.Statement == nil && e.Statement != nil && e.Statement == inside
		if enters || first.Statement != nil && call.Strategy.Form == theory.Call && call.Strategy.Strat == inside.Call.Strat {
			events = slices.Insert(events, 0, e)
		}
	}
	return events
}

// apply applies a rule under a substitution, which also says what its rewriting conditions reach.
func (r retrace) apply(rule *theory.Statement, substitution []theory.Binding, subject term.Term) {
	w, spec := r.worker, rewrite.RuleSpec{Only: rule, Reach: theory.Anywhere, Explain: true}
	var given []term.Term
	var bindings []rewrite.Binding
	w.Program.Observer = nil
	for _, b := range substitution {
		value := w.Keep(w.Normalize(w.Import(b.Value)))
		spec.Bound, given, bindings = append(spec.Bound, b.Variable.Variable()), append(given, value), append(bindings, rewrite.Binding{Variable: b.Variable.Variable(), Value: value})
	}
	w.Program.Observer = r.observer
	rewrites := slices.DeleteFunc(slices.Clone(rule.Condition), func(f theory.Fragment) bool { return f.Form != theory.Rewrite })
	solve := func(fragment int, _ term.Term, yield func(term.Term) bool) bool {
		return yield(w.Normalize(w.Instantiate(rewrites[fragment].Right, bindings)))
	}
	w.Steps(w.Program.Rules(spec), subject, given, solve, func(m *rewrite.Match) bool {
		m.Result()
		return false
	})
}
