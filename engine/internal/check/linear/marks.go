package linear

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"maudelens/engine/internal/logic/buchi"
	"maudelens/engine/internal/model/space"
)

// marks maps pairs to numbers. Most automata have a few states, each paired
// with much of the model, and those get an array. The rest share a map.
type marks struct {
	dense  [][]uint32
	sparse map[uint64]uint32
}

func key(p pair) uint64 { return uint64(p.Goal.ID)<<32 | uint64(p.State) }

func (m *marks) get(p pair) uint32 {
	if int(p.Goal.ID) >= len(m.dense) {
		return m.sparse[key(p)]
	}
	if row := m.dense[p.Goal.ID]; int(p.State) < len(row) {
		return row[p.State]
	}
	return 0
}

func (m *marks) set(p pair, mark uint32) {
	if int(p.Goal.ID) < len(m.dense) {
		row := &m.dense[p.Goal.ID]
		*row = covering(*row, p.State)
		(*row)[p.State] = mark
		return
	}
	if m.sparse == nil {
		m.sparse = map[uint64]uint32{}
	}
	m.sparse[key(p)] = mark
}

// covering extends a slice with zeros until it has an index.
func covering[T any](row []T, index uint32) []T {
	if int(index) < len(row) {
		return row
	}
	row = slices.Grow(row, int(index)+1-len(row))
	return row[:cap(row)]
}

// A lookahead walks the product on behalf of the helpers, so that they expand
// only the states that a complete search would.
type lookahead struct {
	automaton *buchi.Automaton
	maxStates int64
	dense     space.Array[atomic.Uint32] // a bit for each of the first goals
	sparse    [64]lookaheadShard         // by state
}

type lookaheadShard struct {
	mu    sync.Mutex
	taken map[uint64]struct{}
	_     [48]byte // to fill a cache line
}

func newLookahead(s *search) *lookahead {
	return &lookahead{automaton: s.automaton, maxStates: s.options.MaxStates}
}

func (l *lookahead) visit(ctx context.Context, w *space.Worker, p pair, pending []pair) ([]pair, error) {
	moves, err := l.automaton.Moves(ctx, p.Goal, w.Valuation(p.State))
	if err != nil || len(moves) == 0 {
		return pending, err
	}
	if l.maxStates > 0 && !w.Expanded(p.State) && int64(w.Len()) > l.maxStates {
		return nil, space.ErrTooManyStates
	}
	targets, err := w.Successors(p.State)
	for _, move := range moves {
		for _, target := range targets {
			if next := (pair{State: target, Goal: move.To}); l.claim(next) {
				pending = append(pending, next)
			}
		}
	}
	return pending, err
}

// claim reports whether no helper had taken a pair before.
func (l *lookahead) claim(p pair) bool {
	if p.Goal.ID < 32 {
		word, bit := l.dense.At(uint64(p.State)), uint32(1)<<p.Goal.ID
		return word.Load()&bit == 0 && word.Or(bit)&bit == 0
	}
	shard := &l.sparse[int(p.State)%len(l.sparse)]
	shard.mu.Lock()
	defer shard.mu.Unlock()
	if shard.taken == nil {
		shard.taken = map[uint64]struct{}{}
	}
	_, taken := shard.taken[key(p)]
	shard.taken[key(p)] = struct{}{}
	return !taken
}
