package rewrite

import (
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/match"
	"maudelens/engine/internal/term"
)

// A compiler compiles one statement, pattern or template. Its user holds Program.mu.
type compiler struct {
	*match.Compiler
	program   *Program
	statement *theory.Statement // nil for a pattern or a template

	// values holds the terms whose normal forms are in registers by now, so that
	// each is reduced once for the condition and the right side together.
	values  map[*match.Pattern]match.Reg
	shapes  map[*match.Pattern]*shape
	code    []instruction
	open    bool           // an unbound variable stands for itself
	unbound *match.Pattern // otherwise, the first one met
}

func (p *Program) newCompiler(s *theory.Statement) *compiler {
	c := p.spare
	if p.spare = nil; c == nil {
		c = &compiler{
			Compiler: match.NewCompiler(&p.heap, p.analysis), program: p,
			values: map[*match.Pattern]match.Reg{}, shapes: map[*match.Pattern]*shape{},
		}
	}
	c.statement, c.Shared = s, p.patterns
	if c.traced() {
		c.announce(Trying)
	}
	return c
}

// release lets the next compiler have the tables of one that nothing refers to.
func (c *compiler) release() {
	const most = 16 // entries, past which clearing costs small statements too much
	if len(c.values)+len(c.shapes) <= most {
		clear(c.values)
		clear(c.shapes)
		*c = compiler{Compiler: c.Recycle(), program: c.program, values: c.values, shapes: c.shapes}
		c.program.spare = c
	}
}

// give allocates a register for each variable whose value comes from outside.
func (c *compiler) give(variables []theory.Variable) {
	for _, v := range variables {
		c.Known[c.Variable(v)] = match.Place{Reg: c.Allocate(1)}
	}
}

// occurrences counts the variables of some terms, any of which may be nil, and of a condition.
func (c *compiler) occurrences(condition theory.Condition, terms ...*theory.Term) map[*match.Pattern]int {
	for _, fragment := range condition {
		terms = append(terms, fragment.Left, fragment.Right)
	}
	counts := map[*match.Pattern]int{}
	for _, t := range terms {
		if t != nil {
			c.Pattern(t).EachVariable(func(v *match.Pattern) { counts[v]++ })
		}
	}
	return counts
}

// classify finds the variables that nothing reads, and those that no condition does.
func (c *compiler) classify(left *match.Pattern, condition theory.Condition, right *theory.Term) {
	uses := []*theory.Term{left.Term, right}
	for _, item := range c.statement.Print {
		uses = append(uses, item.Variable)
	}
	for v, count := range c.occurrences(condition, uses...) {
		c.Unused[v] = count == 1 && !c.program.Mode.Plain
	}
	tested := c.occurrences(condition)
	left.EachVariable(func(v *match.Pattern) { c.Absorbing[v] = tested[v] == 0 })
}

// matchWithExtension matches a subject that has the given top symbol, or with
// nil any but the pattern's. It returns the registers of the extension.
func (c *compiler) matchWithExtension(g match.Goal, top *term.Symbol) match.Reg {
	switch {
	case top != nil && !top.HasExtension():
		c.Match(g)
		return noExtension
	case top == g.Pattern.Symbol:
		return c.MatchOwn(g)
	}
	return c.MatchForeign(g)
}

// printed returns the registers of the variables in the statement's print
// attribute, or of all if it is traced.
func (c *compiler) printed() map[theory.Variable]match.Reg {
	if c.traced() {
		return c.bound()
	}
	if c.statement == nil || c.statement.Print == nil {
		return nil
	}
	registers := map[theory.Variable]match.Reg{}
	for _, item := range c.statement.Print {
		if item.Variable == nil {
			continue
		}
		if place, ok := c.Known[c.Pattern(item.Variable)]; ok {
			registers[item.Variable.Variable()] = place.Reg
		}
	}
	return registers
}

func workerOf(m *match.Machine) *Worker {
	w, _ := m.Owner.(*Worker)
	return w
}

func (c *compiler) condition(condition theory.Condition) {
	if c.traced() {
		c.tracedCondition(condition)
		return
	}
	rewrites := 0
	for _, fragment := range condition {
		left := c.Pattern(fragment.Left)
		switch fragment.Form {
		case theory.Equality:
			c.equality(left, c.Pattern(fragment.Right))
			c.flush()
		case theory.SortTest:
			c.sortTest(left, fragment.Sort)
		case theory.Assignment:
			value := c.value(c.Pattern(fragment.Right))
			c.flush()
			c.Match(match.Goal{Pattern: left, Place: match.Place{Reg: value, Status: match.Reduced}})
		case theory.Rewrite:
			c.rewriting(left, c.Pattern(fragment.Right), rewrites)
			rewrites++
		}
	}
}

// equality compiles a requirement. That of A == B = true compares A and B at once.
func (c *compiler) equality(left, right *match.Pattern) {
	in := instruction{op: opRequire}
	_, computed := c.available(left)
	if quick := c.functionOf(left).quick; (quick == opEqual || quick == opUnequal) && c.functionOf(left).strategy == nil &&
		right.Kept == c.program.Store.True && !computed && !left.Ground {
		left, right, in.rewrites = left.Args[0], left.Args[1], 1
		if quick == opUnequal {
			in.op = opRefuse
		}
	}
	if in.a = c.value(left); right.Ground && c.program.heap.IsReduced(right.Kept) {
		in.op, in.constant = map[opcode]opcode{opRequire: opRequireConstant, opRefuse: opRefuseConstant}[in.op], right.Kept
	} else {
		in.b = c.value(right)
	}
	c.emit(in)
}

func (c *compiler) sortTest(subject *match.Pattern, sort *theory.Sort) {
	value := c.value(subject)
	c.flush()
	c.Do(func(m *match.Machine, regs []term.Term) bool { return m.Sort(regs[value]).Leq(sort) })
}

// flush turns the instructions so far into an action of the matcher.
func (c *compiler) flush() {
	if len(c.code) == 0 {
		return
	}
	c.emit(instruction{op: opSucceed})
	code, statement := c.link(), c.statement
	c.Do(func(m *match.Machine, regs []term.Term) bool {
		w := workerOf(m)
		w.running = statement
		return w.nest(code, regs) != term.None
	})
}

// rewriting compiles left => right. Only a rule has a Match to name a solver.
func (c *compiler) rewriting(left, right *match.Pattern, number int) {
	start, reached := c.value(left), c.Allocate(1)
	c.flush()
	statement := c.statement
	c.Choose(func(m *match.Machine, regs []term.Term, rest match.Code) bool {
		w := workerOf(m)
		yield := func(t term.Term) bool {
			regs[reached] = t
			return !m.Attempt(rest, regs, m.Mark())
		}
		if statement != nil && statement.Form == theory.Rule {
			if solve := w.matches[regs[matchReg]].solve; solve != nil {
				return !solve(number, regs[start], yield)
			}
		}
		w.running = statement
		return !w.reachable(regs[start], yield)
	})
	c.Match(match.Goal{Pattern: right, Place: match.Place{Reg: reached}})
}

// variablesOf appends the variables of some terms and a condition that the list lacks.
func variablesOf(variables []theory.Variable, condition theory.Condition, terms ...*theory.Term) []theory.Variable {
	for _, fragment := range condition {
		terms = append(terms, fragment.Left, fragment.Right)
	}
	for _, t := range terms {
		if t == nil {
			continue
		}
		t.Walk(func(sub *theory.Term) bool {
			if sub.IsVariable() && !slices.Contains(variables, sub.Variable()) {
				variables = append(variables, sub.Variable())
			}
			return true
		})
	}
	return variables
}
