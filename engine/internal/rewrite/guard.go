package rewrite

import (
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/match"
	"maudelens/engine/internal/term"
)

// A treeClause is an equation of a direct function, compiled for a subject that has
// passed the tests of its skeleton. Its code is not linked, as a decision tree
// may need it at several leaves, with other equations to fall back on.
type treeClause struct {
	tests   []test
	vouched []instruction // the tests of sorts that are needless if all tested subterms have one
	guard   []instruction // the rest of the left side, and the condition
	right   expression
}

// treeClause returns nil for an equation that uses a variable before binding it.
func (c *compiler) treeClause(s *skeleton) *treeClause {
	b := &treeClause{tests: s.tests}
	var goals []match.Goal
	for _, p := range s.parts {
		place := match.Place{Reg: p.reg, Status: match.Reduced}
		_, known := c.Known[p.pattern]
		switch {
		case p.opened:
			if !known && !p.pattern.Closed() { // a right side means the written constant, not its twin
				c.Known[p.pattern] = place
			}
		case p.pattern.Ground:
			c.emit(instruction{op: opRequireConstant, a: p.reg, constant: p.pattern.Kept})
		case p.pattern.IsVariable() && !known && p.isVouchedFor():
			c.Known[p.pattern] = place
			if sorts := sortsBelow(p.pattern.Term.Sort); sorts != nil {
				b.vouched = append(b.vouched, instruction{op: opSort, a: p.reg, sorts: sorts})
			}
		case !c.bindSimply(p.pattern, place):
			goals = append(goals, match.Goal{Pattern: p.pattern, Place: place})
		}
	}
	c.Match(goals...)
	c.inlineCondition(c.statement.Condition)
	if printed := c.printed(); printed != nil {
		c.emit(instruction{op: opPrint, choices: &choices{clause: &clause{statement: c.statement, printed: printed}}})
	}
	b.guard = c.take()
	c.tail(c.Pattern(c.statement.Right))
	// Every path through a right side has one end, which counts the equation. opLoop always does.
	for i := range c.code {
		if in := &c.code[i]; in.op == opTailCall || in.op == opReturn || in.op == opReturnReduced {
			in.rewrites = 1
		}
	}
	if b.right = c.link(); c.unbound != nil {
		return nil
	}
	return b
}

// bindSimply matches a variable, or successors of a new one, against a reduced
// term without the matcher. It reports whether the pattern is of that kind.
func (c *compiler) bindSimply(p *match.Pattern, place match.Place) bool {
	if known, ok := c.Known[p]; ok && p.IsVariable() {
		c.emit(instruction{op: opRequire, a: place.Reg, b: known.Reg})
		return true
	}
	if p.IsVariable() {
		c.Known[p] = place
		c.requireSort(place.Reg, p.Term.Sort)
		return true
	}
	heap := &c.program.heap
	if p.Symbol != heap.Store.Naturals || !p.Args[0].IsVariable() || p.Symbol.Op.Strat != nil {
		return false
	}
	count, short := heap.ShortCount(p.Kept)
	variable := p.Args[0]
	_, known := c.Known[variable]
	if sort := variable.Term.Sort; known || !short || count > term.MaxSmall ||
		!heap.Sort(term.FromSmall(0)).Leq(sort) || !heap.Sort(term.FromSmall(1)).Leq(sort) {
		return false
	}
	to := c.Allocate(1)
	c.emit(instruction{op: opPeel, to: to, a: place.Reg, head: uint32(count), constant: p.Kept, sorts: sortsBelow(variable.Term.Sort)})
	c.Known[p], c.Known[variable] = place, match.Place{Reg: to, Status: match.Reduced}
	return true
}

func (c *compiler) requireSort(r match.Reg, sort *theory.Sort) {
	if sorts := sortsBelow(sort); sorts != nil {
		c.emit(instruction{op: opSort, a: r, sorts: sorts})
	}
}

// inlineCondition compiles a condition into the interpreter's own code, where a
// call costs no use of Go's stack. From the first match with several outcomes on,
// it must be the matcher's, which backtracks.
func (c *compiler) inlineCondition(condition theory.Condition) {
	for len(condition) > 0 && !c.Branches() && condition[0].Form != theory.Rewrite {
		c.runMatcher()
		fragment := condition[0]
		switch left := c.Pattern(fragment.Left); fragment.Form {
		case theory.Equality:
			c.equality(left, c.Pattern(fragment.Right))
		case theory.SortTest:
			c.requireSort(c.value(left), fragment.Sort)
		default:
			if place := (match.Place{Reg: c.value(c.Pattern(fragment.Right)), Status: match.Reduced}); !c.bindSimply(left, place) {
				c.Match(match.Goal{Pattern: left, Place: place})
			}
		}
		condition = condition[1:]
	}
	inline := slices.Clip(c.code)
	c.code = nil
	c.condition(condition)
	c.code = inline
	c.runMatcher()
}

// runMatcher turns the matcher's code so far into an instruction.
func (c *compiler) runMatcher() {
	if code := c.TakeCode(); len(code) > 0 {
		c.emit(instruction{op: opMatch, choices: &choices{code: code}})
	}
}
