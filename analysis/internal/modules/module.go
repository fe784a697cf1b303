package modules

import (
	"slices"
	"sync"

	"maudelens/analysis/internal/mixfix"
	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// A Module is a shape with its statements. It is written, or derived from other
// modules by a sum, a renaming or an instantiation.
type Module struct {
	id    uint64
	cache *Cache
	*shape
	public theory.Module

	parts []*Module // those whose statements it takes as they are
	base  *Module   // the one whose statements it takes through shape.via, or nil
	views []*View   // those that it is made with
	needs []*Module // any others whose errors are its errors

	def        *Definition // nil unless it is written
	userText   bool        // it is written by a user, or names a module that has userText
	statements []*ownStatement
	given      []*theory.Statement // by the metalevel
	imports    Report              // on its header and imports
	importRefs []theory.Reference

	baseBlocks func() []*block // the images of those of base
	ownBlock   *block
	fullReport func() *Report
	faultless  func() bool

	twin    *Module // the partial module that this is the whole of, or nil
	checked checked // of a partial module
}

// Of returns the module behind a public one.
func Of(m *theory.Module) *Module {
	if m == nil {
		return nil
	}
	inner, _ := m.Analysis.(*Module)
	return inner
}

// Public returns the module as other packages see it, or nil for nil.
func (m *Module) Public() *theory.Module {
	if m == nil {
		return nil
	}
	return &m.public
}

// Diagnostics returns the findings in the module's own text. The first call
// parses its statements.
func (m *Module) Diagnostics() []theory.Diagnostic { return m.fullReport().Shown }

// Parser returns the parser for the module's terms, which knows its variables and labels.
func (m *Module) Parser() *mixfix.Scope { return m.scope() }

// HasLabel reports whether some statement of the module or its imports has a label.
func (m *Module) HasLabel(label string) bool {
	_, found := slices.BinarySearch(m.labels, label)
	return found
}

// Explains reports whether an error in some tokens may follow from one in the module.
func (m *Module) Explains(tokens []syntax.Token) bool { return m.explains(tokens) }

// KindsUnsure reports whether an error may have left sorts apart that are meant to lie in one kind.
func (m *Module) KindsUnsure() bool { return m.gaps.unsure() }

// Editable reports whether the module is written in a user's file.
func (m *Module) Editable() bool { return m.def != nil && !m.def.library }

// LastSubsort returns the last of a written module's own subsort declarations in
// some kinds. The span is unknown if there is none.
func (m *Module) LastSubsort(kinds []*theory.Kind) theory.Span {
	for _, subsort := range slices.Backward(m.subsorts[m.importedSubsorts:]) {
		if slices.Contains(kinds, m.sig.SortsByName[subsort.sub].Kind) {
			return subsort.span
		}
	}
	return theory.Span{}
}

// lacking reports whether an error has damaged the signature.
func (m *Module) lacking() bool { return m.gaps.any() || m.imports.failed() }

func (c *Cache) newModule(s *shape) *Module {
	m := &Module{id: c.nextID(), cache: c, shape: s}
	m.baseBlocks, m.fullReport, m.faultless = sync.OnceValue(m.mapBlocks), sync.OnceValue(m.check), sync.OnceValue(m.hasNoError)
	m.public = theory.Module{
		Name: s.name, Keyword: s.traits.keyword(), Signature: s.sig, Analysis: m,
		Own: sync.OnceValue(m.own), Errors: sync.OnceValue(m.errors),
	}
	if s.partial {
		m.public.StatementsOf = func(form theory.StatementForm) []*theory.Statement { return m.Whole().public.StatementsOf(form) }
		m.public.Statements = func() []*theory.Statement { return m.Whole().public.Statements() }
		return m
	}
	byForm := perForm(m.flatten)
	m.public.StatementsOf = byForm
	m.public.Statements = sync.OnceValue(func() []*theory.Statement { return slices.Concat(byForm(0), byForm(1), byForm(2), byForm(3)) })
	return m
}

// derived returns the module with a derived shape.
func (c *Cache) derived(s *shape, base *Module, parts []*Module, views []*View) *Module {
	k := modulesKey(newKey("derived").number(s.id), parts, views)
	if base != nil {
		k = k.number(base.id)
	}
	return c.modules.get(k, func() *Module {
		m := c.newModule(s)
		m.base, m.parts, m.views = base, parts, views
		if base != nil {
			m.public.Span, m.public.Library = base.public.Span, base.public.Library
			m.public.Imports = append(m.public.Imports, theory.Import{Mode: "including", Module: base.Public()})
		}
		for _, p := range parts {
			m.public.Imports = append(m.public.Imports, theory.Import{Mode: "including", Module: p.Public()})
		}
		return m
	})
}

func modulesKey(k key, modules []*Module, views []*View) key {
	for _, m := range modules {
		k = k.number(m.id)
	}
	for _, v := range views {
		k = k.number(uint64(v.identity))
	}
	return k
}

// check returns the findings in the module's own text.
func (m *Module) check() *Report {
	if checked := m.Checked(); checked != m {
		return checked.fullReport()
	}
	var r Report
	r.merge(&m.imports)
	if m.def == nil {
		m.checkUnfolding(&r)
		return &r
	}
	r.add(false, m.def.faults...)
	r.merge(&m.report)
	// The library's own tests read its statements, so a run need not.
	if !m.def.library {
		m.checkStatements(&r)
	}
	return &r
}

// ImportFix returns the fix that makes a written module import another.
func (m *Module) ImportFix(other string) theory.Fix {
	return m.def.insertion("Import "+other, importFor(other))
}
