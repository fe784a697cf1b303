package engine

import (
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/check/logic"
	"maudelens/engine/internal/check/problem"
	"maudelens/engine/internal/machine"
)

// readFormula reduces the formula, if there is one, and some further propositions.
func (s *study) readFormula(further []*theory.Term) error {
	terms := further
	if s.property.Formula != nil {
		terms = slices.Concat([]*theory.Term{s.property.Formula}, further)
	}
	if len(terms) == 0 {
		return nil
	}
	read, err := problem.NewReader(s.worker.Program).Read(s.Context, s.worker.Limits(), terms...)
	if err != nil {
		return err
	}
	s.propositions = read.Propositions
	for _, prop := range s.propositions {
		s.names = append(s.names, s.printer.TermOfKnownKind(prop))
		if err := s.refuseNonProposition(prop); err != nil {
			return err
		}
	}
	if s.property.Formula != nil {
		s.formula = read.Formulas[0]
		if s.logic, err = logic.Classify(s.formula); err != nil {
			return &InputError{Message: err.Error()}
		}
	}
	return nil
}

// refuseNonProposition catches a part of a formula that is stuck. It would be
// false in every state, and the verdict would be about another formula.
func (s *study) refuseNonProposition(prop *theory.Term) error {
	module, text := s.property.Module, s.printer.TermOfKnownKind(prop)
	satisfies := problem.Satisfaction(module.Signature)
	switch {
	case satisfies == nil:
		return machine.InputErrorf("the module %s does not import SATISFACTION, so `%s` cannot be evaluated", module.Name, text)
	case s.worker.Sort(s.initial).Kind != satisfies.Domain[0]:
		return machine.InputErrorf("the initial term has the sort %s, which is not connected to State; add `subsort %[1]s < State .`", s.worker.Sort(s.initial))
	case prop.Sort.Kind != satisfies.Domain[1]:
		return machine.InputErrorf("`%s` has the sort %s, so it is no proposition", text, prop.Sort)
	case prop.IsVariable():
		return machine.InputErrorf("the formula has the variable `%s`, which stands for nothing", text)
	case slices.ContainsFunc(prop.Sort.Kind.Sorts, func(sort *theory.Sort) bool { return isPropSort(sort) && prop.Sort.Leq(sort) }):
		return nil
	}
	// A constructor of another sort is a proposition if equations say when it holds.
	if prop.Sort.IsKind() || !slices.ContainsFunc(module.StatementsOf(theory.Equation), func(e *theory.Statement) bool {
		return e.Left.Op == satisfies && e.Left.Args[1].Op == prop.Op
	}) {
		return machine.InputErrorf("`%s` has the sort %s and no equation reduces it, so it is neither a proposition nor a formula", text, prop.Sort)
	}
	return nil
}

func isPropSort(sort *theory.Sort) bool {
	return slices.ContainsFunc(sort.Origins, func(origin theory.Origin) bool { return origin.Name == "Prop" })
}
