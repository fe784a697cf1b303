package strategy

import (
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/rewrite"
)

// matcher prepares a matching problem, and returns the scope after a match.
// The pattern is compiled later, when it is known which variables are read.
func (c *compiler) matcher(spec rewrite.PatternSpec, s scope) (*matcher, scope) {
	m := &matcher{spec: spec}
	variables := addVariables(nil, spec.Pattern)
	variables = addVariables(variables, spec.Args...)
	for _, v := range addConditionVariables(variables, spec.Condition) {
		if slot := s.slot(v); slot >= 0 {
			m.spec.Bound, m.given = append(m.spec.Bound, v), append(m.given, slot)
		} else {
			m.fresh = append(m.fresh, v)
		}
	}
	s, m.first = s.with(m.fresh...)
	return m, s
}

func (c *compiler) finishMatcher(n *node) {
	m := n.matcher
	read := func(slot int) bool {
		if n.op == opTest {
			return false
		}
		if site := n.site; site != nil {
			if slices.Contains(site.sources, slot) || site.shape != nil && slices.Contains(site.shape.slots, slot) {
				return true
			}
		}
		return slices.Contains(n.next.live, slot)
	}
	for i, v := range m.fresh {
		if !read(m.first + i) {
			m.spec.Unused = append(m.spec.Unused, v)
		}
	}
	var err error
	if m.pattern, err = c.program.Pattern(m.spec); err != nil {
		c.fail("a pattern of the strategy cannot run: %w", err)
		return
	}
	for i, v := range m.fresh {
		if read(m.first + i) {
			m.binds = append(m.binds, binding{slices.Index(m.pattern.Variables, v), m.first + i})
		}
	}
}

func (c *compiler) matchrew(e *theory.Strategy, s scope, next *node) *node {
	next.join = true
	spec := rewrite.PatternSpec{Pattern: e.Pattern, Condition: e.Condition, Reach: e.Reach}
	if e.Pattern.IsVariable() && e.Reach == theory.AtTop && len(e.Args) == 1 {
		// The context is the bare hole, so this only binds variables.
		m, inner := c.matcher(spec, s)
		inner.body = false
		n := c.node(opBind, inner, c.weighed(e, m, inner, c.expression(e.Subs[0], inner, next)))
		n.matcher, n.rounds = m, 3
		return n
	}

	var m *matcher
	inner := s
	if !c.program.Mode.Plain && e.Weight == nil && fusable(e, s) {
		inner, _ = s.with(e.Pattern.Variable())
		spec.Pattern, spec.Condition = e.Condition[0].Left, e.Condition[1:]
		m, inner = c.matcher(spec, inner)
		m.portion = e.Pattern.Sort
	} else {
		m, inner = c.matcher(spec, s)
	}
	site, inner := c.site(e, inner)
	var body *node
	if len(e.Args) == 1 {
		inner.inside = site
		plug := c.node(opPlug, inner, next)
		plug.site = site
		body = c.expression(e.Subs[0], inner, plug)
	} else {
		body = c.fork(e, site, inner, next)
	}
	body = c.weighed(e, m, inner, body)
	n := c.node(opFocus, s, body)
	n.matcher, n.site, n.width = m, site, max(len(inner.variables), body.width)
	n.rounds = 2
	return n
}

// fusable reports whether amatchrew X s.t. P := X may match P in X's place,
// instead of building every sublist or subset for X first. An operator with an
// identity but no associativity could collapse onto a portion that extension
// does not offer to P.
func fusable(e *theory.Strategy, s scope) bool {
	if !e.Pattern.IsVariable() || s.slot(e.Pattern.Variable()) >= 0 || len(e.Condition) == 0 || len(e.Args) != 1 {
		return false
	}
	x, first := e.Pattern.Variable(), e.Condition[0]
	if first.Form != theory.Assignment || !first.Right.IsVariable() || first.Right.Variable() != x || first.Left.IsVariable() {
		return false
	}
	if op := first.Left.Op; op.Flags.Has(theory.Idem) || op.Identity != nil && !plainList(first.Left) {
		return false
	}
	return !slices.Contains(addConditionVariables(addVariables(nil, first.Left), e.Condition[1:]), x)
}

// plainList reports whether an associative term has a two-sided identity and
// an argument that keeps it from collapsing onto a term of another list.
func plainList(t *theory.Term) bool {
	if !t.Op.Flags.Has(theory.Assoc | theory.LeftID | theory.RightID) {
		return false
	}
	return slices.ContainsFunc(t.Args, func(arg *theory.Term) bool {
		if arg.Op == t.Op {
			return plainList(arg)
		}
		return arg.Op != nil && arg.Op != t.Op.Identity.Op && arg.Op.Identity == nil &&
			arg.Op.Flags&(theory.Assoc|theory.Idem|theory.Iter) == 0
	})
}

func (c *compiler) site(e *theory.Strategy, s scope) (*site, scope) {
	site := &site{outer: s.inside, span: e.Span}
	for _, arg := range e.Args {
		slot := s.slot(arg.Variable())
		if slot < 0 {
			c.fail("the variable %s of a matchrew is not in its pattern", arg.Text)
		}
		site.sources, site.kinds = append(site.sources, slot), append(site.kinds, arg.Sort.Kind)
	}
	if !e.Pattern.IsVariable() {
		shape := c.template(e.Pattern, s)
		site.shape = &shape
	}
	s, slots := s.reserve(2)
	site.context = slots[0]
	return site, s
}

// fork compiles the branches of a matchrew with several subterms.
func (c *compiler) fork(e *theory.Strategy, site *site, s scope, next *node) *node {
	var branches []*node
	for i, sub := range e.Subs {
		branches = append(branches, c.detach(sub, s, s.inline))
		site.laterSteps = append(site.laterSteps, slices.ContainsFunc(e.Subs[i+1:], mayStep))
		site.laterLoops = append(site.laterLoops, slices.ContainsFunc(e.Subs[i+1:], mayLoop))
	}
	s, site.terms = s.reserve(len(e.Subs))
	s, site.controls = s.reserve(len(e.Subs))
	parallel := c.node(opParallel, s, next)
	parallel.site, parallel.source = site, e
	fork := c.node(opFork, s, parallel)
	fork.site, fork.branches, fork.source = site, branches, e
	fork.slots = slices.Concat(site.terms, site.controls)
	return fork
}

// addVariables appends the variables of terms that the list lacks.
func addVariables(list []theory.Variable, terms ...*theory.Term) []theory.Variable {
	for _, t := range terms {
		if t == nil {
			continue
		}
		t.Walk(func(sub *theory.Term) bool {
			if sub.IsVariable() && !slices.Contains(list, sub.Variable()) {
				list = append(list, sub.Variable())
			}
			return true
		})
	}
	return list
}

func addConditionVariables(list []theory.Variable, condition theory.Condition) []theory.Variable {
	for _, fragment := range condition {
		list = addVariables(list, fragment.Left, fragment.Right)
	}
	return list
}
