package report

// A Verdict says whether a formula holds.
type Verdict string

// The verdicts.
const (
	Holds    Verdict = "holds"
	Violated Verdict = "violated"
	Unknown  Verdict = "unknown"
)

// A CheckResult is the outcome of checking one property.
type CheckResult struct {
	// Quantity is nil unless the check is probabilistic.
	*Quantity

	Verdict Verdict `json:"verdict"`
	// States counts the distinct model states that the search reached.
	States int64 `json:"states"`
	// Vacuous says that the property holds because there is no execution.
	Vacuous bool `json:"vacuous"`
	// Biased says that the property holds with the subterms of a matchrew
	// rewritten in order, and might not if their steps were interleaved.
	Biased bool `json:"biased,omitempty"`

	// Limit and Reason say why the verdict is unknown.
	Limit  Limit  `json:"limit,omitempty"`
	Reason string `json:"reason,omitempty"`
	Search

	Property PropertyInfo `json:"property"`
	Logic    string       `json:"logic,omitempty"` // LTL, CTL, CTL* or mu-calculus
	Seconds  float64      `json:"seconds"`

	// Explanation is one sentence on why the formula fails, or what the witness shows.
	Explanation string `json:"explanation,omitempty"`
	// Counterexample is there for every violated LTL formula, and for a
	// branching-time formula whose failure one path explains.
	Counterexample *Trace `json:"counterexample,omitempty"`
	// Others are further counterexamples, as many as were asked for and found.
	Others []Counterexample `json:"others,omitempty"`
	// Witness is a path that explains why a branching-time formula holds.
	Witness *Trace `json:"witness,omitempty"`
	// Path leads to the state in which a proposition or a step did not end, when
	// that is why the verdict is unknown. It has no propositions or columns.
	Path *Trace `json:"path,omitempty"`

	// UnfiredRules and NeverTrue, which lists propositions, are the usual signs of
	// a property that holds for the wrong reason.
	UnfiredRules []Unused `json:"unfiredRules,omitempty"`
	NeverTrue    []Unused `json:"neverTrue,omitempty"`
	// Doubts are reasons to think that the property holds for the wrong reason.
	// DoubtsIncomplete says that the search for them ran out of its share of the time.
	Doubts           []Doubt `json:"doubts,omitempty"`
	DoubtsIncomplete bool    `json:"doubtsIncomplete,omitempty"`
	// Unfair lists what the loop of the counterexample is unfair to, the weakest
	// assumption first.
	Unfair []Unfairness `json:"unfair,omitempty"`
	// Test is there if the property is an @test.
	Test *TestResult `json:"test,omitempty"`
	// Notes are further sentences that qualify the verdict.
	Notes []string `json:"notes,omitempty"`
}

// A Counterexample differs from those before it in its rules, its bad state or its loop.
type Counterexample struct {
	Trace       *Trace `json:"trace"`
	Explanation string `json:"explanation"`
	Difference  string `json:"difference"` // a sentence
}

// A Doubt is a sign that a property which holds says less than it seems to.
type Doubt struct {
	Code     string    `json:"code"` // vacuous-part, stuck-proposition or state-without-sort
	Message  string    `json:"message"`
	Location *Location `json:"location,omitempty"`
	// Trace is a shortest way to the state that the doubt is about, if it is about one.
	Trace *Trace `json:"trace,omitempty"`
}

// An Unfairness is a step that a loop enables and never takes.
type Unfairness struct {
	Message string `json:"message"`
	// Assumption is the weakest on that step's label that rules the loop out.
	Assumption string    `json:"assumption"`
	Location   *Location `json:"location,omitempty"` // of the rule
}

// Passed reports whether the verdict is the one that the property claims.
func (r *CheckResult) Passed() bool {
	if r.Property.Refute {
		return r.Verdict == Violated
	}
	return r.Verdict == Holds
}

// PropertyInfo says what was checked.
type PropertyInfo struct {
	Module      string    `json:"module"`
	Initial     string    `json:"initial"`
	Formula     string    `json:"formula"`
	Strategy    string    `json:"strategy,omitempty"`
	Opaque      []string  `json:"opaque,omitempty"`
	Assumptions []string  `json:"assumptions,omitempty"`
	Options     []string  `json:"options,omitempty"` // each as a claim has it, such as "--depth 12"
	Refute      bool      `json:"refute,omitempty"`  // the claim is that it is violated
	Location    *Location `json:"location,omitempty"`
}

// Unused names a rule that never fired or a proposition that was never true.
type Unused struct {
	Name     string    `json:"name"`
	Location *Location `json:"location,omitempty"`
}

// A Trace is an execution: the prefix once, then the cycle for ever. The step
// after the cycle's last is its first. Only a finite path has an empty cycle,
// and its last step then has no label.
type Trace struct {
	Propositions []string `json:"propositions"`      // the heads of Step.Propositions
	Columns      []string `json:"columns,omitempty"` // the heads of Step.Columns
	Prefix       []Step   `json:"prefix"`
	Cycle        []Step   `json:"cycle"`
	// Violation is the index, among the steps of the prefix and then the cycle, of the
	// state in which a linear formula has failed whatever comes next.
	Violation *int `json:"violation,omitempty"`
	// Growing says that the terms repeat but the stack does not: each turn of the
	// cycle leaves more calls of strategies waiting to return.
	Growing bool `json:"growing,omitempty"`
	// Fairness says how the cycle meets each assumption, in sentences.
	Fairness []string `json:"fairness,omitempty"`
	// Parts holds the trees of the states.
	Parts Parts `json:"parts,omitempty"`
}

