package linear

import (
	"context"
	"math"
)

// A violation may lie deeper than a breadth-first search ever gets. So after each
// turn of so many pairs, the depth-first search goes on for a share as many. That
// is serial work, so the share is smaller in a large search.
const (
	longestTurn = 1024
	depthShare  = 32
	largeSearch = 1 << 17
	largeShare  = 256
)

// searchBreadthFirst decides a safety property, after the depth-first search has
// paused. It pauses too if it cannot tell whether an execution has a bad prefix.
func (s *search) searchBreadthFirst() (outcome, error) {
	b := newSweep(s)
	s.sweep, b.deepest, b.finite = b, math.MaxInt, true
	if !s.options.VerdictOnly {
		s.worker.Tree = b.tree
	}
	turn, deep := int(min(s.worker.Mode.FirstSweep, longestTurn)), paused
	found, err := b.run(func(p pair) (outcome, error) {
		err := s.reach(p.State)
		if err != nil || b.visited%turn != turn-1 {
			return exhausted, err
		}
		share := depthShare
		if b.visited > largeSearch {
			share = largeShare
		}
		s.allowed = s.entered + int64(max(turn/share, 1))
		if deep, err = s.explore(); deep != paused {
			return paused, err
		}
		return exhausted, nil
	})
	if deep == paused {
		return found, err
	}
	if deep == exhausted && err == nil && s.worker.Tree == b.tree {
		// The depth-first search has ended first, with all the edges.
		s.worker.Tree = nil
	}
	return deep, err
}

// scanInvariant decides a formula without any edge, if it turns out to ask the
// same of every state, and an earlier search has left them all.
func (s *search) scanInvariant() (holds, known bool, err error) {
	tree, goal := s.worker.Tree, s.automaton.Initial
	if tree == nil || !tree.Whole || !s.automaton.Terminal {
		return false, false, nil
	}
	for node := range tree.Len() {
		moves, err := s.automaton.Moves(s.ctx, goal, s.worker.Valuation(tree.State(node)))
		if err == nil && node%longestTurn == 0 {
			err = context.Cause(s.ctx)
		}
		if _, settled := settles(moves); settled || err != nil {
			// Only when rules run freely is there an execution through each state.
			return false, !s.worker.Controlled, err
		}
		if len(moves) != 1 || moves[0].To != goal {
			return false, false, nil
		}
	}
	return true, true, nil
}
