// Package markov computes probabilities and expected values on Markov chains,
// in discrete or continuous time, and on Markov decision processes.
//
// A finite model and a formula over sets of its states go in. Numbers come out,
// each with a bound on its error that covers both iteration and rounding. What is
// 0, 1 or infinite is settled on the graph, and no other probability is ever given
// as 0 or 1. The solvers never subtract, so small numbers are as precise as large
// ones. In an exact model there is no error at all.
package markov

import (
	"slices"

	"maudelens/engine/internal/digraph"
	"maudelens/engine/internal/weight"
)

// A Model has states, numbered from the initial one. Each has one choice or
// more, and each choice is a distribution over transitions of positive probability.
type Model struct {
	Exact bool
	// The choices of state s are those from Rows[s] up to Rows[s+1], and the
	// transitions of choice c those from Columns[c] up to Columns[c+1].
	Rows, Columns []int32
	To            []int32
	P             weight.Vector
	// Rates has the rate at which each state is left, if time is continuous.
	Rates *weight.Vector

	owners, firstInto, into []int32 // see index
	widest                  int32   // see stepRounding
}

// NewModel returns a model without states.
func NewModel(exact bool) *Model {
	return &Model{Exact: exact, Rows: []int32{0}, Columns: []int32{0}, P: weight.NewVector(0, exact)}
}

// Add adds a transition to the choice that is ended next.
func (m *Model) Add(to int32, p weight.Number) {
	m.To = append(m.To, to)
	m.P.Append(p)
}

// EndChoice adds a choice to the state that is ended next.
func (m *Model) EndChoice() { m.Columns = append(m.Columns, int32(len(m.To))) }

// EndState adds a state.
func (m *Model) EndState() { m.Rows = append(m.Rows, m.choices()) }

// Len returns the number of states.
func (m *Model) Len() int32 { return int32(len(m.Rows) - 1) }

func (m *Model) choices() int32 { return int32(len(m.Columns) - 1) }

// IsChain reports whether no state has several choices.
func (m *Model) IsChain() bool { return m.choices() == m.Len() }

func (m *Model) targets(choice int32) []int32 { return m.To[m.Columns[choice]:m.Columns[choice+1]] }

func (m *Model) one() weight.Number { return weight.OfInt(1, m.Exact) }

// epsilon bounds the relative error of one operation on floats.
const epsilon = 0x1p-53

// rounding bounds the relative effect, on any solution, of the rounding in the
// model's own probabilities. By the matrix-tree theorem, a solution is a quotient
// of sums of products that have one factor from each state.
func (m *Model) rounding() float64 {
	if m.Exact {
		return 0
	}
	return 4 * epsilon * float64(len(m.To)+4*int(m.Len()))
}

// mean returns the expected value of a vector after a choice.
func (m *Model) mean(choice int32, x weight.Vector) (sum weight.Number) {
	for t := m.Columns[choice]; t < m.Columns[choice+1]; t++ {
		sum = sum.Plus(m.P.At(t).Times(x.At(m.To[t])))
	}
	return sum
}

// index finds the state of each choice, and the choices that lead to each state.
func (m *Model) index() {
	if m.owners != nil {
		return
	}
	m.owners, m.firstInto, m.into = make([]int32, m.choices()), make([]int32, m.Len()+1), make([]int32, len(m.To))
	for _, to := range m.To {
		m.firstInto[to]++
	}
	for s := range m.Len() {
		m.firstInto[s+1] += m.firstInto[s]
	}
	for s := range m.Len() {
		for c := m.Rows[s]; c < m.Rows[s+1]; c++ {
			m.owners[c] = s
			for _, to := range m.targets(c) {
				m.firstInto[to]--
				m.into[m.firstInto[to]] = c
			}
		}
	}
}

