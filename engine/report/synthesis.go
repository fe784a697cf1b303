package report

// The verdicts of a synthesis, besides Unknown.
const (
	Found      Verdict = "found"
	Impossible Verdict = "impossible"
)

// SynthesisOptions are the settings of engine.Synthesize. The zero value is ready to use.
type SynthesisOptions struct {
	Limits Limits `json:"limits"`
	// Control has the labels of the rules that the strategy may withhold, with
	// "unlabeled" for those that have none. Nil means all rules, and empty means none.
	Control []string `json:"control"`
	// Name is that of the strategy. By default it is one that the module does not use.
	Name string `json:"name,omitempty"`
	// Progress is as in CheckOptions.
	Progress func(Progress) `json:"-"`
}

// A SynthesisResult is the outcome of looking for a strategy under which a formula holds.
type SynthesisResult struct {
	Verdict Verdict `json:"verdict"`

	// Strategy is the name of the strategy that was found, and Module that of the
	// module in Text. That imports the property's, and claims the property.
	Strategy string `json:"strategy,omitempty"`
	Module   string `json:"module,omitempty"`
	Text     string `json:"text,omitempty"`
	// Permissive says that it allows every step after which the formula can still be made to hold.
	Permissive bool `json:"permissive,omitempty"`
	// Listed counts the states, and pairs of states, that Text names for want of a guard.
	Listed int `json:"listed,omitempty"`

	// Play is how the environment wins against a strategy that holds out as long as
	// any, and Explanation is one sentence on why the formula fails on it.
	Play        *Trace `json:"play,omitempty"`
	Explanation string `json:"explanation,omitempty"`

	// Limit and Reason say why the verdict is unknown.
	Limit  Limit  `json:"limit,omitempty"`
	Reason string `json:"reason,omitempty"`

	Property PropertyInfo `json:"property"`
	// Control and Environment have the labels of all rules, by who has them.
	Control     []string `json:"control"`
	Environment []string `json:"environment"`
	States      int64    `json:"states"`
	Seconds     float64  `json:"seconds"`
	// Notes are further sentences that qualify the verdict.
	Notes []string `json:"notes,omitempty"`
}
