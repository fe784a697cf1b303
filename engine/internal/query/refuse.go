package query

import (
	"fmt"
	"slices"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/machine"
	"maudelens/engine/report"
)

// refuseModule returns an error if a module has one, which could change any answer.
func refuseModule(snapshot *analysis.Snapshot, module *theory.Module) error {
	faults := module.Errors()
	if len(faults) == 0 {
		return nil
	}
	message := fmt.Sprintf("the module %s has errors, so no verdict on it could be trusted; the first is%s: %s",
		module.Name, machine.At(snapshot, faults[0].Span), faults[0].Message)
	return &report.InputError{Message: message, Diagnostics: faults}
}

func refuseFaults(snapshot *analysis.Snapshot, property *theory.Property) error {
	if property.Module != nil {
		if err := refuseModule(snapshot, property.Module); err != nil {
			return err
		}
	}
	if !property.Broken && property.Module != nil && property.Initial != nil {
		return nil
	}
	if property.Refusal != "" {
		return machine.InputErrorf("the property cannot be checked, since %s", property.Refusal)
	}
	err := machine.InputErrorf("the property has errors, so it cannot be checked")
	whole, located := snapshot.Locate(property.Span)
	for _, d := range snapshot.Diagnostics() {
		place, ok := snapshot.Locate(d.Span)
		// After eof, faults are only warnings.
		if located && ok && (d.Severity == theory.Error || d.Severity == theory.Warning) && place.File == whole.File && whole.Start <= place.Start && place.Start <= whole.End {
			err.Diagnostics = append(err.Diagnostics, d)
		}
	}
	if len(err.Diagnostics) > 0 {
		err.Message += ": " + err.Diagnostics[0].Message
	}
	return err
}

func validate(o report.ModelOptions) error {
	if !slices.Contains([]string{"", "default", "yes", "no"}, o.PurgeFails) {
		return machine.InputErrorf("purging failed states takes yes or no, not %q", o.PurgeFails)
	}
	if !slices.Contains([]string{"", "default", "state", "edge", "no"}, o.MergeStates) {
		return machine.InputErrorf("merging states takes state, edge or no, not %q", o.MergeStates)
	}
	return nil
}

// refuseUnknownOpaque catches a misspelt name, which would silently change the
// model. A modelCheck command is let off, as Maude ignores such names.
func (p *Problem) refuseUnknownOpaque() error {
	for _, name := range p.control.Opaque {
		if p.property.Command == nil && len(p.property.Module.StratsByName[name]) == 0 {
			return machine.InputErrorf("`%s` cannot be opaque: the module %s has no strategy of that name", name, p.property.Module.Name)
		}
	}
	return nil
}

// refuseNonProposition catches a part of a formula that is stuck. It would be
// false in every state, and the verdict would be about another formula.
func (p *Problem) refuseNonProposition(prop *theory.Term) error {
	module, text := p.property.Module, p.printer.TermOfKnownKind(prop)
	satisfies := module.Temporal.Satisfies
	switch {
	case satisfies == nil || module.True == nil:
		return machine.InputErrorf("the module %s does not import SATISFACTION, so `%s` cannot be evaluated", module.Name, text)
	case p.worker.Sort(p.initial).Kind != satisfies.Domain[0]:
		return machine.InputErrorf("the initial term has the sort %s, which is not connected to State; add `subsort %[1]s < State .`", p.worker.Sort(p.initial))
	case prop.Sort.Kind != satisfies.Domain[1]:
		return machine.InputErrorf("`%s` has the sort %s, so it is no proposition", text, prop.Sort)
	case prop.IsVariable():
		return machine.InputErrorf("the formula has the variable `%s`, which stands for nothing", text)
	case prop.Sort.Leq(module.Temporal.Prop):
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
