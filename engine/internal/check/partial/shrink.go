package partial

import (
	"errors"
	"hash/maphash"
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/check/linear"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/model/space"
)

// The work on one counterexample is bounded by counts, so that its result is repeatable.
const (
	mostExplained = 4_000   // states whose steps are worked out with their substitutions
	mostReplayed  = 400_000 // steps
	mostSearched  = 20_000  // states of a breadth-first search
	// A search for a loop costs about as much as this many replayed steps, besides those of its states.
	loopCost = 200
)

// A move is a step, described so that its like can be found in another state.
type move struct {
	to     space.ID
	label  model.Label // solution or deadlock, unless there is an action
	action model.Action
	values []uint64 // a hash of the value of each variable
}

// A shrinker leaves steps out of a counterexample for as long as it stays one.
type shrinker struct {
	*Judge
	path     space.Path
	states   []space.ID // of the path, up to its violation if it has one
	bad      bool       // it has one
	moves    map[space.ID][]move
	seed     maphash.Seed
	replayed int
}

// Shrink returns a counterexample that is no longer than a given one, with where it
// fails. An error ends the work, but the result is still a counterexample.
func (j *Judge) Shrink(path space.Path) (linear.Result, error) {
	s := &shrinker{Judge: j, moves: map[space.ID][]move{}, seed: maphash.MakeSeed()}
	result := linear.Result{Counterexample: path, Violation: linear.NoViolation}
	if err := s.adopt(path); err != nil {
		return result, err
	}
	err := s.shortcut()
	for size := max(len(s.states)/2, 1); err == nil && size > 0; {
		before := len(s.states)
		if err = s.leaveOut(size); size > 1 || len(s.states) == before {
			size /= 2
		}
	}
	if err == nil {
		err = s.shortcut()
	}
	if err == nil {
		result.Nearest, err = s.search(nil)
	}
	if err == nil && len(s.path.Cycle) == 0 {
		if path, err = s.Complete(s.states, leastPatience); err == nil {
			s.path = path
		}
	}
	if result.Counterexample = s.path; s.bad {
		result.Violation = len(s.states) - 1
	}
	return result, err
}

func (s *shrinker) adopt(path space.Path) error {
	states := StatesOf(path)
	at, err := s.Violation(states)
	if err != nil {
		return err
	}
	if s.path, s.states, s.bad = path, states, at != linear.NoViolation; s.bad {
		s.states = states[:at+1]
	}
	return nil
}

// shortcut takes the shortest way through the states that have been looked at.
func (s *shrinker) shortcut() error {
	known := map[space.ID]bool{}
	for _, state := range s.states {
		known[state] = true
	}
	for state := range s.moves {
		known[state] = true
	}
	_, err := s.search(func(state space.ID) bool { return known[state] })
	return err
}

// search looks breadth first for a shorter counterexample, and reports whether it saw them all.
func (s *shrinker) search(admits func(space.ID) bool) (complete bool, err error) {
	if len(s.states) == 1 {
		return true, nil
	}
	found, err := s.Search(Bounds{Budget: space.Budget{MaxStates: mostSearched}, Depth: len(s.states) - 2, Admits: admits})
	switch {
	case errors.Is(err, space.ErrTooManyStates):
		return false, nil
	case err != nil || found.Path.Len() == 0:
		return err == nil, err
	}
	_, err = s.consider(found.Path)
	return err == nil, err
}

// consider adopts a counterexample if it is shorter.
func (s *shrinker) consider(path space.Path) (better bool, err error) {
	old := *s
	if path.Len() == 0 {
		return false, nil
	}
	if err = s.adopt(path); err != nil || len(s.states) >= len(old.states) || old.bad && !s.bad {
		*s = old
		return false, err
	}
	return true, nil
}

