//go:build unix

package worker

import (
	"os"
	"strconv"
	"syscall"
)

const backgroundNiceness = 10

// lowerPriority is for good, since only root may raise a priority. That is also
// why it fails, harmlessly, for a process that has a lower one already.
func lowerPriority() {
	_ = syscall.Setpriority(syscall.PRIO_PROCESS, 0, backgroundNiceness)
	// Linux has one for each thread, which a new thread takes from its maker.
	lowered := map[string]bool{}
	for again := true; again; {
		again = false
		threads, _ := os.ReadDir("/proc/self/task")
		for _, thread := range threads {
			if id, err := strconv.Atoi(thread.Name()); err == nil && !lowered[thread.Name()] {
				_ = syscall.Setpriority(syscall.PRIO_PROCESS, id, backgroundNiceness)
				lowered[thread.Name()], again = true, true
			}
		}
	}
}
