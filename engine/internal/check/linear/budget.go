package linear

import (
	"math/bits"

	"maudelens/engine/internal/model/space"
)

// The work on a better counterexample is in proportion to the search that found
// one, and then so many rewrites more. Time would be simpler, but the result
// must not depend on the machine.
const (
	shorteningRewrites = 1 << 20
	nearestRewrites    = 1 << 26
)

// affordable returns how many of the wanted states to spend: a share in any
// case, and as many more as some rewrites pay for.
func (s *search) affordable(share, rewrites int64, wanted int) int {
	if int64(wanted) <= share || s.options.Cost == nil {
		return wanted
	}
	if s.cost == 0 {
		s.cost = s.sampleCost()
	}
	return int(min(share+rewrites/s.cost, int64(wanted)))
}

// sampleCost returns the rewrites for a state in the middle of the search's path, rounded to a power of 4.
func (s *search) sampleCost() int64 {
	if len(s.live) == 0 {
		return 1
	}
	p := s.live[len(s.live)/2]
	asked := &noting{Valuation: s.worker.Valuation(p.State)}
	if _, err := s.automaton.Moves(s.ctx, p.Goal, asked); err != nil {
		return 1
	}
	return 1 << (bits.Len64(uint64(s.options.Cost(p.State, asked.propositions))) &^ 1)
}

// noting is a valuation that notes the propositions asked for.
type noting struct {
	*space.Valuation
	propositions []int
}

func (n *noting) Value(prop int) (bool, error) {
	n.propositions = append(n.propositions, prop)
	return n.Valuation.Value(prop)
}
