package rewrite

import (
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/match"
	"maudelens/engine/internal/term"
)

// A RuleSpec selects rules and says how they apply.
type RuleSpec struct {
	// Label selects the rules with that label, nonexec ones too. The empty
	// label selects every executable rule.
	Label string
	Only  *theory.Statement // if set, selects just this rule
	// Rewrites, if Solved is set, keeps only rules with that many rewriting fragments.
	Solved   bool
	Rewrites int
	Bound    []theory.Variable // the initial substitution's variables
	Reach    theory.Reach      // Anywhere is usual. Frozen arguments are left alone
	// MinDepth and MaxDepth bound the positions of Anywhere if Bounded is set.
	Bounded            bool
	MinDepth, MaxDepth int
	// Observed names the variables of each rule whose values a Successor reports.
	// Matches that differ in one of them all count.
	Observed map[*theory.Statement][]theory.Variable
	// Explain makes Match.Values complete, at some cost in speed.
	Explain bool
	// Exhaustive keeps the matches that differ only in how they divide a list
	// between the extension and a variable that the rule puts straight back.
	Exhaustive bool
	// AnyOrder lets Successors leave Maude's order, though not for one that
	// depends on anything but the subject.
	AnyOrder bool

	greedy bool
}

func (spec *RuleSpec) selects(s *theory.Statement) bool {
	rewrites := 0
	for _, fragment := range s.Condition {
		if fragment.Form == theory.Rewrite {
			rewrites++
		}
	}
	switch {
	case spec.Solved && rewrites != spec.Rewrites:
		return false
	case spec.Only != nil:
		return s == spec.Only
	case spec.Label != "":
		return s.Label.Text == spec.Label
	}
	return !s.Nonexec
}

// A Rule is a compiled rule.
type Rule struct {
	Statement *theory.Statement
	Index     int               // in RuleSet.Rules
	Variables []theory.Variable // RuleSpec.Bound, then the rule's other variables

	number   int   // in Program.rules
	observed []int // indices into Variables
}

// A RuleSet is a compiled RuleSpec. Rules that would leave a variable unbound are left out.
type RuleSet struct {
	Rules []*Rule
	query
	counts bool        // the module has a counter, and the set is for a Run
	local  *localRules // nil unless the steps of rules are remembered by the parts that they touch
}

// Rules compiles a selection of rules.
func (p *Program) Rules(spec RuleSpec) *RuleSet {
	p.mu.Lock()
	defer p.mu.Unlock()
	set := &RuleSet{query: p.newQuery(spec.Reach, spec.Bounded, spec.MinDepth, spec.MaxDepth)}
	set.given, set.frozen, set.groupOf = len(spec.Bound), true, make([]uint32, len(p.functions))
	set.local = p.newLocalRules(&spec)
	if !p.Mode.Plain {
		p.patterns = match.Patterns{}
		defer func() { p.patterns = nil }()
	}
	for number, s := range p.rules {
		if p.err != nil || !spec.selects(s) {
			continue
		}
		rule := &Rule{s, len(set.Rules), variablesOf(slices.Clone(spec.Bound), s.Condition, s.Left), number, nil}
		for _, v := range spec.Observed[s] {
			rule.observed = append(rule.observed, slices.Index(rule.Variables, v))
		}
		compile := func(top *term.Symbol) *variant {
			c := p.newCompiler(s)
			v := c.rule(rule, &spec, top)
			if v != nil && set.local != nil {
				v.local = set.local.add(c, rule, &spec, top)
			} else {
				c.release()
			}
			return v
		}
		if set.add(p, s.Left, spec.Reach != theory.AtTop, compile) {
			set.Rules = append(set.Rules, rule)
		}
	}
	if spec.greedy {
		set.markCounters(p)
	}
	set.numberTops(p)
	return set
}

