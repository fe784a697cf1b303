package operator

import (
	"slices"

	"maudelens/analysis/theory"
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
	connectives := map[theory.Connective]*theory.Op{}
	for _, op := range slices.Backward(w.Program.Module.Ops) {
		if op.Range == formulas {
			connectives[w.Program.Module.Temporal.Connectives[op]] = op
		}
	}
	connect := func(role theory.Connective, args ...term.Term) term.Term {
		if connectives[role] == nil {
			w.Fail(&rewrite.UnsupportedError{Op: c.op})
		}
		return w.Make(connectives[role], args...)
	}
	list := func(conjunctions []*accept.Conjunction) term.Term {
		items := make([]term.Term, len(conjunctions))
		for i, conjunction := range conjunctions {
			items[i] = connect(theory.ConnectiveTrue)
			for j, literal := range slices.Backward(conjunction.Literals) {
				atom := w.Import(read.Propositions[literal.Prop])
				if !literal.Value {
					atom = connect(theory.ConnectiveNot, atom)
				}
				if j < len(conjunction.Literals)-1 {
					atom = connect(theory.ConnectiveAnd, atom, items[i])
				}
				items[i] = atom
			}
		}
		return w.Make(c.constructor(w, formulas, "_;_", "SAT-SOLVER"), items...)
	}
	return w.Make(result, list(found.Prefix), list(found.Cycle))
}
