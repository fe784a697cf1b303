package linear

import (
	"cmp"
	"context"
	"math"

	"maudelens/engine/internal/logic"
	"maudelens/engine/internal/logic/accept"
	"maudelens/engine/internal/logic/buchi"
	"maudelens/engine/internal/model/space"
)

type pair = accept.Pair

// An outcome is the reason why a search ended.
type outcome uint8

const (
	exhausted outcome = iota // there is no fair cycle
	fairCycle                // the live pairs contain one
	badPrefix                // a live pair has nothing left to satisfy
	shallow                  // a shallow search found a counterexample
	swept                    // the breadth-first search did
	paused                   // the search has entered as many pairs as it may for now
)

// A search is Couvreur's emptiness check. It merges strongly connected
// components as it closes cycles, and stops at the first that owes no promise.
type search struct {
	ctx       context.Context
	worker    *space.Worker
	automaton *buchi.Automaton
	options   Options
	start     pair
	ahead     *lookahead // nil without helpers
	premises  []logic.Premise
	summaries summaries // its fairness is nil without conditions

	path  []frame
	live  []pair // the pairs whose component is unfinished, in the order of their visits
	roots []root
	marks marks // for each pair: unseen, dead, or its place in live plus one

	reached   []bool // by state of the model
	count     int64
	settledAt int64 // the count when the formula first failed for good, or 0
	sawCycle  bool

	entered, allowed int64  // pairs
	sweep            *sweep // nil until the search goes breadth first
	cost             int64  // of a state, or 0 until it is needed

	nextShallow, lastShallow int64 // counts of states
	shallowPath              space.Path
}

type frame struct {
	moves []buchi.Move // those that remain
	place uint32
	edge  uint32 // the next edge to take with moves[0]
}

// A root is the first pair of an unfinished component.
type root struct {
	place uint32
	entry buchi.Promises // those of the edge that led to it
	owed  buchi.Promises // those common to all edges inside
}

const (
	unseen = 0
	dead   = math.MaxUint32
)

func newSearch(ctx context.Context, model *space.Space, automaton *buchi.Automaton, premises []logic.Premise, options Options) *search {
	w := model.NewWorker(ctx)
	return &search{
		ctx: ctx, worker: w, automaton: automaton, options: options,
		premises: premises, summaries: summaries{fairness: newFairness(w, premises)},
		marks: marks{dense: make([][]uint32, model.Mode.DenseRows)}, nextShallow: model.Mode.FirstShallow, allowed: math.MaxInt64,
	}
}

func (s *search) run() (outcome, error) {
	initial, err := s.worker.Initial()
	if err != nil {
		return exhausted, err
	}
	s.start = pair{State: initial, Goal: s.automaton.Initial}
	// The formula True asks for any cycle.
	if s.automaton.Terminal && !s.start.Goal.Settled() && len(s.premises) == 0 {
		s.allowed = s.worker.Mode.FirstSweep
	}
	found, err := s.exploreWithHelpers()
	if found != paused {
		return found, err
	}
	if found, err = s.searchBreadthFirst(); found != paused {
		return found, err
	}
	s.allowed = math.MaxInt64
	return s.exploreWithHelpers()
}

func (s *search) exploreWithHelpers() (outcome, error) {
	if s.options.Helpers.Count > 0 {
		s.ahead = newLookahead(s)
		defer func() { s.ahead = nil }()
		defer space.Help(s.ctx, s.worker.Space, s.options.Helpers, s.start, s.ahead.visit)()
	}
	return s.explore()
}

// explore starts the search, or goes on after a pause.
func (s *search) explore() (_ outcome, err error) {
	if len(s.path) == 0 {
		err = s.enter(s.start, buchi.NoPromises, space.Hop{})
	}
	for turn := 0; err == nil && len(s.path) > 0; turn++ {
		if turn%1024 == 0 {
			if err = s.report(); err != nil {
				break
			}
		}
		if s.outOfPatience() {
			return badPrefix, nil
		}
		if s.entered >= s.allowed && (s.settledAt == 0 || !s.certain()) {
			return paused, nil
		}
		var found bool
		if s.sweep == nil && s.shallowDue() {
			if s.shallowPath, found = s.searchShallow(); found {
				return shallow, nil
			}
		}
		if len(s.path[len(s.path)-1].moves) == 0 {
			found = s.leave()
		} else {
			found, err = s.advance()
		}
		if err = cmp.Or(err, s.summaries.failure()); found && err == nil {
			return fairCycle, nil
		}
	}
	return exhausted, err
}

func (s *search) report() error {
	if s.options.Reached != nil {
		s.options.Reached.Store(s.count)
	}
	if s.options.Frontier != nil {
		s.options.Frontier.Store(max(int64(s.worker.Len())-s.count, 0))
	}
	return context.Cause(s.ctx)
}

