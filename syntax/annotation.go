package syntax

import (
	"fmt"
	"slices"
	"strings"

	"maudelens/internal/claimform"
)

// maxFollowing is how many lines are kept for the module's grammar to judge.
const maxFollowing = 12

// startsClaim reports whether a line comment starts with the keyword of a claim.
func startsClaim(comment string) bool {
	rest := strings.TrimLeft(comment[markerSize:], " \t")
	if !strings.HasPrefix(rest, "@") {
		return false
	}
	_, ok := claimform.KindOf(rest[:wordEnd(rest, 0)])
	return ok
}

// A claimText is what an annotation is built from. Offsets count from its first comment.
type claimText struct {
	tokens    []Token
	end       int32
	following [][]Token
	// reach is the end of the last comment that was read.
	reach int32
}

// readClaim gathers the comment lines of the claim that starts in a comment.
func readClaim(text string, first Comment) claimText {
	text = text[first.Start:]
	c := claimText{end: first.End - first.Start}
	c.reach, c.tokens = c.end, commentTokens(text, Range{0, c.end})
	words := texts(c.tokens)
	gap := false // an empty comment line lies before this one
	for at, n := c.end, 0; n < claimform.MaxLines && len(c.following) < maxFollowing; n++ {
		comment, ok := nextComment(text, at)
		if !ok {
			break
		}
		line := commentTokens(text, comment.Range)
		if at = comment.End; len(line) == 0 {
			gap = true
			continue
		}
		if strings.HasPrefix(line[0].Text, "@") || gap && !claimform.NeverProse(line[0].Text) {
			break
		}
		gap, c.reach = false, at
		if isEcho(text[comment.Start:]) || c.following != nil || !claimform.Continues(words, texts(line)) {
			c.following = append(c.following, line)
		} else {
			c.tokens, words, c.end = append(c.tokens, line...), append(words, texts(line)...), at
		}
	}
	return c
}

// nextComment returns the comment that starts the line after an offset.
func nextComment(text string, at int32) (Comment, bool) {
	rest := strings.TrimLeft(text[at:], " \t")
	if rest == "" || !isLineBreak(rest[0]) {
		return Comment{}, false
	}
	rest = strings.TrimLeft(strings.TrimPrefix(strings.TrimPrefix(rest, "\r"), "\n"), " \t")
	if !startsComment(rest) {
		return Comment{}, false
	}
	return readComment(text, len(text)-len(rest)), true
}

// commentTokens returns the tokens of a comment, after a marker of any length.
func commentTokens(text string, comment Range) []Token {
	text = text[:comment.End]
	from := int(comment.Start + markerSize)
	if isEcho(text[comment.Start:]) {
		from++
	} else if rest := strings.TrimLeft(text[from:], text[from-1:from]); rest == "" || isSpace(rest[0]) {
		from = len(text) - len(rest)
	}
	tokens, _ := tokenize(text, from, nil, nil)
	return tokens
}

func texts(tokens []Token) []string {
	words := make([]string, len(tokens))
	for i, t := range tokens {
		words[i] = t.Text
	}
	return words
}

// buildAnnotation builds the claim at the start of a text, which runs to its reach.
func buildAnnotation(text string, c claimText) *Annotation {
	for _, line := range append([][]Token{c.tokens}, c.following...) {
		for i, t := range line {
			line[i].Text = text[t.Start:t.End] // so that it does not pin the whole file
		}
	}
	a := &Annotation{Node: Node{Text: text[:c.end], Hash: hash("annotation", text), Tokens: c.tokens, Keyword: c.tokens[0]}, Following: c.following}
	kind, _ := claimform.KindOf(a.Keyword.Text)
	a.Refute, a.Body = kind.Refute, c.tokens[1:]
	if n := len(a.Body); n > 0 && a.Body[n-1].Text == "." {
		a.Body = a.Body[:n-1]
	}
	if kind.Keyword != claimform.Test {
		a.splitOpaque()
	}

	b := builder{node: &a.Node}
	if e, found := unbalanced(&a.Node); found {
		b.fail(e)
	}
	if !slices.ContainsFunc(a.Body, func(t Token) bool { return kind.Relates(t.Text) }) {
		e := newError(a.Keyword.Range, codeBadAnnotation, fmt.Sprintf("`%s` needs a state, `%s` and a formula", kind.Keyword, kind.Relation))
		e.Help = fmt.Sprintf("write `%s initial %s formula`, and then `using strategy` if there is one", kind.Keyword, kind.Relation)
		if kind.Keyword == claimform.Test {
			e.Message, e.Help = "`@test` needs two terms, with `=` or `=>` between them", "write `@test term = value`, or `@test term => reachable`"
			// A note such as "@test this later" is no fault of the file.
			if claimform.Wordy(texts(a.Body)) {
				e.Severity = SeverityWarning
			}
		}
		b.fail(e)
	}
	return a
}

// splitOpaque moves a final "opaque a, b" out of the body.
func (a *Annotation) splitOpaque() {
	for i, t := range slices.Backward(a.Body) {
		if t.Text == claimform.Opaque && i > 0 && i < len(a.Body)-1 && slices.Contains(texts(a.Body[:i-1]), claimform.Using) {
			a.Opaque = slices.DeleteFunc(slices.Clone(a.Body[i+1:]), func(t Token) bool { return t.Text == "," })
			a.Body = a.Body[:i:i]
			return
		}
		if t.Text != "," && isSpecial(t.Text[0]) {
			return
		}
	}
}

// addAnnotation appends the claim that starts in a comment.
func (a *assembler) addAnnotation(items []Item, comment Comment) []Item {
	c := readClaim(a.file.Text, comment)
	place, read := Range{comment.Start, comment.Start + c.end}, a.file.Text[comment.Start:comment.Start+c.reach]
	// The lines after its text are part of what it means.
	decl := a.parser.reuse(a.change, place.Start, "comment", a.text(place))
	if decl == nil || decl.Base().Hash != hash("annotation", read) {
		decl = buildAnnotation(a.parser.own(read), c)
	}
	if len(decl.Base().errors) == 0 {
		a.known = append(a.known, placed{place.Start, "comment", decl})
	}
	for _, e := range decl.Base().errors {
		a.report(e.shift(comment.Start))
	}
	return append(items, Item{Decl: decl, Range: place, AfterEOF: a.afterEOF})
}
