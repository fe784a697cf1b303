package mixfix

import (
	"fmt"
	"slices"
	"strings"

	"maudelens/analysis/theory"
)

// unknownTokens reports the tokens that have no meaning in the scope, each once.
func (d *diagnosis) unknownTokens() []theory.Diagnostic {
	const most = 2 // more than that is seldom more slips
	var found []theory.Diagnostic
	var seen []string
	for _, at := range d.unknown {
		covered := len(found) > 0 && d.Tokens[at].Start < found[len(found)-1].Span.End
		if text := d.text(at); len(seen) < most && !slices.Contains(seen, text) && !covered {
			if explained := d.notAName(at); explained != nil {
				return append(found, explained...)
			}
			seen = append(seen, text)
			found = append(found, d.unknownToken(at)...)
		}
	}
	return found
}

// meaningless returns the positions of the unknown tokens.
func (d *diagnosis) meaningless() []int {
	c := d.newChart(d.Tokens)
	defer c.release()
	c.setRoot(d.root)
	var unknown []int
	covered := int32(0)
	for at, token := range d.Tokens {
		c.openings, c.leaves = c.openings[:0], c.leaves[:0]
		c.findOpenings(int32(at), nil, true)
		for _, o := range c.openings {
			covered = max(covered, o.end)
		}
		// Before the parser stopped, a token may have lain in a bubble. After that,
		// it is known if only some other construct has it.
		w := d.wordOf(token.Text)
		foreign := w != nil && !w.user && !c.strategic && at == d.stuck && (slices.Contains(strategyWords, token.Text) || slices.Contains(drawWords, token.Text))
		if at == 0 && c.defining {
			w, covered = nil, int32(min(len(d.sig.StratsByName[token.Text]), 1))
		}
		if at >= d.stuck && int32(at) >= covered && (w == nil || foreign) && confusableSigns[token.Text] == nil {
			unknown = append(unknown, at)
		}
	}
	return unknown
}

var strategyWords = strings.Fields("idle fail all top not test try one match xmatch amatch matchrew xmatchrew amatchrew or-else by * + ! ; | ?")

var plainPunctuation = strings.NewReplacer("“", `"`, "”", `"`, "„", `"`, "‘", "'", "’", "'", "–", "-", "—", "-", "−", "-", "⇒", "=>", "\u00a0", " ")

// notAName explains an unknown token after which the rest means nothing.
func (d *diagnosis) notAName(at int) []theory.Diagnostic {
	text, span := d.text(at), d.span(at, at+1)
	if plain := plainPunctuation.Replace(text); plain != text {
		end := at + 1
		for strings.Count(plain, `"`) == 1 && end < len(d.Tokens) {
			end++
			plain = plainPunctuation.Replace(quoted(d.Tokens[at:end]))
		}
		found := failure(d.span(at, end), "typographic-character", fmt.Sprintf("`%s` has a typographic character", shortened(text)), "write `"+plain+"`")
		if end == at+1 || !strings.Contains(plain, "...") {
			found[0].Fixes = []theory.Fix{certain(changeTo(found[0].Span, plain))}
		}
		return found
	}
	for _, mark := range []string{"--", "//"} {
		if strings.HasPrefix(text, mark) && (text == mark || mark == "//") {
			span.End = span.Start + int32(len(mark))
			return failure(span, "foreign-comment", "`"+mark+"` does not begin a comment", "comments begin with `---` or `***`", certain(changeTo(span, "--- ")))
		}
	}
	return nil
}

