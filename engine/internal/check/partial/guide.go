package partial

import (
	"context"
	"errors"

	"maudelens/engine/internal/model/space"
)

// The part of the model that a guide has reached is searched each time that the
// guide's states have grown fourfold. A guide whose states outnumber its terms too
// far is growing a stack, and has shown what it has to show.
const (
	firstGuided   = 256
	statesPerTerm = 64
	spareGuided   = 100_000
)

// Guided checks the executions whose terms a guide reaches. The guide is a model
// with the same store of terms. It only selects states, so where it stops is no
// end of an execution. It gets half of the budget's states.
func (j *Judge) Guided(guide *space.Worker, bounds Bounds) (found Finding, err error) {
	initial, err := guide.Initial()
	if err != nil {
		return found, err
	}
	queue, seen, terms := []space.ID{initial}, []bool{}, map[uint32]bool{guide.State(initial).Term: true}
	*element(&seen, initial) = true
	bounds.Admits = func(state space.ID) bool { return terms[j.State(state).Term] }
	for next, due, depth, levelEnd := 0, firstGuided, 0, 1; ; next++ {
		if next == levelEnd {
			depth, levelEnd = depth+1, len(queue)
		}
		done := next == len(queue) || depth == bounds.Depth || len(queue) > statesPerTerm*len(terms)+spareGuided ||
			bounds.MaxStates > 0 && int64(len(queue)) > bounds.MaxStates/2
		if done || len(queue) >= due {
			if found, err = j.Search(bounds); errors.Is(err, space.ErrTooManyStates) {
				return found, nil
			} else if done || err != nil || found.Path.Len() > 0 {
				return found, err
			}
			due = 4 * len(queue)
		}
		targets, err := guide.Successors(queue[next])
		if failed, ok := errors.AsType[*space.StateError](err); ok {
			return found, failed.Err // its number is not one of the model
		} else if err != nil || j.ctx.Err() != nil {
			return found, errors.Join(err, context.Cause(j.ctx))
		}
		for _, target := range targets {
			if known := element(&seen, target); !*known {
				*known, terms[guide.State(target).Term], queue = true, true, append(queue, target)
			}
		}
	}
}
