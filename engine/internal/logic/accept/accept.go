// Package accept says which cycles of an explicit graph count as executions that
// an automaton accepts. A graph with promises and marks on its edges goes in;
// its fair cycles come out, and short lassos that lead to and round them.
//
// A cycle is fair if no promise is put off by all its edges, which is generalised
// Büchi acceptance, if it grants each Streett pair that it requests, and if it
// neglects no weak or strong fairness condition. Nothing here recurses, and the
// results depend only on the order of nodes and edges.
package accept

import (
	"maudelens/engine/internal/digraph"
	"maudelens/engine/internal/logic/buchi"
)

// A Mark says that an edge requests a Streett pair, or grants it. A fair run
// grants again and again every pair that it requests again and again.
type Mark struct {
	Pair    uint64
	Granted bool
}

// A Graph is a graph with a condition on its cycles.
type Graph struct {
	digraph.Graph[Label]
	// Automaton gives meaning to the promises. It may be nil if no edge makes any.
	Automaton *buchi.Automaton
	// Marks is nil, or returns the marks of an edge.
	Marks func(Edge) []Mark
	// Fairness is nil, or tells the conditions, with the nodes for its states.
	Fairness Fairness
}

// A Label is what a graph knows of an edge.
type Label struct {
	Promises buchi.Promises
	Origin   int32 // the caller's name for the edge
}

// An Edge is an edge with both its ends.
type Edge struct {
	From, To int32
	Label
}

func (g *Graph) edge(arc digraph.Arc) Edge {
	edge := g.Edge(arc)
	return Edge{arc.From, edge.To, edge.Label}
}

func (g *Graph) marks(arc digraph.Arc) []Mark {
	if g.Marks == nil {
		return nil
	}
	return g.Marks(g.edge(arc))
}

// Cycles are the parts of a graph in which a fair cycle passes through every node.
type Cycles struct {
	*Graph
	component []int32
	fair      []bool // by component
	removed   []bool // by edge: no fair cycle takes it
}

// FairCycles analyses a graph, which must not change afterwards. It refines the
// components as Emerson and Lei do for Streett conditions.
func (g *Graph) FairCycles() *Cycles {
	c := &Cycles{Graph: g, removed: make([]bool, g.Size())}
	var count int32
	for refined := true; refined; refined = c.removeUngranted() || c.removeUnfair(count) {
		c.component, count = g.Components(c.removed)
	}
	owed := make([]buchi.Promises, count)
	for i := range owed {
		owed[i] = buchi.AllPromises
	}
	for arc := range g.Arcs() {
		if c.inside(arc) {
			owed[c.component[arc.From]] = g.Automaton.Common(owed[c.component[arc.From]], g.Edge(arc).Label.Promises)
		}
	}
	c.fair = make([]bool, count)
	for i := range owed {
		c.fair[i] = owed[i] == buchi.NoPromises
	}
	return c
}

// Has reports whether a fair cycle passes through a node.
func (c *Cycles) Has(node int32) bool { return c.fair[c.component[node]] }

func (c *Cycles) inside(arc digraph.Arc) bool {
	return !c.removed[arc.Index] && c.component[arc.From] == c.component[c.Edge(arc).To]
}

// removeUngranted removes the edges that request a pair which their component
// never grants, and reports whether there were any.
func (c *Cycles) removeUngranted() bool {
	if c.Marks == nil {
		return false
	}
	type grant struct {
		component int32
		pair      uint64
	}
	granted := map[grant]bool{}
	for arc := range c.Arcs() {
		for _, mark := range c.marks(arc) {
			if mark.Granted && c.inside(arc) {
				granted[grant{c.component[arc.From], mark.Pair}] = true
			}
		}
	}
	changed := false
	for arc := range c.Arcs() {
		for _, mark := range c.marks(arc) {
			if c.inside(arc) && !granted[grant{c.component[arc.From], mark.Pair}] {
				c.removed[arc.Index], changed = true, true
			}
		}
	}
	return changed
}

// Reaching reports, for each node, whether it has a path to a fair cycle.
func (c *Cycles) Reaching() []bool {
	reaches := make([]bool, c.Len())
	for node := range reaches {
		reaches[node] = c.Has(int32(node))
	}
	digraph.Attractor(c.Transpose(), reaches, func(int32) int { return 1 })
	return reaches
}
