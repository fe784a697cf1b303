package problem

import (
	"context"

	"maudelens/engine/internal/model/space"
)

// Cost returns the rewrites that the edges and some propositions of a state take.
// A new worker counts them, so that they do not depend on what others remember.
func (p *Problem) Cost(ctx context.Context, id space.ID, propositions []int) int64 {
	state := p.withoutHistory(p.State(id))
	w := p.Rewriter(ctx)
	e := &explorer{p.actions.system.Explorer(w), p, familyMatcher{worker: w}}
	// An error is for the search to meet.
	_, err := e.Successors(state, nil)
	for _, prop := range propositions {
		if err == nil && (len(p.actions.events) == 0 || p.actions.events[prop].Event == nil) {
			_, err = e.Holds(state, prop)
		}
	}
	return w.Rewrites
}
