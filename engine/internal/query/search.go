package query

import (
	"errors"
	"fmt"

	"maudelens/engine/internal/check/linear"
	"maudelens/engine/internal/check/partial"
	"maudelens/engine/internal/logic"
	"maudelens/engine/internal/machine"
	"maudelens/engine/internal/model/space"
	"maudelens/engine/internal/problem"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/strategy"
	"maudelens/engine/internal/symmetry"
	"maudelens/engine/internal/term"
	"maudelens/engine/report"
	"maudelens/internal/present"
)

// search decides a prepared problem in the way that its options ask.
func (p *Problem) search(need needs, result *report.CheckResult) error {
	err := p.followPlan(need, result)
	if refusal, ok := errors.AsType[*symmetry.Refusal](err); ok {
		return p.explainRefusal(refusal)
	}
	return err
}

func (p *Problem) followPlan(need needs, result *report.CheckResult) error {
	if p.plan.isPartial() && p.linearFormula() == nil {
		return machine.InputErrorf("--simulate, --depth and --guide look at single executions, so they need a formula of LTL, "+
			"or `A` before one; this formula is in %s", p.logic)
	} else if p.plan.isPartial() {
		p.formula, p.query = p.linearFormula(), linearQuery{}
	}
	if len(p.plan.symmetry) > 0 {
		if err := p.useSymmetry(need); err != nil {
			return err
		}
	}
	if p.plan.runs > 0 {
		return p.simulate(result)
	}
	if p.plan.guide != nil {
		if err := p.followGuide(result); err != nil || result.Verdict != "" {
			return err
		}
	}
	if p.plan.depth != partial.Unbounded {
		if err := p.searchToDepth(result); err != nil || result.Verdict != "" {
			return err
		}
	}
	_, err := p.decide(result)
	return err
}

// linearFormula returns the formula of LTL that the property's is equivalent to, if that is plain to see.
func (p *Problem) linearFormula() *logic.Formula {
	switch f := p.formula; {
	case p.logic == logic.LTL || p.query == linearQuery{}:
		return f
	case f != nil && f.Op == logic.All && p.options.PurgeFails != "no" && !f.Left.Contains((*logic.Formula).IsQuantified):
		return f.Left
	}
	return nil
}

// searchToDepth leaves the verdict open if the model ends within the depth, for an ordinary check to give it.
func (p *Problem) searchToDepth(result *report.CheckResult) error {
	judge := partial.NewJudge(p.Context, p.model.Space, p.formula)
	found, err := judge.Search(partial.Bounds{Budget: p.budget(), Depth: p.plan.depth})
	if result.States = found.States; found.Path.Len() == 0 && !found.Exhausted && found.Covered >= 0 {
		p.searched.Covered = &found.Covered
	}
	switch {
	case err != nil:
		return err
	case found.Path.Len() > 0:
		return p.refuteBy(judge, found.Path, result)
	case found.Exhausted:
		return nil
	}
	return &report.LimitError{Limit: report.StepLimit, Reason: "no violation within " + present.Count(found.Covered, "step")}
}

// followGuide leaves the verdict open unless the terms of the guide have a counterexample.
func (p *Problem) followGuide(result *report.CheckResult) error {
	whole := p.model.Whole()
	guide, err := p.guideModel(p.worker, p.initial)
	if err != nil {
		return err
	}
	judge := partial.NewJudge(p.Context, whole.Space, p.formula)
	found, err := judge.Guided(guide.NewWorker(p.Context), partial.Bounds{Budget: p.budget(), Depth: p.plan.depth})
	if _, deep := errors.AsType[*strategy.LimitError](err); deep && p.control.Strategy == nil {
		return nil // the guide has gone as far as it can
	}
	if result.States = found.States; err != nil || found.Path.Len() == 0 {
		return withoutState(err)
	}
	p.model, p.searched.Symmetry, p.searched.Guided = whole, nil, true
	result.Notes = append(result.Notes, "The counterexample was found among the terms that the guide reaches.")
	return p.refuteBy(judge, found.Path, result)
}

func (p *Problem) guideModel(w *rewrite.Worker, initial term.Term) (*space.Space, error) {
	guide, err := problem.New(w, problem.Config{Initial: initial, Strategy: p.plan.guide, Options: strategy.Options{Biased: p.control.Biased}})
	if err != nil {
		return nil, fmt.Errorf("in the guide: %w", err)
	}
	return guide.Space, nil
}

// refuteBy shows a counterexample than which the search would have found none shorter.
func (p *Problem) refuteBy(judge *partial.Judge, path space.Path, result *report.CheckResult) error {
	p.Announce(report.Violated)
	at, err := judge.Violation(partial.StatesOf(path))
	if err == nil {
		_, err = p.refuted(linear.Result{Counterexample: path, Violation: at, Nearest: true}, result)
	}
	return err
}
