package match

import (
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/term"
)

// A Pattern is a term in canonical form. Equal patterns of one Compiler are
// the same pointer.
type Pattern struct {
	Term   *theory.Term // the same tree, for the Analysis
	Kept   term.Term    // and with its variables as constants
	Symbol *term.Symbol
	Args   []*Pattern
	Ground bool // it matches Kept and nothing else
	closed bool // it has no variable
}

// IsVariable reports whether the pattern is a variable.
func (p *Pattern) IsVariable() bool { return p.Symbol.Op == nil }

// EachVariable visits every occurrence of a variable, from left to right.
func (p *Pattern) EachVariable(visit func(*Pattern)) {
	if p.IsVariable() {
		visit(p)
	}
	if !p.Ground {
		for _, arg := range p.Args {
			arg.EachVariable(visit)
		}
	}
}

// Patterns lets the compilers of one heap's store and one analysis share their
// patterns, which never change. They must take turns.
type Patterns map[term.Term]*Pattern

// A writtenPattern is a term that the compiler has lately been asked for.
type writtenPattern struct {
	written *theory.Term
	*Pattern
}

// Pattern returns the canonical form of a term.
func (c *Compiler) Pattern(t *theory.Term) *Pattern {
	for _, known := range c.recent {
		if known.written == t {
			return known.Pattern
		}
	}
	defer c.heap.Release(c.heap.Mark())
	c.ages.read(t, c.analysis.ages)
	p := c.patternOf(c.heap.Keep(c.heap.Import(t)))
	if p.IsVariable() {
		c.variables = append(c.variables[:min(len(c.variables), maxVariables-1)], p)
	} else {
		c.recent = [...]writtenPattern{{t, p}, c.recent[0], c.recent[1]}
	}
	return p
}

const maxVariables = 16

// Variable returns the pattern that is a variable.
func (c *Compiler) Variable(v theory.Variable) *Pattern {
	for _, p := range c.variables {
		if p.Term.Variable() == v {
			return p
		}
	}
	return c.Pattern(&theory.Term{Text: v.Name, Sort: v.Sort})
}

func (c *Compiler) patternOf(t term.Term) *Pattern {
	if p := c.patterns[t]; p != nil {
		return p
	}
	if p := c.Shared[t]; p != nil {
		return p
	}
	p := &Pattern{Term: c.heap.ExportTop(t), Kept: t, Symbol: c.heap.SymbolOf(t)}
	p.Ground, p.closed = !p.IsVariable() && !p.Symbol.HasTwin, !p.IsVariable()
	if n := len(p.Term.Args); n > 0 {
		p.Args = make([]*Pattern, 0, n)
	}
	for _, arg := range c.heap.Args(t) {
		sub := c.patternOf(arg)
		p.Args, p.Ground, p.closed = append(p.Args, sub), p.Ground && sub.Ground, p.closed && sub.closed
	}
	if !p.closed && len(p.Args) > 1 && p.Symbol.Op.Flags.Has(theory.Comm) {
		slices.SortStableFunc(p.Args, c.comparePatterns)
	}
	for i, arg := range p.Args {
		p.Term.Args[i] = arg.Term
	}
	// The order of variables that the module lacks depends on the compiler.
	if c.Shared != nil && c.ages.empty() {
		c.Shared[t] = p
	} else {
		c.patterns[t] = p
	}
	return p
}
