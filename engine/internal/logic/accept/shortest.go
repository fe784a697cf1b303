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
// and from each goes greedily to the nearest edge that keeps a promise or grants a request.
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

// cycle returns a fair cycle through a node of a fair component.
func (c *Cycles) cycle(search *digraph.Search[Label], entry int32, owed buchi.Promises) []digraph.Arc {
	var cycle []digraph.Arc
	granted, requested := map[uint64]bool{}, map[uint64]bool{}
	settles := func(arc digraph.Arc) bool {
		for _, mark := range c.marks(arc) {
			if mark.Granted && requested[mark.Pair] {
				return true
			}
		}
		return c.Automaton.Common(owed, c.Edge(arc).Label.Promises) != owed
	}
	returns := func(arc digraph.Arc) bool { return c.Edge(arc).To == entry }
	for at := entry; ; at = c.Edge(cycle[len(cycle)-1]).To {
		goal := settles
		if owed == buchi.NoPromises && len(requested) == 0 {
			if at == entry && len(cycle) > 0 {
				return cycle
			}
			goal = returns
		}
		for _, arc := range search.Run(at, c.inside, goal) {
			cycle = append(cycle, arc)
			owed = c.Automaton.Common(owed, c.Edge(arc).Label.Promises)
			for _, mark := range c.marks(arc) {
				if granted[mark.Pair] = granted[mark.Pair] || mark.Granted; granted[mark.Pair] {
					delete(requested, mark.Pair)
				} else {
					requested[mark.Pair] = true
				}
			}
		}
	}
}
