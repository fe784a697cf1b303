package query

import (
	"maudelens/engine/internal/check/branching"
	"maudelens/engine/internal/logic"
	"maudelens/engine/internal/machine"
	"maudelens/engine/internal/model/kripke"
	"maudelens/engine/internal/model/space"
	"maudelens/engine/report"
)

// A branchingQuery decides a formula of CTL, CTL* or the mu-calculus.
type branchingQuery struct{}

func (branchingQuery) needs(p *Problem) (needs, error) {
	if p.options.KleeneIteration {
		return needs{}, machine.InputErrorf("finite iteration applies only to LTL, and this formula is in %s", p.logic)
	}
	return needs{columns: space.Labels, failedStates: p.options.PurgeFails == "no"}, nil
}

func (branchingQuery) decide(p *Problem, result *report.CheckResult) (space.Path, error) {
	merge := kripke.ByTerm
	if p.formula.NamesActions() {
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
	if *shown, _, err = p.trace(path, result); err == nil {
		result.Explanation = logic.Shows(found.End, len((*shown).Prefix), len((*shown).Cycle) > 0, p.names)
	}
	return path, err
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
