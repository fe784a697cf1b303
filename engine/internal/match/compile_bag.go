package match

import (
	"cmp"
	"slices"

	"maudelens/engine/internal/term"
)

// A bag is the unmatched part of an associative and commutative pattern.
type bag struct {
	Goal
	items     []item
	total     bounds
	source    Reg   // the elements are those of this register,
	taken     []Reg // less those at these indices
	units     int   // how many items of one element have been matched
	extended  bool
	extension Reg
	greedy    bool // see compile_first.go
}

func (b *bag) instruction(op opcode, to Reg) instruction {
	return instruction{op: op, symbol: b.Pattern.Symbol, from: b.source, to: to, detail: &detail{taken: slices.Clone(b.taken)}}
}

// bag matches the items that stand for one element each, and queues the others,
// which the rest of the pattern may yet bind. It returns the registers of the extension.
func (c *Compiler) bag(g Goal, extended bool) Reg {
	b := &bag{Goal: g, source: g.Reg, extended: extended}
	b.items, b.total = c.items(g.Pattern)
	b.sortVariables()
	b.greedy = c.isUnconstrained(b.items) && (extended || slices.ContainsFunc(g.Pattern.Args, (*Pattern).IsVariable))
	c.open(g, b.total, extended)
	c.code[len(c.code)-1].repeats = slices.ContainsFunc(b.items, func(it item) bool { return it.min > 0 && multiplicity(b.items, it) > 1 })
	if extended {
		b.extension = c.Allocate(2)
	}
	c.takeUnits(b)
	c.bags = append(c.bags, b)
	return b.extension
}

// sortVariables puts the variables last, in the order in which Maude serves
// them: the most often repeated first, and then the lowest sort.
func (b *bag) sortVariables() {
	items := slices.Clone(b.items)
	rank := func(it item) (times, depth int) {
		if !it.IsVariable() {
			return unbounded, 0
		}
		return multiplicity(items, it), it.Term.Sort.Index
	}
	slices.SortStableFunc(b.items, func(x, y item) int {
		xTimes, xDepth := rank(x)
		yTimes, yDepth := rank(y)
		return cmp.Or(yTimes-xTimes, yDepth-xDepth)
	})
}

func (c *Compiler) takeUnits(b *bag) {
	for next := c.nextUnit(b); next >= 0; next = c.nextUnit(b) {
		unit := b.items[next].Pattern
		b.items = slices.Delete(b.items, next, next+1)
		c.takeUnit(b, unit)
		b.units++
	}
}

// nextUnit prefers a lookup to a search, a pattern to a variable, and among
// patterns the one that turns the most others into lookups.
func (c *Compiler) nextUnit(b *bag) int {
	best, bestRank := -1, 0
	for i, it := range b.items {
		rank := 1
		switch {
		case !it.isUnit():
			continue
		case c.isKnown(it.Pattern):
			rank = unbounded
		case it.IsVariable():
			if b.greedy && slices.ContainsFunc(b.items[:i], func(earlier item) bool { return !c.isRigid(earlier) }) {
				continue
			}
		case b.waitsForAnother(it.Pattern):
			rank = 2
		case it.Symbol.Theory == term.Free && len(it.Args) > 0 && c.isKnown(it.Args[0]) && !it.Args[0].Ground:
			rank = unbounded - 1
		default:
			rank = 3 + c.keysGiven(b, it.Pattern)
		}
		if rank > bestRank {
			best, bestRank = i, rank
		}
	}
	return best
}

// keysGiven counts the other units whose first argument is a variable of the pattern.
func (c *Compiler) keysGiven(b *bag, p *Pattern) int {
	given := map[*Pattern]bool{}
	p.EachVariable(func(v *Pattern) { given[v] = true })
	count := 0
	for _, it := range b.items {
		if it.Pattern != p && it.isUnit() && it.Symbol.Theory == term.Free && len(it.Args) > 0 && given[it.Args[0]] {
			count++
		}
	}
	return count
}

