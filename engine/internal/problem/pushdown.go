package problem

import (
	"context"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/model/space"
)

// LimitCalls sets how many calls may wait to return, or with 0 lifts that. No search may be at work.
func (p *Problem) LimitCalls(most int) { p.actions.system.LimitCalls(most) }

// Pushdown returns a worker of a problem with Options.Pushdown, and its explorer.
func (p *Problem) Pushdown(ctx context.Context) (*space.Worker, model.Pushdown) {
	w := p.NewWorker(ctx)
	return w, w.Explorer.(*explorer).Explorer.(model.Pushdown)
}

// Fired tells whether a proposition is about the step that led to a state, and if
// so, whether it holds after one with a label.
func (p *Problem) Fired(prop int, label model.Label) (holds, ok bool) {
	e := p.actions.events[prop]
	if e.Event == nil || e.Form == theory.Deadlock {
		return false, false
	}
	return p.actions.has(e, label), true
}

// IsFair reports whether a loop is fair, given what is enabled along some whole turns
// of it. The replay of the execution then takes those steps for the enabled ones.
func (p *Problem) IsFair(e *Execution, enabled [][]model.Label) bool {
	e.offers = &Offers{Loop: make([][]Offer, len(enabled))}
	for i, labels := range enabled {
		for _, label := range labels {
			e.offers.Loop[i] = append(e.offers.Loop[i], Offer{Label: label})
		}
	}
	_, err := p.actions.fairness(e, e.offers.Loop)
	return err == nil
}
