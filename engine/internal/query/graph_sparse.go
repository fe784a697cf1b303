package query

import (
	"slices"

	"maudelens/engine/internal/model/kripke"
)

// nearOnTrace is how many steps of a trace a sparse graph describes on each side of a state that matters.
const nearOnTrace = 50

// described says by node whether its state is described. A sparse graph leaves out the
// long stretches of its trace, and whatever was found only from there.
func (d *drawing) described() []bool {
	if !d.sparse {
		return slices.Repeat([]bool{true}, d.graph.Len())
	}
	centres := []int{0, d.loop, len(d.trace) - 1}
	if check := d.out.Check; check != nil && check.Counterexample != nil && check.Counterexample.Violation != nil {
		centres = append(centres, *check.Counterexample.Violation)
	}
	described, onTrace := make([]bool, d.graph.Len()), make([]bool, d.graph.Len())
	for _, hop := range d.trace {
		onTrace[hop.Node] = true
	}
	for _, node := range d.expanded {
		if at := slices.IndexFunc(d.trace, func(hop kripke.Hop) bool { return hop.Node == node }); at >= 0 {
			centres = append(centres, at)
		}
	}
	pending := []int32{0}
	for _, at := range centres {
		for _, hop := range d.trace[max(at-nearOnTrace, 0):min(at+nearOnTrace+1, len(d.trace))] {
			pending = append(pending, hop.Node)
		}
	}
	for i := 0; i < len(pending); i++ {
		if node := pending[i]; !described[node] {
			described[node] = true
			for _, edge := range d.graph.Edges(node) {
				if !onTrace[edge.To] {
					pending = append(pending, edge.To)
				}
			}
		}
	}
	return described
}
