package main

import (
	"runtime"
	"runtime/debug"
	"syscall"
	"unsafe"
)

// preferHugePages asks for huge pages at the start of the heap. With small ones
// a short check takes a tenth of its time in faults, and those on a table that is
// read before it is written stop all cores. Go has no such setting, but the
// advice outlasts a slice that is freed untouched, and Go reuses its addresses first.
//
// Another core has the kernel clear the first of them, up to needed bytes, while this one begins to parse.
func preferHugePages(bytes, needed int64) {
	const populateWrite = 23 // MADV_POPULATE_WRITE, which leaves the contents as they are
	if start := adviseHugePages(bytes); needed > 0 && runtime.GOMAXPROCS(0) > 1 {
		go func() { _, _, _ = syscall.Syscall(syscall.SYS_MADVISE, start, uintptr(needed), populateWrite) }()
	}
}

func adviseHugePages(bytes int64) (start uintptr) {
	// On one thread the collection waits for no other to wake.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	// A kernel that refuses the advice works as before.
	pages := make([]byte, bytes)
	_ = syscall.Madvise(pages, syscall.MADV_HUGEPAGE)
	start = uintptr(unsafe.Pointer(unsafe.SliceData(pages)))
	debug.FreeOSMemory()
	return start
}
