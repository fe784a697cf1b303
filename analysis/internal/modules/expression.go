package modules

import (
	"fmt"
	"slices"
	"strings"

	"maudelens/analysis/internal/library"
	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// An evaluator evaluates the module expressions of one definition. A result of
// nil means that an error has been reported.
type evaluator struct {
	*Scope
	lossy      bool
	file       theory.Anchor
	parameters []parameter
	at         Placed // the declaration that is being read
	depth      int

	report     Report
	references []theory.Reference
	used       []*View
	evaluated  []*Module // the named ones, whose errors may be why a result is nil
}

func (s *Scope) evaluator(b *binding) *evaluator {
	return &evaluator{Scope: s, lossy: b.lossy, file: b.def.file, at: b.def.header}
}

func (e *evaluator) errorf(r syntax.Range, code, format string, args ...any) *theory.Diagnostic {
	return e.report.errorf(e.at.Span(r), code, format, args...)
}

// descend enters an expression, unless that is nested too deeply.
func (e *evaluator) descend(x *syntax.ModuleExpr) bool {
	if e.depth++; e.depth > maxExpressionDepth {
		e.errorf(x.Range, codeModuleLimit, "this module expression is nested more than %d deep", maxExpressionDepth).Help =
			"give part of it a module of its own"
	}
	return e.depth <= maxExpressionDepth
}

func (e *evaluator) evaluate(x *syntax.ModuleExpr) (*Module, *theory.ModuleExpr) {
	m, public := e.evaluatePartly(x)
	return m.whole(), public
}

// evaluatePartly may return a partial module.
func (e *evaluator) evaluatePartly(x *syntax.ModuleExpr) (*Module, *theory.ModuleExpr) {
	if x == nil {
		return nil, nil
	}
	public := &theory.ModuleExpr{Form: theory.ExprForm(x.Form), Name: e.at.name(x.Name), Span: e.at.Span(x.Range)}
	defer func() { e.depth-- }()
	if !e.descend(x) {
		return nil, public
	}
	if x.Form == syntax.Named {
		return e.named(public.Name), public
	}
	var operands []*Module
	for _, operand := range x.Operands {
		m, expr := e.evaluate(operand)
		operands, public.Operands = append(operands, m), append(public.Operands, expr)
	}
	if len(operands) == 0 || slices.Contains(operands, nil) {
		return nil, public
	}
	var m *Module
	switch x.Form {
	case syntax.Sum:
		m = e.sum(x, operands)
	case syntax.Renaming:
		m = e.rename(x, operands[0], public)
	default:
		m = e.instantiate(x, operands[0], public)
	}
	return e.adopt(x, m), public
}

// adopt reports the faults of a derived module at the expression that made it.
func (e *evaluator) adopt(x *syntax.ModuleExpr, m *Module) *Module {
	if m == nil {
		return nil
	}
	for _, d := range m.report.Shown {
		if !d.Span.Known() {
			d.Span = e.at.Span(x.Range)
		}
		e.report.add(false, d)
	}
	e.report.add(true, m.report.muted...)
	e.references = append(e.references, m.references...)
	if m.tooLarge() {
		e.errorf(x.Range, codeModuleLimit, "this module expression is too large: the limits are %d nested instantiations, %d sorts, %d operators, and %d bytes in a name",
			maxInstantiations, maxSorts, maxOps, maxNameLength)
		return nil
	}
	return m
}

func (e *evaluator) named(name theory.Name) *Module {
	b := e.binding(identifier{name: name.Text}, name.Span)
	if b == nil {
		return nil
	}
	e.references = append(e.references, theory.Reference{Span: name.Span, Module: b.def.Name})
	m := e.module(b)
	if m == nil {
		e.reportCycle(name)
		return nil
	}
	e.evaluated = append(e.evaluated, m)
	return m
}

func (e *evaluator) reportCycle(name theory.Name) {
	e.report.errorf(name.Span, codeImportCycle, "`%s` depends on itself through this reference", name.Text).Help =
		"a new definition replaces the old one of the same name at once, so it cannot build on it"
}

// binding returns the definition of a name, or reports it.
func (e *evaluator) binding(id identifier, at theory.Span) *binding {
	if b := e.lookup(id); b != nil {
		return b
	}
	e.env.missed[id] = true
	fault := failure(at, codeUnknownModule, "unknown module `%s`", id.name)
	if id.view {
		fault = failure(at, codeUnknownView, "unknown view `%s`", id.name)
	}
	why := e.skipped(id)
	if why != "" {
		fault.Message = why
	} else if !e.lossy {
		e.explainUnknown(&fault, id)
	}
	e.report.add(e.lossy || why != "", fault)
	return nil
}

func (e *evaluator) explainUnknown(fault *theory.Diagnostic, id identifier) {
	switch file := libraryOf(id); {
	case e.env.upcoming[id]:
		fault.Help = "it is defined further on: move its definition before this use"
	case file != nil && file.Name != library.Prelude:
		fault.Help = fmt.Sprintf("add `load %s` before this use", file.Name)
		fault.Fixes = append(fault.Fixes, loadFix(e.file, file.Name))
	case len(e.env.missed) > maxSuggestions || !suggest(fault, id.name, e.candidates(id.view)):
		fault.Help = "define it earlier, or load the file that does"
	}
}

// candidates returns the names that may stand for a module, or for a view.
func (e *evaluator) candidates(views bool) []string {
	names := e.Names(views)
	for _, p := range e.parameters {
		if views {
			names = append(names, p.name.Text)
		}
	}
	return names
}

func (e *evaluator) sum(x *syntax.ModuleExpr, operands []*Module) *Module {
	var names []string
	var t traits
	for i, m := range operands {
		if !e.closed(m, x.Operands[i].Range) {
			return nil
		}
		names, t = append(names, m.name), t|m.traits
	}
	// A sum is the same in any order. Maude takes its summands as their names first appeared.
	slices.Sort(names)
	age := map[*Module]int{}
	for i, m := range operands {
		if x.Operands[i].Form != syntax.Named {
			age[m] = e.time + 1
		} else if defined := e.env.defined[identifier{name: m.name}]; defined != nil && !m.public.Library {
			age[m] = defined[0].time
		}
	}
	slices.SortStableFunc(operands, func(a, b *Module) int { return age[a] - age[b] })
	cache := e.env.cache
	s := cache.shapes.get(shapesKey(newKey("sum"), operands), func() *shape {
		b := newBuilder(cache.nextID(), strings.Join(slices.Compact(names), " + "), t, partsOf(operands))
		for _, m := range operands {
			b.bound = union(b.bound, m.bound)
		}
		b.openOps()
		b.closeOps()
		return b.finish()
	})
	return cache.derived(s, nil, operands, nil)
}

// closed reports whether a module has no free parameter, as it must.
func (e *evaluator) closed(m *Module, at syntax.Range) bool {
	if len(m.free) == 0 {
		return true
	}
	d := e.errorf(at, codeBadInstantiation, "`%s` has the free parameter `%s`", m.name, m.free[0].name)
	d.Help = fmt.Sprintf("give %s in braces after it", plural(len(m.free), "view"))
	return false
}

func shapesKey(k key, modules []*Module) key {
	for _, m := range modules {
		k = k.number(m.shape.id)
	}
	return k
}

func partsOf(modules []*Module) []part {
	parts := make([]part, len(modules))
	for i, m := range modules {
		parts[i].shape = m.shape
	}
	return parts
}

func union(a, b []string) []string {
	for _, name := range b {
		if !slices.Contains(a, name) {
			a = append(slices.Clip(a), name)
		}
	}
	return a
}

// readParameters evaluates the parameters in the header of a module or view.
func (e *evaluator) readParameters(written []syntax.Parameter, allowed traits) []theory.Parameter {
	var public []theory.Parameter
	var parameters []parameter
	for _, p := range written {
		name := e.at.name(p.Name)
		if slices.ContainsFunc(parameters, func(q parameter) bool { return q.name.Text == name.Text }) {
			e.errorf(p.Name.Range, codeBadParameter, "there is already a parameter called `%s`", name.Text)
			continue
		}
		e.references = append(e.references, theory.Reference{Span: name.Span, Declares: true, Parameter: name})
		m, expr := e.evaluate(p.Theory)
		switch {
		case m == nil:
		case !m.isTheory():
			e.errorf(p.Theory.Range, codeBadParameter, "the parameter `%s` needs a theory, and `%s` is a module", name.Text, m.name)
			m = nil
		case m.traits&(hasRules|hasStrategies)&^allowed != 0:
			e.errorf(p.Theory.Range, codeBadParameter, "`%s` cannot have a parameter of `%s %s`", allowed.keyword(), m.traits.keyword(), m.name).Help =
				fmt.Sprintf("declare the module with `%s`", (m.traits &^ isTheory).keyword())
		}
		parameters = append(parameters, parameter{name, m})
		public = append(public, theory.Parameter{Name: name, Theory: m.Public(), Expr: expr})
	}
	e.parameters = parameters
	return public
}

func freeParameters(parameters []parameter) []freeParameter {
	var free []freeParameter
	for _, p := range parameters {
		free = append(free, freeParameter{name: p.name.Text})
		if p.theory != nil {
			free[len(free)-1].theory = p.theory.shape
		}
	}
	return free
}
