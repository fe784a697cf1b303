package worker

import "golang.org/x/sys/windows"

func lowerPriority() {
	// Without it the job only competes with the editor.
	_ = windows.SetPriorityClass(windows.CurrentProcess(), windows.BELOW_NORMAL_PRIORITY_CLASS)
}
