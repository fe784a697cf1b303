package rewrite

import (
	"slices"

	"maudelens/engine/internal/term"
)

// A memoNode stands for a sequence of kept terms, after a root.
type memoNode uint32

// Roots are numbered by the program, and the other nodes by each memo, from 1.
const firstRoot memoNode = 1 << 31

// A localMemo is a trie of one worker, in a hash table. It has three kinds of path:
//
//	a site, an element                        the parts that the element can match
//	a rule, the given values, some parts      the key of the next part, or at the end the outcomes
//	a rule set, the given values, an element  the outcomes of the steps inside the element
//
// Nothing is evicted. A full memo is replaced, between two enumerations.
type localMemo struct {
	entries []memoEntry
	used    int
	nodes   memoNode

	slots    []int32
	outcomes []outcome
	// The outcomes point into these.
	effects []effect
	terms   []term.Term
}

// A memoEntry is an edge of the trie. It leads to a branch, or to a span of slots or outcomes.
type memoEntry struct {
	from memoNode
	term term.Term
	a, b uint32
}

// A branch is where the parts chosen so far lead.
type branch struct {
	node memoNode  // 0 if they do not match
	key  term.Term // the first argument of the next part, or None if that may vary
}

func (e memoEntry) branch() branch { return branch{memoNode(e.a), term.Term(e.b)} }

// An outcome is one step, as far as the parts tell.
type outcome struct {
	rule     *Rule
	observed []term.Term
	effects  []effect // by field
	spared   uint32   // a bit for each part that is put back as it was
}

// maxRuleParts is the number of those bits.
const maxRuleParts = 32

// An effect has the elements that a step adds to a bag, or the new value of a field.
type effect struct {
	added  []term.Term
	once   []bool // as in term.Exchange
	normal bool
}

// size counts what the memo holds, in units of about one entry.
func (m *localMemo) size() int { return m.used + len(m.outcomes) }

// find returns the entry for an edge, or the free one where it belongs.
func (m *localMemo) find(from memoNode, t term.Term) *memoEntry {
	for i := (uint64(from)<<32 | uint64(t)) * 0x9e3779b97f4a7c15 >> 40; ; i++ {
		if e := &m.entries[i&uint64(len(m.entries)-1)]; e.from == 0 || e.from == from && e.term == t {
			return e
		}
	}
}

// enter adds an edge, and returns it.
func (m *localMemo) enter(e memoEntry) *memoEntry {
	if m.used++; 2*m.used > len(m.entries) {
		old := m.entries
		m.entries = make([]memoEntry, 2*len(old))
		for _, moved := range old {
			if moved.from != 0 {
				*m.find(moved.from, moved.term) = moved
			}
		}
	}
	place := m.find(e.from, e.term)
	*place = e
	return place
}

func (m *localMemo) newNode() memoNode {
	m.nodes++
	return m.nodes
}

// follow returns the node for some kept terms after a root.
func (m *localMemo) follow(node memoNode, terms []term.Term) memoNode {
	for _, t := range terms {
		e := m.find(node, t)
		if e.from == 0 {
			e = m.enter(memoEntry{from: node, term: t, a: uint32(m.newNode())})
		}
		node = memoNode(e.a)
	}
	return node
}

// enterOutcomes adds an edge to the outcomes of some parts.
func (m *localMemo) enterOutcomes(from memoNode, t term.Term, outcomes []outcome) *memoEntry {
	start := len(m.outcomes)
	m.outcomes = append(m.outcomes, outcomes...)
	return m.enter(memoEntry{from, t, uint32(start), uint32(len(m.outcomes))})
}

// keepCopy appends items to an arena, and returns the copy.
func keepCopy[T any](arena *[]T, items []T) []T {
	if cap(*arena)-len(*arena) < len(items) {
		*arena = make([]T, 0, max(len(items), min(2*cap(*arena)+16, 1<<12)))
	}
	*arena = append(*arena, items...)
	return slices.Clip((*arena)[len(*arena)-len(items):])
}
