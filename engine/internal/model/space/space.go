// Package space remembers the explored part of a model: its states, their
// edges, and the propositions of their terms. Each is computed on first use, by
// whichever goroutine needs it, and stored without pointers.
//
// The numbers of states depend on the timing of goroutines. Nothing else does,
// so callers must never order states by number.
package space

import (
	"context"
	"errors"
	"iter"
	"math/bits"
	"sync"
	"sync/atomic"

	"maudelens/engine/internal/logic/accept"
	"maudelens/engine/internal/mode"
	"maudelens/engine/internal/model"
)

// An ID is the number of a state.
type ID = uint32

// An Explorer computes the edges and propositions of a model for one goroutine.
type Explorer interface {
	model.Explorer
	// Holds reports whether a proposition is true in a state. Unless the space has
	// a History, that depends only on its term.
	Holds(state model.State, prop int) (bool, error)
}

// Config describes a model, and how much to remember of it.
type Config struct {
	// Open returns an explorer that fails once ctx ends.
	Open         func(ctx context.Context) Explorer
	Propositions int
	// Controlled says that a strategy is in control, so that states may share a
	// term, and may fail.
	Controlled bool
	Columns    Columns
	Mode       *mode.Mode // nil means mode.Fast
	// Conditions, if set, returns the fairness conditions that a step takes. It needs
	// the labels, and is safe for concurrent use.
	Conditions func(model.Label) []accept.Condition
	History    History // nil unless the states are those of another space
}

// Columns says what a space keeps of each edge, besides its target.
type Columns uint8

// The columns, in the order in which they are stored.
const (
	Labels Columns = 1 << iota
	Marks
)

// Keeps reports whether the space has a column.
func (c Config) Keeps(column Columns) bool { return c.Columns&column != 0 }

// position returns where a column is stored. The targets are at 0.
func (c Config) position(column Columns) uint32 {
	return 1 + uint32(bits.OnesCount8(uint8(c.Columns&(column-1))))
}

// ErrTooManyStates says that a search reached its limit.
var ErrTooManyStates = errors.New("too many states")

// ErrFull says that the numbers for states or edges have run out.
var ErrFull = errors.New("the state space is full: it holds about 2 billion states and 4 billion edges, whatever the limits")

// ErrUnstable says that a state had different edges when it was expanded again.
var ErrUnstable = errors.New("the successors of a state changed between two visits, as happens when rules or equations use `counter`")

// A Space is the explored part of a model. It is safe for concurrent use.
type Space struct {
	Config
	states  numbering
	records Array[record]
	// truth has two bits for each state and proposition: known, and true.
	truth  Array[atomic.Uint32]
	owners *[1 << ownerBits]atomic.Uint64 // a term, and a state with that term plus one

	blocks     Array[[]uint32]
	blockCount atomic.Uint32

	marks markSets
	// Tree, if set, has the ways to states whose edges were not stored.
	Tree *Tree

	mu        sync.Mutex
	explorers []Explorer
}

type record struct {
	state model.State
	edges atomic.Uint32 // a block and an offset in it; 0 until the state is expanded
}

// A block holds lists of edges: a length, the targets, and then each column.
const (
	blockBits = 13
	blockSize = 1 << blockBits
)

// New returns an empty space.
func New(config Config) *Space {
	if config.Mode == nil {
		config.Mode = new(mode.Fast())
	}
	s := &Space{Config: config, marks: markSets{numbers: map[string]uint32{}}}
	s.states.added = func(id uint32, state model.State) { s.records.At(uint64(id)).state = state }
	if config.Controlled && config.Propositions > 0 && config.History == nil && !config.Mode.Plain {
		s.owners = new([1 << ownerBits]atomic.Uint64)
	}
	return s
}

// Len returns a bound on the numbers of states. In a large model, each worker
// may hold a few hundred below it that it has not used yet.
func (s *Space) Len() int { return int(s.states.count.Load()) }

// State returns the state of a number.
func (s *Space) State(id ID) model.State { return s.records.used(id).state }

// States yields the states in no useful order, with zero for numbers that are not in use.
func (s *Space) States() iter.Seq[model.State] {
	return func(yield func(model.State) bool) {
		for id := 0; id < s.Len() && yield(s.records.At(uint64(id)).state); {
			id++
		}
	}
}

// Expanded reports whether the edges of a state are stored.
func (s *Space) Expanded(id ID) bool { return s.records.used(id).edges.Load() != 0 }

func (s *Space) column(place, column uint32) []uint32 {
	list := (*s.blocks.used(place >> blockBits))[place%blockSize:]
	return list[1+column*list[0]:][:list[0]:list[0]]
}

// Label returns the label of an edge of an expanded state, in a space that keeps labels.
func (s *Space) Label(id ID, edge int) model.Label {
	return model.Label(s.column(s.records.used(id).edges.Load(), s.position(Labels))[edge])
}

// Marks returns the marks of an edge of an expanded state, if the space keeps them.
func (s *Space) Marks(id ID, edge int) []accept.Mark {
	if !s.Keeps(Marks) {
		return nil
	}
	return *s.marks.sets.At(uint64(s.column(s.records.used(id).edges.Load(), s.position(Marks))[edge]))
}

// Usage returns what all explorers have met. None may be at work.
func (s *Space) Usage() model.Usage {
	var all model.Usage
	for _, explorer := range s.explorers {
		usage := explorer.Usage()
		all.Fired = append(all.Fired, usage.Fired...)
		all.Biased = all.Biased || usage.Biased
	}
	return all
}