// attract returns the states that reach a set with positive probability, under
// some policy or under every one, by choices that pass a test. For some policy it
// also returns such a choice for each state outside the set.
func (m *Model) attract(set []bool, every bool, usable func(choice int32) bool) (reach []bool, via []int32) {
	m.index()
	reach, via = slices.Clone(set), make([]int32, m.Len())
	counted, leading := make([]bool, m.choices()), make([]int32, m.Len())
	for queue := members(set); len(queue) > 0; queue = queue[1:] {
		for _, c := range m.into[m.firstInto[queue[0]]:m.firstInto[queue[0]+1]] {
			s := m.owners[c]
			if reach[s] || counted[c] {
				continue
			}
			if counted[c] = true; usable != nil && !usable(c) {
				continue
			}
			if leading[s]++; !every || leading[s] == m.Rows[s+1]-m.Rows[s] {
				reach[s], via[s], queue = true, c, append(queue, s)
			}
		}
	}
	return reach, via
}

// settle returns the states whose least or greatest probability of reaching a goal is 0, and 1.
func (m *Model) settle(goal []bool, greatest bool) (never, surely []bool) {
	possible, _ := m.attract(goal, !greatest, nil)
	never = complement(possible)
	if !greatest || m.IsChain() {
		risky, _ := m.attract(never, false, func(c int32) bool { return !goal[m.owners[c]] })
		return never, complement(risky)
	}
	for {
		surely, _ = m.attract(goal, false, func(c int32) bool { return m.stays(c, possible) })
		if slices.Equal(surely, possible) {
			return never, surely
		}
		possible = surely
	}
}

func (m *Model) stays(choice int32, set []bool) bool {
	return !slices.ContainsFunc(m.targets(choice), func(to int32) bool { return !set[to] })
}

// endComponents are the maximal sets of states in which a policy can stay for ever and visit all.
type endComponents struct {
	inside []bool  // by choice: it stays in the component of its state
	first  []int32 // by state: the first state of its component, or -1
}

// endComponents returns those that need only the choices that pass a test, which may be nil.
func (m *Model) endComponents(usable func(choice int32) bool) endComponents {
	m.index()
	var g digraph.Graph[struct{}]
	for s := range m.Len() {
		for _, to := range m.To[m.Columns[m.Rows[s]]:m.Columns[m.Rows[s+1]]] {
			g.Add(to, struct{}{})
		}
		g.Close(s)
	}
	inside, removed, left := make([]bool, m.choices()), make([]bool, len(m.To)), make([]int32, m.Len())
	for c := range inside {
		inside[c] = true
		left[m.owners[c]]++
	}
	// A state without choices takes with it those that lead there.
	remove := func(choice int32) {
		for pending := []int32{choice}; len(pending) > 0; {
			c := pending[len(pending)-1]
			if pending = pending[:len(pending)-1]; !inside[c] {
				continue
			}
			inside[c] = false
			for t := m.Columns[c]; t < m.Columns[c+1]; t++ {
				removed[t] = true
			}
			s := m.owners[c]
			if left[s]--; left[s] == 0 {
				pending = append(pending, m.into[m.firstInto[s]:m.firstInto[s+1]]...)
			}
		}
	}
	for c := range m.choices() {
		if usable != nil && !usable(c) {
			remove(c)
		}
	}
	for {
		component, count := g.Components(removed)
		stable := true
		for c, s := range m.owners {
			if inside[c] && slices.ContainsFunc(m.targets(int32(c)), func(to int32) bool { return component[to] != component[s] }) {
				remove(int32(c))
				stable = false
			}
		}
		if !stable {
			continue
		}
		first := slices.Repeat([]int32{-1}, int(m.Len()))
		for _, states := range digraph.Members(component, count) {
			for _, s := range states {
				if left[s] > 0 {
					first[s] = states[0]
				}
			}
		}
		return endComponents{inside, first}
	}
}

func members(set []bool) (states []int32) {
	for s, in := range set {
		if in {
			states = append(states, int32(s))
		}
	}
	return states
}

func setOf(n int32, has func(int32) bool) []bool {
	set := make([]bool, n)
	for s := range n {
		set[s] = has(s)
	}
	return set
}

func complement(set []bool) []bool {
	return setOf(int32(len(set)), func(s int32) bool { return !set[s] })
}
