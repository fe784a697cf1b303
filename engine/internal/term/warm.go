package term

// warmDepth is how far below the top of a term Warm looks for long nodes.
const warmDepth = 3

// WorthWarming reports whether the store is large enough for Warm to pay.
func (h *Heap) WorthWarming() bool { return h.Store.Bytes() > h.Store.Mode.WarmAbove }

// Warm brings into the processor's cache what keeping the terms will read.
// Keeping them one by one waits for memory twice for each long node; here the
// reads do not depend on each other, so the waits overlap.
func (h *Heap) Warm(terms []Term) {
	h.hashes = h.hashes[:0]
	for _, t := range terms {
		h.hashLongNodes(t, 0)
	}
	for i, hash := range h.hashes {
		h.hashes[i] = 0
		if slots := h.Store.shards[hash>>(64-shardBits)].slots.Load(); slots != nil {
			h.hashes[i] = (*slots)[uint32(hash)&uint32(len(*slots)-1)].Load()
		}
	}
	for _, slot := range h.hashes {
		if slot != 0 {
			h.Header(Term(slot))
		}
	}
}

// hashLongNodes keeps the arguments of the uppermost long nodes, and notes their hashes.
func (h *Heap) hashLongNodes(t Term, depth int) {
	if t.Kept() || depth > warmDepth || h.words[t-1] != None {
		return
	}
	n := h.Node(t)
	args := h.ArgsOf(n)
	if len(args) <= maxLinkedArgs {
		for _, arg := range args {
			h.hashLongNodes(arg, depth+1)
		}
		return
	}
	h.keepArgs(args, 1)
	h.hashes = append(h.hashes, hashNode(n.Header().Symbol(), bytesOf(args)))
}
