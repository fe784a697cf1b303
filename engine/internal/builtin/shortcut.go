package builtin

import (
	"slices"
	"strings"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

// The containers are defined by equations, and most operators also have a shortcut
// in Go, which one equation names: [metadata "native size"]. The shortcut reads its
// constructors, sorts and comparison off that equation, so it follows the equation
// through views, renamings and the metalevel, and instances can share an operator.
const shortcutPrefix = "native "

// A shortcut does in one step what the equations of an operator do in many.
type shortcut struct {
	equations int // how many the library gives the operator
	// bind returns nil if the equation has not the shape that it has in the library.
	bind func(p *rewrite.Program, e *theory.Statement) rewrite.Builtin
}

var shortcuts = map[string]shortcut{
	"size": {2, bindSize}, "reverse": {2, bindReverse}, "occurs": {3, bindOccurs},
	"member": {2, bindMember}, "difference": {4, bindDifference}, "subset": {3, bindSubset}, "intersection": {1, bindIntersection},
	"makeSet": {2, bindMakeSet}, "filter": {2, bindFilter(true)}, "filterOut": {2, bindFilter(false)},
	"merge": {4, bindMerge}, "sort": {3, bindSort}, "makeList": {2, bindMakeList},
	"hasKey": {2, bindHasKey}, "lookUp": {2, bindLookUp}, "update": {2, bindUpdate},
	"nestedMember": nestedShortcut(3, 2, (*nested).member), "nestedSize": nestedShortcut(3, 1, (*nested).size),
	"nestedDifference": nestedShortcut(5, 2, selectNested(false)), "nestedIntersection": nestedShortcut(1, 2, selectNested(true)),
	"nestedSubset": nestedShortcut(2, 2, (*nested).subset),
}

func shortcutName(e *theory.Statement) string {
	if name, ok := strings.CutPrefix(e.Metadata, shortcutPrefix); ok {
		return name
	}
	return ""
}

// bindShortcuts returns nil unless an operator has shortcuts that may be used.
func bindShortcuts(p *rewrite.Program, op *theory.Op) rewrite.Builtin {
	if p.Mode.Plain || ownEquations(p, op) == 0 || !unextended(p, op, map[*theory.Op]bool{}) {
		return nil
	}
	var instances []rewrite.Builtin
	for _, e := range p.Equations(op) {
		if s, ok := shortcuts[shortcutName(e)]; ok && e.Left.Op == op && len(op.Domain) > 0 {
			if instance := s.bind(p, e); instance != nil {
				instances = append(instances, instance)
			}
		}
	}
	switch len(instances) {
	case 0:
		return nil
	case 1:
		return instances[0]
	}
	return firstOf(instances...)
}

// ownEquations counts the equations that an operator's shortcuts stand for.
func ownEquations(p *rewrite.Program, op *theory.Op) (count int) {
	for _, e := range p.Equations(op) {
		count += shortcuts[shortcutName(e)].equations
	}
	return count
}

// unextended reports whether an operator, and each one with a shortcut that it
// calls, has the library's equations only. Otherwise the user's must get their turn.
func unextended(p *rewrite.Program, op *theory.Op, seen map[*theory.Op]bool) bool {
	own := ownEquations(p, op)
	if own == 0 || seen[op] {
		return true
	}
	seen[op] = true
	return own == len(p.Equations(op)) && !slices.ContainsFunc(p.Equations(op), func(e *theory.Statement) bool {
		return slices.ContainsFunc(calls(e), func(call *theory.Term) bool { return !unextended(p, call.Op, seen) })
	})
}

// calls returns the applications in an equation's right side and condition.
func calls(e *theory.Statement) (found []*theory.Term) {
	sides := []*theory.Term{e.Right}
	for _, fragment := range e.Condition {
		sides = append(sides, fragment.Left, fragment.Right)
	}
	for _, side := range slices.DeleteFunc(sides, func(t *theory.Term) bool { return t == nil }) {
		side.Walk(func(t *theory.Term) bool {
			if !t.IsVariable() {
				found = append(found, t)
			}
			return true
		})
	}
	return found
}

// callee returns the equation with a shortcut's name, of an operator that e calls,
// in the instance whose given argument is a collection of the sort.
func callee(p *rewrite.Program, e *theory.Statement, name string, arg int, sort *theory.Sort) *theory.Statement {
	for _, call := range calls(e) {
		for _, other := range p.Equations(call.Op) {
			if shortcutName(other) == name {
				if c := collectionIn(argument(other.Left, arg)); c != nil && c.whole == sort {
					return other
				}
			}
		}
	}
	return nil
}

// argument returns a subterm by its path, or nil if there is none.
func argument(t *theory.Term, path ...int) *theory.Term {
	for _, i := range path {
		if t == nil || i >= len(t.Args) {
			return nil
		}
		t = t.Args[i]
	}
	return t
}

// A collection is one instance of a list, a set or a map.
type collection struct {
	join           *theory.Op // associative, with an identity
	item           *theory.Term
	element, whole *theory.Sort
}

// collectionIn reads a pattern that is one element and the rest, or returns nil.
func collectionIn(pattern *theory.Term) *collection {
	if pattern == nil || len(pattern.Args) != 2 || !pattern.Op.Flags.Has(theory.Assoc|theory.LeftID|theory.RightID) {
		return nil
	}
	item, rest := pattern.Args[0], pattern.Args[1]
	if rest.Sort.Leq(item.Sort) {
		item, rest = rest, item
	}
	if !rest.IsVariable() || rest.Sort.Leq(item.Sort) {
		return nil
	}
	return &collection{join: pattern.Op, item: item, element: item.Sort, whole: rest.Sort}
}

// parts returns the flattened arguments of args[i], and whether it is such a collection.
func (c *collection) parts(w *rewrite.Worker, args []term.Term, i int) ([]term.Term, bool) {
	switch t := args[i]; {
	case !w.Sort(t).Leq(c.whole):
		return nil, false
	case w.Op(t) == c.join:
		return w.Args(t), true
	case w.IsIdentity(w.Store.Symbol(c.join), t):
		return nil, true
	}
	return args[i : i+1], true
}

// elements is parts for a collection in which no part is an unknown collection.
func (c *collection) elements(w *rewrite.Worker, args []term.Term, i int) ([]term.Term, bool) {
	parts, ok := c.parts(w, args, i)
	var last term.Header
	for j, part := range parts {
		if header := w.Header(part); j == 0 || header != last {
			if last = header; !w.Sort(part).Leq(c.element) {
				return nil, false
			}
		}
	}
	return parts, ok
}

// keeping returns the elements of args[0] that pass a test, or None if it has unknown parts.
func (c *collection) keeping(w *rewrite.Worker, args []term.Term, test func(term.Term) bool) term.Term {
	elements, ok := c.elements(w, args, 0)
	if !ok {
		return term.None
	}
	kept := make([]term.Term, 0, 16)
	for _, element := range elements {
		if test(element) {
			kept = append(kept, element)
		}
	}
	if len(kept) == len(elements) {
		return args[0]
	}
	return w.Make(c.join, kept...)
}

// contains searches the parts of a set, which are sorted.
func contains(w *rewrite.Worker, sorted []term.Term, t term.Term) bool {
	i := w.LowerBound(sorted, t)
	return i < len(sorted) && w.Equal(sorted[i], t)
}
