package syntax

import (
	"fmt"
	"slices"
	"strings"

	"maudelens/syntax/internal/cst"
)

// An assembler makes a File from the outline of a tree, and reports the errors
// that depend on more than one declaration.
type assembler struct {
	parser  *Parser
	file    *File
	change  cst.Change
	outline []cst.Node
	known   []placed
	built   []Decl // parallel to outline, or nil

	afterEOF                bool
	sawFullMaude            bool
	loadsFullMaude, ownLoop bool
	container               Decl // the header of the module or view being assembled, or nil
}

func (a *assembler) assemble() {
	a.built = a.prebuild()
	for i := 1; i < len(a.outline); i += int(a.outline[i].Size) {
		if kind := a.outline[i].Kind(); kind == "module" || kind == "view" {
			a.addContainer(i)
		} else {
			a.file.Items = a.add(a.file.Items, i)
		}
	}
}

func (a *assembler) text(r Range) string { return a.file.Text[r.Start:r.End] }

func (a *assembler) place(i int) Range { return Range{a.outline[i].Start, a.outline[i].End} }

func (a *assembler) report(e Error) {
	if !a.afterEOF {
		a.file.Errors = append(a.file.Errors, e)
	}
}

// add appends what a node of the outline holds: at most one declaration, and
// the echoes and annotations among its comments.
func (a *assembler) add(items []Item, i int) []Item {
	place, kind := a.place(i), a.outline[i].Kind()
	switch kind {
	case "comment":
		comment := readComment(a.file.Text, int(place.Start))
		comment.End = min(comment.End, place.End)
		return a.addComment(items, comment)
	case "foreign_comment":
		a.report(foreignComment(Token{a.text(place), place}))
		a.file.Comments = append(a.file.Comments, Comment{Range: place})
		return items
	case "stray_period":
		return items
	}
	decl := a.declaration(place, kind, func(text string) Decl {
		if a.built != nil && a.built[i] != nil {
			return a.built[i]
		}
		return a.parser.builder.build(text, kind, a.parser.tree.Declaration(i))
	})
	if a.followLoop(decl); decl.Base().unit != nil && !a.ownLoop {
		return a.addUnit(items, decl.Base().unit, place)
	}
	item := Item{Decl: decl, Range: place, AfterEOF: a.afterEOF}
	a.checkItem(item, i)
	items = append(items, item)
	for _, comment := range decl.Base().comments {
		items = a.addComment(items, Comment{comment.Shift(place.Start), comment.Bracketed})
	}
	if d, ok := decl.(*Directive); ok && a.container == nil && (d.Verb == "eof" || d.Verb == "quit") {
		a.afterEOF = true
	}
	return items
}

// declaration reuses or builds the declaration at a place.
func (a *assembler) declaration(place Range, kind string, build func(text string) Decl) Decl {
	decl := a.parser.reuse(a.change, place.Start, kind, a.text(place))
	if decl == nil {
		decl = build(a.parser.own(a.text(place)))
	}
	// Where a declaration with a slip ends depends on what follows it.
	if len(decl.Base().errors) == 0 {
		a.known = append(a.known, placed{place.Start, kind, decl})
	}
	return decl
}

func (a *assembler) checkItem(item Item, i int) {
	for _, e := range item.Decl.Base().errors {
		// Maude takes "sort A sort B ." for three sorts.
		if e.Code == codeMissingPeriod && a.outline[i].Kind() == "sort_declaration" && a.nextKind(i) == "sort_declaration" {
			e.Severity = SeverityWarning
		}
		a.report(e.shift(item.Start))
	}
	switch decl := item.Decl.(type) {
	case *Invalid:
		if len(item.Decl.Base().errors) == 0 {
			a.report(a.invalid(item))
		}
	case *FullMaude:
		if !a.sawFullMaude {
			a.report(Error{
				Range: item.Decl.Base().Keyword.Shift(item.Start), Severity: SeverityInfo, Code: codeFullMaude,
				Message: "this input for Full Maude or another loop is not Core Maude, and is not analysed: " + decl.Cause(a.file.Text, item.Start),
			})
		}
		a.sawFullMaude = true
	}
}

func (a *assembler) nextKind(i int) string {
	for i++; i < len(a.outline); i++ {
		if kind := a.outline[i].Kind(); kind != "comment" {
			return kind
		}
	}
	return ""
}

func (a *assembler) addComment(items []Item, comment Comment) []Item {
	a.file.Comments = append(a.file.Comments, comment)
	if comment.Bracketed {
		a.checkBracketed(comment)
		return items
	}
	a.checkCarriageReturn(comment)
	switch text := a.text(comment.Range); {
	case isEcho(text):
		return append(items, Item{Decl: a.declaration(comment.Range, "comment", buildEcho), Range: comment.Range, AfterEOF: a.afterEOF})
	case startsClaim(text):
		return a.addAnnotation(items, comment)
	}
	return items
}

