package strategy

import (
	"slices"

	"maudelens/engine/internal/model"
	"maudelens/engine/internal/term"
)

// With Options.Pushdown, the stack of a state is at most one frame, a boundary.
// It stands for all the callers, of which only the contexts around the current
// subterm matter, and those it holds as one.

// boundaries adds the two nodes that such a frame returns to.
func (c *compiler) boundaries() {
	inner, slots := scope{}.reserve(2)
	inner.inside = &site{context: slots[0]}
	c.bareBoundary, c.boundary = c.node(opBoundary, scope{}, nil), c.node(opBoundary, inner, nil)
}

// resumption returns the node at which a call goes on, or nil if nothing remains
// to be done. Putting a term in a context that is only the hole is nothing.
func resumption(c config) *node {
	after := c.node.next
	for after.op == opSkip || after.op == opPlug && after.site.isBare(c.env) {
		after = after.next
	}
	if after.op == opReturn {
		return nil
	}
	return after
}

// stopsAt reports whether a config is at a call that a Pushdown reports.
func (e *explorer) stopsAt(c config) bool {
	return e.options.Pushdown && c.node.op == opCall && resumption(c) != nil
}

// suspend reports a call instead of following it.
func (e *explorer) suspend(c config) {
	e.escapes++
	frame := e.continuation(config{stack: c.stack, node: resumption(c), env: c.env})
	below := config{node: e.bareBoundary}
	if context := e.contextOf(frame); context != term.None {
		below = config{node: e.boundary, env: []term.Term{context, term.None}}
	}
	entry := config{c.term, e.continuation(below), c.node.sub, e.arguments(c)}
	e.moves.Calls = append(e.moves.Calls, model.Call{Entry: e.state(entry), Frame: uint32(frame)})
}

// contextOf composes the contexts of a stack, or returns None if all are bare.
// It reduces nothing, since equations could mistake the hole for a term.
func (e *explorer) contextOf(stack control) term.Term {
	context := term.None
	for stack != 0 {
		c := e.pop(term.None, stack)
		for site := c.node.inside; site != nil; site = site.outer {
			switch outer := c.env[site.context]; {
			case outer == term.None:
			case context == term.None:
				context = outer
			default:
				context = e.w.Keep(e.w.Fill(outer, context))
			}
		}
		stack = c.stack
	}
	return context
}

func (e *explorer) Moves(from model.State) (model.Moves, error) {
	steps, err := e.Successors(from, nil)
	return model.Moves{Steps: steps, Calls: slices.Clone(e.moves.Calls), Returns: slices.Clone(e.moves.Returns)}, err
}

func (e *explorer) Resume(frame, result uint32) (state model.State, err error) {
	defer e.release(e.level())
	err = e.w.Try(func() {
		e.closure = &closure{}
		state = e.state(e.settle(e.pop(term.Term(result), control(frame))))
	})
	return state, err
}

// LimitCalls sets how many calls may wait to return in a state, or with 0 lifts
// that to the most that is ever allowed. No explorer may be at work.
func (s *System) LimitCalls(most int) {
	if s.deepest = maxFrames; most > 0 {
		s.deepest = uint32(most)
	}
}

// tables reports whether a search should run a call as a task of its own, which
// it shares with every equal call. That makes a search end wherever terms and
// arguments are finitely many, but changes the order of solutions. So it starts
// for a strategy only once one call of it has come again on a deeper stack.
func (s *scheduler) tables(c config) bool {
	n, depth := c.node, s.depth(c.stack)/2
	switch {
	case n.op != opCall || len(s.recurring) == 0 && depth < leastRecurring || resumption(c) == nil:
		return false
	case s.recurring[n.sub]:
		return true
	case depth < leastRecurring:
		return false
	}
	call := s.keep(config{term: c.term, node: n.sub, env: s.arguments(c)})
	first, seen := s.firstDepth[call]
	if !seen || depth < first {
		s.firstDepth[call] = depth
	}
	if seen && depth >= first+leastRecurring {
		s.recurring[n.sub] = true
	}
	return s.recurring[n.sub]
}

// leastRecurring is the depth from which calls are watched, and how much deeper
// one must come again.
const leastRecurring = 3