func (c *Compiler) isKnown(p *Pattern) bool {
	_, known := c.Known[p]
	return known || p.Ground
}

func (c *Compiler) takeUnit(b *bag, p *Pattern) {
	c.Taken = append(c.Taken, p)
	if value, known := c.value(p); known {
		in := b.instruction(opFind, c.Allocate(1))
		in.other = value
		c.emit(in)
		b.taken = append(b.taken, in.to)
		return
	}
	in := b.instruction(opPick, c.Allocate(2))
	if c.analysis.Stable(p.Term) {
		in.next = p.Symbol
	}
	for i := 0; p.Symbol.Theory == term.Free && i < len(p.Args) && c.isKnown(p.Args[i]); i++ {
		key, _ := c.value(p.Args[i])
		in.keys = append(in.keys, key)
	}
	if len(in.keys) == 0 || p.Args[0].Ground {
		in.prefilter = c.prefilter(p)
	}
	c.emit(in)
	b.taken = append(b.taken, in.to+1)
	in.record = c.matchRecord(Goal{p, Place{in.to, inside(b.Goal)}})
}

// unknowns returns the number of ways in which a bag still has to be divided.
func (c *Compiler) unknowns(b *bag) int {
	count := 0
	if b.extended {
		count++
	}
	for i, it := range b.items {
		if !c.isKnown(it.Pattern) && (i == 0 || it.Pattern != b.items[i-1].Pattern) {
			count++
		}
	}
	return count
}

// assign divides what the units have left among the flexible items.
func (c *Compiler) assign(b *bag) {
	c.subtractKnown(b)
	switch {
	case c.isPlain(b):
		c.assignEveryWay(b)
	case c.areUnconstrained(b.items):
		c.assignFirst(b)
	default:
		c.assignInOrder(b)
	}
}

// isPlain reports whether the first division of a bag is also the greedy one.
func (c *Compiler) isPlain(b *bag) bool {
	if len(b.items) != 1 || !b.extended {
		return len(b.items) <= 1
	}
	absorber := c.absorber(b.items[0], b.Pattern.Symbol)
	return absorber != nil && absorber.pure && (b.greedy || !b.extensionGoesLast())
}

func (c *Compiler) subtractKnown(b *bag) {
	for i := 0; i < len(b.items); {
		value, known := c.Known[b.items[i].Pattern]
		if !known || b.items[i].isUnit() {
			i++
			continue
		}
		c.materialize(b)
		in := b.instruction(opSubtract, c.Allocate(1))
		in.other = value.Reg
		c.emit(in)
		b.source, b.items = in.to, slices.Delete(b.items, i, i+1)
	}
}

// assignInOrder is assignEveryWay with no greedy division first.
func (c *Compiler) assignInOrder(b *bag) {
	b.greedy = false
	c.assignEveryWay(b)
}

func (c *Compiler) assignEveryWay(b *bag) {
	c.takeUnits(b)
	for c.subtractKnown(b); len(b.items) > 0; c.subtractKnown(b) {
		if len(b.items) == 1 && !b.extended {
			c.collect(b)
			return
		}
		if it := b.nextFlexible(); c.extensionGoesBefore(b, it) {
			c.chooseExtension(b)
		} else {
			c.choose(b, it)
		}
	}
	c.close(b)
}

// close gives what the items have left to the extension, or checks that it is nothing.
func (c *Compiler) close(b *bag) {
	switch {
	case b.extended:
		c.last = append(c.last, func() {
			c.materialize(b)
			c.emit(instruction{op: opLeftover, symbol: b.Pattern.Symbol, from: b.Reg, other: b.source, to: b.extension})
		})
	case b.total.min < b.total.max:
		c.materialize(b)
		c.emit(instruction{op: opOpen, symbol: b.Pattern.Symbol, from: b.source, to: c.Allocate(2), detail: &detail{}})
	}
}