// certain reports whether a bad prefix is enough of a counterexample. Only when
// rules run freely does every path go on to be an execution, and a fair one.
// Premises may ask for what no execution does.
func (s *search) certain() bool {
	return s.options.FinitePaths && !s.worker.Controlled && len(s.premises) == 0
}

// outOfPatience reports whether to stop looking for a cycle after a bad prefix.
func (s *search) outOfPatience() bool {
	return s.settledAt > 0 && s.certain() && (s.count >= s.settledAt+patience || s.count == s.options.MaxStates)
}

// advance follows the edges of the top frame until one leads to a new pair, or
// closes a fair cycle.
func (s *search) advance() (found bool, err error) {
	top := &s.path[len(s.path)-1]
	from := s.live[top.place-1].State
	targets, err := s.worker.Successors(from)
	if err != nil {
		return false, err
	}
	move := top.moves[0]
	for int(top.edge) < len(targets) {
		next := pair{State: targets[top.edge], Goal: move.To}
		hop := space.Hop{State: from, Edge: int32(top.edge)}
		top.edge++
		switch mark := s.marks.get(next); mark {
		case unseen:
			return false, s.enter(next, move.Promises, hop)
		case dead:
		default:
			// Whether all requests are granted can be told only from a whole component.
			if s.merge(mark, move.Promises, hop) && !s.worker.Keeps(space.Marks) {
				return true, nil
			}
		}
	}
	top.moves, top.edge = top.moves[1:], 0
	return false, nil
}

func (s *search) enter(p pair, entry buchi.Promises, hop space.Hop) error {
	s.entered++
	if err := s.reach(p.State); err != nil {
		return err
	}
	moves, err := s.automaton.Moves(s.ctx, p.Goal, s.worker.Valuation(p.State))
	if err != nil || len(moves) == 0 {
		s.marks.set(p, dead)
		return err
	}
	if s.settledAt == 0 && p.Goal.Settled() {
		s.settledAt = s.count
	}
	s.live = append(s.live, p)
	place := uint32(len(s.live))
	s.marks.set(p, place)
	s.path = append(s.path, frame{moves: moves, place: place})
	s.roots = append(s.roots, root{place, entry, buchi.AllPromises})
	if s.summaries.fairness != nil {
		s.summaries.entries = append(s.summaries.entries, hop)
	}
	return nil
}

func (s *search) reach(state space.ID) error {
	s.reached = covering(s.reached, state)
	if s.reached[state] {
		return nil
	}
	if s.count == s.options.MaxStates && s.count > 0 {
		return space.ErrTooManyStates
	}
	s.reached[state] = true
	// Where states are slow to come by, a turn in a thousand would look stalled.
	if s.count++; s.count < 1024 {
		return s.report()
	}
	if s.count%1024 == 0 && s.options.Aside != nil && s.options.Aside(s.count) {
		return ErrAside
	}
	return nil
}

// merge joins the components on the cycle that an edge to a live pair closes,
// and reports whether a cycle through all of the joined one keeps every promise
// and meets every condition.
func (s *search) merge(place uint32, promises buchi.Promises, closing space.Hop) bool {
	s.sawCycle = true
	last := len(s.roots) - 1
	for ; s.roots[last].place > place; last-- {
		promises = s.automaton.Common(promises, s.automaton.Common(s.roots[last].entry, s.roots[last].owed))
	}
	fair := s.summaries.fairness == nil || s.summaries.merge(s.roots, last, s.live, closing)
	s.roots = s.roots[:last+1]
	s.roots[last].owed = s.automaton.Common(s.roots[last].owed, promises)
	return fair && s.roots[last].owed == buchi.NoPromises
}

// leave pops the top frame, and retires its component if it is the root. It
// reports instead if that component has a fair cycle.
func (s *search) leave() bool {
	place, root := s.path[len(s.path)-1].place, s.roots[len(s.roots)-1]
	if s.ahead != nil {
		// All that follows the pair is expanded or on the path, so a helper would gain nothing there.
		s.ahead.claim(s.live[place-1])
	}
	if root.place == place {
		conditional := s.summaries.fairness != nil
		if root.owed == buchi.NoPromises && (!conditional || s.summaries.mayBeFair(place)) && s.hasFairCycle(place) {
			return true
		}
		if conditional {
			s.summaries.retire(place)
		}
		for _, p := range s.live[place-1:] {
			s.marks.set(p, dead)
		}
		s.live, s.roots = s.live[:place-1], s.roots[:len(s.roots)-1]
	}
	s.path = s.path[:len(s.path)-1]
	return false
}
