package main

import (
	"runtime"
	"runtime/debug"
	"syscall"
)

// preferHugePages asks for huge pages at the start of the heap. With small ones
// a short check takes a tenth of its time in faults, and those on a table that is
// read before it is written stop all cores. Go has no such setting, but the
// advice outlasts a slice that is freed untouched, and Go reuses its addresses first.
func preferHugePages(bytes int64) {
	// On one thread the collection waits for no other to wake.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	// A kernel that refuses the advice works as before.
	_ = syscall.Madvise(make([]byte, bytes), syscall.MADV_HUGEPAGE)
	debug.FreeOSMemory()
}
