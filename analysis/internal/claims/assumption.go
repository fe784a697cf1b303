package claims

import (
	"fmt"
	"slices"
	"strings"

	"maudelens/analysis/internal/mixfix"
	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// An actionReader reads actions from a run. It keeps only the first fault.
type actionReader struct {
	mixfix.Run // the tokens that remain
	last       syntax.Token
	findings   []theory.Diagnostic
	help       string
}

const assumptionHelp = "an assumption is `weak` or `strong`, then labels joined by `|` or `all`, then any variables in parentheses, as in `weak ask|tell(I), strong learn`"

func (r *actionReader) peek() string {
	if len(r.Tokens) == 0 || len(r.findings) > 0 {
		return ""
	}
	return r.Tokens[0].Text
}

func (r *actionReader) next() syntax.Token {
	r.last, r.Tokens = r.Tokens[0], r.Tokens[1:]
	return r.last
}

func (r *actionReader) accept(texts ...string) bool {
	ok := slices.Contains(texts, r.peek())
	if ok {
		r.next()
	}
	return ok
}

// detach makes a sign a token of its own, where it is glued inside the next token.
func (r *actionReader) detach(sign string) {
	before, after, found := strings.Cut(r.peek(), sign)
	if !found || before+after == "" {
		return
	}
	var pieces []syntax.Token
	start := r.Tokens[0].Start
	for _, text := range []string{before, sign, after} {
		if end := start + int32(len(text)); text != "" {
			pieces, start = append(pieces, syntax.Token{Text: text, Range: syntax.Range{Start: start, End: end}}), end
		}
	}
	r.Tokens = slices.Concat(pieces, r.Tokens[1:])
}

func (r *actionReader) span(from, to syntax.Token) theory.Span {
	return theory.Span{Anchor: r.Anchor, Range: theory.Range{Start: from.Start, End: to.End}}
}

func (r *actionReader) fail(expected string) {
	if len(r.findings) > 0 {
		return
	}
	at, message := r.last, fmt.Sprintf("expected %s after `%s`", expected, r.last.Text)
	if len(r.Tokens) > 0 {
		at, message = r.Tokens[0], fmt.Sprintf("expected %s, but found `%s`", expected, r.Tokens[0].Text)
	}
	r.findings = []theory.Diagnostic{{Span: r.span(at, at), Severity: theory.Error, Code: "no-parse", Message: message, Help: r.help}}
}

func (r *actionReader) expect(text string) {
	if !r.accept(text) {
		r.fail("`" + text + "`")
	}
}

func (r *actionReader) name(what string) theory.Name {
	if text := r.peek(); text == "" || len(text) == 1 && strings.Contains("()[]{},|", text) {
		r.fail(what)
		return theory.Name{}
	}
	token := r.next()
	return theory.Name{Text: token.Text, Span: r.span(token, token)}
}

// labels reads `all`, or labels joined by bars.
func (r *actionReader) labels() []theory.Name {
	if r.accept("all") {
		return nil
	}
	var labels []theory.Name
	for more := true; more; more = r.accept("|") {
		r.detach("|")
		label := r.name("the label of a rule")
		if label.Text == "opaque" && r.accept("(") {
			label = r.name("the name of a strategy")
			label.Text = "opaque(" + label.Text + ")"
			r.expect(")")
		}
		labels = append(labels, label)
		r.detach("|")
	}
	return labels
}

func readAssumptions(_ *mixfix.Scope, contents part, into *theory.Property) []theory.Diagnostic {
	r := &actionReader{Run: contents.Run, last: contents.keyword, help: assumptionHelp}
	for more := true; more; more = r.accept(",") {
		if !r.accept("weak", "strong") {
			r.fail("`weak` or `strong`")
		}
		first := r.last
		a := theory.Assumption{Strong: first.Text == "strong", Action: theory.Action{Labels: r.labels()}}
		if r.accept("(") {
			for more := true; more; more = r.accept(",") {
				a.Variables = append(a.Variables, r.name("a variable of the rule"))
			}
			r.expect(")")
		}
		a.Span = r.span(first, r.last)
		into.Assumptions = append(into.Assumptions, a)
	}
	if r.peek() != "" {
		r.fail("`,`")
	}
	return r.findings
}
