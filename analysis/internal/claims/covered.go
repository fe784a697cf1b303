package claims

import (
	"fmt"
	"slices"
	"strings"

	"maudelens/analysis/theory"
	"maudelens/internal/action"
	"maudelens/internal/spelling"
)

const codeActionVariable = "action-variable"

func (r *reading) checkAssumptions() {
	if r.property.Broken {
		return
	}
	for i := range r.property.Assumptions {
		r.checkAction(&r.property.Assumptions[i].Action)
	}
}

// checkAction refuses the labels that no step has, and the variables that a named
// rule lacks. An action with one of those would silently cover less than it says.
func (r *reading) checkAction(a *theory.Action) bool {
	p, before := &r.property, len(r.findings)
	// A rule with an error has lost its label, and the module is refused anyway.
	if len(p.Module.Errors()) > 0 || p.Broken {
		return false
	}
	steps := action.Steps(p)
	for _, label := range a.Labels {
		named := slices.DeleteFunc(slices.Clone(steps), func(s action.Step) bool { return !s.Is(label.Text) })
		if len(named) == 0 {
			r.refuseLabel(label, steps)
		}
		for _, variable := range a.Variables {
			r.checkVariable(variable, label.Text, named)
		}
	}
	covers := func(s action.Step) bool { _, ok := action.Covers(p.Module, a, s); return ok }
	if len(a.Labels) == 0 && len(a.Variables) > 0 && !slices.ContainsFunc(steps, covers) {
		r.report([]theory.Diagnostic{{
			Span: a.Variables[0].Span, Severity: theory.Error, Code: codeActionVariable,
			Message: "no rule has these variables, so `all` covers no step here", Help: "name variables as the rules do",
		}})
	}
	return len(r.findings) == before
}

func (r *reading) checkVariable(variable theory.Name, label string, steps []action.Step) {
	for _, step := range steps {
		variables := step.Variables(r.property.Module)
		if action.Find(variables, variable.Text) >= 0 {
			continue
		}
		var names []string
		for _, v := range variables {
			if v.Name != "" {
				names = append(names, v.Name)
			}
		}
		d := theory.Diagnostic{
			Span: variable.Span, Severity: theory.Error, Code: codeActionVariable, Help: "it has no variables",
			Message: fmt.Sprintf("the rule `%s` has no variable `%s`", label, variable.Text), Fixes: respell(variable, names),
		}
		switch {
		case step.Rule == nil:
			d.Message = fmt.Sprintf("not every definition of `%s` has the variable `%s` as the same argument", step.Opaque, variable.Text)
		case len(steps) > 1:
			d.Message = fmt.Sprintf("one of the rules `%s` has no variable `%s`", label, variable.Text)
		}
		if len(names) > 0 {
			d.Help = "it has `" + strings.Join(names, "`, `") + "`"
		}
		r.report([]theory.Diagnostic{d})
		return
	}
}

func (r *reading) refuseLabel(label theory.Name, steps []action.Step) {
	p, name := &r.property, strings.TrimSuffix(strings.TrimPrefix(label.Text, "opaque("), ")")
	at := theory.Name{Text: name, Span: label.Span}
	switch {
	case p.Module.StratsByName[name] != nil:
		r.refuseStrategy(at)
	case name != label.Text:
		r.refuseAction(at, "is no strategy", "write the label of a rule without `opaque`")
	default:
		r.refuseRule(at)
		var labels []string
		for _, step := range steps {
			if step.Rule != nil && step.Rule.Label.Text != "" {
				labels = append(labels, step.Rule.Label.Text)
			}
		}
		r.findings[len(r.findings)-1].Fixes = respell(label, labels)
	}
}

// respell offers the nearest of some names, if it is near enough to be a slip.
func respell(name theory.Name, candidates []string) []theory.Fix {
	best, least := "", 1+(len(name.Text)+2)/3
	for _, candidate := range candidates {
		if distance := spelling.Distance([]rune(name.Text), []rune(candidate)); distance < least {
			best, least = candidate, distance
		}
	}
	if best == "" {
		return nil
	}
	return []theory.Fix{{Title: "Change to `" + best + "`", Edits: []theory.Edit{{Span: name.Span, Text: best}}}}
}
