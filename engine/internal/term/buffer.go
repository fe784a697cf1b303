package term

import "slices"

// A buffer is a node that is no term. It holds the arguments of views, with
// None in the slots on either side that no view has claimed yet, so that adding
// to the end of a long list takes constant time.
//
// That is the one way in which a node comes to name a younger one. A view
// therefore records the level of the heap at the last such write, and a
// compaction that might disturb its arguments gives it a copy of them.

// The words of a view.
const (
	viewBase = iota
	viewOffset
	viewLevel
	viewWords
)

// worthExtending reports whether a node should be built by extending its longest part.
func (h *Heap) worthExtending(s *Symbol, sum *summary, longest Term) bool {
	return sum.length > h.Store.Mode.MinBuffered && !longest.Kept() && 8*(sum.length-h.Node(longest).Len()) < sum.length &&
		sum.flags == ArgsReduced|uniform && h.Header(longest).Symbol() == s.ID
}

// extend returns a list with more elements at its ends, all of its own class
// and reduced. hints are the bits of the shape that hold of the result.
func (h *Heap) extend(list Term, front, back []Term, hints uint32) Term {
	n := h.Node(list)
	length := len(front) + n.Len() + len(back)
	buffer, offset, ok := h.roomAround(n, len(front), len(back))
	if !ok {
		var slots []Term
		buffer, slots = h.allocate(0, uint32(length+length/2)<<shapeBits|isBuffer, length+length/2)
		offset = length / 4
		clear(slots)
		copy(slots[offset+len(front):], h.ArgsOf(n))
	}
	args := h.Node(buffer).body(offset + length)[offset:]
	copy(args, front)
	copy(args[length-len(back):], back)
	header := h.listHeader(h.SymbolOf(list), args, ArgsReduced|uniform)
	return h.makeView(header, uint32(length)<<shapeBits|hints, buffer, offset, h.top)
}

// roomAround returns the buffer of a view, and the offset of the extended
// view, if enough slots are free on both sides.
func (h *Heap) roomAround(n *Node, front, back int) (buffer Term, offset int, ok bool) {
	if n.shape&isView == 0 {
		return None, 0, false
	}
	buffer, start := n.Arg(viewBase), int(n.Arg(viewOffset))
	base, end := h.Node(buffer), start+n.Len()
	if base.shape&isBuffer == 0 || start < front || end+back > base.Len() {
		return None, 0, false
	}
	slots, claimed := base.body(base.Len()), func(t Term) bool { return t != None }
	return buffer, start - front, !slices.ContainsFunc(slots[start-front:start], claimed) && !slices.ContainsFunc(slots[end:end+back], claimed)
}

func (h *Heap) makeView(header Header, shape uint32, base Term, offset int, level Mark) Term {
	view, body := h.allocate(header, shape|isView, viewWords)
	body[viewBase], body[viewOffset], body[viewLevel] = base, Term(offset), Term(level)
	return view
}

// extendList is makeList for parts that are worth extending.
func (h *Heap) extendList(s *Symbol, parts []Term, sum *summary) Term {
	start, longest := len(h.scratch), sum.longest
	h.scratch = h.flatten(s, h.scratch, parts[:longest])
	middle := len(h.scratch)
	h.scratch = h.flatten(s, h.scratch, parts[longest+1:])
	t := h.extend(parts[longest], h.scratch[start:middle], h.scratch[middle:], s.hints[sum.below])
	h.scratch = h.scratch[:start]
	return t
}

// extendBag adds an element to a bag if it belongs at one end, or returns None.
func (h *Heap) extendBag(s *Symbol, parts []Term, sum *summary) Term {
	var one [1]Term
	longest := sum.longest
	bag, added := parts[longest], h.flatten(s, h.flatten(s, one[:0], parts[:longest]), parts[longest+1:])
	args, hints := h.Args(bag), h.Node(bag).shape&isDistinct
	if order := h.Compare(added[0], args[0]); order <= 0 {
		return h.extend(bag, added, nil, hints*uint32(min(-order, 1))|s.hints[sum.below])
	}
	if order := h.Compare(added[0], args[len(args)-1]); order >= 0 {
		return h.extend(bag, nil, added, hints*uint32(min(order, 1))|s.hints[sum.below])
	}
	return None
}
