package markov

import (
	"context"
	"math"
	"slices"

	"maudelens/engine/internal/digraph"
	"maudelens/engine/internal/weight"
)

// A Solver answers questions about one model.
type Solver struct {
	Context context.Context
	Model   *Model
	// Tolerance is the relative error to aim for. Rounding may add to it.
	Tolerance float64
	// Rewards has what a step from each state earns, or in continuous time a unit
	// of time there. None is negative. It is needed only for expected rewards.
	Rewards weight.Vector

	only method
}

// Values has a number for each state.
type Values struct {
	weight.Vector
	// Relative and Absolute bound the error together. Only continuous time has the second.
	Relative, Absolute float64
	probabilities      bool
}

// underflow is the size below which the relative error of floats is not bounded.
const underflow = 1e-290

// Error bounds the distance of a state's number from the true one.
func (v Values) Error(s int32) float64 {
	switch x := v.Floats[s]; {
	case v.Exact != nil || math.IsInf(x, 1):
		return 0
	case x == 0 || x == 1 && v.probabilities:
		return 0
	default:
		return max(x*v.Relative, underflow) + v.Absolute
	}
}

// belowOne keeps a probability that is not sure from being rounded to 1.
func belowOne(p weight.Number) weight.Number {
	p.Float = min(p.Float, 1-epsilon)
	return p
}

// equations say that the value of each unknown state is its reward, plus the
// mean value after its best choice.
type equations struct {
	*Model
	values   Values // set for the known states
	unknown  []bool
	rewards  *weight.Vector
	greatest bool
	// merged are the end components in which a policy could stay for nothing. Each
	// counts as one state, which makes the solution unique.
	merged *endComponents
}

// reach returns the least or greatest probability of reaching a goal, or what that lacks to 1.
func (s *Solver) reach(m *Model, goal []bool, greatest, complemented bool) (*equations, error) {
	never, surely := m.settle(goal, greatest)
	e := &equations{Model: m, greatest: greatest != complemented}
	e.values = Values{Vector: weight.NewVector(int(m.Len()), m.Exact), probabilities: true}
	e.unknown = setOf(m.Len(), func(s int32) bool { return !never[s] && !surely[s] })
	if greatest && !m.IsChain() {
		e.merged = new(m.endComponents(func(c int32) bool { return e.unknown[m.owners[c]] }))
	}
	if complemented {
		surely = never
	}
	for _, state := range members(surely) {
		e.values.Set(state, m.one())
	}
	return e, s.solve(e)
}

// accumulate returns the least or greatest expected reward before a goal. Under a
// policy that may miss the goal, that is infinite.
func (s *Solver) accumulate(m *Model, goal []bool, rewards weight.Vector, greatest bool) (*equations, error) {
	_, finite := m.settle(goal, !greatest)
	earning := setOf(m.Len(), func(s int32) bool { return !goal[s] && !rewards.At(s).IsZero() })
	var free []bool
	if greatest || m.IsChain() {
		earns, _ := m.attract(earning, false, func(c int32) bool { return !goal[m.owners[c]] })
		free = complement(earns)
	} else {
		free = m.reachFreely(goal, earning)
	}
	e := &equations{Model: m, greatest: greatest, rewards: &rewards, values: Values{Vector: weight.NewVector(int(m.Len()), m.Exact)}}
	e.unknown = setOf(m.Len(), func(s int32) bool { return finite[s] && !free[s] })
	for _, state := range members(complement(finite)) {
		e.values.Floats[state] = math.Inf(1)
	}
	if !greatest && !m.IsChain() {
		e.merged = new(m.endComponents(func(c int32) bool { return e.unknown[m.owners[c]] && !earning[m.owners[c]] }))
	}
	return e, s.solve(e)
}

// reachFreely returns the states from which some policy surely reaches a goal, and earns nothing.
func (m *Model) reachFreely(goal, earning []bool) []bool {
	for possible := complement(earning); ; {
		free, _ := m.attract(goal, false, func(c int32) bool { return possible[m.owners[c]] && m.stays(c, possible) })
		if slices.Equal(free, possible) {
			return free
		}
		possible = free
	}
}

// representative returns the state that stands for a merged one.
func (e *equations) representative(s int32) int32 {
	if e.merged != nil && e.merged.first[s] >= 0 {
		return e.merged.first[s]
	}
	return s
}

