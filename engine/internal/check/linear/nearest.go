package linear

import (
	"slices"

	"maudelens/engine/internal/digraph"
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
	type arrival struct {
		from, edge, depth int32
	}
	var pairs digraph.Numbering[pair]
	arrivals := []arrival{{}}
	budget := nearestShare*s.count + leastNearest
	// One search continues all the candidates, so that it learns once which have failed.
	rest := s.continuation(max(budget, patience))
	w := s.worker.NewWorker(s.ctx)
	for i := pairs.Number(s.start); int(i) < len(arrivals) && int(arrivals[i].depth) < result.Violation; i++ {
		p := pairs.Keys[i]
		moves, err := s.automaton.Moves(s.ctx, p.Goal, w.Valuation(p.State))
		if err != nil || int64(i) > budget {
			return
		}
		if goal, ok := settles(moves); ok {
			var prefix []space.Hop
			for at := i; at > 0; at = arrivals[at].from {
				prefix = append(prefix, space.Hop{State: pairs.Keys[arrivals[at].from].State, Edge: arrivals[at].edge})
			}
			slices.Reverse(prefix)
			path, failed, ok := rest.continuing(prefix, pair{State: p.State, Goal: goal})
			switch {
			case failed:
				continue
			case !ok && s.certain() && len(result.Counterexample.Cycle) == 0:
				path = space.Path{Prefix: append(prefix, space.Hop{State: p.State, Edge: digraph.NoEdge})}
			case !ok:
				return
			}
			result.Counterexample, result.Violation = path, len(prefix)
			break
		}
		if len(moves) == 0 || int(arrivals[i].depth) == result.Violation-1 {
			continue
		}
		targets, err := w.Successors(p.State)
		if err != nil {
			return
		}
		for _, move := range moves {
			for edge, target := range targets {
				if int(pairs.Number(pair{State: target, Goal: move.To})) == len(arrivals) {
					arrivals = append(arrivals, arrival{i, int32(edge), arrivals[i].depth + 1})
				}
			}
		}
	}
	result.Nearest = true
}

// continuation returns a search for any execution from a pair, within some states.
func (s *search) continuation(states int64) *search {
	rest := s.from(s.start, within(states))
	rest.nextShallow, rest.lastShallow = states+1, states
	return rest
}

// continuing returns an execution that starts with a prefix, which leads to a settled
// pair. Failed says that there is none. Only then may the search be used again.
func (s *search) continuing(prefix []space.Hop, settled pair) (path space.Path, failed, ok bool) {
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
	return space.Path{Prefix: slices.Concat(prefix, path.Prefix), Cycle: path.Cycle}.Folded(), false, true
}
