package space

import (
	"slices"

	"maudelens/engine/internal/digraph"
)

// A Hop is a state of a path, and the index of the edge that leaves it.
type Hop struct {
	State ID
	Edge  int32 // digraph.NoEdge at the end of a finite path
}

// A Path is an execution, or the start of one if it has no cycle.
type Path = digraph.Lasso[Hop]

// NoProposition is the proposition of a StateError that comes from the edges.
const NoProposition = -1

// A StateError says in which state the work on a proposition, or on the edges, failed.
type StateError struct {
	Err         error
	State       ID
	Proposition int
	// Through, if set, tells the states that the search itself has expanded. Helpers
	// may have expanded more, and a path through those would depend on their timing.
	Through func(ID) bool
}

func (e *StateError) Error() string { return e.Err.Error() }

func (e *StateError) Unwrap() error { return e.Err }

// Nearest returns a shortest path in the space's tree, or else over stored edges, from the
// initial state to one that passes a test. It is empty if there is none within so many
// steps. If through is set, a path over stored edges leaves only the states that it accepts.
func (w *Worker) Nearest(test, through func(ID) bool, longest int) (Path, error) {
	for node := range w.Tree.Len() {
		if state := w.Tree.State(node); test(state) {
			hops, err := w.HopsTo(w.Tree, node, longest)
			if err != nil || hops == nil {
				return Path{}, err
			}
			return Path{Prefix: hops}, nil
		}
	}
	initial, err := w.Initial()
	if err != nil {
		return Path{}, err
	}
	arrivals := map[ID]Hop{initial: {Edge: digraph.NoEdge}}
	for level := []ID{initial}; len(level) > 0 && longest >= 0; longest-- {
		var next []ID
		for _, state := range level {
			if test(state) {
				hops := []Hop{{state, digraph.NoEdge}}
				for hop := arrivals[state]; hop.Edge != digraph.NoEdge; hop = arrivals[hop.State] {
					hops = append(hops, hop)
				}
				slices.Reverse(hops)
				return Path{Prefix: hops}, nil
			}
			if !w.Expanded(state) || through != nil && !through(state) {
				continue
			}
			for i, target := range w.column(w.records.used(state).edges.Load(), 0) {
				if _, seen := arrivals[target]; !seen {
					arrivals[target], next = Hop{state, int32(i)}, append(next, target)
				}
			}
		}
		level = next
	}
	return Path{}, nil
}
