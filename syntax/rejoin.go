package syntax

import (
	"slices"
	"sort"
	"strings"
)

// A Judge knows the syntax that the modules of a file define.
type Judge interface {
	// Knows reports whether a token may be part of the terms of an item.
	Knows(item Item, token string) bool
	// Parses reports whether a statement or a command is correct.
	Parses(item Item) bool
}

// Rejoin undoes the wrong guesses of the parser. To keep a slip within one
// declaration, it ends a statement or a command where the layout suggests, but
// a line that starts with a keyword may also continue a term in the user's own
// syntax. Where the judge finds Maude's reading correct, the result has that
// reading and none of the errors of the guess. It is f if nothing changes.
func (f *File) Rejoin(judge Judge) *File {
	result := f
	for _, e := range f.Errors {
		if e.Severity != SeverityError {
			continue
		}
		if joined := result.rejoinAt(e, judge); joined != nil {
			result = joined
		}
	}
	return result
}

// rejoinAt returns the file without the split that an error stems from, or nil.
func (f *File) rejoinAt(e Error, judge Judge) *File {
	items, limit, module := f.Items, int32(len(f.Text)), -1
	if i := itemBefore(items, e.Start); i >= 0 && len(items[i].Body) > 0 && e.Start < items[i].End {
		items, limit, module = items[i].Body, items[i].End, i
	}
	i := itemBefore(items, e.Start)
	if i < 0 {
		return nil
	}
	joint, ok := f.jointOf(items[i], e, limit)
	if !ok || !judge.Knows(items[i], joint) {
		return nil
	}
	whole, ok := readStrictly(f.Text[:limit], items[i])
	if !ok || !judge.Parses(whole) {
		return nil
	}
	if items, ok = absorb(items, i, whole); !ok {
		return nil
	}
	joined := &File{Text: f.Text, Items: items}
	if module >= 0 {
		joined.Items = slices.Clone(f.Items)
		joined.Items[module].Body = items
	}
	inside := func(r Range) bool { return r.Start >= whole.Start && r.Start < whole.End }
	joined.Errors = slices.DeleteFunc(slices.Clone(f.Errors), func(e Error) bool { return inside(e.Range) })
	joined.Comments = slices.DeleteFunc(slices.Clone(f.Comments), func(c Comment) bool { return inside(c.Range) })
	at := sort.Search(len(joined.Comments), func(i int) bool { return joined.Comments[i].Start >= whole.End })
	for n, c := range whole.Decl.Base().comments {
		joined.Comments = slices.Insert(joined.Comments, at+n, Comment{c.Shift(whole.Start), c.Bracketed})
	}
	return joined
}

// itemBefore returns the index of the last declaration that starts before an offset, or -1.
func itemBefore(items []Item, offset int32) int {
	i := sort.Search(len(items), func(i int) bool { return items[i].Start >= offset }) - 1
	for i >= 0 && isRemark(items[i]) {
		i--
	}
	return i
}

func isRemark(item Item) bool {
	switch item.Decl.(type) {
	case *Echo, *Annotation:
		return true
	}
	return false
}

// jointOf returns the token that must be the user's if an item goes on past its
// end: the next one when it has no period, and else that period.
func (f *File) jointOf(item Item, e Error, limit int32) (string, bool) {
	switch item.Decl.(type) {
	case *Statement, *Command:
	default:
		return "", false
	}
	next := firstToken(f.Text[:limit], item.End)
	if tokens := item.Decl.Base().Tokens; tokens[len(tokens)-1].Text == "." {
		return ".", next.Present() && e.Start == next.Start
	}
	return next.Text, next.Present() && e.Start < item.End
}

// firstToken returns the first token at or after an offset, if there is one.
func firstToken(text string, from int32) Token {
	for i := int(from); i < len(text); {
		switch {
		case isSpace(text[i]):
			i++
		case startsComment(text[i:]):
			i = int(readComment(text, i).End)
		default:
			end := max(wordEnd(text, i), i+1)
			return Token{text[i:end], Range{int32(i), int32(end)}}
		}
	}
	return Token{}
}

// readStrictly reads a statement or a command up to where Maude ends it. The
// grammar gets it on one line and with no inner period, which leaves nothing to guess.
func readStrictly(text string, item Item) (Item, bool) {
	kind, flat := "command", []byte{}
	if _, ok := item.Decl.(*Statement); ok {
		kind, flat = "statement", []byte("mod M is ")
	}
	start, depth := int32(len(flat)), 0
	for t, end := firstToken(text, item.Start), item.Start; t.Present(); {
		next := firstToken(text, t.End)
		flat, end = append(append(flat, strings.Repeat(" ", int(t.Start-end))...), t.Text...), t.End
		switch {
		case t.Text == "(":
			depth++
		case t.Text == ")":
			depth--
		case !strings.HasSuffix(t.Text, "."):
		case depth > 0 || !endsAtPeriod(kind, text[t.End:max(next.Start, t.End)], next):
			flat[len(flat)-1] = '?'
		default:
			item.End = end
			item.Decl = buildFlat(string(flat), start, kind, text[item.Start:end])
			return item, item.Decl != nil && len(item.Decl.Base().errors) == 0
		}
		t = next
	}
	return Item{}, false
}

// endsAtPeriod is Maude's rule, given the gap and the token after a period.
func endsAtPeriod(kind, gap string, next Token) bool {
	if kind == "command" {
		return !next.Present() || strings.Trim(gap, " \t") != ""
	}
	return !next.Present() || slices.Contains(declarationKeywords, next.Text) || slices.Contains(endKeywords, next.Text)
}

// buildFlat builds the declaration of a text from the tree of its flat form,
// where it runs from start to the end. It returns nil if it does not.
func buildFlat(flat string, start int32, kind, text string) Decl {
	p := NewParser()
	defer p.Close()
	p.tree.ReadOnce(flat)
	for i, n := range p.tree.Outline() {
		if n.Start == start && int(n.End) == len(flat) && n.Kind() == kind {
			return p.builder.build(strings.Clone(text), kind, p.tree.Declaration(i))
		}
	}
	return nil
}

// absorb returns the items with whole in place of item i and of the others
// inside it. It fails if one of those goes on past its end.
func absorb(items []Item, i int, whole Item) ([]Item, bool) {
	kept := append(slices.Clone(items[:i]), whole)
	for _, item := range items[i+1:] {
		if item.Start >= whole.End || isRemark(item) {
			kept = append(kept, item)
		} else if item.End > whole.End {
			return nil, false
		}
	}
	return kept, true
}
