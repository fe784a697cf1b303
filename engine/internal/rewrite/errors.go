package rewrite

import (
	"fmt"

	"maudelens/analysis/theory"
)

// A Limit is a reason to give up.
type Limit string

// The limits.
const (
	Canceled   Limit = "canceled"
	Timeout    Limit = "timeout"
	Memory     Limit = "memory"
	Depth      Limit = "depth"
	Cycle      Limit = "cycle"
	Endless    Limit = "endless"
	Rewrites   Limit = "rewrites"
	NumberSize Limit = "number size"
	States     Limit = "states"

	// No setting raises these.
	StoreFull    Limit = "store full"
	HeapFull     Limit = "heap full"
	ControlsFull Limit = "controls full"
	StringSize   Limit = "string size"
	TermSize     Limit = "term size"
)

var limitTexts = map[Limit]string{
	Canceled:   "the work was canceled",
	Timeout:    "the time limit was reached",
	Memory:     "the memory limit was reached",
	Depth:      "the reduction nests too deeply, so it may never end",
	Cycle:      "the reduction returns to a term that it has seen, so it never ends",
	Endless:    "an equation always applies to its own result, so the reduction never ends",
	Rewrites:   "one reduction reached the limit on rewrites, so it may never end; --max-rewrites raises it",
	NumberSize: "a number is too large: a product or a power may have about 10 million digits, and a shift 300 million",
	States:     "a search reached the state limit",

	StoreFull:    "the table of terms is full: it holds up to 42 GB of different terms, whatever the memory limit",
	HeapFull:     "the terms of one reduction take more than 2 GB, or a list has over 67 million elements, which is the most whatever the memory limit",
	ControlsFull: "the table of strategy continuations is full, whatever the memory limit",
	StringSize:   "a string is too long: it may have 256 MB",
	TermSize:     "a term is too large to print in full",
}

// A LimitError says that the answer is unknown.
type LimitError struct {
	Limit     Limit
	Statement *theory.Statement // the one to blame, or nil if none stands out
	Activity  string            // what took the time or the memory, if not rewriting: "printing a term"
	Cause     error             // the context's cause, for Canceled and Timeout

	long bool // the call of Try had taken much of the worker's time
}

// Local reports whether the work that failed is itself to blame, and was not just
// what happened to be running when time or memory ran out.
func (e *LimitError) Local() bool {
	switch e.Limit {
	case Canceled, Timeout, Memory, StoreFull, ControlsFull:
		return e.long || e.Statement != nil || e.Activity != ""
	default:
		return true
	}
}

func (e *LimitError) Error() string {
	if e.Activity != "" {
		return fmt.Sprintf("%s (while %s)", limitTexts[e.Limit], e.Activity)
	}
	if e.Statement == nil || e.Limit == Canceled {
		return limitTexts[e.Limit]
	}
	return fmt.Sprintf("%s (in %s)", limitTexts[e.Limit], describe(e.Statement))
}

func (e *LimitError) Unwrap() error { return e.Cause }

func describe(s *theory.Statement) string {
	article, noun := "a", "rule"
	switch s.Form {
	case theory.Equation:
		article, noun = "an", "equation"
	case theory.Membership:
		noun = "membership"
	default:
	}
	switch {
	case s.Label.Text != "":
		return fmt.Sprintf("the %s `%s` of %s", noun, s.Label.Text, s.Module)
	case s.Left != nil && s.Left.Op != nil:
		return fmt.Sprintf("%s %s for `%s` in %s", article, noun, s.Left.Op.Name, s.Module)
	}
	return fmt.Sprintf("%s %s of %s", article, noun, s.Module)
}

// An UnsupportedError names a built-in operator that the engine cannot evaluate.
type UnsupportedError struct{ Op *theory.Op }

func (e *UnsupportedError) Error() string {
	return fmt.Sprintf("the built-in operator `%s` is not implemented", e.Op.Name)
}
