package theory

// A Command is a top-level command, with its terms parsed.
type Command struct {
	// Verb is the full name: reduce, rewrite, frewrite, erewrite, search,
	// srewrite, dsrewrite, match, xmatch, parse, continue, select, show, set,
	// unify and so on. It is echo for a ***> or ---> comment.
	Verb   string
	Module *Module // nil when there is none or the verb needs none
	Scope  Scope   // the modules and views as they are defined at the command
	// Modifiers are debug, irredundant, filtered and the options in braces.
	Modifiers []string

	Term      *Term // the subject, or a search's initial term
	Pattern   *Term
	Arrow     string // =>1, =>+, =>*, =>! or =>#
	Condition Condition
	Strategy  *Strategy
	Bounds    [2]int64 // the numbers in [n, m]; -1 where absent
	Words     []string // the tokens after a verb that takes no terms; an echo's text

	Broken   bool // an error was reported, so the command cannot run
	AfterEOF bool // Maude stops reading before it
	Span     Span
}

// A Property is a claim to model check: a reduction of modelCheck, an @check,
// @refute or @test comment, or the arguments of the check verb.
type Property struct {
	// Module holds the terms. Unless the property is a command, it extends the
	// user's module, under the same name, by whatever formula syntax that lacks.
	Module       *Module
	Scope        Scope
	Initial      *Term
	Formula      *Term
	Strategy     *Strategy // nil when the rules run freely
	Opaque       []string
	Assumptions  []Assumption
	Events       []Event  // one for each occurrence in the formula
	Options      []Option // which win over those of the call that checks it
	FullMatchrew bool
	Refute       bool // the claim is that a counterexample exists

	Name string // as in `@check [name] : ...`, or empty
	// Test is set for an @test comment. Only one that replays steps has a Formula.
	Test *TestCase

	// Command is the reduction, if the property is one. Its third to fifth
	// arguments may need reducing, so the engine reads them from there unless
	// Strategy is set.
	Command *Command

	Broken bool // an error was reported, so the property cannot be checked
	// Refusal says why a broken property cannot be checked, if the cause lies outside it.
	Refusal string
	Text    string
	Span    Span
}
