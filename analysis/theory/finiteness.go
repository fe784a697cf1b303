package theory

// A Verdict says whether a strategy has finitely many execution states.
type Verdict string

// The verdicts, strongest first. Each criterion is sufficient, not necessary.
const (
	Finite              Verdict = "finite"
	FiniteIfTermsFinite Verdict = "finite-if-terms-finite"
	NotGuaranteed       Verdict = "not-guaranteed"
)

// Decidability says whether checking a linear formula under a strategy ends in a verdict.
type Decidability string

// The answers, strongest first.
const (
	Decidable                 Decidability = "always"
	DecidableIfTermsFinite    Decidability = "if-terms-finite" // and the arguments of calls
	DecidabilityNotGuaranteed Decidability = "not-guaranteed"
)

// Finiteness explains the verdict on a strategy. Its texts are sentences, with
// Maude text between backquotes.
type Finiteness struct {
	Verdict   Verdict
	Criterion string // the one that applies, or that fails
	// MustStayFinite is what the verdict depends on. It is empty unless that is
	// FiniteIfTermsFinite.
	MustStayFinite string
	Assumption     string // what every verdict takes for granted

	Breaking []RecursiveCall // those that are not tail calls, in the order reached
	Growing  []RecursiveCall // those with an argument, or a term in a rewriting condition, that grows each time
	Loops    []Note          // the iterations, tail calls and uses of all that rule out Finite

	// Arguments names the recursive strategies that take arguments.
	Arguments []string

	Decidable Decidability
	// DecidableBecause explains that where some recursive call is not a tail call.
	DecidableBecause string
	// BoundedDepth says that an argument shrinks at every call in Breaking, which has some.
	BoundedDepth bool
}

// A RecursiveCall is a call whose callee can reach its caller.
type RecursiveCall struct {
	Caller, Callee string
	Span           Span
	Reason         string // why it is listed
	// Undecided, for a call in Breaking, is why a check may have no verdict even with
	// finitely many terms, or empty. Interleaved says that it lies in one of several subterms.
	Undecided   string
	Interleaved bool
}
