package modules

import (
	"fmt"
	"slices"

	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// An importer gathers what a written module imports.
type importer struct {
	*evaluator
	traits  traits
	public  []theory.Import
	modules []*Module
	parts   []part
	lacking bool
	private bool
}

// written returns the module that a definition means. A private one shares
// nothing of its own, so its caller may add to it.
func (s *Scope) written(b *binding, private bool) *Module {
	def, header, cache := b.def, b.def.header.Decl.(*syntax.Module), s.env.cache
	i := &importer{evaluator: s.evaluator(b), traits: traitsOf[header.Keyword.Text], private: private}
	i.references = append(i.references, theory.Reference{Span: def.Name.Span, Declares: true, Module: def.Name})
	parameters := i.importParameters(header)
	i.checkRedefinition(b)
	i.importImplicit(b)
	each(def.decls, i.importWritten)

	k := shapesKey(def.shapeKey.flag(i.lacking), i.modules)
	if private {
		k = k.number(cache.nextID())
	}
	for _, p := range i.parts {
		k = k.span(p.blame)
	}
	shape := i.shapeFor(def, k)
	k = modulesKey(def.bodyKey.number(shape.id), slices.Concat(i.modules, i.evaluated), i.used)
	for _, imported := range i.public {
		k = k.text(imported.Mode)
	}
	found := cache.modules.get(i.report.key(k).diagnostics(def.faults), func() *Module {
		m := cache.newModule(cache.shapeForBody(shape, def))
		m.def, m.parts, m.views, m.imports, m.importRefs = def, i.modules, i.used, i.report, i.references
		m.needs, m.userText = i.evaluated, !def.library || slices.ContainsFunc(i.evaluated, hasUserText)
		m.takeStatements()
		m.describe(parameters, i.public)
		return m
	})
	// After an undo it is an older version, and the next should share its statements.
	found.parsed = found.statements
	return found
}

// describe fills in the public side of a written module.
func (m *Module) describe(parameters []theory.Parameter, imports []theory.Import) {
	p := &m.public
	p.Keyword, p.Span, p.Library = m.def.header.Decl.Base().Keyword.Text, m.def.Name.Span, m.def.library
	p.Parameters, p.Imports, p.Declared, p.Variables = parameters, imports, m.declared, m.variables
}

func (i *importer) importParameters(header *syntax.Module) []theory.Parameter {
	if i.traits&isTheory != 0 && len(header.Parameters) > 0 {
		i.errorf(header.Parameters[0].Name.Range, codeBadParameter, "a theory cannot have parameters")
	}
	public := i.readParameters(header.Parameters, i.traits)
	for _, p := range i.parameters {
		if p.theory == nil {
			i.lacking = true
		} else {
			i.take(i.env.cache.parameterCopy(p.name.Text, p.theory), p.name.Span)
		}
	}
	return public
}

func (i *importer) take(m *Module, blame theory.Span) {
	i.modules, i.parts = append(i.modules, m), append(i.parts, part{shape: m.shape, blame: blame, derived: m.def == nil})
}

// importImplicit imports what the settings ask for. Theories get only what
// object modules do, and a module that is part of an implicit import gets nothing of it.
func (i *importer) importImplicit(b *binding) {
	for _, objects := range [...]bool{false, true} {
		for _, implicit := range b.implicit {
			if implicit.objects != objects || !i.gets(implicit) {
				continue
			}
			found := i.binding(identifier{name: implicit.module}, b.def.Name.Span)
			if found == nil {
				i.lacking = true
			} else if m := i.module(found); m != nil && len(m.free) == 0 && m.traits&^i.traits&^hasObjects == 0 {
				i.take(m, b.def.Name.Span)
				i.public = append(i.public, theory.Import{
					Mode: implicit.mode, Module: m.Public(), Expr: &theory.ModuleExpr{Name: theory.Name{Text: implicit.module}},
				})
			}
		}
	}
}

func (i *importer) gets(implicit implicitImport) bool {
	if implicit.objects {
		return i.traits&hasObjects != 0
	}
	return i.traits&isTheory == 0
}

func (i *importer) importWritten(p Placed, decl *syntax.Import) {
	i.at = p
	var faults Report
	if decl.Broken {
		// What is there may still be used, but has been reported.
		i.lacking, faults = true, i.report
		defer func() { i.report = faults }()
	}
	m, expr := i.evaluatePartly(decl.Expr)
	if i.private {
		m = m.whole()
	}
	if m == nil || !i.closed(m, decl.Expr.Range) || !i.mayImport(m, decl) {
		i.lacking = true
		return
	}
	i.take(m, expr.Span)
	i.public = append(i.public, theory.Import{Mode: decl.Mode, Module: m.Public(), Expr: expr, Span: expr.Span})
}

func (i *importer) mayImport(m *Module, decl *syntax.Import) bool {
	if m.traits&^i.traits&^hasObjects != 0 {
		d := i.errorf(decl.Expr.Range, codeBadImport, "`%s` cannot import `%s %s`", i.traits.keyword(), m.traits.keyword(), m.name)
		if d.Help = fmt.Sprintf("declare this one with `%s`", (i.traits | m.traits).keyword()); m.isTheory() && i.traits&isTheory == 0 {
			d.Help = fmt.Sprintf("a module uses a theory as a parameter, as in `{X :: %s}`", m.name)
		}
		return false
	}
	if m.isTheory() && decl.Mode != "including" {
		d := i.report.warnf(i.at.Span(decl.Keyword.Range), codeBadImport, "a theory can be imported only by `including`")
		d.Fixes = append(d.Fixes, replacement("Change to `including`", d.Span, "including"))
	}
	return true
}
