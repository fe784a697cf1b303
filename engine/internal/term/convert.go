package term

import (
	"math/big"

	"maudelens/analysis/theory"
)

// Import converts a term of the store's signature, without reducing it.
func (h *Heap) Import(t *theory.Term) Term { return h.importAt(t, 1) }

func (h *Heap) importOnNewStack(t *theory.Term) (imported Term) {
	OnNewStack(func() { imported = h.importAt(t, 1) })
	return imported
}

func (h *Heap) importAt(t *theory.Term, depth int) Term {
	if depth%stackSegment == 0 {
		return h.importOnNewStack(t)
	}
	if t.IsVariable() {
		return h.MakeVariable(t.Variable())
	}
	s := h.Store.Symbol(t.Op)
	switch {
	case s.Theory == Text:
		return h.MakeText(t.Op, t.Text)
	case s.Theory == Float:
		return h.MakeFloat(t.Op, t.Float)
	case s.Theory == Iter && t.Count != nil:
		return h.MakeIter(t.Op, t.Count, h.importAt(t.Args[0], depth+1))
	}
	start := len(h.scratch)
	if s.IsAssoc() {
		// Flattening first keeps a long nest of one operator from costing its square.
		t.Walk(func(sub *theory.Term) bool {
			if sub.Op != t.Op {
				h.gather(sub, depth)
			}
			return sub.Op == t.Op
		})
	} else {
		for _, arg := range t.Args {
			h.gather(arg, depth)
		}
	}
	imported := h.MakeWritten(s, h.scratch[start:])
	h.scratch = h.scratch[:start]
	return imported
}

func (h *Heap) gather(t *theory.Term, depth int) {
	imported := h.importAt(t, depth+1)
	h.scratch = append(h.scratch, imported)
}

// Export converts a term back. Every node has its least sort, and subterms
// that are shared here are shared there.
func (h *Heap) Export(t Term) *theory.Term {
	exported := map[Term]*theory.Term{}
	var pending []Term
	node := func(t Term) *theory.Term {
		if exported[t] == nil {
			exported[t] = h.ExportTop(t)
			pending = append(pending, t)
		}
		return exported[t]
	}
	root := node(t)
	for len(pending) > 0 {
		h.Step(Printing)
		next := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		args := exported[next].Args
		for i, arg := range h.Args(next) {
			args[i] = node(arg)
		}
	}
	return root
}

// ExportTop converts the top of a term, and leaves its arguments nil.
func (h *Heap) ExportTop(t Term) *theory.Term {
	s := h.SymbolOf(t)
	out := &theory.Term{Op: s.Op, Sort: h.Sort(t)}
	if n := h.Node(t).Len(); n > 0 {
		out.Args = make([]*theory.Term, n)
	}
	switch s.Theory {
	case Variable:
		out.Text, out.Sort = string(h.Node(t).payload()), s.Kind.Sorts[s.ranges[0]]
	case Text:
		out.Text = string(h.Node(t).payload())
	case Float:
		out.Float = h.Float(t)
	case Iter:
		if count := h.Count(t); count.Cmp(big.NewInt(1)) != 0 {
			out.Count = count
		}
	default:
	}
	return out
}
