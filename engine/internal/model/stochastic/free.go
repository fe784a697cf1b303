package stochastic

import (
	"errors"
	"slices"
	"sync"
	"sync/atomic"

	"maudelens/engine/internal/model/space"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

// successors returns the rewrites of a term. Their values are copied, since to
// reduce a weight may apply rules, which reuses their space.
func (g *Generator) successors(w *rewrite.Worker, into []rewrite.Successor, from term.Term) []rewrite.Successor {
	into = w.Successors(into[:0], g.rules, from, nil)
	for i := 0; i < len(into) && len(g.Metadata) > 0; i++ {
		into[i].Values = slices.Clone(into[i].Values)
	}
	return into
}

func (g *Generator) expandFreely(state int32) {
	results, known := g.ahead[state]
	if !known {
		g.results = g.successors(g.w, g.results, g.Term(state))
		results = g.results
	}
	g.weighAll(state, results, func(i int32) int32 { return g.stateOf(results[i].Term) })
}

func (g *Generator) weighAll(state int32, results []rewrite.Successor, number func(int32) int32) {
	from := g.Term(state)
	for i, result := range results {
		action := g.ruleActions[result.Rule.Index]
		g.transitions = append(g.transitions, Transition{int32(i), action, g.weigh(from, result.Term, action, result.Values)})
	}
	g.distribute(from, number)
}

// Prefetch has other workers of the program find the rewrites of the next states
// from one on, unless that is done. If one fails, Choices meets the same error in its turn.
func (g *Generator) Prefetch(first int32, helpers func() []*rewrite.Worker) {
	count := min(g.Len()-first, mostPrefetch)
	if _, done := g.ahead[first]; done || g.rules == nil || g.stumbled || count < leastPrefetch || len(helpers()) < 2 {
		return
	}
	found, failures := make([][]rewrite.Successor, count), make([]error, len(helpers()))
	var taken atomic.Int32
	var running sync.WaitGroup
	for h, w := range helpers() {
		running.Go(func() {
			failures[h] = w.Try(func() {
				var results []rewrite.Successor
				for i := taken.Add(1) - 1; i < count; i = taken.Add(1) - 1 {
					results = g.successors(w, results, g.Term(first+i))
					found[i] = slices.Clone(results)
				}
			})
		})
	}
	running.Wait()
	g.ahead = map[int32][]rewrite.Successor{}
	if g.stumbled = errors.Join(failures...) != nil; !g.stumbled {
		for i, results := range found {
			g.ahead[first+int32(i)] = results
		}
	}
}

// The states that are worth sharing out at once.
const leastPrefetch, mostPrefetch = 32, 2048

// expandLazily is expandFreely without the results, which cost more than the
// matches and of which a walk needs one. The target of the i-th rewrite is ^i.
func (g *Generator) expandLazily(state int32) {
	g.results = g.results[:0]
	g.w.Steps(g.rules, g.Term(state), nil, nil, func(match *rewrite.Match) bool {
		g.results = append(g.results, rewrite.Successor{Rule: match.Rule, Values: match.Observe(nil)})
		return true
	})
	g.weighAll(state, g.results, func(i int32) int32 { return ^i })
}

// resolve replaces those of a state's targets that expandLazily has left open.
func (g *Generator) resolve(state int32, targets []int32) {
	defer g.w.Release(g.w.Mark())
	open := map[int32]int{}
	for at, target := range targets {
		if target < 0 {
			open[^target] = at
		}
	}
	i, left := int32(0), len(open)
	g.w.Steps(g.rules, g.Term(state), nil, nil, func(match *rewrite.Match) bool {
		if at, wanted := open[i]; wanted {
			targets[at], left = g.stateOf(g.w.Keep(match.Result())), left-1
		}
		i++
		return left > 0
	})
	if left > 0 {
		g.w.Fail(space.ErrUnstable)
	}
}
