package rewrite

import (
	"slices"
	"strconv"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/term"
)

const (
	branchHook   = "BranchSymbol"
	equalityHook = "EqualitySymbol"
)

// hooked returns the value of a term hook, or a truth value if there is none.
func (w *Worker) hooked(t *theory.Term, otherwise bool) term.Term {
	if t == nil {
		return w.MakeBool(otherwise)
	}
	return w.Reduce(w.Import(t))
}

// hookIs reports whether a term hook is a given constant, or absent.
func hookIs(op *theory.Op, name string, constant *theory.Op) bool {
	t := op.Special.TermHooks[name]
	return constant != nil && (t == nil || t.Op == constant)
}

func bindBranch(op *theory.Op) Builtin {
	tests := make([]*theory.Term, max(len(op.Domain)-1, 0))
	for i := range tests {
		tests[i] = op.Special.TermHooks[strconv.Itoa(i+1)]
	}
	return func(w *Worker, args []term.Term) term.Term {
		for i, test := range tests {
			if value := w.hooked(test, i == 0); value != term.None && w.Equal(args[0], value) {
				return args[i+1]
			}
		}
		return term.None
	}
}

func bindEquality(op *theory.Op) Builtin {
	equal, unequal := op.Special.TermHooks["equalTerm"], op.Special.TermHooks["notEqualTerm"]
	return func(w *Worker, args []term.Term) term.Term {
		switch {
		case len(args) != 2:
			return term.None
		case w.Equal(args[0], args[1]):
			return w.hooked(equal, true)
		}
		return w.hooked(unequal, false)
	}
}

func bindSortTest(op *theory.Op) Builtin {
	if op.Tested == nil {
		return nil
	}
	return func(w *Worker, args []term.Term) term.Term {
		return w.MakeBool(w.Sort(w.Normalize(args[0])).Leq(op.Tested))
	}
}

// quickOpcode returns the instruction that does the work of a built-in operator
// on its usual arguments, or else opMake.
func quickOpcode(store *term.Store, op *theory.Op) opcode {
	sig := store.Signature
	if op.Special == nil || sig.True == nil || sig.False == nil || !store.Symbol(sig.True).Inert || !store.Symbol(sig.False).Inert {
		return opMake
	}
	switch hook := op.Hook(); {
	case hook == branchHook && len(op.Domain) == 3 && hookIs(op, "1", sig.True) && hookIs(op, "2", sig.False):
		return opBranch
	case hook == equalityHook && hookIs(op, "equalTerm", sig.True) && hookIs(op, "notEqualTerm", sig.False):
		return opEqual
	case hook == equalityHook && hookIs(op, "equalTerm", sig.False) && hookIs(op, "notEqualTerm", sig.True):
		return opUnequal
	case store.Naturals == nil || len(op.Special.Args) == 0 ||
		!slices.Contains([]string{"NumberOpSymbol", "ACU_NumberOpSymbol", "CUI_NumberOpSymbol"}, hook):
		return opMake
	}
	quick, expected := smallOpcodes[op.Special.Args[0]], store.Naturals.Kind
	if quick >= opLess {
		expected = sig.True.Range
	}
	if op.Range != expected {
		return opMake
	}
	return quick
}
