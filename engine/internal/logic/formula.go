// Package logic holds temporal formulas as the user wrote them, over numbered
// propositions. It tells which logic a formula belongs to, and evaluates linear
// formulas on a lasso directly, with no automaton, so that it can judge the
// checker's counterexamples and say why they are such.
//
// A formula never changes once it is built, and may share subformulas.
package logic

import "slices"

// An Op is a connective.
type Op uint8

// The connectives. Unary ones have only Left.
const (
	True Op = iota
	False
	Prop
	Not
	And
	Or
	Next
	Until
	Release
	All      // A Left
	Exists   // E Left
	Diamond  // < Actions > Left
	Box      // [ Actions ] Left
	Mu       // mu Name . Left
	Nu       // nu Name . Left
	Variable // Name
)

var duals = [...]Op{
	True: False, False: True, Prop: Not, Not: Prop, And: Or, Or: And,
	Next: Next, Until: Release, Release: Until, All: Exists, Exists: All,
	Diamond: Box, Box: Diamond, Mu: Nu, Nu: Mu, Variable: Variable,
}

// Dual returns the connective that a negation turns this one into.
func (op Op) Dual() Op { return duals[op] }

// A Formula is a formula of LTL, CTL* or the mu-calculus.
type Formula struct {
	Op          Op
	Left, Right *Formula
	Prop        int
	Name        string
	Actions     Actions
}

// Actions is a set of edge labels.
type Actions struct {
	Labels []string
	Except bool // the set is all labels but those
}

// AnyAction holds every label.
var AnyAction = Actions{Except: true}

// Has reports whether a label is in the set.
func (a Actions) Has(label string) bool { return slices.Contains(a.Labels, label) != a.Except }

// Constant returns True or False.
func Constant(value bool) *Formula {
	if value {
		return &Formula{Op: True}
	}
	return &Formula{Op: False}
}

// Atom returns the proposition of a number.
func Atom(prop int) *Formula { return &Formula{Op: Prop, Prop: prop} }

// Unary applies a connective of one argument.
func Unary(op Op, f *Formula) *Formula { return &Formula{Op: op, Left: f} }

// Binary applies a connective of two arguments.
func Binary(op Op, left, right *Formula) *Formula { return &Formula{Op: op, Left: left, Right: right} }

// Eventually returns <> f.
func Eventually(f *Formula) *Formula { return Binary(Until, Constant(true), f) }

// Always returns [] f.
func Always(f *Formula) *Formula { return Binary(Release, Constant(false), f) }

// IsEventually reports whether the formula is <> Right.
func (f *Formula) IsEventually() bool { return f.Op == Until && f.Left.Op == True }

// IsAlways reports whether the formula is [] Right.
func (f *Formula) IsAlways() bool { return f.Op == Release && f.Left.Op == False }

// IsTemporal reports whether the top connective speaks of a path.
func (f *Formula) IsTemporal() bool { return f.Op == Next || f.Op == Until || f.Op == Release }

// IsQuantified reports whether the top connective is A or E.
func (f *Formula) IsQuantified() bool { return f.Op == All || f.Op == Exists }

// Walk visits each subformula once, parents first. It skips the inside of one
// for which visit returns false.
func (f *Formula) Walk(visit func(*Formula) bool) {
	seen := map[*Formula]bool{}
	var walk func(*Formula)
	walk = func(f *Formula) {
		if f == nil || seen[f] {
			return
		}
		seen[f] = true
		if visit(f) {
			walk(f.Left)
			walk(f.Right)
		}
	}
	walk(f)
}

// Contains reports whether some subformula passes the test.
func (f *Formula) Contains(test func(*Formula) bool) bool {
	found := false
	f.Walk(func(sub *Formula) bool {
		found = found || test(sub)
		return !found
	})
	return found
}

// Operands returns the operands of a nest of the formula's top connective.
func (f *Formula) Operands() []*Formula {
	var operands []*Formula
	f.Walk(func(sub *Formula) bool {
		if sub.Op != f.Op {
			operands = append(operands, sub)
		}
		return sub.Op == f.Op
	})
	return operands
}

// IsPath reports whether a temporal connective stands outside every quantifier.
func (f *Formula) IsPath() bool {
	found := false
	f.Walk(func(sub *Formula) bool {
		found = found || sub.IsTemporal()
		return !found && !sub.IsQuantified()
	})
	return found
}

// NamesActions reports whether the formula tells edges apart by their labels.
func (f *Formula) NamesActions() bool {
	return f.Contains(func(sub *Formula) bool { return len(sub.Actions.Labels) > 0 })
}
