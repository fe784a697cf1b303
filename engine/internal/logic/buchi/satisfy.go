package buchi

import (
	"context"
	"slices"
)

// A Literal gives a proposition a value.
type Literal struct {
	Prop  int
	Value bool
}

// A Case is a conjunction of literals, with the moves of a state wherever it holds.
type Case struct {
	Literals []Literal
	Moves    []Move
}

// A guess is a valuation that makes true whatever it has not been told about.
type guess []Literal

func (g *guess) Value(prop int) (bool, error) {
	if at := slices.IndexFunc(*g, func(l Literal) bool { return l.Prop == prop }); at >= 0 {
		return (*g)[at].Value, nil
	}
	*g = append(*g, Literal{prop, true})
	return true, nil
}

// Cases returns, for each distinct list of moves that a state has, the shortest
// of the conjunctions that lead to it.
func (a *Automaton) Cases(ctx context.Context, from *State) ([]Case, error) {
	var cases []Case
	known := map[*Move]int{} // equal lists share their array
	for g := (guess{}); ctx.Err() == nil; g[len(g)-1].Value = false {
		moves, err := a.Moves(ctx, from, &g)
		if err != nil {
			return nil, err
		}
		if len(moves) > 0 {
			if at, ok := known[&moves[0]]; !ok {
				known[&moves[0]], cases = len(cases), append(cases, Case{slices.Clone(g), moves})
			} else if len(g) < len(cases[at].Literals) {
				cases[at].Literals = slices.Clone(g)
			}
		}
		for len(g) > 0 && !g[len(g)-1].Value {
			g = g[:len(g)-1]
		}
		if len(g) == 0 {
			return cases, nil
		}
	}
	return nil, context.Cause(ctx)
}
