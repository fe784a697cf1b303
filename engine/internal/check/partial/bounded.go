package partial

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"maudelens/engine/internal/logic/buchi"
	"maudelens/engine/internal/model/space"
)

// Unbounded is the depth of a search that may go any distance.
const Unbounded = math.MaxInt32

// Bounds say which part of a model a search covers, and what it may use.
type Bounds struct {
	space.Budget
	Depth  int                 // the most steps from the initial state
	Admits func(space.ID) bool // nil for every state
}

// A Finding is the outcome of a bounded search. After an error it has what was covered until then.
type Finding struct {
	Path   space.Path // a counterexample, or empty
	States int64
	// Covered is a number of steps within which no execution has violated the formula,
	// by a bad prefix or by closing a loop. It is -1 if not even the initial state was judged.
	Covered int
	// Exhausted says that no depth would reach more.
	Exhausted bool
}

// An arrival is a state of the product, with the one before it on a shortest path.
type arrival struct {
	goal  *buchi.State
	state space.ID
	from  int32
}

// A boundedSearch goes breadth first through the product of the model and the automaton.
type boundedSearch struct {
	*Judge
	Bounds
	Finding
	arrivals []arrival
	seen     [][]bool // by goal, then by state
	reached  []bool   // by state
	// depths has, for each state that may lie on a violation, its least depth plus one.
	depths  []int32
	live    int // how many those are
	checked int // how many they were at the last search for a loop

	helpers     []*space.Worker
	helping     context.Context
	stopHelping context.CancelFunc
}

// leastPatience is what a search for the loop after a bad prefix gets when rules run freely.
const leastPatience = 20_000

// Search checks all executions within some bounds. A bad prefix that it finds is a shortest one.
func (j *Judge) Search(bounds Bounds) (Finding, error) {
	s := &boundedSearch{Judge: j, Bounds: bounds, Finding: Finding{Covered: -1}}
	s.helping, s.stopHelping = context.WithCancel(j.ctx)
	defer s.stopHelping()
	err := s.run()
	if errors.Is(err, ErrUndecided) {
		err = space.ErrTooManyStates
	}
	return s.Finding, err
}

func (s *boundedSearch) run() error {
	initial, err := s.Initial()
	if err == nil {
		err = s.add(arrival{s.automaton.Initial, initial, -1})
	}
	for depth, first := 0, 0; err == nil; depth++ {
		end := len(s.arrivals)
		s.Exhausted = true
		if err = s.level(depth, first, end); err != nil || s.Path.Len() > 0 {
			s.Exhausted = false
			if errors.Is(err, space.ErrTooManyStates) && s.Covered < depth-1 && !s.Safety {
				if s.findLoop(depth-1) == nil && s.Path.Len() > 0 {
					return nil
				}
			}
			return err
		}
		last := depth == s.Depth || s.Exhausted
		if s.Safety {
			s.Covered = depth
		} else if last || s.live >= 2*s.checked {
			err = s.findLoop(depth)
		}
		if first = end; last || s.Path.Len() > 0 {
			break
		}
	}
	return err
}

// level judges the arrivals of one depth, and adds those of the next.
func (s *boundedSearch) level(depth, first, end int) error {
	var at atomic.Int64
	defer s.help(s.arrivals[first:end], &at, depth < s.Depth)()
	for i := first; i < end; i++ {
		at.Store(int64(i - first))
		here := s.arrivals[i]
		moves, err := s.automaton.Moves(s.ctx, here.goal, s.Valuation(here.state))
		if err = cmp.Or(err, context.Cause(s.ctx)); err != nil {
			return err
		}
		if slices.ContainsFunc(moves, func(m buchi.Move) bool { return s.isBad(m.To) }) {
			if s.Path, err = s.Complete(s.statesTo(i), s.patience()); err != nil || s.Path.Len() > 0 {
				return err
			}
			continue
		}
		if len(moves) == 0 {
			continue
		}
		if least := element(&s.depths, here.state); *least == 0 {
			*least = int32(depth + 1)
			s.live++
		}
		// At the last depth, one new arrival shows that there is more.
		if depth < s.Depth || s.Exhausted {
			if err := s.expand(i, moves, depth < s.Depth); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *boundedSearch) patience() int64 {
	if s.Controlled {
		return s.MaxStates
	}
	return leastPatience
}

func (s *boundedSearch) expand(from int, moves []buchi.Move, adds bool) error {
	targets, err := s.Successors(s.arrivals[from].state)
	for _, move := range moves {
		for _, target := range targets {
			if err != nil || *element(element(&s.seen, move.To.ID), target) || s.Admits != nil && !s.Admits(target) {
				continue
			}
			if s.Exhausted = false; adds {
				err = s.add(arrival{move.To, target, int32(from)})
			}
		}
	}
	return err
}

// element returns the address of an element, after making the slice long enough.
func element[T any](slice *[]T, i uint32) *T {
	if missing := int(i) + 1 - len(*slice); missing > 0 {
		*slice = append(*slice, make([]T, missing)...)
	}
	return &(*slice)[i]
}

func (s *boundedSearch) add(a arrival) error {
	if reached := element(&s.reached, a.state); !*reached {
		if s.States == s.MaxStates && s.States > 0 {
			return space.ErrTooManyStates
		}
		*reached = true
		if s.States++; s.Reached != nil {
			s.Reached.Store(s.States)
		}
	}
	if len(s.arrivals) == math.MaxInt32 {
		return space.ErrFull
	}
	*element(element(&s.seen, a.goal.ID), a.state) = true
	s.arrivals = append(s.arrivals, a)
	return nil
}

func (s *boundedSearch) statesTo(last int) []space.ID {
	var states []space.ID
	for i := int32(last); i >= 0; i = s.arrivals[i].from {
		states = append(states, s.arrivals[i].state)
	}
	slices.Reverse(states)
	return states
}

// findLoop looks for a violation among the states up to a depth.
func (s *boundedSearch) findLoop(depth int) (err error) {
	s.checked = s.live
	s.Path, err = s.Among(func(state space.ID) bool {
		return int(state) < len(s.depths) && s.depths[state] > 0 && int(s.depths[state]) <= depth+1
	})
	if err == nil && s.Path.Len() == 0 {
		s.Covered = depth
	}
	return err
}

// leastShared is the size of a level from which helpers are worth starting.
const leastShared = 256

// help has other goroutines work through a level from its end, until they meet the
// search. They leave any error for the search to meet.
func (s *boundedSearch) help(level []arrival, search *atomic.Int64, expands bool) (stop func()) {
	if len(level) < leastShared {
		return func() {}
	}
	if s.helpers == nil {
		s.helpers = make([]*space.Worker, max(s.Helpers.Count, 0))
	}
	var (
		next    atomic.Int64
		running sync.WaitGroup
	)
	next.Store(int64(len(level)))
	for h := range s.helpers {
		running.Go(func() {
			defer func() { _ = recover() }()
			w := s.helpers[h]
			if s.helpers[h] = nil; w == nil {
				w = s.NewWorker(s.helping)
			}
			for i := next.Add(-1); i > search.Load(); i = next.Add(-1) {
				moves, err := s.automaton.Moves(s.ctx, level[i].goal, w.Valuation(level[i].state))
				if err == nil && len(moves) > 0 && expands {
					_, err = w.Successors(level[i].state)
				}
				if err != nil {
					return
				}
			}
			s.helpers[h] = w
		})
	}
	return func() {
		// A search that leaves a level early has ended, and must not wait for a step that never does.
		if search.Swap(math.MaxInt64) < int64(len(level)-1) {
			s.stopHelping()
		}
		running.Wait()
	}
}
