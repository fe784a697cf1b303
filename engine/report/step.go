package report

// StepOptions are the settings of engine.Steps. The zero value asks about the initial state.
type StepOptions struct {
	Limits Limits `json:"limits"`
	Path   []Move `json:"path,omitempty"`
	// Random is how many more steps to take, drawn by a generator with that Seed.
	Random int    `json:"random,omitempty"`
	Seed   uint64 `json:"seed,omitempty"`
	// Until, if set, then takes a shortest way to a state where it is true. It is
	// written as for CheckOptions.Columns.
	Until string `json:"until,omitempty"`
	// Progress is as in CheckOptions.
	Progress func(Progress) `json:"-"`
}

// A Fork is a point of an execution, with the steps that are enabled there.
type Fork struct {
	Path []Move `json:"path"` // from the initial state
	Term string `json:"term"`
	// Tree is the index of the term's tree in Parts.
	Tree    int    `json:"tree"`
	Parts   Parts  `json:"parts"`
	Pending string `json:"pending,omitempty"` // the strategy that runs next
	// Solution says that the strategy may end here.
	Solution bool     `json:"solution,omitempty"`
	Choices  []Choice `json:"choices"`
}

// A Choice is an enabled step.
type Choice struct {
	Move
	Rule         *Location `json:"rule,omitempty"`
	Substitution []Binding `json:"substitution,omitempty"`
	Changes      []Change  `json:"changes,omitempty"`
}
