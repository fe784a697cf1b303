package symmetry

import (
	"slices"

	"maudelens/analysis/theory"
)

// A liveSet has at least the operators that a search can meet, and the statements
// that it can apply. An equation that only builds the initial term is not among them.
type liveSet struct {
	module     *theory.Module
	isLibrary  func(theory.Span) bool
	ops        map[*theory.Op]bool
	origins    map[*theory.Op]theory.Span // the user's statement through which an operator was first met
	strats     map[*theory.Strat]bool
	statements []*theory.Statement
}

func findLive(module *theory.Module, subject Subject) *liveSet {
	l := &liveSet{
		module: module, isLibrary: subject.IsLibrary,
		ops: map[*theory.Op]bool{}, origins: map[*theory.Op]theory.Span{}, strats: map[*theory.Strat]bool{},
	}
	var nowhere theory.Span
	l.addTerms(nowhere, subject.Initial)
	l.addTerms(nowhere, subject.Observed...)
	l.add(nowhere, module.True, module.False, module.Temporal.Satisfies)
	for _, kind := range module.Kinds {
		l.add(nowhere, kind.Zero, kind.Successor, kind.Minus, kind.Division, kind.String, kind.Qid, kind.Float)
	}
	for _, op := range module.Ops {
		if op.Identity != nil {
			l.addTerms(nowhere, op.Identity)
		}
	}
	if subject.Strategy != nil {
		l.addStrategy(subject.Strategy.Span, subject.Strategy)
	}
	// A strategy can apply a rule that is not executable by itself.
	dormant := slices.DeleteFunc(slices.Clone(module.Statements()), func(s *theory.Statement) bool {
		return s.Nonexec && (s.Form != theory.Rule || subject.Strategy == nil)
	})
	for count := -1; count != len(l.statements); {
		count, dormant = len(l.statements), slices.DeleteFunc(dormant, l.wake)
	}
	return l
}

// wake adds a statement if it may apply, and reports whether it did.
func (l *liveSet) wake(s *theory.Statement) bool {
	origin := s.Span
	if s.Form == theory.Definition {
		if !l.strats[s.Call.Strat] {
			return false
		}
		l.addStrategy(origin, s.Body)
	} else {
		// An operator that can collapse need not be in the subject.
		for op := range opsOf(s.Left) {
			if op != nil && !l.ops[op] && op.Flags&(theory.LeftID|theory.RightID|theory.Idem) == 0 {
				return false
			}
		}
		if l.isLibrary(origin) {
			origin = l.origins[s.Left.Op]
		}
	}
	l.addTerms(origin, termsOf(s)...)
	l.statements = append(l.statements, s)
	return true
}

func (l *liveSet) addStrategy(origin theory.Span, s *theory.Strategy) {
	s.Walk(func(sub *theory.Strategy) bool {
		l.strats[sub.Strat] = true
		l.addTerms(origin, ownTerms(sub)...)
		return true
	})
}

func (l *liveSet) addTerms(origin theory.Span, terms ...*theory.Term) {
	for op := range opsOf(terms...) {
		l.add(origin, op)
	}
}

func (l *liveSet) add(origin theory.Span, ops ...*theory.Op) {
	for _, op := range ops {
		if op == nil || l.ops[op] {
			continue
		}
		if l.ops[op], l.origins[op] = true, origin; op.Special == nil {
			continue
		}
		// A built-in makes its result from its hooks, or from the library's constructors.
		for _, hook := range op.Special.OpHooks {
			l.add(origin, hook)
		}
		for _, hook := range op.Special.TermHooks {
			l.addTerms(origin, hook)
		}
		for _, other := range l.module.Ops {
			if other.Range == op.Range && other.Flags.Has(theory.Ctor) && !l.ops[other] && l.isLibrary(other.Decls[0].Origin.Span) {
				l.add(origin, other)
			}
		}
	}
}

// termsOf returns the terms of a statement, apart from those in the body of a definition.
func termsOf(s *theory.Statement) []*theory.Term {
	terms := append([]*theory.Term{s.Left, s.Right}, conditionTerms(s.Condition)...)
	if s.Call != nil {
		terms = append(terms, s.Call.Args...)
	}
	return withoutNil(terms)
}

// ownTerms returns the terms of one combinator.
func ownTerms(s *theory.Strategy) []*theory.Term {
	terms := slices.Concat(s.Args, []*theory.Term{s.Pattern, s.Weight}, conditionTerms(s.Condition))
	for _, binding := range s.Bindings {
		terms = append(terms, binding.Value)
	}
	return withoutNil(terms)
}

func conditionTerms(condition theory.Condition) []*theory.Term {
	var terms []*theory.Term
	for _, fragment := range condition {
		terms = append(terms, fragment.Left, fragment.Right)
	}
	return terms
}

func withoutNil(terms []*theory.Term) []*theory.Term {
	return slices.DeleteFunc(terms, func(t *theory.Term) bool { return t == nil })
}
