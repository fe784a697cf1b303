package space

import (
	"context"
	"math"
	"math/bits"

	"maudelens/engine/internal/model"
)

// A Worker is one goroutine's access to a space. After an error it is not used again.
type Worker struct {
	*Space
	Explorer   Explorer
	byproducts Byproducts // the explorer, or nil
	edges      []model.Edge
	targets    []ID
	free       []uint32 // the rest of the worker's block
	place      uint32   // where free starts
	numbers    lease
	strangers  int // the states in a row whose term had no owner
	valuation  Valuation
	knownMarks markCache
}

// NewWorker returns a worker that fails once ctx ends.
func (s *Space) NewWorker(ctx context.Context) *Worker {
	w := &Worker{Space: s, Explorer: s.Open(ctx), knownMarks: markCache{numbers: map[string]uint32{}}}
	w.byproducts, _ = w.Explorer.(Byproducts)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.explorers = append(s.explorers, w.Explorer)
	return w
}

// Initial returns the initial state.
func (w *Worker) Initial() (ID, error) {
	state, err := w.Explorer.Initial()
	if err != nil {
		return 0, err
	}
	return w.Number(state), nil
}

// Number returns the number of a state.
func (w *Worker) Number(state model.State) ID { return w.states.number(state, &w.numbers) }

// Successors returns the target of each edge of a state, in the model's order.
// The caller must not change them.
//
// Two workers may expand one state at once. That wastes less than it would to
// make the search wait for a goroutine that the system has put aside.
func (w *Worker) Successors(id ID) ([]ID, error) {
	record := w.records.used(id)
	if place := record.edges.Load(); place != 0 {
		return w.column(place, 0), nil
	}
	var err error
	if w.edges, err = w.Explorer.Successors(record.state, w.edges[:0]); err != nil {
		return nil, &StateError{Err: err, State: id, Proposition: NoProposition}
	}
	place, err := w.store(w.edges)
	if err != nil {
		return nil, err
	}
	record.edges.Store(place)
	return w.column(place, 0), nil
}

// Targets is Successors without storing the edges. They last until the next call.
func (w *Worker) Targets(id ID) ([]ID, error) {
	record := w.records.used(id)
	if place := record.edges.Load(); place != 0 {
		return w.column(place, 0), nil
	}
	var err error
	if w.edges, err = w.Explorer.Successors(record.state, w.edges[:0]); err != nil {
		return nil, &StateError{Err: err, State: id, Proposition: NoProposition}
	}
	if w.Len() > math.MaxInt32 {
		return nil, ErrFull
	}
	w.states.touch(w.edges)
	w.targets = w.targets[:0]
	for i := range w.edges {
		w.targets = append(w.targets, w.states.number(w.edges[i].To, &w.numbers))
	}
	return w.targets, nil
}

func (w *Worker) store(edges []model.Edge) (uint32, error) {
	n, columns := len(edges), 1+bits.OnesCount8(uint8(w.Columns))
	size := 1 + n*columns
	if size > len(w.free) {
		block := w.blockCount.Add(1)
		if block > math.MaxUint32>>blockBits || w.Len() > math.MaxInt32 {
			return 0, ErrFull
		}
		w.free, w.place = make([]uint32, max(size, blockSize)), block<<blockBits
		*w.blocks.At(uint64(block)) = w.free
	}
	list, place := w.free[:size], w.place
	w.free, w.place = w.free[size:], w.place+uint32(size)
	list[0] = uint32(n)
	w.states.touch(edges)
	for i := range edges {
		list[1+i] = w.states.number(edges[i].To, &w.numbers)
	}
	if w.Keeps(Labels) {
		for i, column := 0, w.column(place, w.position(Labels)); i < n; i++ {
			column[i] = uint32(edges[i].Label)
		}
	}
	if w.Keeps(Marks) {
		for i, column := 0, w.column(place, w.position(Marks)); i < n; i++ {
			column[i] = w.marks.number(edges[i].Marks, &w.knownMarks)
		}
	}
	return place, nil
}

// Edge computes one edge of a state afresh.
func (w *Worker) Edge(id ID, index int) (model.Edge, error) {
	edges, err := w.Explorer.Successors(w.State(id), nil)
	if err != nil {
		return model.Edge{}, err
	}
	if index >= len(edges) || w.Expanded(id) && w.State(w.column(w.records.used(id).edges.Load(), 0)[index]) != edges[index].To {
		return model.Edge{}, ErrUnstable
	}
	return edges[index], nil
}
