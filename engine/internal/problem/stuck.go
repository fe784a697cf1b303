package problem

import (
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

// isStuck reports whether the value of a proposition, which is not true, comes
// from an equation that did not finish. A proposition with no equation is plainly
// false, and so is a Boolean combination of such that is false with them.
func (p *Problem) isStuck(w *rewrite.Worker, value term.Term) bool {
	no := w.Program.Module.False
	var falsify func(t term.Term) term.Term
	falsify = func(t term.Term) term.Term {
		if w.Op(t) == p.satisfies {
			return w.MakeBool(false)
		}
		if !isConnective(w, t) {
			return t
		}
		args := slices.Clone(w.Args(t))
		for i, arg := range args {
			args[i] = falsify(arg)
		}
		return w.Make(w.Op(t), args...)
	}
	op := w.Op(value)
	return op != no && op != p.satisfies && w.Op(w.Reduce(falsify(value))) != no
}

// isConnective reports whether a Boolean term has arguments, and only Boolean ones.
func isConnective(w *rewrite.Worker, t term.Term) bool {
	op := w.Op(t)
	return op != nil && len(op.Domain) > 0 && !slices.ContainsFunc(op.Domain, func(kind *theory.Kind) bool { return kind != op.Range })
}

// WasStuck reports whether a proposition was stuck in any state where it was evaluated.
func (p *Problem) WasStuck(prop int) bool { return p.stuck[prop].Load() }

// Stuck returns the kept part of the value of a proposition that keeps it from
// being true or false in a state, or None.
func (p *Problem) Stuck(w *rewrite.Worker, state term.Term, prop int) term.Term {
	defer w.Release(w.Mark())
	value := w.Keep(w.Apply(p.satisfies, state, p.propositions[prop]))
	if w.IsTrue(value) || !p.isStuck(w, value) {
		return term.None
	}
	for isConnective(w, value) {
		args := w.Args(value)
		i := slices.IndexFunc(args, func(arg term.Term) bool { return !w.IsTrue(arg) && p.isStuck(w, arg) })
		if i < 0 {
			break
		}
		value = args[i]
	}
	return value
}
