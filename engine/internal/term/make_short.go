package term

import (
	"math/bits"
	"unsafe"
)

// Most nodes that equations build have one or two arguments. These functions
// are MakeFree for them, without its loop.

// MakeUnary applies a free symbol to one argument.
func (h *Heap) MakeUnary(s *Symbol, arg Term) Term {
	const size = 1 + nodeWords + 1
	start := h.top
	if int(start)+size >= len(h.words) || s.overloaded {
		return h.MakeFree(s, []Term{arg})
	}
	n := h.Node(arg)
	inner := n.Header()
	sort := s.ranges[bits.TrailingZeros64(s.accepts[0][inner.Sort()])]
	words := (*[size]Term)(unsafe.Add(h.base, uintptr(start)*wordBytes))
	words[0], words[1], words[2] = None, Term(s.headers[inner&Reduced]|Header(sort)<<flagBits), Term(1<<shapeBits|s.hints[n.shape&isRuleless])
	words[3] = arg
	h.top = start + size
	return Term(start + 1)
}

// MakeBinary applies a free symbol to two arguments.
func (h *Heap) MakeBinary(s *Symbol, left, right Term) Term {
	const size = 1 + nodeWords + 2
	start := h.top
	if int(start)+size >= len(h.words) || s.overloaded {
		return h.MakeFree(s, []Term{left, right})
	}
	m, n := h.Node(left), h.Node(right)
	first, second := m.Header(), n.Header()
	sort := s.ranges[bits.TrailingZeros64(s.accepts[1][second.Sort()]&s.accepts[0][first.Sort()])]
	words := (*[size]Term)(unsafe.Add(h.base, uintptr(start)*wordBytes))
	words[0], words[1], words[2] = None, Term(s.headers[first&second&Reduced]|Header(sort)<<flagBits), Term(2<<shapeBits|s.hints[m.shape&n.shape&isRuleless])
	words[3], words[4] = left, right
	h.top = start + size
	return Term(start + 1)
}

// MakeChain applies a free unary symbol so many times, which is at least once.
func (h *Heap) MakeChain(s *Symbol, times int, t Term) Term {
	const size = 1 + nodeWords + 1
	// The header of a node depends only on that of its argument, so it soon repeats.
	for settled := false; !settled && times > 0; times-- {
		inner := h.Header(t)
		t = h.MakeUnary(s, t)
		settled = h.Header(t) == inner
	}
	if end := int(h.top) + times*size; end >= len(h.words) {
		h.grow(end)
	}
	header, shape := Term(h.Header(t)), Term(1<<shapeBits|s.hints[h.Node(t).shape&isRuleless])
	for range times {
		words := (*[size]Term)(h.words[h.top:])
		words[0], words[1], words[2], words[3] = None, header, shape, t
		t, h.top = Term(h.top+1), h.top+size
	}
	return t
}
