// Package memory finds out how much memory this process can get. The settings of
// the system go in, and a limit for the engine comes out: one that is reached
// before the system refuses memory, which a Go program does not survive.
package memory

import (
	"fmt"
	"math"
	"sync"

	"github.com/KimMachineGun/automemlimit/memlimit"

	"maudelens/engine/report"
)

// A bound is one of the system's limits.
type bound struct {
	name  string
	bytes int64
	// A bound on addresses counts what is mapped, touched or not, and Go never
	// unmaps. mapped is what it counts before any work.
	onAddresses bool
	mapped      int64
}

// least leaves small models a chance under any bound.
const least = 32 << 20

// room returns the memory limit that is safe under the bound. The engine may pass
// its limit for a moment, and tables that have grown leave holes behind.
func (b bound) room() int64 {
	if b.onAddresses {
		return max((b.bytes-b.mapped)/3, least)
	}
	return max(b.bytes/4*3, least)
}

// shared holds the bounds on this process and its children together.
var shared = sync.OnceValue(func() (bounds []bound) {
	add := func(name string, read func() (uint64, error)) {
		if bytes, err := read(); err == nil && bytes > 0 && bytes < math.MaxInt64 {
			bounds = append(bounds, bound{name: name, bytes: int64(bytes)})
		}
	}
	add("this machine's memory", memlimit.FromSystem)
	add("the cgroup's limit", memlimit.FromCgroup)
	return bounds
})

// Shared returns the memory that this process and its children may use together,
// or 0 if the system does not say.
func Shared() (bytes int64) {
	for i, b := range shared() {
		if i == 0 || b.room() < bytes {
			bytes = b.room()
		}
	}
	return bytes
}

// WithDefault sets the memory limit, unless the caller has.
func WithDefault(limits report.Limits) report.Limits {
	if limits.MaxMemory == 0 {
		limits.MaxMemory, limits.MemoryOrigin = defaultUnder(append(resourceLimits(), shared()...))
	}
	return limits
}

// defaultUnder returns the default limit, and what lowered it, if anything did.
func defaultUnder(bounds []bound) (bytes int64, origin string) {
	bytes = report.DefaultMaxMemory
	for _, b := range bounds {
		if b.room() < bytes {
			bytes, origin = b.room(), fmt.Sprintf("%s of %d MB", b.name, b.bytes>>20)
		}
	}
	return bytes, origin
}
