package lint

import (
	"fmt"
	"slices"
	"strings"

	"maudelens/analysis/internal/modules"
	"maudelens/analysis/theory"
)

// objects checks the objects that are built from nothing: those on the right of
// a statement that are not on its left, and those in initial terms.
func (p *program) objects(commands []*theory.Command, properties []*theory.Property) {
	classes := map[*theory.Module]attributeIndex{}
	check := func(m *theory.Module, built *theory.Term, matched []*theory.Term) {
		eachObject(built, func(object *theory.Term) {
			if slices.ContainsFunc(matched, func(old *theory.Term) bool { return sameTerm(old.Args[0], object.Args[0]) }) {
				return
			}
			if classes[m] == nil {
				classes[m] = indexAttributes(m, object.Op.Domain[2])
			}
			p.missingAttributes(m, object, classes[m])
		})
	}
	for _, m := range p.modules {
		if !hasObjects(m) {
			continue
		}
		before := len(p.findings)
		eachRightSide(m, check)
		// The whole signature has the order in which to name the attributes.
		if len(p.findings) > before && modules.Of(m).Partial() {
			whole := modules.Whole(m)
			p.findings = p.findings[:before]
			eachRightSide(whole, check)
			delete(classes, whole)
		}
	}
	for _, c := range commands {
		if hasObjects(c.Module) && !c.AfterEOF && (c.Verb == "search" || strings.HasSuffix(c.Verb, "rewrite")) {
			check(c.Module, c.Term, nil)
		}
	}
	for _, property := range properties {
		if hasObjects(property.Module) {
			check(property.Module, property.Initial, nil)
		}
	}
}

// eachRightSide visits the right sides of a module's statements, with the objects that each matches.
func eachRightSide(m *theory.Module, visit func(m *theory.Module, built *theory.Term, matched []*theory.Term)) {
	for _, s := range m.Own() {
		var matched []*theory.Term
		note := func(t *theory.Term) bool {
			if isObject(t) {
				matched = append(matched, t)
			}
			return true
		}
		if s.Right == nil {
			continue
		}
		s.Left.Walk(note)
		for _, f := range s.Condition {
			switch f.Form {
			case theory.Assignment:
				f.Left.Walk(note)
			case theory.Rewrite:
				f.Right.Walk(note)
			default:
			}
		}
		visit(m, s.Right, matched)
	}
}

func hasObjects(m *theory.Module) bool {
	return m != nil && m.Signature != nil && (m.OpsByName["<_:_|_>"] != nil || m.SortsByName["Cid"] != nil)
}

func isObject(t *theory.Term) bool {
	return t.Op != nil && t.Op.Hook() == "ObjectConstructorSymbol" && len(t.Args) == 3
}

// eachObject visits the objects of a term, but not those given to a function on
// single objects, which may well complete them.
func eachObject(root *theory.Term, visit func(*theory.Term)) {
	if root == nil {
		return
	}
	passed := map[*theory.Term]bool{}
	root.Walk(func(t *theory.Term) bool {
		if isObject(t) && !passed[t] {
			visit(t)
		}
		for i, arg := range t.Args {
			if isObject(arg) && !t.Op.Flags.Has(theory.Ctor) && i < len(t.Op.Domain) {
				passed[arg] = t.Op.Decls[0].Domain[i].Leq(arg.Op.Decls[0].Range)
			}
		}
		return true
	})
}

func sameTerm(a, b *theory.Term) bool {
	return a.Op == b.Op && a.Text == b.Text && slices.EqualFunc(a.Args, b.Args, sameTerm) &&
		(a.Count == b.Count || a.Count != nil && b.Count != nil && a.Count.Cmp(b.Count) == 0)
}

// An attributeIndex lists the attributes by the declaration that has them. For
// those of a class, that also declares its sort.
type attributeIndex map[theory.Anchor][]*theory.Op

func indexAttributes(m *theory.Module, kind *theory.Kind) attributeIndex {
	index := attributeIndex{}
	for _, op := range m.Ops {
		for _, decl := range op.Decls {
			if span := decl.Origin.Span; op.Range == kind && len(op.Domain) == 1 && span.Known() {
				index[span.Anchor] = append(index[span.Anchor], op)
			}
		}
	}
	return index
}

