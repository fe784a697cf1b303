package match

import (
	"maps"
	"slices"
)

// This file serves statements that take only their first match. Where nothing
// outside a list or a bag can reject a match, Maude tries one greedy division
// before it enumerates, and published equations depend on which one that is.

// isUnconstrained reports whether any match of the items is as good as
// another: no condition and no other pattern has a say in their variables.
func (c *Compiler) isUnconstrained(items []item) bool {
	if !c.Greedy {
		return false
	}
	inside := map[*Pattern]int{}
	for _, it := range items {
		it.EachVariable(func(v *Pattern) { inside[v]++ })
	}
	for v, count := range inside {
		if (!c.isKnown(v) || c.guessed[v]) && (!c.Absorbing[v] || count < c.uses[v]) {
			return false
		}
	}
	return true
}

// areUnconstrained reports whether the items are all new variables, or
// extensions, whose values cannot make the rest of the statement fail.
func (c *Compiler) areUnconstrained(items []item) bool {
	return c.Greedy && !slices.ContainsFunc(items, func(it item) bool {
		return it.Pattern != nil && (!it.IsVariable() || c.isKnown(it.Pattern) ||
			!c.Absorbing[it.Pattern] || multiplicity(items, it) < c.uses[it.Pattern])
	})
}

// first compiles alternative ways to bind the variables among the items. Only
// the first outcome of the first alternative that has one goes on.
func (c *Compiler) first(items []item, alternatives ...func()) {
	code, last, known := c.code, c.last, c.Known
	results, in := map[*Pattern]Reg{}, instruction{op: opFirst, detail: &detail{}}
	for _, compile := range alternatives {
		c.code, c.last, c.Known = nil, nil, maps.Clone(known)
		compile()
		c.bindPostponed()
		for _, it := range items {
			if it.Pattern == nil {
				continue
			}
			reg := c.Known[it.Pattern].Reg
			if result, ok := results[it.Pattern]; !ok {
				results[it.Pattern] = reg
			} else if result != reg {
				c.emit(instruction{op: opMove, from: reg, to: result})
			}
		}
		in.alternatives = append(in.alternatives, c.code)
	}
	c.code, c.last, c.Known = code, last, known
	c.emit(in)
	for v, reg := range results {
		c.Known[v] = Place{Reg: reg}
	}
}

// emitOnce appends an instruction of which only the first outcome goes on.
func (c *Compiler) emitOnce(in instruction) { c.first(nil, func() { c.emit(in) }) }

// divideGreedily gives each variable of a gap one element, from left to right
// and while there are enough and its sort allows, and the surplus to the last. An extension gets only
// what that one cannot take.
func (c *Compiler) divideGreedily(gap list, portion *stretch) {
	if gap.items[0].Pattern == nil {
		portion.start, gap.items = gap.start, gap.items[1:]
	}
	for len(gap.items) > 1 {
		it, taken := gap.items[0], gap
		gap.items = gap.items[1:]
		in := c.split(&gap, item{bounds: bounds{it.min, 1}})
		in.greedy, in.sorts = true, below(it.Term.Sort)
		if gap.items[0].trailing {
			in.max = it.max
		}
		c.emitOnce(in)
		taken.end = gap.start
		c.span(&taken, it)
	}
	c.fill(&gap, gap.items[0], portion)
}

// dividesGreedily reports whether Maude would try divideGreedily on these items
// of an unconstrained list.
func (c *Compiler) dividesGreedily(l *list) bool {
	if s := l.Pattern.Symbol; s.LeftID != s.RightID {
		return false
	}
	return !slices.ContainsFunc(l.items, func(it item) bool {
		switch {
		case c.isKnown(it.Pattern):
			return false
		case it.IsVariable():
			return !c.isLinear(it.Pattern) || !it.isUnit() && it.max == 1
		}
		return !it.isUnit()
	})
}

