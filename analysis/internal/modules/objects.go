package modules

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"maudelens/analysis/theory"
)

// A completion makes a statement of an object module apply to subclasses and to
// objects with more attributes than it mentions. It changes all of the
// statement or, when the meaning is in doubt, nothing.
type completion struct {
	*shape
	objects  []*object
	obstacle *theory.Diagnostic
	taken    map[string]bool // the names of variables
}

// An object is all the occurrences of one name that the left side has.
type object struct {
	pattern  *occurrence
	subjects []*occurrence
}

// An occurrence is a term <_:_|_>, which the completion may change in place.
type occurrence struct {
	*theory.Term
	attributes []*theory.Term
	rest       *theory.Term // the variable for the other attributes, or nil
}

type role uint8

const (
	inPattern role = iota
	inSubject
	inConditionPattern
)

func conditionRole(isPattern bool) role {
	if isPattern {
		return inConditionPattern
	}
	return inSubject
}

func isObject(t *theory.Term) bool {
	return t.Op != nil && t.Op.Hook() == objectConstructorHook && len(t.Args) == 3
}

// completeObjects returns the completed statement.
func (s *shape) completeObjects(written *theory.Statement, report *Report) *theory.Statement {
	if written.DoNotTransform || written.Left == nil {
		return written
	}
	statement := newTranslator(s, nil).statement(written) // a copy, to change
	if statement == nil {
		return written
	}
	c := &completion{shape: s, taken: map[string]bool{}}
	c.gather(statement.Left, inPattern)
	c.gather(statement.Right, inSubject)
	for _, f := range statement.Condition {
		c.gather(f.Left, conditionRole(f.Form == theory.Assignment))
		c.gather(f.Right, conditionRole(f.Form == theory.Rewrite))
	}
	for _, o := range c.objects {
		c.checkObject(o)
	}
	if len(c.objects) == 0 {
		return written
	}
	if c.obstacle != nil {
		report.add(false, *c.obstacle)
		return written
	}
	for _, o := range c.objects {
		c.complete(o)
	}
	// Copying again gives the changed terms their sorts.
	return newTranslator(s, nil).statement(statement)
}

func (c *completion) obstruct(at *theory.Term, format string, args ...any) {
	if c.obstacle == nil {
		c.obstacle = &theory.Diagnostic{
			Span: at.Span, Severity: theory.Warning, Code: codeObjectNotCompleted,
			Message: fmt.Sprintf(format, args...) + ", so the objects of this statement match only as written",
			Help:    "if that is meant, say so with the attribute `dnt`",
		}
	}
}

func (c *completion) gather(t *theory.Term, r role) {
	if t == nil {
		return
	}
	t.Walk(func(sub *theory.Term) bool {
		if sub.IsVariable() {
			c.taken[sub.Text] = true
		}
		if isObject(sub) {
			c.record(sub, r)
		}
		return true
	})
}

func (c *completion) record(t *theory.Term, r role) {
	i := slices.IndexFunc(c.objects, func(o *object) bool { return equalModuloAxioms(o.pattern.Args[0], t.Args[0]) })
	switch {
	case r == inConditionPattern:
		c.obstruct(t, "this object is in a pattern of the condition")
	case r == inPattern && i >= 0:
		c.obstruct(t, "this object occurs twice on the left")
	case r == inPattern:
		c.objects = append(c.objects, &object{pattern: c.occurrence(t)})
	case i >= 0:
		c.objects[i].subjects = append(c.objects[i].subjects, c.occurrence(t))
	}
}

// equalModuloAxioms compares the names of objects, whose commutative arguments may be in any order.
func equalModuloAxioms(a, b *theory.Term) bool {
	if a.Op == nil || a.Op != b.Op || a.Count != nil || b.Count != nil || len(a.Args) == 0 {
		return equalTerms(a, b)
	}
	left, right := a.Args, slices.Clone(b.Args)
	if a.Op.Flags.Has(theory.Assoc) {
		left, right = operands(a, a.Op), operands(b, a.Op)
	}
	if !a.Op.Flags.Has(theory.Comm) || len(left) != len(right) {
		return slices.EqualFunc(left, right, equalModuloAxioms)
	}
	for _, x := range left {
		i := slices.IndexFunc(right, func(y *theory.Term) bool { return equalModuloAxioms(x, y) })
		if i < 0 {
			return false
		}
		right = slices.Delete(right, i, i+1)
	}
	return true
}

