package mixfix

import (
	"fmt"
	"slices"
	"strings"

	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// This file translates a run that is written in another notation, all its signs
// together, since no one of them alone makes it parse.

// A piece is a token, or one of several that were written without spaces.
type piece struct {
	at      int // the token
	written string
	options []string // what it may stand for, the likeliest first
	chosen  int
	// before and after are parentheses that the translation adds.
	before, after string
}

func (p *piece) text() string { return p.options[p.chosen] }

// translated reports whether the piece stands for another word.
func (p *piece) translated() bool { return p.text() != p.written && p.text() != hole }

// A translation is one choice for each piece of a run.
type translation struct {
	*diagnosis
	pieces []piece
	// owners gives the piece of each token that the last trial parsed.
	owners []int
}

// foreignTokens is foreignNotation for a run with unknown tokens.
func (d *diagnosis) foreignTokens() []theory.Diagnostic {
	if len(d.unknown) == 0 {
		return nil
	}
	return d.foreignNotation()
}

// foreignNotation finds the signs of other languages, and those that lack spaces.
func (d *diagnosis) foreignNotation() []theory.Diagnostic {
	defer func(work int) { d.work = work }(d.work) // a failure must leave the other guesses their budget
	t := d.newTranslation()
	if t == nil || !t.search() || !slices.ContainsFunc(t.pieces, t.isEvidence) {
		return nil
	}
	if fix, _ := t.fix(); len(fix.Edits) > 1 && !t.isForeign() {
		return nil // missing spaces are slips of their own, each with its error
	}
	found := t.failure()
	if i := slices.IndexFunc(t.pieces, func(p piece) bool { return p.text() == hole }); i >= 0 {
		found = append(found, d.unknownToken(t.pieces[i].at)...)
	}
	return found
}

// newTranslation lists the options of each piece. It is nil if nothing could change.
func (d *diagnosis) newTranslation() *translation {
	t, hopeful := &translation{diagnosis: d}, false
	for at := 0; at < len(d.Tokens); at++ {
		text := d.text(at)
		p := piece{at: at, written: text, options: append([]string{text}, translations(text)...)}
		_, isUnknown := slices.BinarySearch(d.unknown, at)
		if isUnknown && len(p.options) == 1 {
			if d.notAName(at) != nil {
				return nil
			}
			if parts := d.pieces(text); parts != nil {
				for _, part := range parts {
					t.pieces = append(t.pieces, piece{at: at, written: part, options: append([]string{part}, translations(part)...)})
				}
				hopeful = true
				continue
			}
		}
		// NuSMV writes A [ p U q ].
		if open := at; text == "[" || text == "]" {
			if text == "]" {
				open = d.quantifiedOpener(at)
			}
			if d.opensPath(open) {
				p.options = append(p.options, map[string]string{"[": "(", "]": ")"}[text])
			}
		}
		hopeful = hopeful || len(p.options) > 1
		if isUnknown {
			if p.options = p.options[1:]; isName(text) {
				p.options = append(p.options, hole)
			}
			if len(p.options) == 0 {
				return nil
			}
			if len(p.options) == 1 && p.options[0] == hole && d.isCall(at) {
				at = max(at, d.closer(at+1))
			}
		}
		t.pieces = append(t.pieces, p)
	}
	if !hopeful {
		return nil
	}
	return t
}

func (d *diagnosis) opensPath(at int) bool {
	return (d.text(at-1) == "A" || d.text(at-1) == "E") && d.text(at) == "[" && d.text(at+1) != "]"
}

// quantifiedOpener is opener in a claim, which alone may have path quantifiers.
func (d *diagnosis) quantifiedOpener(at int) int {
	if !d.isClaim() {
		return none
	}
	return d.opener(at)
}

// isClaim reports whether the run may be the formula of an annotation or of the command line.
func (d *diagnosis) isClaim() bool {
	return d.category() == catTerm && (!d.keyword.Present() || !isName(d.keyword.Text))
}

// search backtracks over the options until the run parses.
func (t *translation) search() bool {
	const window = 16 // how many pieces before a failure may be its cause
	for trials := 32 + 4*len(t.pieces); trials > 0 && t.work >= 0; trials-- {
		c, parsed := t.parse()
		failed := t.owners[min(int(c.furthest), len(t.owners)-1)]
		if c.release(); parsed {
			return true
		}
		i := failed
		for ; i >= 0 && t.pieces[i].chosen == len(t.pieces[i].options)-1; i-- {
			t.pieces[i].chosen = 0
		}
		if i < 0 || i < failed-window {
			return false
		}
		t.pieces[i].chosen++
	}
	return false
}

// parse tries the present choice. The caller releases the chart.
func (t *translation) parse() (*chart, bool) {
	tokens := make([]syntax.Token, 0, len(t.pieces))
	t.owners = t.owners[:0]
	for i := range t.pieces {
		p := &t.pieces[i]
		words := []string{p.text()}
		if p.translated() || p.before+p.after != "" {
			words = texts(syntax.Tokenize(p.before + p.text() + p.after))
		}
		for _, word := range words {
			// A claim gets the path quantifiers only once it is seen to use them.
			if (word == "A" || word == "E") && p.translated() && t.isClaim() && t.wordOf(word) == nil {
				word = "~"
			}
			tokens, t.owners = append(tokens, syntax.Token{Text: word}), append(t.owners, i)
		}
	}
	return t.trial(tokens, t.root, strict)
}

// changes reports whether a piece makes its token differ from what is written.
func (t *translation) changes(p piece) bool {
	return p.translated() || p.written != t.text(p.at) || p.before+p.after != ""
}

func (t *translation) isForeign() bool {
	return slices.ContainsFunc(t.pieces, func(p piece) bool { return p.translated() })
}

// isEvidence reports whether a piece shows another notation. In a statement, true
// where a formula is wanted is likelier to be a slip in the rest.
func (t *translation) isEvidence(p piece) bool {
	return t.changes(p) && (t.isClaim() || p.written != "true" && p.written != "false")
}

func (t *translation) failure() []theory.Diagnostic {
	first := t.pieces[slices.IndexFunc(t.pieces, t.changes)].at
	written, span := t.text(first), t.span(first, first+1)
	foreign := t.isForeign()
	regrouped := foreign && t.groupUntils()
	exact := !regrouped && t.isExact()
	fix, text := t.fix()
	found := failure(span, "unknown-token", fmt.Sprintf("unknown identifier `%s`", shortened(written)), "only spaces and brackets separate tokens: write `"+text+"`", fix)
	if foreign {
		found[0].Help = "in Maude's notation, write `" + text + "`"
	}
	if _, unknown := slices.BinarySearch(t.unknown, first); !unknown {
		found[0].Code, found[0].Message = "wrong-sign", fmt.Sprintf("`%s` does not apply to terms of this sort", written)
	}
	if foreign && t.plainImplications() {
		plain, text := t.fix()
		found[0].Help = "in Maude's notation, write `" + text + "`: its `=>` and `<=>` have a `[]` built in"
		found[0].Fixes, exact = []theory.Fix{plain, fix}, false
	}
	found[0].Fixes[0].Certain = exact
	return found
}

// fix returns the edits for the present choice, and the new text from the first to the last.
func (t *translation) fix() (theory.Fix, string) {
	var fix theory.Fix
	tokens, from, to := slices.Clone(t.Tokens), none, none
	for i := 0; i < len(t.pieces); {
		at, changed := t.pieces[i].at, false
		var words []string
		for ; i < len(t.pieces) && t.pieces[i].at == at; i++ {
			p := t.pieces[i]
			if changed = changed || t.changes(p); p.text() == hole {
				p.options, p.chosen = []string{p.written}, 0
			}
			words = append(words, p.before+p.text()+p.after)
		}
		if !changed {
			continue
		}
		tokens[at].Text, to = strings.Join(words, " "), at+1
		if t.text(at-1) == "]" && t.Tokens[at-1].End == t.Tokens[at].Start && !isSpecial(t.text(at)) {
			tokens[at].Text = " " + tokens[at].Text
		}
		if from == none {
			from = at
		}
		fix.Edits = append(fix.Edits, theory.Edit{Span: t.span(at, at+1), Text: tokens[at].Text})
	}
	for depth := nesting(tokens[from:to]); depth > 0 && to < len(tokens); to++ {
		depth += nesting(tokens[to : to+1])
	}
	text := strings.TrimSpace(quoted(tokens[from:to]))
	fix.Title = "Change to `" + text + "`"
	return fix, text
}

// nesting returns how many parentheses some tokens leave open.
func nesting(tokens []syntax.Token) (depth int) {
	for _, token := range tokens {
		depth += strings.Count(token.Text, "(") - strings.Count(token.Text, ")")
	}
	return depth
}
