package space

import (
	"maudelens/engine/internal/digraph"
	"maudelens/engine/internal/logic/accept"
	"maudelens/engine/internal/model"
)

// A History describes a space whose states are those of another space, the base,
// together with something of their past.
type History interface {
	// Base returns the state of the base.
	Base(model.State) ID
	// Arrival is equal for the states that no proposition tells apart by the step
	// that led to them.
	Arrival(model.State) uint64
	// Enabled appends the labels of the steps that are enabled in an expanded state.
	Enabled(model.State, []model.Label) []model.Label
}

// Labels appends the labels of the edges of an expanded state.
func (s *Space) Labels(id ID, labels []model.Label) []model.Label {
	for _, label := range s.column(s.records.used(id).edges.Load(), s.position(Labels)) {
		labels = append(labels, model.Label(label))
	}
	return labels
}

// CountBases returns the number of the model's own states among the states of a
// space with a history that pass a test.
func (s *Space) CountBases(counts func(ID) bool) int64 {
	bases := map[ID]struct{}{}
	for id := range ID(s.Len()) {
		if record := s.records.At(uint64(id)); counts(id) {
			bases[s.History.Base(record.state)] = struct{}{}
		}
	}
	return int64(len(bases))
}

// Fairness is one goroutine's view of the conditions of a space that has some.
// Its states must be expanded.
type Fairness struct {
	space   *Space
	byLabel [][]accept.Condition // nil where it is not known yet
	labels  []model.Label
	enabled []accept.Condition
}

// NewFairness returns a view of the conditions.
func (s *Space) NewFairness() *Fairness { return &Fairness{space: s} }

// Of returns the conditions that a step with a label takes.
func (f *Fairness) Of(label model.Label) []accept.Condition {
	for len(f.byLabel) <= int(label) {
		f.byLabel = append(f.byLabel, nil)
	}
	if f.byLabel[label] == nil {
		f.byLabel[label] = append([]accept.Condition{}, f.space.Conditions(label)...)
	}
	return f.byLabel[label]
}

// Enabled returns the conditions that a state enables, valid until the next call.
func (f *Fairness) Enabled(id ID) []accept.Condition {
	if s := f.space; s.History != nil {
		f.labels = s.History.Enabled(s.State(id), f.labels[:0])
	} else {
		f.labels = s.Labels(id, f.labels[:0])
	}
	f.enabled = f.enabled[:0]
	for _, label := range f.labels {
		f.enabled = append(f.enabled, f.Of(label)...)
	}
	return f.enabled
}

// Taken returns the conditions that an edge takes.
func (f *Fairness) Taken(id ID, edge int32) []accept.Condition {
	if edge == digraph.NoEdge {
		return nil
	}
	return f.Of(f.space.Label(id, int(edge)))
}
