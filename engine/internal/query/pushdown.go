package query

import (
	"context"
	"errors"
	"slices"
	"strconv"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/check/pushdown"
	"maudelens/engine/internal/logic"
	"maudelens/engine/internal/model/space"
	"maudelens/engine/internal/problem"
	"maudelens/engine/internal/strategy"
	"maudelens/engine/report"
)

// Summaries need every term, and explicit states every stack, and neither need be
// finitely many. So the two take turns, with budgets that grow from firstTurn states.
const (
	firstTurn  = 50_000
	turnGrowth = 8
)

// errBounded says that the stack has a bound, so that explicit states will do.
var errBounded = errors.New("the stack is bounded")

func undecidable(reason string) error {
	return &report.LimitError{Limit: report.DepthLimit, Reason: "the strategy's calls nest without bound, and " + reason}
}

// mayNest reports whether calls may nest without bound, in a way that summaries can follow.
func (p *Problem) mayNest() bool {
	if p.control.Strategy == nil || p.options.KleeneIteration || p.worker.Program.Mode.ShallowCalls == 0 {
		return false
	}
	f := analysis.Finiteness(p.property.Module, p.control.Strategy)
	return f.Verdict == theory.NotGuaranteed && !f.BoundedDepth && !slices.ContainsFunc(f.Breaking, func(c theory.RecursiveCall) bool { return c.Interleaved })
}

// decideNested is the query's decide where calls may nest without bound. What
// explicit states settle with a shallow stack, they settle as if there were no other way.
func (p *Problem) decideNested(result *report.CheckResult) (space.Path, error) {
	var first int64
	if p.logic != logic.LTL {
		first = turnGrowth * firstTurn // breadth first, it may never get deep
	}
	path, err := p.explicitly(result, p.worker.Program.Mode.ShallowCalls, first)
	if !isDeep(err) && !p.outOf(err, first) && (err != nil || !p.vacuityUnknown) {
		return path, err
	}
	explicit := true
	for states := int64(firstTurn); ; states *= turnGrowth {
		*result = report.CheckResult{}
		summarised := p.decideBySummaries(result, p.atMost(states))
		switch {
		case errors.Is(summarised, errBounded):
			return p.explicitly(result, 0, 0)
		case summarised == nil || p.Context.Err() != nil:
			return space.Path{}, summarised
		case explicit && (p.logic == logic.LTL || errors.Is(summarised, space.ErrTooManyStates)):
			if path, err = p.explicitly(result, 0, states); err == nil {
				return path, nil
			}
			explicit = errors.Is(err, space.ErrTooManyStates)
		}
		if !p.outOf(summarised, states) {
			return space.Path{}, summarised
		}
	}
}

func isDeep(err error) bool {
	limit, ok := errors.AsType[*strategy.LimitError](err)
	return ok && limit.Deep
}

// atMost returns a number of states, where 0 is any, or the user's limit if that is lower.
func (p *Problem) atMost(states int64) int64 {
	if states == 0 || p.limits.MaxStates > 0 && p.limits.MaxStates < states {
		return p.limits.MaxStates
	}
	return states
}

// outOf reports whether a search ran out of some states that are fewer than the user allows.
func (p *Problem) outOf(err error, states int64) bool {
	return errors.Is(err, space.ErrTooManyStates) && p.atMost(states) != p.limits.MaxStates
}

// explicitly runs the query within some waiting calls and states, where 0 is any.
func (p *Problem) explicitly(result *report.CheckResult, calls int, states int64) (space.Path, error) {
	limits := p.limits
	defer func() { p.limits = limits }()
	defer p.model.LimitCalls(0)
	p.model.LimitCalls(calls)
	*result, p.limits.MaxStates = report.CheckResult{}, p.atMost(states)
	path, err := p.query.decide(p, result)
	if recheck := p.recheck; err == nil && recheck != nil && calls > 0 {
		p.recheck = func(ctx context.Context, formula *logic.Formula) (bool, error) {
			defer p.model.LimitCalls(0)
			p.model.LimitCalls(calls)
			if holds, err := recheck(ctx, formula); !isDeep(err) {
				return holds, err
			}
			s, err := p.summarise(ctx, p.atMost(firstTurn))
			if err != nil {
				return false, err
			}
			return s.recheck(ctx, formula)
		}
	}
	return path, err
}

