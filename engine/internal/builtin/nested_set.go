package builtin

import (
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

// nestedShortcut makes a shortcut of a function on the sets of SET*.
func nestedShortcut(equations, arity int, evaluate nestedFunction) shortcut {
	return shortcut{equations, func(p *rewrite.Program, e *theory.Statement) rewrite.Builtin {
		if len(e.Left.Args) != arity {
			return nil
		}
		return onNested(p, e.Left.Op, term.Bag, evaluate)
	}}
}

func (n *nested) enclose(w *rewrite.Worker, items ...term.Term) term.Term {
	if len(items) == 0 {
		return w.Make(n.empty)
	}
	return w.Make(n.brackets, w.Make(n.join, items...))
}

func (n *nested) member(w *rewrite.Worker, _ *theory.Op, args []term.Term) term.Term {
	if parts, ok := n.parts(w, args[1]); ok && n.isItem(w, args[0]) {
		return w.MakeBool(contains(w, parts, args[0]))
	}
	return term.None
}

// selectNested keeps the elements of the first set that are, or are not, in the second.
func selectNested(inside bool) nestedFunction {
	return func(n *nested, w *rewrite.Worker, _ *theory.Op, args []term.Term) term.Term {
		elements, known := n.items(w, args[0])
		others, ok := n.parts(w, args[1])
		if !known || !ok {
			return term.None
		}
		return n.enclose(w, slices.DeleteFunc(slices.Clone(elements), func(t term.Term) bool { return contains(w, others, t) != inside })...)
	}
}

func (n *nested) subset(w *rewrite.Worker, _ *theory.Op, args []term.Term) term.Term {
	elements, known := n.items(w, args[0])
	if others, ok := n.parts(w, args[1]); known && ok {
		return w.MakeBool(!slices.ContainsFunc(elements, func(t term.Term) bool { return !contains(w, others, t) }))
	}
	return term.None
}

// addToEach returns the sets with one more element each, or nil if one of them is unknown.
func (n *nested) addToEach(w *rewrite.Worker, sets []term.Term, element term.Term) []term.Term {
	larger := make([]term.Term, len(sets))
	for i, set := range sets {
		w.Tick()
		parts, ok := n.parts(w, set)
		if !ok {
			return nil
		}
		larger[i] = w.Reduce(n.enclose(w, append(slices.Clip(parts), element)...))
	}
	return larger
}

func (n *nested) powerSet(w *rewrite.Worker, _ *theory.Op, args []term.Term) term.Term {
	elements, ok := n.items(w, args[0])
	if !ok {
		return term.None
	}
	subsets := []term.Term{w.Make(n.empty)}
	for _, element := range elements {
		larger := n.addToEach(w, subsets, element)
		if larger == nil {
			return term.None
		}
		subsets = append(subsets, larger...)
	}
	return n.enclose(w, subsets...)
}

func (n *nested) augment(w *rewrite.Worker, _ *theory.Op, args []term.Term) term.Term {
	sets, known := n.items(w, args[0])
	if kept, ok := n.parts(w, args[2]); known && ok {
		if larger := n.addToEach(w, sets, args[1]); larger != nil {
			return n.enclose(w, append(larger, kept...)...)
		}
	}
	return term.None
}
