package linear

import (
	"slices"

	"maudelens/engine/internal/logic/buchi"
	"maudelens/engine/internal/model/space"
)

// NoViolation is Result.Violation where only the loop breaks the formula.
const NoViolation = -1

// The search for the nearest violation may visit this many times the pairs that
// the search for any violation did, and some more.
const (
	nearestShare = 4
	leastNearest = 50_000
)

// settles reports whether a move leaves nothing to satisfy, and returns that goal.
func settles(moves []buchi.Move) (*buchi.State, bool) {
	for _, move := range moves {
		if move.To.Settled() {
			return move.To, true
		}
	}
	return nil, false
}

// locate finds where the formula of a counterexample has failed for good, if it
// has, and then looks for a counterexample on which it does so sooner.
func (s *search) locate(result *Result) (err error) {
	if result.Violation, err = s.violation(result.Counterexample); err == nil && result.Violation != NoViolation {
		s.nearest(result)
	}
	return err
}

// violation returns the first step of a path at which the formula has failed
// whatever comes next. It goes round the loop once.
func (s *search) violation(path space.Path) (int, error) {
	goals := []*buchi.State{s.start.Goal}
	for i, hop := range slices.Concat(path.Prefix, path.Cycle) {
		var next []*buchi.State
		for _, goal := range goals {
			moves, err := s.automaton.Moves(s.ctx, goal, s.worker.Valuation(hop.State))
			if _, settled := settles(moves); settled || err != nil {
				return i, err
			}
			for _, move := range moves {
				if !slices.Contains(next, move.To) {
					next = append(next, move.To)
				}
			}
		}
		goals = next
	}
	return NoViolation, nil
}

// nearest improves a result whose formula fails for good at some step. It searches
// breadth first for an earlier such step, through which an execution passes.
func (s *search) nearest(result *Result) {
	if s.sweep == nil {
		s.sweep = newSweep(s)
	}
	b := s.sweep
	b.deepest, b.finite = result.Violation-1, len(result.Counterexample.Cycle) == 0
	most := s.affordable(nearestShare*s.count, nearestRewrites, int(nearestShare*s.count)+leastNearest)
	found, err := b.run(func(pair) (outcome, error) {
		if b.visited > most {
			return paused, nil
		}
		return exhausted, nil
	})
	if result.Nearest = err == nil && found != paused; result.Nearest && found == swept {
		result.Counterexample, result.Violation = b.path, b.depth
	}
}

// continuation returns a search for any execution from a pair, within some states.
func (s *search) continuation(states int64) *search {
	rest := s.from(s.start, within(states))
	rest.options.Cost = s.options.Cost
	rest.nextShallow, rest.lastShallow = states+1, states
	return rest
}

// continuing returns an execution from a settled pair. Failed says that there is
// none. Only then may the search be used again.
func (s *search) continuing(settled pair) (path space.Path, failed, ok bool) {
	if s.start = settled; s.marks.get(settled) == dead {
		return path, true, false
	}
	found, err := s.explore()
	if err == nil && found == fairCycle {
		path, err = s.counterexample(found)
	}
	if err != nil || found != fairCycle {
		return path, err == nil && found == exhausted, false
	}
	return path, false, true
}

// joined returns an execution after the steps that lead to its start.
func joined(prefix []space.Hop, rest space.Path) space.Path {
	return space.Path{Prefix: slices.Concat(prefix, rest.Prefix), Cycle: rest.Cycle}.Folded()
}
