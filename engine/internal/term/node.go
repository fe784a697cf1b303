// Package term stores terms in canonical form modulo the axioms of their
// operators: associativity, commutativity, identity, idempotence and iteration.
//
// A signature goes in, and 32-bit handles to immutable nodes come out. Nodes
// lie in arrays without pointers, so Go's collector never scans them. Kept
// nodes are hash-consed in a Store that all goroutines share; transient nodes
// lie in the Heap of one goroutine. Every node carries its least sort, and the
// order of commutative arguments depends on structure alone, never on handles.
package term

import (
	"sync/atomic"
	"unsafe"
)

// A Term is a handle. A kept term lives in the Store, is valid in every Heap
// for ever, and equals another kept term exactly when the handles are equal. A
// transient term belongs to one Heap, until that releases it.
type Term uint32

// None is no term.
const None Term = 0

// Handles below keptBase index a heap, those below smallBase index the store,
// and the rest are natural numbers, which need no node.
const (
	keptBase  = 1 << 29
	smallBase = 1 << 31

	// MaxSmall is the greatest natural number that a handle can hold.
	MaxSmall = 1<<31 - 1
)

// Kept reports whether the term is interned, or a small number.
func (t Term) Kept() bool { return t >= keptBase }

// IsSmall reports whether the handle is itself a natural number.
func (t Term) IsSmall() bool { return t >= smallBase }

// Small returns the value of a small number.
func (t Term) Small() uint64 { return uint64(t - smallBase) }

// FromSmall returns the handle of n, which must not exceed MaxSmall. It is
// meaningful only in a store whose Naturals is set.
func FromSmall(n uint64) Term { return Term(n) + smallBase }

// A Header holds a node's symbol, least sort and flags.
type Header uint32

// The flags of a header.
const (
	// Reduced marks a normal form, whose sort is therefore final.
	Reduced Header = 1 << iota
	// Sorted marks a term to which the memberships have been applied.
	Sorted
	// ArgsReduced marks a term whose arguments are all reduced.
	ArgsReduced
	// uniform marks an associative node whose arguments have sorts that its
	// declarations cannot tell apart, so a sublist's sort follows from its length.
	uniform

	flagBits  = 4
	flagMask  = 1<<flagBits - 1
	sortBits  = 11
	sortMask  = 1<<sortBits - 1
	symbolPos = flagBits + sortBits

	maxSymbols = 1 << (32 - symbolPos)
)

// Symbol returns the ID of the top symbol.
func (h Header) Symbol() uint32 { return uint32(h >> symbolPos) }

// Sort returns the index of the least sort in its kind.
func (h Header) Sort() int { return int(h>>flagBits) & sortMask }

// WithSort returns the header with another sort.
func (h Header) WithSort(index int) Header {
	return h&^(sortMask<<flagBits) | Header(index)<<flagBits
}

// A Node is the start of a term's words. The arguments follow it, and then for
// literals and iterations a byte count and that many bytes. A view has, instead
// of arguments, another node and an offset into the arguments of that.
type Node struct {
	header uint32 // atomic, as interning may add flags to a kept node
	shape  uint32 // the number of arguments, above the bits below
}

const (
	isRuleless   = 1 << iota // every symbol in the term is known to be Ruleless
	argsRuleless             // likewise, but for the top
	hasPayload
	isView
	isBuffer
	isDistinct // a bag is known to have no element twice
	shapeBits  = iota

	// Equal terms may differ in these bits.
	shapeHints = isView | isDistinct | ruleHints
	ruleHints  = isRuleless | argsRuleless

	maxArgs = 1<<(32-shapeBits) - 1

	nodeWords = 2
	wordBytes = 4
)

// Header returns the node's header.
func (n *Node) Header() Header { return Header(atomic.LoadUint32(&n.header)) }

// Len returns the number of arguments.
func (n *Node) Len() int { return int(n.shape >> shapeBits) }

// Distinct reports whether a bag is known to have no element twice.
func (n *Node) Distinct() bool { return n.shape&isDistinct != 0 }

// Ruleless reports whether it is known that no rule matches anywhere in the term.
func (n *Node) Ruleless() bool { return n.shape&isRuleless != 0 }

// ArgsRuleless is Ruleless for all the arguments.
func (n *Node) ArgsRuleless() bool { return n.shape&argsRuleless != 0 }

// Arg returns an argument of a node whose symbol is not associative.
func (n *Node) Arg(i int) Term {
	return *(*Term)(unsafe.Add(unsafe.Pointer(n), (nodeWords+i)*wordBytes))
}

// body returns the first words after the node.
func (n *Node) body(words int) []Term {
	return unsafe.Slice((*Term)(unsafe.Add(unsafe.Pointer(n), nodeWords*wordBytes)), words)
}

// bodyWords returns the number of words after the node.
func (n *Node) bodyWords() int {
	switch {
	case n.shape&isView != 0:
		return viewWords
	case n.shape&hasPayload != 0:
		return n.Len() + 1 + wordsFor(int(n.Arg(n.Len())))
	}
	return n.Len()
}

// payload returns the bytes of a literal or an iteration count, without copying.
func (n *Node) payload() []byte {
	if n.shape&hasPayload == 0 {
		return nil
	}
	return bytesOf(n.body(n.bodyWords())[n.Len()+1:])[:n.Arg(n.Len())]
}

func wordsFor(bytes int) int { return (bytes + wordBytes - 1) / wordBytes }

func bytesOf(words []Term) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(words))), len(words)*wordBytes)
}

func nodeAt(words []Term, i int) *Node { return (*Node)(unsafe.Pointer(&words[i])) }
