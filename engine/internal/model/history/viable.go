package history

import (
	"slices"
	"sync"
	"sync/atomic"

	"maudelens/engine/internal/digraph"
	"maudelens/engine/internal/logic/accept"
	"maudelens/engine/internal/model/space"
)

// Viability tells which states of a space some execution passes through. It
// explores only as far as it must, and is safe for concurrent use.
type Viability struct {
	MaxStates int64 // bounds one exploration, if it is positive
	known     space.Array[atomic.Uint32]
	whole     sync.Mutex // held while the whole space is analysed
}

const (
	undecided = iota
	viable
	failed
)

// Viable reports whether a reachable state has an execution.
func (v *Viability) Viable(w *space.Worker, state space.ID) (bool, error) {
	if !w.Controlled {
		return true, nil
	}
	var err error
	switch {
	case v.at(state).Load() != undecided:
	case w.Keeps(space.Marks):
		err = v.analyse(w, state)
	default:
		err = v.search(w, state)
	}
	return v.at(state).Load() == viable, err
}

func (v *Viability) at(state space.ID) *atomic.Uint32 { return v.known.At(uint64(state)) }

func (v *Viability) exceeds(states int) bool { return v.MaxStates > 0 && int64(states) > v.MaxStates }

// search goes depth first until it closes a cycle or meets a viable state, which
// makes its whole path viable. A state that it leaves before then has failed.
func (v *Viability) search(w *space.Worker, start space.ID) error {
	type frame struct {
		state   space.ID
		targets []space.ID // those that remain
	}
	var path []frame
	entered := map[space.ID]bool{}
	ends := func(state space.ID) bool {
		known := v.at(state).Load()
		return known == viable || known == undecided && entered[state]
	}
	for next := start; ; {
		if entered[next] = true; v.exceeds(len(entered)) {
			return space.ErrTooManyStates
		}
		targets, err := w.Successors(next)
		if err != nil {
			return err
		}
		path = append(path, frame{next, targets})
		// Looking at all the targets first finds an end that is one step away.
		found := slices.ContainsFunc(targets, ends)
		for !found && len(path) > 0 {
			top := &path[len(path)-1]
			if len(top.targets) == 0 {
				v.at(top.state).Store(failed)
				path = path[:len(path)-1]
				continue
			}
			next, top.targets = top.targets[0], top.targets[1:]
			if found = ends(next); v.at(next).Load() == undecided {
				break
			}
		}
		if found || len(path) == 0 {
			for _, f := range path {
				v.at(f.state).Store(viable)
			}
			return nil
		}
	}
}

// analyse decides all the states at once. Where edges have marks, not every
// cycle is an execution, and only whole components can tell.
func (v *Viability) analyse(w *space.Worker, wanted space.ID) error {
	v.whole.Lock()
	defer v.whole.Unlock()
	initial, err := w.Initial()
	if err != nil || v.at(wanted).Load() != undecided {
		return err
	}
	var states digraph.Numbering[space.ID]
	g := accept.Graph{Marks: func(e accept.Edge) []accept.Mark { return w.Marks(states.Keys[e.From], int(e.Origin)) }}
	for node := states.Number(initial); int(node) < len(states.Keys); node++ {
		if v.exceeds(len(states.Keys)) {
			return space.ErrTooManyStates
		}
		targets, err := w.Successors(states.Keys[node])
		if err != nil {
			return err
		}
		for i, target := range targets {
			g.Add(states.Number(target), accept.Label{Origin: int32(i)})
		}
		g.Close(node)
	}
	for node, reaches := range g.FairCycles().Reaching() {
		if reaches {
			v.at(states.Keys[node]).Store(viable)
		} else {
			v.at(states.Keys[node]).Store(failed)
		}
	}
	return nil
}
