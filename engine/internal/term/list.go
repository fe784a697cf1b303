package term

import "slices"

// A summary gathers what a new associative node's header needs from its parts,
// without looking inside a part that is uniform.
type summary struct {
	length  int
	class   int    // that of the first argument
	flags   Header // ArgsReduced and uniform, while they hold
	below   uint32 // isRuleless, while that holds of the arguments
	only    Term   // the last part seen
	parts   int
	longest int // the index of the part with the most arguments
}

// summarize looks at the parts that are neither None nor a two-sided identity.
func (h *Heap) summarize(s *Symbol, parts []Term) summary {
	sum := summary{class: -1, flags: ArgsReduced | uniform, below: isRuleless}
	most := 0
	for i, part := range parts {
		if h.vanishes(s, part) {
			continue
		}
		n := h.Node(part)
		header, length := n.Header(), 1
		if header.Symbol() == s.ID {
			length = n.Len()
			sum.flags &= header
			sum.below &= n.shape / argsRuleless
			header = h.Header(h.ArgsOf(n)[0])
		} else if sum.below &= n.shape; header&Reduced == 0 {
			sum.flags &^= ArgsReduced
		}
		if class := int(s.classes[header.Sort()]); sum.class < 0 {
			sum.class = class
		} else if class != sum.class {
			sum.flags &^= uniform
		}
		if length > most {
			most, sum.longest = length, i
		}
		sum.length += length
		sum.only = part
		sum.parts++
	}
	return sum
}

func (h *Heap) vanishes(s *Symbol, part Term) bool {
	return part == None || part == s.vanishing || s.transientIdentity && h.equal(part, s.vanishing)
}

// IsIdentity reports whether a term is the symbol's two-sided identity.
func (h *Heap) IsIdentity(s *Symbol, t Term) bool { return t != None && h.vanishes(s, t) }

// collapsed returns the term that fewer than two parts amount to.
func (sum *summary) collapsed(s *Symbol) Term {
	if sum.parts == 0 {
		return s.Identity
	}
	return sum.only
}

// listHeader returns the header of a node with the given arguments. flags may
// promise that they are reduced and uniform; otherwise it finds out.
func (h *Heap) listHeader(s *Symbol, args []Term, flags Header) Header {
	first := h.Header(args[0])
	sort := first.Sort()
	if flags&(ArgsReduced|uniform) == ArgsReduced|uniform {
		return s.headers[1] | uniform | Header(s.power(sort, len(args)))<<flagBits
	}
	class, common, alike := s.classes[sort], first, uniform
	for _, arg := range args[1:] {
		header := h.Header(arg)
		common &= header
		if s.classes[header.Sort()] != class {
			alike = 0
		}
		sort = s.join(sort, header.Sort())
	}
	return s.headers[common&Reduced] | alike | Header(sort)<<flagBits
}

func (h *Heap) makeList(s *Symbol, parts []Term) Term {
	sum := h.summarize(s, parts)
	if sum.parts < 2 {
		return sum.collapsed(s)
	}
	if s.LeftID == s.RightID && h.worthExtending(s, &sum, parts[sum.longest]) {
		return h.extendList(s, parts, &sum)
	}
	t, args := h.allocate(0, uint32(sum.length)<<shapeBits|s.hints[sum.below], sum.length)
	args = h.flatten(s, args[:0], parts)
	if s.LeftID != s.RightID {
		if args = h.dropOneSided(s, args); len(args) == 1 {
			return args[0]
		}
		h.words[t+1], sum.flags = Term(len(args))<<shapeBits, 0
	}
	h.words[t] = Term(h.listHeader(s, args, sum.flags))
	return t
}

func (h *Heap) flatten(s *Symbol, args, parts []Term) []Term {
	for _, part := range parts {
		if h.vanishes(s, part) {
			continue
		}
		if n := h.Node(part); n.Header().Symbol() == s.ID {
			args = append(args, h.ArgsOf(n)...)
		} else {
			args = append(args, part)
		}
	}
	return args
}

// dropOneSided removes a left identity everywhere but at the end, or a right
// identity everywhere but at the start.
func (h *Heap) dropOneSided(s *Symbol, args []Term) []Term {
	kept := args[:0]
	for i, arg := range args {
		if s.LeftID && i == len(args)-1 || s.RightID && i == 0 || !h.Equal(arg, s.Identity) {
			kept = append(kept, arg)
		}
	}
	return kept
}

// Splice returns a list with a term in place of the elements from one index up to another.
func (h *Heap) Splice(list Term, from, to int, t Term) Term {
	n := h.Node(list)
	header, old := n.Header(), h.ArgsOf(n)
	s := &h.Store.Symbols[header.Symbol()]
	if len(old)-(to-from) < 2 || s.LeftID != s.RightID || h.vanishes(s, t) {
		return h.makeList(s, []Term{h.Slice(list, 0, from), t, h.Slice(list, to, len(old))})
	}
	inserted, flags, below := []Term{t}, header, n.shape/argsRuleless
	if m := h.Node(t); m.Header().Symbol() == s.ID {
		inserted = h.ArgsOf(m)
		flags &= m.Header()
		below &= m.shape / argsRuleless
	} else if below &= m.shape; m.Header()&Reduced == 0 {
		flags = 0
	}
	if s.classes[h.Header(inserted[0]).Sort()] != s.classes[h.Header(old[0]).Sort()] {
		flags = 0
	}
	length := len(old) - (to - from) + len(inserted)
	spliced, args := h.allocate(0, uint32(length)<<shapeBits|s.hints[below&isRuleless], length)
	copy(args, old[:from])
	copy(args[from+copy(args[from:], inserted):], old[to:])
	h.words[spliced] = Term(h.listHeader(s, args, flags))
	return spliced
}

