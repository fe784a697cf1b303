package term

// warmDepth is how far below the top of a term KeepAll looks for long nodes.
const warmDepth = 3

// A longNode is a transient node whose arguments are kept, with its hash.
type longNode struct {
	term Term
	hash uint64
}

// KeepAll replaces some terms by their kept twins. Keeping them one by one in a
// large store waits for memory twice for each long node. Here the first reads do
// not depend on each other, so the waits overlap.
func (h *Heap) KeepAll(terms []Term) {
	if len(terms) > 1 && h.Store.Bytes() > h.Store.Mode.WarmAbove {
		h.long = h.long[:0]
		for _, t := range terms {
			h.hashLongNodes(t, 0)
		}
		h.warm()
		for _, long := range h.long {
			n := h.Node(long.term)
			h.words[long.term-1] = h.internHashed(&key{n.Header(), n.shape &^ isView, h.ArgsOf(n)}, long.hash)
		}
	}
	for i, t := range terms {
		terms[i] = h.Keep(t)
	}
}

// warm brings the slots of the long nodes into the processor's cache, and then the nodes that those name.
func (h *Heap) warm() {
	for _, long := range h.long {
		if slots := h.Store.shards[long.hash>>(64-shardBits)].slots.Load(); slots != nil {
			(*slots)[uint32(long.hash)&uint32(len(*slots)-1)].Load()
		}
	}
	for _, long := range h.long {
		slots := h.Store.shards[long.hash>>(64-shardBits)].slots.Load()
		for i := uint32(long.hash); slots != nil; i++ {
			slot := (*slots)[i&uint32(len(*slots)-1)].Load()
			if slot == 0 {
				break
			}
			if uint32(slot>>32) == uint32(long.hash) {
				h.Header(Term(slot))
				break
			}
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
	h.long = append(h.long, longNode{t, hashNode(n.Header().Symbol(), bytesOf(args))})
}
