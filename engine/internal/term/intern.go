package term

import (
	"encoding/binary"
	"math/bits"
	"slices"
	"sync"
	"sync/atomic"
	"unsafe"
)

const (
	shardBits  = 6
	shardCount = 1 << shardBits

	maxLinkedArgs = 4

	minChunkWords = 1 << 6
	maxChunkWords = 1 << 13
)

// A shard is an open-addressed hash table. Readers take no lock. A slot holds
// 32 bits of hash above a handle, so that growing it touches no node.
type shard struct {
	slots atomic.Pointer[[]atomic.Uint64]
	_     [56]byte // writers must not disturb the readers' cache line
	mu    sync.Mutex
	count int
	_     [48]byte
}

// Keep interns a term.
func (h *Heap) Keep(t Term) Term {
	if t.Kept() {
		return t
	}
	return h.keep(t, 1)
}

func (h *Heap) keep(t Term, depth int) Term {
	if twin := h.words[t-1]; twin != None {
		return twin
	}
	n := h.Node(t)
	body := h.ArgsOf(n)
	if n.shape&hasPayload != 0 {
		body = n.body(n.bodyWords())
	}
	h.keepArgs(body[:n.Len()], depth)
	kept := h.intern(&key{n.Header(), n.shape &^ isView, body})
	h.words[t-1] = kept
	return kept
}

// keepArgs replaces the arguments of a transient node by their twins. They are
// equal, so no reader minds.
func (h *Heap) keepArgs(args []Term, depth int) {
	for i, arg := range args {
		switch {
		case arg.Kept():
		case depth%stackSegment == 0:
			args[i] = h.keepOnNewStack(arg)
		default:
			args[i] = h.keep(arg, depth+1)
		}
	}
}

func (h *Heap) keepOnNewStack(t Term) (kept Term) {
	OnNewStack(func() { kept = h.keep(t, 1) })
	return kept
}

// A key is a node to be interned.
type key struct {
	header Header
	shape  uint32
	body   []Term
}

// intern returns the kept node that equals the key.
//
// The word before a kept node may name one parent of it, or hold a tag. A short node is sought
// there first, at its youngest argument, and is entered in the table only if
// another has taken the place. A state's upper nodes thus cost no table lookup.
func (h *Heap) intern(k *key) Term {
	if link := h.linkFor(k); link != nil {
		parent := Term(link.Load())
		if parent == None {
			h.makeRoom(k)
			if created := h.write(k); link.CompareAndSwap(0, uint32(created)) {
				return created
			}
			parent = Term(link.Load())
		}
		if !parent.IsSmall() && h.is(parent, k) {
			return parent
		}
	}
	return h.internHashed(k, hashNode(k.header.Symbol(), bytesOf(k.body)))
}

func (h *Heap) internHashed(k *key, hash uint64) Term {
	shard := &h.Store.shards[hash>>(64-shardBits)]
	if slots := shard.slots.Load(); slots != nil {
		if found, _ := h.lookUp(*slots, uint32(hash), k); found != None {
			return found
		}
	}
	stored := h.pack(k)
	h.makeRoom(&stored)
	shard.mu.Lock()
	slots := shard.room(h.Store)
	found, free := h.lookUp(slots, uint32(hash), k)
	if found == None {
		found = h.write(&stored)
		slots[free].Store(hash<<32 | uint64(found))
		shard.count++
	}
	shard.mu.Unlock()
	return found
}

// linkFor returns the place of a short node at its youngest argument, or nil.
func (h *Heap) linkFor(k *key) *atomic.Uint32 {
	if len(k.body) > maxLinkedArgs || k.shape&hasPayload != 0 {
		return nil
	}
	youngest := None
	for _, arg := range k.body {
		if !arg.IsSmall() {
			youngest = max(youngest, arg)
		}
	}
	if youngest == None {
		return nil
	}
	return (*atomic.Uint32)(unsafe.Add(unsafe.Pointer(h.Node(youngest)), -wordBytes))
}

func (h *Heap) makeRoom(k *key) {
	if need := 1 + nodeWords + len(k.body); need > len(h.chunk.words) {
		h.chunkWords = min(max(2*h.chunkWords, minChunkWords), maxChunkWords)
		h.chunk = h.Store.reserve(need, h.chunkWords)
	}
}

