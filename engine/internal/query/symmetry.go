package query

import (
	"fmt"
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/logic"
	"maudelens/engine/internal/machine"
	"maudelens/engine/internal/mode"
	"maudelens/engine/internal/problem"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/symmetry"
	"maudelens/engine/report"
	"maudelens/internal/action"
)

// useSymmetry puts the quotient in the place of the model, or refuses.
func (p *Problem) useSymmetry(need needs) error {
	var (
		subject symmetry.Subject
		group   *symmetry.Group
	)
	err := p.worker.Try(func() {
		subject = p.symmetrySubject()
		group = p.findGroup(p.plan.symmetry, subject)
	})
	if err != nil || p.plan.runs > 0 {
		return err
	}
	found := &report.Symmetry{Constants: []string{}}
	for _, op := range group.Constants {
		found.Constants = append(found.Constants, op.Name)
	}
	for _, op := range group.Fixed {
		found.Fixed = append(found.Fixed, op.Name)
	}
	if p.searched.Symmetry = found; len(group.Constants) == 0 {
		return nil
	}
	if group.Watches() {
		if err := p.watchEquations(group, subject.Initial, need); err != nil {
			return err
		}
	}
	p.model = p.model.Quotient(group)
	return nil
}

// watchEquations moves the problem to a program that tries every match of the doubtful
// equations. It is a new one, so that it remembers no result that was not watched.
func (p *Problem) watchEquations(group *symmetry.Group, initial *theory.Term, need needs) error {
	old := p.worker.Program
	m := old.Mode
	m.MinFamily = mode.Never // a family is evaluated without reducing
	p.worker = machine.NewWorker(p.Context, rewrite.CompileIn(m, old.Module, group.Hooks(old.Hooks)), p.limits)
	own, err := p.query.needs(p)
	if err == nil {
		err = p.worker.Try(func() { p.initial = p.reduce(initial) })
	}
	if err == nil {
		p.view, err = p.newView(p.view.heads)
	}
	if err == nil {
		p.model, err = problem.New(p.worker, p.config(need.and(own)))
	}
	return err
}

// symmetrySubject runs inside Try.
func (p *Problem) symmetrySubject() symmetry.Subject {
	subject := symmetry.Subject{Initial: p.worker.Export(p.initial), Strategy: p.control.Strategy, Observed: slices.Clone(p.propositions)}
	for _, event := range p.property.Events {
		for _, value := range event.Values {
			subject.Observed = append(subject.Observed, p.worker.Export(p.reduce(value)))
		}
	}
	subject.IsLibrary = func(span theory.Span) bool {
		place, ok := p.snapshot.Locate(span)
		return ok && place.File.IsLibrary()
	}
	return subject
}

// findGroup runs inside Try. Beyond the model, the question must not need to follow a constant from state to state.
func (p *Problem) findGroup(sorts []*theory.Sort, subject symmetry.Subject) *symmetry.Group {
	group := symmetry.Find(p.worker, sorts, subject)
	if len(group.Constants) == 0 {
		return group
	}
	refuse := func(span theory.Span, message, help string) {
		p.worker.Fail(&symmetry.Refusal{Span: span, Message: message, Help: help})
	}
	module := p.property.Module
	for _, assumption := range p.property.Assumptions {
		for _, step := range action.Steps(p.property) {
			positions, _ := action.Covers(module, &assumption.Action, step)
			for i, position := range positions {
				if group.MayHold(module, step.Variables(module)[position].Sort.Kind) {
					refuse(assumption.Span, fmt.Sprintf("this assumption is about each value of `%s` by itself, and representatives do not keep those apart", assumption.Variables[i].Text),
						"assume the labels without their variables, or check this property without --symmetry")
				}
			}
		}
	}
	if control := p.control.Strategy; control != nil {
		const help = "check this property without --symmetry"
		switch {
		case p.options.KleeneIteration:
			refuse(control.Span, "finite iteration follows each loop of the strategy with the values of its variables, which representatives do not keep", help)
		case len(p.property.Assumptions) > 0 || slices.ContainsFunc(p.property.Events, func(e theory.Event) bool { return e.Form == theory.Enabled }):
			refuse(control.Span, "under a strategy, what is enabled depends on the terms so far, which representatives do not keep", help)
		case p.logic != logic.LTL && p.query != linearQuery{}:
			refuse(control.Span, "under a strategy, a formula of "+string(p.logic)+" joins the states that have the same term, which representatives do not keep", help)
		}
	}
	return group
}

func (p *Problem) explainRefusal(refusal *symmetry.Refusal) error {
	message := refusal.Message
	if terms := refusal.Terms; terms != nil {
		text := func(t *theory.Term) string { return cut(p.printer.TermOfKnownKind(t), "%.120t") }
		message += fmt.Sprintf(": `%s` can be `%s` or `%s`", text(terms[0]), text(terms[1]), text(terms[2]))
	}
	option, _ := p.property.Option("symmetry")
	err := &report.InputError{Message: fmt.Sprintf("%s is refused%s: %s", option, machine.At(p.snapshot, refusal.Span), message)}
	if refusal.Help != "" {
		err.Message += "; " + refusal.Help
	}
	if _, ok := p.snapshot.Locate(refusal.Span); ok {
		err.Diagnostics = []theory.Diagnostic{{
			Span: refusal.Span, Severity: theory.Error, Code: "not-symmetric", Help: refusal.Help,
			Message: fmt.Sprintf("%s, so %s would not be sound", message, option),
		}}
	}
	return err
}

// symmetricSorts returns the sorts that --symmetry would accept, as far as the text shows.
func (p *Problem) symmetricSorts() (sorts []*theory.Sort) {
	var subject symmetry.Subject
	if p.worker.Try(func() { subject = p.symmetrySubject() }) != nil {
		return nil
	}
	for _, sort := range symmetry.Candidates(p.property.Module, subject) {
		var group *symmetry.Group
		if p.worker.Try(func() { group = p.findGroup([]*theory.Sort{sort}, subject) }) == nil && len(group.Constants) > 0 {
			sorts = append(sorts, sort)
		}
	}
	return sorts
}
