package match

import (
	"slices"

	"maudelens/engine/internal/term"
)

// A stretch is the elements between two cursors.
type stretch struct{ start, end cursor }

// A list is an unmatched part of an associative pattern and of its subject.
type list struct {
	Goal
	items []item
	stretch
}

func (l *list) instruction(op opcode, to Reg) instruction {
	return instruction{op: op, symbol: l.Pattern.Symbol, from: l.Reg, to: to, detail: &detail{start: l.start, end: l.end}}
}

// list matches the ends that need no search, places the other items of known
// length from left to right, and then divides the gaps between them. It returns
// the registers of the extension.
func (c *Compiler) list(g Goal, extended bool) Reg {
	items, total := c.items(g.Pattern)
	l := &list{Goal: g, items: items}
	l.start, l.end = c.open(g, total, extended)
	if !extended {
		c.takeEnds(l)
	}
	greedy := (!extended || total.min >= 2) && c.isUnconstrained(l.items) && c.dividesGreedily(l)
	if extended {
		outside := bounds{0, unbounded}
		l.items = slices.Concat([]item{{bounds: outside}}, items, []item{{bounds: outside, trailing: true}})
	}
	var portion stretch
	var settled []list // the gaps of which any one division will do
	for _, gap := range c.place(l, &portion, total.min < total.max) {
		if c.areUnconstrained(gap.items) {
			settled = append(settled, gap)
		} else {
			c.divide(gap, &portion)
		}
	}
	var extension Reg
	if extended {
		extension = c.Allocate(2)
	}
	divideBy := func(divide func(list, *stretch)) func() {
		return func() {
			in, portion := l.instruction(opSurround, extension), portion
			for _, gap := range settled {
				divide(gap, &portion)
			}
			if in.start, in.end = portion.start, portion.end; extended {
				c.emit(in)
			}
		}
	}
	alternatives := []func(){divideBy(c.divide)}
	if greedy {
		alternatives = slices.Insert(alternatives, 0, divideBy(c.divideGreedily))
	}
	var variables []item
	for _, gap := range settled {
		variables = append(variables, gap.items...)
	}
	if settled == nil {
		c.last = append(c.last, alternatives[0])
	} else {
		c.last = append(c.last, func() { c.first(variables, alternatives...) })
	}
	return extension
}

// place matches the items of known length, and each flexible item that stands
// alone between them. It returns the gaps that have several.
func (c *Compiler) place(l *list, portion *stretch, flexible bool) (gaps []list) {
	for c.takeEnds(l); len(l.items) > 0; c.takeEnds(l) {
		gap, length := *l, slices.IndexFunc(l.items, c.isRigid)
		if length >= 0 {
			gap.items, l.items = l.items[:length], l.items[length:]
			c.emit(c.splitOff(l, gap.items))
			gap.end = l.start
		}
		if len(gap.items) > 1 {
			gaps = append(gaps, gap)
		} else {
			c.fill(&gap, gap.items[0], portion)
		}
		if length < 0 {
			return gaps
		}
	}
	if flexible {
		c.emit(l.instruction(opFilled, 0))
	}
	return gaps
}

// divide tries each way to share a gap among its items. As in Maude, the last
// item takes the most first, but a lone element goes to the first that can take it.
func (c *Compiler) divide(gap list, portion *stretch) {
	s := gap.Pattern.Symbol
	for c.takeEnds(&gap); len(gap.items) > 1; c.takeEnds(&gap) {
		tail, last := gap, len(gap.items)-1
		tail.items, gap.items = gap.items[last:], gap.items[:last]
		in, it := c.splitOff(&tail, gap.items), tail.items[0]
		in.collapses = true
		if before := gap.items[last-1]; before.Pattern == nil && it.Pattern != nil {
			in.collector = c.absorber(it, s)
		} else if it.Pattern == nil && !c.Greedy {
			in.collector = c.absorber(before, s)
			in.greedy = in.collector != nil
		}
		c.emit(in)
		gap.end = tail.start
		c.fill(&tail, it, portion)
	}
	if len(gap.items) == 1 {
		c.fill(&gap, gap.items[0], portion)
	} else {
		c.emit(gap.instruction(opFilled, 0))
	}
}

