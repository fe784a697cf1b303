package term

import "unsafe"

// The states of a model differ in a few arguments of a long list or bag. In a large
// store such a node is packed: it names parts of its arguments, which are interned
// and so shared, as in tree compression.
//
// A packed node is a kept node with the bit of a view, and its parts have the bit of
// a buffer. Hashing and equality go by the arguments, so whether a node is packed
// changes nothing but its size.

const (
	usualParts  = 5 // with its header, such a node takes 32 bytes
	longestPart = 16
	// A longer node would be slow to unpack for a look at one argument.
	longestPacked = 1 << 10

	// partOverhead is the words of a part's header and of its slot in the table.
	partOverhead = 7
	// Where parts are not shared, packing stops at maxLoss words, for packingPause nodes.
	maxLoss      = 1 << 17
	packingPause = 1 << 20

	knownPartBits = 14
	unpackedBits  = 8
	slabWords     = 1 << 14
)

// A packer is one heap's scratch space for packing and unpacking.
type packer struct {
	parts       []Term
	part        key                       // on the stack it would escape
	known       *[1 << knownPartBits]Term // by hash
	loss, pause int

	recent *[1 << unpackedBits]unpacked
	// Callers may hold arguments for ever, so a full slab is left to Go's collector.
	slab []Term
}

type unpacked struct {
	node *Node
	args []Term
}

// isPacked tells a packed node from a view, whose second word is an offset.
func (n *Node) isPacked() bool { return n.shape&isView != 0 && n.Arg(viewOffset).Kept() }

// pack returns the form in which to store a new node.
func (h *Heap) pack(k *key) key {
	p, m, length := &h.packer, &h.Store.Mode, len(k.body)
	if length < 2*m.ShortestPart || length > longestPacked || k.shape&(hasPayload|isBuffer) != 0 ||
		h.Store.Bytes() < m.PackAbove || !h.Store.Symbols[k.header.Symbol()].IsAssoc() {
		return *k
	}
	if p.pause > 0 {
		p.pause--
		return *k
	}
	p.parts = p.parts[:0]
	size := min(max((length+usualParts-1)/usualParts, m.ShortestPart), longestPart)
	for rest := k.body; len(rest) > 0; {
		args, free := rest[:min(size, len(rest))], h.chunk.start
		p.part = key{Header(k.header.Symbol()) << symbolPos, uint32(len(args))<<shapeBits | isBuffer, args}
		p.parts = append(p.parts, h.internPart(&p.part))
		if rest = rest[len(args):]; h.chunk.start != free {
			p.loss += len(args) + partOverhead
		}
	}
	if p.loss = max(p.loss+len(p.parts)-length, -maxLoss); p.loss > maxLoss {
		p.loss, p.pause = 0, packingPause
	}
	return key{k.header, k.shape | isView, p.parts}
}

// internPart spares most parts the table, where they lie scattered among the states.
func (h *Heap) internPart(k *key) Term {
	if h.packer.known == nil {
		h.packer.known = new([1 << knownPartBits]Term)
	}
	known := &h.packer.known[hashNode(0, bytesOf(k.body))>>(64-knownPartBits)&h.Store.Mode.CacheMask]
	if *known == None || !h.is(*known, k) {
		*known = h.intern(k)
	}
	return *known
}

// packs reports whether a packed node has these arguments, which are as many as its own.
func (h *Heap) packs(n *Node, args []Term) bool {
	for i := 0; len(args) > 0; i++ {
		part := h.Node(n.Arg(i))
		for j, arg := range args[:part.Len()] {
			if part.Arg(j) != arg {
				return false
			}
		}
		args = args[part.Len():]
	}
	return true
}

// unpack returns the arguments of a packed node.
func (h *Heap) unpack(n *Node) []Term {
	p := &h.packer
	if p.recent == nil {
		p.recent = new([1 << unpackedBits]unpacked)
	}
	entry := &p.recent[uint64(uintptr(unsafe.Pointer(n)))*0x9e3779b97f4a7c15>>(64-unpackedBits)&h.Store.Mode.CacheMask]
	if entry.node == n {
		return entry.args
	}
	if cap(p.slab)-len(p.slab) < n.Len() {
		p.slab = make([]Term, 0, slabWords)
	}
	start := len(p.slab)
	for i := 0; len(p.slab)-start < n.Len(); i++ {
		part := h.Node(n.Arg(i))
		p.slab = append(p.slab, part.body(part.Len())...)
	}
	*entry = unpacked{n, p.slab[start:len(p.slab):len(p.slab)]}
	return entry.args
}

// ReuseArgs promises that nobody holds a slice from this heap's Args. A search
// says so between states, and then unpacking them makes no garbage.
func (h *Heap) ReuseArgs() {
	if p := &h.packer; len(p.slab) > slabWords/2 {
		clear(p.recent[:])
		p.slab = p.slab[:0]
	}
}