func (d *diagnosis) unknownToken(at int) []theory.Diagnostic {
	text, span := d.text(at), d.span(at, at+1)
	if colon := strings.LastIndexByte(text, ':'); colon > 0 && colon < len(text)-1 && !isQuoted(text) && d.split(at) == nil {
		return d.unknownSort(at, colon+1)
	}
	if text[0] == '.' && len(text) > 1 && d.text(at-1) == ")" {
		return d.unknownSort(at, 1)
	}
	term, strategy, sort := d.wantedAt(at)
	if sort && !term {
		return d.unknownSort(at, 0)
	}
	found := failure(span, "unknown-token", fmt.Sprintf("unknown identifier `%s`", shortened(text)), d.absentLiteral(text))
	otherwise := "declare it, or import the module that does"
	if _, natural := d.literals.classify("1"); text[0] == '-' && (text == "-" || d.isKnown(text[1:])) && len(natural) > 0 && natural[0].Minus == nil {
		otherwise = "natural numbers have `sd(M, N)` for a difference, and `-` needs `protecting INT .`"
	}
	if strategy {
		found[0].Code, found[0].Message = "unknown-strategy", fmt.Sprintf("unknown strategy or rule label `%s`", shortened(text))
	}
	if at == 0 && d.root.isDefining() {
		found[0].Message = fmt.Sprintf("`%s` is not declared as a strategy", shortened(text))
		otherwise = "declare it with `strat`"
	}
	if found[0].Help != "" {
		return found
	}
	if glued := text + ":" + d.text(at+2); d.text(at+1) == ":" && d.isKnown(glued) && (len(d.unknown) > 1 || d.mends(at, at+3, glued)) {
		found[0].Help, found[0].Fixes = "a variable with its sort is one token: write `"+glued+"`", []theory.Fix{changeTo(d.span(at, at+3), glued)}
		return found
	}
	if text == "_" {
		return d.wildcard(at)
	}
	if pieces := d.split(at); pieces != nil {
		spacedOut := strings.Join(pieces, " ")
		found[0].Help, found[0].Fixes = "only spaces and brackets separate tokens: write `"+spacedOut+"`", []theory.Fix{changeTo(span, spacedOut)}
		return found
	}
	if help := d.foreignHelp(text); help != "" {
		found[0].Help = help
		return found
	}
	for i, name := range d.suggestions(at, strategy) {
		if i == 0 {
			found[0].Help = "did you mean " + d.describe(name, strategy) + "?"
		}
		found[0].Fixes = append(found[0].Fixes, changeTo(span, name))
	}
	switch {
	case strategy:
	case d.isStatement():
		found[0].Fixes = append(found[0].Fixes, d.declarations(at)...)
	case found[0].Help == "":
		d.suggestInCommand(&found[0], at)
	}
	if found[0].Help == "" {
		found[0].Help = otherwise
	}
	return found
}

// wordAsCall finds a call of what is only a word in some operator's syntax, such
// as an attribute's name.
func (d *diagnosis) wordAsCall() []theory.Diagnostic {
	for at := d.stuck - 1; at <= d.stuck && at < len(d.Tokens); at++ {
		name := d.text(at)
		w := d.wordOf(name)
		if w == nil || !w.user || !isName(name) || len(d.sig.OpsByName[name]) > 0 || !d.isCall(at) || d.closer(at+1) == none ||
			!d.mends(at, d.closer(at+1)+1, hole) {
			continue
		}
		owner := slices.IndexFunc(d.sig.Ops, func(op *theory.Op) bool { return slices.Contains(op.Syntax, name) })
		if syntax := d.sig.Ops[owner].Syntax; syntax[0] == name && syntax[1] == "_" {
			continue // it may well be applied, to a wrong argument
		}
		found := failure(d.span(at, at+1), "unknown-token", fmt.Sprintf("there is no operator `%s`", name),
			"the word is only a part of `"+declaration(d.sig.Ops[owner])+"`")
		if d.isStatement() {
			found[0].Fixes = d.declarations(at)
		}
		return found
	}
	return nil
}

// wantedAt says what the parser would take at a position.
func (d *diagnosis) wantedAt(at int) (term, strategy, sort bool) {
	tokens := d.edited(at, len(d.Tokens))
	if d.stuck < at {
		tokens[d.stuck].Text = hole
	}
	c, _ := d.trial(tokens, d.root, strict)
	defer c.release()
	if int(c.at) < at {
		return true, false, false
	}
	return c.wanted(c.at, catTerm, anyKind, 0), c.wanted(c.at, catCall, anyKind, 0), c.wanted(c.at, catSort, anyKind, 0)
}

// unknownSort reports the sort that begins some bytes into a token.
func (d *diagnosis) unknownSort(at, offset int) []theory.Diagnostic {
	end := at + 1
	for d.text(end) == "{" && d.closer(end) != none {
		end = d.closer(end) + 1
	}
	name, span := strings.Join(texts(d.Tokens[at:end]), "")[offset:], d.span(at, end)
	span.Start += int32(offset)
	found := failure(span, "unknown-sort", fmt.Sprintf("unknown sort `%s`", shortened(name)), "declare it, or import the module that does")
	if near := d.nearestSorts(name); len(near) > 0 {
		found[0].Help, found[0].Fixes = "did you mean `"+near[0]+"`?", []theory.Fix{changeTo(span, near[0])}
	}
	return found
}

// absentLiteral says which module gives a literal that the scope lacks.
func (d *diagnosis) absentLiteral(text string) string {
	if module := d.ModuleOfLiteral(text); module != "" {
		return "this literal needs `protecting " + module + " .`"
	}
	return ""
}

// ModuleOfLiteral returns the module of the library that gives a literal, or ""
// if the text is none.
func (g *Grammar) ModuleOfLiteral(text string) string {
	if text == "" || strings.HasSuffix(text, ".") {
		return ""
	}
	g.prepare()
	form, _ := g.literals.classify(text)
	switch {
	case text == "0":
		return "NAT"
	case form == leafNumber && text[0] == '-':
		return "INT"
	}
	return map[leafForm]string{leafNumber: "NAT", leafRational: "RAT", leafFloat: "FLOAT", leafString: "STRING", leafQid: "QID"}[form]
}
