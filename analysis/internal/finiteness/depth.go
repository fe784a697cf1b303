package finiteness

import (
	"slices"

	"maudelens/analysis/theory"
)

// A recursion is a recursive call in a definition.
type recursion struct {
	call *theory.Strategy
	in   *theory.Statement
	tail bool
}

// unboundedComponents returns those of the call graph that have a call that is not a
// tail call, and no argument that shrinks at every such call and grows at no other.
func (g *Graph) unboundedComponents(recursions []recursion) map[int]bool {
	byComponent, unbounded := map[int][]recursion{}, map[int]bool{}
	for _, r := range recursions {
		component := g.component[r.call.Strat.ID]
		byComponent[component] = append(byComponent[component], r)
	}
	for component, calls := range byComponent {
		bounded := !slices.ContainsFunc(calls, func(r recursion) bool { return !r.tail })
		for i := 0; i < len(calls[0].call.Args) && !bounded; i++ {
			bounded = !slices.ContainsFunc(calls, func(r recursion) bool { return !r.descends(i) })
		}
		if !bounded {
			unbounded[component] = true
		}
	}
	return unbounded
}

// descends reports whether an argument is smaller than the caller's, or for a tail call no larger.
func (r recursion) descends(i int) bool {
	if i >= len(r.call.Args) || i >= len(r.in.Call.Args) {
		return false
	}
	arg, pattern := r.call.Args[i], r.in.Call.Args[i]
	return r.tail && isVariable(arg, pattern) || hasProperly(pattern, arg) || countsDown(arg, pattern, r.in.Condition)
}

func isVariable(t, variable *theory.Term) bool {
	return t.IsVariable() && variable.IsVariable() && t.Variable() == variable.Variable()
}

// hasProperly reports whether a variable matches less than the whole of what a pattern does.
func hasProperly(pattern, variable *theory.Term) bool {
	if !variable.IsVariable() || pattern.IsVariable() || collapsesTo(pattern, variable.Variable(), theory.Idem|theory.LeftID|theory.RightID) {
		return false
	}
	found := false
	pattern.Walk(func(t *theory.Term) bool {
		found = found || isVariable(t, variable)
		return !found
	})
	return found
}

// countsDown recognises N - 1 or sd(N, 1) for the parameter N, in a definition
// whose condition has N above a natural number.
func countsDown(arg, pattern *theory.Term, condition theory.Condition) bool {
	is := func(t *theory.Term, names ...string) bool {
		return t != nil && !t.IsVariable() && len(t.Args) == 2 && isVariable(t.Args[0], pattern) && !t.Args[1].IsVariable() &&
			slices.ContainsFunc(t.Op.Decls, func(d theory.OpDecl) bool {
				return (d.Origin.Module == "NAT" || d.Origin.Module == "INT") && slices.Contains(names, d.Origin.Name)
			})
	}
	isZero := func(t *theory.Term) bool { return t.Op != nil && t.Op == t.Op.Range.Zero }
	isOne := func(t *theory.Term) bool {
		return t.Op == t.Op.Range.Successor && isZero(t.Args[0]) && (t.Count == nil || t.Count.IsInt64() && t.Count.Int64() == 1)
	}
	return is(arg, "_-_", "sd") && isOne(arg.Args[1]) && slices.ContainsFunc(condition, func(f theory.Fragment) bool {
		return f.Form == theory.Equality && !f.Right.Span.Known() && is(f.Left, "_>_") && (isZero(f.Left.Args[1]) || isOne(f.Left.Args[1]))
	})
}

// decidability says whether a check of an LTL formula has a verdict, and why.
func (s *survey) decidability() (theory.Decidability, string) {
	undecided := slices.IndexFunc(s.Breaking, func(call theory.RecursiveCall) bool { return call.Undecided != "" })
	switch {
	case s.Verdict == theory.Finite:
		return theory.Decidable, ""
	case len(s.Growing) > 0:
		return theory.DecidabilityNotGuaranteed, ""
	case s.Verdict == theory.FiniteIfTermsFinite:
		return theory.DecidableIfTermsFinite, ""
	case s.BoundedDepth:
		return theory.DecidableIfTermsFinite, "An argument shrinks at every such call, so the depth of calls is bounded and every logic can be checked. " + s.dependence()
	case undecided >= 0:
		return theory.DecidabilityNotGuaranteed, "A check may have no verdict, since " + s.Breaking[undecided].Undecided + "."
	}
	return theory.DecidableIfTermsFinite, "LTL is decidable all the same, by summaries of calls. " + s.dependence()
}

// negations are the combinators that go on when their first operand has no solution.
var negations = []theory.StrategyForm{theory.Conditional, theory.OrElse, theory.Normalize, theory.Not, theory.Try}

// The reasons why summaries do not decide a call that is not a tail call.
const (
	whenInterleaved = "recursion in one of several subterms of a `matchrew` has several stacks, for which LTL is not decidable in general"
	whenNegated     = "with recursion through a negation, whether a condition fails may depend on itself"
	whenAbsorbed    = "the contexts around its calls may be infinitely many although the terms are not"
)

// markForked extends what judge finds to the recursion that is reached from a call
// in one of several subterms.
func (s *survey) markForked() {
	if len(s.Breaking) == 0 || s.alone {
		return
	}
	reached := map[*theory.Strat]bool{}
	for pending := s.forked; len(pending) > 0; pending = pending[1:] {
		if reached[pending[0]] {
			continue
		}
		reached[pending[0]] = true
		for _, definition := range s.definitions[pending[0].ID] {
			definition.Body.Walk(func(e *theory.Strategy) bool {
				if e.Form == theory.Call {
					pending = append(pending, e.Strat)
				}
				return true
			})
		}
	}
	for i, r := range s.breaking() {
		if reached[r.in.Call.Strat] {
			s.Breaking[i].Undecided, s.Breaking[i].Interleaved = whenInterleaved, true
		}
	}
}

// breaking returns the recursions that are in Breaking, in its order.
func (s *survey) breaking() []recursion {
	return slices.DeleteFunc(slices.Clone(s.recursions), func(r recursion) bool { return r.tail })
}
