package kripke

import (
	"context"
	"slices"
	"sync/atomic"

	"maudelens/engine/internal/digraph"
	"maudelens/engine/internal/model/space"
)

// Bounds say where a breadth-first expansion stops of its own accord.
type Bounds struct {
	Depth int // nodes at this distance stay unexpanded; negative for none
	Nodes int // if positive, nothing is expanded once there are this many
}

// Unbounded asks for the whole graph.
var Unbounded = Bounds{Depth: -1}

// Explore expands a new graph breadth first. After an error, the graph is what
// was expanded until then.
func (g *Graph) Explore(ctx context.Context, bounds Bounds, budget space.Budget) error {
	if bounds == Unbounded {
		defer space.Help(ctx, g.Worker.Space, budget.Helpers, g.Members(0)[0], everywhere(budget.MaxStates))()
	}
	depth, levelEnd := 0, 1
	for n := 0; n < g.Len(); n++ {
		if n == levelEnd {
			depth, levelEnd = depth+1, g.Len()
		}
		if depth == bounds.Depth || bounds.Nodes > 0 && g.Len() >= bounds.Nodes {
			break
		}
		if budget.MaxStates > 0 && int64(g.Len()) > budget.MaxStates {
			return space.ErrTooManyStates
		}
		if budget.Reached != nil {
			budget.Reached.Store(int64(g.Len()))
		}
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		if err := g.Expand(int32(n)); err != nil {
			return err
		}
	}
	return nil
}

// everywhere makes helpers expand every state and evaluate all its propositions.
func everywhere(maxStates int64) space.Visit[space.ID] {
	var claimed space.Array[atomic.Bool]
	return func(_ context.Context, w *space.Worker, state space.ID, pending []space.ID) ([]space.ID, error) {
		if maxStates > 0 && int64(w.Len()) > maxStates {
			return nil, space.ErrTooManyStates
		}
		for prop := range w.Propositions {
			if _, err := w.Valuation(state).Value(prop); err != nil {
				return nil, err
			}
		}
		targets, err := w.Successors(state)
		for _, target := range targets {
			if taken := claimed.At(uint64(target)); !taken.Load() && !taken.Swap(true) {
				pending = append(pending, target)
			}
		}
		return pending, err
	}
}

// Failed reports, for each node, whether all paths from it come to a dead end.
// A node that is not expanded has the benefit of the doubt.
func (g *Graph) Failed() []bool {
	failed := make([]bool, g.Len())
	for n := range int32(g.Len()) {
		failed[n] = g.Closed(n) && len(g.Edges(n)) == 0
	}
	if slices.Contains(failed, true) {
		digraph.Attractor(g.Transpose(), failed, func(n int32) int { return len(g.Edges(n)) })
	}
	return failed
}

// Whole returns the whole graph of a model, with its failed states removed if
// asked and then merged, and the number of the model's states. The initial node
// always stays, if need be with no edges.
func Whole(ctx context.Context, w *space.Worker, purge bool, merge Merge, budget space.Budget) (*Graph, int64, error) {
	plain, err := New(w, Apart)
	if err != nil {
		return nil, 0, err
	}
	err = plain.Explore(ctx, Unbounded, budget)
	states := int64(plain.Len())
	if w.History != nil {
		states = w.CountBases(func(state space.ID) bool { _, reached := plain.NodeOf(state); return reached })
	}
	if err != nil || !w.Controlled || !purge && merge == Apart {
		return plain, states, err
	}
	g, err := New(w, merge)
	if err != nil {
		return plain, states, err
	}
	if purge {
		failed, nodes := plain.Failed(), plain.single
		g.Admits = func(state space.ID) bool { return !failed[nodes[state]-1] }
	}
	return g, states, g.Explore(ctx, Unbounded, space.Budget{MaxStates: budget.MaxStates})
}
