package report

// ModelOptions choose the model that a property stands for, and how its states
// and edges are shown. The zero value suits every logic.
type ModelOptions struct {
	// PurgeFails is "yes" or "no": whether to remove failed states. By default a
	// branching-time check does, and a graph does not.
	PurgeFails string `json:"purgeFails,omitempty"`
	// MergeStates is "state", "edge" or "no": whether to merge the successors that
	// have the same term, or the same term and label. By default a branching-time
	// check merges as its formula needs, and a graph does not.
	MergeStates string `json:"mergeStates,omitempty"`
	// KleeneIteration lets an iteration repeat only finitely often.
	KleeneIteration bool `json:"kleeneIteration,omitempty"`

	// ShowStrategy asks for the strategy that runs next in each state.
	ShowStrategy bool `json:"showStrategy,omitempty"`
	// StateLabel and EdgeLabel are templates, as for --slabel and --elabel.
	StateLabel string `json:"stateLabel,omitempty"`
	EdgeLabel  string `json:"edgeLabel,omitempty"`
	// Compact keeps the size of a trace to that of its changes: a long term or value
	// may be left empty, with a Delta in its place. Trace.Whole gives them back.
	Compact bool `json:"compact,omitempty"`
}

// CheckOptions are the settings of engine.Check. The zero value is ready to use.
type CheckOptions struct {
	Limits Limits `json:"limits"`
	ModelOptions
	// Columns are terms to reduce in each state of a trace, with %t for the state.
	// A proposition needs no %t, and neither does the name of a unary operator.
	Columns []string `json:"columns,omitempty"`
	// Counterexamples, if more than one, asks for CheckResult.Others.
	Counterexamples int `json:"counterexamples,omitempty"`
	// Progress, if set, is called from another goroutine about ten times a second,
	// and never after the call has returned.
	Progress func(Progress) `json:"-"`
}

// GraphOptions are the settings of engine.Graph. The zero value asks for all of it.
type GraphOptions struct {
	Limits Limits `json:"limits"`
	ModelOptions
	// Depth, if set, leaves the states at that distance on the frontier.
	Depth *int `json:"depth,omitempty"`
	// Budget, if positive, stops the expansion once there are that many states.
	Budget int `json:"budget,omitempty"`
	// Expand holds the keys of states to expand beyond Depth and Budget, in the
	// order in which the user opened them.
	Expand []string `json:"expand,omitempty"`
	// SkipCheck evaluates the formula's propositions, but does not check it.
	SkipCheck bool `json:"skipCheck,omitempty"`
	// Assign, if set, asks for probabilities, by a method as for MeasureOptions.Assign.
	Assign *string `json:"assign,omitempty"`
	// Propositions are terms to evaluate in each state, besides the formula's.
	Propositions []string `json:"propositions,omitempty"`
	// Trees asks for the tree of each state, and its changes from a predecessor.
	Trees bool `json:"trees,omitempty"`
	// Sparse keeps the graph small however long its trace is. A state that is far along
	// the trace from its ends, its loop, its violation and Expand has only an ID and a
	// Key, and no edges. The steps of Check have only their labels and propositions.
	Sparse bool `json:"sparse,omitempty"`
	// Group merges the states that agree on these terms, which are as for a column,
	// or on these places, in which * stands for any name.
	Group []string `json:"group,omitempty"`
	// Progress is as in CheckOptions.
	Progress func(Progress) `json:"-"`
}
