package main

import (
	"bytes"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"

	"maudelens/analysis"
	"maudelens/engine"
	"maudelens/internal/memory"
)

// paceCollections sets how far the heap grows between Go's collections, unless
// the user has. It first reaches 40 MB, as nearly all that start-up allocates stays live.
func paceCollections() {
	if os.Getenv("GOGC") == "" {
		pace(func() { pacing.on, pacing.percent = true, 1000 })
		paceAfterCollection()
	}
}

// Most of what reading a file allocates stays live, so collections then are rarer.
const growthWhileLoading = 400

const (
	hugeHeapBytes = 56 << 20 // within Go's first arena
	// heapPerByte is the most that a file usually takes to load and compile, and a third of it the least.
	heapPerByte, mostExpectedBytes = 192, 256 << 20
)

var pacing struct {
	sync.Mutex
	on, loading bool
	// expected is the heap that a large file needs, below which a collection would free little.
	expected uint64
	// These are from the last collection. The percentage is for when nothing is loading.
	live    uint64
	percent int
}

// pace changes the pacing, and sets the percentage for the next collection.
func pace(change func()) {
	pacing.Lock()
	defer pacing.Unlock()
	if change(); !pacing.on {
		return
	}
	percent := pacing.percent
	if pacing.loading {
		percent = max(percent, growthWhileLoading)
	}
	const leastHeap = 4 << 20 // which Go scales by the percentage
	if pacing.live < leastHeap {
		percent = max(percent, int(100*pacing.expected/leastHeap))
	} else {
		percent = max(percent, int(100*pacing.expected/pacing.live)-100)
	}
	debug.SetGCPercent(percent)
}

var advised sync.Once

// beginLoading returns the function that ends it.
func beginLoading(path string) func() {
	var expected int64
	if size := codeBytes(path); size*heapPerByte > hugeHeapBytes {
		// The addresses count towards a limit on them, even if they stay unused.
		expected = min(size*heapPerByte, mostExpectedBytes, memory.WithDefault(engine.Limits{}).MaxMemory/2)
		// Once the heap is in use, its start is not free to be advised again.
		advised.Do(func() { pace(func() { preferHugePages(expected, expected/3) }) })
	}
	pace(func() { pacing.loading, pacing.expected = true, uint64(expected) })
	return func() { pace(func() { pacing.loading = false }) }
}

// codeBytes returns the size of a file, and of a large one without its lines of comment.
func codeBytes(path string) (size int64) {
	info, err := os.Stat(path)
	if err != nil {
		return 0
	}
	if info.Size()*heapPerByte <= hugeHeapBytes {
		return info.Size()
	}
	text, _ := analysis.Disk{}.ReadFile(path) // the analysis reports a failure
	for line := range bytes.Lines(text) {
		if start := bytes.TrimSpace(line); !bytes.HasPrefix(start, []byte("***")) && !bytes.HasPrefix(start, []byte("---")) {
			size += int64(len(line))
		}
	}
	return size
}

// paceAfterCollection chooses the percentage again after each collection.
func paceAfterCollection() {
	runtime.AddCleanup(new([64]byte), func(struct{}) {
		samples := []metrics.Sample{{Name: "/gc/scan/heap:bytes"}, {Name: "/gc/heap/live:bytes"}}
		metrics.Read(samples)
		scanned, live := samples[0].Value.Uint64(), samples[1].Value.Uint64()
		pace(func() { pacing.live, pacing.percent = live, growthFor(scanned, live) })
		paceAfterCollection()
	}, struct{}{})
}

// growthFor goes by what a collection costs, which is the memory with pointers.
// A large state space has few, so it need not leave room for as much garbage as itself.
func growthFor(scanned, live uint64) int {
	return int(min(max(400*scanned/max(live, 1), 25), 100))
}
