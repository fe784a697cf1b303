package query

import (
	"cmp"
	"context"
	"errors"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/machine"
	"maudelens/engine/internal/mode"
	"maudelens/engine/internal/model/space"
	"maudelens/engine/internal/problem"
	"maudelens/engine/report"
)

// Check decides a property, in the logic that its formula shows.
func Check(ctx context.Context, snapshot *analysis.Snapshot, property *theory.Property, options report.CheckOptions) (*report.CheckResult, error) {
	return CheckIn(ctx, mode.Fast(), snapshot, property, options)
}

// CheckIn is Check for any mode.
func CheckIn(ctx context.Context, m mode.Mode, snapshot *analysis.Snapshot, property *theory.Property, options report.CheckOptions) (*report.CheckResult, error) {
	p, err := open(ctx, m, snapshot, property, options.Limits, options.ModelOptions, options.Progress)
	if err != nil {
		return nil, err
	}
	defer p.Stop()
	if property.Formula == nil {
		return nil, machine.InputErrorf("there is no formula to check")
	}
	if property.Quantitative() {
		return p.checkQuantity()
	}
	if p.view, err = p.newView(options.Columns); err != nil {
		return nil, err
	}
	if p.plan, err = planOf(property); err != nil {
		return nil, err
	}
	result := &report.CheckResult{}
	var need needs
	if options.Counterexamples > 1 {
		need.columns = space.Labels
	}
	if err = p.prepare(nil, need); err == nil {
		err = p.search(need, result)
	}
	if err == nil && result.Verdict == report.Holds && !result.Vacuous {
		cmp.Or(p.summarised, p).doubt(result)
	}
	if err == nil && result.Counterexample != nil && options.Counterexamples > 1 && p.summarised == nil {
		p.others(result, options.Counterexamples)
	}
	return p.conclude(result, err)
}

// decide fills in the verdict and what explains it, and returns the path shown.
func (p *Problem) decide(result *report.CheckResult) (space.Path, error) {
	decide := p.query.decide
	if p.mayNest() {
		decide = (*Problem).decideNested
	}
	path, err := decide(p, result)
	if err == nil && result.Verdict == report.Holds {
		usage := cmp.Or(p.summarised, p).model.Usage()
		result.Biased = usage.Biased
		if !result.Vacuous {
			result.UnfiredRules = p.unfired(usage.Fired)
		}
	}
	return path, err
}

// conclude turns whatever ended the work early into the verdict unknown.
func (p *Problem) conclude(result *report.CheckResult, err error) (*report.CheckResult, error) {
	if err != nil {
		var (
			limit  *report.LimitError
			replay *problem.ReplayError
		)
		*result = report.CheckResult{Verdict: report.Unknown, States: result.States}
		cause := err
		switch err = machine.Explain(err, p.snapshot, p.limits); {
		case errors.As(err, &limit):
			var where string
			if limit.Limit != report.Cancelled {
				where, result.Path = p.unfinished(cause)
			}
			result.Limit, result.Reason = limit.Limit, limit.Reason+where+p.growth(limit.Limit)
			if limit.Limit == report.MemoryLimit && p.limits.MemoryOrigin != "" {
				result.Notes = []string{"With a higher limit, the system may end the process before it has an answer."}
			}
		case errors.As(err, &replay), errors.Is(err, space.ErrUnstable):
			result.Reason = err.Error()
		default:
			return nil, err
		}
	}
	if p.plan != nil {
		p.advise(result)
	}
	result.Property, result.Logic, result.Seconds = p.info(), string(p.logic), p.Seconds()
	return result, nil
}
