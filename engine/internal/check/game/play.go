package game

import (
	"math"
	"slices"

	"maudelens/engine/internal/digraph"
	"maudelens/engine/internal/logic/accept"
)

// play returns a short play in which the environment never leaves the positions
// that it wins, given a solver of the board's choices.
func (b *board) play(s *solver) digraph.Lasso[Hop] {
	chosen := b.resistance(s)
	offered := func(m move) bool { return !m.controlled || chosen[m.From] == m.Index }
	g := b.outcomes(offered, func(m move) bool { return !s.won[m.to] })

	// The environment wins if it grants every Rabin pair that it requests.
	marks := make([][]accept.Mark, len(g.pairs[0].Finite))
	for i, pair := range g.pairs {
		for colour := range marks {
			if pair.Finite[colour] || pair.Recurring[colour] {
				marks[colour] = append(marks[colour], accept.Mark{Pair: uint64(i), Granted: pair.Finite[colour]})
			}
		}
	}
	graph := &accept.Graph{Marks: func(e accept.Edge) []accept.Mark {
		return marks[g.Edges(e.From)[e.Origin].Label]
	}}
	for n := range g.turns {
		for i, edge := range g.Edges(n) {
			graph.Add(edge.To, accept.Label{Origin: int32(i)})
		}
		graph.Close(n)
	}
	lasso, _ := accept.Shortest(graph.FairCycles(), 0, func(e accept.Edge) Hop {
		hop := Hop{b.positions[e.From].State, Step{To: digraph.NoEdge}}
		if all := b.moves(nil, e.From, func(move) bool { return true }); len(all) > 0 {
			first := all[0].Index
			taken := slices.DeleteFunc(all, func(m move) bool { return !offered(m) || s.won[m.to] })[e.Origin]
			hop.Step = b.steps(e.From)[taken.Index-first]
		}
		return hop
	})
	if len(lasso.Cycle) > 0 && lasso.Cycle[0].Step.To == digraph.NoEdge {
		return digraph.Lasso[Hop]{Prefix: append(lasso.Prefix, lasso.Cycle[0])}
	}
	return lasso
}

// resistance returns, for each position, the arc of the move that the controller
// offers so as to put off a violation for longest, or NoEdge. Where the environment
// can move, it offers one only if fairness may force that.
func (b *board) resistance(s *solver) []int32 {
	all, none := make([]int32, s.Len()), make([]bool, len(s.pairs[0].Finite))
	var violated []int32
	for n := range int32(s.Len()) {
		if all[n] = n; n < s.turns && !s.won[n] && len(b.Edges(n)) == 0 {
			violated = append(violated, n)
		}
	}
	s.attractTo(environment, region{all, none}, violated)
	delay := func(node int32) int32 {
		switch {
		case node < s.turns && len(b.Edges(node)) == 0:
			return 0
		case s.layer[node] == 0:
			return math.MaxInt32
		}
		return s.layer[node]
	}
	chosen := slices.Repeat([]int32{digraph.NoEdge}, int(s.turns))
	var own []move
	for n := range s.turns {
		own = b.moves(own[:0], n, isOwn)
		offers, longest := s.Edges(n), int32(-1)
		mayDecline := len(offers) > len(own)
		if mayDecline {
			longest = delay(offers[len(offers)-1].To) - 1
		}
		for i, m := range own {
			if d := delay(offers[i].To); d > longest && (!mayDecline || m.taken != 0) {
				chosen[n], longest = m.Index, d
			}
		}
	}
	return chosen
}
