package strategy

import (
	"math/bits"
	"slices"
	"sync"
	"sync/atomic"
)

// A control is an interned record: a continuation, which is also a stack whose
// top frame returns there. Zero is the empty stack.
type control uint32

// The words of a record.
const (
	wordNode   = iota // the node's number, or focusRecord
	wordStack         // the control below
	wordDepth         // the frames below, doubled, plus one if any has a context
	wordValues        // the live slots follow
)

// focusRecord stands for the node in the record of a state inside a matchrew.
// Its stack is the real continuation, and its one value the current subterm.
const focusRecord = ^uint32(0)

// A controlTable interns records for several goroutines. Looking up takes no
// lock. Records lie in chunks of doubling size, which never move, and a
// control is the place of its record.
type controlTable struct {
	shards [1 << shardBits]controlShard
	chunks [32 - firstChunkBits]atomic.Pointer[[]uint32]

	mutex sync.Mutex // is taken once for many records
	end   uint32
}

// A controlShard has the records with some hashes. The padding keeps what writers
// change out of the cache line that readers need.
type controlShard struct {
	index     atomic.Pointer[[]atomic.Uint64] // open addressing; hash and control
	_         [56]byte
	mutex     sync.Mutex
	count     int
	free, end control // words that the shard has taken from the table
	_         [40]byte
}

const (
	shardBits      = 5
	mostReserved   = 256 // words
	firstChunkBits = 10
	// controlLimit leaves the top bit of a control free to mean a transient frame.
	controlLimit = 1 << 31
)

func newControlTable() *controlTable { return &controlTable{end: 1 << firstChunkBits} }

// record returns the words from the start of a record on.
func (t *controlTable) record(c control) []uint32 {
	level := bits.Len32(uint32(c)) - 1
	return (*t.chunks[level-firstChunkBits].Load())[c-1<<level:]
}

// intern returns the control of a record, or zero if the table is full.
func (t *controlTable) intern(words []uint32) control {
	hash := hashWords(words)
	s := &t.shards[hash>>(32-shardBits)]
	if index := s.index.Load(); index != nil {
		if c, _ := t.find(*index, hash, words); c != 0 {
			return c
		}
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	c, free := t.find(s.roomy(), hash, words)
	if c != 0 {
		return c
	}
	size := control(len(words))
	if s.end-s.free < size {
		// A small table wastes no words.
		reserved := size * control(min(s.count/16+1, max(mostReserved/len(words), 1)))
		if c = t.allocate(uint32(reserved)); c == 0 {
			return 0
		}
		s.free, s.end = c, c+reserved
	}
	c, s.free, s.count = s.free, s.free+size, s.count+1
	copy(t.record(c), words)
	free.Store(uint64(hash)<<32 | uint64(c))
	return c
}

// find returns the control of a record, or else the free entry for it.
func (t *controlTable) find(index []atomic.Uint64, hash uint32, words []uint32) (control, *atomic.Uint64) {
	mask := uint32(len(index) - 1)
	for i := hash & mask; ; i = (i + 1) & mask {
		entry := index[i].Load()
		if entry == 0 {
			return 0, &index[i]
		}
		if uint32(entry>>32) != hash {
			continue
		}
		// The node fixes the length, so nothing past the record is read.
		if record := t.record(control(entry)); record[wordNode] == words[wordNode] && slices.Equal(record[:len(words)], words) {
			return control(entry), nil
		}
	}
}

func (t *controlTable) allocate(size uint32) control {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	for t.end < controlLimit {
		level := bits.Len32(t.end) - 1
		if limit := uint32(2) << level; t.end+size > limit {
			t.end = limit
			continue
		}
		if chunk := &t.chunks[level-firstChunkBits]; chunk.Load() == nil {
			words := make([]uint32, 1<<level)
			chunk.Store(&words)
		}
		t.end += size
		return control(t.end - size)
	}
	return 0
}

// roomy returns the index, doubled first if it is three quarters full.
func (s *controlShard) roomy() []atomic.Uint64 {
	var old []atomic.Uint64
	if index := s.index.Load(); index != nil {
		old = *index
	}
	if 4*s.count < 3*len(old) {
		return old
	}
	index := make([]atomic.Uint64, max(2*len(old), 8))
	mask := uint32(len(index) - 1)
	for i := range old {
		if entry := old[i].Load(); entry != 0 {
			j := uint32(entry>>32) & mask
			for index[j].Load() != 0 {
				j = (j + 1) & mask
			}
			index[j].Store(entry)
		}
	}
	s.index.Store(&index)
	return index
}

const hashMultiplier = 0x9e3779b97f4a7c15

func hashWords(words []uint32) uint32 {
	hash := uint64(len(words))
	for _, word := range words {
		hash = (bits.RotateLeft64(hash, 29) ^ uint64(word)) * hashMultiplier
	}
	return uint32(hash >> 32)
}
