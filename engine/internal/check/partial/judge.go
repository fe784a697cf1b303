// Package partial looks for a counterexample to a linear formula in a part of a
// model: along one path, among some states, or within some steps of the start.
// A space and a formula go in; out comes a counterexample, or none.
//
// What it finds is an execution of the whole model, under its strategy and fair
// to its assumptions. Finding nothing says nothing about the rest of the model.
// No result depends on what the space had stored before.
package partial

import (
	"context"
	"errors"
	"slices"

	"maudelens/engine/internal/check/linear"
	"maudelens/engine/internal/digraph"
	"maudelens/engine/internal/logic"
	"maudelens/engine/internal/logic/buchi"
	"maudelens/engine/internal/model/space"
)

// A Judge decides what refutes one formula in one space, for one goroutine.
type Judge struct {
	*space.Worker
	// Safety says that every violation has a prefix after which the formula fails whatever comes next.
	Safety bool

	ctx       context.Context
	formula   *logic.Formula
	automaton *buchi.Automaton // of the negated formula, without its fairness premises
	premised  bool
	failed    map[space.ID]bool // states through which no execution passes
}

// NewJudge returns a judge that fails once ctx ends. Without a formula, it lets every path go on.
func NewJudge(ctx context.Context, model *space.Space, formula *logic.Formula) *Judge {
	if formula == nil {
		return &Judge{Worker: model.NewWorker(ctx), Safety: true, ctx: ctx}
	}
	premises, conclusion := logic.SplitPremises(formula)
	return &Judge{
		Worker: model.NewWorker(ctx), Safety: len(premises) == 0 && promisesNothing(formula),
		ctx: ctx, formula: formula, automaton: buchi.New(logic.Unary(logic.Not, conclusion)),
		premised: len(premises) > 0, failed: map[space.ID]bool{},
	}
}

// promisesNothing reports whether a formula has no until in negation normal form.
func promisesNothing(formula *logic.Formula) bool {
	type signed struct {
		*logic.Formula
		negated bool
	}
	seen := map[signed]bool{}
	var safe func(signed) bool
	safe = func(f signed) bool {
		if f.Formula == nil || seen[f] {
			return true
		}
		seen[f] = true
		inner := f.negated != (f.Op == logic.Not)
		return (f.Op != logic.Until || f.negated) && (f.Op != logic.Release || !f.negated) &&
			safe(signed{f.Left, inner}) && safe(signed{f.Right, inner})
	}
	return safe(signed{formula, false})
}

// Forget makes the judge as good as new, so that what it finds does not depend on its past.
func (j *Judge) Forget() { clear(j.failed) }

// Goals are the ways in which the rest of a path may yet violate the formula.
type Goals []*buchi.State

// Start returns the goals before the initial state.
func (j *Judge) Start() Goals {
	if j.formula == nil {
		return Goals{nil}
	}
	return Goals{j.automaton.Initial}
}

// Advance returns the goals after a state. Bad says that the formula has failed there, whatever comes next.
func (j *Judge) Advance(goals Goals, state space.ID) (next Goals, bad bool, err error) {
	if j.formula == nil {
		return goals, false, nil
	}
	for _, goal := range goals {
		moves, err := j.automaton.Moves(j.ctx, goal, j.Valuation(state))
		if err != nil {
			return nil, false, err
		}
		if len(goals) == 1 && len(moves) == 1 && moves[0].To == goal {
			return goals, j.isBad(goal), nil
		}
		for _, move := range moves {
			if bad = bad || j.isBad(move.To); !slices.Contains(next, move.To) {
				next = append(next, move.To)
			}
		}
	}
	return next, bad, nil
}

// isBad needs the premises to be absent, since they may ask for what no execution does.
func (j *Judge) isBad(goal *buchi.State) bool { return goal.Settled() && !j.premised }

// Violation returns the index of the first state at which the formula has failed
// whatever comes next, or linear.NoViolation.
func (j *Judge) Violation(states []space.ID) (int, error) {
	goals := j.Start()
	for i, state := range states {
		var (
			bad bool
			err error
		)
		if goals, bad, err = j.Advance(goals, state); bad || err != nil {
			return i, err
		}
	}
	return linear.NoViolation, nil
}

// ErrUndecided says that the formula failed on a path, and that no execution was
// found to go on from there, although there may be one.
var ErrUndecided = errors.New("no execution was found after a path on which the formula fails")

// Complete returns an execution that starts with a bad prefix, or the empty path
// if there is none. It looks at no more than patience states. When rules run
// freely every path goes on, so the prefix itself will do if no loop is in reach.
func (j *Judge) Complete(states []space.ID, patience int64) (space.Path, error) {
	last := states[len(states)-1]
	if j.failed[last] {
		return space.Path{}, nil
	}
	path, err := j.pathThrough(states)
	if err != nil || patience == 0 && !j.Controlled {
		return path, err
	}
	var expanded []space.ID
	rest, err := j.check(logic.Constant(false), last, patience, func(state space.ID) bool { return !j.failed[state] }, &expanded)
	switch {
	case err != nil && !j.Controlled && j.ctx.Err() == nil:
		return path, nil
	case errors.Is(err, space.ErrTooManyStates):
		return space.Path{}, ErrUndecided
	case err != nil:
		return space.Path{}, err
	case rest.Len() == 0:
		for _, state := range expanded {
			j.failed[state] = true
		}
		return rest, nil
	}
	return space.Path{Prefix: slices.Concat(path.Prefix[:len(states)-1], rest.Prefix), Cycle: rest.Cycle}.Folded(), nil
}

// Among returns a violating execution that stays among some states, or the empty path.
func (j *Judge) Among(admits func(space.ID) bool) (space.Path, error) {
	initial, err := j.Initial()
	if err != nil {
		return space.Path{}, err
	}
	return j.check(j.formula, initial, 0, admits, new([]space.ID))
}

// pathThrough returns the finite path that visits some states, each a successor of the one before.
func (j *Judge) pathThrough(states []space.ID) (space.Path, error) {
	hops := make([]space.Hop, len(states))
	for i, state := range states {
		if hops[i] = (space.Hop{State: state, Edge: digraph.NoEdge}); i == len(states)-1 {
			break
		}
		targets, err := j.Successors(state)
		if err != nil {
			return space.Path{}, err
		}
		if hops[i].Edge = int32(slices.Index(targets, states[i+1])); hops[i].Edge < 0 {
			return space.Path{}, space.ErrUnstable
		}
	}
	return space.Path{Prefix: hops}, nil
}

// Follow returns the path that takes the same edges as one of another space of the same model.
func (j *Judge) Follow(other space.Path) (space.Path, error) {
	hops := slices.Concat(other.Prefix, other.Cycle)
	state, err := j.Initial()
	for i := 0; i < len(hops) && err == nil; i++ {
		if hops[i].State = state; hops[i].Edge == digraph.NoEdge {
			break
		}
		var targets []space.ID
		if targets, err = j.Successors(state); err == nil && int(hops[i].Edge) >= len(targets) {
			err = space.ErrUnstable
		} else if err == nil {
			state = targets[hops[i].Edge]
		}
	}
	loop := len(other.Prefix)
	return space.Path{Prefix: hops[:loop:loop], Cycle: hops[loop:]}, err
}

// StatesOf returns the states of the prefix of a path, and then those of its cycle.
func StatesOf(path space.Path) []space.ID {
	states := make([]space.ID, 0, path.Len())
	for _, hop := range slices.Concat(path.Prefix, path.Cycle) {
		states = append(states, hop.State)
	}
	return states
}
