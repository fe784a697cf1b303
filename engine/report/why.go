package report

// A Move is one step of a path from the initial state.
type Move struct {
	Label string `json:"label"`
	Term  string `json:"term"` // the one reached
	// Digest, if set, tells the state from others in place of Term, which is only its start.
	Digest string `json:"digest,omitempty"`
}

// WhyOptions are the settings of engine.Why.
type WhyOptions struct {
	Limits Limits `json:"limits"`
	// Subject is a rule's label, the FILE:LINE of a rule, a proposition or a
	// strategy. If it is empty, the question is about the term itself.
	Subject string `json:"subject,omitempty"`
	// Path leads to the state that the question is about.
	Path []Move `json:"path,omitempty"`
	// Reachable looks for the nearest miss among the states that follow too.
	Reachable bool `json:"reachable,omitempty"`
	// Progress is as in CheckOptions.
	Progress func(Progress) `json:"-"`
}

// An Answer says why something does or does not happen in a state.
type Answer struct {
	Question string `json:"question"` // rule, proposition, strategy or term
	Subject  string `json:"subject,omitempty"`
	Term     string `json:"term"` // the state, in normal form
	// Applies says that the rule has a step, the proposition is true, the strategy
	// has an execution, or the term is not stuck.
	Applies bool   `json:"applies"`
	Summary string `json:"summary"`
	// Reasons has the nearest miss first.
	Reasons []Reason `json:"reasons"`
	// Path leads on to Term, where a search chose that among so many States.
	Path   []Move `json:"path,omitempty"`
	States int    `json:"states,omitempty"`
}

// A Reason is an obstacle, or a step of an explanation.
type Reason struct {
	Code     string    `json:"code"`
	About    string    `json:"about,omitempty"` // the statement or the part of a strategy
	Message  string    `json:"message"`
	Location *Location `json:"location,omitempty"`
	Bindings []Binding `json:"bindings,omitempty"`
	Because  []Reason  `json:"because,omitempty"`
}
