package modules

import (
	"fmt"
	"slices"

	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// A View is a checked view.
type View struct {
	Public *theory.View
	*viewShape
	def      *Definition
	free     []freeParameter
	from, to *Module // nil after an error
	needs    []*Module
	used     []*View
	identity key // of all that a module which uses the view takes from it

	report     Report // of the header
	references []theory.Reference
}

// A viewShape is what the mappings of a view mean.
type viewShape struct {
	id       uint64
	morphism *morphism
	// faulty says that the view does not map all of its theory.
	faulty   bool
	mappings []theory.Mapping

	findings Report
	names    []theory.Reference
}

func (v *View) broken() bool { return v.viewShape == nil || v.faulty }

// Diagnostics returns the findings in the view's own text.
func (v *View) Diagnostics() []theory.Diagnostic { return v.fullReport().Shown }

func (v *View) fullReport() *Report {
	var r Report
	r.add(false, v.def.faults...)
	r.merge(&v.report)
	if v.viewShape != nil {
		r.merge(&v.findings)
	}
	return &r
}

// References returns the names in the view, in no particular order.
func (v *View) References() []theory.Reference {
	if v.viewShape == nil {
		return slices.Clone(v.references)
	}
	return slices.Concat(v.references, v.names)
}

func (v *View) key(k key) key {
	k = v.report.key(k.number(uint64(v.def.shapeKey))).diagnostics(v.def.faults)
	for _, m := range v.needs {
		k = k.number(m.id)
	}
	for _, used := range v.used {
		k = k.number(uint64(used.identity))
	}
	return k
}

func (s *Scope) writtenView(b *binding) *View {
	def, header := b.def, b.def.header.Decl.(*syntax.View)
	e := s.evaluator(b)
	e.references = append(e.references, theory.Reference{Span: def.Name.Span, Declares: true, View: def.Name})
	v := &View{def: def, Public: &theory.View{Name: def.Name.Text, Span: def.Name.Span}}
	e.checkViewName(header.Name)
	v.from, v.Public.FromExpr = e.evaluate(header.From)
	v.Public.Parameters = e.readParameters(header.Parameters, hasRules|hasStrategies)
	v.to, v.Public.ToExpr = e.evaluate(header.To)
	v.free, v.needs = freeParameters(e.parameters), []*Module{v.from, v.to}
	for _, p := range e.parameters {
		v.needs = append(v.needs, p.theory)
	}
	if !slices.Contains(v.needs, nil) && !header.Broken && e.checkEnds(header, v) {
		cache := s.env.cache
		v.viewShape = cache.views.get(shapesKey(def.shapeKey, v.needs), func() *viewShape {
			return readView(cache.nextID(), def, v.from.shape, v.to.shape)
		})
		v.Public.From, v.Public.To, v.Public.Mappings = v.from.Public(), v.to.Public(), v.mappings
	}
	v.needs = slices.DeleteFunc(append(v.needs, e.evaluated...), func(m *Module) bool { return m == nil })
	v.report, v.references, v.used = e.report, e.references, e.used
	v.identity = v.key(newKey("view"))
	return v
}

// checkEnds reports whether the source and the target suit a view.
func (e *evaluator) checkEnds(header *syntax.View, v *View) bool {
	if !v.from.isTheory() {
		e.errorf(header.From.Range, codeBadView, "a view starts from a theory, and `%s` is a module", v.from.name)
		return false
	}
	if !e.closed(v.to, header.To.Range) {
		return false
	}
	for _, p := range e.parameters {
		if !slices.Contains(v.to.bound, p.name.Text) {
			e.report.errorf(p.name.Span, codeBadView, "the target `%s` does not use the parameter `%s`", v.to.name, p.name.Text)
			return false
		}
	}
	return true
}

// A viewReader reads the mappings of a view, and checks that they cover its theory.
type viewReader struct {
	mappingReader
	def *Definition
	// lost holds the names whose mappings or declarations have errors.
	lost gaps
	// variables are those of the view in the theory, and their images in the target.
	variables, images []*theory.Term
}

func readView(id uint64, def *Definition, from, to *shape) *viewShape {
	r := &viewReader{def: def, mappingReader: mappingReader{morphism: newMorphism(from), isView: true, mappable: isLoose}}
	r.to = to
	r.lost.inherit(&from.gaps)
	r.lost.inherit(&to.gaps)
	for _, p := range def.decls {
		r.lost.all = r.lost.all || p.Decl.Base().Broken
	}
	each(def.decls, func(p Placed, m *syntax.Mapping) {
		if m.FromTerm == nil && !m.Broken {
			r.read(p, m)
		}
	})
	if r.checkSorts() {
		each(def.decls, r.declareVariables)
		each(def.decls, r.readTermMapping)
		r.checkOps()
		r.checkStrats()
	}
	r.noteTargets(false)
	return &viewShape{id, r.morphism, r.report.failed(), r.public, r.report, r.references}
}

// blame returns where a symbol is mapped, or else the name of the view.
func (r *viewReader) blame(symbol any) (at theory.Span, written bool) {
	if at, ok := r.written[symbol]; ok {
		return at, true
	}
	return r.def.Name.Span, false
}

// mistyped reports whether a mapping selects nothing. It is then likely to be the one that is missing.
func (r *viewReader) mistyped(name string) *theory.Diagnostic {
	for i := range r.report.Shown {
		if d := &r.report.Shown[i]; d.Code == codeUnusedMapping && len(d.Fixes) > 0 && d.Fixes[0].Edits[0].Text == name {
			return d
		}
	}
	return nil
}

// missing reports a symbol that no mapping covers and the target lacks.
func (r *viewReader) missing(what, name, mapping string, origin theory.Origin) {
	if d := r.mistyped(name); d != nil {
		d.Severity, d.Code = theory.Error, codeIncompleteView
		d.Message = fmt.Sprintf("`%s` has no such %s, and its `%s` is left without an image", r.from.name, what, display(name))
		return
	}
	fault := failure(r.def.Name.Span, codeIncompleteView, "the view `%s` does not map the %s `%s`, and `%s` has none like it",
		r.def.Name.Text, what, display(name), r.to.name)
	fault.Help, fault.Related = fmt.Sprintf("add `%s %s to ... .`", mapping, display(name)), note(origin.Span, "declared here")
	r.report.add(r.lost.unsure() || r.lost.words[name], fault)
}

func (r *viewReader) checkSorts() bool {
	for _, sort := range r.from.sig.Sorts {
		name := r.sortName(sort.Name)
		if sort.IsKind() || r.to.sig.SortsByName[name] != nil {
			continue
		}
		switch at, written := r.blame(sort); {
		case written:
			fault := failure(at, codeUnknownSort, "`%s` has no sort `%s`", r.to.name, name)
			suggest(&fault, name, r.to.sortNames())
			r.report.add(r.lost.all || r.lost.words[name], fault)
		case r.from.sortDecls[sort.Name].loose:
			r.missing("sort", sort.Name, "sort", sort.Origins[0])
		default:
			fault := failure(at, codeIncompleteView, "`%s` lacks the sort `%s`, which `%s` imports", r.to.name, name, r.from.name)
			fault.Help = fmt.Sprintf("import `%s` in the target", sort.Origins[0].Module)
			r.report.add(r.lost.all, fault)
			return false
		}
	}
	return !r.report.failed() && r.checkSubsorts()
}

func (r *viewReader) checkSubsorts() bool {
	for _, d := range r.from.subsorts {
		sub, super := r.to.sig.SortsByName[r.sortName(d.sub)], r.to.sig.SortsByName[r.sortName(d.super)]
		if sub.Leq(super) {
			continue
		}
		at, written := r.blame(r.from.sig.SortsByName[d.sub])
		if !written {
			at, _ = r.blame(r.from.sig.SortsByName[d.super])
		}
		fault := failure(at, codeBadView, "`%s < %s` holds in `%s`, but `%s < %s` does not in `%s`", d.sub, d.super, r.from.name, sub, super, r.to.name)
		// Maude goes on with the view as long as the kinds are preserved.
		if fault.Related = note(d.span, "the subsort"); sub.Kind == super.Kind {
			fault.Severity = theory.Warning
		}
		if r.report.add(r.lost.unsure(), fault); sub.Kind != super.Kind {
			return false
		}
	}
	return true
}

func (r *viewReader) checkOps() {
	for _, op := range r.from.opsWhere(isLoose) {
		to := r.opImage(op)
		if to.term != nil || r.to.counterpart(op, to.name, r.morphism) != nil {
			continue
		}
		at, written := r.blame(op)
		if !written {
			r.missing("operator", op.Name, "op", op.Decls[0].Origin)
			continue
		}
		fault := failure(at, codeIncompleteView, "`%s` has no operator `%s : %s`", r.to.name, display(to.name), r.profile(op.Decls[0].Domain, "->", op.Decls[0].Range))
		suggest(&fault, to.name, namesOf(r.to.sig.OpsByName))
		r.report.add(r.lost.unsure() || r.lost.words[to.name], fault)
	}
}

func (r *viewReader) checkStrats() {
	for _, strat := range r.from.stratsWhere(isLoose) {
		to := r.stratImage(strat)
		if to.strategy != nil || r.to.stratCounterpart(strat, to.name, r.morphism) != nil {
			continue
		}
		at, written := r.blame(strat)
		if !written {
			r.missing("strategy", strat.Name, "strat", strat.Decls[0].Origin)
			continue
		}
		fault := failure(at, codeIncompleteView, "`%s` has no strategy `%s : %s`", r.to.name, to.name, r.profile(strat.Decls[0].Domain, "@", strat.Decls[0].Subject))
		suggest(&fault, to.name, namesOf(r.to.sig.StratsByName))
		r.report.add(r.lost.unsure() || r.lost.words[to.name], fault)
	}
}

// profile returns the image of the sorts of a declaration, as text.
func (r *viewReader) profile(domain []*theory.Sort, arrow string, result *theory.Sort) string {
	t := newTranslator(r.to, r.morphism)
	text := ""
	for _, sort := range domain {
		text += t.sort(sort).Name + " "
	}
	return text + arrow + " " + t.sort(result).Name
}
