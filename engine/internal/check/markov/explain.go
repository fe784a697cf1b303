package markov

import (
	"math"
	"slices"

	"maudelens/engine/internal/weight"
)

// A Solution has the values of a path formula on the product of a model with its automaton.
type Solution struct {
	product   *product
	equations *equations
	goal      []bool
	wins      map[int32]win
	negated   bool // the goal is where the formula fails
	// approaches says that the best policy must head for the goal, since to put
	// that off for ever may look as good at every step.
	approaches bool
}

func (s *Solution) atRoots() Values {
	values := s.equations.values
	values.Vector = weight.NewVector(len(s.product.roots), s.product.Exact)
	for i, root := range s.product.roots {
		values.Set(int32(i), s.equations.values.At(root))
	}
	return values
}

// policy returns a best choice for each node, as far as the error of the values can tell.
func (s *Solution) policy() []int32 {
	e := s.equations
	worth, policy := make([]float64, e.choices()), make([]int32, e.Len())
	for n := range e.Len() {
		policy[n] = e.Rows[n]
		for c := e.Rows[n]; c < e.Rows[n+1]; c++ {
			if worth[c] = e.mean(c, weight.Vector{Floats: e.values.Floats}).Float; e.values.probabilities {
				worth[c] = e.chance(c, weight.Vector{Floats: e.values.Floats}).Float
			}
			if best := worth[policy[n]]; worth[c] != best && worth[c] > best == e.greatest {
				policy[n] = c
			}
		}
	}
	if s.approaches {
		reach, via := e.attract(s.goal, false, func(c int32) bool {
			best := worth[policy[e.owners[c]]]
			return worth[c] == best || e.unknown[e.owners[c]] && math.Abs(worth[c]-best) <= (2*e.values.Relative+1e-14)*best
		})
		for _, n := range members(reach) {
			if !s.goal[n] {
				policy[n] = via[n]
			}
		}
	} else if e.rewards != nil && e.values.At(0).IsInf() {
		s.avoid(policy)
	}
	return policy
}

// avoid changes a policy so that it may miss the goal wherever that is possible.
func (s *Solution) avoid(policy []int32) {
	e := s.equations
	never, _ := e.settle(s.goal, false)
	reach, via := e.attract(never, false, func(c int32) bool { return !s.goal[e.owners[c]] })
	for _, n := range members(reach) {
		policy[n] = via[n]
		for c := e.Rows[n]; c < e.Rows[n+1] && never[n]; c++ {
			if e.stays(c, never) {
				policy[n] = c
			}
		}
	}
}

// A Decision is a choice of the model, in one of its states.
type Decision struct{ State, Choice int32 }

// Decisions returns the best choices where there are several, in the states that
// they reach before the formula is settled, nearest first. A state may come again
// with another choice, if that depends on the path to it.
func (s *Solution) Decisions() (decisions []Decision) {
	policy := s.policy()
	if len(s.wins) > 0 {
		// In an end component that wins, the policy heads for where it is known how.
		ends, known := s.product.endComponents(nil), setOf(s.product.Len(), func(n int32) bool { return s.wins[n].product != nil })
		reach, via := s.product.attract(known, false, func(c int32) bool { return ends.inside[c] })
		for _, n := range members(reach) {
			policy[n] = via[n]
		}
	}
	listed, seen := map[Decision]bool{}, map[*product]map[int32]bool{}
	for queue := []win{{s.product, 0, func() []int32 { return policy }}}; len(queue) > 0; queue = queue[1:] {
		at := queue[0]
		if next, wins := s.wins[at.root]; wins && at.product == s.product {
			at = next
		}
		p, n := at.product, at.root
		if seen[p] == nil {
			seen[p] = map[int32]bool{}
		}
		if seen[p][n] {
			continue
		}
		seen[p][n] = true
		choice := at.policy()[n]
		if d := p.decision(n, choice); p.Rows[n+1]-p.Rows[n] > 1 && !listed[d] {
			listed[d], decisions = true, append(decisions, d)
		}
		for _, to := range p.targets(choice) {
			queue = append(queue, win{p, to, at.policy})
		}
	}
	return decisions
}

func (p *product) decision(n, choice int32) Decision {
	state := p.nodes[n].state
	return Decision{state, p.base.Rows[state] + choice - p.Rows[n]}
}

// A Path is a list of the model's transitions from its initial state.
type Path struct {
	Transitions []int32
	Probability float64
}

// Paths returns the most probable paths, under the best policy, up to where the
// formula is sure to hold, or sure to fail.
func (s *Solution) Paths(satisfying bool, most int) (paths []Path) {
	p, policy, ends := s.product, s.policy(), s.goal
	if satisfying == s.negated {
		// The goal is out of reach, and no more is to come.
		chosen := func(c int32) bool { return policy[p.owners[c]] == c }
		alive, _ := p.attract(s.goal, false, chosen)
		closed := p.endComponents(chosen)
		ends = setOf(p.Len(), func(n int32) bool { return !alive[n] && closed.first[n] >= 0 })
	}
	type hop struct {
		before           *hop
		node, transition int32
	}
	var queue priorities[*hop]
	visits := make([]int, p.Len())
	for queue.push(0, &hop{}); queue.Len() > 0 && len(paths) < most; {
		cost, h := queue.pop()
		if visits[h.node]++; visits[h.node] > most {
			continue
		}
		if ends[h.node] {
			path := Path{Probability: math.Exp(-cost)}
			for ; h.before != nil; h = h.before {
				path.Transitions = append(path.Transitions, h.transition)
			}
			slices.Reverse(path.Transitions)
			paths = append(paths, path)
			continue
		}
		c := policy[h.node]
		first := p.base.Columns[p.decision(h.node, c).Choice]
		for t := p.Columns[c]; t < p.Columns[c+1]; t++ {
			queue.push(cost-math.Log(p.P.Floats[t]), &hop{h, p.To[t], first + t - p.Columns[c]})
		}
	}
	return paths
}
