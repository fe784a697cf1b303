package space

import (
	"sync"
	"sync/atomic"

	"maudelens/engine/internal/model"
)

// Many shards keep both the waits and the cost of one doubling small.
const shardBits = 6

// A numbering gives each state a number from 0 up. A state that it knows is
// found without a lock and, as a rule, in one cache line.
type numbering struct {
	shards [1 << shardBits]shard
	count  atomic.Uint32
	_      [60]byte // the rest is only read
	// added runs before any other goroutine can see the new number.
	added func(uint32, model.State)

	// If tag is set, the states with the first control that was seen, plus one, have their
	// numbers beside their terms where there is room. As a rule that is all states.
	tag    func(term uint32) *atomic.Uint32
	tagged atomic.Uint64
}

const tagBit = 1 << 31

// UseTags lets a new space keep numbers in the word that tag returns for a term, unless
// that is nil. No other space may use the words. Each is 0 until it is set, once, and
// whoever else sets it leaves the top bit clear.
func (s *Space) UseTags(tag func(term uint32) *atomic.Uint32) { s.states.tag = tag }

func (n *numbering) isTagged(s model.State) bool { return n.tagged.Load() == uint64(s.Control)+1 }

// numberByTag reports false for a state that belongs in the table.
func (n *numbering) numberByTag(s model.State, l *lease) (uint32, bool) {
	word := n.tag(s.Term)
	if word == nil {
		return 0, false
	}
	if word.Load() == 0 {
		number := n.take(l)
		if n.added(number, s); !word.CompareAndSwap(0, number|tagBit) {
			n.added(number, model.State{})
			l.next--
		}
	}
	value := word.Load()
	return value &^ tagBit, value&tagBit != 0
}

// The padding keeps what writers change out of the line that readers need.
type shard struct {
	slots atomic.Pointer[[]slot]
	_     [56]byte
	mu    sync.Mutex
	used  int
	_     [48]byte
}

// A slot is written once: first the state, and then its number plus one.
type slot struct {
	state model.State
	taken atomic.Uint32
}

func hash(s model.State) uint64 {
	h := (uint64(s.Term)<<32 | uint64(s.Control)) * 0x9E3779B97F4A7C15
	return (h ^ h>>32) * 0xD6E8FEB86659FD93
}

// find returns the slot that has the state and its content, or else the free
// slot for the state and zero.
func find(slots []slot, s model.State, h uint64) (*slot, uint32) {
	for i := h >> 24; ; i++ {
		candidate := &slots[i&uint64(len(slots)-1)]
		if taken := candidate.taken.Load(); taken == 0 || candidate.state == s {
			return candidate, taken
		}
	}
}

// touch loads the first slot of each target. The loads do not depend on each
// other, so the processor waits for their cache misses together.
func (n *numbering) touch(edges []model.Edge) {
	for i := range edges {
		if n.isTagged(edges[i].To) {
			continue
		}
		h := hash(edges[i].To)
		if slots := n.shards[h>>(64-shardBits)].slots.Load(); slots != nil {
			(*slots)[h>>24&uint64(len(*slots)-1)].taken.Load()
		}
	}
}

// A lease is a run of numbers that one worker gives out. What is stored by
// number then shares its cache lines with that worker's states only.
type lease struct{ next, end uint32 }

const (
	firstLeased = 4096 // smaller models are numbered without gaps
	leaseSize   = 256
)

func (n *numbering) take(l *lease) uint32 {
	if l.next == l.end {
		size := uint32(1)
		if n.count.Load() >= firstLeased {
			size = leaseSize
		}
		l.end = n.count.Add(size)
		l.next = l.end - size
	}
	l.next++
	return l.next - 1
}

func (n *numbering) number(s model.State, l *lease) uint32 {
	if n.tag != nil && n.tagged.Load() == 0 {
		n.tagged.CompareAndSwap(0, uint64(s.Control)+1)
	}
	if n.isTagged(s) {
		if number, ok := n.numberByTag(s, l); ok {
			return number
		}
	}
	h := hash(s)
	shard := &n.shards[h>>(64-shardBits)]
	if slots := shard.slots.Load(); slots != nil {
		if _, taken := find(*slots, s, h); taken != 0 {
			return taken - 1
		}
	}
	shard.mu.Lock()
	defer shard.mu.Unlock()
	free, taken := find(shard.roomy(), s, h)
	if taken == 0 {
		taken = n.take(l) + 1
		n.added(taken-1, s)
		free.state = s
		free.taken.Store(taken)
		shard.used++
	}
	return taken - 1
}

// roomy returns the slots, doubled first if they are three quarters full.
func (s *shard) roomy() []slot {
	var old []slot
	if slots := s.slots.Load(); slots != nil {
		old = *slots
	}
	if 4*s.used < 3*len(old) {
		return old
	}
	slots := make([]slot, max(2*len(old), 8))
	for i := range old {
		if taken := old[i].taken.Load(); taken != 0 {
			free, _ := find(slots, old[i].state, hash(old[i].state))
			free.state = old[i].state
			free.taken.Store(taken)
		}
	}
	s.slots.Store(&slots)
	return slots
}
