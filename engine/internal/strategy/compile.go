package strategy

import (
	"fmt"
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/rewrite"
)

// A compiler turns expressions into nodes, from the last to run to the first.
type compiler struct {
	*code
	// stepwise is set when the code is for a transition system. There, one(α)
	// is α, and the rewrites of a conditional's guard are steps.
	stepwise bool
	calls    *callGraph
	ret      *node
	entries  map[*theory.Strat]*node
	defining *theory.Statement // the definition that is being compiled, or nil
	waiting  []*node           // entries whose definitions are not compiled yet
	detached map[detachment]*node
	labels   map[model.Action]model.Label
	selected map[selection]*rules
	err      error
}

// A scope is the compiler's knowledge at one place in an expression.
type scope struct {
	variables []theory.Variable // by slot; zero where the slot holds something else
	inside    *site
	inline    bool // the explorer may run this code
	body      bool // it is part of a definition, outside any matchrew or subsearch
}

type detachment struct {
	expression *theory.Strategy
	width      int
	inline     bool
}

func newCompiler(program *rewrite.Program, options Options, stepwise bool) *compiler {
	c := &compiler{
		code:     &code{program: program, options: options, deepest: maxGrowth, growth: maxGrowth, controls: newControlTable()},
		stepwise: stepwise,
		entries:  map[*theory.Strat]*node{},
		detached: map[detachment]*node{},
		labels:   map[model.Action]model.Label{},
		selected: map[selection]*rules{},
	}
	if stepwise {
		c.deepest = maxFrames
	}
	c.node(opFail, scope{}, nil)
	c.ret = c.node(opReturn, scope{}, nil)
	return c
}

func compile(program *rewrite.Program, expression *theory.Strategy, options Options, stepwise bool) (*code, error) {
	c := newCompiler(program, options, stepwise)
	c.calls = newCallGraph(program.Module, expression)
	c.start = c.expression(expression, scope{inline: stepwise}, c.ret)
	if options.Pushdown {
		c.boundaries()
	}
	for i := 0; i < len(c.waiting); i++ {
		c.define(c.waiting[i])
	}
	if c.err != nil {
		return nil, c.err
	}
	if !stepwise {
		c.untable()
	}
	findLiveSlots(c.nodes)
	for _, n := range c.nodes {
		if n.matcher != nil {
			c.finishMatcher(n)
		}
		if len(n.live) == 0 {
			n.bare = c.controls.intern([]uint32{n.id, 0, 0})
		}
	}
	c.failed, c.done = c.nodes[0].bare, c.ret.bare
	return c.code, c.err
}

func (c *compiler) node(op opcode, s scope, next *node) *node {
	n := &node{op: op, id: uint32(len(c.nodes)), width: len(s.variables), inside: s.inside, next: next}
	n.definition, n.scope = c.defining, s.variables
	c.nodes = append(c.nodes, n)
	return n
}

// expression returns the node that runs an expression and then next.
func (c *compiler) expression(e *theory.Strategy, s scope, next *node) *node {
	n := c.combinator(e, s, next)
	n.source = e
	return c.traced(e, s, n)
}

func (c *compiler) combinator(e *theory.Strategy, s scope, next *node) *node {
	if e.Draws() {
		return c.draw(e, s, next)
	}
	switch e.Form {
	case theory.Idle:
		return c.node(opSkip, s, next)
	case theory.All, theory.Apply:
		return c.application(e, s, next)
	case theory.Call:
		return c.call(e, s, next)
	case theory.Match:
		n := c.node(opTest, s, next)
		n.matcher, _ = c.matcher(rewrite.PatternSpec{Pattern: e.Pattern, Condition: e.Condition, Reach: e.Reach}, s)
		return n
	case theory.Matchrew:
		return c.matchrew(e, s, next)
	case theory.Sequence:
		for _, sub := range slices.Backward(e.Subs) {
			next = c.expression(sub, s, next)
		}
		return c.node(opSkip, s, next)
	case theory.Union:
		next.join = true
		n := c.node(opChoice, s, nil)
		for _, sub := range e.Subs {
			n.branches = append(n.branches, c.expression(sub, s, next))
		}
		return n
	case theory.Star, theory.Plus:
		return c.iteration(e, s, next)
	case theory.Fail:
		return c.node(opFail, s, nil)
	default:
		return c.branching(e, s, next)
	}
}

func (c *compiler) iteration(e *theory.Strategy, s scope, next *node) *node {
	head := c.node(opChoice, s, nil)
	head.head, head.join, head.source = true, true, e
	body := c.expression(e.Subs[0], s, head)
	head.branches = []*node{c.mark(head, true, s, next), c.mark(head, false, s, body)}
	if e.Form == theory.Plus {
		return c.node(opSkip, s, body)
	}
	return head
}

// mark notes that an iteration is left or repeated, if iterations must be finite.
func (c *compiler) mark(head *node, left bool, s scope, next *node) *node {
	if !c.options.Kleene || !s.inline {
		return next
	}
	n := c.node(opMark, s, next)
	n.sub, n.left = head, left
	return n
}

