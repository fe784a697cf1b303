package buchi

import (
	"context"
	"errors"
	"slices"
	"testing"

	"maudelens/engine/internal/logic"
)

var p, q, r = logic.Atom(0), logic.Atom(1), logic.Atom(2)

func not(f *logic.Formula) *logic.Formula     { return logic.Unary(logic.Not, f) }
func and(a, b *logic.Formula) *logic.Formula  { return logic.Binary(logic.And, a, b) }
func or(a, b *logic.Formula) *logic.Formula   { return logic.Binary(logic.Or, a, b) }
func often(f *logic.Formula) *logic.Formula   { return logic.Always(logic.Eventually(f)) }
func finally(f *logic.Formula) *logic.Formula { return logic.Eventually(logic.Always(f)) }

func TestSimplification(t *testing.T) {
	until := logic.Binary(logic.Until, p, q)
	for i, same := range [][2]*logic.Formula{
		{not(not(p)), p},
		{and(p, and(q, p)), and(q, p)},
		{and(p, and(q, not(p))), logic.Constant(false)},
		{or(not(q), q), logic.Constant(true)},
		{not(logic.Always(p)), logic.Eventually(not(p))},
		{logic.Eventually(logic.Eventually(p)), logic.Eventually(p)},
		{logic.Binary(logic.Until, p, until), until},
		{logic.Binary(logic.Until, q, often(p)), often(p)},
		{logic.Unary(logic.Next, finally(p)), finally(p)},
		{and(finally(p), finally(q)), finally(and(p, q))},
		{or(often(p), or(r, often(q))), or(r, often(or(p, q)))},
	} {
		if g := newGraph(); g.translate(same[0], false) != g.translate(same[1], false) {
			t.Errorf("case %d has two nodes", i)
		}
	}
}

// onlyTrue is a valuation that notes what it is asked.
type onlyTrue struct {
	prop  int
	asked []int
}

func (v *onlyTrue) Value(prop int) (bool, error) {
	v.asked = append(v.asked, prop)
	return prop == v.prop, nil
}

func fold(n int, op logic.Op, operand func(i int) *logic.Formula) *logic.Formula {
	f := operand(0)
	for i := 1; i < n; i++ {
		f = logic.Binary(op, f, operand(i))
	}
	return f
}

func TestAutomataStaySmall(t *testing.T) {
	const n = 40
	for name, test := range map[string]struct {
		formula *logic.Formula
		most    int
	}{
		"someone starves": {not(logic.Always(fold(n, logic.And, func(i int) *logic.Formula { return logic.Eventually(logic.Atom(i)) }))), n + 1},
		"weak fairness":   {fold(n, logic.And, func(i int) *logic.Formula { return often(logic.Atom(i)) }), 1},
		"all settle":      {fold(n, logic.And, func(i int) *logic.Formula { return finally(not(logic.Atom(i))) }), 2},
	} {
		a := New(test.formula)
		states := []*State{a.Initial}
		for i := 0; i < len(states) && len(states) <= test.most; i++ {
			for prop := range n + 1 {
				moves, err := a.Moves(t.Context(), states[i], &onlyTrue{prop: prop})
				if err != nil {
					t.Fatal(err)
				}
				for _, move := range moves {
					if !slices.Contains(states, move.To) {
						states = append(states, move.To)
					}
				}
			}
		}
		if len(states) > test.most {
			t.Errorf("%s has more than %d states", name, test.most)
		}
	}
}

func TestOnlyWhatMattersIsEvaluated(t *testing.T) {
	a := New(logic.Always(or(not(p), and(q, logic.Eventually(r)))))
	for range 2 { // the second time, from the tree of decisions
		v := &onlyTrue{prop: 2}
		if moves, err := a.Moves(t.Context(), a.Initial, v); err != nil || len(moves) != 1 || !slices.Equal(v.asked, []int{0}) {
			t.Errorf("got %v and %v after asking for %v", moves, err, v.asked)
		}
	}
}

func TestAnExponentialExpansionCanBeCancelled(t *testing.T) {
	next := func(i int) *logic.Formula { return logic.Unary(logic.Next, logic.Atom(i)) }
	a := New(fold(40, logic.And, func(i int) *logic.Formula { return or(next(2*i), next(2*i+1)) }))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := a.Moves(ctx, a.Initial, &onlyTrue{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