// addContainer adds a module or a view, whose first child is its header and
// whose last is its closer.
func (a *assembler) addContainer(i int) {
	last := i + int(a.outline[i].Size) - 1
	items := a.add(make([]Item, 0, last-i), i+1)
	container := items[0]
	a.container = container.Decl
	for child := i + 2; child < last; child++ {
		items = a.add(items, child)
	}
	a.container = nil

	body, end := items[1:], a.place(last)
	container.Closer = Token{a.text(end), end}
	var outside []Item
	if !container.Closer.Present() {
		body, outside = splitAtCommands(body)
		container.Closer.Range = Range{container.End, container.End}
		if len(body) > 0 {
			container.Closer.Range = Range{body[len(body)-1].End, body[len(body)-1].End}
		}
	}
	container.End = max(container.End, container.Closer.End)
	container.Body = a.withoutCommands(body, container.Decl)
	a.checkCloser(container)
	a.file.Items = append(append(a.file.Items, container), outside...)
}

func belongsAtTop(item Item) bool {
	switch item.Decl.(type) {
	case *Command, *Directive:
		return true
	}
	return false
}

// splitAtCommands ends a body that has no end keyword before its final commands.
func splitAtCommands(items []Item) (body, outside []Item) {
	end := len(items)
	for i, item := range slices.Backward(items) {
		switch item.Decl.(type) {
		case *Command, *Directive:
			end = i
		case *Echo, *Annotation, *Invalid:
		default:
			return items[:end], items[end:]
		}
	}
	return items[:end], items[end:]
}

// withoutCommands reports the commands in a body, and makes them invalid.
func (a *assembler) withoutCommands(body []Item, header Decl) []Item {
	for i, item := range body {
		if !belongsAtTop(item) {
			continue
		}
		node := *item.Decl.Base()
		if len(node.errors) == 0 {
			a.report(Error{
				Range: node.Keyword.Shift(item.Start), Severity: SeverityError, Code: codeMisplaced,
				Message: fmt.Sprintf("the command `%s` cannot be inside a %s", node.Keyword.Text, noun(header)),
				Help:    fmt.Sprintf("move it after `%s`", closerOf(header)),
			})
		}
		node.Broken = true
		body[i].Decl = &Invalid{node}
	}
	return body
}

func (a *assembler) checkCloser(container Item) {
	header, closer := container.Decl.Base(), container.Closer
	want := closerOf(container.Decl)
	switch {
	case closer.Text == want || header.Broken && closer.Present() || a.endsInComment(closer.End):
	case closer.Present():
		if want == "endo" && closer.Text == "jbo" {
			return
		}
		a.report(Error{
			Range: closer.Range, Severity: SeverityError, Code: codeWrongEnd,
			Message: fmt.Sprintf("`%s` ends with `%s`, not `%s`", header.Keyword.Text, want, closer.Text),
			Fixes:   replacement(closer.Range, want),
		})
	case len(header.errors) == 0:
		// The keyword goes after any comment on the last line.
		at := closer.End + int32(strings.IndexAny(a.file.Text[closer.End:]+"\n", "\r\n"))
		if rest := strings.TrimSpace(a.file.Text[closer.End:at]); rest != "" && !startsComment(rest) {
			at = closer.End
		}
		a.report(Error{
			Range: Extent(header.Tokens[:min(2, len(header.Tokens))]).Shift(container.Start), Severity: SeverityError, Code: codeMissingEnd,
			Message: fmt.Sprintf("this %s has no `%s`", noun(container.Decl), want),
			Fixes:   []Fix{{fmt.Sprintf("Add `%s`", want), []Edit{{Range{at, at}, lineBreakOf(a.file.Text) + want}}}},
		})
	}
}

// endsInComment reports whether an unclosed comment took the rest of the file.
func (a *assembler) endsInComment(offset int32) bool {
	n := len(a.file.Errors)
	return n > 0 && a.file.Errors[n-1].Code == codeUnclosedComment && a.file.Errors[n-1].Start >= offset
}

func lineBreakOf(text string) string {
	switch i := strings.IndexByte(text, '\n'); {
	case i > 0 && text[i-1] == '\r':
		return "\r\n"
	case i < 0 && strings.Contains(text, "\r"):
		return "\r"
	}
	return "\n"
}

func noun(header Decl) string {
	switch {
	case header.Base().Keyword.Text == "view":
		return "view"
	case strings.HasSuffix(header.Base().Keyword.Text, "th"):
		return "theory"
	}
	return "module"
}

func closerOf(header Decl) string { return closers[header.Base().Keyword.Text] }
