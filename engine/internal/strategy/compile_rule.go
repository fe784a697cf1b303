package strategy

import (
	"fmt"
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/rewrite"
)

// A selection identifies a RuleSpec, so that equal ones are compiled once.
type selection struct {
	label, bound string
	reach        theory.Reach
}

func (c *compiler) application(e *theory.Strategy, s scope, next *node) *node {
	spec := rewrite.RuleSpec{Reach: theory.Anywhere}
	if e.Top {
		spec.Reach = theory.AtTop // and without extension, as in Maude
	}
	if e.Form == theory.Apply {
		spec.Label, spec.Solved = e.Name.Text, true
	}
	var values []template
	for _, b := range e.Bindings {
		if !slices.Contains(spec.Bound, b.Variable.Variable()) {
			spec.Bound, values = append(spec.Bound, b.Variable.Variable()), append(values, c.template(b.Value, s))
		}
	}
	if len(e.Subs) == 0 {
		n := c.node(opApply, s, next)
		n.rules, n.terms = c.rules(spec), values
		return n
	}

	// The rule's variables are not those of the strategy, whatever their names.
	inner := scope{variables: make([]theory.Variable, len(s.variables)), inside: s.inside}
	inner, first := inner.with(spec.Bound...)
	choice := c.node(opChoice, inner, nil)
	for _, rule := range c.program.Module.StatementsOf(theory.Rule) {
		if rule.Label.Text == spec.Label && runs(rule, spec.Bound, len(e.Subs)) {
			choice.branches = append(choice.branches, c.conditionalRule(e, rule, spec.Reach, s, inner, next))
		}
	}
	n := c.node(opLet, inner, choice)
	n.terms = values
	for i := range values {
		n.slots = append(n.slots, first+i)
	}
	return n
}

func (c *compiler) rules(spec rewrite.RuleSpec) *rules {
	key := selection{label: spec.Label, reach: spec.Reach}
	for _, v := range spec.Bound {
		key.bound += fmt.Sprintf("%s %d ", v.Name, v.Sort.ID)
	}
	if known := c.selected[key]; known != nil {
		return known
	}
	c.selections++
	spec.AnyOrder = c.stepwise
	spec.Observed = map[*theory.Statement][]theory.Variable{}
	for action, variables := range c.options.Observed {
		spec.Observed[action.Rule] = variables
	}
	r := &rules{id: uint32(c.selections), spec: spec, set: c.program.Rules(spec)}
	for _, rule := range r.set.Rules {
		r.labels = append(r.labels, c.label(model.Action{Rule: rule.Statement}))
		r.assignments = append(r.assignments, 0)
		for _, fragment := range rule.Statement.Condition {
			if fragment.Form == theory.Assignment {
				r.assignments[rule.Index]++
			}
		}
	}
	c.selected[key] = r
	return r
}

// runs reports whether a rule has the given number of rewriting conditions,
// and binds every variable before it uses it.
func runs(rule *theory.Statement, given []theory.Variable, rewrites int) bool {
	bound := addVariables(slices.Clone(given), rule.Left)
	closed := func(terms ...*theory.Term) bool { return len(addVariables(slices.Clip(bound), terms...)) == len(bound) }
	for _, fragment := range rule.Condition {
		used, pattern := []*theory.Term{fragment.Left, fragment.Right}, (*theory.Term)(nil)
		switch fragment.Form {
		case theory.Assignment:
			used, pattern = used[1:], fragment.Left
		case theory.Rewrite:
			used, pattern = used[:1], fragment.Right
			rewrites--
		case theory.Equality, theory.SortTest:
		}
		if !closed(used...) {
			return false
		}
		bound = addVariables(bound, pattern)
	}
	return rewrites == 0 && closed(rule.Right)
}

// conditionalRule compiles one rule as a chain of nodes, so that a subsearch
// for one of its conditions is scheduled like any other.
func (c *compiler) conditionalRule(e *theory.Strategy, rule *theory.Statement, reach theory.Reach, outer, s scope, next *node) *node {
	equational, rest := splitCondition(rule.Condition)
	m, s := c.matcher(rewrite.PatternSpec{Pattern: rule.Left, Condition: equational, Reach: reach, Frozen: true}, s)
	s, slots := s.reserve(2)
	redex := c.node(opRedex, s, nil)
	redex.matcher, redex.site = m, &site{context: slots[0], kinds: []*theory.Kind{rule.Left.Sort.Kind}}

	redex.rounds = 1
	last := redex
	for _, sub := range e.Subs {
		fragment := rest[0]
		equational, rest = splitCondition(rest[1:])
		start := c.template(fragment.Left, s)
		s, slots = s.reserve(1)
		solve := c.node(opSolve, s, nil)
		solve.terms, solve.slots, solve.sub = []template{start}, slots, c.detach(sub, outer, false)

		m, s = c.matcher(rewrite.PatternSpec{Args: []*theory.Term{fragment.Right}, Condition: equational}, s)
		m.given = append(m.given, slots[0])
		solve.next = c.node(opBind, s, nil)
		solve.next.matcher, solve.next.rounds = m, 1
		last.next, last = solve, solve.next
	}

	n := c.node(opRewrite, s, next)
	n.terms, n.site, n.scope = []template{c.template(rule.Right, s)}, redex.site, s.variables
	n.label, n.source = c.label(model.Action{Rule: rule}), e
	for _, v := range c.options.Observed[model.Action{Rule: rule}] {
		n.observed = append(n.observed, slices.Index(s.variables, v))
	}
	last.next = n
	return redex
}

// splitCondition cuts a condition before its first rewriting fragment.
func splitCondition(condition theory.Condition) (equational, rest theory.Condition) {
	i := slices.IndexFunc(condition, func(f theory.Fragment) bool { return f.Form == theory.Rewrite })
	if i < 0 {
		return condition, nil
	}
	return condition[:i], condition[i:]
}