// fill gives all the elements of a gap to an item. An extension bounds the portion.
func (c *Compiler) fill(gap *list, it item, portion *stretch) {
	switch {
	case it.Pattern != nil:
		c.span(gap, it)
	case it.trailing:
		portion.end = gap.start
	default:
		portion.start = gap.end
	}
}

// isRigid reports whether an item's length needs no search.
func (c *Compiler) isRigid(it item) bool {
	_, known := c.Known[it.Pattern]
	return known || it.isUnit()
}

func (c *Compiler) takeEnds(l *list) {
	for taken := true; taken && len(l.items) > 0; {
		taken = c.takeEnd(l, true) || c.takeEnd(l, false)
	}
}

// takeEnd matches the first or the last item, if its length needs no search.
func (c *Compiler) takeEnd(l *list, first bool) bool {
	it, others, op, moved := l.items[0], l.items[1:], opPrefix, &l.start
	if last := len(l.items) - 1; !first {
		it, others, op, moved = l.items[last], l.items[:last], opSuffix, &l.end
	}
	if !c.isRigid(it) {
		return false
	}
	l.items = others
	in := l.instruction(op, c.Allocate(1))
	if !it.isUnit() {
		in.other, in.reserve = c.Known[it.Pattern].Reg, together(others).min
		in.stripped = it.vanishes && in.symbol.LeftID != in.symbol.RightID
		c.emit(in)
		*moved = cursor{reg: in.to}
		return true
	}
	in.op = opElement
	if first {
		l.start.offset++
	} else {
		l.end.offset--
		in.start = l.end
	}
	c.emit(in)
	c.matchFully(Goal{it.Pattern, Place{in.to, inside(l.Goal)}})
	return true
}

// split returns the instruction that tries each length for an item that has
// left the list, and moves the start beyond it.
func (c *Compiler) split(l *list, it item) instruction {
	in := l.instruction(opSplit, c.Allocate(1))
	rest := together(l.items)
	in.bounds, in.reserve, in.room = it.bounds, rest.min, rest.max
	for offset := 0; offset < len(l.items) && l.items[offset].isUnit(); offset++ {
		if p := l.items[offset].Pattern; p.Ground {
			in.prechecks = append(in.prechecks, precheck{offset: offset, constant: p.Kept})
		} else if c.analysis.Stable(p.Term) {
			in.prechecks = append(in.prechecks, precheck{offset: offset, head: p.Symbol.ID, args: c.argChecks(p)})
		}
	}
	// The one that knows the most arguments leads, as it tends to pass the fewest elements.
	slices.SortStableFunc(in.prechecks, func(a, b precheck) int { return len(b.args) - len(a.args) })
	l.start = cursor{reg: in.to}
	return in
}

// argChecks puts bound variables before constants, as they tend to be the rarer.
func (c *Compiler) argChecks(p *Pattern) []argCheck {
	var prechecks []argCheck
	for _, ground := range []bool{false, true} {
		for i, arg := range p.Args {
			if p.Symbol.Theory == term.Free && arg.Ground == ground && c.isKnown(arg) {
				r, _ := c.value(arg)
				prechecks = append(prechecks, argCheck{i, r})
			}
		}
	}
	return prechecks
}

// splitOff is split for several items together.
func (c *Compiler) splitOff(l *list, items []item) instruction {
	in := c.split(l, item{bounds: together(items)})
	in.sorts = c.elementsOf(items, in.symbol)
	return in
}

// span matches an item against all the elements between the cursors.
func (c *Compiler) span(l *list, it item) {
	in := l.instruction(opSpan, c.Allocate(1))
	in.bounds = it.bounds
	padded := it.vanishes && it.max > 1 && in.symbol.LeftID != in.symbol.RightID
	if !padded && c.isLinear(it.Pattern) {
		c.bindLast(it.Pattern, in)
		return
	}
	c.emit(in)
	if padded {
		in = instruction{op: opPad, symbol: in.symbol, from: in.to, to: c.Allocate(1)}
		c.emit(in)
	}
	c.matchFully(Goal{it.Pattern, Place{Reg: in.to}})
}
