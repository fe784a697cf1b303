package why

import (
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/term"
)

// A collection is a list or a bag that is being matched.
type collection struct {
	*missFinder
	pattern   *theory.Term
	subject   term.Term
	at        place
	extension bool
	next      func()
}

func (f *missFinder) collection(p *theory.Term, t term.Term, at place, extension bool, next func()) {
	c := collection{f, p, t, at, extension, next}
	var items, rigid, collectors []*theory.Term
	p.Walk(func(sub *theory.Term) bool {
		if sub.Op != p.Op && (p.Op.Identity == nil || len(sub.Args) > 0 || sub.Op != p.Op.Identity.Op) {
			items = append(items, sub)
		}
		return sub.Op == p.Op
	})
	elements := []term.Term{t}
	if f.w.Op(t) == p.Op {
		elements = slices.Clone(f.w.Args(t))
	} else if p.Op.Identity != nil && f.w.IsIdentity(f.w.Store.Symbol(p.Op), t) {
		elements = nil
	}
	if !p.Op.Flags.Has(theory.Comm) {
		for start := 0; start == 0 || extension && start < len(elements); start++ {
			c.list(items, elements[start:])
		}
		return
	}
	for _, item := range items {
		if c.collects(item) {
			collectors = append(collectors, item)
		} else {
			rigid = append(rigid, item)
		}
	}
	if len(collectors) > 1 && f.exactly(p, t, at, next) {
		return
	}
	// A variable takes any element, so it waits for those that are choosier.
	slices.SortStableFunc(rigid, func(a, b *theory.Term) int { return min(symbols(b), 1) - min(symbols(a), 1) })
	c.bag(rigid, collectors, elements)
}

// collects reports whether an item of the pattern may stand for several elements.
func (c collection) collects(item *theory.Term) bool {
	return item.IsVariable() && slices.ContainsFunc(c.pattern.Op.Decls, func(d theory.OpDecl) bool { return d.Range.Leq(item.Sort) })
}

// lacks goes on without an element for an item.
func (c collection) lacks(item *theory.Term, next func()) {
	cost := 2 + 3*max(symbols(item), 1)
	if c.at.object != term.None && c.at.attribute == term.None {
		cost = 1 // values change from state to state, but a missing attribute is a slip
	}
	c.pass(miss{kind: absent, pattern: item, subject: c.subject, place: c.at}, cost, next)
}

// leaves ends the match with some elements that nothing has taken.
func (c collection) leaves(elements []term.Term) {
	if len(elements) == 0 || c.extension {
		c.next()
	} else {
		c.pass(miss{surplus, c.pattern, c.subject, elements, c.at}, 1, c.next)
	}
}

// collect gives some elements to a variable.
func (c collection) collect(variable *theory.Term, elements []term.Term, next func()) {
	if op := c.pattern.Op; len(elements) == 0 && (op.Identity == nil || !op.Identity.Sort.Leq(variable.Sort)) {
		c.pass(miss{kind: tooFew, pattern: variable, subject: c.subject, place: c.at}, 3, next)
	} else {
		c.bind(variable, c.w.Make(op, elements...), c.at, next)
	}
}

func (c collection) bag(rigid, collectors []*theory.Term, elements []term.Term) {
	switch {
	case c.spent():
	case len(rigid) > 0:
		item := rigid[0]
		for i, element := range elements {
			repeats := i > 0 && c.w.Equal(element, elements[i-1])
			if !repeats && (item.IsVariable() || item.Op == c.w.Op(element) || item.Op.Identity != nil) {
				c.match(item, element, c.at, false, func() { c.bag(rigid[1:], collectors, slices.Concat(elements[:i], elements[i+1:])) })
			}
		}
		// An attribute with another value is not missing.
		if attributeName(item.Op) != "" && c.at.object != term.None && slices.ContainsFunc(elements, func(t term.Term) bool { return c.w.Op(t) == item.Op }) {
			return
		}
		c.lacks(item, func() { c.bag(rigid[1:], collectors, elements) })
	case len(collectors) == 0:
		c.leaves(elements)
	case len(collectors) == 1:
		c.collect(collectors[0], elements, c.next)
	default:
		c.next()
	}
}

func (c collection) list(items []*theory.Term, elements []term.Term) {
	switch {
	case c.spent():
	case len(items) == 0:
		c.leaves(elements)
	case c.collects(items[0]):
		for n := len(elements); n >= 0 && !c.spent(); n-- {
			c.collect(items[0], elements[:n], func() { c.list(items[1:], elements[n:]) })
			if len(items) == 1 {
				break
			}
		}
	default:
		if len(elements) > 0 {
			at := c.at
			at.parent = c.subject
			c.match(items[0], elements[0], at, false, func() { c.list(items[1:], elements[1:]) })
		}
		c.lacks(items[0], func() { c.list(items[1:], elements) })
	}
}
