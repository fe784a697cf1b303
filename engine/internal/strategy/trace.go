package strategy

import (
	"cmp"
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

// traced puts an event before the code of an expression, if the mode asks for one there.
func (c *compiler) traced(e *theory.Strategy, s scope, code *node) *node {
	m := &c.program.Mode
	if !m.Traced {
		return code
	}
	n := c.node(opTrace, s, code)
	n.source = e
	if !m.Stepped {
		// Nothing is put after a call, which would then be no tail call.
		if n.left = e.Form == theory.Apply && len(e.Subs) > 0; !n.left && (e.Form == theory.Apply || e.Form == theory.All || e.Form == theory.Match) {
			code.next = c.node(opTrace, s, code.next)
			code.next.left, code.next.sub = true, code
		}
		return n
	}
	// Reading the variables keeps them live, so that they can be shown.
	for slot, v := range s.variables {
		if v.Sort != nil {
			n.terms = append(n.terms, template{slots: []int{slot}})
		}
	}
	// Both interpreters rest at a head, so the event comes just before the work that it announces.
	n.head = true
	return n
}

// runTraced takes the step of an opTrace in a task, and in the same turn the match that it announces.
func (s *scheduler) runTraced(t *task, c config) {
	s.report(c)
	switch c = c.at(c.node.next); c.node.op {
	case opApply, opTest, opFocus:
		s.run(t, c)
	default:
		s.spawn(t, c, 0)
	}
}

// report takes the step of an opTrace.
func (m *machine) report(c config) {
	e := rewrite.Event{Kind: rewrite.Reached, Subject: c.term, Calls: func() []rewrite.StrategyCall { return m.calls(c) }}
	if d := c.node.definition; d != nil && d.Body == c.node.source {
		e.Statement = d
	}
	if m.w.Program.Mode.Stepped || e.Statement != nil {
		m.w.Observe(e)
	}
	if n := c.node; !m.w.Program.Mode.Stepped {
		if n.source != nil {
			m.w.Observe(rewrite.Event{Kind: rewrite.Entered, Strategy: n.source})
		}
		if n.left {
			m.w.Observe(rewrite.Event{Kind: rewrite.Passed, Strategy: cmp.Or(n.sub, n).source})
		}
	}
}

// mostCalls bounds the frames that an event lists.
const mostCalls = 200

// calls lists a config and the frames below it. A tail call has none, and a
// subsearch starts with an empty stack.
func (m *machine) calls(c config) (calls []rewrite.StrategyCall) {
	for {
		call := rewrite.StrategyCall{Strategy: c.node.source, Definition: c.node.definition}
		for slot, v := range c.node.scope {
			if v.Sort != nil && slices.Contains(c.node.live, slot) && c.env[slot] != term.None {
				call.Bindings = append(call.Bindings, rewrite.Binding{Variable: v, Value: c.env[slot]})
			}
		}
		if calls = append(calls, call); c.stack == 0 || len(calls) == mostCalls {
			return calls
		}
		c = m.pop(c.term, c.stack)
	}
}
