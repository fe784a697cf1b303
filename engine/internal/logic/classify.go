package logic

import (
	"errors"
	"fmt"
	"maps"
	"slices"
)

// A Logic is a family of formulas.
type Logic string

// The logics.
const (
	LTL        Logic = "LTL"
	CTL        Logic = "CTL"
	CTLStar    Logic = "CTL*"
	MuCalculus Logic = "mu-calculus"
)

// ErrMixed is the fault of a formula that belongs to no one logic.
var ErrMixed = errors.New("the formula mixes logics: the mu-calculus (mu, nu, <.>, [.] and action labels) " +
	"cannot be combined with A, E or the temporal operators of LTL; write, for example, `mu X . p \\/ <.> X` for `E <> p`")

// Classify returns the smallest logic that has the formula, or its fault.
func Classify(f *Formula) (Logic, error) {
	quantified := f.Contains((*Formula).IsQuantified)
	switch {
	case f.Contains(func(sub *Formula) bool { return sub.Op >= Diamond }):
		if quantified || f.Contains((*Formula).IsTemporal) {
			return "", ErrMixed
		}
		return MuCalculus, checkFixedPoints(f)
	case !quantified:
		return LTL, nil
	case f.IsPath() || f.Contains(func(sub *Formula) bool { return sub.IsQuantified() && !sub.Left.IsSimplePath() }):
		return CTLStar, nil
	}
	return CTL, nil
}

// IsSimplePath reports whether the formula may follow a quantifier in CTL: it
// is one temporal connective over state formulas.
func (f *Formula) IsSimplePath() bool {
	return f.IsTemporal() && !f.Left.IsPath() && (f.Right == nil || !f.Right.IsPath())
}

// A polarity says under how many negations a variable occurs.
type polarity uint8

const (
	even polarity = 1 << iota
	odd
)

// checkFixedPoints makes sure that each variable is bound, and monotone.
func checkFixedPoints(f *Formula) error {
	var fault error
	memo := map[*Formula]map[string]polarity{}
	var free func(*Formula) map[string]polarity
	free = func(f *Formula) map[string]polarity {
		if known, ok := memo[f]; ok || f == nil {
			return known
		}
		found := map[string]polarity{}
		for _, sub := range []*Formula{f.Left, f.Right} {
			for name, p := range free(sub) {
				if f.Op == Not {
					p = p&even<<1 | p&odd>>1
				}
				found[name] |= p
			}
		}
		switch f.Op {
		case Variable:
			found[f.Name] = even
		case Mu, Nu:
			if found[f.Name]&odd != 0 && fault == nil {
				fault = fmt.Errorf("the fixed point of `%s` is not monotone: the variable occurs under an odd number "+
					"of negations (the left side of `->` counts as one), so the formula has no meaning", f.Name)
			}
			delete(found, f.Name)
		}
		memo[f] = found
		return found
	}
	if unbound := slices.Sorted(maps.Keys(free(f))); len(unbound) > 0 && fault == nil {
		return fmt.Errorf("the variable `%s` occurs outside its `mu` or `nu`; put parentheses around the body", unbound[0])
	}
	return fault
}