// A summarisedProblem is a problem whose model stops at calls and returns.
type summarisedProblem struct {
	Problem
	system *pushdown.System
}

func (p *Problem) summarise(ctx context.Context, states int64) (*summarisedProblem, error) {
	if p.logic == logic.LTL && slices.ContainsFunc(p.property.Events, func(e theory.Event) bool { return e.Form == theory.Enabled }) {
		return nil, undecidable("what is `enabled` after a history is then not decidable in general")
	}
	s, config := &summarisedProblem{Problem: *p}, p.config(needs{columns: space.Labels})
	config.Options.Pushdown = true
	var err error
	if s.model, err = problem.New(p.worker, config); err != nil {
		return nil, err
	}
	w, explorer := s.model.Pushdown(ctx)
	s.system, err = pushdown.Explore(ctx, w, explorer, space.Budget{MaxStates: states, Reached: &p.States})
	s.recheck = func(ctx context.Context, formula *logic.Formula) (bool, error) {
		found, err := s.system.Check(ctx, formula, s.model.Fired)
		return found == nil, err
	}
	return s, withoutState(err)
}

// withoutState drops the state from an error, where its number belongs to a model that is not kept.
func withoutState(err error) error {
	if failed, ok := errors.AsType[*space.StateError](err); ok {
		return failed.Err
	}
	return err
}

func (p *Problem) decideBySummaries(result *report.CheckResult, states int64) error {
	s, err := p.summarise(p.Context, states)
	switch {
	case err != nil:
		return err
	case p.logic == logic.LTL:
	case s.system.Unbounded():
		return undecidable("a formula of " + string(p.logic) + " is decided only where they do not; one of LTL is decided here too")
	default:
		return errBounded
	}
	result.States = s.system.States()
	found, err := s.system.Check(p.Context, p.formula, s.model.Fired)
	switch {
	case errors.Is(err, pushdown.ErrTooLong):
		return &report.LimitError{Limit: report.CapacityLimit, Reason: err.Error()}
	case err != nil:
	case found != nil:
		err = s.refute(result, found)
	default:
		result.Verdict = report.Holds
		if result.Vacuous, err = s.recheck(p.Context, logic.Constant(false)); !result.Vacuous {
			result.NeverTrue = p.neverTrue(s.system.NeverTrue(s.model.Fired))
		}
	}
	if err == nil {
		p.summarised = &s.Problem
	}
	return withoutState(err)
}

func (s *summarisedProblem) refute(result *report.CheckResult, found *pushdown.Counterexample) error {
	execution, err := s.model.Execution(s.Context, found.Path)
	if err != nil {
		return err
	}
	for i := range execution.Steps {
		execution.Steps[i].Calls = found.Depths[i]
	}
	if !s.model.IsFair(execution, found.Enabled) {
		return undecidable("the formula fails on a loop that may be unfair to a step which another choice of the strategy enables; that is not decidable in general")
	}
	trace, err := s.present(execution, result)
	if err == nil {
		err = trace.replay.Refutes(s.formula)
	}
	if err != nil {
		return err
	}
	result.Verdict, result.Counterexample, trace.Growing = report.Violated, trace.Trace, found.Growing
	result.Explanation = logic.WhyNot(s.formula, &trace.replay.Word, s.names)
	if found.Violation >= 0 && found.Violation < len(execution.Steps) {
		trace.Violation = &found.Violation
	}
	if found.Growing {
		result.Notes = append(result.Notes, "The terms repeat, but the stack grows: each turn of the loop leaves more calls waiting to return.")
	}
	return nil
}

// callsColumn heads the depth of calls. No term can be mistaken for it.
const callsColumn = "(calls)"

// showCalls gives the steps of a trace their depths, and a column for them, if calls may nest.
func (p *Problem) showCalls(trace *report.Trace, steps []report.Step, execution *problem.Execution) {
	if !slices.ContainsFunc(execution.Steps, func(s problem.Step) bool { return s.Calls > 0 }) ||
		analysis.Finiteness(p.property.Module, p.control.Strategy).Verdict != theory.NotGuaranteed {
		return
	}
	trace.Columns = append(slices.Clip(trace.Columns), callsColumn)
	for i := range steps {
		steps[i].Calls = execution.Steps[i].Calls
		steps[i].Columns = append(steps[i].Columns, strconv.Itoa(steps[i].Calls))
	}
}
