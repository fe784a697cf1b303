package syntax

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

// FormatOptions say how to format.
type FormatOptions struct {
	// Indent is one level of indentation: a tab or some spaces. If it is empty,
	// the file keeps the one that most of its declarations have.
	Indent string
}

// ErrUnformattable is why Format leaves a file alone: with a syntax error, the
// layout is our best evidence of what was meant.
var ErrUnformattable = errors.New("a file with a syntax error cannot be formatted")

// Format returns the edits, in order, that fix the indentation and spacing of a
// file. They change only white space within lines, and add a final line break.
// Formatting the result changes nothing. What follows eof stays as it is.
func Format(file *File, options FormatOptions) ([]Edit, error) {
	if err := refusal(file); err != nil {
		return nil, err
	}
	f := formatter{text: file.Text, comments: file.Comments, unit: cmp.Or(options.Indent, prevailingIndent(file))}
	f.atoms = make([]atom, 0, countPieces(file.Items)+len(file.Comments))
	f.endsOpen = endsOpen(file)
	end := f.addItems(file.Items)
	f.addComments(end, "")
	f.dropStrayAlignment()
	edits := f.edits(end)
	// Setting a period apart changes a word, which may bring another slip to light.
	if slices.ContainsFunc(file.Errors, func(e Error) bool { return e.Code == codeGluedPeriod }) {
		mended := Parse(Apply(file.Text, edits))
		if err := refusal(mended); err != nil {
			return nil, err
		}
		if countPieces(mended.Items) != countPieces(file.Items) {
			return nil, fmt.Errorf("%w: a space before a period would end a declaration early", ErrUnformattable)
		}
	}
	return edits, nil
}

// refusal returns the first error of a file that formatting does not mend, or nil.
func refusal(file *File) error {
	for _, e := range file.Errors {
		if e.Severity == SeverityError && e.Code != codeGluedPeriod {
			line, _ := NewLines(file.Text).Position(e.Start)
			return fmt.Errorf("%w: line %d: %s", ErrUnformattable, line+1, e.Message)
		}
	}
	return nil
}

// Apply returns a text with edits applied. They are in order and do not overlap.
func Apply(text string, edits []Edit) string {
	var result strings.Builder
	at := int32(0)
	for _, edit := range edits {
		result.WriteString(text[at:edit.Start])
		result.WriteString(edit.Text)
		at = edit.End
	}
	result.WriteString(text[at:])
	return result.String()
}

// An atom is a piece of text that formatting keeps whole.
type atom struct {
	Range
	startsLine bool
	space      string // what will precede it on its line
	spare      string // what that becomes, unless it aligns the atom with a neighbour
}

type formatter struct {
	text     string
	unit     string
	comments []Comment // those that are not yet atoms
	atoms    []atom

	endsOpen bool
}

