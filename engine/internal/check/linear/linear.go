// Package linear decides whether all executions of a model satisfy a linear
// formula. A space and a formula go in; a verdict comes out, with a short
// counterexample or with what makes a success doubtful.
//
// One goroutine searches the product of the model and the automaton of the
// negated formula, depth first, for a fair cycle. The others only expand states
// ahead of it, so the verdict, the count of states and the counterexample are
// the same for any number of them. A safety property of a large model needs no
// cycle: all goroutines search breadth first, in the order of a single one.
package linear

import (
	"context"
	"errors"

	"maudelens/engine/internal/logic"
	"maudelens/engine/internal/logic/buchi"
	"maudelens/engine/internal/model/space"
)

// Options are the settings of a check.
type Options struct {
	space.Budget
	// FinitePaths allows a counterexample without a cycle: a path after which the
	// formula fails whatever comes next, where no cycle is within easy reach.
	FinitePaths bool
	// Doubts asks for Result.Vacuity and Result.NeverTrue.
	Doubts bool
	// Nearest asks for Result.Violation, and for a counterexample on which that is least.
	Nearest bool
	// VerdictOnly spares the work on a counterexample.
	VerdictOnly bool
	// Cost, if set, returns the rewrites that the edges and some propositions of a state
	// take. The dearer the states, the fewer are spent on a shorter counterexample.
	Cost func(state space.ID, propositions []int) int64
	// OnViolation, if set, is called when the verdict is known, before the work on a counterexample.
	OnViolation func()
	// Aside, if set, is called by the searching goroutine at each multiple of 1,024
	// states. If it returns true, the check ends with ErrAside.
	Aside func(states int64) bool
}

// ErrAside says that Options.Aside has ended a check.
var ErrAside = errors.New("the search was set aside")

// within returns the options of a side search, which is bounded and has no helpers.
func within(states int64) Options { return Options{Budget: space.Budget{MaxStates: states}} }

// Vacuity says whether a model has any execution.
type Vacuity uint8

// The answers. A model with endless paths but no cycle stays undecided.
const (
	HasExecutions Vacuity = iota
	Vacuous
	Undecided
)

// A Result is the outcome of a check.
type Result struct {
	Holds          bool
	States         int64
	Counterexample space.Path
	// Violation is the first step of the counterexample at which the formula has
	// failed whatever comes next. Nearest says that no execution has an earlier one.
	Violation int
	Nearest   bool
	// Covered is a number of steps within which no path has a violation, also after an error.
	Covered   int
	Vacuity   Vacuity
	NeverTrue []int // the propositions that are false in all states reached
}

// patience is the number of further states spent on a cycle that would only
// round off an answer that is already certain.
const patience = 100_000

// Check checks a linear formula. After an error, the result has only the count of states.
func Check(ctx context.Context, model *space.Space, formula *logic.Formula, options Options) (Result, error) {
	// An automaton doubles with each premise, where a condition costs next to nothing.
	premises, conclusion := logic.SplitPremises(formula)
	if len(premises) < model.Mode.MinPremises {
		premises, conclusion = nil, formula
	}
	s := newSearch(ctx, model, buchi.New(logic.Unary(logic.Not, conclusion)), premises, options)
	if options.VerdictOnly && len(premises) == 0 {
		if holds, known, err := s.scanInvariant(); known || err != nil {
			return Result{Holds: holds, Violation: NoViolation}, err
		}
	}
	outcome, err := s.run()
	result := Result{States: s.count, Violation: NoViolation}
	if s.sweep != nil {
		result.Covered = max(s.sweep.depth-1, 0)
	}
	if model.History != nil {
		result.States = model.CountBases(func(state space.ID) bool { return int(state) < len(s.reached) && s.reached[state] })
	}
	if err == nil && outcome != exhausted && options.OnViolation != nil {
		options.OnViolation()
	}
	switch {
	case err != nil:
		s.confine(err)
	case outcome != exhausted && options.VerdictOnly:
	case outcome == swept:
		result.Counterexample = s.sweep.path
		if options.Nearest {
			result.Violation, result.Nearest = s.sweep.depth, true
		}
	case outcome != exhausted:
		result.Counterexample, err = s.counterexample(outcome)
		if err == nil && options.Nearest && len(premises) == 0 {
			err = s.locate(&result)
		}
	default:
		result.Holds = true
		if options.Doubts {
			result.NeverTrue = s.neverTrue()
			result.Vacuity = s.vacuity()
		}
	}
	return result, err
}

// confine keeps the path to the state of an error within what the search has expanded.
func (s *search) confine(err error) {
	if failed, ok := errors.AsType[*space.StateError](err); ok {
		var live []bool
		for _, p := range s.live {
			live = covering(live, p.State)
			live[p.State] = true
		}
		failed.Through = func(state space.ID) bool { return int(state) < len(live) && live[state] }
	}
}

// vacuity looks for any execution at all, after a search that found no violation.
func (s *search) vacuity() Vacuity {
	if !s.worker.Controlled || s.sawCycle && !s.worker.Keeps(space.Marks) && s.worker.Conditions == nil {
		return HasExecutions
	}
	options := within(s.count + patience)
	if s.options.MaxStates > 0 {
		options.MaxStates = min(options.MaxStates, s.options.MaxStates)
	}
	switch outcome, err := newSearch(s.ctx, s.worker.Space, buchi.New(logic.Constant(true)), nil, options).run(); {
	case err != nil:
		return Undecided
	case outcome == exhausted:
		return Vacuous
	}
	return HasExecutions
}

// neverTrue evaluates what the search had no need to. It is only a hint, so it
// gives up in silence.
func (s *search) neverTrue() []int {
	var never []int
	for prop, seen := range s.worker.SeenTrue() {
		for id := 0; id < len(s.reached) && !seen; id++ {
			if s.reached[id] {
				var err error
				if seen, err = s.worker.Valuation(space.ID(id)).Value(prop); err != nil {
					return nil
				}
			}
		}
		if !seen {
			never = append(never, prop)
		}
	}
	return never
}
