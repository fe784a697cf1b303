// Package problem joins the checkers to Maude: it reads formulas from terms,
// makes a model of a transition system and its propositions, and turns a path
// of that model back into rewrites, which it replays by a route of its own.
package problem

import (
	"context"
	"maps"
	"slices"
	"sync"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/logic"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

// SimplifierHook is the id-hook that LTL-SIMPLIFIER puts on the connectives.
const SimplifierHook = "LtlSimplifierSymbol"

// A Reader reduces terms to formulas. It is safe for concurrent use.
//
// It leaves out LTL-SIMPLIFIER, which would hide what the user wrote. The
// automaton is built from the simplified formula in any case.
type Reader struct{ program func() *rewrite.Program }

// NewReader returns the reader for a program.
func NewReader(p *rewrite.Program) Reader {
	return Reader{sync.OnceValue(func() *rewrite.Program {
		simplify := p.Hooks[SimplifierHook]
		if simplify == nil || !slices.ContainsFunc(p.Module.Ops, func(op *theory.Op) bool { return op.Hook() == SimplifierHook }) {
			return p
		}
		hooks := maps.Clone(p.Hooks)
		hooks[SimplifierHook] = func(p *rewrite.Program, op *theory.Op) rewrite.Builtin {
			if op.Flags.Has(theory.Ctor) {
				return nil
			}
			return simplify(p, op)
		}
		return rewrite.CompileIn(p.Mode, p.Module, hooks)
	})}
}

// Formulas are formulas over one list of propositions.
type Formulas struct {
	Formulas     []*logic.Formula
	Propositions []*theory.Term // in the order of their first occurrence
	roles        map[*theory.Op]theory.Connective
	read         map[*theory.Term]*logic.Formula
}

// Read reduces terms, and takes for a proposition whatever is no connective.
func (r Reader) Read(ctx context.Context, limits rewrite.Limits, terms ...*theory.Term) (*Formulas, error) {
	w := r.program().NewWorker(ctx, limits)
	f := &Formulas{roles: w.Program.Module.Temporal.Connectives, read: map[*theory.Term]*logic.Formula{}}
	return f, w.Try(func() {
		exported := map[term.Term]*theory.Term{}
		var export func(term.Term) *theory.Term
		export = func(t term.Term) *theory.Term {
			if exported[t] == nil {
				exported[t] = w.ExportTop(t)
				for i, arg := range w.Args(t) {
					exported[t].Args[i] = export(arg)
				}
			}
			return exported[t]
		}
		for _, t := range terms {
			f.Formulas = append(f.Formulas, f.formula(export(w.Keep(w.Reduce(w.Import(t))))))
		}
	})
}

// connectives gives the operator of formulas for each role.
var connectives = [...]logic.Op{
	theory.NoConnective: logic.Prop, theory.ConnectiveTrue: logic.True, theory.ConnectiveFalse: logic.False,
	theory.ConnectiveNot: logic.Not, theory.ConnectiveAnd: logic.And, theory.ConnectiveOr: logic.Or,
	theory.ConnectiveNext: logic.Next, theory.ConnectiveUntil: logic.Until, theory.ConnectiveRelease: logic.Release,
	theory.ConnectiveAll: logic.All, theory.ConnectiveExists: logic.Exists,
	theory.ConnectiveDiamond: logic.Diamond, theory.ConnectiveBox: logic.Box,
	theory.ConnectiveMu: logic.Mu, theory.ConnectiveNu: logic.Nu, theory.ConnectiveVariable: logic.Variable,
}

func (f *Formulas) formula(t *theory.Term) *logic.Formula {
	if known := f.read[t]; known != nil {
		return known
	}
	read := &logic.Formula{Op: connectives[f.roles[t.Op]]}
	operands := t.Args
	switch read.Op {
	case logic.Prop:
		read.Prop, operands = len(f.Propositions), nil
		f.Propositions = append(f.Propositions, t)
	case logic.Variable:
		read.Name = t.Op.Name
	case logic.Mu, logic.Nu:
		read.Name, operands = constantName(t.Args[0]), operands[1:]
	case logic.Diamond, logic.Box:
		if read.Actions = logic.AnyAction; len(operands) == 2 {
			read.Actions, operands = actions(t.Args[0]), operands[1:]
		}
	}
	if len(operands) > 0 {
		read.Left = f.formula(operands[0])
	}
	if len(operands) > 1 {
		read.Right = f.formula(operands[1])
	}
	f.read[t] = withoutUnit(read)
	return f.read[t]
}

// withoutUnit drops the True or False with which a recursive definition of a
// conjunction or a disjunction ends, so that explanations do not mention it.
func withoutUnit(f *logic.Formula) *logic.Formula {
	unit := logic.True
	if f.Op == logic.Or {
		unit = logic.False
	}
	switch {
	case f.Op != logic.And && f.Op != logic.Or:
	case f.Left.Op == unit:
		return f.Right
	case f.Right.Op == unit:
		return f.Left
	}
	return f
}

func constantName(t *theory.Term) string {
	if t.IsVariable() {
		return t.Text
	}
	return t.Op.Name
}

func actions(spec *theory.Term) logic.Actions {
	var set logic.Actions
	spec.Walk(func(t *theory.Term) bool {
		switch name := constantName(t); {
		case len(t.Args) == 0:
			set.Labels = append(set.Labels, name)
		case name == "opaque":
			set.Labels = append(set.Labels, "opaque("+constantName(t.Args[0])+")")
			return false
		case name == "~_":
			set.Except = true
		}
		return true
	})
	return set
}
