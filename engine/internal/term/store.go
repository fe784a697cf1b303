package term

import (
	"errors"
	"sync"
	"sync/atomic"
	"unsafe"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/mode"
)

// Full is the value of the panic with which a heap or a store that has run out
// of handles abandons the work.
type Full struct {
	Transient bool // it is the heap
}

// ErrSignatureSize says that a header cannot name all the sorts or operators.
var ErrSignatureSize = errors.New("the module has more than 2,048 sorts in one kind, " +
	"or more than 131,072 sorts and operators")

const (
	pageBits  = 18
	pageWords = 1 << pageBits
	pageCount = smallBase >> pageBits
)

// A Store holds the kept terms of one signature. It is safe for concurrent use.
type Store struct {
	Signature *theory.Signature
	Symbols   []Symbol
	// Naturals is the successor whose numbers are small handles, or nil.
	Naturals    *Symbol
	True, False Term // None without truth values
	Mode        mode.Mode

	small [2]smallNode // stand-ins for the nodes of zero and of the other small numbers
	// An entry of pages is written once, before any handle into it is published.
	pages  [pageCount]unsafe.Pointer
	shards [shardCount]shard
	bytes  atomic.Int64

	tagsClaimed atomic.Bool

	mu        sync.Mutex
	nextPage  int
	pagesUsed int
	spare     chunk // what is left of the newest page
}

type smallNode struct {
	Node
	args [2]Term
}

// strideBits returns the logarithm of the words from a kept handle to the next. The
// first third of the handles count words, the second 4 words and the last 16. So a
// small store wastes nothing, and a large one reaches 42 GB. Heap.Node relies on this.
func strideBits(t Term) Term { return t>>28&6 - 2 }

// A chunk is a run of unused words of a page, with the handle of the first.
type chunk struct {
	start Term
	words []Term // a whole number of strides
}

// take rounds up to a whole number of strides.
func (c *chunk) take(n int) chunk {
	stride := strideBits(c.start)
	handles := (n-1)>>stride + 1
	n = handles << stride
	taken := chunk{c.start, c.words[:n:n]}
	c.start, c.words = c.start+Term(handles), c.words[n:]
	return taken
}

// Traits tell a store what the statements of a module may do to each symbol.
// The slices are indexed by Symbol.ID, and nil means false throughout.
type Traits struct {
	Active   []bool     // an equation or a built-in may apply at the top
	Narrowed []bool     // a membership may apply at the top
	Defined  []bool     // an equation of its own applies without a condition
	Ruleless []bool     // no rule applies at the top
	Mode     *mode.Mode // nil means mode.Fast
}

// SymbolCount returns the number of symbols that a signature has.
func SymbolCount(sig *theory.Signature) int { return len(sig.Ops) + len(sig.Sorts) }

// NewStore returns an empty store.
func NewStore(sig *theory.Signature, traits Traits) (*Store, error) {
	if !fits(sig) {
		return nil, ErrSignatureSize
	}
	s := &Store{Signature: sig, Symbols: make([]Symbol, SymbolCount(sig)), nextPage: keptBase >> pageBits, Mode: mode.Fast()}
	if traits.Mode != nil {
		s.Mode = *traits.Mode
	}
	s.nextPage += s.Mode.UnusedPages
	for i := range s.Symbols {
		symbol := &s.Symbols[i]
		symbol.ID = uint32(i)
		symbol.Narrowed = traits.Narrowed != nil && traits.Narrowed[i]
		symbol.Inert = !symbol.Narrowed && (traits.Active == nil || !traits.Active[i])
		symbol.Ruleless = traits.Ruleless != nil && traits.Ruleless[i]
		symbol.initHeaders()
		if i < len(sig.Ops) {
			symbol.initOp(sig.Ops[i])
		} else {
			symbol.initVariable(sig.Sorts[i-len(sig.Ops)])
		}
	}
	h := s.NewHeap()
	s.chooseNaturals()
	s.keepConstants(&h)
	s.keepIdentities(&h, traits)
	return s, nil
}

func fits(sig *theory.Signature) bool {
	for _, kind := range sig.Kinds {
		if len(kind.Sorts) > sortMask+1 {
			return false
		}
	}
	return SymbolCount(sig) <= maxSymbols
}

// Symbol returns the symbol of an operator.
func (s *Store) Symbol(op *theory.Op) *Symbol { return &s.Symbols[op.ID] }

// VariableSymbol returns the symbol of the variables of a sort.
func (s *Store) VariableSymbol(sort *theory.Sort) *Symbol {
	return &s.Symbols[len(s.Signature.Ops)+sort.ID]
}

// Bytes returns the memory that the store holds.
func (s *Store) Bytes() int64 { return s.bytes.Load() }

// chooseNaturals unboxes the first kind of numbers that are normal forms and,
// but for zero, all have one sort.
func (s *Store) chooseNaturals() {
	for _, kind := range s.Signature.Kinds {
		if kind.Zero == nil || kind.Successor == nil {
			continue
		}
		zero, successor := s.Symbol(kind.Zero), s.Symbol(kind.Successor)
		if !zero.Inert || !successor.Inert || zero.Theory != Free || len(kind.Zero.Domain) > 0 || successor.Theory != Iter {
			continue
		}
		positive := successor.step(int(zero.ranges[0]))
		if successor.step(positive) != positive {
			continue
		}
		s.Naturals, zero.constant = successor, FromSmall(0)
		s.small[0].header = uint32(zero.headers[1].WithSort(int(zero.ranges[0])))
		s.small[0].shape = zero.hints[1]
		s.small[1] = smallNode{Node{uint32(successor.headers[1].WithSort(positive)), 1<<shapeBits | successor.hints[zero.hints[1]&isRuleless]}, [2]Term{FromSmall(0)}}
		return
	}
}

func (s *Store) keepConstants(h *Heap) {
	for i, op := range s.Signature.Ops {
		if symbol := &s.Symbols[i]; len(op.Domain) == 0 && symbol.constant == None {
			t, _ := h.allocate(symbol.headers[1].WithSort(int(symbol.ranges[0])), symbol.hints[1], 0)
			symbol.constant = h.Keep(t)
		}
	}
	if s.Signature.True != nil && s.Signature.False != nil {
		s.True, s.False = s.Symbol(s.Signature.True).constant, s.Symbol(s.Signature.False).constant
	}
}

// reserve returns at least need words, and as many as want if they are at hand.
func (s *Store) reserve(need, want int) chunk {
	s.mu.Lock()
	defer s.mu.Unlock()
	if need > len(s.spare.words) {
		// Early pages are short, so that a small store is cheap. One that is longer
		// than its handles reach holds a single node.
		age := min(s.pagesUsed, 6)
		if s.nextPage >= pageCount {
			panic(Full{})
		}
		start := Term(s.nextPage << pageBits)
		stride := strideBits(start)
		size := max((need-1)>>stride+1, pageWords>>6<<age-1) << stride
		// The extra word keeps the address of an empty body inside the page.
		words := make([]Term, size+1)
		// A handle names the word after the link.
		s.pages[s.nextPage] = unsafe.Pointer(&words[1])
		s.spare = chunk{start, words[:size]}
		s.nextPage, s.pagesUsed = s.nextPage+1, s.pagesUsed+1
		s.bytes.Add(int64(size) * wordBytes)
	}
	return s.spare.take(min(max(need, want), len(s.spare.words)))
}
