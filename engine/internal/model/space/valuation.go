package space

import "maudelens/engine/internal/model"

// A Valuation evaluates the propositions of one state, and remembers them.
type Valuation struct {
	worker *Worker
	state  ID
	row    uint64 // where the bits start, plus one; 0 until it is needed
	// A copy of the word that was read last.
	index int
	bits  uint32
}

// Byproducts is an Explorer that may settle further propositions while it evaluates one.
type Byproducts interface {
	// Byproducts returns a bit for each of 16 propositions, from a multiple of 16
	// on: whether it has just been settled for a state, and whether it then holds.
	Byproducts(state model.State, first int) (known, holding uint16)
}

const propsPerWord = 16

func (s *Space) width() int { return (s.Propositions + propsPerWord - 1) / propsPerWord }

const (
	ownerBits         = 16
	patienceForOwners = 1 << 12 // misses in a row
	sampledOwners     = 16
)

// owner returns the state in whose row the propositions of a state are kept.
// Under a strategy, states with one term share the row of the first, for as long
// as a small cache remembers it. A full table of terms would cost each state a
// miss in the processor's cache, and twenty bytes.
func (w *Worker) owner(id ID) ID {
	if w.owners == nil || w.truth.At(uint64(id)*uint64(w.width())).Load() != 0 {
		return id
	}
	// Where terms do not recur, only a sample of the states goes through the cache.
	if w.strangers > patienceForOwners {
		if w.strangers++; w.strangers%sampledOwners != 0 {
			return id
		}
	}
	term := w.State(id).Term
	entry := &w.owners[term*0x9E3779B1>>(32-ownerBits)&uint32(w.Mode.CacheMask)]
	if known := entry.Load(); known != 0 && uint32(known>>32) == term {
		w.strangers = 0
		return ID(known) - 1
	}
	w.strangers++
	entry.Store(uint64(term)<<32 | uint64(id+1))
	return id
}

// Valuation returns the valuation of a state. It is valid until the next call.
func (w *Worker) Valuation(id ID) *Valuation {
	w.valuation = Valuation{worker: w, state: id}
	return &w.valuation
}

// Value returns the value of a proposition.
func (v *Valuation) Value(prop int) (bool, error) {
	index, known := prop/propsPerWord, uint32(1)<<(prop%propsPerWord*2)
	if index != v.index || v.bits&known == 0 {
		if err := v.learn(prop); err != nil {
			return false, err
		}
	}
	return v.bits&(known<<1) != 0, nil
}

// learn loads the word of a proposition, and evaluates that if it is not known.
func (v *Valuation) learn(prop int) error {
	w := v.worker
	if v.row == 0 {
		v.row = uint64(w.owner(v.state))*uint64(w.width()) + 1
	}
	v.index = prop / propsPerWord
	word := w.truth.At(v.row - 1 + uint64(v.index))
	if v.bits = word.Load(); v.bits&truthBits(prop, false) != 0 {
		return nil
	}
	state := w.State(v.state)
	value, err := w.Explorer.Holds(state, prop)
	if err != nil {
		return &StateError{Err: err, State: v.state, Proposition: prop}
	}
	learnt := truthBits(prop, value)
	if w.byproducts != nil {
		first := v.index * propsPerWord
		known, holding := w.byproducts.Byproducts(state, first)
		learnt |= spread(known) | spread(holding)<<1
	}
	word.Or(learnt)
	v.bits |= learnt
	return nil
}

func truthBits(prop int, value bool) uint32 {
	known := uint32(1) << (prop % propsPerWord * 2)
	if value {
		return known | known<<1
	}
	return known
}

// spread puts a zero before each bit.
func spread(bits uint16) uint32 {
	x := uint32(bits)
	x = (x | x<<8) & 0x00FF00FF
	x = (x | x<<4) & 0x0F0F0F0F
	x = (x | x<<2) & 0x33333333
	return (x | x<<1) & 0x55555555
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
