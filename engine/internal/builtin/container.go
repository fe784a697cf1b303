package builtin

import (
	"slices"
	"sync"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

// bindSize counts the elements of a list or a set.
func bindSize(_ *rewrite.Program, e *theory.Statement) rewrite.Builtin {
	c := collectionIn(e.Left.Args[0])
	if c == nil {
		return nil
	}
	return func(w *rewrite.Worker, args []term.Term) term.Term {
		if elements, ok := c.elements(w, args, 0); ok {
			return w.MakeInt64(e.Left.Op.Range, int64(len(elements)))
		}
		return term.None
	}
}

func bindReverse(_ *rewrite.Program, e *theory.Statement) rewrite.Builtin {
	c := collectionIn(e.Left.Args[0])
	if c == nil {
		return nil
	}
	return func(w *rewrite.Worker, args []term.Term) term.Term {
		if elements, ok := c.elements(w, args, 0); ok {
			return w.Make(c.join, reversed(elements)...)
		}
		return term.None
	}
}

func reversed(terms []term.Term) []term.Term {
	terms = slices.Clone(terms)
	slices.Reverse(terms)
	return terms
}

func bindOccurs(_ *rewrite.Program, e *theory.Statement) rewrite.Builtin {
	c := collectionIn(argument(e.Left, 1))
	if c == nil {
		return nil
	}
	return func(w *rewrite.Worker, args []term.Term) term.Term {
		if elements, ok := c.elements(w, args, 1); ok && w.Sort(args[0]).Leq(c.element) {
			return w.MakeBool(slices.ContainsFunc(elements, func(t term.Term) bool { return w.Equal(t, args[0]) }))
		}
		return term.None
	}
}

// setIn is collectionIn for a pattern whose parts are kept in order.
func setIn(pattern *theory.Term) *collection {
	if c := collectionIn(pattern); c != nil && c.join.Flags.Has(theory.Comm) {
		return c
	}
	return nil
}

func bindMember(_ *rewrite.Program, e *theory.Statement) rewrite.Builtin {
	c := setIn(argument(e.Left, 1))
	if c == nil {
		return nil
	}
	return func(w *rewrite.Worker, args []term.Term) term.Term {
		if parts, ok := c.parts(w, args, 1); ok && w.Sort(args[0]).Leq(c.element) {
			return w.MakeBool(contains(w, parts, args[0]))
		}
		return term.None
	}
}

// selecting keeps the elements of the first argument that are, or are not, in the second.
func selecting(from, set *collection, inside bool) rewrite.Builtin {
	if from == nil || set == nil {
		return nil
	}
	return func(w *rewrite.Worker, args []term.Term) term.Term {
		chosen, ok := set.parts(w, args, len(args)-1)
		if !ok {
			return term.None
		}
		return from.keeping(w, args, func(t term.Term) bool { return contains(w, chosen, t) == inside })
	}
}

func bindDifference(_ *rewrite.Program, e *theory.Statement) rewrite.Builtin {
	c := setIn(e.Left.Args[0])
	return selecting(c, c, false)
}

func bindIntersection(p *rewrite.Program, e *theory.Statement) rewrite.Builtin {
	difference := callee(p, e, "difference", 0, e.Left.Args[0].Sort)
	if difference == nil {
		return nil
	}
	c := setIn(difference.Left.Args[0])
	return selecting(c, c, true)
}

func bindSubset(_ *rewrite.Program, e *theory.Statement) rewrite.Builtin {
	c := setIn(e.Left.Args[0])
	if c == nil {
		return nil
	}
	return func(w *rewrite.Worker, args []term.Term) term.Term {
		elements, known := c.elements(w, args, 0)
		if others, ok := c.parts(w, args, len(args)-1); known && ok {
			return w.MakeBool(!slices.ContainsFunc(elements, func(t term.Term) bool { return !contains(w, others, t) }))
		}
		return term.None
	}
}

func bindFilter(inside bool) func(*rewrite.Program, *theory.Statement) rewrite.Builtin {
	return func(p *rewrite.Program, e *theory.Statement) rewrite.Builtin {
		member := callee(p, e, "member", 1, e.Left.Args[len(e.Left.Args)-1].Sort)
		if member == nil {
			return nil
		}
		return selecting(collectionIn(e.Left.Args[0]), setIn(member.Left.Args[1]), inside)
	}
}

func bindMakeSet(_ *rewrite.Program, e *theory.Statement) rewrite.Builtin {
	list, union := collectionIn(e.Left.Args[0]), e.Right.Op
	if list == nil || union == nil || !union.Flags.Has(theory.Assoc|theory.Comm|theory.LeftID) {
		return nil
	}
	return func(w *rewrite.Worker, args []term.Term) term.Term {
		elements, ok := list.elements(w, args, 0)
		if !ok {
			return term.None
		}
		return w.Make(union, slices.CompactFunc(slices.SortedFunc(slices.Values(elements), w.Compare), w.Equal)...)
	}
}

// A table is one instance of a map or an array.
type table struct {
	*collection
	entry      *theory.Op
	key, value *theory.Sort
}

// tableIn reads a pattern that is one entry and the rest, or returns nil.
func tableIn(pattern *theory.Term) *table {
	c := setIn(pattern)
	if c == nil || len(c.item.Args) != 2 || term.TheoryOf(c.item.Op) != term.Free {
		return nil
	}
	return &table{c, c.item.Op, c.item.Args[0].Sort, c.item.Args[1].Sort}
}

// find returns the parts of a table, and the range of those that are entries of a
// key. Terms are ordered by their symbol and then from the left, so those are adjacent.
func (m *table) find(w *rewrite.Worker, args []term.Term, at int, key term.Term) (parts []term.Term, from, to int, ok bool) {
	if parts, ok = m.parts(w, args, at); !ok || !w.Sort(key).Leq(m.key) {
		return nil, 0, 0, false
	}
	entry := w.Store.Symbol(m.entry)
	order := func(part, key term.Term) int {
		if symbol := w.SymbolOf(part); symbol != entry {
			return pick(symbol.Precedes(entry), -1, 1)
		}
		return w.Compare(w.Node(part).Arg(0), key)
	}
	from, _ = slices.BinarySearchFunc(parts, key, order)
	for to = from; to < len(parts) && order(parts[to], key) == 0; to++ {
		// The entry may belong to another instance that shares the constructor.
		ok = ok && w.Sort(w.Node(parts[to]).Arg(1)).Leq(m.value)
	}
	return parts, from, to, ok
}

func bindHasKey(_ *rewrite.Program, e *theory.Statement) rewrite.Builtin {
	m := tableIn(e.Left.Args[0])
	if m == nil {
		return nil
	}
	return func(w *rewrite.Worker, args []term.Term) term.Term {
		if _, from, to, ok := m.find(w, args, 0, args[len(args)-1]); ok {
			return w.MakeBool(from < to)
		}
		return term.None
	}
}

// bindLookUp takes the value for a key with no entry, or with several, from the owise equation.
func bindLookUp(p *rewrite.Program, e *theory.Statement) rewrite.Builtin {
	m, equations := tableIn(e.Left.Args[0]), p.Equations(e.Left.Op)
	otherwise := slices.IndexFunc(equations, func(other *theory.Statement) bool {
		return m != nil && other.Owise && other.Left.Op == e.Left.Op && other.Left.Args[0].Sort == m.whole
	})
	if otherwise < 0 {
		return nil
	}
	missing := sync.OnceValue(func() term.Term {
		heap := p.Store.NewHeap()
		return heap.Keep(heap.Import(equations[otherwise].Right))
	})
	return func(w *rewrite.Worker, args []term.Term) term.Term {
		switch parts, from, to, ok := m.find(w, args, 0, args[len(args)-1]); {
		case !ok:
			return term.None
		case to == from+1:
			return w.Node(parts[from]).Arg(1)
		}
		return missing()
	}
}

// bindUpdate reads the equation that adds an entry. That of an array has the form
// "if New == 0 then Rest else Index |-> New ; Rest fi".
func bindUpdate(_ *rewrite.Program, e *theory.Statement) rewrite.Builtin {
	m, blank := tableIn(e.Right), (*theory.Term)(nil)
	if m == nil {
		m, blank = tableIn(argument(e.Right, 2)), argument(e.Right, 0, 1)
	}
	if m == nil || len(e.Left.Args) != 3 {
		return nil
	}
	return func(w *rewrite.Worker, args []term.Term) term.Term {
		parts, from, to, ok := m.find(w, args, 2, args[0])
		if !ok || !w.Sort(args[1]).Leq(m.value) {
			return term.None
		}
		entry := term.None
		if blank == nil || !w.Equal(args[1], w.Reduce(w.Import(blank))) {
			entry = w.Apply(m.entry, args[0], args[1])
		}
		switch {
		case from == to:
			return w.Make(m.join, args[2], entry)
		case to-from == len(parts):
			return w.Make(m.join, entry)
		}
		dropped := make([]int, 0, 2)
		for i := from; i < to; i++ {
			dropped = append(dropped, i)
		}
		return w.Make(m.join, w.Without(args[2], dropped), entry)
	}
}
