package finiteness

import (
	"maps"
	"slices"

	"maudelens/analysis/theory"
)

// Each matchrew around a recursive call keeps a frame with its context. While the
// contexts add up to the whole term, finitely many terms bound their number. An
// equation such as g(g(X)) = g(X) breaks that bound.

// absorbingEquation returns an equation that may absorb the context of a matchrew's operand, or nil.
func (g *Graph) absorbingEquation(e *theory.Strategy, operand int) *theory.Statement {
	hole := e.Args[operand]
	if !hole.IsVariable() || e.Pattern.IsVariable() && e.Reach == theory.AtTop || !g.mayNest(e, hole) {
		return nil
	}
	context, data := map[*theory.Op]bool{}, g.dataOps()
	addPath(context, e.Pattern, hole.Variable())
	kind := e.Pattern.Sort.Kind
	for op := range data {
		if slices.Contains(op.Domain, kind) && (e.Reach == theory.Anywhere || e.Reach == theory.WithExtension && op.Flags.Has(theory.Assoc)) {
			context[op] = true
		}
	}
	inContext := func(t *theory.Term) bool { return context[t.Op] }
	for _, op := range slices.SortedFunc(maps.Keys(data), func(a, b *theory.Op) int { return a.ID - b.ID }) {
		for _, equation := range g.equations()[op] {
			if contains(equation.Left, inContext) && g.mayShrink(equation) {
				return equation
			}
		}
	}
	return nil
}

// mayNest reports whether some matchrew can take apart the subterm of this one.
func (g *Graph) mayNest(e *theory.Strategy, hole *theory.Term) bool {
	return slices.ContainsFunc(g.matchrews(), func(next *theory.Strategy) bool {
		return next.Reach == theory.Anywhere || next.Pattern.Sort.Kind == hole.Sort.Kind && (!next.Pattern.IsVariable() || next.Reach != theory.AtTop)
	}) || e.Reach == theory.Anywhere
}

// addPath adds the operators above a variable, and reports whether the term has it.
func addPath(ops map[*theory.Op]bool, t *theory.Term, v theory.Variable) bool {
	if t.IsVariable() {
		return t.Variable() == v
	}
	has := false
	for _, arg := range t.Args {
		has = addPath(ops, arg, v) || has
	}
	if has {
		ops[t.Op] = true
	}
	return has
}

// mayShrink reports whether an instance of an equation may reduce to a smaller term.
func (g *Graph) mayShrink(equation *theory.Statement) bool {
	balance := map[theory.Variable]int{} // the zero Variable counts the operators
	count := func(t *theory.Term, sign int) {
		t.Walk(func(sub *theory.Term) bool {
			if sub.IsVariable() {
				balance[sub.Variable()] += sign
			} else {
				balance[theory.Variable{}] += sign * max(len(sub.Args)-1, 1)
			}
			return true
		})
	}
	count(equation.Right, 1)
	count(equation.Left, -1)
	computes := func(t *theory.Term) bool {
		return t.Op != nil && t.Op != equation.Left.Op && (len(g.equations()[t.Op]) > 0 || t.Op.Poly != nil)
	}
	return slices.Min(slices.Collect(maps.Values(balance))) < 0 || contains(equation.Right, computes)
}

// findDataOps returns the operators that a state may have: the constructors, and
// those that a rule, a matchrew or the argument of an equation matches.
func (g *Graph) findDataOps() map[*theory.Op]bool {
	data := map[*theory.Op]bool{}
	add := func(t *theory.Term) bool {
		if t.Op != nil {
			data[t.Op] = true
		}
		return true
	}
	for _, op := range g.module.Ops {
		if op.Flags.Has(theory.Ctor) {
			data[op] = true
		}
		for _, equation := range g.equations()[op] {
			for _, arg := range equation.Left.Args {
				arg.Walk(add)
			}
		}
	}
	for _, rule := range g.module.StatementsOf(theory.Rule) {
		rule.Left.Walk(add)
	}
	for _, e := range g.matchrews() {
		e.Pattern.Walk(add)
	}
	return data
}

func (g *Graph) findMatchrews() []*theory.Strategy {
	var found []*theory.Strategy
	for _, definition := range slices.Concat(g.definitions...) {
		definition.Body.Walk(func(e *theory.Strategy) bool {
			if e.Form == theory.Matchrew {
				found = append(found, e)
			}
			return true
		})
	}
	return found
}
