package pushdown

import (
	"context"
	"slices"

	"maudelens/engine/internal/digraph"
	"maudelens/engine/internal/logic"
	"maudelens/engine/internal/logic/accept"
	"maudelens/engine/internal/logic/buchi"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/model/space"
)

// A paired is a node or an exit, with what must hold after the present state. The
// automaton reads a state as a step arrives there, so calls and returns leave it alone.
type paired struct {
	number int32
	goal   *buchi.State
}

// An arrival is all that the marks of a step depend on.
type arrival struct {
	promises buchi.Promises
	settled  bool
	label    model.Label
	node     int32 // where it arrives, if there are conditions
}

// letter is the valuation of the state where a rewrite arrives.
type letter struct {
	*space.Valuation
	label model.Label
	fired Fired
}

func (l letter) Value(prop int) (bool, error) {
	if holds, ok := l.fired(prop, l.label); ok {
		return holds, nil
	}
	return l.Valuation.Value(prop)
}

// product returns the product with the automaton of a formula, and when it accepts.
func (s *System) product(ctx context.Context, formula *logic.Formula, fired Fired) (*machine, *acceptance, error) {
	m, automaton := s.plain, buchi.New(formula)
	if s.refined != nil {
		m = s.refined
	}
	var b builder[paired, paired]
	var arrivals digraph.Numbering[arrival]
	var all []*marks
	// Before the initial node, nothing has fired, as after the loop of a deadlock.
	start := node{steps: []step{{rewrite: rewrite{label: model.Deadlock, target: s.initial}}}}
	err := b.build(ctx, s.maxStates, paired{none, automaton.Initial}, func(p paired) error {
		from := &start
		if p.number != none {
			from = &m.nodes[p.number]
		}
		for _, step := range from.steps {
			moves, err := automaton.Moves(ctx, p.goal, letter{s.worker.Valuation(step.target), step.label, fired})
			if err != nil {
				return err
			}
			for _, move := range moves {
				key := arrival{promises: move.Promises, settled: move.To.Settled()}
				if s.refined != nil {
					key.label, key.node = step.label, step.to
				}
				if int(arrivals.Number(key)) == len(all) {
					all = append(all, &marks{settled: key.settled})
				}
				b.step(paired{step.to, move.To}, step.rewrite, all[arrivals.Number(key)])
			}
		}
		for _, exit := range from.returns {
			b.exit(paired{exit, p.goal})
		}
		for _, c := range from.calls {
			err := b.call(paired{c.entry, p.goal}, func(exit paired) (paired, bool, error) {
				at, ok := c.resumeAt(exit.number)
				return paired{at, exit.goal}, ok, nil
			})
			if err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return nil, nil, err
	}
	return &b.machine, s.mark(automaton, arrivals.Keys, all), nil
}

// mark fills in the marks of each arrival, now that all promises and conditions are known.
func (s *System) mark(automaton *buchi.Automaton, arrivals []arrival, all []*marks) *acceptance {
	var promises digraph.Numbering[uint32]
	var conditions digraph.Numbering[accept.Condition]
	enabled, taken := make([][]accept.Condition, len(arrivals)), make([][]accept.Condition, len(arrivals))
	fairness := s.worker.NewFairness()
	for i, a := range arrivals {
		for _, promise := range automaton.Members(a.promises) {
			promises.Number(promise)
		}
		if s.refined == nil {
			continue
		}
		taken[i] = fairness.Of(a.label)
		for _, label := range s.enabled[a.node] {
			enabled[i] = append(enabled[i], fairness.Of(label)...)
		}
		for _, condition := range enabled[i] {
			conditions.Number(condition)
		}
	}
	count := 0
	add := func(meets func(i int) bool) int {
		for i, m := range all {
			m.met = append(m.met, meets(i))
		}
		count++
		return count - 1
	}
	add(func(int) bool { return true })
	for _, promise := range promises.Keys {
		add(func(i int) bool { return !slices.Contains(automaton.Members(arrivals[i].promises), promise) })
	}
	for _, c := range conditions.Keys {
		if !c.Strong() {
			add(func(i int) bool { return slices.Contains(taken[i], c) || !slices.Contains(enabled[i], c) })
		}
	}
	a := &acceptance{goals: count}
	for _, c := range conditions.Keys {
		if c.Strong() {
			request := add(func(i int) bool { return slices.Contains(enabled[i], c) })
			a.pairs = append(a.pairs, pair{request, add(func(i int) bool { return slices.Contains(taken[i], c) })})
		}
	}
	return a
}
