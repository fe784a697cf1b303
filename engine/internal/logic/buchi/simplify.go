package buchi

import "maudelens/engine/internal/logic"

// Simplify returns the formula that the automaton of a linear formula is built
// from. It is equivalent, and in negation normal form.
func Simplify(f *logic.Formula) *logic.Formula {
	g := newGraph()
	root := g.translate(f, false)
	formulas := make([]*logic.Formula, root+1)
	for i, n := range g.nodes[:root+1] {
		switch n.op {
		case logic.True, logic.False:
			formulas[i] = logic.Constant(n.op == logic.True)
		case logic.Prop:
			formulas[i] = logic.Atom(n.prop)
		case logic.Not:
			formulas[i] = logic.Unary(logic.Not, logic.Atom(n.prop))
		case logic.Next:
			formulas[i] = logic.Unary(n.op, formulas[n.args[0]])
		default:
			formulas[i] = formulas[n.args[0]]
			for _, arg := range n.args[1:] {
				formulas[i] = logic.Binary(n.op, formulas[i], formulas[arg])
			}
		}
	}
	return formulas[root]
}
