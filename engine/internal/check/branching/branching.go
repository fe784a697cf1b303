// Package branching checks formulas of CTL, CTL* and the mu-calculus. A whole
// graph and a well-formed formula go in; the verdict at the initial node comes
// out, with a path wherever one explains it.
//
// CTL and the mu-calculus without alternation take time linear in the graph.
// Nothing recurses on the size of the graph.
package branching

import (
	"context"
	"slices"

	"maudelens/engine/internal/digraph"
	"maudelens/engine/internal/logic"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/model/kripke"
	"maudelens/engine/internal/model/space"
)

// A Result is the outcome of a check.
type Result struct {
	Holds bool
	// Path is a witness or a counterexample. It is empty if no one path explains the verdict.
	Path kripke.Path
	// End is what settles the matter at the end of a finite path, or all along a cycle.
	End *logic.Formula
	// NeverTrue lists the propositions that are false in all nodes.
	NeverTrue []int
}

// A set of nodes has an entry for each node of the graph.
type set = []bool

type checker struct {
	ctx      context.Context
	graph    *kripke.Graph
	sources  *digraph.Graph[model.Label] // the transpose
	props    []set
	terms    map[signed]*term
	fairness *space.Fairness // nil without assumptions
	err      error
}

// Check evaluates a formula. One that speaks of a path is meant of all paths.
// For CTL and CTL*, a node without edges stays where it is for ever, and if the
// model has conditions, the paths are the fair ones. Every node must then have one.
func Check(ctx context.Context, g *kripke.Graph, formula *logic.Formula) (Result, error) {
	c := &checker{ctx: ctx, graph: g, sources: g.Transpose(), terms: map[signed]*term{}}
	if g.Worker.Conditions != nil {
		c.fairness = g.Worker.NewFairness()
	}
	var result Result
	for prop := range g.Worker.Propositions {
		c.props = append(c.props, c.where(func(n int32) bool {
			value := false
			if !c.stopped() {
				value, c.err = g.Worker.Valuation(g.Members(n)[0]).Value(prop)
			}
			return value
		}))
		if !slices.Contains(c.props[prop], true) {
			result.NeverTrue = append(result.NeverTrue, prop)
		}
	}
	if formula.IsPath() {
		formula = logic.Unary(logic.All, formula)
	}
	result.Holds = c.value(c.compile(formula, false, nil))[0]
	result.Path, result.End = c.witness(c.compile(formula, !result.Holds, nil))
	if c.stopped() {
		return Result{}, c.err
	}
	return result, nil
}

func (c *checker) stopped() bool {
	if c.err == nil && c.ctx.Err() != nil {
		c.err = context.Cause(c.ctx)
	}
	return c.err != nil
}

func (c *checker) where(test func(n int32) bool) set {
	s := make(set, c.graph.Len())
	for n := range s {
		s[n] = test(int32(n))
	}
	return s
}

// value returns the nodes where a state formula holds. The caller must not change them.
func (c *checker) value(t *term) set {
	if t.value != nil {
		return t.value
	}
	var value set
	switch t.op {
	case logic.True, logic.False:
		value = c.where(func(int32) bool { return t.op == logic.True })
	case logic.Prop:
		value = c.props[t.source.Prop]
	case logic.Not:
		inner := c.value(t.args[0])
		value = c.where(func(n int32) bool { return !inner[n] })
	case logic.And, logic.Or:
		value = slices.Clone(c.value(t.args[0]))
		for _, arg := range t.args[1:] {
			for n, holds := range c.value(arg) {
				if holds == (t.op == logic.Or) {
					value[n] = holds
				}
			}
		}
	case logic.Exists:
		value = c.exists(t.args[0])
	case logic.Diamond, logic.Box:
		value = c.modal(t, c.value(t.args[0]))
	case logic.Mu, logic.Nu:
		value = c.fixedPoint(t)
	case logic.Variable:
		value = t.binder.estimate
	}
	if len(t.free) == 0 {
		t.value = value
	}
	return value
}

func (c *checker) modal(t *term, inner set) set {
	wanted := t.op == logic.Diamond
	return c.where(func(n int32) bool {
		return wanted == slices.ContainsFunc(c.graph.Edges(n), func(e kripke.Edge) bool {
			return inner[e.To] == wanted && c.allows(t, e)
		})
	})
}

// allows reports whether a modality speaks of an edge. The loops on solutions
// and deadlocks are no rewrites, so they are in the complement of no list.
func (c *checker) allows(t *term, e kripke.Edge) bool {
	actions := t.source.Actions
	if actions.Except && (len(actions.Labels) == 0 || e.Label < model.FirstNamed) {
		return len(actions.Labels) == 0
	}
	return actions.Has(c.graph.Name(e.Label))
}