// endsOpen reports whether a final line break would become part of an unclosed
// comment, or of an unclosed string in the input for Full Maude.
func endsOpen(file *File) bool {
	if n := len(file.Items); n > 0 && int(file.Items[n-1].End) == len(file.Text) && strings.HasSuffix(file.Text, `\`) {
		return true
	}
	return slices.ContainsFunc(file.Errors, func(e Error) bool { return e.Code == codeUnclosedComment })
}

func countPieces(items []Item) int {
	count := 0
	for _, item := range items {
		count += len(item.Decl.Base().Tokens) + countPieces(item.Body)
		if item.Closer.Present() {
			count++
		}
	}
	return count
}

func prevailingIndent(file *File) string {
	counts, best := map[string]int{}, "  "
	for _, container := range file.Items {
		for _, item := range container.Body {
			_, isEcho := item.Decl.(*Echo)
			if indent, first := lineIndent(file.Text, item.Start); first && indent != "" && !item.AfterEOF && !isEcho {
				if strings.Contains(indent, "\t") {
					indent = "\t"
				} else if strings.Trim(indent, " ") != "" {
					continue // other control characters are white space, but no unit of indentation
				}
				if counts[indent]++; counts[indent] > counts[best] {
					best = indent
				}
			}
		}
	}
	return best
}

// lineIndent returns the white space before an offset, and whether that is all
// that precedes it on its line.
func lineIndent(text string, offset int32) (indent string, first bool) {
	start := offset
	for start > 0 && isSpace(text[start-1]) && !isLineBreak(text[start-1]) {
		start--
	}
	return text[start:offset], start == 0 || isLineBreak(text[start-1])
}

// addItems makes atoms of the items, and returns the offset where formatting stops.
func (f *formatter) addItems(items []Item) int32 {
	for _, item := range items {
		if item.Parens.End > 0 {
			f.addUnit(item.Parens)
			continue
		}
		f.addDeclaration(item, "")
		for _, inner := range item.Body {
			f.addDeclaration(inner, f.unit)
		}
		if item.Closer.Present() {
			f.addComments(item.Closer.Start, f.unit)
			f.add(item.Closer.Range, "", " ")
		}
		if d, ok := item.Decl.(*Directive); ok && (d.Verb == "eof" || d.Verb == "quit") {
			return item.End
		}
	}
	return int32(len(f.text))
}

// addUnit makes one atom of a unit of Full Maude, which may hold several items.
func (f *formatter) addUnit(parens Range) {
	if f.end() >= parens.End {
		return
	}
	f.addComments(parens.Start, "")
	f.add(parens, "", " ")
	for len(f.comments) > 0 && f.comments[0].Start < parens.End {
		f.comments = f.comments[1:]
	}
}

func (f *formatter) end() int32 {
	if len(f.atoms) == 0 {
		return 0
	}
	return f.atoms[len(f.atoms)-1].End
}

// add makes an atom, with its indentation if it starts a line and else its space.
func (f *formatter) add(r Range, indent, space string) {
	written, first := lineIndent(f.text, r.Start)
	switch {
	case first:
		f.atoms = append(f.atoms, atom{r, true, indent, indent})
	case strings.ContainsAny(written, "\t\f"): // a tab is there to align, and a form feed may end a comment
		f.atoms = append(f.atoms, atom{r, false, written, written})
	case len(written) > 1:
		f.atoms = append(f.atoms, atom{r, false, written, space})
	default:
		f.atoms = append(f.atoms, atom{r, false, space, space})
	}
}

// addComments makes atoms of the comments and stray periods before an offset.
func (f *formatter) addComments(before int32, indent string) {
	for {
		next := before
		if len(f.comments) > 0 {
			next = min(next, f.comments[0].Start)
		}
		for at := f.end(); at < next; at++ {
			if f.text[at] == '.' {
				f.add(Range{at, at + 1}, indent, " ")
			}
		}
		if next == before {
			return
		}
		f.addComment(indent)
	}
}

func (f *formatter) addComment(indent string) {
	f.add(f.comments[0].Range, indent, " ")
	f.comments = f.comments[1:]
}

func (f *formatter) addDeclaration(item Item, indent string) {
	node := item.Decl.Base()
	switch item.Decl.(type) {
	case *Echo, *Annotation:
		return // they are among the comments
	case *Directive, *FullMaude, *Invalid:
		f.addComments(item.Start, indent)
		f.add(item.Range, indent, " ")
		f.comments = f.comments[len(node.comments):]
		return
	}
	f.addComments(item.Start, indent)
	first := len(f.atoms)
	spaces := spacing(item.Decl)
	for i, t := range node.Tokens {
		r := t.Shift(item.Start)
		for len(f.comments) > 0 && f.comments[0].Start < r.Start {
			f.addComment(indent)
			spaces[i] = " "
		}
		f.add(r, indent, spaces[i])
	}
	f.indentContinuations(f.atoms[first:], indent)
}

// indentContinuations moves the later lines of a declaration along with its
// first, and further if some would not lie to the right of it.
func (f *formatter) indentContinuations(atoms []atom, indent string) {
	const tab = 8
	if !slices.ContainsFunc(atoms[1:], func(a atom) bool { return a.startsLine }) {
		return
	}
	line := f.text[strings.LastIndexAny(f.text[:atoms[0].Start], "\r\n")+1:]
	origin := line[:len(line)-len(strings.TrimLeftFunc(line, func(r rune) bool { return r < utf8.RuneSelf && isSpace(byte(r)) }))]
	if !atoms[0].startsLine {
		origin, indent = "", ""
	}
	level := func(a atom) bool { return mayBeLevel(f.text[a.Start:a.End]) }
	least := 1
	for _, a := range atoms[1:] {
		if written, _ := lineIndent(f.text, a.Start); a.startsLine && !level(a) {
			least = min(least, width(written, tab)-width(origin, tab))
		}
	}
	for i := 1; i < len(atoms); i++ {
		a := &atoms[i]
		if !a.startsLine {
			continue
		}
		written, _ := lineIndent(f.text, a.Start)
		extra, extends := strings.CutPrefix(written, origin)
		columns := width(written, tab) - width(origin, tab) - min(least, 0)
		// A tab after spaces would have another width in its new place.
		if !extends || least < 0 || strings.Contains(extra, "\t") && strings.Contains(indent+f.unit, " ") {
			extra = strings.Repeat(" ", max(columns, 0))
		}
		if least <= 0 && (columns > 0 || !level(*a)) {
			extra = f.unit + extra
		}
		a.space, a.spare = indent+extra, indent+extra
	}
}

// mayBeLevel reports whether a later line of a declaration that starts with this
// token or comment may be as far left as the first.
func mayBeLevel(text string) bool {
	switch text {
	case ")", "]", "}", "is", ".", "=", "=>", ":=", "if":
		return true
	}
	return startsComment(text)
}

// edits compares the white space before each atom with what it should be.
func (f *formatter) edits(end int32) []Edit {
	var edits []Edit
	replace := func(start, end int32, text string) {
		if f.text[start:end] != text {
			edits = append(edits, Edit{Range{start, end}, text})
		}
	}
	// clear empties the lines in a stretch of white space, and returns the start of the last.
	clear := func(start, end int32) int32 {
		for at := start; at < end; at++ {
			if isLineBreak(f.text[at]) {
				if !strings.Contains(f.text[start:at], "\f") {
					replace(start, at, "")
				}
				start = at + 1
			}
		}
		return start
	}
	at := int32(0)
	for _, a := range f.atoms {
		replace(clear(at, a.Start), a.Start, a.space)
		at = a.End
	}
	if int(end) < len(f.text) || f.endsOpen {
		return edits
	}
	if last := clear(at, end); last == at && at > 0 && !isLineBreak(f.text[at-1]) {
		replace(last, end, lineBreakOf(f.text))
	} else {
		replace(last, end, "")
	}
	return edits
}
