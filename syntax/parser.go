package syntax

import (
	"cmp"
	"slices"
	"strings"

	"maudelens/syntax/internal/cst"
)

// A Parser parses the successive versions of one file, and redoes only what an
// edit touches. It holds C memory until Close, and serves one goroutine at a time.
type Parser struct {
	tree    cst.Tree
	builder builder
	last    *File
	known   []placed // the declarations of last that can be reused, in order
	next    int      // in known, the one that is likely to be asked for
}

// placed is a declaration, and the node of the grammar that it was built from.
type placed struct {
	start int32
	kind  string
	decl  Decl
}

// NewParser returns a parser that has seen no text.
func NewParser() *Parser { return &Parser{} }

// Parse parses a text once.
func Parse(text string) *File {
	p := NewParser()
	defer p.Close()
	return p.ParseOnce(text)
}

// Close frees the parser. The files that it returned stay valid.
func (p *Parser) Close() {
	p.tree.Close()
	p.last, p.known = nil, nil
}

// Parse parses a new version of the text, which is as Decode returns it. It
// finds what changed by comparison with the last version.
func (p *Parser) Parse(text string) *File { return p.parse(text, p.tree.Update) }

// ParseOnce is Parse for a text that is not being edited. It is several times as
// quick as a first Parse, and the next Parse takes as long as a first.
func (p *Parser) ParseOnce(text string) *File {
	defer p.tree.Release()
	return p.parse(text, p.tree.ReadOnce)
}

func (p *Parser) parse(text string, read func(string) cst.Change) *File {
	if p.last != nil && p.last.Text == text {
		return p.last
	}
	if len(text) > MaxFileSize {
		return &File{Errors: []Error{{Severity: SeverityError, Code: codeFileTooLarge, Message: ErrTooLarge.Error()}}}
	}
	a := assembler{parser: p, file: &File{Text: text}, change: read(withLineFeeds(text)), outline: p.tree.Outline()}
	a.known = make([]placed, 0, len(a.outline))
	a.assemble()
	slices.SortStableFunc(a.file.Errors, func(x, y Error) int { return cmp.Compare(x.Start, y.Start) })
	p.last, p.known = a.file, a.known
	return a.file
}

// reuse returns the last version's declaration for a place, if it is unchanged.
func (p *Parser) reuse(change cst.Change, start int32, kind, text string) Decl {
	switch {
	case start >= change.NewEnd:
		start += change.OldEnd - change.NewEnd
	case start >= change.Start:
		return nil
	}
	i, found := p.next, p.next < len(p.known) && p.known[p.next].start == start
	if !found {
		i, found = slices.BinarySearchFunc(p.known, start, func(k placed, start int32) int { return cmp.Compare(k.start, start) })
	}
	if p.next = i + 1; !found || p.known[i].kind != kind || p.known[i].decl.Base().Text != text {
		return nil
	}
	return p.known[i].decl
}

// own returns a piece of the text for a declaration to keep. After the first
// version it is a copy, or each edited declaration would pin a whole version.
func (p *Parser) own(text string) string {
	if p.last == nil {
		return text
	}
	return strings.Clone(text)
}
