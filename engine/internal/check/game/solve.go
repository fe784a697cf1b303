package game

import (
	"context"
	"slices"

	"maudelens/engine/internal/digraph"
	"maudelens/engine/internal/logic/rabin"
)

// A player moves at some nodes of a game.
type player bool

const (
	controller  player = true
	environment player = false
)

// A game is a graph whose labels are colours. The controller wins the plays that
// some pair accepts, and needs no memory for that.
type game struct {
	digraph.Graph[int32]
	owner []player
	pairs []rabin.Pair
	// turns is the number of nodes at which a turn starts. The others are inside
	// a turn, and have no cycle among them.
	turns int32
}

// A solver works out where the controller wins a game, and how.
type solver struct {
	*game
	ctx       context.Context
	transpose *digraph.Graph[int32]

	won []bool // by node
	// good marks the controller's arcs in the nodes that it wins. It wins however it
	// chooses among them.
	good []bool

	stamp   int
	inside  []int   // by node: the stamp of the last attractor whose region had it
	marked  []int   // by node: the stamp of the last set that had it
	lacking []int32 // by node: how many more edges must lead into the attractor
	layer   []int32 // by node: its distance in that attractor, or 0
}

// A region is a subgame: some nodes, and the edges between them whose colour is not banned.
type region struct {
	nodes  []int32
	banned []bool
}

// An exit says what an edge that leaves a region means for an attractor.
type exit uint8

const (
	absent exit = iota // it is no part of the subgame
	goal
	escape
)

func closed(int32) exit { return absent }

// solve decides the components one by one from the bottom up, which spares long
// chains a fixed point each.
func solve(ctx context.Context, g *game) (*solver, error) {
	n := g.Len()
	s := &solver{
		game: g, ctx: ctx, transpose: g.Transpose(), won: make([]bool, n), good: make([]bool, g.Size()),
		inside: make([]int, n), marked: make([]int, n), lacking: make([]int32, n), layer: make([]int32, n),
	}
	none := make([]bool, len(g.pairs[0].Finite))
	towards := func(winner bool, otherwise exit) func(int32) exit {
		return func(to int32) exit {
			if s.won[to] == winner {
				return goal
			}
			return otherwise
		}
	}
	toLost, toWon := towards(false, escape), towards(true, absent)
	for _, nodes := range digraph.Members(g.Components(nil)) {
		_, rest := s.attract(environment, region{nodes, none}, none, toLost)
		won, rest := s.attract(controller, region{rest, none}, none, toWon)
		for _, node := range append(won, s.winning(region{rest, none}, g.pairs)...) {
			s.won[node] = true
		}
	}
	return s, context.Cause(ctx)
}

// winning returns the nodes of a region where the controller wins by some pairs,
// as in Zielonka's algorithm.
func (s *solver) winning(r region, pairs []rabin.Pair) (won []int32) {
	for i, idle := 0, 0; idle < len(pairs) && len(r.nodes) > 0 && s.ctx.Err() == nil; i = (i + 1) % len(pairs) {
		dominion := s.dominion(r, pairs, i)
		if idle++; len(dominion) > 0 {
			var attracted []int32
			attracted, r.nodes = s.attractTo(controller, r, dominion)
			won, idle = append(append(won, dominion...), attracted...), 0
		}
	}
	return won
}

// dominion returns the nodes in which the controller can stay and win, without
// ever meeting a finite colour of one of the pairs.
func (s *solver) dominion(r region, pairs []rabin.Pair, chosen int) []int32 {
	pair := pairs[chosen]
	_, r.nodes = s.attract(environment, r, pair.Finite, closed)
	r.banned = union(r.banned, pair.Finite)
	// Where nothing recurs, only the other pairs can win, and they have their own turn.
	for s.has(r, pair.Recurring) && s.ctx.Err() == nil {
		_, rest := s.attract(controller, r, pair.Recurring, closed)
		others := slices.Delete(slices.Clone(pairs), chosen, chosen+1)
		lost, _ := s.without(rest, s.winning(region{rest, union(r.banned, pair.Recurring)}, others))
		if len(lost) == 0 {
			return r.nodes
		}
		_, r.nodes = s.attractTo(environment, r, lost)
	}
	return nil
}

