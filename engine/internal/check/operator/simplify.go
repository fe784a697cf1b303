package operator

import (
	"sync"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/builtin"
	"maudelens/engine/internal/logic"
	"maudelens/engine/internal/logic/accept"
	"maudelens/engine/internal/logic/buchi"
	"maudelens/engine/internal/problem"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

// implicationCode marks the operator _<=_ of LTL-SIMPLIFIER, whose op-hooks name the connectives.
const implicationCode = "implies"

var hookedConnectives = map[string]struct {
	op    logic.Op
	arity int
}{
	"true": {logic.True, 0}, "false": {logic.False, 0}, "not": {logic.Not, 1}, "and": {logic.And, 2}, "or": {logic.Or, 2},
	"next": {logic.Next, 1}, "until": {logic.Until, 2}, "release": {logic.Release, 2},
}

// connectivesOf returns the operator of each connective in a kind, or nil if one is missing.
func connectivesOf(module *theory.Module, kind *theory.Kind) map[logic.Op]*theory.Op {
	found := map[logic.Op]*theory.Op{}
	for _, op := range module.Ops {
		if op.Hook() != problem.SimplifierHook {
			continue
		}
		for name, hooked := range op.Special.OpHooks {
			if c, ok := hookedConnectives[name]; ok && hooked.Range == kind && len(hooked.Domain) == c.arity {
				found[c.op] = hooked
			}
		}
	}
	if len(found) < len(hookedConnectives) {
		return nil
	}
	return found
}

// bindSimplifier binds the operators of LTL-SIMPLIFIER.
func bindSimplifier(p *rewrite.Program, op *theory.Op) rewrite.Builtin {
	if len(op.Domain) == 0 {
		return builtin.Unsupported(op)
	}
	connectives := sync.OnceValue(func() map[logic.Op]*theory.Op { return connectivesOf(p.Module, op.Domain[0]) })
	return func(w *rewrite.Worker, args []term.Term) term.Term {
		t := &translation{w: w, connectives: connectives(), formulas: map[term.Term]*logic.Formula{}}
		switch {
		case t.connectives == nil:
			return builtin.Unsupported(op)(w, args)
		case builtin.Code(op) == implicationCode && len(args) == 2:
			return t.implies(args[0], args[1])
		}
		return t.simplify(w.Make(op, args...))
	}
}

// A translation takes terms to formulas and back. Whatever is no connective is a proposition.
type translation struct {
	w           *rewrite.Worker
	connectives map[logic.Op]*theory.Op
	atoms       []term.Term
	formulas    map[term.Term]*logic.Formula // by kept term
}

func (t *translation) formula(kept term.Term) *logic.Formula {
	if known := t.formulas[kept]; known != nil {
		return known
	}
	t.w.Tick()
	f := logic.Atom(len(t.atoms))
	for connective, op := range t.connectives {
		if op == t.w.Op(kept) {
			f = &logic.Formula{Op: connective}
		}
	}
	switch args := t.w.Args(kept); {
	case f.Op == logic.Prop:
		t.atoms = append(t.atoms, kept)
	case len(args) == 1:
		f.Left = t.formula(args[0])
	case len(args) == 2:
		f.Left, f.Right = t.formula(args[0]), t.formula(args[1])
	}
	t.formulas[kept] = f
	return f
}

// fold computes a value for a formula from those of its operands, once for each subformula.
func fold[T any](f *logic.Formula, known map[*logic.Formula]T, combine func(*logic.Formula, []T) T) T {
	value, ok := known[f]
	if !ok {
		var operands []T
		for _, operand := range []*logic.Formula{f.Left, f.Right} {
			if operand != nil {
				operands = append(operands, fold(operand, known, combine))
			}
		}
		value = combine(f, operands)
		known[f] = value
	}
	return value
}

// size counts the symbols of a formula as a tree, which may be more than an integer holds.
func size(f *logic.Formula) float64 {
	return fold(f, map[*logic.Formula]float64{}, func(_ *logic.Formula, operands []float64) float64 {
		sum := 1.0
		for _, operand := range operands {
			sum += operand
		}
		return sum
	})
}

// simplify returns None unless the formula gets smaller, so that reduction ends
// however the operands of conjunctions are grouped.
func (t *translation) simplify(subject term.Term) term.Term {
	if t.w.Sort(subject).IsKind() {
		return term.None
	}
	f := t.formula(t.w.Keep(subject))
	simpler := buchi.Simplify(f)
	if size(simpler) >= size(f)*(1-roundingMargin) {
		return term.None
	}
	return fold(simpler, map[*logic.Formula]term.Term{}, func(f *logic.Formula, operands []term.Term) term.Term {
		if f.Op == logic.Prop {
			return t.atoms[f.Prop]
		}
		return t.w.Make(t.connectives[f.Op], operands...)
	})
}

// roundingMargin keeps the rounding of huge sizes from passing for a gain.
const roundingMargin = 1e-9

// implies returns true if no execution satisfies one formula without the other, and else None.
func (t *translation) implies(premise, conclusion term.Term) term.Term {
	if t.w.Sort(premise).IsKind() || t.w.Sort(conclusion).IsKind() {
		return term.None
	}
	refutation := logic.Binary(logic.And, t.formula(t.w.Keep(premise)), logic.Unary(logic.Not, t.formula(t.w.Keep(conclusion))))
	_, refuted, err := accept.Satisfy(t.w.Context(), refutation)
	if must(t.w, err); refuted {
		return term.None
	}
	return t.w.MakeBool(true)
}
