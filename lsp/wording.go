package lsp

import (
	"fmt"
	"strings"

	"maudelens/engine"
	"maudelens/internal/present"
)

// effort words a number of states and a time, and what is found so far.
func effort(p engine.Progress) string {
	text := present.Effort(p.States, p.Seconds)
	// A rate comes only after some seconds, when the user wonders whether to wait.
	if p.Rate > 0 {
		text += present.Pace(p) + fmt.Sprintf(", %d MB", p.Memory>>20)
	}
	return text + present.Finding(p)
}

// queuedTitle words the state of work that has no process yet.
const queuedTitle = "◷ waiting for a free core or for memory"

// codeBlock fences Maude text, which may itself have backquotes.
func codeBlock(text string) string {
	fence := "```"
	for strings.Contains(text, fence) {
		fence += "`"
	}
	return fence + "maude\n" + strings.TrimRight(text, "\n") + "\n" + fence
}
