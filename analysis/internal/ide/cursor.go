package ide

import (
	"slices"
	"sort"
	"strings"

	"maudelens/analysis/internal/mixfix"
	"maudelens/analysis/internal/snapshot"
	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// A cursor is a place where the user is typing.
type cursor struct {
	program *Program
	file    *snapshot.File
	word    syntax.Range // the part of a word that lies before it
	top     *syntax.Item // the module or view around it, or nil
	unit    *unit        // the declaration that it continues, or nil if it would start one
	before  []syntax.Token
	module  *theory.Module
}

func (p *Program) cursorAt(f *snapshot.File, offset int32) *cursor {
	c := &cursor{program: p, file: f, word: syntax.Range{Start: offset, End: offset}}
	for c.word.Start > 0 && (!separates(f.Text[c.word.Start-1]) || c.word.Start > 1 && f.Text[c.word.Start-2] == '`' && f.Text[c.word.Start-1] > ' ') {
		c.word.Start--
	}
	top := c.lastStarted(f.Syntax.Items)
	if top == nil {
		return c
	}
	item := top
	if isContainer(top) && (!top.Closer.Present() || c.word.Start <= top.Closer.Start) {
		c.top = top
		if inner := c.lastStarted(top.Body); inner != nil {
			item = inner
		}
	}
	p.focus(f, top)
	if u := p.unit(f, top, item); c.continues(u) {
		tokens, relative := u.node.Tokens, c.word.Start-item.Start
		c.unit, c.module = u, u.moduleAt(relative)
		c.before = tokens[:sort.Search(len(tokens), func(i int) bool { return tokens[i].End > relative })]
	}
	return c
}

func isContainer(item *syntax.Item) bool {
	switch item.Decl.(type) {
	case *syntax.Module, *syntax.View:
		return true
	}
	return false
}

// lastStarted returns the last item that starts before the word, apart from
// comments that end before it.
func (c *cursor) lastStarted(items []syntax.Item) *syntax.Item {
	for i := sort.Search(len(items), func(i int) bool { return items[i].Start >= c.word.Start }) - 1; i >= 0; i-- {
		switch items[i].Decl.(type) {
		case *syntax.Echo, *syntax.Annotation:
			if items[i].End < c.word.End {
				continue
			}
		}
		return &items[i]
	}
	return nil
}

// continues reports whether the word belongs to a declaration that starts before
// it. Past the end of one without a period, the layout decides.
func (c *cursor) continues(u *unit) bool {
	lines, extent := c.file.Lines, u.extent()
	line := lines.Line(c.word.Start)
	deeper := c.word.Start-lines.Range(line).Start > extent.Start-lines.Range(lines.Line(extent.Start)).Start
	tokens := u.node.Tokens
	previous := tokens[max(sort.Search(len(tokens), func(i int) bool { return tokens[i].End+extent.Start > c.word.Start })-1, 0)]
	startsLine := lines.Line(previous.End+extent.Start) < line
	switch u.item.Decl.(type) {
	case *syntax.Invalid, *syntax.Echo, *syntax.FullMaude:
		return !startsLine
	case *syntax.Annotation, *syntax.Directive:
		return !startsLine && c.word.Start >= extent.Start+u.node.Keyword.End
	case *syntax.Module, *syntax.View:
		return previous.Text != "is" || len(tokens) > 1 && previous == tokens[1]
	}
	if previous.Text == "." {
		// A word after a period is taken into the statement, until it is a keyword.
		return c.word.Start < extent.End && !startsLine && u.parses()
	}
	return !startsLine || deeper || c.word.End < extent.End || slices.Contains(cannotEnd, previous.Text)
}

// cannotEnd are tokens after which a declaration goes on, whatever the layout.
var cannotEnd = strings.Fields(`= => := -> if /\ using , ( [ {`)

func (u *unit) parses() bool { return len(u.unparsed) == 0 && !u.node.Broken }

func (c *cursor) prefix() string { return c.file.Slice(c.word) }

func (c *cursor) previous() string {
	if len(c.before) == 0 {
		return ""
	}
	return c.before[len(c.before)-1].Text
}

// since returns the tokens from an offset of the declaration up to the word.
func (c *cursor) since(start int32) []syntax.Token {
	return c.before[sort.Search(len(c.before), func(i int) bool { return c.before[i].Start >= start }):]
}

// last returns the index of the last of some tokens before the word, or -1.
func (c *cursor) last(texts ...string) int {
	for i, t := range slices.Backward(c.before) {
		if slices.Contains(texts, t.Text) {
			return i
		}
	}
	return -1
}

// open returns the indices of the brackets that are open at the word, outermost first.
func (c *cursor) open() []int {
	var open []int
	for i, t := range c.before {
		switch t.Text {
		case "(", "[", "{":
			open = append(open, i)
		case ")", "]", "}":
			open = open[:max(len(open)-1, 0)]
		}
	}
	return open
}

// innermost returns the innermost bracket that is open at the word, or "".
func (c *cursor) innermost() string {
	if open := c.open(); len(open) > 0 {
		return c.before[open[len(open)-1]].Text
	}
	return ""
}

// comment returns the comment that the cursor is in, if any.
func (c *cursor) comment() (syntax.Comment, bool) {
	comments, offset := c.file.Syntax.Comments, c.word.End
	i := sort.Search(len(comments), func(i int) bool { return comments[i].Start >= offset }) - 1
	if i < 0 || offset > comments[i].End || offset == comments[i].End && comments[i].Bracketed {
		return syntax.Comment{}, false
	}
	return comments[i], true
}

func (c *cursor) inString() bool {
	if c.unit == nil {
		return strings.Contains(c.prefix(), `"`)
	}
	offset := c.word.End - c.unit.item.Start
	i := tokenAt(c.unit.node.Tokens, offset)
	return i >= 0 && strings.Contains(c.unit.node.Text[c.unit.node.Tokens[i].Start:offset], `"`)
}

// expectation says what the mixfix parser would take at the word. It reports
// false outside terms, and an expectation of anything after tokens that are wrong.
func (c *cursor) expectation() (mixfix.Expectation, bool) {
	if c.unit == nil || c.module == nil {
		return mixfix.Expectation{}, false
	}
	grammar := grammarOf(c.module)
	var e mixfix.Expectation
	var known bool
	switch d := c.unit.item.Decl.(type) {
	case *syntax.Statement:
		start := d.Keyword.End
		if d.Label.Present() {
			start = d.Tokens[len("k[l]")].End
		}
		if start > c.word.Start-c.unit.item.Start {
			return e, false
		}
		e, known = grammar.Expect(d, c.since(start))
	case *syntax.Command:
		if !d.Terms || len(d.Body) > 0 && d.Body[0].Start > c.word.End-c.unit.item.Start && d.Module != nil && c.last(":") < 0 {
			return e, false
		}
		var tokens []syntax.Token
		if len(d.Body) > 0 {
			tokens = c.since(d.Body[0].Start)
		}
		e, known = grammar.Expect(d, tokens)
	case *syntax.Annotation:
		e, known = c.expectationInProperty(grammar)
	case *syntax.Mapping:
		switch i := c.last("term", "expr"); {
		case i < 1 || c.before[i-1].Text != "to":
			return e, false
		case c.before[i].Text == "expr":
			e, known = grammar.ExpectInStrategy(c.before[i+1:])
		default:
			e, known = grammar.Expect(nil, c.before[i+1:])
		}
	default:
		return e, false
	}
	if !known {
		e = mixfix.Expectation{Kinds: c.module.Kinds, Strategy: c.unit.isStrategic()}
	}
	return e, true
}

func (c *cursor) expectationInProperty(grammar *mixfix.Scope) (mixfix.Expectation, bool) {
	if using := slices.IndexFunc(c.before, func(t syntax.Token) bool { return t.Text == "using" }); using >= 0 {
		e, known := grammar.ExpectInStrategy(c.before[using+1:])
		if !e.Strategy && len(e.Kinds) == 0 {
			e.Words = append(e.Words, "opaque", "assuming")
		}
		return e, known
	}
	turnstile := max(c.last("|="), 0)
	if turnstile == 0 && c.last("@test") == 0 {
		return grammar.Expect(nil, c.before[c.last("@test", "=", "=>")+1:])
	}
	tokens, sort, next := c.before[turnstile+1:], c.module.Temporal.Prop, "using"
	if turnstile == 0 {
		sort, next = c.module.Temporal.State, "|="
	}
	e, known := grammar.Expect(nil, tokens)
	if sort != nil && len(e.Slots) == 0 && len(e.Kinds) > 0 {
		e.Wanted = append(e.Wanted, sort.Kind)
	}
	if len(tokens) > 0 && len(c.open()) == 0 && (len(e.Infix) > 0 || len(e.Kinds) == 0) {
		if e.Words = append(e.Words, next); turnstile > 0 {
			e.Words = append(e.Words, "assuming")
		}
	}
	return e, known
}
