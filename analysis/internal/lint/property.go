package lint

import (
	"fmt"
	"maps"
	"slices"

	"maudelens/analysis/internal/mixfix"
	"maudelens/analysis/theory"
)

func (p *program) property(property *theory.Property, propositions *definitions) {
	if property.Command == nil {
		if property.Strategy != nil {
			p.applications(property.Module, property.Strategy)
		}
		if guide, ok := property.Option("guide"); ok && guide.Strategy != nil {
			p.applications(property.Module, guide.Strategy)
		}
		for _, name := range property.Opaque {
			p.strategyName(property.Module, name, property.Span, false)
		}
	} else {
		p.modelCheckNames(property)
	}
	if property.Initial != nil && (property.Test == nil || property.Test.Form == theory.Replays) {
		p.stateSort(property.Module, property.Initial)
	}
	if property.Formula != nil {
		p.formula(property.Module, property.Formula, propositions)
	}
}

// modelCheckNames checks the quoted names among the arguments of modelCheck.
func (p *program) modelCheckNames(property *theory.Property) {
	const strategyArg, opaqueArg = 2, 3
	call, m := property.Command.Term, property.Module
	if call == nil || len(call.Args) <= strategyArg {
		return
	}
	isQid := func(t *theory.Term) bool { return t.Op != nil && t.Op == t.Op.Range.Qid }
	if name := call.Args[strategyArg]; isQid(name) && p.strategyName(m, name.Text, name.Span, true) {
		if !slices.ContainsFunc(m.StratsByName[name.Text], func(s *theory.Strat) bool { return len(s.Domain) == 0 }) {
			p.warn(name.Span, "argument-count", fmt.Sprintf("the strategy `%s` takes arguments, and `modelCheck` gives it none", name.Text),
				"define a strategy without arguments that calls it, or write the property as `*** @check ... using`")
		}
	}
	if len(call.Args) > opaqueArg {
		call.Args[opaqueArg].Walk(func(t *theory.Term) bool {
			if isQid(t) {
				p.strategyName(m, t.Text, t.Span, true)
			}
			return t.Op != nil && t.Op.Flags.Has(theory.Assoc)
		})
	}
}

// strategyName reports whether a strategy exists, and warns if it does not.
func (p *program) strategyName(m *theory.Module, name string, span theory.Span, quoted bool) bool {
	if len(m.StratsByName[name]) > 0 {
		return true
	}
	d := p.warn(span, "unknown-strategy", fmt.Sprintf("the module `%s` has no strategy `%s`", m.Name, name), "")
	near := mixfix.Nearest(name, slices.Collect(maps.Keys(m.StratsByName)))
	switch {
	case len(p.rulesLabelled(m, name)) > 0:
		d.Help = "`" + name + "` is a rule label; define a strategy that applies it"
	case near != "":
		if d.Help = "did you mean `" + near + "`?"; quoted {
			d.Fixes = changeTo(span, "'"+near)
		}
	}
	return false
}

func (p *program) stateSort(m *theory.Module, initial *theory.Term) {
	state := m.Temporal.State
	sort := initial.Sort
	if state == nil || sort.Leq(state) || sort.IsKind() && sort.Kind == state.Kind {
		return
	}
	for sort.IsKind() || len(sort.Supers) > 0 && !sort.Supers[0].IsKind() && !state.Leq(sort.Supers[0]) {
		if sort.IsKind() {
			sort = sort.Kind.Sorts[1]
		} else {
			sort = sort.Supers[0]
		}
	}
	if state.Leq(sort) {
		return // the term may well reduce to a state
	}
	subsort := fmt.Sprintf("subsort %s < %s .", sort, state)
	d := p.warn(initial.Span, "not-a-state", fmt.Sprintf("the initial term has sort `%s`, which is not below `%s`", initial.Sort, state),
		"propositions are defined on states; declare `"+subsort+"`")
	if anchor := firstDeclaration(m); anchor != 0 {
		d.Fixes = []theory.Fix{{Title: "Declare `" + subsort + "`", Edits: []theory.Edit{{Span: theory.Span{Anchor: anchor}, Text: subsort + "\n"}}}}
	}
}

// firstDeclaration returns a declaration of a module before which another fits.
func firstDeclaration(m *theory.Module) theory.Anchor {
	if m.Library {
		return 0
	}
	for _, declared := range m.Declared.Ops {
		return declared.Op.Decls[declared.Index].Origin.Span.Anchor
	}
	for _, statement := range m.Own() {
		return statement.Span.Anchor
	}
	for _, imported := range slices.Backward(m.Imports) {
		if imported.Span.Known() {
			return imported.Span.Anchor
		}
	}
	return 0
}
