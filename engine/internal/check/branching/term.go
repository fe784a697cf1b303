package branching

import (
	"slices"

	"maudelens/engine/internal/logic"
)

// A term is a formula with its negations pushed down to propositions and to E,
// and with A f written as ~ E ~ f.
type term struct {
	op      logic.Op
	args    []*term
	source  *logic.Formula // the term means this,
	negated bool           // or its negation

	binder *term   // of a variable
	outer  *term   // of a binder: the nearest binder around it
	free   []*term // the binders of the free variables
	path   bool    // a temporal connective stands outside every quantifier
	plain  bool    // it speaks only of the present state
	forks  bool    // its variables recur along several paths at once

	value    set // once known, if no variable is free
	estimate set // of a binder: the present value of its variable
}

type signed struct {
	formula *logic.Formula
	negated bool
}

// meaning returns the formula that the term stands for.
func (t *term) meaning() *logic.Formula {
	if t.negated {
		return logic.Unary(logic.Not, t.source)
	}
	return t.source
}

func (c *checker) compile(f *logic.Formula, negated bool, scope *term) *term {
	if f.Op == logic.Not {
		return c.compile(f.Left, !negated, scope)
	}
	if known := c.terms[signed{f, negated}]; known != nil {
		return known
	}
	t := &term{op: f.Op, source: f, negated: negated}
	if negated {
		t.op = f.Op.Dual()
	}
	switch t.op {
	case logic.Not, logic.All:
		t.op, t.args = logic.Not, []*term{c.compile(f, !negated, scope)}
	case logic.And, logic.Or:
		for _, operand := range f.Operands() {
			t.args = append(t.args, c.compile(operand, negated, scope))
		}
	case logic.Variable:
		// A monotone variable is under as many negations as its binder, so they cancel.
		for t.binder = scope; t.binder.source.Name != f.Name; {
			t.binder = t.binder.outer
		}
		t.free = []*term{t.binder}
	case logic.Mu, logic.Nu:
		t.outer, scope = scope, t
		fallthrough
	default:
		for _, sub := range []*logic.Formula{f.Left, f.Right} {
			if sub != nil {
				t.args = append(t.args, c.compile(sub, negated, scope))
			}
		}
	}
	t.summarise()
	if len(t.free) == 0 {
		c.terms[signed{f, negated}] = t
	}
	return t
}

func (t *term) summarise() {
	t.path, t.plain = t.source.IsTemporal(), t.op <= logic.Or
	open := 0
	for _, arg := range t.args {
		if len(arg.free) > 0 {
			open++
			t.forks = t.forks || arg.forks || t.op == logic.Box || t.op == logic.And && open > 1
		}
		t.path = t.path || arg.path && t.op != logic.Exists
		t.plain = t.plain && arg.plain
		for _, binder := range arg.free {
			if binder != t && !slices.Contains(t.free, binder) {
				t.free = append(t.free, binder)
			}
		}
	}
}

func (t *term) isBinder() bool { return t.op == logic.Mu || t.op == logic.Nu }

// simple reports whether the term is one temporal connective over state formulas.
func (t *term) simple() bool {
	return t.source.IsTemporal() && !slices.ContainsFunc(t.args, func(arg *term) bool { return arg.path })
}
