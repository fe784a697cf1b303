package linear

import (
	"slices"

	"maudelens/engine/internal/logic/accept"
	"maudelens/engine/internal/model/space"
)

// A depth-first search can follow one endless path, or one vast region, while a
// violation lies a few steps from the start. So each time that it has grown
// fourfold, a shallow search looks breadth first at a small share as many pairs.
const (
	leastShallow   = 256
	shallowShare   = 16
	largestShallow = 100_000
)

// shallowDue reports whether it is time for a shallow search, which it is also just before giving up.
func (s *search) shallowDue() bool {
	if s.count < s.nextShallow && s.count != s.options.MaxStates || s.lastShallow == s.count {
		return false
	}
	s.lastShallow, s.nextShallow = s.count, 4*s.count
	return true
}

// from returns a search of the same product that starts at a pair, and knows nothing yet.
func (s *search) from(start pair, options Options) *search {
	fresh := newSearch(s.ctx, s.worker.Space, s.automaton, s.premises, options)
	fresh.start = start
	return fresh
}

// searchShallow looks for a counterexample near the start. Errors are for the search to meet.
func (s *search) searchShallow() (space.Path, bool) {
	budget := min(max(s.count/shallowShare, leastShallow), largestShallow)
	r := s.from(s.start, Options{}).newRegion(1)
	if r.widen(int(budget)); len(r.Pairs) == 0 || r.connect() != nil {
		return space.Path{}, false
	}
	if path, ok := r.bestPath(); ok && r.summaries.failure() == nil {
		return path, true
	}
	// Failing a cycle, the formula may have failed for good on the way to some pair.
	nearest := slices.IndexFunc(r.Pairs, func(p pair) bool { return p.Goal.Settled() })
	r.Graph, r.finite = accept.Graph{Automaton: r.Automaton}, true
	if nearest < 0 || r.connect() != nil {
		return space.Path{}, false
	}
	bad, ok := accept.ShortestThrough(r.FairCycles(), 0, func(node int32) bool { return int(node) == nearest }, r.hop)
	if !ok {
		return space.Path{}, false
	}
	return s.complete(bad, r.Pairs[nearest], budget)
}

// complete continues a path after which the formula has failed for good.
func (s *search) complete(bad space.Path, settled pair, budget int64) (space.Path, bool) {
	if s.certain() {
		budget = patience
	}
	if path, _, ok := s.continuation(budget).continuing(settled); ok {
		return joined(bad.Prefix, path), true
	}
	return cutShort(bad), s.certain()
}
