package engine

import (
	"context"
	"errors"
	"fmt"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/check"
	"maudelens/engine/internal/check/branching"
	"maudelens/engine/internal/check/graph"
	"maudelens/engine/internal/check/logic"
	"maudelens/engine/internal/check/problem"
	"maudelens/engine/internal/check/space"
	"maudelens/engine/internal/machine"
)

// Check decides a property of a snapshot, in the logic that its formula shows.
//
// A limit or a cancellation is no error: the verdict is then unknown, with the
// reason. The error is an *InputError if the property or its module is at fault.
func Check(ctx context.Context, snapshot *analysis.Snapshot, property *theory.Property, options CheckOptions) (*CheckResult, error) {
	s, err := newStudy(ctx, snapshot, property, options.Limits, options.ModelOptions, options.Progress)
	if err != nil {
		return nil, err
	}
	defer s.Stop()
	if property.Formula == nil {
		return nil, machine.InputErrorf("there is no formula to check")
	}
	view, err := s.newView(options.Columns)
	if err != nil {
		return nil, err
	}
	result := &CheckResult{}
	if err = s.prepare(nil, false); err == nil {
		_, err = s.decide(result, view)
	}
	return s.conclude(result, err)
}

// decide fills in the verdict and what explains it, and returns the path shown.
func (s *study) decide(result *CheckResult, view *view) (path check.Path, err error) {
	if s.logic == logic.LTL {
		path, err = s.decideLinear(result, view)
	} else {
		path, err = s.decideBranching(result, view)
	}
	if err == nil && result.Verdict == Holds {
		usage := s.model.Usage()
		result.Biased = usage.Biased
		if !result.Vacuous {
			result.UnfiredRules = s.unfired(usage.Fired)
		}
	}
	return path, err
}

// conclude turns whatever ended the work early into the verdict unknown.
func (s *study) conclude(result *CheckResult, err error) (*CheckResult, error) {
	if err != nil {
		var (
			limit  *LimitError
			replay *problem.ReplayError
		)
		*result = CheckResult{Verdict: Unknown, States: result.States}
		switch err = machine.Explain(err, s.snapshot, s.limits); {
		case errors.As(err, &limit):
			result.Limit, result.Reason = limit.Limit, limit.Reason+s.growth(limit.Limit)
		case errors.As(err, &replay), errors.Is(err, space.ErrUnstable):
			result.Reason = err.Error()
		default:
			return nil, err
		}
	}
	result.Property, result.Logic, result.Seconds = s.info(), string(s.logic), s.Seconds()
	return result, nil
}

// growth names the call that is the likely reason why a model had no end.
func (s *study) growth(limit Limit) string {
	if s.control.Strategy == nil || s.model == nil || limit == Cancelled || limit == DepthLimit {
		return ""
	}
	finiteness := analysis.Finiteness(s.property.Module, s.control.Strategy)
	for _, calls := range [][]theory.RecursiveCall{finiteness.Growing, finiteness.Breaking} {
		if len(calls) > 0 {
			return fmt.Sprintf("; the call to `%s`%s may keep growing: %s", calls[0].Callee, machine.At(s.snapshot, calls[0].Span), calls[0].Reason)
		}
	}
	return ""
}

func (s *study) decideLinear(result *CheckResult, view *view) (check.Path, error) {
	options := machine.Search(s.limits, &s.States)
	options.FinitePaths, options.Doubts = true, true
	found, err := check.LTL(s.Context, s.model.Space, s.formula, options)
	if result.States = found.States; err != nil {
		return check.Path{}, err
	}
	if found.Holds {
		result.Verdict, result.Vacuous = Holds, found.Vacuity == check.Vacuous
		if found.Vacuity == check.Undecided {
			result.Notes = append(result.Notes, "No execution was found within the limits, so the property may hold only because the strategy allows none.")
		}
		if !result.Vacuous {
			result.NeverTrue = s.neverTrue(found.NeverTrue)
		}
		return check.Path{}, nil
	}
	trace, replay, err := s.trace(found.Counterexample, view, result)
	if err == nil {
		err = replay.Refutes(s.formula)
	}
	if err != nil {
		return check.Path{}, err
	}
	result.Verdict, result.Counterexample = Violated, trace
	result.Explanation = logic.WhyNot(s.formula, &replay.Word, s.names)
	if len(trace.Cycle) == 0 {
		result.Notes = append(result.Notes, "The formula fails however this path goes on. No loop was found after it, so the model may be infinite.")
	}
	return found.Counterexample, nil
}

func (s *study) decideBranching(result *CheckResult, view *view) (check.Path, error) {
	merge := graph.ByTerm
	if s.formula.NamesActions() {
		merge = graph.ByTermAndLabel
	}
	g, states, err := graph.Whole(s.Context, s.model.NewWorker(s.Context), s.options.PurgeFails != "no", mergeOf(s.options, merge), machine.Search(s.limits, &s.States))
	if result.States = states; err != nil {
		return check.Path{}, err
	}
	if s.options.PurgeFails != "no" && len(g.Edges(0)) == 0 {
		result.Verdict, result.Vacuous = Holds, true
		return check.Path{}, nil
	}
	found, err := branching.Check(s.Context, g, s.formula)
	if err != nil {
		return check.Path{}, err
	}
	shown := &result.Counterexample
	result.Verdict, result.Explanation = Violated, "the formula is false in the initial state, and no single path shows why"
	if found.Holds {
		shown, result.Verdict, result.Explanation, result.NeverTrue = &result.Witness, Holds, "", s.neverTrue(found.NeverTrue)
	} else if s.model.Usage().Biased {
		result.Notes = append(result.Notes, "A matchrew rewrote its subterms in order. With their steps interleaved, the verdict might differ.")
	}
	if found.Path.Len() == 0 {
		return check.Path{}, nil
	}
	path, ok := g.Execution(found.Path)
	if !ok {
		return check.Path{}, nil
	}
	if *shown, _, err = s.trace(path, view, result); err == nil {
		result.Explanation = logic.Shows(found.End, len((*shown).Prefix), len((*shown).Cycle) > 0, s.names)
	}
	return path, err
}

func mergeOf(o ModelOptions, usual graph.Merge) graph.Merge {
	switch o.MergeStates {
	case "state":
		return graph.ByTerm
	case "edge":
		return graph.ByTermAndLabel
	case "no":
		return graph.Apart
	}
	return usual
}

// unfired returns the user's executable rules that are not among those that fired.
func (s *study) unfired(fired []*theory.Statement) []Unused {
	// The instances of a parameterised rule share its span, and count as one.
	seen := map[theory.Span]bool{}
	for _, rule := range fired {
		seen[rule.Span] = true
	}
	var unused []Unused
	for _, rule := range s.property.Module.StatementsOf(theory.Rule) {
		if place, ok := s.snapshot.Locate(rule.Span); ok && !place.File.IsLibrary() && !rule.Nonexec && !seen[rule.Span] {
			seen[rule.Span] = true
			name := rule.Label.Text
			if name == "" {
				name = "unlabeled"
			}
			unused = append(unused, Unused{Name: name, Location: s.locate(rule.Span)})
		}
	}
	return unused
}

func (s *study) neverTrue(props []int) []Unused {
	var unused []Unused
	for _, prop := range props {
		unused = append(unused, Unused{Name: s.names[prop], Location: s.locate(s.propositions[prop].Op.Decls[0].Origin.Span)})
	}
	return unused
}
