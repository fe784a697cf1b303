// Package ide answers an editor's questions about a place in a checked program:
// what is named there, where else it is named, and what may be written there.
//
// A snapshot goes in. Ranges of its files and spans come out, never anything of
// a protocol. Answers come from resolved terms, so they are right for mixfix and
// overloaded operators. Where a declaration does not parse, its names are guessed
// from their spelling, and no guess is ever edited.
package ide

import (
	"iter"
	"slices"
	"sort"

	"maudelens/analysis/internal/mixfix"
	"maudelens/analysis/internal/modules"
	"maudelens/analysis/internal/snapshot"
	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// A Program is a snapshot with the indices that one request builds over it. It
// is not safe for concurrent use.
type Program struct {
	*snapshot.Snapshot

	meanings map[theory.Anchor]any // the statements, commands and properties seen so far
	read     map[*theory.Module]bool
	labels   map[*theory.Module]map[string][]*theory.Statement
	words    map[*theory.Module]map[string][]*theory.Op
	names    map[*syntax.Item]map[theory.Anchor][]theory.Reference
	defined  map[*syntax.Item]*snapshot.Definition
}

// A Kind says what a name is.
type Kind string

// The kinds.
const (
	KindModule    Kind = "module"
	KindTheory    Kind = "theory"
	KindView      Kind = "view"
	KindParameter Kind = "parameter"
	KindSort      Kind = "sort"
	KindClass     Kind = "class"
	KindField     Kind = "field"
	KindOperator  Kind = "operator"
	KindConstant  Kind = "constant"
	KindVariable  Kind = "variable"
	KindStrategy  Kind = "strategy"
	KindLabel     Kind = "label"
	KindProperty  Kind = "property"
	KindKeyword   Kind = "keyword"
	KindAttribute Kind = "attribute"
	KindNumber    Kind = "number"
	KindString    Kind = "string"
)

// NewProgram starts a request about a snapshot.
func NewProgram(s *snapshot.Snapshot) *Program { return &Program{Snapshot: s} }

// prepare builds the indices on first use.
func (p *Program) prepare() {
	if p.meanings != nil {
		return
	}
	p.meanings = map[theory.Anchor]any{}
	p.read = map[*theory.Module]bool{}
	p.labels = map[*theory.Module]map[string][]*theory.Statement{}
	p.words = map[*theory.Module]map[string][]*theory.Op{}
	p.names = map[*syntax.Item]map[theory.Anchor][]theory.Reference{}
	p.defined = map[*syntax.Item]*snapshot.Definition{}
	for _, property := range p.Properties() {
		p.meanings[property.Span.Anchor] = property
	}
	for _, command := range p.Commands() {
		p.meanings[command.Span.Anchor] = command
	}
	definitions := slices.Clone(p.Definitions())
	for i := range definitions {
		p.defined[definitions[i].Item] = &definitions[i]
	}
}

// focus gives a module its whole signature. A partial one tells what each name
// denotes, but not how to print it or what else could be written.
func (p *Program) focus(f *snapshot.File, top *syntax.Item) {
	p.prepare()
	d := p.defined[top]
	if d == nil || d.Module == nil || !modules.Of(d.Module).Partial() {
		return
	}
	*d = d.Whole()
	delete(p.names, top)
	for _, item := range top.Body {
		if _, ok := item.Decl.(*syntax.Statement); ok {
			delete(p.meanings, f.Anchor(item.Decl))
		}
	}
}

// locate is Locate for what has declarations, which free text has not.
func (p *Program) locate(span theory.Span) (snapshot.Location, bool) {
	at, ok := p.Locate(span)
	if !ok || at.File.Syntax == nil {
		return snapshot.Location{}, false
	}
	return at, true
}

func grammarOf(m *theory.Module) *mixfix.Scope { return modules.Of(m).Parser() }

// units yields the declarations of a file that overlap a range, each header
// before its body.
func (p *Program) units(f *snapshot.File, within syntax.Range) iter.Seq[*unit] {
	overlaps := func(item *syntax.Item) bool { return item.Start <= within.End && within.Start <= item.End }
	return func(yield func(*unit) bool) {
		for i := range f.Syntax.Items {
			top := &f.Syntax.Items[i]
			if !overlaps(top) {
				continue
			}
			if !yield(p.unit(f, top, top)) {
				return
			}
			for j := range top.Body {
				if overlaps(&top.Body[j]) && !yield(p.unit(f, top, &top.Body[j])) {
					return
				}
			}
		}
	}
}

func whole(f *snapshot.File) syntax.Range { return syntax.Range{End: int32(len(f.Text))} }

// unitAt returns the innermost declaration around an offset, or nil.
func (p *Program) unitAt(f *snapshot.File, offset int32) *unit {
	var found *unit
	for i := range f.Syntax.Items {
		if top := &f.Syntax.Items[i]; top.Contains(offset) {
			p.focus(f, top)
		}
	}
	for u := range p.units(f, syntax.Range{Start: offset, End: offset}) {
		if u.extent().Contains(offset) {
			found = u
		}
	}
	return found
}

// tokenAt returns the index of the token at an offset, or -1. Between a bracket
// and a word it takes the word.
func tokenAt(tokens []syntax.Token, offset int32) int {
	i := sort.Search(len(tokens), func(i int) bool { return tokens[i].End >= offset })
	if i == len(tokens) || tokens[i].Start > offset {
		return -1
	}
	if tokens[i].End == offset && i+1 < len(tokens) && tokens[i+1].Start == offset && isPunctuation(tokens[i].Text) {
		return i + 1
	}
	return i
}

func isPunctuation(text string) bool { return len(text) == 1 && isSpecial(text[0]) }

func isSpecial(c byte) bool {
	return c == '(' || c == ')' || c == '[' || c == ']' || c == '{' || c == '}' || c == ','
}

// separates reports whether a character ends a word.
func separates(c byte) bool { return c <= ' ' || isSpecial(c) }

func size(r syntax.Range) int32 { return r.End - r.Start }

func encloses(outer, inner syntax.Range) bool {
	return outer.Start <= inner.Start && inner.End <= outer.End
}
