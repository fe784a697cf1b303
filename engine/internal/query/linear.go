package query

import (
	"context"

	"maudelens/engine/internal/check/linear"
	"maudelens/engine/internal/logic"
	"maudelens/engine/internal/machine"
	"maudelens/engine/internal/model/space"
	"maudelens/engine/report"
)

// A linearQuery decides a formula of LTL.
type linearQuery struct{}

func (linearQuery) needs(*Problem) (needs, error) { return needs{}, nil }

func (linearQuery) decide(p *Problem, result *report.CheckResult) (space.Path, error) {
	options := linear.Options{Budget: p.budget(), FinitePaths: true, Doubts: true, Nearest: true}
	options.OnViolation = func() { p.Announce(report.Violated) }
	options.Cost = func(state space.ID, propositions []int) int64 { return p.model.Cost(p.Context, state, propositions) }
	share := &runShare{Problem: p}
	if p.plan != nil {
		options.Aside = share.aside
	}
	found, err := linear.Check(p.Context, p.model.Space, p.formula, options)
	if result.States = found.States; share.settles(found, err) {
		return space.Path{}, share.refute(result)
	} else if err != nil {
		if found.Covered > 0 {
			p.searched.Covered = &found.Covered
		}
		return space.Path{}, err
	}
	if found.Holds {
		result.Verdict, result.Vacuous = report.Holds, found.Vacuity == linear.Vacuous
		if p.vacuityUnknown = found.Vacuity == linear.Undecided; p.vacuityUnknown {
			result.Notes = append(result.Notes, "No execution was found within the limits, so the property may hold only because the strategy allows none.")
		}
		if !result.Vacuous {
			result.NeverTrue = p.neverTrue(found.NeverTrue)
		}
		p.recheck = func(ctx context.Context, formula *logic.Formula) (bool, error) {
			again, err := linear.Check(ctx, p.model.Space, formula, linear.Options{Budget: machine.Budget(p.limits, nil), VerdictOnly: true})
			return again.Holds, err
		}
		return space.Path{}, nil
	}
	return p.refuted(found, result)
}

// refuted replays a counterexample, and makes it the result.
func (p *Problem) refuted(found linear.Result, result *report.CheckResult) (space.Path, error) {
	trace, err := p.trace(found.Counterexample, result)
	if err == nil {
		err = trace.replay.Refutes(p.formula)
	}
	if err != nil {
		return space.Path{}, err
	}
	result.Verdict, result.Counterexample = report.Violated, trace.Trace
	result.Explanation = logic.WhyNot(p.formula, &trace.replay.Word, p.names)
	switch at := found.Violation; {
	case at == linear.NoViolation:
		result.Unfair = p.unfair(trace.execution)
	case at < len(trace.execution.Steps):
		if trace.Violation = &at; !found.Nearest {
			result.Notes = append(result.Notes, "The search for the shortest way to a violation was cut short, so there may be a shorter one.")
		}
	}
	if len(trace.Cycle) == 0 {
		result.Notes = append(result.Notes, "The formula fails however this path goes on. No loop was found after it, so the model may be infinite.")
	}
	return found.Counterexample, nil
}
