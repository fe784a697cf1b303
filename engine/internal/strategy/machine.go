package strategy

import (
	"slices"

	"maudelens/engine/internal/model"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

// A config is an execution state whose parts need not be interned.
type config struct {
	term  term.Term
	stack control
	node  *node
	env   []term.Term // never changed once another config may share it
}

func (c config) at(n *node) config {
	c.node = n
	return c
}

// transient marks a stack whose top frame is in machine.frames.
const transient control = controlLimit

// A frame is where a call returns to.
type frame struct {
	node     *node
	env      []term.Term
	below    control
	depth    uint32 // as wordDepth, counting this frame
	interned control
}

// A machine is the scratch space of one goroutine, and the steps that both
// interpreters take alike. All that it allocates lasts until release.
type machine struct {
	*code
	w       *rewrite.Worker
	slots   []term.Term
	frames  []frame
	open    []openMatch
	running []activation
	words   []uint32
	fired   []bool // by label

	applying    *rules
	memo        memo
	definitions definitionMemo
	outcomes    []outcome // of the application under way

	// These are made once, since a function value that escapes is allocated.
	onMatch, onStep func(*rewrite.Match) bool
	onSucceeds      func(config) bool
}

func newMachine(c *code, w *rewrite.Worker) *machine {
	m := &machine{code: c, w: w, fired: make([]bool, int(model.FirstNamed)+len(c.actions))}
	m.onMatch, m.onStep = m.matched, m.applied
	m.onSucceeds = func(c config) bool { return !m.succeeds(c) }
	return m
}

// A level is how much scratch space is in use.
type level struct {
	heap          term.Mark
	slots, frames int
}

func (m *machine) level() level { return level{m.w.Mark(), len(m.slots), len(m.frames)} }

func (m *machine) release(l level) {
	m.w.Release(l.heap)
	m.slots, m.frames = m.slots[:l.slots], m.frames[:l.frames]
}

// allocate returns n empty slots. When the space grows, older slices keep the old array.
func (m *machine) allocate(n int) []term.Term {
	start := len(m.slots)
	m.slots = slices.Grow(m.slots, n)[:start+n]
	slots := m.slots[start : start+n : start+n]
	clear(slots)
	return slots
}

// extend returns a copy of the environment in which the node may assign.
func (m *machine) extend(c config) []term.Term {
	env := m.allocate(c.node.width)
	copy(env, c.env)
	return env
}

func (m *machine) gather(env []term.Term, slots []int) []term.Term {
	values := m.allocate(len(slots))
	for i, slot := range slots {
		values[i] = env[slot]
	}
	return values
}

func (m *machine) eval(t template, env []term.Term) term.Term {
	if t.compiled == nil {
		return m.w.Reduce(env[t.slots[0]])
	}
	return m.w.Eval(t.compiled, m.gather(env, t.slots))
}

// build is eval without the reduction.
func (m *machine) build(t template, env []term.Term) term.Term {
	if t.compiled == nil {
		return env[t.slots[0]]
	}
	return m.w.Build(t.compiled, m.gather(env, t.slots))
}

// arguments evaluates the terms of the node.
func (m *machine) arguments(c config) []term.Term {
	values := m.allocate(len(c.node.terms))
	for i, t := range c.node.terms {
		values[i] = m.eval(t, c.env)
	}
	return values
}

// advance takes the step of a node that has exactly one, and that needs no
// matching. It reports whether the node is such.
func (m *machine) advance(c *config) bool {
	n := c.node
	switch n.op {
	case opSkip:
	case opTrace:
		m.report(*c)
	case opPlug:
		c.term = m.plug(n.site, c.env, c.term)
	case opLet:
		env := m.extend(*c)
		for i, value := range m.arguments(*c) {
			env[n.slots[i]] = value
		}
		c.env = env
	case opCall:
		m.call(c)
		return true
	case opReturn:
		if c.stack == 0 {
			return false
		}
		*c = m.pop(c.term, c.stack)
		return true
	default:
		return false
	}
	c.node = n.next
	return true
}

// subsearchOf returns the start of the search that a node waits for.
func (m *machine) subsearchOf(c config) config {
	if c.node.op == opSolve {
		c.term = m.eval(c.node.terms[0], c.env)
	}
	return config{term: c.term, node: c.node.sub, env: c.env}
}

// afterSubsearch returns the config with which a node goes on from a solution of its search.
func (m *machine) afterSubsearch(c config, solution term.Term) config {
	switch n := c.node; n.op {
	case opSolve:
		c.env = m.extend(c)
		c.env[n.slots[0]] = solution
	case opSucceeds:
	default:
		c.term = solution
	}
	return c.at(c.node.next)
}

// call enters a strategy. It pushes no frame if nothing remains to be done.
func (m *machine) call(c *config) {
	n := c.node
	args := m.arguments(*c)
	if after := resumption(*c); after != nil {
		depth := m.depth(c.stack) + 2
		if depth/2 > m.deepest {
			m.w.Fail(m.tooManyFrames(*c))
		}
		if after.inside != nil {
			depth |= 1
		}
		m.frames = append(m.frames, frame{node: after, env: c.env, below: c.stack, depth: depth})
		c.stack = transient | control(len(m.frames)-1)
	}
	c.node, c.env = n.sub, args
}

// depth returns twice the frames of a stack, plus one if any has a context.
func (m *machine) depth(stack control) uint32 {
	switch {
	case stack == 0:
		return 0
	case stack&transient != 0:
		return m.frames[stack&^transient].depth
	}
	record := m.controls.record(stack)
	if m.nodes[record[wordNode]].inside != nil {
		return (record[wordDepth] + 2) | 1
	}
	return record[wordDepth] + 2
}

// pop returns the config that continues with the top frame of a stack.
func (m *machine) pop(t term.Term, stack control) config {
	if stack&transient != 0 {
		f := &m.frames[stack&^transient]
		return config{t, f.below, f.node, f.env}
	}
	record := m.controls.record(stack)
	c := config{term: t, stack: control(record[wordStack]), node: m.nodes[record[wordNode]]}
	if live := c.node.live; len(live) > 0 {
		// One more, since the slot after a context belongs to it.
		c.env = m.allocate(live[len(live)-1] + 2)
		for i, slot := range live {
			c.env[slot] = term.Term(record[wordValues+i])
		}
	}
	return c
}

func (m *machine) load(p point) config { return m.pop(p.term, p.control) }

// keep interns a config.
func (m *machine) keep(c config) point { return point{m.w.Keep(c.term), m.continuation(c)} }

// continuation interns all of a config but its term.
func (m *machine) continuation(c config) control {
	n := c.node
	if c.stack == 0 && n.bare != 0 {
		return n.bare
	}
	if c.stack&transient != 0 {
		f := m.frames[c.stack&^transient]
		if f.interned == 0 {
			f.interned = m.continuation(config{stack: f.below, node: f.node, env: f.env})
			m.frames[c.stack&^transient].interned = f.interned
		}
		c.stack = f.interned
	}
	words := append(m.words[:0], n.id, uint32(c.stack), m.depth(c.stack))
	for _, slot := range n.live {
		value := c.env[slot]
		switch {
		case n.op == opParallel && slot >= n.site.controls[0]:
		case value != term.None:
			value = m.w.Keep(value)
		case c.env[slot+1] != term.None:
			value = m.w.Keep(m.context(c.env, slot))
		}
		words = append(words, uint32(value))
	}
	m.words = words
	return m.intern(words)
}

func (m *machine) intern(words []uint32) control {
	c := m.controls.intern(words)
	if c == 0 {
		m.w.Fail(&rewrite.LimitError{Limit: rewrite.ControlsFull})
	}
	return c
}
