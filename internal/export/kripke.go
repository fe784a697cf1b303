// Package export writes state graphs for other tools. A graph goes in; DOT,
// Promela or SMV comes out. Whatever the terms and propositions are called, the
// tool accepts the text, and the infinite paths of a model are exactly the
// executions of the graph.
package export

import (
	"cmp"
	"errors"
	"slices"

	"maudelens/engine/report"
	"maudelens/internal/present"
)

// A kripkeState is a state of a model for another checker. Every such state has
// a successor, and the infinite paths are exactly the executions.
type kripkeState struct {
	comment    string
	holds      []bool
	successors []int
}

// kripke drops the failed states of a graph, and spells out its implied loops.
// A state on the frontier loops too.
func kripke(g *report.StateGraph) ([]kripkeState, error) {
	if g.States[0].Failed {
		return nil, errors.New("the strategy allows no execution, so there is no model to export")
	}
	var states []kripkeState
	numbers := make([]int, len(g.States))
	for _, state := range g.States {
		if numbers[state.ID] = len(states); !state.Failed {
			states = append(states, kripkeState{comment: present.Printable(cmp.Or(state.Label, state.Term)), holds: state.Propositions})
		}
	}
	for _, edge := range g.Edges {
		if !g.States[edge.To].Failed {
			from := &states[numbers[edge.From]]
			from.successors = append(from.successors, numbers[edge.To])
		}
	}
	for _, state := range g.States {
		switch n := numbers[state.ID]; {
		case state.Failed:
		case len(states[n].successors) == 0:
			states[n].successors = []int{n}
			if state.Frontier {
				states[n].comment += " (not explored)"
			}
		case state.Solution:
			// An execution that has stopped must not go on, so it loops in a copy.
			states[n].successors = append(states[n].successors, len(states))
			states = append(states, kripkeState{states[n].comment + " (solution)", states[n].holds, []int{len(states)}})
		}
	}
	for i := range states {
		slices.Sort(states[i].successors)
		states[i].successors = slices.Compact(states[i].successors)
	}
	return states, nil
}

func edgeCount(states []kripkeState) int {
	edges := 0
	for _, state := range states {
		edges += len(state.successors)
	}
	return edges
}

// incomplete heads the export of a graph that has a frontier.
const incomplete = "The graph is incomplete: its unexplored states loop, so a verdict on it proves nothing."