// assignFirst finds one division of a bag among unconstrained variables.
func (c *Compiler) assignFirst(b *bag) {
	var alternatives []func()
	add := func(compile func(*bag)) {
		alternatives = append(alternatives, func() {
			own := *b
			own.items, own.taken = slices.Clone(b.items), slices.Clone(b.taken)
			compile(&own)
		})
	}
	if b.greedy {
		if stripper := c.stripper(b); stripper != nil {
			add(func(b *bag) {
				if b.items[0].Pattern != stripper {
					slices.Reverse(b.items)
				}
				c.assignGreedily(b, true)
			})
		}
		add(func(b *bag) { c.assignGreedily(b, !b.extended) })
	}
	add(c.assignInOrder)
	c.first(b.items, alternatives...)
}

// stripper returns the variable that takes one element when a bag is just two
// variables, of which the other can take the rest. Otherwise it returns nil.
func (c *Compiler) stripper(b *bag) *Pattern {
	args := b.Pattern.Args
	if len(args) != 2 || len(b.items) != 2 || args[0] == args[1] {
		return nil
	}
	collector, other := b.items[0], b.items[1]
	if collector.Pattern != args[0] {
		collector, other = other, collector
	}
	switch {
	case collector.max > 1 && other.min == 1:
		return other.Pattern
	case other.max > 1 && collector.min == 1:
		return collector.Pattern
	}
	return nil
}

// assignGreedily gives each variable the first element that it can take, or else
// the identity. The last takes all that it can, which with whole must be all.
func (c *Compiler) assignGreedily(b *bag, whole bool) {
	for len(b.items) > 0 {
		if len(b.items) == 1 && !b.extended {
			c.collect(b)
			return
		}
		it, later := b.items[0], b.items[multiplicity(b.items, b.items[0]):]
		if it.max > 1 && len(later) > 0 && !slices.ContainsFunc(later, func(other item) bool { return other.max > 1 }) {
			c.serveLater(b)
			continue
		}
		in := c.part(b, it)
		in.greedy, in.sorts = true, below(it.Term.Sort)
		if len(b.items) > 0 {
			in.max = 1
		} else if whole {
			in.sorts = nil
		}
		c.emitOnce(in)
		c.matchFully(Goal{it.Pattern, Place{Reg: in.to}})
	}
	c.close(b)
}

// serveLater binds the variables after the first, each to one element. The first
// is the last that can take several, so it keeps one aside and gets their leftovers.
func (c *Compiler) serveLater(b *bag) {
	c.materialize(b)
	rest := *b
	rest.items = slices.Clone(b.items)
	for first := true; len(rest.items) > 0; first = false {
		it := rest.items[0]
		in := c.part(&rest, it)
		in.greedy, in.sorts, in.max = true, below(it.Term.Sort), 1
		if c.emitOnce(in); !first {
			c.matchFully(Goal{it.Pattern, Place{Reg: in.to}})
		}
	}
	c.takeUnits(b)
	c.subtractKnown(b)
}

// subsumes reports whether every instance of special is plainly one of general.
// values holds what the variables of general stand for so far.
func subsumes(general, special *Pattern, values map[*Pattern]*Pattern) bool {
	if !general.IsVariable() {
		return general.Symbol == special.Symbol && len(general.Args) == len(special.Args) &&
			(!general.Ground || general == special) &&
			slices.EqualFunc(general.Args, special.Args, func(g, s *Pattern) bool { return subsumes(g, s, values) })
	}
	if values[general] == nil {
		values[general] = special
	}
	return values[general] == special && special.Term.Sort.Leq(general.Term.Sort)
}

// waitsForAnother reports whether a unit could take the element that a more
// special one needs. In a greedy match that one goes first.
func (b *bag) waitsForAnother(p *Pattern) bool {
	return b.greedy && slices.ContainsFunc(b.items, func(other item) bool {
		return other.isUnit() && !other.IsVariable() &&
			subsumes(p, other.Pattern, map[*Pattern]*Pattern{}) && !subsumes(other.Pattern, p, map[*Pattern]*Pattern{})
	})
}
