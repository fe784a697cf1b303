package lsp

import (
	"strings"

	"maudelens/engine"
	"maudelens/internal/present"
)

// effort words a number of states and a time, and what is found so far.
func effort(p engine.Progress) string {
	return present.Effort(p.States, p.Seconds) + present.Finding(p)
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