// has reports whether some edge of a region has one of some colours.
func (s *solver) has(r region, colours []bool) bool {
	stamp := s.mark(r.nodes)
	return slices.ContainsFunc(r.nodes, func(node int32) bool {
		return slices.ContainsFunc(s.Edges(node), func(edge digraph.Edge[int32]) bool {
			return colours[edge.Label] && !r.banned[edge.Label] && s.marked[edge.To] == stamp
		})
	})
}

// mark returns the stamp that it gives to a set of nodes.
func (s *solver) mark(set []int32) int {
	s.stamp++
	for _, node := range set {
		s.marked[node] = s.stamp
	}
	return s.stamp
}

func union(a, b []bool) []bool {
	both := slices.Clone(a)
	for i, member := range b {
		both[i] = both[i] || member
	}
	return both
}

// without returns the nodes that are not in a set, and the stamp of that set.
func (s *solver) without(nodes, set []int32) ([]int32, int) {
	stamp := s.mark(set)
	return slices.DeleteFunc(slices.Clone(nodes), func(node int32) bool { return s.marked[node] == stamp }), stamp
}

// attractTo is attract for some of the region's nodes, which are in neither result.
func (s *solver) attractTo(p player, r region, set []int32) (attracted, rest []int32) {
	nodes, stamp := s.without(r.nodes, set)
	return s.attract(p, region{nodes, r.banned}, make([]bool, len(r.banned)), func(to int32) exit {
		if s.marked[to] == stamp {
			return goal
		}
		return absent
	})
}

// attract splits a region by whether a player can force an edge that has a wanted
// colour or leaves for a goal. Unlike digraph.Attractor, it aims at edges, and takes
// time for the region only.
func (s *solver) attract(p player, r region, wanted []bool, leaving func(to int32) exit) (attracted, rest []int32) {
	s.stamp++
	for _, node := range r.nodes {
		s.inside[node], s.layer[node] = s.stamp, 0
	}
	meaning := func(edge digraph.Edge[int32]) exit {
		switch {
		case r.banned[edge.Label]:
			return absent
		case s.inside[edge.To] != s.stamp:
			return leaving(edge.To)
		case wanted[edge.Label]:
			return goal
		}
		return escape
	}
	for _, node := range r.nodes {
		var counts [escape + 1]int32
		for _, edge := range s.Edges(node) {
			counts[meaning(edge)]++
		}
		if s.lacking[node] = counts[escape]; s.owner[node] == p {
			s.lacking[node] = 1 - counts[goal]
		}
		if s.lacking[node] <= 0 {
			s.layer[node], attracted = 1, append(attracted, node)
		}
	}
	for i := 0; i < len(attracted) && len(attracted) < len(r.nodes); i++ {
		for _, edge := range s.transpose.Edges(attracted[i]) {
			if node := edge.To; s.inside[node] == s.stamp && s.layer[node] == 0 && !r.banned[edge.Label] && !wanted[edge.Label] {
				if s.lacking[node]--; s.lacking[node] == 0 {
					s.layer[node], attracted = s.layer[attracted[i]]+1, append(attracted, node)
				}
			}
		}
	}
	for _, node := range r.nodes {
		if s.layer[node] == 0 {
			rest = append(rest, node)
		} else if p == controller && s.owner[node] == controller {
			s.markProgress(node, meaning)
		}
	}
	return attracted, rest
}

// markProgress makes good the arcs of a node that come closer to the attractor's goal.
func (s *solver) markProgress(node int32, meaning func(digraph.Edge[int32]) exit) {
	for arc := range s.ArcsFrom(node) {
		edge := s.Edge(arc)
		means, layer := meaning(edge), s.layer[edge.To]
		closer := layer < s.layer[node] || layer == s.layer[node] && edge.To >= s.turns
		s.good[arc.Index] = means == goal || means == escape && layer > 0 && closer
	}
}
