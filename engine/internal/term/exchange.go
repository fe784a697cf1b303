package term

import "math/bits"

// MaxExchanged is the most elements of a bag in an Exchange.
const MaxExchanged = 64

// An Exchange takes some elements out of a bag, and puts others in. All are kept and reduced.
type Exchange struct {
	Removed uint64 // a bit for each index
	Added   []Term // sorted
	// Once has the sorts, by index, of the elements that are not added if the bag has them.
	Once []bool
	// Normal promises that no equation applies to the result.
	Normal bool
}

const orderBits = 13

// An orderCache remembers comparisons of kept terms. A new entry evicts the old one.
type orderCache [1 << orderBits]struct {
	a, b   Term
	atMost bool // a is not above b
}

// Exchange returns a reduced bag, which has the given elements, after an exchange.
// The bag may be one element, or the identity.
func (h *Heap) Exchange(s *Symbol, bag Term, elements []Term, x *Exchange) Term {
	mark := h.top
	// One word more, which takes the removed elements in passing.
	t, args := h.allocate(0, 0, len(elements)-bits.OnesCount64(x.Removed)+len(x.Added)+1)
	flags, distinct, below := Header(0), true, h.Node(bag).shape
	if len(elements) > 1 {
		flags, distinct, below = h.Header(bag), h.Node(bag).Distinct(), below/argsRuleless
	}
	n, next := 0, 0
	for _, added := range x.Added {
		end := next + h.place(elements[next:], added)
		n, next = copyStaying(args, n, elements[next:end], ^x.Removed>>next), end
		sort := h.Header(added).Sort()
		below &= h.Node(added).shape
		if n > 0 && args[n-1] == added {
			if x.Once != nil && x.Once[sort] {
				continue
			}
			distinct = false
		}
		if flags&uniform != 0 && s.classes[sort] != s.classes[h.Header(elements[0]).Sort()] {
			flags = 0
		}
		args[n] = added
		n++
	}
	switch n = copyStaying(args, n, elements[next:], ^x.Removed>>next); {
	case x.Removed == 0 && n == len(elements):
		t, h.top = bag, mark
	case n == 0:
		t, h.top = s.Identity, mark
	case n == 1:
		t, h.top = args[0], mark
	default:
		header, shape := h.listHeader(s, args[:n], flags), uint32(n)<<shapeBits|s.hints[below&isRuleless]
		if x.Normal {
			header |= Reduced
		}
		if distinct || plainlyDistinct(args[:n]) {
			shape |= isDistinct
		}
		h.words[t], h.words[t+1] = Term(header), Term(shape)
	}
	return t
}

// copyStaying copies the elements whose bits are set to args from n on, and returns the
// new end. It has no branch on the bits, which a processor could not predict.
func copyStaying(args []Term, n int, elements []Term, staying uint64) int {
	for _, element := range elements {
		args[n] = element
		n, staying = n+int(staying&1), staying>>1
	}
	return n
}

// place returns the index of the first of some sorted kept terms that is above
// another. Their comparisons recur from state to state.
func (h *Heap) place(sorted []Term, t Term) int {
	if h.orders == nil {
		h.orders = new(orderCache)
	}
	low, high, mask := 0, len(sorted), h.Store.Mode.CacheMask
	for low < high {
		middle := int(uint(low+high) >> 1)
		other := sorted[middle]
		entry := &h.orders[(uint64(other)<<32|uint64(t))*0x9e3779b97f4a7c15>>(64-orderBits)&mask]
		if entry.a != other || entry.b != t {
			entry.atMost = h.Compare(other, t) <= 0
			entry.a, entry.b = other, t
		}
		if entry.atMost {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}
