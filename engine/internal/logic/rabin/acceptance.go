package rabin

import (
	"slices"

	"maudelens/engine/internal/logic/buchi"
)

// A Pair accepts the runs that have its finite colours only finitely often, and
// some recurring one again and again. Both are indexed by colour.
type Pair struct{ Finite, Recurring []bool }

// An event is a part's having a priority.
type event struct {
	part     int
	priority int32
}

func (e event) met(priorities []int32) bool { return priorities[e.part] == e.priority }

// excludes reports whether a colour cannot recur if the event is to decide its part.
// A root that has died stays dead.
func (e event) excludes(priorities []int32) bool {
	return priorities[e.part] < e.priority || e.priority == rootDied && !e.met(priorities)
}

// A term is one way to satisfy the formula: each event decides its part.
type term struct {
	deciding  []event
	recurring []event // those that do not recur as a matter of course
}

func (t term) excludes(priorities []int32) bool {
	return slices.ContainsFunc(t.deciding, func(e event) bool { return e.excludes(priorities) })
}

const mostTerms = 4096

// Settle works out the acceptance from the transitions that were asked for, which
// must be all that matter. If it returns true, the automaton has gained counters,
// and the same words must be read once more from Initial before Pairs is called.
func (a *Automaton) Settle() (again bool, err error) {
	if a.terms, err = a.termsOf(a.root); err != nil {
		return false, err
	}
	for _, t := range a.terms {
		if len(t.recurring) > 1 {
			a.counters = append(a.counters, t)
		}
	}
	if len(a.counters) > 0 {
		a.states, a.colours = newVectors(), newVectors()
	}
	return len(a.counters) > 0, nil
}

// termsOf returns the disjunctive normal form of a junction.
func (a *Automaton) termsOf(j *junction) ([]term, error) {
	if j.operands == nil {
		return a.termsOfPart(j), nil
	}
	var terms []term
	if j.all {
		terms = []term{{}}
	}
	for _, operand := range j.operands {
		others, err := a.termsOf(operand)
		switch {
		case err != nil:
			return nil, err
		case !j.all:
			terms = append(terms, others...)
		case len(terms)*len(others) > mostTerms:
			return nil, buchi.ErrTooLarge
		default:
			terms = a.product(terms, others)
		}
	}
	return terms, nil
}

func (a *Automaton) termsOfPart(j *junction) (terms []term) {
	var seen []event
	for _, priorities := range a.colours.lists[Satisfied+1:] {
		if e := (event{j.part, priorities[j.part]}); (e.priority%2 == 1) == j.negated && !slices.Contains(seen, e) {
			seen, terms = append(seen, e), a.add(terms, []event{e})
		}
	}
	return terms
}

func (a *Automaton) product(left, right []term) (terms []term) {
	for _, l := range left {
		for _, r := range right {
			terms = a.add(terms, slices.Concat(l.deciding, r.deciding))
		}
	}
	return terms
}

// add appends the term of some events, unless no run can meet it.
func (a *Automaton) add(terms []term, deciding []event) []term {
	t := term{deciding: deciding}
	possible := slices.DeleteFunc(slices.Clone(a.colours.lists[Satisfied+1:]), t.excludes)
	for _, e := range deciding {
		if !slices.ContainsFunc(possible, e.met) {
			return terms
		}
		if slices.ContainsFunc(possible, func(priorities []int32) bool { return !e.met(priorities) }) {
			t.recurring = append(t.recurring, e)
		}
	}
	return append(terms, t)
}

// Pairs returns the acceptance: a run is accepted if some pair accepts it.
func (a *Automaton) Pairs() []Pair {
	colours := a.colours.lists
	newPair := func() Pair { return Pair{make([]bool, len(colours)), make([]bool, len(colours))} }
	pairs, counter := []Pair{newPair()}, len(a.parts)
	pairs[0].Recurring[Satisfied] = true
	for _, t := range a.terms {
		recurring := t.recurring
		if len(recurring) > 1 {
			recurring, counter = []event{{counter, 1}}, counter+1
		}
		pair := newPair()
		for colour, priorities := range colours {
			pair.Finite[colour] = priorities == nil || t.excludes(priorities)
			pair.Recurring[colour] = !pair.Finite[colour] && (len(recurring) == 0 || recurring[0].met(priorities))
		}
		pairs = append(pairs, pair)
	}
	return pairs
}