// materialize builds the term of the untaken elements.
func (c *Compiler) materialize(b *bag) {
	if len(b.taken) > 0 || b.source == b.Reg {
		in := b.instruction(opRest, c.Allocate(1))
		c.emit(in)
		b.source, b.taken = in.to, nil
	}
}

func (c *Compiler) collect(b *bag) {
	it := b.items[0]
	in := b.instruction(opCollect, c.Allocate(1))
	in.bounds = it.bounds
	if c.isLinear(it.Pattern) {
		c.bindLast(it.Pattern, in)
		return
	}
	c.emit(in)
	c.matchFully(Goal{it.Pattern, Place{Reg: in.to}})
}

// nextFlexible returns the most constrained item.
func (b *bag) nextFlexible() item {
	return slices.MinFunc(b.items, func(x, y item) int {
		return cmp.Or(multiplicity(b.items, y)-multiplicity(b.items, x), x.max-y.max)
	})
}

// part returns the instruction that tries each part for an item, which leaves the bag.
func (c *Compiler) part(b *bag, it item) instruction {
	c.materialize(b)
	in := b.instruction(opChoose, c.Allocate(2))
	in.constant, in.bounds, in.times = b.Pattern.Symbol.Identity, it.bounds, multiplicity(b.items, it)
	b.items = slices.DeleteFunc(b.items, func(other item) bool { return other.Pattern == it.Pattern })
	b.source = in.to + 1
	return in
}

// choose tries each part that an item can take and that leaves enough for the others.
func (c *Compiler) choose(b *bag, it item) {
	in, s := c.part(b, it), b.Pattern.Symbol
	in.sorts, in.reserve = c.analysis.elements(it.Term, s.Op), together(b.items).min
	switch {
	case !b.extended:
		in.later, in.collapses, in.other = c.elementsOf(b.items, s), true, b.Reg
	case len(b.items) == 0 && in.times == 1 && it.max > 1 && c.takesTheRest(b, it):
		in.collector, in.greedy = c.absorber(it, s), true
	case b.extensionGoesLast() && it.min == 0:
		in.collector = c.absorber(it, s)
	}
	c.emit(in)
	c.matchFully(Goal{it.Pattern, Place{Reg: in.to}})
}

// extensionGoesLast reports whether Maude chooses the variables first, each from
// its smallest part up. It does once the portion is sure to be large enough.
func (b *bag) extensionGoesLast() bool { return b.units >= 2 }

// takesTheRest reports whether the last item tries its largest part first.
func (c *Compiler) takesTheRest(b *bag, it item) bool {
	return b.greedy || !b.extensionGoesLast() || !c.Greedy && c.absorber(it, b.Pattern.Symbol) != nil
}

// extensionGoesBefore reports whether Maude would choose the extension before an
// item, and nearly every extension leads to a match. Otherwise trying them all
// could take exponential time for nothing.
func (c *Compiler) extensionGoesBefore(b *bag, next item) bool {
	s := b.Pattern.Symbol
	if !b.extended || b.extensionGoesLast() || next.max == 1 || multiplicity(b.items, next) > 1 || len(b.items) == 1 && c.absorber(next, s) != nil {
		return false
	}
	return slices.ContainsFunc(b.items, func(it item) bool {
		return it.max > 1 && c.isLinear(it.Pattern) && c.analysis.collector(it.Term, s.Op) != nil
	})
}

// chooseExtension tries each extension before it divides the portion, from the
// empty one up, which is Maude's order.
func (c *Compiler) chooseExtension(b *bag) {
	c.materialize(b)
	s := b.Pattern.Symbol
	in := b.instruction(opChoose, c.Allocate(2))
	in.bounds, in.times = bounds{0, unbounded}, 1
	in.reserve, in.later = together(b.items).min, c.elementsOf(b.items, s)
	for _, it := range b.items {
		in.collector = cmp.Or(c.absorber(it, s), in.collector)
	}
	c.emit(in)
	c.emit(instruction{op: opLeftover, symbol: s, from: b.Reg, other: in.to, to: b.extension})
	b.source, b.extended = in.to+1, false
}