func (c *compiler) rule(rule *Rule, spec *RuleSpec, top *term.Symbol) *variant {
	s := rule.Statement
	c.Allocate(givenReg)
	c.give(spec.Bound)
	left, right := c.Pattern(s.Left), c.Pattern(s.Right)
	c.classify(left, s.Condition, s.Right)
	for _, v := range spec.Observed[s] {
		c.Unused[c.Variable(v)], c.Absorbing[c.Variable(v)] = false, false
	}
	if spec.Explain {
		clear(c.Unused)
	}
	if c.Greedy = spec.greedy; !spec.greedy {
		for v := range c.Absorbing {
			c.Absorbing[v] = c.Absorbing[v] && !spec.Exhaustive && !c.program.Mode.Plain && putsBack(left, right, v)
		}
	}
	if right.Symbol.Theory == term.Bag && slices.Contains(right.Args, left) {
		c.Soup = right.Symbol
	}
	v := &variant{rule: rule, clause: clause{statement: s}}
	v.extension = c.matchWithExtension(match.Goal{Pattern: left}, top)
	c.condition(s.Condition)
	v.right, v.shape = c.expression(right), c.shape(right)
	v.recall = c.recallSite(right)
	return c.finish(v, rule.Variables)
}

// putsBack reports whether the right side of a rule has a variable just once,
// and next to the extension that it is next to on the left.
func putsBack(left, right, v *match.Pattern) bool {
	uses := 0
	right.EachVariable(func(other *match.Pattern) {
		if other == v {
			uses++
		}
	})
	switch {
	case right == v:
		return left.Symbol.Theory == term.Bag
	case left == v:
		return uses == 1
	case uses != 1 || right.Symbol != left.Symbol || !left.Symbol.IsAssoc():
		return false
	case left.Symbol.Theory == term.Bag:
		return slices.Contains(right.Args, v)
	}
	return left.Args[0] == v && right.Args[0] == v || left.Args[len(left.Args)-1] == v && right.Args[len(right.Args)-1] == v
}

// A Solver enumerates the terms that start rewrites to, for the rule's
// rewriting fragment of the given number, from 0. It stops when yield returns
// false, and reports whether it ran to the end. start is reduced.
type Solver func(fragment int, start term.Term, yield func(term.Term) bool) bool

// Steps calls yield for each way to apply a rule to a reduced subject, in
// Maude's order, as Match does. given holds the values of Bound. A nil solver
// searches breadth first.
func (w *Worker) Steps(rules *RuleSet, subject term.Term, given []term.Term, solve Solver, yield func(*Match) bool) bool {
	m := w.begin(&rules.query, given)
	m.solve, m.yield = solve, yield
	return m.end(m.traverse(subject))
}

// A Successor is the result of one step.
type Successor struct {
	Term term.Term
	Rule *Rule
	// Values are those of RuleSpec.Observed, kept. They last until the next call.
	Values []term.Term
}

// Successors appends the kept result of each step to out, and leaves no garbage.
// It is the fast way to call Steps. A result may appear more than once.
func (w *Worker) Successors(out []Successor, rules *RuleSet, subject term.Term, given []term.Term) []Successor {
	mark := w.Mark()
	out = w.successors(out, rules, subject, given, true)
	w.Release(mark)
	return out
}

// TransientSuccessors is Successors for a caller that keeps the terms itself, together
// with others. They last until it releases them.
func (w *Worker) TransientSuccessors(out []Successor, rules *RuleSet, subject term.Term, given []term.Term) []Successor {
	return w.successors(out, rules, subject, given, false)
}

func (w *Worker) successors(out []Successor, rules *RuleSet, subject term.Term, given []term.Term, keep bool) []Successor {
	m := w.begin(&rules.query, given)
	m.successors, m.batch, m.observed = out, m.batch[:0], m.observed[:0]
	if rules.local != nil && w.OnPrint == nil {
		m.beginLocal(rules, given)
	}
	m.traverse(subject)
	if keep {
		w.KeepAll(m.batch)
	}
	for i, t := range m.batch {
		m.successors[len(out)+i].Term = t
	}
	out, m.successors = m.successors, nil
	m.end(true)
	return out
}

// Fired returns the rules that this worker has applied, in conditions too.
func (w *Worker) Fired() []*theory.Statement {
	var rules []*theory.Statement
	for number, fired := range w.fired {
		if fired {
			rules = append(rules, w.Program.rules[number])
		}
	}
	return rules
}
