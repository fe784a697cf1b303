package lint

import (
	"fmt"
	"slices"

	"maudelens/analysis/theory"
)

// foreignAttributes finds the patterns that ask an object for an attribute of
// another class. Maude lets any object have any attribute, so there is a warning
// only if nothing in the program gives one to such an object.
func (p *program) foreignAttributes(commands []*theory.Command, properties []*theory.Property) {
	var suspects []foreignAttribute
	for _, m := range p.modules {
		if !hasObjects(m) {
			continue
		}
		for _, s := range m.Own() {
			if s.Left != nil {
				s.Left.Walk(func(t *theory.Term) bool {
					if isObject(t) {
						suspects = append(suspects, foreignTo(m, t, s)...)
					}
					return true
				})
			}
		}
	}
	if len(suspects) == 0 || !p.allSound() {
		return
	}
	var built []builtObject
	note := func(_ *theory.Module, root *theory.Term, matched []*theory.Term) {
		if root != nil {
			root.Walk(func(t *theory.Term) bool {
				if isObject(t) {
					built = append(built, builtObject{t, matched})
				}
				return true
			})
		}
	}
	for _, m := range p.modules {
		if hasObjects(m) {
			eachRightSide(m, note)
		}
	}
	for _, c := range commands {
		note(c.Module, c.Term, nil)
	}
	for _, property := range properties {
		note(property.Module, property.Initial, nil)
	}
	for _, f := range suspects {
		if !slices.ContainsFunc(built, f.mayComeFrom) && !slices.ContainsFunc(p.modules, f.inheritedIn) {
			p.warn(f.span, "foreign-attribute", fmt.Sprintf("`%s` is an attribute of `%s`, and not of `%s`", attributeName(f.op), f.owners[0].Name, f.class.Name),
				"no such object is built with it, so this statement never applies").Related = []theory.Note{
				{Span: f.op.Decls[0].Origin.Span, Message: "the attribute is declared here"},
			}
		}
	}
}

// A foreignAttribute is one in a pattern whose class does not have it.
type foreignAttribute struct {
	span   theory.Span
	op     *theory.Op
	class  *theory.Sort
	owners []*theory.Sort // the classes that declare it
}

func foreignTo(m *theory.Module, pattern *theory.Term, s *theory.Statement) (found []foreignAttribute) {
	class := pattern.Args[1].Sort
	for _, t := range members(pattern.Args[2]) {
		if t.IsVariable() {
			continue
		}
		f := foreignAttribute{t.Span, t.Op, class, ownersOf(t.Op, class.Kind)}
		if len(f.owners) == 0 || slices.ContainsFunc(f.owners, class.Leq) || f.inheritedIn(m) {
			continue
		}
		// An object module adds to the pattern what only the right side sets.
		if !f.span.Known() && s.Right != nil {
			s.Right.Walk(func(set *theory.Term) bool {
				if set.Op == t.Op && !f.span.Known() {
					f.span = set.Span
				}
				return true
			})
		}
		found = append(found, f)
	}
	return found
}

// ownersOf returns the classes that declare an attribute, or none if an operator does too.
func ownersOf(attribute *theory.Op, classes *theory.Kind) (owners []*theory.Sort) {
	for _, decl := range attribute.Decls {
		i := slices.IndexFunc(classes.Sorts, func(sort *theory.Sort) bool {
			return slices.ContainsFunc(sort.Origins, func(o theory.Origin) bool { return o.Span.Known() && o.Span.Anchor == decl.Origin.Span.Anchor })
		})
		if i < 0 {
			return nil
		}
		owners = append(owners, classes.Sorts[i])
	}
	return owners
}

// inheritedIn reports whether a module has a class below both the pattern's and an owner.
func (f foreignAttribute) inheritedIn(m *theory.Module) bool {
	if m.Signature == nil || m.SortsByName[f.class.Name] == nil {
		return false
	}
	class := m.SortsByName[f.class.Name]
	var owners []*theory.Sort
	for _, op := range m.OpsByName[f.op.Name] {
		owners = append(owners, ownersOf(op, class.Kind)...)
	}
	return slices.ContainsFunc(class.Kind.Sorts, func(sort *theory.Sort) bool { return sort.Leq(class) && slices.ContainsFunc(owners, sort.Leq) })
}

// A builtObject is one on a right side or in an initial term, with the objects that its statement matches.
type builtObject struct {
	*theory.Term
	matched []*theory.Term
}

// mayComeFrom reports whether an object that the pattern's class covers may get the attribute here.
func (f foreignAttribute) mayComeFrom(object builtObject) bool {
	class := object.Args[1]
	related := func(sort *theory.Sort) bool {
		return sort.Name == f.class.Name && (class.Sort.Leq(sort) || sort.Leq(class.Sort))
	}
	if !slices.ContainsFunc(class.Sort.Kind.Sorts, related) {
		return false
	}
	// What the same object had on the left is only passed on.
	var kept []*theory.Term
	for _, old := range object.matched {
		if sameTerm(old.Args[0], object.Args[0]) && sameTerm(old.Args[1], class) {
			kept = append(kept, members(old.Args[2])...)
		}
	}
	return slices.ContainsFunc(members(object.Args[2]), func(t *theory.Term) bool {
		if t.IsVariable() || !t.Op.Flags.Has(theory.Ctor) {
			return !slices.ContainsFunc(kept, func(old *theory.Term) bool { return sameTerm(old, t) })
		}
		return t.Op.Name == f.op.Name && !slices.ContainsFunc(kept, func(old *theory.Term) bool { return old.Op == t.Op })
	})
}