// write copies the key to the store, where nothing can see it yet.
func (h *Heap) write(k *key) Term {
	node := h.chunk.take(1 + nodeWords + len(k.body))
	node.words[1], node.words[2] = Term(k.header), Term(k.shape)
	copy(node.words[1+nodeWords:], k.body)
	return node.start
}

// lookUp returns the equal node, or else the free slot where it belongs.
func (h *Heap) lookUp(slots []atomic.Uint64, hash uint32, k *key) (Term, uint32) {
	mask := uint32(len(slots) - 1)
	for i := hash & mask; ; i = (i + 1) & mask {
		slot := slots[i].Load()
		if slot == 0 {
			return None, i
		}
		if uint32(slot>>32) == hash && h.is(Term(slot), k) {
			return Term(slot), i
		}
	}
}

// is reports whether a kept node equals the key, and if so learns from it.
func (h *Heap) is(t Term, k *key) bool {
	n := h.Node(t)
	header := n.Header()
	if header.Symbol() != k.header.Symbol() || (n.shape^k.shape)&^shapeHints != 0 ||
		n.shape&hasPayload != 0 && n.bodyWords() != len(k.body) {
		return false
	}
	if n.shape&isView != 0 {
		if !h.packs(n, k.body) {
			return false
		}
	} else if body := n.body(len(k.body)); len(body) > maxLinkedArgs {
		if string(bytesOf(body)) != string(bytesOf(k.body)) {
			return false
		}
	} else if !slices.Equal(body, k.body) {
		return false
	}
	if header != k.header {
		n.learn(k.header)
	}
	return true
}

// learn adds to a kept node what is known about an equal one: that it is
// reduced, or has a lower sort. Both are facts about the term, so the order in
// which goroutines add them does not matter.
func (n *Node) learn(other Header) {
	for {
		old := n.Header()
		merged := (old | other&flagMask&^uniform).WithSort(max(old.Sort(), other.Sort()))
		if other&uniform == 0 {
			merged &^= uniform
		}
		if merged == old || atomic.CompareAndSwapUint32(&n.header, uint32(old), uint32(merged)) {
			return
		}
	}
}

// room returns the slots, with space for one more. The caller holds the lock.
func (s *shard) room(store *Store) []atomic.Uint64 {
	var old []atomic.Uint64
	if slots := s.slots.Load(); slots != nil {
		old = *slots
	}
	if 4*s.count < 3*len(old) {
		return old
	}
	slots := make([]atomic.Uint64, max(2*len(old), 16))
	rehash(slots, old)
	s.slots.Store(&slots)
	store.bytes.Add(8 * int64(len(slots)-len(old)))
	return slots
}

func hashNode(symbol uint32, body []byte) uint64 {
	const k0, k1, k2 = 0x9e3779b97f4a7c15, 0xc2b2ae3d27d4eb4f, 0xd6e8feb86659fd93
	hash := (uint64(symbol)<<32 | uint64(len(body))) * k0
	for ; len(body) >= 16; body = body[16:] {
		hash = mix(binary.LittleEndian.Uint64(body)^k1, binary.LittleEndian.Uint64(body[8:])^hash^k2)
	}
	var first, second uint64
	if len(body) >= 8 {
		first, body = binary.LittleEndian.Uint64(body), body[8:]
	}
	if len(body) >= 4 {
		second = uint64(binary.LittleEndian.Uint32(body))
	}
	return mix(mix(first^k1, second^hash^k2), k0)
}

func mix(a, b uint64) uint64 {
	high, low := bits.Mul64(a, b)
	return high ^ low
}

// rehash fills a table that no reader can see yet, so its stores need not be atomic.
func rehash(slots, old []atomic.Uint64) {
	plain := unsafe.Slice((*uint64)(unsafe.Pointer(&slots[0])), len(slots))
	mask := uint32(len(slots) - 1)
	for i := range old {
		if slot := old[i].Load(); slot != 0 {
			j := uint32(slot>>32) & mask
			for plain[j] != 0 {
				j = (j + 1) & mask
			}
			plain[j] = slot
		}
	}
}
