package modules

import (
	"fmt"
	"slices"
	"strings"

	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// A declarer adds the declarations of a written module to those it imports.
type declarer struct {
	*builder
	def           *Definition
	provenance    provenance
	later         []laterWork
	variableNamed map[string]*theory.Term
	overloads     map[string]int // how many of its own declarations have each name

	importedSorts, importedOps int
	ownSubsorts                []*subsortDecl // as written, also those that an import has
}

// declare builds the shape of a written module. Lacking says that a parameter
// or an import had an error.
func declare(id uint64, def *Definition, free []freeParameter, parts []part, lacking bool) *shape {
	d := newDeclarer(id, def, free, parts)
	d.gaps.all = d.gaps.all || lacking
	return d.declareAll()
}

func newDeclarer(id uint64, def *Definition, free []freeParameter, parts []part) *declarer {
	header := def.header.Decl.Base()
	d := &declarer{builder: newBuilder(id, def.Name.Text, traitsOf[header.Keyword.Text], parts), def: def, variableNamed: map[string]*theory.Term{}, overloads: map[string]int{}}
	d.free = free
	d.provenance = provenance{loose: d.isTheory(), open: len(free) > 0}
	d.gaps.all = d.gaps.all || header.Broken
	return d
}

func (d *declarer) declareAll() *shape {
	def := d.def
	d.importedSorts, d.sortUses = len(d.sorts), make([]sortUse, 0, 2*len(def.decls))
	d.checkPlaces()
	each(def.decls, d.declareSorts)
	each(def.decls, d.declareClassSort)
	d.importedSubsorts = len(d.subsorts)
	each(def.decls, d.declareClassSubsort)
	each(def.decls, d.declareSubsorts)
	d.openOps()
	d.importedOps = len(d.ops)
	d.orderSubsorts()
	each(def.decls, d.declareOps)
	each(def.decls, d.declareClassOps)
	each(def.decls, d.declareStrats)
	each(def.decls, d.declareVariables)
	each(def.statements, func(_ Placed, s *syntax.Statement) {
		if label := labelOf(s); label.Present() {
			d.labels = append(d.labels, label.Text)
			if d.isTheory() {
				d.looseLabels = append(d.looseLabels, label.Text)
			}
		}
	})
	d.closeOps()
	d.fixUp()
	return d.finish()
}

// each visits the declarations of one type.
func each[T syntax.Decl](decls []Placed, visit func(Placed, T)) {
	for _, p := range decls {
		if decl, ok := p.Decl.(T); ok {
			visit(p, decl)
		}
	}
}

func (d *declarer) origin(name string, at theory.Span) theory.Origin {
	return theory.Origin{Module: d.name, Name: name, Span: at}
}

// checkPlaces reports the declarations that the module's keyword does not
// allow. They are used all the same, since the keyword is the likely slip.
func (d *declarer) checkPlaces() {
	reported := traits(0)
	for _, p := range d.def.decls {
		var needs traits
		switch decl := p.Decl.(type) {
		case *syntax.Invalid:
			d.gaps.all = true
		case *syntax.StratDecl:
			needs = hasStrategies
		case *syntax.ClassDecl:
			needs = hasObjects
		case *syntax.SubsortDecl:
			needs = traitIf(decl.Classes, hasObjects)
		case *syntax.OpDecl:
			needs = traitIf(decl.Message, hasObjects)
		}
		if needs&^d.traits&^reported != 0 {
			d.report.add(false, misplaced(d.def, p, needs))
			d.gaps.all = d.gaps.all || needs == hasObjects
			reported |= needs
		}
	}
}

func traitIf(condition bool, t traits) traits {
	if condition {
		return t
	}
	return 0
}

func misplaced(def *Definition, p Placed, needs traits) theory.Diagnostic {
	keyword, has := p.Decl.Base().Keyword, def.header.Decl.Base().Keyword.Text
	fault := failure(p.Span(keyword.Range), codeMisplaced, "`%s` is not allowed in `%s %s`", keyword.Text, has, def.Name.Text)
	fault.Help = fmt.Sprintf("declare the module with `%s`", (traitsOf[has]&isTheory | hasRules | needs).keyword())
	return fault
}

func (d *declarer) declareSorts(p Placed, decl *syntax.SortDecl) {
	d.gaps.all = d.gaps.all || decl.Broken
	for _, name := range decl.Names {
		d.declareSort(p, name)
	}
}

func (d *declarer) declareSort(p Placed, name syntax.Name) {
	at := p.Span(name.Range)
	if old := d.sig.SortsByName[name.Text]; old != nil && slices.Contains(d.declared.Sorts, old) {
		d.report.warnf(at, codeRedeclared, "the sort `%s` is declared twice", name.Text).Related = note(old.Origins[0].Span, "the first declaration")
		d.sortUses = append(d.sortUses, sortUse{at, old})
		return
	}
	if len(d.sorts) >= maxSorts {
		d.refuse(at, "a module has at most %d sorts", maxSorts)
		return
	}
	if strings.ContainsAny(name.Text, ".:") && !p.Decl.Base().Broken {
		d.report.warnf(at, codeInvalidName, "the name of the sort `%s` has a period or a colon, so terms cannot refer to it", name.Text)
		d.gaps.lose(name.Text)
	}
	sort := d.addSort(&sortDecl{name: name.Text, origin: d.origin(name.Text, at), provenance: d.provenance})
	d.declared.Sorts = append(d.declared.Sorts, sort)
}

func (d *declarer) declareSubsorts(p Placed, decl *syntax.SubsortDecl) {
	var below []*theory.Sort
	complete := !decl.Broken
	for _, group := range decl.Groups {
		var above []*theory.Sort
		for _, name := range group {
			super := d.sortNamed(p, name)
			if complete = complete && super != nil; super == nil {
				continue
			}
			above = append(above, super)
			if len(d.declared.Subsorts)+len(below) > maxSubsorts {
				d.refuse(p.Span(name.Range), "a module declares at most %d subsorts", maxSubsorts)
				return
			}
			for _, sub := range below {
				d.declareSubsort(sub, super, p.Span(name.Range))
			}
		}
		below = above
	}
	d.gaps.kinds = d.gaps.kinds || !complete
}

func (d *declarer) declareSubsort(sub, super *theory.Sort, at theory.Span) {
	decl := &subsortDecl{sub.Name, super.Name, at, d.provenance}
	d.addSubsort(decl, at)
	d.ownSubsorts = append(d.ownSubsorts, decl)
	d.declared.Subsorts = append(d.declared.Subsorts, [2]*theory.Sort{sub, super})
}

// orderSubsorts puts the module's own subsorts as Maude hands them to an
// importer, which decides the order of the sorts there.
func (d *declarer) orderSubsorts() {
	// Breaking a cycle may have dropped some.
	d.importedSubsorts = min(d.importedSubsorts, len(d.subsorts))
	slices.SortStableFunc(d.subsorts[d.importedSubsorts:], func(a, b *subsortDecl) int {
		return d.sig.SortsByName[a.super].ID - d.sig.SortsByName[b.super].ID
	})
}

func (d *declarer) declareStrats(p Placed, decl *syntax.StratDecl) {
	var types []typeName
	for _, t := range append(slices.Clone(decl.Domain), decl.Subject) {
		if sort := d.typeOf(p, t); sort != nil {
			types = append(types, nameOfType(sort))
		}
	}
	d.gaps.all = d.gaps.all || decl.Broken && len(decl.Names) == 0
	for _, name := range decl.Names {
		if decl.Broken || len(types) <= len(decl.Domain) {
			d.gaps.lose(name.Text)
			continue
		}
		at := p.Span(name.Range)
		strat, index := d.addStrat(&stratDecl{name.Text, types, metadataOf(decl.Attributes), d.origin(name.Text, at), d.provenance})
		d.declared.Strats = append(d.declared.Strats, theory.DeclaredStrat{Strat: strat, Index: index})
	}
}

func (d *declarer) declareVariables(p Placed, decl *syntax.VarDecl) {
	sort := d.typeOf(p, decl.Type)
	if decl.Broken {
		d.lostVariables.lose(texts(decl.Tokens[1:])...)
		delete(d.lostVariables.words, ".")
		delete(d.lostVariables.words, ":")
	}
	for _, name := range decl.Names {
		if sort == nil {
			d.lostVariables.lose(name.Text)
			continue
		}
		at := p.Span(name.Range)
		if old := d.variableNamed[name.Text]; old != nil {
			d.report.warnf(at, codeRedeclared, "the variable `%s` is already declared, and keeps the sort `%s`", name.Text, old.Sort).
				Related = note(old.Span, "the first declaration")
			continue
		}
		variable := &theory.Term{Text: name.Text, Sort: sort, Span: at, Declared: at}
		d.variables, d.variableNamed[name.Text] = append(d.variables, variable), variable
	}
}
