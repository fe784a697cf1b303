package term

import (
	"sync/atomic"
	"unsafe"
)

// Tags lends the word before a kept node to one user of a store, who may put a number
// there unless it names a parent. Interning a state has just read that cache line, so
// a search finds the state's number at no cost, and needs no table for it.
type Tags struct{ store *Store }

// ClaimTags succeeds once for each store.
func (s *Store) ClaimTags() (Tags, bool) {
	return Tags{s}, !s.Mode.Plain && s.tagsClaimed.CompareAndSwap(false, true)
}

// Word returns the word of a kept term, or nil if it has no node. It is 0 until it
// is set, once, by compare and swap. A tag has the top bit set, and a parent has not.
func (t Tags) Word(kept uint32) *atomic.Uint32 {
	if kept < keptBase || kept >= smallBase {
		return nil
	}
	return (*atomic.Uint32)(unsafe.Add(t.store.pages[kept>>pageBits], int(kept%pageWords)<<(kept>>28&6)-wordBytes))
}