// A Step is a state of a trace, and what happens next.
type Step struct {
	Term string `json:"term"`
	// Delta stands for Term under ModelOptions.Compact, in a form that only Whole reads.
	Delta string `json:"delta,omitempty"`
	// Label is a rule's label, unlabeled, opaque(name), solution or deadlock.
	Label string `json:"label"`

	Rule         *Location `json:"rule,omitempty"`         // the whole rule that fires
	Strategy     *Location `json:"strategy,omitempty"`     // the part of the strategy that fires it
	Substitution []Binding `json:"substitution,omitempty"` // of the variables that the rule's text has

	// Tree is the index of the state in Trace.Parts, and Changes lead to the next state.
	Tree    int      `json:"tree"`
	Changes []Change `json:"changes,omitempty"`
	// Position is where the rule applies. An opaque step has none.
	Position *Position `json:"position,omitempty"`
	// Objects names those that the rule's left side asks for, changed or not.
	Objects []string `json:"objects,omitempty"`

	// Rewritten marks what Term has and the next step's Term lacks, and Replacement
	// what stands for it there. Parts of a multiset need not be adjacent.
	Rewritten   []TextRange `json:"rewritten,omitempty"`
	Replacement []TextRange `json:"replacement,omitempty"`

	Propositions []bool   `json:"propositions"`
	Columns      []string `json:"columns,omitempty"`

	// Calls counts those that wait to return during the step, in the first turn, under
	// a strategy with recursion outside tail position. It is also a last column.
	Calls int `json:"calls,omitempty"`

	// Pending is the strategy that runs next. StateLabel and EdgeLabel are the
	// caller's templates, filled in. Each is there only when asked for.
	Pending    string `json:"pending,omitempty"`
	StateLabel string `json:"stateLabel,omitempty"`
	EdgeLabel  string `json:"edgeLabel,omitempty"`
}

// A Binding is the value of one of a rule's variables.
type Binding struct {
	Variable string `json:"variable"`
	Value    string `json:"value"`
	// Items counts those of the value, if the variable stands for items of a collection
	// and the rule passes it on, as with the rest of a configuration.
	Items int    `json:"items,omitempty"`
	Delta string `json:"delta,omitempty"` // stands for Value, as in a Step
}

// A TextRange is a half-open range of a term's text, in code points from 0.
type TextRange struct {
	Start int `json:"start"`
	End   int `json:"end"`
}

// A Location is a range of a source file. Lines and columns start at 1, columns
// count code points, and the end is exclusive.
type Location struct {
	File      string `json:"file"`
	Line      int    `json:"line"`
	Column    int    `json:"column"`
	EndLine   int    `json:"endLine"`
	EndColumn int    `json:"endColumn"`
}

// A StateGraph is the part of a model that was explored. States are numbered
// breadth first from 0, the initial state, the same way on every run.
type StateGraph struct {
	// Model is dtmc, mdp or ctmc if the edges have weights.
	Model  string       `json:"model,omitempty"`
	States []GraphState `json:"states"`
	Edges  []GraphEdge  `json:"edges"`
	// Propositions holds the heads of GraphState.Propositions.
	Propositions []string `json:"propositions,omitempty"`
	// Complete says that no state is on the frontier.
	Complete bool `json:"complete"`
	// Limit and Reason are set when a limit, not a requested bound, cut it short.
	Limit  Limit  `json:"limit,omitempty"`
	Reason string `json:"reason,omitempty"`
	// Check is the result whose trace is marked, when a formula was checked.
	Check *CheckResult `json:"check,omitempty"`
	// Prefix and Cycle hold the IDs of the states of that trace, in order.
	Prefix []int `json:"prefix,omitempty"`
	Cycle  []int `json:"cycle,omitempty"`
	// Parts holds the trees of the states, if they were asked for.
	Parts Parts `json:"parts,omitempty"`
}

// A GraphState is one state of a graph.
type GraphState struct {
	ID int `json:"id"`
	// Key names the state in GraphOptions.Expand. Unlike ID, it stays the same
	// when further keys are appended there.
	Key      string `json:"key"`
	Term     string `json:"term"`
	Label    string `json:"label,omitempty"`   // the caller's template, filled in
	Pending  string `json:"pending,omitempty"` // the strategy that runs next
	Solution bool   `json:"solution,omitempty"`
	Deadlock bool   `json:"deadlock,omitempty"`
	Failed   bool   `json:"failed,omitempty"`   // no execution passes through it
	Frontier bool   `json:"frontier,omitempty"` // its edges were not explored
	// Trace is "prefix" or "cycle" on the marked trace.
	Trace        string `json:"trace,omitempty"`
	Propositions []bool `json:"propositions,omitempty"`
	// Tree is the index of the state in StateGraph.Parts, and Changes lead to it
	// from the state whose ID is Before.
	Tree    *int     `json:"tree,omitempty"`
	Before  int      `json:"before,omitempty"`
	Changes []Change `json:"changes,omitempty"`
	// Count is the number of states in a group, whose Term is what they have in common.
	Count int `json:"count,omitempty"`
}

// A GraphEdge is one rewrite. The loops on solutions and deadlocks are implied.
type GraphEdge struct {
	// Weight is the probability, or in continuous time the rate, as a fraction. Choice
	// numbers the distributions of a state from 1, if it has several.
	Weight string `json:"weight,omitempty"`
	Choice int    `json:"choice,omitempty"`

	From  int       `json:"from"`
	To    int       `json:"to"`
	Label string    `json:"label"`
	Rule  *Location `json:"rule,omitempty"`
	Count int       `json:"count,omitempty"` // of the rewrites between two groups
	// Trace is "prefix" or "cycle" on the marked trace.
	Trace string `json:"trace,omitempty"`
}
