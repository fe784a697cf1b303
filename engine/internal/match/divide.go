package match

import (
	"slices"

	"maudelens/engine/internal/term"
)

// A Division is a pattern for a bag, as patterns for one element each and a variable for all the others.
type Division struct {
	Units []*Pattern // in the order in which the code so far seeks them
	// Rest is nil if there is no such variable. If a bag has its sort, so has every part of the bag.
	Rest      *Pattern
	NeedsRest bool // it cannot be the identity
}

// Divide reports false for a pattern that has no such form.
func (c *Compiler) Divide(bag *Pattern) (Division, bool) {
	var d Division
	items, _ := c.items(bag)
	for _, it := range items {
		if it.isUnit() {
			d.Units = append(d.Units, it.Pattern)
			continue
		}
		op := bag.Symbol.Op
		collector := c.analysis.collector(it.Term, op)
		if d.Rest != nil || collector == nil || !collector.pure || it.max < unbounded || it.min == 0 && !op.Identity.Sort.Leq(it.Term.Sort) {
			return d, false
		}
		d.Rest, d.NeedsRest = it.Pattern, it.min > 0
	}
	slices.SortStableFunc(d.Units, func(a, b *Pattern) int { return slices.Index(c.Taken, a) - slices.Index(c.Taken, b) })
	return d, true
}

// HasElementsOfItsSort reports whether the elements of each value of a variable have the variable's sort.
func (c *Compiler) HasElementsOfItsSort(v *Pattern, bag *term.Symbol) bool {
	return slices.Equal(below(v.Term.Sort), c.analysis.elements(v.Term, bag.Op))
}
