package finiteness

import (
	"slices"

	"maudelens/analysis/theory"
)

// nestsForEver reports whether a matchrew can give its whole subject to one
// operand and still have to keep a frame. The frame of a lone subterm is dropped
// when an identity leaves it no context.
func nestsForEver(e *theory.Strategy, operand int) bool {
	through := theory.Idem
	if len(e.Subs) > 1 {
		through |= theory.LeftID | theory.RightID
	}
	variable := e.Args[operand]
	return variable.IsVariable() && !e.Pattern.IsVariable() && collapsesTo(e.Pattern, variable.Variable(), through)
}

// collapsesTo reports whether a pattern may equal one of its variables through
// the given axioms.
func collapsesTo(pattern *theory.Term, v theory.Variable, through theory.Flags) bool {
	if pattern.IsVariable() {
		return pattern.Variable() == v
	}
	axioms := pattern.Op.Flags & through
	if axioms == 0 {
		return false
	}
	if pattern.Op.Flags.Has(theory.Comm) && axioms != theory.Idem {
		axioms |= theory.LeftID | theory.RightID
	}
	vanish := func(args []*theory.Term, side theory.Flags) bool {
		return !slices.ContainsFunc(args, func(arg *theory.Term) bool {
			return !axioms.Has(side) || !mayBe(arg, pattern.Op.Identity)
		})
	}
	for i, arg := range pattern.Args {
		if collapsesTo(arg, v, through) &&
			(axioms.Has(theory.Idem) || vanish(pattern.Args[:i], theory.LeftID) && vanish(pattern.Args[i+1:], theory.RightID)) {
			return true
		}
	}
	return false
}

// mayBe reports whether a pattern might match an identity element.
func mayBe(pattern, identity *theory.Term) bool {
	switch {
	case identity == nil:
		return true
	case pattern.IsVariable():
		return identity.Sort.Leq(pattern.Sort)
	}
	return pattern.Op == identity.Op || pattern.Op.Flags&(theory.LeftID|theory.RightID|theory.Idem) != 0
}
