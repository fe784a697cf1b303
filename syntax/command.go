package syntax

// A Command is a top-level command that ends with a period.
type Command struct {
	Node
	// Verb is the full name: reduce, creduce, sreduce, rewrite, frewrite,
	// erewrite, srewrite, dsrewrite, search, smt-search, match, xmatch, parse,
	// check, loop, unify, "variant unify", "variant match", "get variants",
	// narrow, xg-narrow, vu-narrow, fvu-narrow, continue, select, show, set, do,
	// trace, print, break, resume, abort, step, where or test.
	Verb string
	// Modifiers are debug, irredundant, filtered and the options in braces.
	Modifiers []Token
	// Bounds are the numbers in [n, m], or the n of continue; -1 where absent.
	Bounds [2]int64
	// Module is the M of "in M :", "select M" and "show ops M", or nil.
	Module *ModuleExpr
	// Body is what follows all that, without the period. For select, show, set
	// and the other verbs that take no terms, it is every token after the verb.
	Body []Token
	// Terms says whether Body is for the mixfix parser.
	Terms bool
}

// A Directive is a command that ends with its line.
type Directive struct {
	Node
	// Verb is load, sload, in, eof, quit, cd, pushd, popd, pwd, ls or ll.
	Verb string
	// Path is the file or directory, without quotes or escapes.
	Path Token
}

// FullMaude is top-level input in parentheses, meant for a loop such as Full
// Maude, that is not Core Maude: see Item.Parens. The first in a file has
// a notice in File.Errors.
type FullMaude struct {
	Node
	foreign Error // the first thing in it that is not Core Maude
}

// An Echo is a ***> or ---> comment, which Maude prints. Its Text is the whole
// comment. One that lies inside a declaration comes after it.
type Echo struct{ Node }

// An Annotation is a property in a comment:
//
//	*** @check Initial |= Formula using Strategy opaque Opaque
//
// Its Keyword is @check or @refute. Its Text is the whole comment, with the
// comment lines after it that go on with the claim.
type Annotation struct {
	Node
	Refute bool
	// Body is "Initial |= Formula using Strategy" as one run, since |= and using
	// may be tokens of terms and strategies.
	Body   []Token
	Opaque []Token
	// Following holds the tokens of each comment line after Text, since the
	// module's operators may make them part of the claim. Hash covers them.
	Following [][]Token
}