func (p *program) missingAttributes(m *theory.Module, object *theory.Term, index attributeIndex) {
	class := object.Args[1]
	given, listed := attributesOf(object.Args[2])
	if !listed || class.IsVariable() {
		return
	}
	var names []string
	var missing []*theory.Op
	var notes []theory.Note
	for _, sort := range class.Sort.Kind.Sorts {
		for _, origin := range sort.Origins {
			for _, op := range index[origin.Span.Anchor] {
				if class.Sort.Leq(sort) && !given[op] {
					given[op] = true
					names, missing = append(names, "`"+attributeName(op)+"`"), append(missing, op)
					notes = append(notes, theory.Note{Span: origin.Span, Message: fmt.Sprintf("the class `%s` declares %s", sort.Name, names[len(names)-1])})
				}
			}
		}
	}
	if len(names) == 0 {
		return
	}
	noun := "attribute"
	if len(names) > 1 {
		noun = "attributes"
	}
	warning := p.warn(object.Span, "missing-attribute", fmt.Sprintf("this `%s` is built without the %s %s", class.Sort.Name, noun, strings.Join(names, ", ")),
		"give each attribute a value: a statement that reads or sets a missing one never matches the object")
	warning.Related, warning.Fixes = notes, addAttributes(m, object, missing)
}

func attributeName(op *theory.Op) string { return strings.TrimSuffix(op.Name, "`:_") }

// addAttributes gives each attribute a first value, which is a guess for the user to change.
func addAttributes(m *theory.Module, object *theory.Term, missing []*theory.Op) []theory.Fix {
	var added []string
	for _, op := range missing {
		value := plainValue(m, op.Decls[0].Domain[0])
		if value == "" {
			return nil
		}
		added = append(added, attributeName(op)+" : "+value)
	}
	text, set := strings.Join(added, ", "), object.Args[2]
	edit := theory.Edit{Span: set.Span, Text: text} // in place of `none`
	switch {
	case !set.Span.Known() || set.Span.Start == set.Span.End || set.Span.End >= object.Span.End:
		edit.Span, edit.Text = object.Span, text+" >"
		edit.Span.Start = edit.Span.End - 1
	case len(set.Args) > 0:
		edit.Span.Start, edit.Text = edit.Span.End, ", "+text
	}
	return []theory.Fix{{Title: "Add `" + text + "`", Edits: []theory.Edit{edit}}}
}

// plainValue returns a constant of a sort, or "".
func plainValue(m *theory.Module, sort *theory.Sort) string {
	for _, literal := range [][2]string{{"Zero", "0"}, {"NzNat", "1"}, {"String", `""`}, {"Float", "0.0"}, {"Bool", "false"}} {
		if own := m.SortsByName[literal[0]]; own != nil && own.Leq(sort) {
			return literal[1]
		}
	}
	best := ""
	for _, op := range m.Ops {
		if len(op.Domain) > 0 || op.Special != nil || strings.Contains(op.Name, "`") {
			continue
		}
		for _, decl := range op.Decls {
			if decl.Range == sort {
				return op.Name
			} else if best == "" && decl.Range.Leq(sort) {
				best = op.Name
			}
		}
	}
	return best
}

// attributesOf returns the attributes in a set, and whether it has nothing else,
// such as a variable or a call, that may stand for more.
func attributesOf(set *theory.Term) (given map[*theory.Op]bool, listed bool) {
	given, listed = map[*theory.Op]bool{}, true
	for _, t := range members(set) {
		if t.IsVariable() || !t.Op.Flags.Has(theory.Ctor) {
			listed = false
		} else {
			given[t.Op] = true
		}
	}
	return given, listed
}

// members returns the operands of a union of attributes.
func members(set *theory.Term) (found []*theory.Term) {
	set.Walk(func(t *theory.Term) bool {
		union := !t.IsVariable() && t.Op.Flags.Has(theory.Ctor) && t.Op.Flags.Has(theory.Assoc)
		if !union {
			found = append(found, t)
		}
		return union
	})
	return found
}
