package mixfix

import (
	"fmt"
	"slices"
	"strings"

	"maudelens/analysis/theory"
)

// unexpected is the last resort: it says where the parser stopped, and what it
// could have taken there.
func (d *diagnosis) unexpected() []theory.Diagnostic {
	at, expected := d.stuck, d.expectedAt(d.stuck)
	if at >= len(d.Tokens) {
		help := ""
		if d.category() != catTerm && d.category() != catStrategy {
			help = "the form is " + shapes[d.category()]
		}
		return failure(d.span(at-1, at), "no-parse", fmt.Sprintf("expected %s after `%s`", expected, shortened(d.text(at-1))), help)
	}
	span := d.span(at, at+1)
	if w := d.wordOf(d.text(at)); w != nil && w.user && len(w.starts) > 0 && strings.HasPrefix(expected, "a term") {
		if wanted := d.sortsWantedAt(at); wanted != nil {
			expected = sortList(wanted) + ", and no term of that kind begins so"
		}
	}
	found := failure(span, "no-parse", fmt.Sprintf("unexpected `%s`", shortened(d.text(at))), "expected "+expected)
	if d.isRedundant(at) && d.mends(at, at+1) {
		found[0].Fixes = append(found[0].Fixes, replacement(span, "Remove it", ""))
	}
	for _, separator := range []string{";", `/\`} {
		if at > 0 && d.mends(at, at, separator) {
			found[0].Help = fmt.Sprintf("is a `%s` missing before it?", separator)
			found[0].Fixes = append(found[0].Fixes, replacement(d.span(at, at), "Insert `"+separator+"`", " "+separator))
			break
		}
	}
	return found
}

// isRedundant reports whether a token can go without a loss of meaning: it is
// punctuation, or it repeats the one before.
func (d *diagnosis) isRedundant(at int) bool {
	text := d.text(at)
	return isSpecial(text) || text == "." || text == ";" || text == d.text(at-1) && !slices.Contains([]string{"not", "~", "-"}, text)
}

// chartUpTo parses the first tokens, and keeps every way to go on from them.
// The failed parse got that far, so this needs no budget of its own.
func (d *diagnosis) chartUpTo(at int) *chart {
	c := d.newChart(d.Tokens[:at])
	c.unpruned = true
	c.recognise(d.root)
	return c
}

// expectedAt describes what may follow the first tokens.
func (d *diagnosis) expectedAt(at int) string {
	c := d.chartUpTo(at)
	defer c.release()
	var phrases, words []string
	note := func(list *[]string, text string) {
		if !slices.Contains(*list, text) {
			*list = append(*list, text)
		}
	}
	for _, index := range c.waitersAt(c.at) {
		switch w := &c.items[index]; {
		case w.dot == 1 && w.prod.rhs[0].goal != nil && w.goal.cat == catTerm:
			// Juxtaposition could go on after nearly any term, which tells nothing.
		case w.goal.cat == catSort:
			note(&phrases, "a sort")
		case w.goal.cat == catDotSort:
		case w.goal.cat == catStrategy || w.goal.cat == catStrategies || c.defining && w.dot == 0:
			note(&phrases, "a strategy")
		default:
			note(&phrases, "a term")
		}
	}
	for _, it := range c.items {
		if it.end == c.at && !it.finished() && it.prod.rhs[it.dot].word != nil {
			note(&words, it.prod.rhs[it.dot].word.text)
		}
	}
	return describeExpected(phrases, append(words, d.signsAfter(at)...))
}

// signsAfter returns the signs of the fixed syntax that can follow a complete
// term at a position. The chart has no item for them until it sees one.
func (d *diagnosis) signsAfter(at int) []string {
	var signs []string
	for _, sign := range []string{"=", "=>", ":", ":=", "=>*", "<=?", "=?", "using"} {
		c, _ := d.trial(d.edited(at, len(d.Tokens), sign), d.root, strict)
		if int(c.furthest) > at && (d.wordOf(sign) == nil || !d.wordOf(sign).user) && len(signs) < 2 {
			signs = append(signs, sign)
		}
		c.release()
	}
	return signs
}

func describeExpected(phrases, words []string) string {
	const most = 5
	for _, text := range words {
		if code := "`" + text + "`"; len(phrases) < most && !slices.Contains(phrases, code) {
			phrases = append(phrases, code)
		}
	}
	if len(phrases) == 0 {
		return "an operator"
	}
	return joined(phrases, "or")
}
