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

// Pattern returns the canonical form of a term.
func (c *Compiler) Pattern(t *theory.Term) *Pattern {
	defer c.heap.Release(c.heap.Mark())
	c.ages.read(t)
	return c.patternOf(c.heap.Keep(c.heap.Import(t)))
}

// Variable returns the pattern that is a variable.
func (c *Compiler) Variable(v theory.Variable) *Pattern {
	return c.Pattern(&theory.Term{Text: v.Name, Sort: v.Sort})
}

func (c *Compiler) patternOf(t term.Term) *Pattern {
	if p := c.patterns[t]; p != nil {
		return p
	}
	p := &Pattern{Term: c.heap.ExportTop(t), Kept: t, Symbol: c.heap.SymbolOf(t)}
	p.Ground, p.closed = !p.IsVariable() && !p.Symbol.HasTwin, !p.IsVariable()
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
	c.patterns[t] = p
	return p
}
