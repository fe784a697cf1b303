package problem

import (
	"maudelens/analysis/theory"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/term"
)

// Instances returns the instances of assumptions that a step takes.
func (p *Problem) Instances(label model.Label) []Instance { return p.actions.instances(label) }

// Observed returns the variables whose values tell a label from the others of its
// rule, and those values.
func (p *Problem) Observed(label model.Label) ([]theory.Variable, []term.Term) {
	variables := p.actions.observed[p.actions.system.Action(label)]
	if len(variables) == 0 {
		return nil, nil
	}
	return variables, p.actions.system.Values(label)
}

// ForgetAssumptions lets Replay accept a loop that is fair only once some steps are
// withheld. No search may run afterwards.
func (p *Problem) ForgetAssumptions() { p.actions.assumptions, p.actions.assumed = nil, nil }
