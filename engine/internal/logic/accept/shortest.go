package accept

import (
	"maudelens/engine/internal/digraph"
	"maudelens/engine/internal/logic/buchi"
)

// effort bounds the edges that are looked at in the hope of a shorter lasso.
const effort = 2_000_000

// Shortest returns a short fair lasso from a node, with its edges turned into
// steps and then folded. It reports whether there is one.
//
// The shortest is NP-hard to find. This tries the nearest nodes on fair cycles,
// and from each goes greedily to the nearest edge that keeps a promise, grants a
// request or meets a condition.
func Shortest[T comparable](c *Cycles, from int32, step func(Edge) T) (digraph.Lasso[T], bool) {
	return ShortestThrough(c, from, func(int32) bool { return true }, step)
}

// ShortestThrough is Shortest among the cycles that pass through a wanted node.
func ShortestThrough[T comparable](c *Cycles, from int32, wanted func(node int32) bool, step func(Edge) T) (best digraph.Lasso[T], found bool) {
	outer, inner := digraph.NewSearch(&c.Graph.Graph), digraph.NewSearch(&c.Graph.Graph)
	steps := func(arcs []digraph.Arc) []T {
		converted := make([]T, len(arcs))
		for i, arc := range arcs {
			converted[i] = step(c.edge(arc))
		}
		return converted
	}
	promises := c.promises()
	outer.Run(from, nil, nil)
	for _, entry := range outer.Reached {
		if !c.Has(entry) || !wanted(entry) {
			continue
		}
		prefix := outer.PathTo(entry)
		if found && (len(prefix) > best.Len() || inner.Work > effort) {
			break
		}
		inner.Work += len(prefix)
		candidate := digraph.Lasso[T]{Prefix: steps(prefix), Cycle: steps(c.cycle(inner, entry, promises[c.component[entry]]))}.Folded()
		if !found || candidate.Len() < best.Len() {
			best, found = candidate, true
		}
	}
	return best, found
}

// promises returns, for each fair component, the promises that some edge of it makes.
func (c *Cycles) promises() map[int32]buchi.Promises {
	made := map[int32]buchi.Promises{}
	for arc := range c.Arcs() {
		if promises := c.Edge(arc).Label.Promises; promises != buchi.NoPromises && c.Has(arc.From) && c.inside(arc) {
			made[c.component[arc.From]] = c.Automaton.Either(made[c.component[arc.From]], promises)
		}
	}
	return made
}

// A tour is a path on its way to being a fair cycle, and what it still owes.
type tour struct {
	*Cycles
	arcs               []digraph.Arc
	promises           buchi.Promises
	granted, requested map[uint64]bool
	summary            Summary
	neglected, scratch conditions
}

// cycle returns a fair cycle through a node of a fair component.
func (c *Cycles) cycle(search *digraph.Search[Label], entry int32, promises buchi.Promises) []digraph.Arc {
	t := &tour{Cycles: c, promises: promises, granted: map[uint64]bool{}, requested: map[uint64]bool{}}
	t.visit(entry)
	returns := func(arc digraph.Arc) bool { return c.Edge(arc).To == entry }
	for at := entry; ; at = c.Edge(t.arcs[len(t.arcs)-1]).To {
		goal := t.settles
		if !t.owes() {
			if at == entry && len(t.arcs) > 0 {
				return t.arcs
			}
			goal = returns
		}
		for _, arc := range search.Run(at, c.inside, goal) {
			t.follow(arc)
		}
	}
}

// owes reports whether the tour would be unfair as a cycle, and prepares settles.
func (t *tour) owes() bool {
	weak, strong := t.summary.Neglects()
	if t.neglected = nil; weak || strong {
		t.neglected = t.summary.neglected()
	}
	return weak || strong || t.promises != buchi.NoPromises || len(t.requested) > 0
}

func (t *tour) settles(arc digraph.Arc) bool {
	for _, mark := range t.marks(arc) {
		if mark.Granted && t.requested[mark.Pair] {
			return true
		}
	}
	return t.Automaton.Common(t.promises, t.Edge(arc).Label.Promises) != t.promises ||
		t.neglected != nil && t.relieves(arc, t.neglected, &t.scratch)
}

func (t *tour) follow(arc digraph.Arc) {
	t.arcs = append(t.arcs, arc)
	t.promises = t.Automaton.Common(t.promises, t.Edge(arc).Label.Promises)
	for _, mark := range t.marks(arc) {
		if t.granted[mark.Pair] = t.granted[mark.Pair] || mark.Granted; t.granted[mark.Pair] {
			delete(t.requested, mark.Pair)
		} else {
			t.requested[mark.Pair] = true
		}
	}
	if t.Fairness != nil {
		t.summary.Take(t.taken(arc))
	}
	t.visit(t.Edge(arc).To)
}

func (t *tour) visit(node int32) {
	if t.Fairness != nil {
		t.summary.Visit(t.Fairness.Enabled(uint32(node)))
	}
}
