package report

// ReduceOptions are the settings of engine.Reduce. The zero value asks for no trace.
type ReduceOptions struct {
	Limits Limits `json:"limits"`
	Trace  bool   `json:"trace,omitempty"`
	// Under is the ID of the call whose calls are wanted, or 0 for the outermost
	// ones. From is how many of them to pass over.
	Under int64 `json:"under,omitempty"`
	From  int64 `json:"from,omitempty"`
	// Depth, if positive, bounds the levels of calls.
	Depth int `json:"depth,omitempty"`
	// Progress is as in CheckOptions.
	Progress func(Progress) `json:"-"`
}

// CallsPerPage is the most calls that a trace lists under one.
const CallsPerPage = 100

// A Reduction is a normal form, and a part of the tree of calls that led to it.
type Reduction struct {
	Result   string `json:"result"` // empty if a limit was reached
	Sort     string `json:"sort"`
	Rewrites int64  `json:"rewrites"`
	// Stuck says why a part of the result did not reduce, if one did not.
	Stuck []Reason `json:"stuck,omitempty"`
	// Calls are some of the Count calls under ReduceOptions.Under.
	Calls []Call `json:"calls,omitempty"`
	Count int64  `json:"count,omitempty"`
	// Limit and Reason say why the reduction, or only its trace, did not end.
	Limit  Limit  `json:"limit,omitempty"`
	Reason string `json:"reason,omitempty"`
}

// A Call is a term whose arguments are reduced, and what the equations made of it.
// The calls that it turns into, one after the other, are its last Calls.
type Call struct {
	ID     int64  `json:"id"` // the same on every run
	Term   string `json:"term"`
	Result string `json:"result"` // the normal form; empty if the call did not end
	// By is equation, library, built-in or memo, or empty if nothing applied.
	By         string      `json:"by,omitempty"`
	Equation   string      `json:"equation,omitempty"`
	Location   *Location   `json:"location,omitempty"`
	Bindings   []Binding   `json:"bindings,omitempty"`
	Conditions []Condition `json:"conditions,omitempty"`
	// Failed has the equations that were tried before.
	Failed []Reason `json:"failed,omitempty"`
	// Calls are the first of the Count calls that it makes.
	Calls []Call `json:"calls,omitempty"`
	Count int64  `json:"count,omitempty"`
}

// A Condition is a fragment of a condition that held, with the normal forms of its terms.
type Condition struct {
	Text     string    `json:"text"`
	Values   []string  `json:"values,omitempty"`
	Location *Location `json:"location,omitempty"`
}

// A ProfileEntry is the work of one statement or built-in operator.
type ProfileEntry struct {
	Statement string    `json:"statement"`
	Location  *Location `json:"location,omitempty"`
	Library   bool      `json:"library,omitempty"`
	Tries     int64     `json:"tries"`   // of its left side
	Matches   int64     `json:"matches"` // of its left side
	Rewrites  int64     `json:"rewrites"`
	// Seconds is the time in the statement itself, without the calls that it makes.
	Seconds float64 `json:"seconds"`
}
