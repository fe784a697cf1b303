package query

import (
	"context"
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/check/branching"
	"maudelens/engine/internal/logic"
	"maudelens/engine/internal/machine"
	"maudelens/engine/internal/model/kripke"
	"maudelens/engine/internal/model/space"
	"maudelens/engine/internal/problem"
	"maudelens/engine/report"
)

// A branchingQuery decides a formula of CTL, CTL* or the mu-calculus.
type branchingQuery struct{}

func (branchingQuery) needs(p *Problem) (needs, error) {
	if p.options.KleeneIteration {
		return needs{}, machine.InputErrorf("finite iteration applies only to LTL, and this formula is in %s", p.logic)
	}
	if len(p.property.Assumptions) > 0 && p.logic == logic.MuCalculus {
		return needs{}, machine.InputErrorf("fairness cannot be assumed in the mu-calculus, which speaks of states and not of paths; " +
			"write the property in LTL, CTL or CTL*, or express the fairness with fixed points")
	}
	if p.tellsStepsApart() && (p.options.PurgeFails == "no" || mergeOf(p.options, kripke.ByTermAndLabel) != kripke.ByTermAndLabel) {
		return needs{}, machine.InputErrorf("assumptions, `fired`, `enabled` and `solution` are about histories of terms and labels, " +
			"so failed states must be purged and states merged by edge, as they are by default")
	}
	return needs{columns: space.Labels, failedStates: p.options.PurgeFails == "no"}, nil
}

func (branchingQuery) decide(p *Problem, result *report.CheckResult) (space.Path, error) {
	merge := kripke.ByTerm
	if p.formula.NamesActions() || p.tellsStepsApart() {
		merge = kripke.ByTermAndLabel
	}
	g, states, err := kripke.Whole(p.Context, p.model.NewWorker(p.Context), p.options.PurgeFails != "no", mergeOf(p.options, merge), p.budget())
	if result.States = states; err != nil {
		return space.Path{}, err
	}
	if p.options.PurgeFails != "no" && len(g.Edges(0)) == 0 {
		result.Verdict, result.Vacuous = report.Holds, true
		return space.Path{}, nil
	}
	found, err := branching.Check(p.Context, g, p.formula)
	if err != nil {
		return space.Path{}, err
	}
	p.recheck = func(ctx context.Context, formula *logic.Formula) (bool, error) {
		again, err := branching.Check(ctx, g, formula)
		return again.Holds, err
	}
	shown := &result.Counterexample
	result.Verdict, result.Explanation = report.Violated, "the formula is false in the initial state, and no single path shows why"
	if found.Holds {
		shown, result.Verdict, result.Explanation, result.NeverTrue = &result.Witness, report.Holds, "", p.neverTrue(found.NeverTrue)
	} else if p.model.Usage().Biased {
		result.Notes = append(result.Notes, "A matchrew rewrote its subterms in order. With their steps interleaved, the verdict might differ.")
	}
	if found.Path.Len() == 0 {
		return space.Path{}, nil
	}
	path, ok := g.Execution(found.Path)
	if !ok {
		return space.Path{}, nil
	}
	trace, err := p.trace(path, result)
	if err != nil {
		return space.Path{}, err
	}
	*shown, result.Explanation = trace.Trace, logic.Shows(found.End, len(trace.Prefix), len(trace.Cycle) > 0, p.names)
	if !found.Holds && p.logic != logic.MuCalculus {
		result.Unfair = p.unfair(trace.execution)
	}
	return path, nil
}

// tellsStepsApart reports whether the property depends on the labels of steps.
func (p *Problem) tellsStepsApart() bool {
	return len(p.property.Assumptions) > 0 || slices.ContainsFunc(p.propositions, func(prop *theory.Term) bool {
		event := problem.EventOf(p.property, prop)
		return event != nil && event.Form != theory.Deadlock
	})
}

func mergeOf(o report.ModelOptions, usual kripke.Merge) kripke.Merge {
	switch o.MergeStates {
	case "state":
		return kripke.ByTerm
	case "edge":
		return kripke.ByTermAndLabel
	case "no":
		return kripke.Apart
	}
	return usual
}
