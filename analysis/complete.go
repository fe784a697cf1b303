package analysis

import (
	"maudelens/analysis/internal/ide"
	"maudelens/syntax"
)

// A Completion is what may be written at a place.
type Completion struct {
	Replace    syntax.Range
	Candidates []Candidate // the best first
	// Partial says that a longer prefix may bring others.
	Partial bool
	// Path says that a file's name goes there, which the caller may add.
	Path bool
}

// A Candidate is one thing to write.
type Candidate struct {
	Label, Detail string
	Kind          Kind
	Documentation string // plain text
	// Filter is the text to match against what is typed.
	Filter string
	// Pieces are texts with the placeholders between them: text, placeholder,
	// text and so on. The first alone suits an editor that has no snippets.
	Pieces []string
}

// Complete returns what may be written at an offset.
func (q *Inquiry) Complete(offset int32) Completion {
	found := q.program.Complete(q.file, offset)
	candidates := convert(found.Candidates, func(c ide.Candidate) Candidate {
		return Candidate{c.Label, c.Detail, c.Kind, c.Documentation, c.Filter, c.Pieces}
	})
	return Completion{found.Replace, candidates, found.Partial, found.Path}
}

// A Signature is one declaration of what is being applied at the cursor.
type Signature struct {
	Label         string
	Parameters    []syntax.Range // in Label
	Active        int            // the parameter at the cursor
	Documentation string         // plain text
}

// Signatures returns the declarations of what has an argument at an offset, the likeliest first.
func (q *Inquiry) Signatures(offset int32) []Signature {
	return convert(q.program.Signatures(q.file, offset), func(s ide.Signature) Signature { return Signature(s) })
}
