package builtin

import (
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

// An ordering is one instance of a sortable list.
type ordering struct {
	*collection
	// The second of two elements overtakes the first if test reduces to outcome. A
	// view may have put any term in place of the comparison.
	first, second theory.Variable
	test          *theory.Term
	outcome       bool
}

// orderingIn reads the equation of merge that takes from the second list, or returns nil.
func orderingIn(p *rewrite.Program, e *theory.Statement) *ordering {
	if e == nil || len(e.Condition) != 1 || e.Condition[0].Right == nil {
		return nil
	}
	left, right := collectionIn(argument(e.Left, 0)), collectionIn(argument(e.Left, 1))
	if left == nil || right == nil || !left.item.IsVariable() || !right.item.IsVariable() {
		return nil
	}
	return &ordering{left, left.item.Variable(), right.item.Variable(), e.Condition[0].Left, e.Condition[0].Right.Op == p.Module.True}
}

// overtakes reports whether b goes before a, and whether the comparison gave a truth value.
func (o *ordering) overtakes(w *rewrite.Worker, a, b term.Term) (result, decided bool) {
	mark := w.Mark()
	value := w.Reduce(o.instance(w, o.test, a, b))
	result, decided = w.Equal(value, w.MakeBool(o.outcome)), w.IsTrue(value) || w.Equal(value, w.MakeBool(false))
	w.Release(mark)
	return result, decided
}

func (o *ordering) instance(w *rewrite.Worker, pattern *theory.Term, a, b term.Term) term.Term {
	switch {
	case pattern.IsVariable() && pattern.Variable() == o.first:
		return a
	case pattern.IsVariable() && pattern.Variable() == o.second:
		return b
	case len(pattern.Args) == 0:
		return w.Import(pattern)
	}
	args := make([]term.Term, 0, 4)
	for _, arg := range pattern.Args {
		args = append(args, o.instance(w, arg, a, b))
	}
	if pattern.Count != nil {
		return w.MakeIter(pattern.Op, pattern.Count, args[0])
	}
	return w.Make(pattern.Op, args...)
}

// merge fills out, whose end may be right itself. It fails on an undecided comparison.
func (o *ordering) merge(w *rewrite.Worker, out, left, right []term.Term) bool {
	for ; len(left) > 0 && len(right) > 0; out = out[1:] {
		switch overtakes, decided := o.overtakes(w, left[0], right[0]); {
		case !decided:
			return false
		case overtakes:
			out[0], right = right[0], right[1:]
		default:
			out[0], left = left[0], left[1:]
		}
	}
	copy(out[copy(out, left):], right)
	return true
}

// sort halves as the equations do, so both give one result even for a comparison that is no order.
func (o *ordering) sort(w *rewrite.Worker, elements, spare []term.Term) bool {
	if len(elements) < 2 {
		return true
	}
	left, right := elements[:(len(elements)+1)/2], elements[(len(elements)+1)/2:]
	return o.sort(w, left, spare) && o.sort(w, right, spare) && o.merge(w, elements, spare[:copy(spare, left)], right)
}

// sorting sorts the elements of a list or a set into a list.
func (o *ordering) sorting(from *collection) rewrite.Builtin {
	return func(w *rewrite.Worker, args []term.Term) term.Term {
		elements, ok := from.elements(w, args, 0)
		if elements = slices.Clone(elements); !ok || !o.sort(w, elements, make([]term.Term, (len(elements)+1)/2)) {
			return term.None
		}
		return w.Make(o.join, elements...)
	}
}

func bindMerge(p *rewrite.Program, e *theory.Statement) rewrite.Builtin {
	o := orderingIn(p, e)
	if o == nil {
		return nil
	}
	return func(w *rewrite.Worker, args []term.Term) term.Term {
		left, leftKnown := o.elements(w, args, 0)
		right, rightKnown := o.elements(w, args, 1)
		if out := make([]term.Term, len(left)+len(right)); leftKnown && rightKnown && o.merge(w, out, left, right) {
			return w.Make(o.join, out...)
		}
		return term.None
	}
}

func bindSort(p *rewrite.Program, e *theory.Statement) rewrite.Builtin {
	middle := argument(e.Left, 0, 1)
	if middle == nil {
		return nil
	}
	o := orderingIn(p, callee(p, e, "merge", 0, middle.Sort))
	if o == nil {
		return nil
	}
	return o.sorting(o.collection)
}

func bindMakeList(p *rewrite.Program, e *theory.Statement) rewrite.Builtin {
	set, rest := setIn(e.Left.Args[0]), argument(e.Right, 1)
	if set == nil || rest == nil {
		return nil
	}
	o := orderingIn(p, callee(p, e, "merge", 0, rest.Sort))
	if o == nil {
		return nil
	}
	return o.sorting(set)
}