// leaveOut tries the path without each stretch of some steps, from the end.
func (s *shrinker) leaveOut(size int) error {
	var steps []move
	for end := len(s.states); end > 0 && len(s.moves) < mostExplained && s.replayed < mostReplayed; end -= size {
		var err error
		if steps == nil {
			if steps, err = s.steps(); err != nil {
				return err
			}
		}
		end = min(end, len(steps))
		start := max(end-size, 0)
		states, err := s.replay(slices.Clone(s.states[:start+1]), steps[end:])
		var path space.Path
		if err == nil {
			path, err = s.refutation(states)
		}
		better := false
		if err == nil {
			better, err = s.consider(path)
		}
		if better {
			steps = nil
		}
		if err != nil && !errors.Is(err, ErrUndecided) {
			return err
		}
	}
	return nil
}

// refutation returns a counterexample of the present kind that some states make, or the empty path.
func (s *shrinker) refutation(states []space.ID) (space.Path, error) {
	if !s.bad {
		s.replayed += loopCost
		members := map[space.ID]bool{}
		for _, state := range states {
			members[state] = true
		}
		return s.Among(func(state space.ID) bool { return members[state] })
	}
	at, err := s.Violation(states)
	if err != nil || at == linear.NoViolation {
		return space.Path{}, err
	}
	if !s.Controlled {
		return s.Complete(states[:at+1], 0)
	}
	patience := 4*s.path.Len() + loopCost
	s.replayed += patience
	return s.Complete(states[:at+1], int64(patience))
}

// steps returns the moves between the states. Those of a path too long to explain end early.
func (s *shrinker) steps() ([]move, error) {
	steps := make([]move, 0, len(s.states))
	for i, next := range s.states[1:] {
		moves, err := s.movesOf(s.states[i])
		at := slices.IndexFunc(moves, func(m move) bool { return m.to == next })
		if err != nil || at < 0 {
			return steps, err
		}
		steps = append(steps, moves[at])
	}
	return steps, nil
}

// replay extends a path, for each step in turn, by the move of the same action that
// shares most values with it. It skips a step whose action is not enabled.
func (s *shrinker) replay(states []space.ID, steps []move) ([]space.ID, error) {
	s.replayed += len(states) + len(steps)
	for _, step := range steps {
		moves, err := s.movesOf(states[len(states)-1])
		if err != nil {
			return nil, err
		}
		best, most := -1, -1
		for i, m := range moves {
			if likeness := step.likeness(m); likeness > most {
				best, most = i, likeness
			}
		}
		if best >= 0 {
			states = append(states, moves[best].to)
		}
	}
	return states, nil
}

func (m move) likeness(other move) int {
	if m.label != other.label || m.action != other.action {
		return -1
	}
	shared := 0
	for i := range min(len(m.values), len(other.values)) {
		if m.values[i] == other.values[i] {
			shared++
		}
	}
	return shared
}

func (s *shrinker) movesOf(state space.ID) ([]move, error) {
	moves, known := s.moves[state]
	if known {
		return moves, nil
	}
	edges, steps, err := s.Explorer.Explained(s.State(state))
	if err != nil {
		return nil, err
	}
	hashes := map[*theory.Term]uint64{}
	for i, edge := range edges {
		m := move{to: s.Number(edge.To), label: min(edge.Label, model.FirstNamed)}
		if edge.Label >= model.FirstNamed {
			m.action = s.Explorer.Action(edge.Label)
		}
		for _, binding := range steps[i].Substitution {
			m.values = append(m.values, s.hash(binding.Value, hashes))
		}
		moves = append(moves, m)
	}
	s.moves[state] = moves
	return moves, nil
}

func (s *shrinker) hash(t *theory.Term, known map[*theory.Term]uint64) uint64 {
	if hash, ok := known[t]; ok {
		return hash
	}
	type node struct {
		op          *theory.Op
		text, count string
		float       float64
	}
	top := node{op: t.Op, text: t.Text, float: t.Float}
	if t.Count != nil {
		top.count = string(t.Count.Bytes())
	}
	hash := maphash.Comparable(s.seed, top)
	for _, arg := range t.Args {
		hash = maphash.Comparable(s.seed, [2]uint64{hash, s.hash(arg, known)})
	}
	known[t] = hash
	return hash
}
