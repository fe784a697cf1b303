package modules

import (
	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// A class stands for a sort below that of class identifiers, a constant of that
// sort, and an operator for each attribute. The sorts of identifiers and
// attributes are found through the object constructor, so they may be renamed.

const (
	objectConstructorHook = "ObjectConstructorSymbol"
	attributeSetHook      = "attributeSetSymbol"
)

func isObjectConstructor(d *opDecl) bool {
	return len(d.hooks) > 0 && d.hooks[0].Name == objectConstructorHook && len(d.types) == 4 && d.poly == nil
}

// objectDecl returns the declaration of <_:_|_>, or nil.
func (s *shape) objectDecl() *opDecl {
	for _, d := range s.ops {
		if isObjectConstructor(d) {
			return d
		}
	}
	return nil
}

// attributeSort returns the sort of one attribute, which is the only one just below that of sets.
func (s *shape) attributeSort() *theory.Sort {
	d := s.objectDecl()
	if d == nil {
		return nil
	}
	set := s.sig.SortsByName[d.types[2].sort]
	if len(set.Subs) == 0 {
		return nil
	}
	return set.Subs[0]
}

// classSort returns the sort of class identifiers. It is asked for before the
// imported operators have been taken.
func (d *declarer) classSort() *theory.Sort {
	for _, p := range d.parts {
		if constructor := p.objectDecl(); constructor != nil {
			return d.sig.SortsByName[constructor.types[1].sort]
		}
	}
	return d.sig.SortsByName["Cid"]
}

func (d *declarer) declareClassSort(p Placed, decl *syntax.ClassDecl) {
	if d.gaps.all = d.gaps.all || decl.Broken; decl.Name.Present() {
		d.declareSort(p, decl.Name)
	}
}

func (d *declarer) declareClassSubsort(p Placed, decl *syntax.ClassDecl) {
	if d.sig.SortsByName[decl.Name.Text] == nil {
		return
	}
	if cid := d.classSort(); cid != nil {
		d.declareSubsort(d.sig.SortsByName[decl.Name.Text], cid, p.Span(decl.Name.Range))
		return
	}
	fault := failure(p.Span(decl.Keyword.Range), codeMisplaced, "a class needs an object constructor, and the module imports none")
	fault.Help = "import `CONFIGURATION`"
	d.report.add(d.gaps.all, fault)
	d.gaps.all = true
}

func (d *declarer) declareClassOps(p Placed, decl *syntax.ClassDecl) {
	if !decl.Name.Present() {
		return
	}
	constant := &opDecl{name: constantName(decl.Name.Text), types: []typeName{{sort: decl.Name.Text}}, attributes: &attributes{}, ctor: true, provenance: d.provenance}
	constant.origin = d.origin(constant.name, p.Span(decl.Name.Range))
	if d.isTheory() {
		constant.flags = theory.ParameterConstant
	}
	d.declareResolved(constant)
	attribute := d.attributeSort()
	if attribute == nil {
		attribute = d.sig.SortsByName["Attribute"]
	}
	for _, field := range decl.Fields {
		sort, name := d.typeOf(p, field.Type), attributeName(field.Name.Text)
		if sort == nil || attribute == nil {
			d.gaps.lose(field.Name.Text, name)
			continue
		}
		d.declareResolved(&opDecl{
			name: name, types: []typeName{nameOfType(sort), {sort: attribute.Name}}, attributes: &attributes{gather: []byte{'&'}},
			ctor: true, origin: d.origin(name, p.Span(field.Name.Range)), provenance: d.provenance,
		})
	}
}
