package modules

import (
	"sort"
	"sync"

	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// A Source is a parsed file in which every declaration has an anchor.
type Source struct {
	Path string
	File *syntax.File
	// Items runs parallel to File.Items.
	Items []SourceItem
	// Diagnostics are the syntax errors that lie in no definition.
	Diagnostics []theory.Diagnostic

	start   theory.Anchor // of the file itself
	offsets map[theory.Anchor]int32
	anchors func() map[syntax.Decl]theory.Anchor
}

// A SourceItem is what lies at the top of a file.
type SourceItem struct {
	Placed
	Definition *Definition // nil unless the item is a module or a view
	Remarks    []Placed    // the echoes and annotations inside the definition
}

// Placed is a declaration with its anchor.
type Placed struct {
	Decl   syntax.Decl
	Anchor theory.Anchor
}

// Span returns the span of a range inside the declaration.
func (p Placed) Span(r syntax.Range) theory.Span {
	return theory.Span{Anchor: p.Anchor, Range: theory.Range(r)}
}

// Whole returns the span of the declaration.
func (p Placed) Whole() theory.Span {
	return p.Span(syntax.Range{End: int32(len(p.Decl.Base().Text))})
}

func (p Placed) name(t syntax.Token) theory.Name {
	return theory.Name{Text: t.Text, Span: p.Span(t.Range)}
}

// A Definition is the text of a module or a view. It does not refer to its file
// or its position, so results that are cached with it outlive edits elsewhere.
type Definition struct {
	Name       theory.Name
	header     Placed
	decls      []Placed
	statements []Placed
	faults     []theory.Diagnostic // its syntax errors
	library    bool
	file       theory.Anchor // the start of its file, where a fix puts a load
	indent     string        // of its declarations, for fixes

	// shapeKey covers all that the shape depends on, and bodyKey the rest.
	shapeKey, bodyKey key
}

// IsView reports whether the definition is a view.
func (d *Definition) IsView() bool {
	_, ok := d.header.Decl.(*syntax.View)
	return ok
}

// Faults returns the syntax errors in the definition.
func (d *Definition) Faults() []theory.Diagnostic { return d.faults }

// NewSource gives anchors to the declarations of a file.
func NewSource(path string, file *syntax.File) *Source {
	size := len(file.Items) + 1
	for i := range file.Items {
		size += len(file.Items[i].Body)
	}
	s := &Source{
		Path: path, File: file, Items: make([]SourceItem, len(file.Items)),
		start: newKey(path).anchor(), offsets: make(map[theory.Anchor]int32, size),
	}
	s.offsets[s.start] = 0
	s.anchors = sync.OnceValue(s.indexAnchors)
	repeats := map[key]uint64{}
	for i := range file.Items {
		item := &file.Items[i]
		s.Items[i].Placed = s.place(key(s.start), item, repeats)
		switch header := item.Decl.(type) {
		case *syntax.Module:
			s.define(&s.Items[i], item, header.Name, repeats)
		case *syntax.View:
			s.define(&s.Items[i], item, header.Name, repeats)
		}
	}
	for i := range file.Errors {
		s.addError(&file.Errors[i])
	}
	return s
}

// place derives an anchor from the text of a declaration and from what encloses
// it. Equal texts are told apart by their order.
func (s *Source) place(within key, item *syntax.Item, repeats map[key]uint64) Placed {
	k := within.number(item.Decl.Base().Hash)
	anchor := k.anchor()
	for _, taken := s.offsets[anchor]; taken; _, taken = s.offsets[anchor] {
		repeats[k]++
		anchor = k.number(repeats[k]).anchor()
	}
	s.offsets[anchor] = item.Start
	return Placed{item.Decl, anchor}
}

func (s *Source) define(into *SourceItem, item *syntax.Item, name syntax.Token, repeats map[key]uint64) {
	d := &Definition{Name: into.name(name), header: into.Placed, file: s.start, indent: indentOf(s.File.Text, item)}
	statements := 0
	for i := range item.Body {
		if _, ok := item.Body[i].Decl.(*syntax.Statement); ok {
			statements++
		}
	}
	d.statements, d.decls = make([]Placed, 0, statements), make([]Placed, 0, len(item.Body)-statements)
	d.shapeKey = key(into.Anchor).flag(item.Decl.Base().Broken).text(d.indent)
	for i := range item.Body {
		p := s.place(key(into.Anchor), &item.Body[i], repeats)
		switch decl := p.Decl.(type) {
		case *syntax.Echo, *syntax.Annotation:
			into.Remarks = append(into.Remarks, p)
		case *syntax.Statement:
			d.statements = append(d.statements, p)
			d.bodyKey = d.bodyKey.number(uint64(p.Anchor)).flag(decl.Broken)
			if label := labelOf(decl); label.Present() {
				d.shapeKey = d.shapeKey.text(label.Text)
			}
		default:
			d.decls = append(d.decls, p)
			d.shapeKey = d.shapeKey.number(uint64(p.Anchor)).flag(decl.Base().Broken)
		}
	}
	into.Definition = d
}

// labelOf returns the label of a statement, in either notation.
func labelOf(s *syntax.Statement) syntax.Token {
	for i := range s.Attributes {
		if a := &s.Attributes[i]; a.Name == "label" && len(a.Args) > 0 && !s.Label.Present() {
			return a.Args[0]
		}
	}
	return s.Label
}

// addError converts a syntax error, and gives it to the definition around it.
func (s *Source) addError(e *syntax.Error) {
	d := theory.Diagnostic{
		Span: s.SpanOf(e.Range), Severity: theory.Severity(e.Severity),
		Code: e.Code, Message: e.Message, Help: e.Help,
	}
	for _, fix := range e.Fixes {
		converted := theory.Fix{Title: fix.Title}
		for _, edit := range fix.Edits {
			converted.Edits = append(converted.Edits, theory.Edit{Span: s.SpanOf(edit.Range), Text: edit.Text})
		}
		d.Fixes = append(d.Fixes, converted)
	}
	if i := lastStarted(s.File.Items, e.Start); i >= 0 && s.Items[i].Definition != nil && e.Start <= s.File.Items[i].End {
		s.Items[i].Definition.faults = append(s.Items[i].Definition.faults, d)
		return
	}
	s.Diagnostics = append(s.Diagnostics, d)
}

// lastStarted returns the index of the last item that starts by an offset, or -1.
func lastStarted(items []syntax.Item, offset int32) int {
	i := sort.Search(len(items), func(i int) bool { return items[i].Start > offset }) - 1
	// An echo inside a declaration is listed after it.
	for j := i; j > 0; j-- {
		if _, ok := items[j].Decl.(*syntax.Echo); !ok {
			break
		}
		if items[j-1].Contains(offset) {
			return j - 1
		}
	}
	return i
}

// SpanOf returns the span of a range of the file, counted from the nearest
// declaration that starts before it.
func (s *Source) SpanOf(r syntax.Range) theory.Span {
	i := lastStarted(s.File.Items, r.Start)
	if i < 0 {
		return theory.Span{Anchor: s.start, Range: theory.Range(r)}
	}
	item := &s.File.Items[i]
	if j := lastStarted(item.Body, r.Start); j >= 0 {
		item = &item.Body[j]
	}
	return theory.Span{Anchor: s.Anchor(item.Decl), Range: theory.Range(r.Shift(-item.Start))}
}

// Offset returns where an anchor lies, if it is one of this file's.
func (s *Source) Offset(anchor theory.Anchor) (int32, bool) {
	offset, ok := s.offsets[anchor]
	return offset, ok
}

// Anchor returns the anchor of a declaration of the file.
func (s *Source) Anchor(decl syntax.Decl) theory.Anchor { return s.anchors()[decl] }

func (s *Source) indexAnchors() map[syntax.Decl]theory.Anchor {
	anchors := make(map[syntax.Decl]theory.Anchor, len(s.offsets))
	add := func(list ...Placed) {
		for _, p := range list {
			anchors[p.Decl] = p.Anchor
		}
	}
	for i := range s.Items {
		item := &s.Items[i]
		add(item.Placed)
		add(item.Remarks...)
		if d := item.Definition; d != nil {
			add(d.decls...)
			add(d.statements...)
		}
	}
	return anchors
}

// TextAnchor returns the anchor for free text, such as a formula.
func TextAnchor(name, text string) theory.Anchor { return newKey(name).text(text).anchor() }
