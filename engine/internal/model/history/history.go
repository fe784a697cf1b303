// Package history makes facts about the past of an execution facts about its
// state. A space goes in; out comes a space with the same executions, whose
// states also know which step led to them, and which steps are enabled.
//
// Under a strategy, a step is enabled after a history of terms and labels if
// some execution with that history goes on with it. A choice that the strategy
// has made but not shown must hide nothing, so each state is paired with all the
// states that have its history: its node in the subset construction.
package history

import (
	"context"
	"maps"
	"slices"
	"sync"

	"maudelens/engine/internal/model"
	"maudelens/engine/internal/model/kripke"
	"maudelens/engine/internal/model/space"
)

// MaxFired is how many propositions may be about the step that led to a state.
const MaxFired = 64

// An Event is a proposition about the steps with some labels.
type Event struct {
	// Fired makes it about the step that led to a state, and not those enabled there.
	Fired bool
	Has   func(model.Label) bool // safe for concurrent use
}

// A History is the record of the states of a space with histories.
type History struct {
	base      *space.Space // it keeps labels
	viability *Viability
	events    map[int]Event // by proposition
	fired     []int         // the propositions with Event.Fired, by their bit
	subsets   bool          // enabled steps depend on the history

	mu      sync.Mutex
	graph   *kripke.Graph // the subset construction
	numbers map[state]uint32
	states  space.Array[state] // by the Control of the state with a history
}

type state struct {
	base  space.ID
	node  int32
	fired uint64
}

// New returns the space with histories, in which the events replace those
// propositions of the base. It has the base's columns and conditions.
func New(base *space.Space, viability *Viability, events map[int]Event) *space.Space {
	h := &History{base: base, viability: viability, events: events, numbers: map[state]uint32{}}
	asksEnabled := base.Conditions != nil
	for _, prop := range slices.Sorted(maps.Keys(events)) {
		if events[prop].Fired {
			h.fired = append(h.fired, prop)
		} else {
			asksEnabled = true
		}
	}
	h.subsets = base.Controlled && asksEnabled
	config := base.Config
	config.History = h
	config.Open = func(ctx context.Context) space.Explorer {
		w := base.NewWorker(ctx)
		return &explorer{Explorer: w.Explorer, History: h, w: w, firedBy: map[model.Label]uint64{}}
	}
	return space.New(config)
}

func (h *History) state(s model.State) state { return *h.states.At(uint64(s.Control)) }

// intern must be called with the lock held.
func (h *History) intern(s state) model.State {
	number, known := h.numbers[s]
	if !known {
		number = uint32(len(h.numbers))
		h.numbers[s], *h.states.At(uint64(number)) = number, s
	}
	return model.State{Term: h.base.State(s.base).Term, Control: number}
}

// Base returns the state of the base that a state adds a history to.
func (h *History) Base(s model.State) space.ID { return h.state(s).base }

// Arrival is equal for the states whose events agree on the step that led there.
func (h *History) Arrival(s model.State) uint64 { return h.state(s).fired }

// Enabled appends the labels of the steps that are enabled in an expanded state.
func (h *History) Enabled(s model.State, labels []model.Label) []model.Label {
	if !h.subsets {
		return h.base.Labels(h.Base(s), labels)
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, edge := range h.graph.Edges(h.state(s).node) {
		labels = append(labels, edge.Label)
	}
	return labels
}
