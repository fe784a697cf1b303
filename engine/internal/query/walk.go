package query

import (
	"slices"

	"maudelens/engine/internal/machine"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/strategy"
	"maudelens/engine/internal/term"
	"maudelens/engine/report"
)

// A walk is at a point of an execution. Its methods run inside Try.
//
// A path shows labels and terms, but not the choices of a strategy, so a walk is
// in all the states that have the same history.
type walk struct {
	*Problem
	system   *strategy.System
	explorer model.Explorer
	states   []model.State
}

// walkTo follows a path from the initial state. It runs inside Try.
func (p *Problem) walkTo(path []report.Move) *walk {
	p.reduceArguments()
	w := &walk{Problem: p}
	w.must(p.refuseUnknownOpaque())
	w.begin(p.initial)
	for i, move := range path {
		w.follow(i, move)
	}
	return w
}

// follow makes the move at an index of a path. The loop at the end of an execution leads nowhere.
func (w *walk) follow(index int, move report.Move) {
	if !w.take(move) && move.Label != "solution" && move.Label != "deadlock" {
		w.must(machine.InputErrorf("step %d of the path, `%s`, is no step of this model; the file may have changed", index+1, move.Label))
	}
}

// begin starts the problem's strategy, if it has one, from a term.
func (w *walk) begin(t term.Term) {
	var err error
	w.system, err = strategy.NewSystemAt(w.worker.Program, t, w.control.Strategy, strategy.Options{Opaque: w.control.Opaque, Biased: w.control.Biased})
	w.must(err)
	w.explorer = w.system.Explorer(w.worker)
	initial, err := w.explorer.Initial()
	w.must(err)
	w.states = []model.State{initial}
}

func (w *walk) must(err error) {
	if err != nil {
		w.worker.Fail(err)
	}
}

func (w *walk) term() term.Term { return term.Term(w.states[0].Term) }

func (w *walk) edges(states ...model.State) (edges []model.Edge) {
	for _, state := range states {
		var err error
		edges, err = w.explorer.Successors(state, edges)
		w.must(err)
	}
	return edges
}

func (w *walk) move(edge model.Edge) report.Move {
	return report.Move{Label: model.Name(w.explorer, edge.Label), Term: w.text(term.Term(edge.To.Term))}
}

func (w *walk) isMove(edge model.Edge, move report.Move) bool {
	if move.Digest != "" {
		return w.move(edge).Abridged() == move
	}
	return w.move(edge) == move
}

// take reports whether a move is possible, and makes it.
func (w *walk) take(move report.Move) bool {
	var next []model.State
	for _, edge := range w.edges(w.states...) {
		if edge.Label < model.FirstNamed || model.Name(w.explorer, edge.Label) != move.Label || slices.Contains(next, edge.To) {
			continue
		}
		if len(next) > 0 && next[0].Term == edge.To.Term || len(next) == 0 && w.isMove(edge, move) {
			next = append(next, edge.To)
		}
	}
	if len(next) > 0 {
		w.states = next
	}
	return len(next) > 0
}

// search visits the states from here on, breadth first, until visit returns false
// or so many were visited. way returns the moves to the state that is visited. It
// reports how many it visited, and whether those are all.
func (w *walk) search(most int, visit func(state model.State, way func() []report.Move) bool) (visited int, all bool) {
	type entry struct {
		edge   model.Edge
		parent int
	}
	var queue []entry
	seen := map[model.State]bool{}
	for _, state := range w.states {
		queue, seen[state] = append(queue, entry{model.Edge{To: state}, -1}), true
	}
	for ; visited < len(queue); visited++ {
		here := visited
		way := func() (moves []report.Move) {
			for e := queue[here]; e.parent >= 0; e = queue[e.parent] {
				moves = append(moves, w.move(e.edge))
			}
			slices.Reverse(moves)
			return moves
		}
		if w.States.Store(int64(visited)); visited == most {
			return visited, false
		}
		if !visit(queue[here].edge.To, way) {
			return visited + 1, false
		}
		for _, edge := range w.edges(queue[here].edge.To) {
			if edge.Label >= model.FirstNamed && !seen[edge.To] {
				queue, seen[edge.To] = append(queue, entry{edge, here}), true
			}
		}
	}
	return visited, true
}

// mostStates is the limit on states, as a bound for search.
func (w *walk) mostStates() int {
	if w.limits.MaxStates < 0 {
		return -1
	}
	return int(w.limits.MaxStates)
}
