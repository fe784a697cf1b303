package term

import (
	"runtime"
	"unsafe"

	"maudelens/analysis/theory"
)

// A Heap is one goroutine's view of a Store, with its transient terms.
//
// Nodes are allocated in order and, but for buffers, never name younger ones, so
// everything above a mark can be freed or compacted without looking below it.
// The word before a node holds its kept twin, once it has one.
type Heap struct {
	Store *Store
	// OnGrow, if set, is called with the size that the heap is about to take.
	// It may panic to refuse.
	OnGrow func(bytes int64)
	// OnLongWork, if set, is called now and then during an operation that may take
	// very long, with words for that operation. It may panic to end it.
	OnLongWork func(operation string)
	steps      int // until the next such call

	// Growing copies the words, so slices of the old array stay readable.
	words []Term
	base  unsafe.Pointer // &words[0]
	top   Mark
	pin   Mark // Rewind stops here

	slack     Mark // the garbage that a region may hold before it is compacted
	survivors []survivor
	probed    Mark   // the level at the last call of fewReached
	moved     []Term // the other half of a compaction

	scratch    []Term // a stack of arguments being gathered
	chunk      chunk  // where this heap puts the nodes that it interns
	chunkWords int
	long       []longNode // scratch for KeepAll
	packer     packer
	orders     *orderCache
}

// A Mark is a level of a heap.
type Mark uint32

// NewHeap returns an empty heap over the store.
func (s *Store) NewHeap() Heap {
	words := make([]Term, 256)
	return Heap{Store: s, words: words, base: unsafe.Pointer(&words[0]), slack: Mark(s.Mode.HeapSlack)}
}

// The operations that can take long: on terms that share subterms, exponentially long.
const (
	comparing = "comparing two terms"
	building  = "building a term"
	// Printing starts here, and goes on in other packages.
	Printing = "printing a term"
)

// stepsPerCall is the number of nodes, or of words of one node, for a call of OnLongWork.
const stepsPerCall = 1 << 10

// Step counts one node of an operation that may take long.
func (h *Heap) Step(operation string) {
	if h.steps--; h.steps < 0 {
		h.longWork(operation)
	}
}

//go:noinline
func (h *Heap) longWork(operation string) {
	if h.steps = stepsPerCall; h.OnLongWork != nil {
		h.OnLongWork(operation)
	}
}

// Bytes returns the memory that the heap holds.
func (h *Heap) Bytes() int64 { return int64(len(h.words)+cap(h.moved)) * wordBytes }

// Mark returns the present level.
func (h *Heap) Mark() Mark { return h.top }

// Release frees the transient terms made since the mark.
func (h *Heap) Release(m Mark) { h.top, h.pin = m, min(h.pin, m) }

// Gathering returns the height of the stack of arguments being gathered.
func (h *Heap) Gathering() int { return len(h.scratch) }

// Abandon cuts that stack back, after a panic has left calls unfinished.
func (h *Heap) Abandon(height int) { h.scratch = h.scratch[:height] }

// Pin protects the present terms from Rewind, though not from Release.
func (h *Heap) Pin() { h.pin = h.top }

// Rewind frees the terms made since the mark that are not pinned.
func (h *Heap) Rewind(m Mark) { h.top = max(m, h.pin) }

// Node returns the node of a term. It is valid as long as the term is.
func (h *Heap) Node(t Term) *Node {
	if t < keptBase {
		return (*Node)(unsafe.Add(h.base, uintptr(t)*wordBytes))
	}
	if t < smallBase {
		return (*Node)(unsafe.Add(h.Store.pages[t>>pageBits], uintptr(t%pageWords)<<(t>>28&6)))
	}
	return &h.Store.small[min(t-smallBase, 1)].Node
}

// Header returns the header of a term.
func (h *Heap) Header(t Term) Header { return h.Node(t).Header() }

