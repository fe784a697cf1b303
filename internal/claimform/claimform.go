// Package claimform is the vocabulary of claims in comments: their kinds, their
// clauses and options, and the words that carry one over a line break.
//
// Package syntax finds claims with it, and analysis/internal/claims reads them.
// It knows words only, and imports neither.
package claimform

import "slices"

// A Kind is a claim's first word, with what follows from it.
type Kind struct {
	Keyword string
	// Relation stands between the subject and what is claimed of it.
	Relation string
	// Others are further words that may stand there.
	Others []string
	// Refute says that the claim passes when there is a counterexample.
	Refute bool
}

// Kinds lists the kinds of claim. The first is the usual one.
var Kinds = []Kind{
	{Keyword: "@check", Relation: "|="},
	{Keyword: "@refute", Relation: "|=", Refute: true},
	{Keyword: Test, Relation: Equals, Others: []string{Reaches, "|="}},
}

// Relates reports whether a word is one of the kind's relations.
func (k Kind) Relates(word string) bool { return word == k.Relation || slices.Contains(k.Others, word) }

// The words of a test.
const (
	Test    = "@test"
	Equals  = "="
	Reaches = "=>"
	Replay  = "replay"
	Loop    = "loop"
)

// KindOf returns the kind with a keyword.
func KindOf(keyword string) (Kind, bool) {
	if i := slices.IndexFunc(Kinds, func(k Kind) bool { return k.Keyword == keyword }); i >= 0 {
		return Kinds[i], true
	}
	return Kind{}, false
}

// The keywords of the clauses.
const (
	Using    = "using"
	Opaque   = "opaque"
	Assuming = "assuming"
)

// A Clause is an optional part after the formula. Clauses come in any order, each at most once.
type Clause struct {
	Keyword string
	// After is the keyword of a clause that must come before it, if any.
	After string
	// Names says that it holds only words, with or without commas between them.
	Names bool
	// Infix are the words that join the parts of its contents.
	Infix []string
}

// Clauses lists the clauses. Each has a reader in analysis/internal/claims.
var Clauses = []Clause{
	{Keyword: Using, Infix: []string{";", "|", "?", ":", "or-else"}},
	{Keyword: Opaque, After: Using, Names: true, Infix: []string{","}},
	{Keyword: Assuming, Infix: []string{",", "|"}},
}

// ClauseOf returns the clause with a keyword.
func ClauseOf(keyword string) (Clause, bool) {
	if i := slices.IndexFunc(Clauses, func(c Clause) bool { return c.Keyword == keyword }); i >= 0 {
		return Clauses[i], true
	}
	return Clause{}, false
}
