package modules

import (
	"slices"

	"maudelens/analysis/theory"
)

// A Walk visits each module and view once, however many depend on it.
type Walk struct {
	Module func(*Module)
	View   func(*View)
	seen   map[any]bool
}

func (w *Walk) first(node any) bool {
	if w.seen == nil {
		w.seen = map[any]bool{}
	}
	first := !w.seen[node]
	w.seen[node] = true
	return first
}

// FromModule visits a module after all that it is made of.
func (w *Walk) FromModule(m *Module) {
	if m != nil && m.twin != nil {
		m = m.twin
	}
	if m == nil || !w.first(m) {
		return
	}
	w.FromModule(m.base)
	w.from(m.parts, m.views)
	w.from(m.needs, nil)
	w.Module(m)
}

// FromView visits a view after all that it is made of.
func (w *Walk) FromView(v *View) {
	if w.first(v) {
		w.from(v.needs, v.used)
		w.View(v)
	}
}

func (w *Walk) from(modules []*Module, views []*View) {
	for _, m := range modules {
		w.FromModule(m)
	}
	for _, v := range views {
		w.FromView(v)
	}
}

// errors returns the errors of all that the module is made of. Muted ones
// count only when the error that they follow from lies outside.
func (m *Module) errors() []theory.Diagnostic {
	if m.faultless() {
		return nil
	}
	var all Report
	var broken []theory.Diagnostic
	note := func(def *Definition, r *Report) {
		all.merge(r)
		if at, ok := def.firstBroken(); ok {
			broken = append(broken, failure(at, codeSyntax, "`%s` has a syntax error", def.Name.Text))
		}
	}
	walk := Walk{
		Module: func(m *Module) { note(m.def, m.fullReport()) },
		View:   func(v *View) { note(v.def, v.fullReport()) },
	}
	walk.FromModule(m)
	for _, list := range [...][]theory.Diagnostic{all.Shown, all.muted, broken} {
		if errors := slices.DeleteFunc(list, func(d theory.Diagnostic) bool { return !isError(d) }); len(errors) > 0 {
			return errors
		}
	}
	return nil
}

// hasNoError is errors for a module that has none, without a walk through all its imports.
func (m *Module) hasNoError() bool {
	faulty := func(other *Module) bool { return other != nil && !other.faultless() }
	if faulty(m.base) || slices.ContainsFunc(m.parts, faulty) || slices.ContainsFunc(m.needs, faulty) {
		return false
	}
	var faultyView func(*View) bool
	seen := map[*View]bool{}
	faultyView = func(v *View) bool {
		if seen[v] {
			return false
		}
		seen[v] = true
		_, broken := v.def.firstBroken()
		return broken || v.fullReport().failed() || slices.ContainsFunc(v.needs, faulty) || slices.ContainsFunc(v.used, faultyView)
	}
	_, broken := m.def.firstBroken()
	return !broken && !slices.ContainsFunc(m.views, faultyView) && !m.fullReport().failed()
}

// firstBroken finds a declaration with a syntax error, which after eof has no diagnostic.
func (d *Definition) firstBroken() (theory.Span, bool) {
	if d == nil {
		return theory.Span{}, false
	}
	for _, list := range [...][]Placed{{d.header}, d.decls, d.statements} {
		for _, p := range list {
			if p.Decl.Base().Broken {
				return p.Whole(), true
			}
		}
	}
	return theory.Span{}, false
}
