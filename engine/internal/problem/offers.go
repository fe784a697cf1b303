package problem

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/model/history"
	"maudelens/engine/internal/model/space"
	"maudelens/engine/internal/term"
)

// ErrUnfairLoop says that the loop of an execution does not meet the assumptions.
var ErrUnfairLoop = &ReplayError{"its loop is not fair"}

// An Offer is a step that is enabled at some point of an execution.
type Offer struct {
	Label model.Label
	Name  string // of the label
	model.Action
	model.Step
}

// Offers holds what is enabled along an execution. Under a strategy that depends
// on the history, and so may take several turns of the loop to repeat.
type Offers struct {
	First [][]Offer // by step
	Loop  [][]Offer // for some whole turns, which then repeat for ever
}

// mostTurns bounds the turns of a loop until its offers repeat.
const mostTurns = 16

var errAperiodic = errors.New("the enabled steps do not repeat with the loop")

// An offerFinder works out offers afresh, by a direct reading of their definition.
type offerFinder struct {
	*space.Worker
	viability *history.Viability
	explain   bool
	states    []space.ID // those with the history so far
}

// ExplainedOffers returns the offers with their substitutions. It gives up if it
// would have to explore more than some states to tell which have failed.
func (p *Problem) ExplainedOffers(ctx context.Context, e *Execution, maxStates int64) (Offers, error) {
	return (&offerFinder{Worker: p.base.NewWorker(ctx), viability: &history.Viability{MaxStates: maxStates}, explain: true}).along(e)
}

// offers returns the offers if the property depends on them.
func (p *Problem) offers(ctx context.Context, e *Execution) (Offers, error) {
	if e.offers != nil {
		return *e.offers, nil
	}
	needed := len(p.actions.assumptions) > 0 && e.Loop < len(e.Steps)
	for _, event := range p.actions.events {
		needed = needed || event.Form == theory.Enabled
	}
	if !needed {
		return Offers{}, nil
	}
	return (&offerFinder{Worker: p.base.NewWorker(ctx), viability: p.viability}).along(e)
}

func (f *offerFinder) along(e *Execution) (Offers, error) {
	var all [][]Offer
	starts := map[string]int{}
	f.states = []space.ID{e.Steps[0].Base}
	for i := 0; len(starts) <= mostTurns; i++ {
		if i == len(e.Steps) {
			if i = e.Loop; i == len(e.Steps) {
				return Offers{First: all}, nil
			}
		}
		if i == e.Loop {
			key := fmt.Sprint(slices.Sorted(slices.Values(f.states)))
			if start, seen := starts[key]; seen {
				return Offers{all[:len(e.Steps)], all[start:]}, nil
			}
			starts[key] = len(all)
		}
		offers, err := f.pass(&e.Steps[i])
		if err != nil {
			return Offers{}, err
		}
		all = append(all, offers)
	}
	return Offers{}, errAperiodic
}

// pass returns the offers before a step, and takes it.
func (f *offerFinder) pass(step *Step) (offers []Offer, err error) {
	var next []space.ID
	for _, state := range f.states {
		var (
			edges []model.Edge
			steps []model.Step
		)
		if f.explain {
			edges, steps, err = f.Explorer.Explained(f.State(state))
		} else {
			edges, err = f.Explorer.Successors(f.State(state), nil)
			steps = make([]model.Step, len(edges))
		}
		for i := 0; i < len(edges) && err == nil; i++ {
			target, viable := f.Number(edges[i].To), false
			if viable, err = f.viability.Viable(f.Worker, target); !viable {
				continue
			}
			offer := Offer{Label: edges[i].Label, Name: model.Name(f.Explorer, edges[i].Label), Step: steps[i]}
			if offer.Name == step.Name && term.Term(edges[i].To.Term) == step.Next && !slices.Contains(next, target) {
				next = append(next, target)
			}
			if offer.Label >= model.FirstNamed {
				offer.Action = f.Explorer.Action(offer.Label)
				offers = append(offers, offer)
			}
		}
		if err != nil {
			return nil, err
		}
	}
	f.states = next
	return offers, nil
}

// A Fairness says how the loop of an execution is fair to an instance that it enables.
type Fairness struct {
	Instance
	// Step is the first step of the loop that takes it or, unless Taken is set, at
	// which it is not enabled.
	Step  int
	Taken bool
}

// fairness returns how a loop is fair to each instance that it enables, in the
// order in which it first does, or else an error.
func (a *actionTable) fairness(e *Execution, loop [][]Offer) ([]Fairness, error) {
	var instances []Instance
	taken := map[string]int{}
	enabledUntil := map[string]int{} // the first position of the loop where it is not
	for position, offers := range loop {
		step := e.Loop + position%(len(e.Steps)-e.Loop)
		for _, instance := range a.instances(e.Steps[step].Label) {
			if _, ok := taken[instance.key()]; !ok {
				taken[instance.key()] = step
			}
		}
		for _, offer := range offers {
			for _, instance := range a.instances(offer.Label) {
				key := instance.key()
				until, seen := enabledUntil[key]
				if !seen {
					instances = append(instances, instance)
				}
				if enabledUntil[key] = until; until == position {
					enabledUntil[key]++
				}
			}
		}
	}
	var met []Fairness
	for _, instance := range instances {
		step, ok := taken[instance.key()]
		if until := enabledUntil[instance.key()]; !ok {
			if until == len(loop) || a.assumptions[instance.Assumption].Strong {
				return nil, ErrUnfairLoop
			}
			step = e.Loop + until%(len(e.Steps)-e.Loop)
		}
		met = append(met, Fairness{instance, step, ok})
	}
	return met, nil
}
