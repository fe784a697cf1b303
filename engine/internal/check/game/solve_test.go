package game

import (
	"math/rand/v2"
	"slices"
	"testing"

	"maudelens/engine/internal/digraph"
	"maudelens/engine/internal/logic/rabin"
)

func randomGame(random *rand.Rand) *game {
	const colours = 5
	g := &game{turns: 1 + random.Int32N(5)}
	for node := range g.turns {
		for range 1 + random.IntN(2) {
			g.Add(random.Int32N(g.turns), random.Int32N(colours))
		}
		g.Close(node)
		g.owner = append(g.owner, random.IntN(2) == 0)
	}
	for range 1 + random.IntN(3) {
		var pair rabin.Pair
		for range colours {
			pair.Finite, pair.Recurring = append(pair.Finite, random.IntN(3) == 0), append(pair.Recurring, random.IntN(2) == 0)
		}
		g.pairs = append(g.pairs, pair)
	}
	return g
}

// reachable returns the nodes to which some of a set of arcs lead from a node, and that node.
func reachable(g *game, arcs []digraph.Arc, from int32) []int32 {
	nodes := []int32{from}
	for i := 0; i < len(nodes); i++ {
		for _, arc := range arcs {
			if to := g.Edge(arc).To; arc.From == nodes[i] && !slices.Contains(nodes, to) {
				nodes = append(nodes, to)
			}
		}
	}
	return nodes
}

func subset(arcs []digraph.Arc, members int) (chosen []digraph.Arc) {
	for i, arc := range arcs {
		if members>>i&1 == 1 {
			chosen = append(chosen, arc)
		}
	}
	return chosen
}

// wins reports whether some pair accepts each set of arcs that a play from a node can repeat for ever.
func wins(g *game, arcs []digraph.Arc, from int32) bool {
	reached := reachable(g, arcs, from)
	for members := 1; members < 1<<len(arcs); members++ {
		loop := subset(arcs, members)
		has := func(colours []bool) bool {
			return slices.ContainsFunc(loop, func(arc digraph.Arc) bool { return colours[g.Edge(arc).Label] })
		}
		if !slices.Contains(reached, loop[0].From) || slices.ContainsFunc(g.pairs, func(p rabin.Pair) bool { return has(p.Recurring) && !has(p.Finite) }) {
			continue
		}
		onward := reachable(g, loop, loop[0].From)
		if !slices.ContainsFunc(loop, func(arc digraph.Arc) bool {
			return !slices.Contains(onward, arc.From) || !slices.Contains(reachable(g, loop, g.Edge(arc).To), loop[0].From)
		}) {
			return false
		}
	}
	return true
}

func TestTheSolverAgreesWithTryingEveryStrategy(t *testing.T) {
	for seed := range uint64(1500) {
		g := randomGame(rand.New(rand.NewPCG(seed, 0)))
		s, err := solve(t.Context(), g)
		if err != nil {
			t.Fatal(err)
		}
		keeping := func(keep func(arc digraph.Arc, index int) bool) (arcs []digraph.Arc) {
			for node := range g.turns {
				for i, arc := range slices.Collect(g.ArcsFrom(node)) {
					if g.owner[node] == environment || keep(arc, i) {
						arcs = append(arcs, arc)
					}
				}
			}
			return arcs
		}
		possible := false
		for choices := 0; choices < 1<<g.turns && !possible; choices++ {
			possible = wins(g, keeping(func(arc digraph.Arc, i int) bool { return i == choices>>arc.From&1%len(g.Edges(arc.From)) }), 0)
		}
		good := keeping(func(arc digraph.Arc, _ int) bool { return s.good[arc.Index] })
		stuck := slices.ContainsFunc(reachable(g, good, 0), func(node int32) bool {
			return !slices.ContainsFunc(good, func(arc digraph.Arc) bool { return arc.From == node })
		})
		if s.won[0] != possible || possible && (stuck || !wins(g, good, 0)) {
			t.Errorf("seed %d: won is %v with the arcs %v, and should be %v", seed, s.won[0], good, possible)
		}
	}
}
