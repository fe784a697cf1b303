package rewrite

import (
	"maudelens/analysis/theory"
	"maudelens/engine/internal/match"
	"maudelens/engine/internal/term"
)

// Events are actions in the code of a statement. Only a traced mode compiles
// them, so the other modes do not even test for an observer.

func (c *compiler) traced() bool { return c.program.Mode.Traced && c.statement != nil }

// bound returns the registers of the variables that have values by now.
func (c *compiler) bound() map[theory.Variable]match.Reg {
	registers := map[theory.Variable]match.Reg{}
	for p, place := range c.Known {
		if p.IsVariable() {
			registers[p.Term.Variable()] = place.Reg
		}
	}
	return registers
}

// reporter returns a function that reports events about the present place in the code.
func (c *compiler) reporter(fragment int) func(*match.Machine, []term.Term, EventKind) {
	statement, registers := c.statement, c.bound()
	return func(m *match.Machine, regs []term.Term, kind EventKind) {
		workerOf(m).Observe(Event{Kind: kind, Statement: statement, Fragment: fragment, Subject: regs[subjectReg], regs: regs, registers: registers})
	}
}

// announce reports an event, and goes on.
func (c *compiler) announce(kind EventKind) {
	report := c.reporter(0)
	c.Do(func(m *match.Machine, regs []term.Term) bool {
		report(m, regs, kind)
		return true
	})
}

// bracket reports one event before the rest of the code, and another if that fails.
func (c *compiler) bracket(fragment int, before, failed EventKind) {
	report := c.reporter(fragment)
	c.Choose(func(m *match.Machine, regs []term.Term, rest match.Code) bool {
		report(m, regs, before)
		ok := m.Run(rest, regs)
		if !ok {
			report(m, regs, failed)
		}
		if before == Matched {
			report(m, regs, Ended)
		}
		return ok
	})
}

// tracedCondition is condition with events.
func (c *compiler) tracedCondition(condition theory.Condition) {
	c.bracket(0, Matched, Exhausted)
	rewrites := 0
	for i, fragment := range condition {
		c.bracket(i, Solving, Failed)
		left := c.Pattern(fragment.Left)
		switch fragment.Form {
		case theory.Equality:
			a, b := c.value(left), c.value(c.Pattern(fragment.Right))
			c.evaluated(i, a, b)
			c.Do(func(m *match.Machine, regs []term.Term) bool { return m.Equal(regs[a], regs[b]) })
		case theory.SortTest:
			a := c.value(left)
			c.evaluated(i, a, a)
			c.Do(func(m *match.Machine, regs []term.Term) bool { return m.Sort(regs[a]).Leq(fragment.Sort) })
		case theory.Assignment:
			a := c.value(c.Pattern(fragment.Right))
			c.evaluated(i, a, a)
			c.Match(match.Goal{Pattern: left, Place: match.Place{Reg: a, Status: match.Reduced}})
		case theory.Rewrite:
			c.rewriting(left, c.Pattern(fragment.Right), rewrites)
			rewrites++
		}
		c.bracket(i, Solved, Resolving)
	}
	c.announce(Satisfied)
}

func (c *compiler) evaluated(fragment int, a, b match.Reg) {
	c.flush()
	statement, registers := c.statement, c.bound()
	c.Do(func(m *match.Machine, regs []term.Term) bool {
		workerOf(m).Observe(Event{Kind: Evaluated, Statement: statement, Fragment: fragment, Subject: regs[a], Result: regs[b], regs: regs, registers: registers})
		return true
	})
}

// A tracedEquation has a right side that is built, and not reduced.
type tracedEquation struct {
	clause
	shape *shape
}

// tracedEquations returns a function's equations, and compiles them the first time.
func (p *Program) tracedEquations(f *function) []*tracedEquation {
	p.mu.Lock()
	defer p.mu.Unlock()
	equations, known := p.traced[f]
	if known {
		return equations
	}
	for _, s := range f.equations {
		c := p.newCompiler(s)
		c.Greedy = true
		left, right := c.Pattern(s.Left), c.Pattern(s.Right)
		c.classify(left, s.Condition, s.Right)
		e := &tracedEquation{clause: clause{statement: s}}
		e.extension = c.matchWithExtension(match.Goal{Pattern: left, Place: match.Place{Reg: c.Allocate(1)}}, f.symbol)
		c.condition(s.Condition)
		if e.shape = c.shape(right); c.unbound == nil {
			e.code, e.size, e.printed = c.Code(), c.Size(), c.bound()
			equations = append(equations, e)
		}
	}
	if p.traced == nil {
		p.traced = map[*function][]*tracedEquation{}
	}
	p.traced[f] = equations
	return equations
}
