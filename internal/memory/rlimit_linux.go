package memory

import (
	"fmt"
	"math"
	"os"
	"runtime"
	"syscall"
)

// threadBytes is the usual stack of a thread, which counts in full.
const threadBytes = 8 << 20

// resourceLimits returns the bounds on this process alone.
func resourceLimits() (bounds []bound) {
	add := func(name string, resource, field int) {
		var limit syscall.Rlimit
		if syscall.Getrlimit(resource, &limit) == nil && limit.Cur < math.MaxInt64 {
			mapped := mappedBytes(field) + int64(runtime.GOMAXPROCS(0))*threadBytes
			bounds = append(bounds, bound{name, int64(limit.Cur), true, mapped})
		}
	}
	add("`ulimit -v`", syscall.RLIMIT_AS, 0)
	add("`ulimit -d`", syscall.RLIMIT_DATA, 5)
	return bounds
}

// mappedBytes reads a field of /proc/self/statm, or returns 0.
func mappedBytes(field int) int64 {
	var pages [6]int64
	text, _ := os.ReadFile("/proc/self/statm")
	_, _ = fmt.Sscan(string(text), &pages[0], &pages[1], &pages[2], &pages[3], &pages[4], &pages[5])
	return pages[field] * int64(os.Getpagesize())
}
