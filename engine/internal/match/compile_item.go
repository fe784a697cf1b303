package match

import "maudelens/engine/internal/term"

// An item is an argument of an associative pattern, with the number of the
// subject's elements that it can stand for.
type item struct {
	*Pattern // nil for an extension
	bounds
	vanishes bool // an identity would vanish in its place
	trailing bool // it is the extension after a list
}

func (it item) isUnit() bool { return it.bounds == bounds{1, 1} }

func (c *Compiler) items(p *Pattern) (items []item, total bounds) {
	s := p.Symbol
	for i, arg := range p.Args {
		it := item{Pattern: arg, bounds: bounds{1, 1}, vanishes: s.LeftID && i < len(p.Args)-1 || s.RightID && i > 0}
		if !arg.Ground && it.vanishes && c.analysis.mayEqual(arg.Term, s.Op.Identity) {
			it.min = 0
		}
		if !arg.Ground && c.analysis.mayHave(arg.Term, s.Op) {
			it.max = unbounded
		}
		items = append(items, it)
	}
	return items, together(items)
}

// together returns the number of elements that some items can stand for.
func together(items []item) (total bounds) {
	for _, it := range items {
		total = bounds{total.min + it.min, min(total.max, unbounded-it.max) + it.max}
	}
	return total
}

func multiplicity(items []item, it item) int {
	count := 0
	for _, other := range items {
		if other.Pattern == it.Pattern {
			count++
		}
	}
	return count
}

// elementsOf returns the sorts of the elements that some items can stand for.
func (c *Compiler) elementsOf(items []item, s *term.Symbol) sortSet {
	all := make(sortSet, len(s.Kind.Sorts))
	for _, it := range items {
		if it.Pattern == nil {
			return nil
		}
		sorts := c.analysis.elements(it.Term, s.Op)
		if sorts == nil {
			return nil
		}
		for i := range all {
			all[i] = all[i] || sorts[i]
		}
	}
	return all
}

// open checks the number of the subject's elements, and returns the cursors around them.
func (c *Compiler) open(g Goal, total bounds, extended bool) (start, end cursor) {
	if extended {
		total.max = unbounded
	}
	cursors := c.Allocate(2)
	c.emit(instruction{op: opOpen, symbol: g.Pattern.Symbol, from: g.Reg, to: cursors, detail: &detail{bounds: total}})
	return cursor{reg: cursors}, cursor{reg: cursors + 1}
}

// value returns the register of a ground or known pattern's instance.
func (c *Compiler) value(p *Pattern) (Reg, bool) {
	if p.Ground {
		r := c.Allocate(1)
		c.emit(instruction{op: opLoad, to: r, constant: p.Kept})
		return r, true
	}
	known, ok := c.Known[p]
	return known.Reg, ok
}

// isLinear reports whether the pattern is a new variable that occurs only once.
func (c *Compiler) isLinear(p *Pattern) bool {
	_, known := c.Known[p]
	return p.IsVariable() && !known && c.uses[p] == 1
}

// bindLast puts off an instruction that builds the value of a linear variable
// until the rest of the pattern has matched.
func (c *Compiler) bindLast(v *Pattern, in instruction) {
	in.sorts = below(v.Term.Sort)
	if c.Unused[v] {
		in.collector = c.analysis.collector(v.Term, in.symbol.Op)
	}
	c.last = append(c.last, func() {
		c.emit(in)
		c.Known[v] = Place{Reg: in.to}
	})
}

// absorber returns the collector of an item that may swallow the extension, or nil.
func (c *Compiler) absorber(it item, s *term.Symbol) *collector {
	if it.max < unbounded || !c.Absorbing[it.Pattern] || !c.isLinear(it.Pattern) {
		return nil
	}
	return c.analysis.collector(it.Term, s.Op)
}