// solve takes the strongly connected components in turn, each after those that it
// leads to. A solution is monotone and homogeneous in what it is given, so the
// relative errors along a path of components add up.
func (s *Solver) solve(e *equations) error {
	choices, g := e.dependencies()
	component, count := g.Components(nil)
	depth, deepest := make([]int, count), 1
	for number, states := range digraph.Members(component, count) {
		for _, state := range states {
			for _, edge := range g.Edges(state) {
				depth[number] = max(depth[number], depth[component[edge.To]])
			}
		}
		if len(states) > 1 {
			depth[number]++
			deepest = max(deepest, depth[number])
		}
	}
	place, errors := make([]int32, e.Len()), make([]float64, count)
	for number, states := range digraph.Members(component, count) {
		if len(choices[states[0]]) == 0 {
			continue
		}
		for i, state := range states {
			place[state] = int32(i)
			for _, edge := range g.Edges(state) {
				errors[number] = max(errors[number], errors[component[edge.To]])
			}
		}
		if len(states) == 1 {
			e.assign(states[0], e.alone(states[0], choices[states[0]]))
			continue
		}
		x, relative, err := e.block(states, choices, component, place).solve(s.Context, s.Tolerance/2/float64(deepest), s.only)
		if err != nil {
			return err
		}
		for i, state := range states {
			e.assign(state, x.At(int32(i)))
		}
		errors[number] += relative + relative*errors[number]
	}
	for _, state := range members(e.unknown) {
		e.values.Set(state, e.values.At(e.representative(state)))
	}
	e.values.Relative = slices.Max(errors) + 2*e.rounding()
	return context.Cause(s.Context)
}

func (e *equations) assign(s int32, value weight.Number) {
	if e.values.probabilities {
		value = belowOne(value)
	}
	e.values.Set(s, value)
}

// dependencies returns the choices that count for each unknown, and the graph of those that it needs.
func (e *equations) dependencies() ([][]int32, *digraph.Graph[struct{}]) {
	choices, g := make([][]int32, e.Len()), &digraph.Graph[struct{}]{}
	for c, s := range e.owners {
		if !e.unknown[s] || e.merged != nil && e.merged.inside[c] {
			continue
		}
		if !slices.ContainsFunc(e.targets(int32(c)), func(to int32) bool { return e.values.At(to).IsInf() }) {
			choices[e.representative(s)] = append(choices[e.representative(s)], int32(c))
		}
	}
	for s, own := range choices {
		for _, c := range own {
			for _, to := range e.targets(c) {
				g.Add(e.representative(to), struct{}{})
			}
		}
		g.Close(int32(s))
	}
	return choices, g
}

func (e *equations) reward(choice int32) weight.Number {
	if e.rewards == nil {
		return weight.Number{}
	}
	return e.rewards.At(e.owners[choice])
}

// alone returns the value of a state that needs no other unknown.
func (e *equations) alone(s int32, choices []int32) (best weight.Number) {
	found := false
	for _, c := range choices {
		sum, exit := e.reward(c), weight.Number{}
		for t := e.Columns[c]; t < e.Columns[c+1]; t++ {
			if to := e.representative(e.To[t]); to != s {
				sum, exit = sum.Plus(e.P.At(t).Times(e.values.At(to))), exit.Plus(e.P.At(t))
			}
		}
		if exit.IsZero() {
			continue
		}
		if value := sum.Over(exit); !found || value.Compare(best) > 0 == e.greatest {
			best, found = value, true
		}
	}
	return best
}

func (e *equations) block(states []int32, choices [][]int32, component, place []int32) *block {
	b := newBlock(e.Exact)
	b.greatest = e.greatest
	for _, s := range states {
		for _, c := range choices[s] {
			constant, exit := e.reward(c), weight.Number{}
			for t := e.Columns[c]; t < e.Columns[c+1]; t++ {
				if to, p := e.representative(e.To[t]), e.P.At(t); component[to] != component[s] {
					constant, exit = constant.Plus(p.Times(e.values.At(to))), exit.Plus(p)
				} else if to != s {
					b.Add(place[to], p)
				}
			}
			b.endChoice(constant, exit)
		}
		b.EndState()
	}
	return b
}
