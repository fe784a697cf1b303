package finiteness

import (
	"fmt"

	"maudelens/analysis/theory"
)

// Diagnostics reports each recursive call that is not a tail call, and each
// argument that keeps growing. The first is information, and a warning where a
// property that is checked under it may get no verdict.
func Diagnostics(modules []*theory.Module, properties []*theory.Property) []theory.Diagnostic {
	r := reporter{graphs: map[*theory.Module]*Graph{}, reported: map[finding]bool{}}
	for _, p := range properties {
		if p.Module != nil && p.Strategy != nil {
			s := r.graph(p.Module).newSurvey()
			s.visit(p.Strategy, position{})
			r.report(s, p)
		}
	}
	for _, m := range modules {
		if len(m.Strats) == 0 {
			continue
		}
		var s *survey
		for _, statement := range m.Own() {
			if statement.Form != theory.Definition {
				continue
			}
			if s == nil {
				s = r.graph(m).newSurvey()
			}
			s.reach(statement.Call.Strat)
		}
		if s != nil {
			r.report(s, nil)
		}
	}
	return r.diagnostics
}

type finding struct {
	span theory.Span
	code string
}

type reporter struct {
	graphs      map[*theory.Module]*Graph
	reported    map[finding]bool
	diagnostics []theory.Diagnostic
}

func (r *reporter) graph(m *theory.Module) *Graph {
	if r.graphs[m] == nil {
		r.graphs[m] = NewGraph(m)
	}
	return r.graphs[m]
}

func (r *reporter) report(s *survey, property *theory.Property) {
	f, recursions := s.finish(), s.breaking()
	for i, call := range f.Breaking {
		help := "LTL can be checked all the same, if the terms and arguments are finitely many"
		switch {
		case f.BoundedDepth:
			help = "an argument shrinks at every such call, so the depth of the recursion is bounded"
		case call.Undecided != "":
			help = "a check may have no verdict, since " + call.Undecided
		case len(f.Growing) > 0:
			help = "model checking may not end unless the depth of the recursion is bounded"
		}
		// Only a formula of branching time has the sort of actions in its module.
		risky := property != nil && !f.BoundedDepth &&
			(call.Undecided != "" || len(f.Growing) > 0 || property.Module.SortsByName[theory.ActionSort] != nil)
		if property != nil && !risky {
			continue
		}
		d := theory.Diagnostic{
			Span: call.Span, Severity: theory.Info, Code: "non-tail-recursion",
			Message: fmt.Sprintf("this recursive call of `%s` is not a tail call: %s", call.Callee, call.Reason),
			Help:    help, Fixes: s.refactorings(recursions[i]),
		}
		if risky {
			d.Severity = theory.Warning
			d.Related = []theory.Note{{Span: property.Span, Message: "this property is checked under it"}}
		}
		r.add(d)
	}
	for _, call := range f.Growing {
		r.add(theory.Diagnostic{
			Span: call.Span, Severity: theory.Hint, Code: "growing-argument", Message: call.Reason,
			Help: "each value is a new state, so model checking ends only if the calls do",
		})
	}
}

func (r *reporter) add(d theory.Diagnostic) {
	if key := (finding{d.Span, d.Code}); d.Span.Known() && !r.reported[key] {
		r.reported[key] = true
		r.diagnostics = append(r.diagnostics, d)
	}
}
