package kripke

import (
	"slices"

	"maudelens/engine/internal/digraph"
	"maudelens/engine/internal/logic/accept"
	"maudelens/engine/internal/model/space"
)

// A Hop is a node of a path, and the index of the edge that leaves it, or digraph.NoEdge.
type Hop struct{ Node, Edge int32 }

// A Path is a path of a graph from its initial node.
type Path = digraph.Lasso[Hop]

// Execution returns a path of the model that looks like a path of the graph. A
// merged node stands for several states, of which some may not go all the way.
func (g *Graph) Execution(path Path) (space.Path, bool) {
	type position struct {
		index int
		state space.ID
	}
	hops := slices.Concat(path.Prefix, path.Cycle)
	var positions digraph.Numbering[position]
	var choices accept.Graph
	for i := positions.Number(position{0, g.Members(0)[0]}); int(i) < len(positions.Keys); i++ {
		at := positions.Keys[i]
		after := at.index + 1
		if after == len(hops) {
			after = len(path.Prefix)
		}
		if hop := hops[at.index]; hop.Edge == digraph.NoEdge {
			choices.Add(i, accept.Label{Origin: digraph.NoEdge})
		} else {
			for edge, target := range g.represented(at.state, g.Edges(hop.Node)[hop.Edge]) {
				choices.Add(positions.Number(position{after, target}), accept.Label{Origin: int32(edge)})
			}
		}
		choices.Close(i)
	}
	found, ok := accept.Shortest(choices.FairCycles(), 0, func(e accept.Edge) space.Hop {
		return space.Hop{State: positions.Keys[e.From].state, Edge: e.Origin}
	})
	if ok && found.Cycle[0].Edge == digraph.NoEdge {
		found = space.Path{Prefix: append(found.Prefix, found.Cycle[0])}
	}
	return found, ok
}

// represented yields the index and target of each edge of an expanded state that
// an edge of the graph stands for.
func (g *Graph) represented(state space.ID, edge Edge) func(func(int, space.ID) bool) {
	return func(yield func(int, space.ID) bool) {
		targets, _ := g.Worker.Successors(state) // stored, so it cannot fail
		for i, target := range targets {
			label := g.Worker.Label(state, i)
			// Fairness tells apart the instances of one rule.
			named := g.merge == ByTerm || label == edge.Label || g.Worker.Conditions == nil && g.Name(label) == g.Name(edge.Label)
			if named && slices.Contains(g.Members(edge.To), target) && !yield(i, target) {
				return
			}
		}
	}
}

// Follow expands the nodes along a path of the model, and returns their hops.
func (g *Graph) Follow(path space.Path) ([]Hop, error) {
	var hops []Hop
	var node int32
	for _, hop := range slices.Concat(path.Prefix, path.Cycle) {
		if hop.Edge == digraph.NoEdge {
			return append(hops, Hop{node, digraph.NoEdge}), nil
		}
		if err := g.Expand(node); err != nil {
			return nil, err
		}
		targets, _ := g.Worker.Successors(hop.State) // stored, so it cannot fail
		index := slices.IndexFunc(g.Edges(node), func(e Edge) bool {
			return e.Label == g.Worker.Label(hop.State, int(hop.Edge)) && slices.Contains(g.Members(e.To), targets[hop.Edge])
		})
		if index < 0 {
			break // the rest is among the failed states, which were removed
		}
		hops, node = append(hops, Hop{node, int32(index)}), g.Edges(node)[index].To
	}
	return hops, nil
}