// branching compiles the combinators that need a subsearch.
func (c *compiler) branching(e *theory.Strategy, s scope, next *node) *node {
	guard := e.Subs[0]
	if e.Form == theory.One && c.stepwise {
		return c.node(opSkip, s, c.expression(guard, s, next))
	}
	n := c.node(opIf, s, next)
	n.sub = c.detach(guard, s, false)
	switch e.Form {
	case theory.Conditional:
		next.join = true
		n.next, n.otherwise = c.expression(e.Subs[1], s, next), c.expression(e.Subs[2], s, next)
	case theory.OrElse:
		n.otherwise = c.expression(e.Subs[1], s, next)
	case theory.Try:
		n.otherwise = next
	case theory.Normalize:
		n.head, n.join = true, true
		n.next, n.otherwise = n, c.mark(n, true, s, next)
	case theory.Not:
		n.op, n.next, n.otherwise = opSucceeds, c.node(opFail, s, nil), next
	case theory.Test:
		n.op, n.otherwise = opSucceeds, c.node(opFail, s, nil)
	default:
		n.op, n.otherwise = opOne, c.node(opFail, s, nil)
	}
	if n.op == opIf && s.inline {
		n.commit = c.node(opCommit, s, n.next)
		n.guard = c.expression(guard, s, n.commit)
		if e.Form == theory.Normalize {
			n.guard = c.mark(n, false, s, n.guard)
		}
	}
	return n
}

// detach compiles an expression as a search of its own, which ends by returning.
func (c *compiler) detach(e *theory.Strategy, s scope, inline bool) *node {
	key := detachment{e, len(s.variables), inline}
	if n := c.detached[key]; n != nil {
		return n
	}
	n := c.expression(e, scope{variables: s.variables, inline: inline}, c.ret)
	n.tabled, n.shallow = mayLoop(e), isShallow(e) && !c.program.Mode.Plain
	c.detached[key] = n
	return n
}

func (c *compiler) call(e *theory.Strategy, s scope, next *node) *node {
	next.join = true
	n := c.node(opCall, s, next)
	n.last = next == c.ret && s.body
	for _, arg := range e.Args {
		n.terms = append(n.terms, c.template(arg, s))
	}
	if n.sub = c.entries[e.Strat]; n.sub == nil {
		n.sub = c.node(opChoice, scope{variables: make([]theory.Variable, len(e.Args))}, nil)
		n.sub.strat, n.sub.source, n.sub.tabled = e.Strat, e, true
		if again := c.calls.recursive[e.Strat]; again != nil {
			n.sub.head, n.sub.join, n.sub.source = true, true, again
		}
		c.entries[e.Strat] = n.sub
		c.waiting = append(c.waiting, n.sub)
	}
	if c.stepwise && slices.Contains(c.options.Opaque, e.Strat.Name) {
		n.opaque, n.label = true, c.label(model.Action{Opaque: e.Strat.Name})
	}
	return n
}

// define compiles the definitions of a strategy, whose arguments are in the first slots.
func (c *compiler) define(entry *node) {
	outer := scope{variables: make([]theory.Variable, entry.width), inline: c.stepwise, body: true}
	for _, definition := range c.calls.definitions[entry.strat] {
		// Two definitions may share an expression, but not its variables' slots.
		clear(c.detached)
		c.defining = definition
		if entry.width == 0 && len(definition.Condition) == 0 {
			entry.branches = append(entry.branches, c.expression(definition.Body, outer, c.ret))
			continue
		}
		m, inner := c.matcher(rewrite.PatternSpec{Args: definition.Call.Args, Condition: definition.Condition}, outer)
		for slot := range entry.width {
			m.given = append(m.given, slot)
		}
		n := c.node(opBind, inner, c.expression(definition.Body, inner, c.ret))
		n.matcher, n.source, n.defines = m, definition.Body, true
		entry.branches = append(entry.branches, n)
	}
}

func (c *compiler) label(action model.Action) model.Label {
	label, known := c.labels[action]
	if !known {
		label = model.FirstNamed + model.Label(len(c.actions))
		c.labels[action] = label
		c.actions = append(c.actions, action)
	}
	return label
}

func (c *compiler) template(t *theory.Term, s scope) template {
	var variables []theory.Variable
	var slots []int
	for _, v := range addVariables(nil, t) {
		if slot := s.slot(v); slot >= 0 {
			variables, slots = append(variables, v), append(slots, slot)
		}
	}
	if t.IsVariable() && len(slots) == 1 {
		return template{slots: slots}
	}
	return template{c.program.Template(t, variables), slots}
}

func (c *compiler) fail(format string, args ...any) {
	if c.err == nil {
		c.err = fmt.Errorf(format, args...)
	}
}

// slot returns the slot of a variable, or -1.
func (s scope) slot(v theory.Variable) int { return slices.Index(s.variables, v) }

// with returns the scope with more slots, and the number of the first.
func (s scope) with(variables ...theory.Variable) (scope, int) {
	first := len(s.variables)
	s.variables = append(slices.Clip(s.variables), variables...)
	return s, first
}

// reserve returns the scope with n more slots that hold no variable.
func (s scope) reserve(n int) (scope, []int) {
	s, first := s.with(make([]theory.Variable, n)...)
	slots := make([]int, n)
	for i := range slots {
		slots[i] = first + i
	}
	return s, slots
}
