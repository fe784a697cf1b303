package report

import "time"

// The limits that apply unless the caller sets others.
const (
	DefaultMaxStates   = 50_000_000
	DefaultMaxMemory   = 4 << 30
	DefaultMaxRewrites = 1_000_000_000
)

// Limits bound the work of one call. A zero field takes its default, and a
// negative one lifts the limit.
type Limits struct {
	MaxStates   int64         `json:"maxStates,omitempty"`
	MaxMemory   int64         `json:"maxMemory,omitempty"`   // bytes, for the whole process
	MaxRewrites int64         `json:"maxRewrites,omitempty"` // in one reduction
	Timeout     time.Duration `json:"timeout,omitempty"`     // by default there is none
	Workers     int           `json:"workers,omitempty"`     // by default one for each core
	// MemoryOrigin names the limit of the system that MaxMemory was chosen to fit, if any, for messages.
	MemoryOrigin string `json:"memoryOrigin,omitempty"`
}

// Progress is a report on a call that is still running.
type Progress struct {
	States int64 `json:"states"`
	// Rate is the states per second over the last few seconds, or 0 before those have passed.
	Rate int64 `json:"rate,omitempty"`
	// Frontier counts the states that are known but not yet visited, if the search can tell.
	Frontier int64   `json:"frontier,omitempty"`
	Memory   int64   `json:"memory"` // bytes
	Seconds  float64 `json:"seconds"`
	// Verdict is set once the search has ended, while the trace or the doubts are
	// worked out. Only the result is final.
	Verdict Verdict `json:"verdict,omitempty"`
}

// A Limit names what ended a call before it had an answer.
type Limit string

// The limits.
const (
	StateLimit  Limit = "states"
	MemoryLimit Limit = "memory"
	TimeLimit   Limit = "timeout"
	DepthLimit  Limit = "depth" // a term, a number or a nest of calls kept growing
	Cancelled   Limit = "cancelled"
	// CapacityLimit is a size that the engine cannot pass, whatever the settings.
	CapacityLimit Limit = "capacity"
)

// A LimitError says that a call ended early, so that its answer is unknown.
type LimitError struct {
	Limit  Limit
	Reason string // a sentence for the user
}

func (e *LimitError) Error() string { return e.Reason }
