package branching

import (
	"slices"

	"maudelens/engine/internal/logic"
)

// A block is a fixed point, with those of the same sign inside it that depend
// on it, as one system of Boolean equations. Every unknown starts at the far
// end (false for mu) and flips at most once, so solving takes linear time.
type block struct {
	*checker
	flipped   bool // the value that unknowns flip to
	equations map[*term]*equation
	binders   []*term
	// alternating holds the fixed points of the other sign that depend on the
	// block. They are solved afresh until that changes nothing.
	alternating []*equation
	queue       []flip
}

// An equation has an unknown for each node.
type equation struct {
	term    *term
	value   set
	missing []int32 // by node: how many inputs must flip before this does
	readers []*equation
}

type flip struct {
	equation *equation
	node     int32
}

func (c *checker) fixedPoint(t *term) set {
	b := &block{checker: c, flipped: t.op == logic.Mu, equations: map[*term]*equation{}}
	root := b.equation(t, true)
	for settled := false; !settled && !c.stopped(); settled = len(b.queue) == 0 {
		b.propagate()
		for _, e := range b.alternating {
			b.adopt(e, c.value(e.term))
		}
	}
	return root.value
}

func (b *block) equation(t *term, isRoot bool) *equation {
	if t.op == logic.Variable && slices.Contains(b.binders, t.binder) {
		t = t.binder
	}
	if known := b.equations[t]; known != nil {
		return known
	}
	e := &equation{term: t, value: b.where(func(int32) bool { return !b.flipped })}
	b.equations[t] = e
	switch {
	case !isRoot && !slices.ContainsFunc(t.free, func(binder *term) bool { return slices.Contains(b.binders, binder) }):
		b.adopt(e, b.value(t))
		return e
	case t.isBinder() && (t.op == logic.Mu) != b.flipped:
		b.alternating = append(b.alternating, e)
		return e
	case t.isBinder():
		t.estimate, b.binders = e.value, append(b.binders, t)
	}
	b.count(e)
	for _, arg := range t.args {
		input := b.equation(arg, false)
		input.readers = append(input.readers, e)
	}
	return e
}

// count sets how many inputs each unknown waits for: one, or all of them.
func (b *block) count(e *equation) {
	op := e.term.op
	if !b.flipped {
		op = op.Dual()
	}
	e.missing = make([]int32, len(e.value))
	for n := range int32(len(e.missing)) {
		switch op {
		case logic.And:
			e.missing[n] = int32(len(e.term.args))
		case logic.Box:
			for _, edge := range b.graph.Edges(n) {
				if b.allows(e.term, edge) {
					e.missing[n]++
				}
			}
		default:
			e.missing[n] = 1
		}
		if e.missing[n] == 0 {
			b.flip(e, n)
		}
	}
}

func (b *block) flip(e *equation, n int32) {
	if e.value[n] != b.flipped {
		e.value[n] = b.flipped
		b.queue = append(b.queue, flip{e, n})
	}
}

// adopt flips the unknowns whose value was worked out elsewhere.
func (b *block) adopt(e *equation, value set) {
	for n, v := range value {
		if v == b.flipped {
			b.flip(e, int32(n))
		}
	}
}

func (b *block) propagate() {
	inform := func(e *equation, n int32) {
		if e.missing[n]--; e.missing[n] == 0 {
			b.flip(e, n)
		}
	}
	for len(b.queue) > 0 {
		last := b.queue[len(b.queue)-1]
		b.queue = b.queue[:len(b.queue)-1]
		for _, reader := range last.equation.readers {
			if op := reader.term.op; op != logic.Diamond && op != logic.Box {
				inform(reader, last.node)
				continue
			}
			for _, source := range b.sources.Edges(last.node) {
				if b.allows(reader.term, source) {
					inform(reader, source.To)
				}
			}
		}
	}
}
