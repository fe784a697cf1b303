// Package rabin turns a linear formula into a deterministic automaton with Rabin
// acceptance on its transitions, which is what a game needs.
//
// The formula is split at its Boolean connectives, and each part is determinised
// alone. The parts of an invariant or of GR(1) then need no states at all. The
// automaton is built on demand, for the letters that a model has, and its numbers
// depend only on the order in which it is asked.
package rabin

import (
	"context"
	"slices"

	"maudelens/engine/internal/digraph"
	"maudelens/engine/internal/logic"
	"maudelens/engine/internal/logic/buchi"
)

// A Letter has a byte for each proposition, which is 1 if it is true.
type Letter string

// Value implements buchi.Valuation.
func (l Letter) Value(prop int) (bool, error) { return l[prop] == 1, nil }

// The states that are never left. Each is also the colour of the transitions to it.
const (
	Violated  int32 = iota // the formula fails whatever comes next
	Satisfied              // it holds whatever comes next
)

// An Automaton accepts the words that satisfy a formula.
type Automaton struct {
	root     *junction
	parts    []*parity
	states   vectors // a state of each part, and then the counters
	colours  vectors // a priority of each part, and then whether each counter came round
	counters []term  // the terms that ask for several things to recur
	terms    []term
}

// A junction is a conjunction or a disjunction or, without operands, a part.
type junction struct {
	all      bool
	operands []*junction
	part     int
	negated  bool
}

// vectors numbers lists of integers, after Violated and Satisfied.
type vectors struct {
	numbers digraph.Numbering[string]
	lists   [][]int32
}

func newVectors() vectors {
	v := vectors{lists: make([][]int32, 2)}
	v.numbers.Number("violated")
	v.numbers.Number("satisfied")
	return v
}

func (v *vectors) number(list []int32) int32 {
	n := v.numbers.Number(string(appendInts([]byte{0}, list...)))
	if int(n) == len(v.lists) {
		v.lists = append(v.lists, list)
	}
	return n
}

// New returns the automaton of a linear formula.
func New(f *logic.Formula) *Automaton {
	a := &Automaton{states: newVectors(), colours: newVectors()}
	a.root = a.split(buchi.Simplify(f))
	return a
}

// split takes a formula in negation normal form.
func (a *Automaton) split(f *logic.Formula) *junction {
	if operands := operandsOf(f); operands != nil {
		j := &junction{all: f.Op != logic.Or && !f.IsEventually()}
		for _, operand := range operands {
			j.operands = append(j.operands, a.split(operand))
		}
		return j
	}
	// Of a part and its negation, the one that is about "always" tends to be deterministic.
	eventualities, invariances := count(f, logic.Until), count(f, logic.Release)
	j := &junction{part: len(a.parts), negated: eventualities > 0 && (invariances == 0 || f.Op == logic.Until)}
	if j.negated {
		f = buchi.Simplify(logic.Unary(logic.Not, f))
	}
	a.parts = append(a.parts, newParity(f, count(f, logic.Until)))
	return j
}

// operandsOf returns the formulas of which f is the conjunction or disjunction,
// or nil if nothing is gained by taking it apart.
func operandsOf(f *logic.Formula) []*logic.Formula {
	var operands []*logic.Formula
	switch {
	case (f.Op == logic.And || f.Op == logic.Or) && f.Contains((*logic.Formula).IsTemporal):
		return f.Operands()
	case f.IsAlways() && f.Right.Op == logic.And && count(f.Right, logic.Until) > 0,
		f.IsEventually() && f.Right.Op == logic.Or && count(f.Right, logic.Release) > 0:
		for _, operand := range f.Right.Operands() {
			operands = append(operands, logic.Binary(f.Op, f.Left, operand))
		}
	}
	return operands
}

func count(f *logic.Formula, op logic.Op) (n int) {
	f.Walk(func(sub *logic.Formula) bool {
		if sub.Op == op {
			n++
		}
		return true
	})
	return n
}

// Initial returns the state before the first letter.
func (a *Automaton) Initial() int32 {
	return a.states.number(append(slices.Repeat([]int32{start}, len(a.parts)), make([]int32, len(a.counters))...))
}

// Step returns the state after a letter, and the colour of the transition.
func (a *Automaton) Step(ctx context.Context, from int32, letter Letter) (to, colour int32, err error) {
	if from <= Satisfied {
		return from, from, nil
	}
	state := slices.Clone(a.states.lists[from])
	priorities := make([]int32, len(state))
	for i, part := range a.parts {
		if state[i], priorities[i], err = part.step(ctx, state[i], letter); err != nil {
			return 0, 0, err
		}
	}
	switch value, known := a.root.value(state); {
	case known && value:
		return Satisfied, Satisfied, nil
	case known:
		return Violated, Violated, nil
	}
	for i, t := range a.counters {
		at := len(a.parts) + i
		for priorities[at] == 0 && t.recurring[state[at]].met(priorities) {
			if state[at]++; int(state[at]) == len(t.recurring) {
				state[at], priorities[at] = 0, 1
			}
		}
	}
	return a.states.number(state), a.colours.number(priorities), nil
}

// value returns the value of the junction, if the states of the parts settle it.
func (j *junction) value(states []int32) (value, known bool) {
	if j.operands == nil {
		return (states[j.part] == acceptsAll) != j.negated, states[j.part] < start
	}
	known = true
	for _, operand := range j.operands {
		v, k := operand.value(states)
		if k && v != j.all {
			return v, true
		}
		known = known && k
	}
	return j.all, known
}
