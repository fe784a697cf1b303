package mode_test

import (
	"testing"

	"maudelens/engine/internal/mode"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

func compacting(m mode.Mode) mode.Mode {
	m.HeapSlack = mode.Stressed().HeapSlack
	return m
}

// observed checks that calls nest, and that the subject of each stays where it is until it moves on.
func observed(t *testing.T, r run) run {
	type call struct{ subject, kept term.Term }
	stacks := map[*rewrite.Worker][]call{}
	r.w.Program.Observer = func(w *rewrite.Worker, e rewrite.Event) {
		stack := stacks[w]
		switch e.Kind {
		case rewrite.Called:
			stack = append(stack, call{e.Subject, w.Keep(e.Subject)})
		case rewrite.TailCalled:
			stack[len(stack)-1] = call{e.Subject, w.Keep(e.Subject)}
		case rewrite.Returned:
			stack = stack[:len(stack)-1]
		default:
		}
		if stacks[w] = stack; len(stack) > 0 && !w.Equal(stack[len(stack)-1].subject, stack[len(stack)-1].kept) {
			t.Error("the subject of a call in progress has moved")
		}
	}
	return r
}
