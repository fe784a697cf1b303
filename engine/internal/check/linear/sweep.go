package linear

import (
	"context"
	"math"
	"sync/atomic"

	"maudelens/engine/internal/logic/buchi"
	"maudelens/engine/internal/model/space"
)

// A sweep searches the product breadth first for the nearest pair from which the
// formula has failed for good, and through which an execution passes. It stores no edge.
//
// Any goroutine may expand a batch of the queue, but one takes the batches in order,
// and queues what they found. So all happens as it would in a single goroutine.
type sweep struct {
	search *search
	// The queue is the nodes of the tree, with a goal for each.
	tree   *space.Tree
	goalOf space.Array[uint32]
	goals  space.Array[*buchi.State] // by ID
	queued pairSet

	visited  int  // the nodes before this one
	depth    int  // of that node
	levelEnd int  // the first node that is deeper
	deepest  int  // the search ends after this depth
	cut      bool // some pair has no move

	// One search continues all the bad prefixes, so that it learns once which have failed.
	rest   *search
	finite bool // a bad prefix will do without a cycle
	path   space.Path
}

func newSweep(s *search) *sweep {
	b := &sweep{search: s, tree: &space.Tree{}, levelEnd: 1, queued: newPairSet(s.worker.Mode.DenseRows)}
	b.queue(s.start, 0)
	return b
}

func (b *sweep) queue(p pair, parent int) {
	if !b.queued.add(p) {
		return
	}
	if goal := b.goals.At(uint64(p.Goal.ID)); *goal == nil {
		*goal = p.Goal
	}
	*b.goalOf.At(uint64(b.tree.Len())) = p.Goal.ID
	b.tree.Add(p.State, parent)
}

func (b *sweep) pairAt(node int) pair {
	return pair{State: b.tree.State(node), Goal: *b.goals.At(uint64(*b.goalOf.At(uint64(node))))}
}

// A batch is some nodes of the queue, and what follows them.
type batch struct {
	first, end int
	visits     []visit // fewer than the nodes after an error, which belongs to the last
	found      []pair
	err        error
}

// A visit is what a node leads to.
type visit struct {
	found   int          // where its pairs end
	settled *buchi.State // if a move leaves nothing to satisfy
	stuck   bool         // it has no move
}

const largestBatch = 256

// expand fills a batch. It leaves out the pairs that it knows to be queued.
func (b *sweep) expand(ctx context.Context, w *space.Worker, work *batch) error {
	work.visits, work.found, work.err = work.visits[:0], work.found[:0], nil
	for node := work.first; node < work.end && work.err == nil; node++ {
		p := b.pairAt(node)
		var moves []buchi.Move
		var targets []space.ID
		if moves, work.err = b.search.automaton.Moves(ctx, p.Goal, w.Valuation(p.State)); len(moves) > 0 {
			targets, work.err = w.Targets(p.State)
		}
		for _, move := range moves {
			for _, target := range targets {
				if next := (pair{State: target, Goal: move.To}); !b.queued.surelyHas(next) {
					work.found = append(work.found, next)
				}
			}
		}
		settled, _ := settles(moves)
		work.visits = append(work.visits, visit{len(work.found), settled, len(moves) == 0})
	}
	return work.err
}

// run goes on until it has a path, or has visited all, or pauses at a bad prefix that
// it cannot judge. Before each visit it calls arrive, which ends it with any outcome but exhausted.
func (b *sweep) run(arrive func(pair) (outcome, error)) (outcome, error) {
	s := b.search
	line := space.NewPipeline(s.ctx, s.worker.Space, s.options.Helpers.Count+1, b.expand)
	defer line.Stop()
	for issued := b.visited; b.visited < b.tree.Len(); {
		for waiting := b.tree.Len() - issued; waiting > 0 && line.HasRoom(); waiting = b.tree.Len() - issued {
			work := line.Next()
			work.first, issued = issued, issued+min(waiting/line.Width()+1, waiting, largestBatch)
			work.end = issued
			line.Submit()
		}
		work, from := line.Take(), 0
		for i, v := range work.visits {
			if b.visited == b.levelEnd {
				b.depth, b.levelEnd = b.depth+1, b.tree.Len()
			}
			if b.depth > b.deepest {
				return exhausted, nil
			}
			p := b.pairAt(b.visited)
			found, err := arrive(p)
			if found == exhausted && err == nil && v.settled != nil && !p.Goal.Settled() {
				found, err = b.conclude(pair{State: p.State, Goal: v.settled})
			}
			if found == exhausted && err == nil && i == len(work.visits)-1 {
				err = work.err
			}
			if found != exhausted || err != nil {
				return found, err
			}
			for _, next := range work.found[from:v.found] {
				b.queue(next, b.visited)
			}
			from, b.visited, b.cut = v.found, b.visited+1, b.cut || v.stuck
		}
		if b.tree.Len() > math.MaxInt32 {
			return exhausted, space.ErrFull
		}
		if err := s.report(); err != nil {
			return exhausted, err
		}
	}
	b.tree.Whole = !b.cut
	return exhausted, nil
}

// conclude looks for an execution through the present node, at which the formula has failed.
func (b *sweep) conclude(settled pair) (outcome, error) {
	s := b.search
	if s.options.VerdictOnly && !s.worker.Controlled {
		return swept, nil
	}
	if b.rest == nil {
		b.rest = s.continuation(patience)
	}
	if s.worker.Controlled {
		// The failed states that it passes through add up, as the search goes on.
		most := patience + nearestShare*s.count
		b.rest.options.MaxStates, b.rest.lastShallow, b.rest.nextShallow = most, most, most+1
	}
	rest, failed, ok := b.rest.continuing(settled)
	switch {
	case failed:
		return exhausted, nil
	case !ok && (!s.certain() || !b.finite):
		b.rest = nil
		return paused, nil
	}
	hops, err := s.worker.HopsTo(b.tree, b.visited, math.MaxInt)
	if b.path = (space.Path{Prefix: hops}); ok && err == nil {
		b.path = joined(hops[:len(hops)-1], rest)
	}
	return swept, err
}

// A pairSet is filled by one goroutine, while others ask about it.
type pairSet struct {
	dense  []space.Array[atomic.Uint32] // by goal, a bit for each state
	sparse map[uint64]struct{}          // only for the goroutine that fills the set
}

func newPairSet(denseGoals int) pairSet {
	return pairSet{make([]space.Array[atomic.Uint32], 4*denseGoals), map[uint64]struct{}{}}
}

// surelyHas may miss a pair.
func (s *pairSet) surelyHas(p pair) bool {
	return int(p.Goal.ID) < len(s.dense) && s.dense[p.Goal.ID].At(uint64(p.State/32)).Load()>>(p.State%32)&1 != 0
}

// add reports whether a pair is new.
func (s *pairSet) add(p pair) bool {
	if int(p.Goal.ID) >= len(s.dense) {
		size := len(s.sparse)
		s.sparse[key(p)] = struct{}{}
		return len(s.sparse) > size
	}
	word, bit := s.dense[p.Goal.ID].At(uint64(p.State/32)), uint32(1)<<(p.State%32)
	return word.Load()&bit == 0 && word.Or(bit)&bit == 0
}
