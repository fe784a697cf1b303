package builtin

import (
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

// metaterms holds the constructors of terms as data, which op-hooks name.
type metaterms struct{ application, list, assignment, substitution *theory.Op }

// bindMetaterm binds the operators that take metaterms apart with no module at hand.
func bindMetaterm(p *rewrite.Program, op *theory.Op) rewrite.Builtin {
	hook := func(name string) *theory.Op {
		if found := op.Special.OpHooks[name]; found != nil && len(found.Domain) == 2 {
			return found
		}
		return nil
	}
	m := metaterms{hook("application"), hook("list"), hook("assignment"), hook("substitution")}
	walks := m.application != nil && m.list != nil && m.list.Identity != nil
	var evaluate rewrite.Builtin
	switch code := Code(op); {
	case code == "less" && walks && declared(p, op, aQid, aQid, aBool):
		evaluate = m.less
	case code == "substitute" && walks && m.assignment != nil && len(op.Domain) == 2 && op.Range == op.Domain[0]:
		evaluate = m.substitute
	default:
		return Unsupported(op)
	}
	return func(w *rewrite.Worker, args []term.Term) term.Term {
		if !accepts(w, op, args) {
			return term.None
		}
		return evaluate(w, args)
	}
}

func isQid(w *rewrite.Worker, t term.Term) bool {
	op := w.Op(t)
	return op != nil && op == op.Range.Qid
}

// items returns the terms of a list.
func (m metaterms) items(w *rewrite.Worker, list term.Term) []term.Term {
	switch {
	case w.Op(list) == m.list:
		return w.Args(list)
	case w.IsIdentity(w.Store.Symbol(m.list), list):
		return nil
	}
	return []term.Term{list}
}

// split returns the identifier on top of a term and its arguments, or None if the term is unknown.
func (m metaterms) split(w *rewrite.Worker, t term.Term) (top term.Term, args []term.Term) {
	if top = t; w.Op(t) == m.application {
		top, args = w.Args(t)[0], m.items(w, w.Args(t)[1])
	}
	return pick(isQid(w, top), top, term.None), args
}

// less descends to the first difference of two lists of terms, and compares there.
func (m metaterms) less(w *rewrite.Worker, args []term.Term) term.Term {
	left, right := m.items(w, args[0]), m.items(w, args[1])
	for len(left) > 0 && len(right) > 0 {
		if w.Equal(left[0], right[0]) {
			left, right = left[1:], right[1:]
			continue
		}
		var f, g term.Term
		f, left = m.split(w, left[0])
		g, right = m.split(w, right[0])
		if f == term.None || g == term.None {
			return term.None
		}
		if !w.Equal(f, g) {
			return w.MakeBool(w.Text(f) < w.Text(g))
		}
	}
	if slices.ContainsFunc(right, func(t term.Term) bool { top, _ := m.split(w, t); return top == term.None }) {
		return term.None
	}
	return w.MakeBool(len(right) > 0)
}

// substitute replaces all variables at once, or returns None if a part of the terms is unknown.
func (m metaterms) substitute(w *rewrite.Worker, args []term.Term) term.Term {
	assignments := args[1:]
	if w.Op(args[1]) == m.substitution {
		assignments = w.Args(args[1])
	}
	known := true
	var image func(t term.Term, depth int) term.Term
	image = func(t term.Term, depth int) (result term.Term) {
		w.Tick()
		switch op := w.Op(t); {
		case depth == substitutionsPerStack:
			term.OnNewStack(func() { result = image(t, 0) })
			return result
		case op == m.application:
			return w.Make(op, w.Args(t)[0], image(w.Args(t)[1], depth+1))
		case op == m.list:
			return w.MapArgs(t, func(item term.Term) term.Term { return image(item, depth+1) })
		}
		for _, assignment := range assignments {
			if w.Op(assignment) == m.assignment && w.Equal(w.Args(assignment)[0], t) {
				return w.Args(assignment)[1]
			}
		}
		known = known && isQid(w, t)
		return t
	}
	result := image(args[0], 0)
	return pick(known, result, term.None)
}

// substitutionsPerStack keeps a deep term within the limit of one goroutine's stack.
const substitutionsPerStack = 1 << 16
