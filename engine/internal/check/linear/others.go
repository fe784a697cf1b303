package linear

import (
	"context"
	"slices"

	"maudelens/engine/internal/digraph"
	"maudelens/engine/internal/logic"
	"maudelens/engine/internal/logic/buchi"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/model/space"
)

// A BadPrefix is a way to a state in which a formula has failed whatever comes next.
type BadPrefix struct {
	Hops  []space.Hop
	State space.ID
	Rules uint64 // the union of the bits of its labels
	goal  *buchi.State
}

// BadPrefixes lists the ways in which a formula fails for good.
type BadPrefixes struct {
	Found  []BadPrefix // the shortest first
	search *search
	states int64
}

// mostBadPrefixes bounds the candidates among which a caller chooses.
const mostBadPrefixes = 1000

// FindBadPrefixes searches breadth first, through so many pairs, in a space that
// keeps labels. It finds a way to each bad state for each least set of rules that
// leads there. An error only ends the search.
func FindBadPrefixes(ctx context.Context, m *space.Space, formula *logic.Formula, states int64, bit func(model.Label) uint64) *BadPrefixes {
	type arrival struct {
		pair
		rules      uint64
		from, edge int32
	}
	s := newSearch(ctx, m, buchi.New(logic.Unary(logic.Not, formula)), nil, Options{FinitePaths: true})
	all := &BadPrefixes{search: s, states: states}
	initial, err := s.worker.Initial()
	s.start = pair{State: initial, Goal: s.automaton.Initial}
	arrivals, seen := []arrival{{pair: s.start}}, map[pair][]uint64{s.start: {0}}
	for i := 0; err == nil && i < len(arrivals) && int64(i) < states && len(all.Found) < mostBadPrefixes && ctx.Err() == nil; i++ {
		at := arrivals[i]
		var moves []buchi.Move
		if moves, err = s.automaton.Moves(ctx, at.Goal, s.worker.Valuation(at.State)); err != nil || len(moves) == 0 {
			continue
		}
		if goal, ok := settles(moves); ok {
			found := BadPrefix{State: at.State, Rules: at.rules, goal: goal}
			for back := int32(i); back > 0; back = arrivals[back].from {
				found.Hops = append(found.Hops, space.Hop{State: arrivals[arrivals[back].from].State, Edge: arrivals[back].edge})
			}
			slices.Reverse(found.Hops)
			all.Found = append(all.Found, found)
			continue
		}
		var targets []space.ID
		targets, err = s.worker.Successors(at.State)
		for _, move := range moves {
			for edge, target := range targets {
				next := arrival{pair{State: target, Goal: move.To}, at.rules | bit(m.Label(at.State, edge)), int32(i), int32(edge)}
				if !slices.ContainsFunc(seen[next.pair], func(rules uint64) bool { return rules&^next.rules == 0 }) {
					seen[next.pair], arrivals = append(seen[next.pair], next.rules), append(arrivals, next)
				}
			}
		}
	}
	return all
}

// Complete returns a counterexample that starts with a bad prefix, if it finds one.
func (all *BadPrefixes) Complete(prefix BadPrefix) (space.Path, bool) {
	path, failed, ok := all.search.continuation(all.states).continuing(pair{State: prefix.State, Goal: prefix.goal})
	if !ok && !failed && all.search.certain() {
		return space.Path{Prefix: append(slices.Clone(prefix.Hops), space.Hop{State: prefix.State, Edge: digraph.NoEdge})}, true
	}
	if !ok {
		return path, false
	}
	return joined(prefix.Hops, path), true
}

// CheckAvoiding is Check on those executions that take no edge that avoid names.
// What is enabled, and so what is fair, stays as in the whole model, and a
// counterexample is a path of that.
func CheckAvoiding(ctx context.Context, m *space.Space, formula *logic.Formula, states int64, avoid func(model.Edge) bool) (Result, error) {
	config := m.Config
	offered := offers{}
	config.Controlled = true // a state may be left without edges
	config.Open = func(ctx context.Context) space.Explorer { return avoiding{m.Open(ctx), avoid, offered} }
	if config.History == nil && config.Conditions != nil {
		config.History = offered
	}
	part := space.New(config)
	result, err := Check(ctx, part, formula, Options{Budget: space.Budget{MaxStates: states}, Nearest: true})
	if err != nil || result.Holds {
		return result, err
	}
	w := m.NewWorker(ctx)
	for _, hops := range [][]space.Hop{result.Counterexample.Prefix, result.Counterexample.Cycle} {
		for i, hop := range hops {
			state := part.State(hop.State)
			edges, err := w.Explorer.Successors(state, nil)
			if err != nil {
				return result, err
			}
			kept := int32(-1)
			hops[i] = space.Hop{State: w.Number(state), Edge: int32(slices.IndexFunc(edges, func(edge model.Edge) bool {
				if !avoid(edge) {
					kept++
				}
				return kept == hop.Edge
			}))}
			if _, err := w.Successors(hops[i].State); err != nil {
				return result, err
			}
		}
	}
	return result, nil
}

type avoiding struct {
	space.Explorer
	avoid   func(model.Edge) bool
	offered offers
}

func (e avoiding) Successors(from model.State, edges []model.Edge) ([]model.Edge, error) {
	all, err := e.Explorer.Successors(from, nil)
	labels := make([]model.Label, len(all))
	for i, edge := range all {
		labels[i] = edge.Label
	}
	e.offered[from] = labels
	return append(edges, slices.DeleteFunc(all, e.avoid)...), err
}

// offers remembers the labels of all the edges of each state, the avoided ones
// too. The search that fills it has no helpers.
type offers map[model.State][]model.Label

func (offers) Base(model.State) space.ID { return 0 }

func (offers) Arrival(model.State) uint64 { return 0 }

func (o offers) Enabled(state model.State, labels []model.Label) []model.Label {
	return append(labels, o[state]...)
}
