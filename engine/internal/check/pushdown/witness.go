package pushdown

import (
	"container/heap"
	"errors"
	"slices"

	"maudelens/engine/internal/digraph"
)

// longestWitness bounds the steps of a counterexample.
const longestWitness = 1 << 20

// ErrTooLong says that the calls of a counterexample take too many steps to be shown and replayed.
var ErrTooLong = errors.New("the formula fails on an execution whose calls take over a million steps, which is too long to replay")

// A visit is a step, with the calls that wait to return while it is taken.
type visit struct {
	*step
	depth int
}

// A witness is a run on its way to being a lasso.
type witness struct {
	visits []visit
	at     int32
	depth  int
}

// lasso returns an accepted run: its steps, the start of its loop, and whether each turn leaves calls waiting.
func (a *acceptance) lasso(whole *summaries, c *component) (visits []visit, loop int, growing bool, err error) {
	w := &witness{}
	if !c.has(0) {
		w.follow(whole, whole.path(0, nil, func(e digraph.Edge[move]) bool { return c.has(e.To) }), none)
	}
	start, loop, depth := w.at, len(w.visits), w.depth
	inside := func(e digraph.Edge[move]) bool { return c.of[e.To] == c.of[start] }
	for len(w.visits) <= longestWitness {
		switch mark := a.missing(w.visits[loop:]); {
		case mark != none:
			w.follow(c.summaries, c.path(w.at, inside, func(e digraph.Edge[move]) bool { return c.carries(e.Label, mark) }), mark)
		case w.at != start:
			w.follow(c.summaries, c.path(w.at, inside, func(e digraph.Edge[move]) bool { return e.To == start }), none)
		default:
			return w.visits, loop, w.depth > depth, nil
		}
	}
	return nil, 0, false, ErrTooLong
}

// path returns the path of allowed edges with the fewest steps whose last edge is a goal.
func (s *summaries) path(from int32, allowed, goal func(digraph.Edge[move]) bool) []digraph.Edge[move] {
	type arrival struct {
		previous int32 // the index of an earlier arrival
		edge     digraph.Edge[move]
	}
	arrivals, done := []arrival{{none, digraph.Edge[move]{To: from}}}, map[int32]bool{}
	for ready := (queue{{0, 0}}); len(ready) > 0; {
		next := heap.Pop(&ready).(entry)
		edge := arrivals[next.item].edge
		if next.item > 0 && goal(edge) {
			var path []digraph.Edge[move]
			for at := next.item; at > 0; at = arrivals[at].previous {
				path = append(path, arrivals[at].edge)
			}
			slices.Reverse(path)
			return path
		}
		if done[edge.To] {
			continue
		}
		done[edge.To] = true
		for _, e := range s.heads.Edges(edge.To) {
			if allowed == nil || allowed(e) {
				heap.Push(&ready, entry{next.cost + s.cost(e.Label), int32(len(arrivals))})
				arrivals = append(arrivals, arrival{next.item, e})
			}
		}
	}
	panic("no path within a component of the head graph")
}

// follow takes a path, whose last edge meets a mark unless that is none.
func (w *witness) follow(s *summaries, path []digraph.Edge[move], mark int) {
	for i, edge := range path {
		switch m := edge.Label; {
		case m.step != nil:
			w.visits = append(w.visits, visit{m.step, w.depth})
		case m.fact == none:
			w.depth++
		case i == len(path)-1:
			w.unfold(s, m.fact, mark)
		default:
			w.unfold(s, m.fact, none)
		}
		w.at = edge.To
	}
}

// unfold takes the steps of a whole call, which meet a mark unless that is none.
func (w *witness) unfold(s *summaries, call int32, mark int) {
	type task struct {
		fact        int32
		depth, mark int
	}
	for pending := []task{{call, w.depth + 1, mark}}; len(pending) > 0 && len(w.visits) <= longestWitness; {
		t := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		d, wanted := &s.derivations[s.shortest[t.fact]], [2]int{none, none}
		if t.mark != none {
			if d = &s.derivations[s.carrying(t.mark)[t.fact]]; d.step == nil || !d.step.marks.has(t.mark) {
				rank := s.ranks[t.mark]
				wanted[slices.IndexFunc(d.premises[:], func(p int32) bool { return p != none && rank[p] > 0 && rank[p] < rank[t.fact] })] = t.mark
			}
		} else if s.length[t.fact] == 0 {
			continue
		}
		if d.step != nil {
			w.visits = append(w.visits, visit{d.step, t.depth})
		}
		for i, premise := range slices.Backward(d.premises[:]) {
			if premise != none {
				pending = append(pending, task{premise, t.depth + 1 - i, wanted[i]})
			}
		}
	}
}
