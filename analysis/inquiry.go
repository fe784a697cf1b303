package analysis

import (
	"context"

	"maudelens/analysis/internal/ide"
	"maudelens/analysis/internal/snapshot"
	"maudelens/syntax"
)

// An Inquiry answers one request about one file of a snapshot. It is not safe for
// concurrent use. Offsets count bytes of the file.
type Inquiry struct {
	// Workspace returns the snapshots that references, calls and renames cover
	// besides this one. It may be nil.
	Workspace func() ([]*Snapshot, error)

	program *ide.Program
	file    *snapshot.File
}

// Inquire starts a request about one of the snapshot's files.
func (s *Snapshot) Inquire(f *File) *Inquiry {
	return &Inquiry{program: ide.NewProgram(s.snapshot), file: f.internal()}
}

func (q *Inquiry) workspace() ([]*snapshot.Snapshot, error) {
	if q.Workspace == nil {
		return nil, nil
	}
	others, err := q.Workspace()
	return convert(others, func(s *Snapshot) *snapshot.Snapshot { return s.snapshot }), err
}

// Definition returns where the name at an offset is declared.
func (q *Inquiry) Definition(offset int32) []Location {
	return convert(q.program.Definition(q.file, offset), publicLocation)
}

// SortDefinition returns where the least sort of the term at an offset is declared.
func (q *Inquiry) SortDefinition(offset int32) []Location {
	return convert(q.program.SortDefinition(q.file, offset), publicLocation)
}

// References returns the uses of the name at an offset, and if asked its declarations.
func (q *Inquiry) References(offset int32, declarations bool) ([]Location, error) {
	places, err := q.program.References(q.file, offset, declarations, q.workspace)
	return convert(places, publicLocation), err
}

// Implementations returns the equations, strategy definitions or rules for the name at an offset.
func (q *Inquiry) Implementations(offset int32) ([]Location, error) {
	places, err := q.program.Implementations(q.file, offset, q.workspace)
	return convert(places, publicLocation), err
}

// A Highlight is one more token of the name under the cursor.
type Highlight struct {
	syntax.Range
	Declares bool
}

// Highlights returns the tokens that denote what the one at an offset does.
func (q *Inquiry) Highlights(offset int32) []Highlight {
	return convert(q.program.Highlights(q.file, offset), func(h ide.Highlight) Highlight { return Highlight(h) })
}

// Selections returns the ranges around an offset, from its token outwards.
func (q *Inquiry) Selections(offset int32) []syntax.Range {
	return q.program.Selections(q.file, offset)
}

// Hover describes what is at an offset, in Markdown, or returns "".
func (q *Inquiry) Hover(offset int32) (string, syntax.Range) { return q.program.Hover(q.file, offset) }

// A SemanticToken is a piece of one line with what it is.
type SemanticToken struct {
	syntax.Range
	Kind Kind
	// Declares, Library and Constructor say more about a name.
	Declares, Library, Constructor bool
}

// SemanticTokens classifies the tokens of the declarations that overlap a range.
func (q *Inquiry) SemanticTokens(within syntax.Range) []SemanticToken {
	return convert(q.program.Tokens(q.file, within), func(t ide.Token) SemanticToken { return SemanticToken(t) })
}

// A Callable is a node of the call hierarchy: a strategy, a rule label, or a
// command or property that runs one. Its location is that of its name.
type Callable struct {
	Location
	Name, Detail string
	Kind         Kind
	Whole        syntax.Range
	// Calls are the ranges in the caller's file, for a caller or a callee.
	Calls []syntax.Range
}

func publicCallable(c ide.Call) Callable {
	return Callable{publicLocation(c.Location), c.Name, c.Detail, c.Kind, c.Whole, c.Ranges}
}

// CallableAt returns the strategy or label at an offset.
func (q *Inquiry) CallableAt(offset int32) (Callable, bool) {
	c, ok := q.program.CallableAt(q.file, offset)
	return publicCallable(ide.Call{Callable: c}), ok
}

// Callers returns what uses the strategy or label at an offset.
func (q *Inquiry) Callers(offset int32) ([]Callable, error) {
	calls, err := q.program.Callers(q.file, offset, q.workspace)
	return convert(calls, publicCallable), err
}

// Callees returns the strategies and labels that the strategy at an offset uses.
func (q *Inquiry) Callees(offset int32) ([]Callable, error) {
	calls, err := q.program.Callees(q.file, offset, q.workspace)
	return convert(calls, publicCallable), err
}

// Renameable returns the range and the whole name of what is at an offset, or
// the reason why it cannot be renamed.
func (q *Inquiry) Renameable(offset int32) (syntax.Range, string, error) {
	return q.program.Renameable(q.file, offset)
}

// A Replacement is a new text for a location.
type Replacement struct {
	Location
	NewText string
}

// Rename returns the edits that give another name to what is at an offset. It
// tries them over the files, and refuses if any parse would change.
func (q *Inquiry) Rename(ctx context.Context, files Files, searchPath []string, offset int32, name string) ([]Replacement, error) {
	edits, err := q.program.Rename(ctx, listable{files}, searchPath, q.file, offset, name, q.workspace)
	return convert(edits, func(e ide.Replacement) Replacement { return Replacement{publicLocation(e.Location), e.Text} }), err
}
