package space

import (
	"sync"
	"sync/atomic"
)

const (
	chunkBits = 12
	chunkSize = 1 << chunkBits
)

// An Array is an endless array of zeros whose elements never move, so that
// goroutines can use it while it grows. The zero value is ready to use.
type Array[T any] struct {
	chunks atomic.Pointer[[]*[chunkSize]T]
	mu     sync.Mutex
}

// At returns the address of an element.
func (a *Array[T]) At(i uint64) *T {
	chunks := a.chunks.Load()
	if chunks == nil || i>>chunkBits >= uint64(len(*chunks)) {
		chunks = a.grow(int(i >> chunkBits))
	}
	return &(*chunks)[i>>chunkBits][i%chunkSize]
}

// used is At for an element that At has returned before. Unlike At, it is inlined.
func (a *Array[T]) used(i uint32) *T { return &(*a.chunks.Load())[i>>chunkBits][i%chunkSize] }

func (a *Array[T]) grow(last int) *[]*[chunkSize]T {
	a.mu.Lock()
	defer a.mu.Unlock()
	var chunks []*[chunkSize]T
	if old := a.chunks.Load(); old != nil {
		chunks = *old
	}
	// Readers of the old slice never look past its length, so append is safe.
	for len(chunks) <= last {
		chunks = append(chunks, new([chunkSize]T))
	}
	a.chunks.Store(&chunks)
	return &chunks
}
