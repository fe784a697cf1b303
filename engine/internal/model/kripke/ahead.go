package kripke

import (
	"context"

	"maudelens/engine/internal/model/space"
)

// WorkAhead has helpers explore the whole model, for a caller that expands the
// nodes itself. It returns the function that stops them.
func (g *Graph) WorkAhead(ctx context.Context, budget space.Budget) (stop func()) {
	return space.Help(ctx, g.Worker.Space, budget.Helpers, g.Members(0)[0], everywhere(budget.MaxStates))
}
