package snapshot

import (
	"sort"
	"strings"
	"sync/atomic"
	"unicode/utf8"

	"maudelens/analysis/internal/modules"
	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// A File is one text of a snapshot: a file, or free text such as a formula.
type File struct {
	Path   string       // for free text, a name such as <formula>
	Text   string       // UTF-8, which all offsets count in
	Syntax *syntax.File // nil for free text
	Lines  *syntax.Lines

	// Public holds the *analysis.File for this file, so that it has one identity there too.
	Public atomic.Value

	source *modules.Source // nil for free text
}

// IsLibrary reports whether the file belongs to the embedded library.
func (f *File) IsLibrary() bool { return strings.HasPrefix(f.Path, modules.LibraryPrefix) }

// Anchor returns the anchor of a declaration of f.Syntax.
func (f *File) Anchor(decl syntax.Decl) theory.Anchor {
	if f.source == nil {
		return 0
	}
	return f.source.Anchor(decl)
}

func newFile(source *modules.Source) *File {
	return &File{Path: source.Path, Text: source.File.Text, Syntax: source.File, Lines: syntax.NewLines(source.File.Text), source: source}
}

// A Location is a range of bytes in a file.
type Location struct {
	File *File
	syntax.Range
}

// Position returns where the location starts. Both count from 1, and the column counts characters.
func (l Location) Position() (line, column int) { return l.File.position(l.Start) }

// EndPosition returns the position just after the location.
func (l Location) EndPosition() (line, column int) { return l.File.position(l.End) }

// Text returns the text at the location.
func (l Location) Text() string { return l.File.Slice(l.Range) }

func (f *File) position(offset int32) (line, column int) {
	line, column = f.Lines.Position(offset)
	return line + 1, column + 1
}

// ItemAt returns the innermost item that starts at or before an offset, and
// reports whether it reaches the offset. It is nil before the first item.
func (f *File) ItemAt(offset int32) (item *syntax.Item, inside bool) {
	for items := f.Syntax.Items; ; items = item.Body {
		after := sort.Search(len(items), func(i int) bool { return items[i].Start > offset })
		// A comment inside a declaration is listed after it, and must not hide the rest of it.
		for after > 1 && items[after-1].End < offset && isComment(items[after-1]) {
			after--
		}
		if after == 0 || item != nil && !items[after-1].Contains(offset) {
			return item, item != nil && item.Contains(offset)
		}
		item = &items[after-1]
	}
}

func isComment(item syntax.Item) bool {
	switch item.Decl.(type) {
	case *syntax.Annotation, *syntax.Echo:
		return true
	}
	return false
}

// SpanOf is the inverse of Locate. The span finds the same text in later
// snapshots, for as long as the declaration around it is not edited.
func (f *File) SpanOf(r syntax.Range) theory.Span {
	item, inside := f.ItemAt(r.Start)
	if !inside {
		return theory.Span{}
	}
	return theory.Span{Anchor: f.Anchor(item.Decl), Range: theory.Range(r.Shift(-item.Start))}
}

// Offset is the inverse of Location.Position.
func (f *File) Offset(line, column int) int32 {
	r := f.Lines.Range(line - 1)
	for ; column > 1 && r.Start < r.End; column-- {
		_, size := utf8.DecodeRuneInString(f.Text[r.Start:r.End])
		r.Start += int32(size)
	}
	return r.Start
}

// Slice returns the text of a range.
func (f *File) Slice(r syntax.Range) string { return f.Text[r.Start:r.End] }
