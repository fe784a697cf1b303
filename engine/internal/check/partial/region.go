package partial

import (
	"context"
	"errors"
	"slices"

	"maudelens/engine/internal/check/linear"
	"maudelens/engine/internal/logic"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/model/space"
)

// A region is some states of a space, as a model of its own. They keep all their
// edges, in order, so that what is enabled stays the same. An edge that leaves the
// region leads to one failed state. The Control of any other is its number in the space, plus one.
type region struct {
	space.Explorer // for the meaning of labels
	whole          *space.Worker
	initial        space.ID
	admits         func(space.ID) bool
	expanded       *[]space.ID
}

var outside model.State

func (r *region) state(id space.ID) model.State {
	if !r.admits(id) {
		return outside
	}
	return model.State{Term: r.whole.State(id).Term, Control: id + 1}
}

func (r *region) Initial() (model.State, error) { return r.state(r.initial), nil }

func (r *region) Successors(from model.State, edges []model.Edge) ([]model.Edge, error) {
	if from == outside {
		return edges, nil
	}
	id := r.Base(from)
	*r.expanded = append(*r.expanded, id)
	targets, err := r.whole.Successors(id)
	for i, target := range targets {
		edge := model.Edge{To: r.state(target), Marks: r.whole.Marks(id, i)}
		if r.whole.Keeps(space.Labels) {
			edge.Label = r.whole.Label(id, i)
		}
		edges = append(edges, edge)
	}
	return edges, err
}

func (r *region) Holds(state model.State, prop int) (bool, error) {
	if state == outside {
		return false, nil
	}
	return r.whole.Valuation(r.Base(state)).Value(prop)
}

func (r *region) Base(state model.State) space.ID { return state.Control - 1 }

func (r *region) Arrival(model.State) uint64 { return 0 }

func (r *region) Enabled(state model.State, labels []model.Label) []model.Label {
	switch {
	case state == outside:
		return labels
	case r.whole.History != nil:
		return r.whole.History.Enabled(r.whole.State(r.Base(state)), labels)
	}
	return r.whole.Labels(r.Base(state), labels)
}

// check returns an execution from a state, inside a region, that violates a formula, or the empty path.
func (j *Judge) check(formula *logic.Formula, initial space.ID, maxStates int64, admits func(space.ID) bool, expanded *[]space.ID) (space.Path, error) {
	r := &region{Explorer: j.Explorer, whole: j.Worker, initial: initial, admits: admits, expanded: expanded}
	config := j.Config
	config.Open, config.Controlled, config.History = func(context.Context) space.Explorer { return r }, true, r
	part := space.New(config)
	found, err := linear.Check(j.ctx, part, formula, linear.Options{Budget: space.Budget{MaxStates: maxStates}})
	// The outer error has a number of the region, and the inner one that of the space.
	if failed, ok := errors.AsType[*space.StateError](err); ok {
		err = failed.Err
	}
	if err != nil || found.Holds {
		return space.Path{}, err
	}
	lift := func(hops []space.Hop) []space.Hop {
		hops = slices.Clone(hops)
		for i := range hops {
			hops[i].State = r.Base(part.State(hops[i].State))
		}
		return hops
	}
	return space.Path{Prefix: lift(found.Counterexample.Prefix), Cycle: lift(found.Counterexample.Cycle)}, nil
}
