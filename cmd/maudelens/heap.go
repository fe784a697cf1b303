package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync/atomic"

	"maudelens/engine"
	"maudelens/internal/memory"
)

// paceCollections sets how far the heap grows between Go's collections, unless
// the user has. It first reaches 40 MB, as nearly all that start-up allocates stays live.
func paceCollections() {
	if os.Getenv("GOGC") == "" {
		growBy(1000)
	}
}

// Nine tenths of what reading a file allocates stays live, so collections then are rarer.
const growthWhileLoading = 400

var (
	loading      atomic.Bool
	afterLoading atomic.Int32 // the percentage to return to, or 0 if there was no collection
)

const (
	hugeHeapBytes = 56 << 20 // within Go's first arena
	// heapPerByte is about what a file takes to load.
	heapPerByte, mostHugeBytes = 128, 256 << 20
)

// beginLoading returns the function that ends it.
func beginLoading(path string) func() {
	if info, err := os.Stat(path); err == nil && info.Size()*heapPerByte > hugeHeapBytes {
		// The addresses count towards a limit on them, even if they stay unused.
		preferHugePages(min(info.Size()*heapPerByte, mostHugeBytes, memory.WithDefault(engine.Limits{}).MaxMemory/2))
	}
	loading.Store(true)
	return func() {
		loading.Store(false)
		if percent := afterLoading.Swap(0); percent != 0 {
			debug.SetGCPercent(int(percent))
		}
	}
}

// growBy sets the percentage for the next collection, and chooses again after it.
func growBy(percent int) {
	debug.SetGCPercent(percent)
	runtime.AddCleanup(new([64]byte), func(struct{}) {
		samples := []metrics.Sample{{Name: "/gc/scan/heap:bytes"}, {Name: "/gc/heap/live:bytes"}}
		metrics.Read(samples)
		if next := growthFor(samples[0].Value.Uint64(), samples[1].Value.Uint64()); loading.Load() {
			afterLoading.Store(int32(next))
			growBy(growthWhileLoading)
		} else {
			growBy(next)
		}
	}, struct{}{})
}

// growthFor goes by what a collection costs, which is the memory with pointers.
// A large state space has few, so it need not leave room for as much garbage as itself.
func growthFor(scanned, live uint64) int {
	return int(min(max(400*scanned/max(live, 1), 25), 100))
}