// IsReduced reports whether a term is known to be a normal form.
func (h *Heap) IsReduced(t Term) bool { return h.Node(t).Header()&Reduced != 0 }

// SymbolOf returns the top symbol.
func (h *Heap) SymbolOf(t Term) *Symbol { return &h.Store.Symbols[h.Header(t).Symbol()] }

// Op returns the top operator, or nil for a variable.
func (h *Heap) Op(t Term) *theory.Op { return h.SymbolOf(t).Op }

// Sort returns the least sort. Memberships count once the term is reduced.
func (h *Heap) Sort(t Term) *theory.Sort {
	header := h.Header(t)
	return h.Store.Symbols[header.Symbol()].Kind.Sorts[header.Sort()]
}

// Args returns the arguments, which the caller must not change. Those of an
// associative operator are flattened, with repeats. f^n(x) has the one argument x.
func (h *Heap) Args(t Term) []Term { return h.ArgsOf(h.Node(t)) }

// ArgsOf returns the arguments of a node.
func (h *Heap) ArgsOf(n *Node) []Term {
	if n.shape&isView != 0 {
		return h.viewed(n)
	}
	return unsafe.Slice((*Term)(unsafe.Add(unsafe.Pointer(n), nodeWords*wordBytes)), n.shape>>shapeBits)
}

func (h *Heap) viewed(n *Node) []Term {
	if n.isPacked() {
		return h.unpack(n)
	}
	base, offset := h.Node(n.Arg(viewBase)), int(n.Arg(viewOffset))
	if base.shape&isView != 0 {
		return h.unpack(base)[offset : offset+n.Len() : offset+n.Len()]
	}
	return base.body(offset + n.Len())[offset:]
}

// Stamp returns the term with another header, which must be true of it. It
// changes a transient node in place, and copies a kept one.
func (h *Heap) Stamp(t Term, header Header) Term {
	if t.Kept() {
		n := h.Node(t)
		if n.Header() == header || t.IsSmall() {
			return t
		}
		original := h.ArgsOf(n)
		if n.shape&hasPayload != 0 {
			original = n.body(n.bodyWords())
		}
		clone, body := h.allocate(header, n.shape&^isView, len(original))
		copy(body, original)
		return clone
	}
	h.words[t-1], h.words[t] = None, Term(header)
	return t
}

// allocate returns a new node and its body, which the caller fills.
func (h *Heap) allocate(header Header, shape uint32, bodyWords int) (Term, []Term) {
	if bodyWords > stepsPerCall {
		h.beforeLongNode(bodyWords, shape)
	}
	start := int(h.top)
	end := start + 1 + nodeWords + bodyWords
	if end >= len(h.words) {
		h.grow(end)
	}
	h.top = Mark(end)
	words := h.words[start:end]
	words[2], words[1], words[0] = Term(shape), Term(header), None
	return Term(start + 1), words[1+nodeWords:]
}

func (h *Heap) beforeLongNode(bodyWords int, shape uint32) {
	if bodyWords > maxArgs && shape&hasPayload == 0 {
		panic(Full{Transient: true})
	}
	h.longWork(building)
}

func (h *Heap) grow(need int) {
	if need >= keptBase {
		panic(Full{Transient: true})
	}
	size := min(max(2*len(h.words), need+need/4), keptBase)
	if h.OnGrow != nil {
		h.OnGrow(int64(size) * wordBytes)
	}
	words := make([]Term, size)
	copyInSteps(words, h.words[:h.top])
	h.words, h.base = words, unsafe.Pointer(&words[0])
	h.adjustSlack()
}

const copyStep = 1 << 15 // words

// copyInSteps is copy for many words. So large an allocation starts one of Go's
// collections, which would spin until a single copy had ended.
func copyInSteps(to, from []Term) {
	for len(from) > copyStep {
		copy(to, from[:copyStep])
		to, from = to[copyStep:], from[copyStep:]
		runtime.Gosched()
	}
	copy(to, from)
}