// operands returns the elements of a list or set, without its identity.
func operands(t *theory.Term, op *theory.Op) []*theory.Term {
	var found []*theory.Term
	t.Walk(func(sub *theory.Term) bool {
		if sub.Op != op && !equalTerms(sub, op.Identity) {
			found = append(found, sub)
		}
		return sub.Op == op
	})
	return found
}

// attributeSet returns the operator that joins the attributes of an object, or nil.
func (c *completion) attributeSet(constructor *theory.Op) *theory.Op {
	if op := constructor.Special.OpHooks[attributeSetHook]; op != nil {
		return op
	}
	kind := constructor.Domain[2]
	for _, op := range c.sig.Ops {
		if op.Range == kind && op.Flags.Has(theory.Assoc|theory.Comm) && op.Identity != nil {
			return op
		}
	}
	return nil
}

func (c *completion) occurrence(t *theory.Term) *occurrence {
	o := &occurrence{Term: t}
	set := c.attributeSet(t.Op)
	if set == nil || set.Identity == nil {
		c.obstruct(t, "the attributes have no union with an identity")
		return o
	}
	for _, a := range operands(t.Args[2], set) {
		switch {
		case a.IsVariable() && a.Sort == t.Op.Decls[0].Domain[2] && o.rest == nil:
			o.rest = a
		case a.IsVariable():
			c.obstruct(a, "`%s` is not the one variable for all other attributes", a.Text)
		case len(a.Args) != 1 || !a.Op.Flags.Has(theory.Ctor) || !strings.HasSuffix(a.Op.Name, "`:_"):
			c.obstruct(a, "this is not an attribute of a class")
		case o.find(a.Op) != nil:
			c.obstruct(a, "this attribute occurs twice in one object")
		default:
			o.attributes = append(o.attributes, a)
		}
	}
	return o
}

func (o *occurrence) find(attribute *theory.Op) *theory.Term {
	for _, a := range o.attributes {
		if a.Op == attribute {
			return a
		}
	}
	return nil
}

func (c *completion) checkObject(o *object) {
	class, cid := o.pattern.Args[1], o.pattern.Op.Decls[0].Domain[1]
	isClass := class.Sort != cid && class.Sort.Leq(cid)
	if !isClass || !class.IsVariable() && class.Op.Name != constantName(class.Sort.Name) {
		c.obstruct(class, "this is neither a class nor a variable of a class")
	}
	for _, subject := range o.subjects {
		if !equalTerms(subject.Args[1], class) {
			c.obstruct(subject.Args[1], "this object changes its class")
		}
		if !equalTerms(subject.rest, o.pattern.rest) {
			c.obstruct(subject.Term, "this object does not keep the variable for its other attributes")
		}
	}
}

func (c *completion) fresh(base string, sort *theory.Sort) *theory.Term {
	name := base
	for n := 2; c.taken[name]; n++ {
		name = base + strconv.Itoa(n)
	}
	c.taken[name] = true
	return &theory.Term{Text: name, Sort: sort}
}

func (c *completion) complete(o *object) {
	pattern := o.pattern
	class, rest := pattern.Args[1], pattern.rest
	if !class.IsVariable() {
		class = c.fresh("V", class.Sort)
	}
	if rest == nil {
		rest = c.fresh("Atts", pattern.Op.Decls[0].Domain[2])
	}
	for _, subject := range o.subjects {
		for _, a := range subject.attributes {
			if pattern.find(a.Op) == nil {
				pattern.attributes = append(pattern.attributes, apply(a.Op, c.fresh("A", a.Op.Domain[0].Top())))
			}
		}
	}
	for _, one := range append(o.subjects, pattern) {
		for _, a := range pattern.attributes {
			if one.find(a.Op) == nil {
				one.attributes = append(one.attributes, a)
			}
		}
		if !one.Args[1].IsVariable() {
			one.Args[1] = class
		}
		if one.rest == nil {
			one.rest = rest
		}
		if one.Args[2] = one.rest; len(one.attributes) > 0 {
			one.Args[2] = apply(c.attributeSet(one.Op), append(slices.Clip(one.attributes), one.rest)...)
		}
	}
}
