package builtin

import (
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

// bracketsHook marks the constructors [_] of LIST* and {_} of SET*. Their op-hooks name the others.
const bracketsHook = "BracketsSymbol"

// A nested is one instance of LIST* or SET*.
type nested struct {
	brackets, join, empty *theory.Op
	inside                *theory.Sort // of what stands between the brackets
}

// isItem tells an item from an unknown sequence of them.
func (n *nested) isItem(w *rewrite.Worker, t term.Term) bool {
	sort := w.Sort(t)
	return sort != n.inside && sort.Leq(n.inside)
}

func (n *nested) allItems(w *rewrite.Worker, parts []term.Term) bool {
	return !slices.ContainsFunc(parts, func(t term.Term) bool { return !n.isItem(w, t) })
}

// flatten returns the parts of a sequence, which is the first of some terms.
func (n *nested) flatten(w *rewrite.Worker, terms []term.Term) ([]term.Term, bool) {
	if w.Op(terms[0]) == n.join {
		return w.Args(terms[0]), w.Sort(terms[0]).Leq(n.inside)
	}
	return terms[:1], w.Sort(terms[0]).Leq(n.inside)
}

// parts returns what stands between the brackets of a list or a set, and whether it is one.
func (n *nested) parts(w *rewrite.Worker, list term.Term) ([]term.Term, bool) {
	if w.Op(list) != n.brackets {
		return nil, w.Op(list) == n.empty
	}
	return n.flatten(w, w.Args(list))
}

// items is parts for a list or a set in which no part is an unknown sequence.
func (n *nested) items(w *rewrite.Worker, list term.Term) ([]term.Term, bool) {
	parts, ok := n.parts(w, list)
	return parts, ok && n.allItems(w, parts)
}

// A nestedFunction returns None where the parts that it needs are unknown.
type nestedFunction func(n *nested, w *rewrite.Worker, op *theory.Op, args []term.Term) term.Term

var nestedFunctions = map[string]struct {
	join     term.Theory
	arity    int
	evaluate nestedFunction
}{
	"head": {term.List, 1, atEnd(true, true)}, "tail": {term.List, 1, atEnd(true, false)},
	"last": {term.List, 1, atEnd(false, true)}, "front": {term.List, 1, atEnd(false, false)},
	"append": {term.List, 2, (*nested).concatenate}, "occurs": {term.List, 2, (*nested).occurs},
	"reverse": {term.List, 1, (*nested).reverse}, "reverseOnto": {term.List, 2, (*nested).reverseOnto},
	"size": {term.List, 1, (*nested).size}, "sizeOnto": {term.List, 2, (*nested).countOnto},

	"cardinalityOnto": {term.Bag, 2, (*nested).countOnto},
	"powerSet":        {term.Bag, 1, (*nested).powerSet}, "augment": {term.Bag, 3, (*nested).augment},
}

func bindNested(p *rewrite.Program, op *theory.Op) rewrite.Builtin {
	f, known := nestedFunctions[Code(op)]
	if !known || f.arity != len(op.Domain) {
		return Unsupported(op)
	}
	return onNested(p, op, f.join, f.evaluate)
}

// onNested serves every instance of LIST*, or of SET*, in the kind of the operator's first argument.
func onNested(p *rewrite.Program, op *theory.Op, axioms term.Theory, evaluate nestedFunction) rewrite.Builtin {
	var instances []*nested
	for _, brackets := range p.Module.Ops {
		if brackets.Hook() != bracketsHook || brackets.Range != op.Domain[0] || len(brackets.Domain) != 1 {
			continue
		}
		join, empty := brackets.Special.OpHooks["join"], brackets.Special.OpHooks["empty"]
		if join == nil || empty == nil || len(empty.Domain) > 0 {
			return Unsupported(op)
		}
		for _, decl := range brackets.Decls {
			if term.TheoryOf(join) == axioms {
				instances = append(instances, &nested{brackets, join, empty, decl.Domain[0]})
			}
		}
	}
	return func(w *rewrite.Worker, args []term.Term) term.Term {
		if !accepts(w, op, args) {
			return term.None
		}
		for _, n := range instances {
			if result := evaluate(n, w, op, args); result != term.None && w.SymbolOf(result).Kind == op.Range {
				return result
			}
		}
		return term.None
	}
}

// accepts reports whether some declaration of an operator admits the arguments.
func accepts(w *rewrite.Worker, op *theory.Op, args []term.Term) bool {
	for i := range op.Decls {
		if len(args) == len(op.Domain) && fits(w, args, op.Decls[i].Domain) {
			return true
		}
	}
	return false
}

// fits reports whether the arguments of an operator have the sorts of one of its declarations.
func fits(w *rewrite.Worker, args []term.Term, domain []*theory.Sort) bool {
	for i, arg := range args {
		if sort := domain[i]; !sort.Kind.Sorts[w.Header(arg).Sort()].Leq(sort) {
			return false
		}
	}
	return true
}

// atEnd takes the first or the last item, or else drops it.
func atEnd(first, take bool) nestedFunction {
	return func(n *nested, w *rewrite.Worker, _ *theory.Op, args []term.Term) term.Term {
		parts, ok := n.parts(w, args[0])
		at := pick(first, 0, len(parts)-1)
		switch {
		case !ok || len(parts) == 0 || !n.isItem(w, parts[at]):
			return term.None
		case take:
			return parts[at]
		case len(parts) == 1:
			return w.Make(n.empty)
		}
		return w.Make(n.brackets, w.Slice(w.Args(args[0])[0], pick(first, 1, 0), pick(first, len(parts), at)))
	}
}

func (n *nested) concatenate(w *rewrite.Worker, _ *theory.Op, args []term.Term) term.Term {
	switch left, right := w.Op(args[0]), w.Op(args[1]); {
	case left == n.empty:
		return args[1]
	case right == n.empty:
		return args[0]
	case left == n.brackets && right == n.brackets:
		return n.enclose(w, w.Args(args[0])[0], w.Args(args[1])[0])
	}
	return term.None
}

func (n *nested) occurs(w *rewrite.Worker, _ *theory.Op, args []term.Term) term.Term {
	parts, ok := n.parts(w, args[1])
	found := slices.ContainsFunc(parts, func(t term.Term) bool { return w.Equal(t, args[0]) })
	if !ok || !found && !n.allItems(w, parts) {
		return term.None
	}
	return w.MakeBool(found)
}

func (n *nested) reverse(w *rewrite.Worker, _ *theory.Op, args []term.Term) term.Term {
	switch parts, ok := n.items(w, args[0]); {
	case !ok:
		return term.None
	case len(parts) > 1:
		return n.enclose(w, reversed(parts)...)
	}
	return args[0]
}

func (n *nested) reverseOnto(w *rewrite.Worker, _ *theory.Op, args []term.Term) term.Term {
	if parts, ok := n.flatten(w, args); ok && n.allItems(w, parts) && w.Sort(args[1]).Leq(n.inside) {
		return w.Make(n.join, append(reversed(parts), args[1])...)
	}
	return term.None
}

func (n *nested) size(w *rewrite.Worker, op *theory.Op, args []term.Term) term.Term {
	if parts, ok := n.items(w, args[0]); ok {
		return w.MakeInt64(op.Range, int64(len(parts)))
	}
	return term.None
}

func (n *nested) countOnto(w *rewrite.Worker, op *theory.Op, args []term.Term) term.Term {
	if parts, ok := n.flatten(w, args); ok && n.allItems(w, parts) && op.Domain[1].Successor != nil {
		return w.Iterate(w.Store.Symbol(op.Domain[1].Successor), int64(len(parts)), args[1])
	}
	return term.None
}
