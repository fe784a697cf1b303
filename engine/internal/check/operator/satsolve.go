package operator

import (
	"slices"

	"maudelens/engine/internal/logic/accept"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

func (c *checker) satSolve(w *rewrite.Worker, args []term.Term) term.Term {
	read := c.readLinear(w, args[0])
	if read == nil {
		return term.None
	}
	found, ok, err := accept.Satisfy(w.Context(), read.Formulas[0])
	must(w, err)
	if !ok {
		return w.MakeBool(false)
	}
	result := c.constructor(w, c.op.Range, "model", "SAT-SOLVER")
	formulas := result.Domain[0]
	connect := func(name string, args ...term.Term) term.Term {
		return w.Make(c.constructor(w, formulas, name, "LTL"), args...)
	}
	list := func(conjunctions []*accept.Conjunction) term.Term {
		items := make([]term.Term, len(conjunctions))
		for i, conjunction := range conjunctions {
			items[i] = connect("True")
			for j, literal := range slices.Backward(conjunction.Literals) {
				atom := w.Import(read.Propositions[literal.Prop])
				if !literal.Value {
					atom = connect("~_", atom)
				}
				if j < len(conjunction.Literals)-1 {
					atom = connect(`_/\_`, atom, items[i])
				}
				items[i] = atom
			}
		}
		return w.Make(c.constructor(w, formulas, "_;_", "SAT-SOLVER"), items...)
	}
	return w.Make(result, list(found.Prefix), list(found.Cycle))
}
