package query

import (
	"cmp"
	"errors"
	"strconv"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/machine"
	"maudelens/engine/report"
	"maudelens/internal/assignment"
)

// probabilisticGraph returns the model that a method gives, with exact probabilities.
func (d *drawing) probabilisticGraph(options report.GraphOptions) error {
	// The formula of a quantitative claim has no counterexample to mark.
	property, claimed := *d.property, theory.Option{}
	if property.Quantitative() {
		claimed, _ = property.Option("assign")
		property.Formula, d.property = nil, &property
	} else if property.Formula != nil {
		return machine.InputErrorf("a graph with probabilities marks no counterexample; name its propositions with --aprops")
	}
	further, err := d.parsePropositions(options.Propositions)
	if err != nil {
		return err
	}
	m := &measurement{Problem: d.Problem, result: &report.CheckResult{Quantity: &report.Quantity{}}}
	m.Assign, m.config.Exact, m.budget = *cmp.Or(options.Assign, &claimed.Value), true, options.Budget
	if err := errors.Join(d.worker.Try(d.reduceArguments), d.refuseUnknownOpaque()); err != nil {
		return err
	}
	if err := cmp.Or(d.readFormula(further), m.configure()); err != nil {
		return err
	}
	if m.config.Method.Kind == assignment.Step {
		return errOnlyEstimates
	}
	for _, key := range options.Expand {
		state, _ := strconv.Atoi(key)
		m.through = max(m.through, state)
	}
	depth := -1
	if options.Depth != nil {
		depth = *options.Depth
	}
	if err := m.explore(depth); err != nil {
		return refusal(err)
	}
	g, model := m.generator, m.checker.Model
	*d.out = report.StateGraph{Model: m.result.Model, Propositions: d.names, Complete: model.Len() == g.Len(), Edges: []report.GraphEdge{}}
	return d.worker.Try(func() {
		for s := range g.Len() {
			state := report.GraphState{ID: int(s), Key: strconv.Itoa(int(s)), Term: m.termText(g.Term(s)), Frontier: s >= model.Len()}
			for _, set := range m.checker.Propositions {
				state.Propositions = append(state.Propositions, set[s])
			}
			if !state.Frontier {
				d.out.Edges = m.appendEdges(d.out.Edges, s)
			}
			d.out.States = append(d.out.States, state)
		}
	})
}

func (m *measurement) appendEdges(edges []report.GraphEdge, s int32) []report.GraphEdge {
	model := m.checker.Model
	for c := model.Rows[s]; c < model.Rows[s+1]; c++ {
		for t := model.Columns[c]; t < model.Columns[c+1]; t++ {
			action, p := m.generator.Actions.Keys[m.actions[t]], model.P.At(t)
			if model.Rates != nil {
				p = p.Times(model.Rates.At(s))
			}
			edge := report.GraphEdge{From: int(s), To: int(model.To[t]), Label: action.Name, Weight: p.Fraction()}
			if model.Rows[s+1]-model.Rows[s] > 1 {
				edge.Choice = int(c-model.Rows[s]) + 1
			}
			if action.Rule != nil {
				edge.Rule = m.locate(action.Rule.Span)
			}
			edges = append(edges, edge)
		}
	}
	return edges
}
