package report

// A TestResult is what the result of an @test has besides a verdict.
type TestResult struct {
	// Samples counts the random instances that were tried, if the test has variables.
	Samples int `json:"samples,omitempty"`
	// Values are those of the variables in the smallest instance found that fails.
	Values []Binding `json:"values,omitempty"`
	// Actual and Expected are normal forms that differ, and Changes lead from the
	// expected one to the actual. For `=>`, Actual is the most alike of those reached.
	Actual   string   `json:"actual,omitempty"`
	Expected string   `json:"expected,omitempty"`
	Changes  []Change `json:"changes,omitempty"`
	// Step counts from 1 to the recorded step that cannot be taken, or that ends in the violation.
	Step int `json:"step,omitempty"`
}

// A Use counts how often a part of a specification was used.
type Use struct {
	Kind     string   `json:"kind"`           // rule, equation, membership, strategy or branch
	Name     string   `json:"name,omitempty"` // a label, an operator or a strategy
	Location Location `json:"location"`
	Count    int64    `json:"count"`
}

// Coverage has every statement and branch of some files, by file and position.
type Coverage struct {
	Uses []Use `json:"uses"`
	// Incomplete has a sentence for each count that a limit cut short.
	Incomplete []string `json:"incomplete,omitempty"`
}
