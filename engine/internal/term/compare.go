package term

import (
	"bytes"
	"cmp"
	"slices"
)

// Equal reports whether two terms are equal modulo axioms.
func (h *Heap) Equal(a, b Term) bool {
	return a == b || min(a, b) < keptBase && h.equal(a, b)
}

func (h *Heap) equal(a, b Term) bool {
	return h.Header(a).Symbol() == h.Header(b).Symbol() && h.equalAt(a, b, 1)
}

func (h *Heap) equalAt(a, b Term, depth int) bool {
	if depth%stackSegment == 0 {
		return h.compareOnNewStack(a, b) == 0
	}
	h.Step(comparing)
	for a != b {
		if a.Kept() && b.Kept() {
			return false
		}
		m, n := h.Node(a), h.Node(b)
		if !sameTop(m, n) {
			return false
		}
		if m.Len() == 0 {
			break
		}
		left, right := h.ArgsOf(m), h.ArgsOf(n)
		last := len(left) - 1
		for i, arg := range left[:last] {
			if arg != right[i] && !h.equalAt(arg, right[i], depth+1) {
				return false
			}
		}
		a, b = left[last], right[last]
	}
	return true
}

func sameTop(m, n *Node) bool {
	return m.Header().Symbol() == n.Header().Symbol() && (m.shape^n.shape)&^shapeHints == 0 &&
		(m.shape&hasPayload == 0 || bytes.Equal(m.payload(), n.payload()))
}

// EqualWithin reports whether two terms are found equal before the budget, a
// number of nodes, is spent.
func (h *Heap) EqualWithin(a, b Term, budget *int) bool {
	if *budget--; a == b || *budget < 0 || a.Kept() && b.Kept() {
		return a == b
	}
	return sameTop(h.Node(a), h.Node(b)) &&
		slices.EqualFunc(h.Args(a), h.Args(b), func(a, b Term) bool { return h.EqualWithin(a, b, budget) })
}

// Compare orders terms by structure, as Maude does.
func (h *Heap) Compare(a, b Term) int {
	if a&b >= smallBase {
		return int(a) - int(b)
	}
	return h.compare(a, b, 1)
}

// Precedes reports whether the terms of one symbol come before those of another.
func (s *Symbol) Precedes(other *Symbol) bool { return s.order < other.order }

func (h *Heap) compareOnNewStack(a, b Term) (order int) {
	OnNewStack(func() { order = h.compare(a, b, 1) })
	return order
}

func (h *Heap) compare(a, b Term, depth int) int {
	if depth%stackSegment == 0 {
		return h.compareOnNewStack(a, b)
	}
	h.Step(comparing)
	for a != b {
		if a&b >= smallBase {
			return int(a) - int(b)
		}
		m, n := h.Node(a), h.Node(b)
		s := &h.Store.Symbols[m.Header().Symbol()]
		if other := n.Header().Symbol(); other != s.ID {
			return cmp.Compare(s.order, h.Store.Symbols[other].order)
		}
		left, right := h.ArgsOf(m), h.ArgsOf(n)
		switch s.Theory {
		case Free, Pair:
		case Bag:
			if !m.Distinct() || !n.Distinct() {
				return h.compareBags(left, right, depth+1)
			}
			fallthrough
		case List:
			if len(left) != len(right) {
				return len(left) - len(right)
			}
		case Iter:
			if order := h.compareCounts(a, b); order != 0 {
				return order
			}
		case Float:
			return cmp.Compare(h.Float(a), h.Float(b))
		case Text, Variable:
			return bytes.Compare(m.payload(), n.payload())
		}
		if len(left) == 0 {
			break
		}
		last := len(left) - 1
		for i, arg := range left[:last] {
			if arg != right[i] {
				if order := h.compare(arg, right[i], depth+1); order != 0 {
					return order
				}
			}
		}
		a, b = left[last], right[last]
	}
	return 0
}

// compareBags orders by the number of distinct arguments, and then by the
// multiplicity and the value of each.
func (h *Heap) compareBags(left, right []Term, depth int) int {
	if order := h.distinct(left) - h.distinct(right); order != 0 {
		return order
	}
	for len(left) > 0 {
		run := h.RunLength(left)
		if order := run - h.RunLength(right); order != 0 {
			return order
		}
		if order := h.compare(left[0], right[0], depth); order != 0 {
			return order
		}
		left, right = left[run:], right[run:]
	}
	return 0
}

func (h *Heap) distinct(sorted []Term) int {
	count := 1
	for i, t := range sorted[1:] {
		if !h.Equal(t, sorted[i]) {
			count++
		}
	}
	return count
}

// RunLength returns how many terms at the start are equal to the first.
func (h *Heap) RunLength(terms []Term) int {
	run := 1
	for run < len(terms) && h.Equal(terms[run], terms[0]) {
		run++
	}
	return run
}
