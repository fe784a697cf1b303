package space

import "sync/atomic"

// A Valuation evaluates the propositions of one state, and remembers them.
type Valuation struct {
	worker *Worker
	state  ID
	row    uint64 // where the bits start, plus one; 0 until it is needed
}

const propsPerWord = 16

func (s *Space) width() int { return (s.Propositions + propsPerWord - 1) / propsPerWord }

const ownerBits = 16

// owner returns the state in whose row the propositions of a state are kept.
// Under a strategy, states with one term share the row of the first, for as long
// as a small cache remembers it. A full table of terms would cost each state a
// miss in the processor's cache, and twenty bytes.
func (s *Space) owner(id ID) ID {
	if s.owners == nil || s.truth.At(uint64(id)*uint64(s.width())).Load() != 0 {
		return id
	}
	term := s.State(id).Term
	entry := &s.owners[term*0x9E3779B1>>(32-ownerBits)&uint32(s.Mode.CacheMask)]
	if known := entry.Load(); known != 0 && uint32(known>>32) == term {
		return ID(known) - 1
	}
	entry.Store(uint64(term)<<32 | uint64(id+1))
	return id
}

// Valuation returns the valuation of a state. It is valid until the next call.
func (w *Worker) Valuation(id ID) *Valuation {
	w.valuation = Valuation{worker: w, state: id}
	return &w.valuation
}

func (v *Valuation) bits(prop int) (word *atomic.Uint32, known, truth uint32) {
	w := v.worker
	if v.row == 0 {
		v.row = uint64(w.owner(v.state))*uint64(w.width()) + 1
	}
	known = 1 << (prop % propsPerWord * 2)
	return w.truth.At(v.row - 1 + uint64(prop/propsPerWord)), known, known << 1
}

// Value returns the value of a proposition.
func (v *Valuation) Value(prop int) (bool, error) {
	word, known, truth := v.bits(prop)
	if bits := word.Load(); bits&known != 0 {
		return bits&truth != 0, nil
	}
	value, err := v.worker.Explorer.Holds(v.worker.State(v.state), prop)
	if err != nil {
		return false, &StateError{Err: err, State: v.state, Proposition: prop}
	}
	if value {
		known |= truth
	}
	word.Or(known)
	return value, nil
}

// SeenTrue reports, for each proposition, whether it was ever evaluated to true.
func (s *Space) SeenTrue() []bool {
	rows, width := s.Len(), s.width()
	words := make([]uint32, width)
	for i := range rows * width {
		words[i%width] |= s.truth.At(uint64(i)).Load()
	}
	seen := make([]bool, s.Propositions)
	for prop := range seen {
		seen[prop] = words[prop/propsPerWord]>>(prop%propsPerWord*2)&2 != 0
	}
	return seen
}
