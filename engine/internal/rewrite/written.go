package rewrite

import (
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/term"
)

// ImportReducing is Import for a term that is about to be reduced. Maude reduces
// a written list as it is nested, so b ; c comes before a ; b ; c. That shows
// where equations on the list are not confluent, and there this does the same.
func (w *Worker) ImportReducing(t *theory.Term) term.Term {
	nested := false
	t.Walk(func(sub *theory.Term) bool {
		nested = nested || w.isEquatedList(sub)
		return !nested
	})
	if !nested {
		return w.Import(t)
	}
	return w.importNested(t)
}

// isEquatedList reports whether a term is a list or a bag with equations of its own.
func (w *Worker) isEquatedList(t *theory.Term) bool {
	if t.IsVariable() {
		return false
	}
	f := &w.functions[t.Op.ID]
	return f.symbol.IsAssoc() && f.builtin == nil && f.strategy == nil &&
		slices.ContainsFunc(f.equations, func(s *theory.Statement) bool { return s.Left.Op == t.Op })
}

func (w *Worker) importNested(t *theory.Term) term.Term {
	if len(t.Args) == 0 || t.Count != nil {
		return w.Import(t)
	}
	f := &w.functions[t.Op.ID]
	args, equated := make([]term.Term, len(t.Args)), w.isEquatedList(t)
	for i, arg := range t.Args {
		if !f.evaluatesFirst(i) {
			args[i] = w.Import(arg)
			continue
		}
		w.deeper(func() { args[i] = w.importNested(arg) })
		if equated && arg.Op == t.Op {
			args[i] = w.Reduce(args[i])
		}
	}
	// The parser has flattened a mixfix list. Only the prefix form, with its one mark, is flat in Maude.
	if !equated || len(args) == 2 || len(t.Marks) == 1 {
		return w.MakeWritten(f.symbol, args)
	}
	if gather := t.Op.Gather; len(gather) == 2 && gather[0] != 'e' && gather[1] == 'e' {
		return w.fold(args, func(list, next term.Term) term.Term { return w.MakeWritten(f.symbol, []term.Term{list, next}) })
	}
	slices.Reverse(args)
	return w.fold(args, func(list, next term.Term) term.Term { return w.MakeWritten(f.symbol, []term.Term{next, list}) })
}

// fold joins the elements one by one, and reduces each list but the last.
func (w *Worker) fold(elements []term.Term, join func(list, next term.Term) term.Term) term.Term {
	mark := w.Mark()
	list := []term.Term{join(elements[0], elements[1])}
	for _, next := range elements[2:] {
		if list[0] = w.Reduce(list[0]); w.WorthCompacting(mark) {
			w.Compact(mark, list)
		}
		list[0] = join(list[0], next)
	}
	return list[0]
}
