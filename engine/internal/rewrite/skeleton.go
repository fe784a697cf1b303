package rewrite

import (
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/match"
	"maudelens/engine/internal/term"
)

// The skeleton of a left side is the part that is free and eager. It matches in
// one way or none, and only reduced terms, so a decision tree can test it.

// An occurrence is a path of argument numbers in the skeletons of a function's
// equations. All of them find the subterm there in the same register.
type occurrence struct {
	reg    match.Reg
	parent *occurrence
	index  int // among the parent's arguments
	args   []*occurrence
}

// A test is what a left side asks of the subterm at an occurrence.
type test struct {
	*occurrence
	symbol  *term.Symbol // on top, or nil for a literal
	literal term.Term    // a number, a string or an identifier
}

// A skeleton is one left side, taken apart.
type skeleton struct {
	tests []test       // parents first
	parts []subpattern // likewise
}

// A subpattern is a subterm of a left side.
type subpattern struct {
	*occurrence
	pattern *match.Pattern
	above   *term.Symbol // nil for an argument of the function
	opened  bool         // its arguments are parts too
}

// occurrences are those of one function.
type occurrences struct {
	root  occurrence
	count int
}

// open adds the arguments of a pattern at an occurrence to a skeleton.
func (s *occurrences) open(p *Program, into *skeleton, at *occurrence, pattern *match.Pattern) {
	for len(at.args) < len(pattern.Args) {
		at.args = append(at.args, &occurrence{parent: at, index: len(at.args)})
		s.count++
	}
	for i, arg := range pattern.Args {
		here := subpattern{occurrence: at.args[i], pattern: arg}
		if at != &s.root {
			here.above = pattern.Symbol
		}
		missing := len(arg.Args) - len(here.args)
		here.opened = arg.Symbol.Theory == term.Free && arg.Symbol.Op.Strat == nil && (missing <= 0 || s.count+missing <= p.Mode.MaxOccurrences)
		into.parts = append(into.parts, here)
		if arg.Ground || p.analysis.Stable(arg.Term) {
			into.tests = append(into.tests, test{occurrence: here.occurrence, symbol: arg.Symbol})
		}
		if here.opened {
			s.open(p, into, here.occurrence, arg)
		} else if arg.Ground && isLiteral(arg.Symbol) {
			into.tests = append(into.tests, test{occurrence: here.occurrence, literal: arg.Kept})
		}
	}
}

func isLiteral(s *term.Symbol) bool {
	return s.Theory == term.Iter || s.Theory == term.Text || s.Theory == term.Float
}

// number gives the arguments of each occurrence adjacent registers, from next on, and returns the first free one.
func (s *occurrence) number(next match.Reg) match.Reg {
	for _, arg := range s.args {
		arg.reg = next
		next++
	}
	for _, arg := range s.args {
		next = arg.number(next)
	}
	return next
}

// loads returns how many arguments a test of the symbol puts in registers.
func (s *occurrence) loads(symbol *term.Symbol) int {
	if symbol.Theory != term.Free {
		return 0
	}
	return min(len(s.args), len(symbol.Op.Domain))
}

// vouches reports whether the arguments of a term with this symbol, if it has a
// sort at all, must fit one of the symbol's declarations.
func vouches(s *term.Symbol) bool {
	return s.Theory == term.Free && !s.Narrowed && len(s.Op.Domain) > 0 &&
		!slices.ContainsFunc(s.Op.Decls, func(d theory.OpDecl) bool { return d.Range.IsKind() })
}

// isVouchedFor reports whether a variable needs no test of its sort if the term above it has a sort.
func (p subpattern) isVouchedFor() bool {
	return p.above != nil && vouches(p.above) &&
		!slices.ContainsFunc(p.above.Op.Decls, func(d theory.OpDecl) bool { return !d.Domain[p.index].Leq(p.pattern.Term.Sort) })
}

// sortsBelow returns the operand of opSort, or nil for a kind.
func sortsBelow(sort *theory.Sort) []bool {
	if sort.IsKind() {
		return nil
	}
	below := make([]bool, len(sort.Kind.Sorts))
	for i, other := range sort.Kind.Sorts {
		below[i] = other.Leq(sort)
	}
	return below
}