// makeBag sorts the arguments of the shorter parts, and inserts them into the
// longest by binary search.
func (h *Heap) makeBag(s *Symbol, parts []Term) Term {
	sum := h.summarize(s, parts)
	if sum.parts < 2 {
		return sum.collapsed(s)
	}
	if longest := parts[sum.longest]; h.worthExtending(s, &sum, longest) && sum.length == h.Node(longest).Len()+1 {
		if t := h.extendBag(s, parts, &sum); t != None {
			return t
		}
	}
	t, args := h.allocate(0, uint32(sum.length)<<shapeBits|s.hints[sum.below], sum.length)
	var distinct bool
	if n := h.Node(parts[sum.longest]); n.Header().Symbol() == s.ID {
		// The others wait at the end of the node, which the merge reaches last.
		base := h.ArgsOf(n)
		others := h.flatten(s, h.flatten(s, args[len(base):len(base)], parts[:sum.longest]), parts[sum.longest+1:])
		h.sortTerms(others)
		distinct = h.distinct(others) == len(others)
		distinct = h.merge(args, base, others) && distinct && (n.Distinct() || plainlyDistinct(args))
	} else {
		h.sortTerms(h.flatten(s, args[:0], parts))
		distinct = h.distinct(args) == len(args)
	}
	if h.words[t] = Term(h.listHeader(s, args, sum.flags)); distinct {
		h.words[t+1] |= isDistinct
	}
	return t
}

// plainlyDistinct reports whether the handles of some sorted terms show that no two are equal.
func plainlyDistinct(sorted []Term) bool {
	for i, t := range sorted[1:] {
		if t == sorted[i] || !min(t, sorted[i]).Kept() {
			return false
		}
	}
	return true
}

func (h *Heap) sortTerms(terms []Term) {
	switch len(terms) {
	case 0, 1:
	case 2:
		if h.Compare(terms[0], terms[1]) > 0 {
			terms[0], terms[1] = terms[1], terms[0]
		}
	default:
		slices.SortFunc(terms, h.Compare)
	}
}

// merge reports whether the two sorted lists have no element in common.
func (h *Heap) merge(out, base, others []Term) (disjoint bool) {
	disjoint = true
	for _, next := range others {
		n := copy(out, base[:h.LowerBound(base, next)])
		out[n] = next
		out, base = out[n+1:], base[n:]
		disjoint = disjoint && (len(base) == 0 || !h.Equal(base[0], next))
	}
	copy(out, base)
	return disjoint
}

// partShape returns the shape of a node with so many of this one's arguments.
func (n *Node) partShape(length int) uint32 {
	return uint32(length)<<shapeBits | n.shape&(isDistinct|ruleHints)
}

// LowerBound returns the index of the first of the sorted terms that is not below t.
func (h *Heap) LowerBound(sorted []Term, t Term) int {
	low, high := 0, len(sorted)
	for low < high {
		if middle := int(uint(low+high) >> 1); h.Compare(sorted[middle], t) < 0 {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}

// partHeader returns the header of a node with some of a parent's arguments.
// Equations match with extension, so a part of a normal form is one too.
func (h *Heap) partHeader(parent Header, args []Term) Header {
	s := &h.Store.Symbols[parent.Symbol()]
	header := h.listHeader(s, args, parent)
	if !s.Narrowed {
		header |= parent & Reduced
	}
	return header
}

// Slice returns the part of an associative term from one argument up to
// another, or None if that is empty. It takes constant space.
func (h *Heap) Slice(t Term, from, to int) Term {
	if from == to {
		return None
	}
	n := h.Node(t)
	args := h.ArgsOf(n)[from:to]
	switch {
	case len(args) == 1:
		return args[0]
	case len(args) == n.Len():
		return t
	case len(args) < h.Store.Mode.MinView:
		return h.Part(t, args)
	}
	header, shape := h.partHeader(n.Header(), args), n.partShape(len(args))
	if n.shape&isView != 0 && !t.Kept() {
		return h.makeView(header, shape, n.Arg(viewBase), int(n.Arg(viewOffset))+from, Mark(n.Arg(viewLevel)))
	}
	return h.makeView(header, shape, t, from, 0)
}

// Part returns the term made of some arguments of an associative term, given
// in their order there, or None if there are none.
func (h *Heap) Part(t Term, args []Term) Term {
	switch len(args) {
	case 0:
		return None
	case 1:
		return args[0]
	}
	part, body := h.allocate(h.partHeader(h.Header(t), args), h.Node(t).partShape(len(args)), len(args))
	copy(body, args)
	return part
}

// Without returns an associative term less the arguments at some indices,
// given in ascending order, or None if none are left.
func (h *Heap) Without(t Term, indices []int) Term {
	n := h.Node(t)
	from, to := 0, n.Len()
	for len(indices) > 0 && indices[0] == from {
		indices, from = indices[1:], from+1
	}
	for len(indices) > 0 && indices[len(indices)-1] == to-1 {
		indices, to = indices[:len(indices)-1], to-1
	}
	if len(indices) == 0 {
		return h.Slice(t, from, to)
	}
	length := to - from - len(indices)
	rest, body := h.allocate(0, n.partShape(length), length)
	args, out := h.ArgsOf(n), body
	for _, index := range indices {
		out, from = out[copy(out, args[from:index]):], index+1
	}
	copy(out, args[from:to])
	h.words[rest] = Term(h.partHeader(n.Header(), body))
	return rest
}
