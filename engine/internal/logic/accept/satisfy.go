package accept

import (
	"context"
	"fmt"

	"maudelens/engine/internal/digraph"
	"maudelens/engine/internal/logic"
	"maudelens/engine/internal/logic/buchi"
)

// A Conjunction is the literals that one position of a word must satisfy.
type Conjunction struct{ Literals []buchi.Literal }

// Satisfy returns a lasso of conjunctions such that each word that fits it
// satisfies a linear formula, and reports whether there is one.
func Satisfy(ctx context.Context, formula *logic.Formula) (digraph.Lasso[*Conjunction], bool, error) {
	g := Graph{Automaton: buchi.New(formula)}
	var states digraph.Numbering[*buchi.State]
	states.Number(g.Automaton.Initial)
	var guards []*Conjunction
	origins := map[string]int32{}
	for i := 0; i < len(states.Keys); i++ {
		cases, err := g.Automaton.Cases(ctx, states.Keys[i])
		if err != nil {
			return digraph.Lasso[*Conjunction]{}, false, err
		}
		for _, c := range cases {
			key := fmt.Sprint(c.Literals)
			if _, ok := origins[key]; !ok {
				origins[key], guards = int32(len(guards)), append(guards, &Conjunction{c.Literals})
			}
			for _, move := range c.Moves {
				g.Add(states.Number(move.To), Label{move.Promises, origins[key]})
			}
		}
		g.Close(int32(i))
	}
	found, ok := Shortest(g.FairCycles(), 0, func(e Edge) *Conjunction { return guards[e.Origin] })
	return found, ok, nil
}
