package accept

import (
	"context"

	"maudelens/engine/internal/logic/buchi"
)

// A Pair is a state of a product: a state of a system, and what must hold there.
type Pair struct {
	State uint32
	Goal  *buchi.State
}

// A System is what a product needs of a transition system.
type System interface {
	// Valuation returns the propositions of a state. It is valid until the next call.
	Valuation(state uint32) buchi.Valuation
	// Steps calls yield with the target and the name of each edge that leaves the
	// state of a pair.
	Steps(from Pair, yield func(target uint32, origin int32)) error
}

// A Product is a part of the synchronous product of a system and an automaton.
// Its graph has a node for each pair.
type Product struct {
	Graph
	Pairs []Pair
}

// Steps calls yield for each edge of the whole product that leaves a pair.
func (p *Product) Steps(ctx context.Context, system System, from Pair, yield func(to Pair, label Label)) error {
	moves, err := p.Automaton.Moves(ctx, from.Goal, system.Valuation(from.State))
	for i := 0; i < len(moves) && err == nil; i++ {
		err = system.Steps(from, func(target uint32, origin int32) {
			yield(Pair{target, moves[i].To}, Label{moves[i].Promises, origin})
		})
	}
	return err
}

// Connect adds the edges between the pairs. The function node returns the node
// of a pair, or reports that it has none. It may append the pair to Pairs.
func (p *Product) Connect(ctx context.Context, system System, node func(Pair) (int32, bool)) error {
	add := func(to Pair, label Label) {
		if target, ok := node(to); ok {
			p.Add(target, label)
		}
	}
	for i := 0; i < len(p.Pairs); i++ {
		err := p.Steps(ctx, system, p.Pairs[i], add)
		if p.Close(int32(i)); err != nil {
			p.Grow(len(p.Pairs))
			return err
		}
	}
	return nil
}
