package history

import (
	"cmp"
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/model/kripke"
	"maudelens/engine/internal/model/space"
)

// An explorer adds histories to what one worker of the base finds.
type explorer struct {
	space.Explorer
	*History
	w       *space.Worker
	firedBy map[model.Label]uint64
	labels  []model.Label
}

func (e *explorer) Initial() (model.State, error) {
	initial, err := e.w.Initial()
	if err != nil {
		return model.State{}, err
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.subsets && e.graph == nil {
		if e.graph, err = kripke.New(e.w, kripke.ByTermAndLabel); err != nil {
			return model.State{}, err
		}
		e.graph.Admits = func(target space.ID) bool { return e.viability.at(target).Load() == viable }
	}
	return e.intern(state{base: initial}), nil
}

// expand works out the steps that are enabled in a state. All that may take long
// is done without the lock, so that no helper can hold up the search.
func (e *explorer) expand(s state) error {
	if _, err := e.w.Successors(s.base); err != nil || !e.subsets {
		return err
	}
	e.mu.Lock()
	members, expanded := e.graph.Members(s.node), e.graph.Closed(s.node)
	e.mu.Unlock()
	if expanded {
		return nil
	}
	for _, member := range members {
		targets, err := e.w.Successors(member)
		for i := 0; i < len(targets) && err == nil; i++ {
			_, err = e.viability.Viable(e.w, targets[i])
		}
		if err != nil {
			return err
		}
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	e.graph.Worker = e.w
	return e.graph.Expand(s.node)
}

func (e *explorer) Successors(from model.State, edges []model.Edge) ([]model.Edge, error) {
	s := e.state(from)
	if err := e.expand(s); err != nil {
		return edges, err
	}
	targets, _ := e.w.Successors(s.base) // stored, so it cannot fail
	e.mu.Lock()
	defer e.mu.Unlock()
	for i, target := range targets {
		label := e.w.Label(s.base, i)
		if next, ok := e.after(s, label, target); ok {
			edges = append(edges, model.Edge{To: e.intern(next), Label: label, Marks: e.w.Marks(s.base, i)})
		}
	}
	return edges, nil
}

// after returns the state that a step of the base leads to, unless that has failed.
func (e *explorer) after(from state, label model.Label, target space.ID) (state, bool) {
	fired, known := e.firedBy[label]
	if !known {
		for bit, prop := range e.fired {
			if e.events[prop].Has(label) {
				fired |= 1 << bit
			}
		}
		e.firedBy[label] = fired
	}
	if !e.subsets {
		return state{base: target, fired: fired}, true
	}
	for _, edge := range e.graph.Edges(from.node) {
		if edge.Label == label && slices.Contains(e.graph.Members(edge.To), target) {
			return state{target, edge.To, fired}, true
		}
	}
	return state{}, false
}

func (e *explorer) Holds(s model.State, prop int) (bool, error) {
	event, ok := e.events[prop]
	switch {
	case !ok:
		return e.w.Valuation(e.Base(s)).Value(prop)
	case event.Fired:
		return e.Arrival(s)>>slices.Index(e.fired, prop)&1 != 0, nil
	}
	if err := e.expand(e.state(s)); err != nil {
		return false, err
	}
	e.labels = e.Enabled(s, e.labels[:0])
	return slices.ContainsFunc(e.labels, event.Has), nil
}

func (e *explorer) bare(s model.State) model.State { return e.w.State(e.Base(s)) }

func (e *explorer) Explain(from model.State, edge model.Edge) (model.Step, error) {
	edge.To = e.bare(edge.To)
	return e.Explorer.Explain(e.bare(from), edge)
}

func (e *explorer) Explained(from model.State) ([]model.Edge, []model.Step, error) {
	s := e.state(from)
	bare, reasons, err := e.Explorer.Explained(e.bare(from))
	if err = cmp.Or(err, e.expand(s)); err != nil {
		return nil, nil, err
	}
	var (
		edges []model.Edge
		steps []model.Step
	)
	e.mu.Lock()
	defer e.mu.Unlock()
	for i, edge := range bare {
		if next, ok := e.after(s, edge.Label, e.w.Number(edge.To)); ok {
			edge.To = e.intern(next)
			edges, steps = append(edges, edge), append(steps, reasons[i])
		}
	}
	return edges, steps, nil
}

func (e *explorer) Pending(s model.State) *theory.Strategy { return e.Explorer.Pending(e.bare(s)) }
