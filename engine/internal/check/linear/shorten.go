package linear

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"maudelens/engine/internal/digraph"
	"maudelens/engine/internal/logic/accept"
	"maudelens/engine/internal/logic/buchi"
	"maudelens/engine/internal/model/space"
)

// attempts holds how many pairs round the initial one are explored, one after the
// other, only to shorten a counterexample. States may be dear, so they
// stop at a result that is short enough, and the last is for searches at least that large.
var attempts = [...]int{30, 300, 4_000, 30_000}

const shortEnough = 6

// stepsForAnEnd is how much longer a counterexample may be for the sake of ending.
const stepsForAnEnd = 4

// A region is a part of the product as an explicit graph. Its first nodes are
// the live pairs from some place on.
type region struct {
	accept.Product
	*search
	from   uint32
	nearby map[pair]int32 // the other nodes
	finite bool           // a settled pair ends a path
}

func (s *search) newRegion(from uint32) *region {
	r := &region{search: s, from: from, nearby: map[pair]int32{}}
	r.Pairs = s.live[from-1 : len(s.live) : len(s.live)]
	r.Automaton = s.automaton
	if s.worker.Keeps(space.Marks) {
		r.Marks = func(e accept.Edge) []accept.Mark {
			return s.worker.Marks(r.Pairs[e.From].State, int(e.Origin))
		}
	}
	if s.summaries.fairness != nil {
		r.Fairness = r
	}
	return r
}

// Enabled returns nothing at the end of a finite path, which is no loop to be fair.
func (r *region) Enabled(node uint32) []accept.Condition {
	if r.finite && r.Pairs[node].Goal.Settled() {
		return nil
	}
	return r.summaries.Enabled(r.Pairs[node].State)
}

func (r *region) Taken(node uint32, edge int32) []accept.Condition {
	return r.summaries.Taken(r.Pairs[node].State, edge)
}

func (r *region) node(p pair) (int32, bool) {
	if mark := r.marks.get(p); mark != unseen {
		return int32(mark - r.from), mark != dead && mark >= r.from
	}
	node, ok := r.nearby[p]
	return node, ok
}

// A view is the model as a region sees it through one worker.
type view struct {
	worker *space.Worker
	finite bool
}

func (v view) Valuation(state space.ID) buchi.Valuation { return v.worker.Valuation(state) }

func (v view) Steps(from pair, yield func(space.ID, int32)) error {
	if v.finite && from.Goal.Settled() {
		yield(from.State, digraph.NoEdge)
		return nil
	}
	targets, err := v.worker.Successors(from.State)
	for i, target := range targets {
		yield(target, int32(i))
	}
	return err
}

// widen adds the unseen pairs nearest to the initial one, and returns the length
// up to which all lassos are now in the region. Dead pairs lead to no fair cycle.
// A state that cannot be expanded ends all widening: the search has its answer without it.
func (r *region) widen(budget int) (radius int) {
	system := view{r.worker.NewWorker(r.ctx), r.finite}
	queue, queued := []pair{r.start}, map[pair]bool{r.start: true}
	for i, levelEnd := 0, 1; i < len(queue); i++ {
		if i == levelEnd {
			radius, levelEnd = radius+1, len(queue)
		}
		if i == budget {
			return radius
		}
		err := r.Steps(r.ctx, system, queue[i], func(to pair, _ accept.Label) {
			if !queued[to] && r.marks.get(to) != dead {
				queue, queued[to] = append(queue, to), true
			}
		})
		if err != nil {
			break
		}
		if r.marks.get(queue[i]) == unseen {
			r.nearby[queue[i]] = int32(len(r.Pairs))
			r.Pairs = append(r.Pairs, queue[i])
		}
	}
	return math.MaxInt
}

// connect adds the edges between the pairs, whose states are all expanded by now.
func (r *region) connect() error { return r.Connect(r.ctx, view{r.worker, r.finite}, r.node) }

// hasFairCycle examines the finished component whose root is at a place.
func (s *search) hasFairCycle(place uint32) bool {
	r := s.newRegion(place)
	if r.connect() != nil {
		// Claiming a cycle hands the error to counterexample, which meets it again.
		return true
	}
	cycles := r.FairCycles()
	for node := range int32(r.Len()) {
		if cycles.Has(node) {
			return true
		}
	}
	return false
}

func (r *region) hop(e accept.Edge) space.Hop {
	return space.Hop{State: r.Pairs[e.From].State, Edge: e.Origin}
}

// bestPath returns the shortest lasso, or a slightly longer one that comes to
// an end. Where something good never happens, a loop invites the excuse that it
// is unfair to those who could move, but a deadlock has none.
func (r *region) bestPath() (space.Path, bool) {
	cycles := r.FairCycles()
	shortest, ok := accept.Shortest(cycles, 0, r.hop)
	if !ok || slices.ContainsFunc(r.Pairs, func(p pair) bool { return p.Goal.Settled() }) {
		return shortest, ok
	}
	final := func(node int32) bool {
		targets, _ := r.worker.Successors(r.Pairs[node].State) // stored, as the node has edges
		return len(targets) == 1 && targets[0] == r.Pairs[node].State
	}
	if ending, ok := accept.ShortestThrough(cycles, 0, final, r.hop); ok && ending.Len() <= shortest.Len()+stepsForAnEnd {
		return ending, true
	}
	return shortest, true
}

var errLostCycle = errors.New("internal error: the search found a violation, but no path leads to it")

// counterexample returns a short path that shows what the search has found.
func (s *search) counterexample(found outcome) (space.Path, error) {
	if found == shallow {
		return s.shallowPath, nil
	}
	budgets := attempts[:len(attempts)-1]
	if s.count >= int64(attempts[len(attempts)-1]) {
		budgets = attempts[len(attempts)-1:]
	}
	var path space.Path
	for _, budget := range budgets {
		most := s.affordable(s.count/2, shorteningRewrites, budget)
		r := s.newRegion(1)
		r.finite = found == badPrefix
		radius := r.widen(most)
		if err := errors.Join(context.Cause(s.ctx), r.connect()); err != nil {
			return space.Path{}, err
		}
		var ok bool
		if path, ok = r.bestPath(); !ok || s.summaries.failure() != nil {
			return space.Path{}, cmp.Or(s.summaries.failure(), errLostCycle)
		}
		if path.Len() <= max(shortEnough, radius) || most < budget {
			break
		}
	}
	if path.Cycle[0].Edge == digraph.NoEdge {
		return cutShort(path), nil
	}
	return path, nil
}

// cutShort turns a lasso that rests in a settled pair into a finite path.
func cutShort(path space.Path) space.Path {
	if len(path.Prefix) == 0 {
		return space.Path{Prefix: path.Cycle}
	}
	// The formula failed in the state before the one that has nothing left to satisfy.
	path.Prefix[len(path.Prefix)-1].Edge = digraph.NoEdge
	return space.Path{Prefix: path.Prefix}
}
