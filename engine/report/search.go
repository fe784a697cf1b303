package report

// The bounds that a claim's options set on a search.
const (
	StepLimit Limit = "steps" // --depth
	RunLimit  Limit = "runs"  // --simulate
)

// A Search is the part of a CheckResult that says how the model was searched.
type Search struct {
	// Covered is set when the verdict is unknown, and no execution violates the formula within that many steps.
	Covered *int `json:"covered,omitempty"`
	// Growing describes the parts of the state that kept growing along a run.
	Growing []string `json:"growing,omitempty"`
	// Simulation is set if random runs were asked for, or found the counterexample.
	Simulation *Simulation `json:"simulation,omitempty"`
	// Shard, such as "2/8", is the share of the runs that were made. MissingShards
	// are those that a merged result lacks.
	Shard         string   `json:"shard,omitempty"`
	MissingShards []string `json:"missingShards,omitempty"`
	// Symmetry is set if States counts representatives.
	Symmetry *Symmetry `json:"symmetry,omitempty"`
	// Guided says that the counterexample lies among the terms that the guide reaches.
	Guided bool `json:"guided,omitempty"`
	// Next lists what to try when the verdict is unknown, or took many states.
	Next []NextStep `json:"next,omitempty"`
}

// A Simulation is an account of random runs.
type Simulation struct {
	Seed uint64 `json:"seed"`
	Runs int64  `json:"runs"`
	// Depth is the most steps that a run was allowed, and Longest the most that one took.
	Depth   int   `json:"depth"`
	Longest int   `json:"longest"`
	Steps   int64 `json:"steps"`
	// Undecided counts the runs on which the formula failed, but after which no
	// execution of the strategy was found.
	Undecided int64 `json:"undecided,omitempty"`
	// Batch numbers the batch of runs with the counterexample, among those of all shards.
	Batch int64 `json:"batch,omitempty"`
	// Automatic says that the runs were made beside an exhaustive search.
	Automatic bool `json:"automatic,omitempty"`
	// Sources is a digest of the specification, by which shards are known to belong together.
	Sources string `json:"sources,omitempty"`
}

// A Symmetry names the constants of the sorts that were said to be interchangeable.
type Symmetry struct {
	Constants []string `json:"constants"`
	Fixed     []string `json:"fixed,omitempty"` // those that the formula names
}

// A NextStep is another way to check a property.
type NextStep struct {
	Title  string `json:"title"`  // such as "simulate"
	Option string `json:"option"` // such as "--simulate"
	// Options are all that the claim has then: that one, and those that go with it.
	Options string `json:"options"`
}
