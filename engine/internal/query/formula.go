package query

import (
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/logic"
	"maudelens/engine/internal/problem"
	"maudelens/engine/report"
)

// readFormula reduces the formula, if there is one, and some further propositions.
func (p *Problem) readFormula(further []*theory.Term) error {
	terms := further
	if p.property.Formula != nil {
		terms = slices.Concat([]*theory.Term{p.property.Formula}, further)
	}
	if len(terms) == 0 {
		return nil
	}
	read, err := problem.NewReader(p.worker.Program).Read(p.Context, p.worker.Limits(), terms...)
	if err != nil {
		return err
	}
	p.propositions = read.Propositions
	for _, prop := range p.propositions {
		if event := problem.EventOf(p.property, prop); event != nil {
			p.names = append(p.names, event.Text)
			continue
		}
		p.names = append(p.names, p.printer.TermOfKnownKind(prop))
		if err := p.refuseNonProposition(prop); err != nil {
			return err
		}
	}
	if p.property.Formula != nil {
		p.formula = read.Formulas[0]
		if p.logic, err = logic.Classify(p.formula); err != nil {
			return &report.InputError{Message: err.Error()}
		}
	}
	return nil
}
