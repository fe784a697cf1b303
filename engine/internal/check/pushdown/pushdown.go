// Package pushdown decides linear formulas where calls nest without bound. A model
// that stops at calls and returns goes in, with finitely many terms and arguments;
// a verdict comes out, with a lasso of rewrites whose stack may grow with each turn.
//
// It follows Esparza, Hansel, Rossmanith and Schwoon. Each call is summarised by the
// ways in which it can return, and an execution is a path of the head graph, whose
// edges are rewrites, whole calls, and calls that never return. It must have
// infinitely many rewrites, so calls without end and with none between them are no
// execution. Everything is deterministic, and nothing recurses on the depth of calls.
package pushdown

import (
	"context"
	"slices"

	"maudelens/engine/internal/digraph"
	"maudelens/engine/internal/logic"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/model/space"
)

// A System is a pushdown model, explored whole.
type System struct {
	worker    *space.Worker
	maxStates int64
	initial   space.ID
	plain     *machine
	// With fairness conditions, refined is the machine to check, and enabled tells
	// for each of its nodes what that node's own stack and choices enable.
	refined *machine
	enabled [][]model.Label
}

// Explore builds a system. The explorer is the worker's. The budget has no helpers.
func Explore(ctx context.Context, w *space.Worker, explorer model.Pushdown, budget space.Budget) (*System, error) {
	initial, err := w.Initial()
	if err != nil {
		return nil, err
	}
	var b builder[space.ID, uint32]
	err = b.build(ctx, budget.MaxStates, initial, func(state space.ID) error {
		if budget.Reached != nil {
			budget.Reached.Store(int64(len(b.nodes)))
		}
		moves, err := explorer.Moves(w.State(state))
		for i, edge := range moves.Steps {
			target := w.Number(edge.To)
			b.step(target, rewrite{space.Hop{State: state, Edge: int32(i)}, edge.Label, target}, nil)
		}
		for _, result := range moves.Returns {
			b.exit(result)
		}
		for i := 0; i < len(moves.Calls) && err == nil; i++ {
			err = b.call(w.Number(moves.Calls[i].Entry), func(result uint32) (space.ID, bool, error) {
				resumed, err := explorer.Resume(moves.Calls[i].Frame, result)
				return w.Number(resumed), true, err
			})
		}
		return err
	})
	s := &System{worker: w, maxStates: budget.MaxStates, initial: initial, plain: &b.machine}
	if err == nil && w.Conditions != nil {
		s.refined, s.enabled, err = withEnabled(ctx, s.plain, s.maxStates)
	}
	return s, err
}

// States returns the number of the system's states, none of which has a stack.
func (s *System) States() int64 { return int64(len(s.plain.nodes)) }

// Unbounded reports whether the stack can grow beyond any bound.
func (s *System) Unbounded() bool {
	heads := &s.plain.summarise(func(*step) bool { return true }).heads
	component, _ := heads.Components(nil)
	for arc := range heads.Arcs() {
		if edge := heads.Edge(arc); edge.Label == (move{nil, none}) && component[edge.To] == component[arc.From] {
			return true
		}
	}
	return false
}

// A Counterexample is an execution on which a formula fails.
type Counterexample struct {
	space.Path
	Depths    []int // by step: the calls that wait to return, in the first turn
	Violation int   // the step at which the formula has failed for good, or -1
	// Growing says that each turn of the loop leaves more calls waiting.
	Growing bool
	// Enabled holds at least the labels that are enabled at each step, for some whole
	// turns of the loop. The loop is fair to what its own choices enable, which is
	// perhaps less: whether it is fair is not decidable in general.
	Enabled [][]model.Label
}

// Fired tells whether a proposition is about the step that led to a state, and if
// so, whether it holds after one with a label.
type Fired func(prop int, label model.Label) (holds, ok bool)

// NeverTrue returns the propositions that are false wherever a step arrives, and at
// the start. It is only a hint, so it passes over one that cannot be evaluated.
func (s *System) NeverTrue(fired Fired) []int {
	arrivals := []rewrite{{label: model.Deadlock, target: s.initial}}
	for _, node := range s.plain.nodes {
		for _, step := range node.steps {
			arrivals = append(arrivals, step.rewrite)
		}
	}
	var never []int
	for prop := range s.worker.Propositions {
		var err error
		holds := slices.ContainsFunc(arrivals, func(r rewrite) (holds bool) {
			holds, err = letter{s.worker.Valuation(r.target), r.label, fired}.Value(prop)
			return holds || err != nil
		})
		if err != nil {
			return nil
		}
		if !holds {
			never = append(never, prop)
		}
	}
	return never
}

// Check returns a counterexample to a linear formula, or nil if it holds.
func (s *System) Check(ctx context.Context, formula *logic.Formula, fired Fired) (*Counterexample, error) {
	product, condition, err := s.product(ctx, logic.Unary(logic.Not, formula), fired)
	if err != nil {
		return nil, err
	}
	whole := product.summarise(func(*step) bool { return true })
	c, err := condition.accepting(ctx, whole)
	if c == nil {
		return nil, err
	}
	visits, loop, growing, err := condition.lasso(whole, c)
	if err != nil {
		return nil, err
	}
	violation := slices.IndexFunc(visits, func(v visit) bool { return v.marks.settled })
	// The product starts with a step of its own, which reads the initial state.
	visits, loop = visits[1:], loop-1
	hops := make([]space.Hop, len(visits))
	found := &Counterexample{Growing: growing, Violation: violation}
	for i, v := range visits {
		hops[i], found.Depths = v.Hop, append(found.Depths, v.depth)
	}
	found.Path = digraph.Lasso[space.Hop]{Prefix: hops[:loop], Cycle: hops[loop:]}.Folded()
	if found.Depths = slices.Clip(found.Depths[:found.Len()]); s.refined != nil {
		found.Enabled = s.mayBeEnabled(visits[:found.Len()], len(found.Prefix))
	}
	return found, nil
}
