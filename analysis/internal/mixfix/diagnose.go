package mixfix

import (
	"fmt"
	"slices"
	"strings"

	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// diagnosisWork bounds all the trial parses for one failure together, so that a
// keystroke in a long broken statement stays cheap.
const diagnosisWork = 3_000_000

// A diagnosis looks for the one slip that explains a failed parse. Each guess
// is confirmed, where it can be, by parsing the text as it would be mended.
type diagnosis struct {
	*Scope
	request
	stuck int // the first token that no reading takes
	work  int
	// unknown holds the positions of the tokens that mean nothing, in order. With
	// several, no one repair can be confirmed by a parse.
	unknown []int
}

func (s *Scope) diagnose(req request, stuck int) []theory.Diagnostic {
	d := &diagnosis{Scope: s, request: req, stuck: stuck, work: diagnosisWork + workPerToken*len(req.Tokens)}
	d.unknown = d.meaningless()
	found := d.explain()
	// Text that is still being typed fails at its end. The missing period is
	// error enough.
	if last := len(req.Tokens) - 1; req.unended && (stuck >= last || found[0].Span.End >= req.Tokens[last].Start || d.labelEnd() == last) {
		return nil
	}
	return found
}

func (d *diagnosis) explain() []theory.Diagnostic {
	for _, explain := range []func() []theory.Diagnostic{
		d.nothingWritten, d.labelWithoutColon, d.labelWithoutBrackets, d.bareAttribute, d.unknownKeyword, d.sharedLine,
		d.missingPeriod, d.missingInnerPeriod, d.unknownAttribute, d.unbalanced,
		d.wrongConditionWord, d.wrongArrow, d.foreignTokens, d.unknownTokens, d.wrongKeyword, d.wrongSign, d.foreignNotation,
		d.missingComma, d.wrongArguments, d.missingParentheses, d.swappedArguments, d.wordAsCall, d.misplacedTerm,
	} {
		if found := explain(); found != nil {
			return found
		}
	}
	return d.unexpected()
}

// trial runs one parse on the shared budget. The caller releases the chart.
func (d *diagnosis) trial(tokens []syntax.Token, root *production, mode leniency) (*chart, bool) {
	c := d.newChart(tokens)
	c.work, c.lenient = d.work, mode
	parsed := c.recognise(root)
	d.work = c.work - len(tokens)
	return c, parsed
}

func (d *diagnosis) parsesAs(tokens []syntax.Token, root *production) bool {
	if d.work < 0 {
		return false
	}
	c, parsed := d.trial(tokens, root, strict)
	c.release()
	return parsed
}

// edited returns the tokens with those in [from, to) replaced.
func (d *diagnosis) edited(from, to int, with ...string) []syntax.Token {
	tokens := make([]syntax.Token, len(with))
	for i, text := range with {
		tokens[i].Text = text
	}
	return slices.Concat(d.Tokens[:from], tokens, d.Tokens[to:])
}

// mends reports whether an edit makes the run parse.
func (d *diagnosis) mends(from, to int, with ...string) bool {
	return d.work >= 0 && d.parsesAs(d.edited(from, to, with...), d.root)
}

// advances reports whether the parser gets past an edit and past its failure,
// though another slip may stop it later.
func (d *diagnosis) advances(from, to int, with ...string) bool {
	if d.work < 0 {
		return false
	}
	c, parsed := d.trial(d.edited(from, to, with...), d.root, strict)
	defer c.release()
	return parsed || int(c.furthest)-len(with)+to-from > max(to, d.stuck)
}

func (d *diagnosis) text(at int) string {
	if at < 0 || at >= len(d.Tokens) {
		return ""
	}
	return d.Tokens[at].Text
}

func failure(span theory.Span, code, message, help string, fixes ...theory.Fix) []theory.Diagnostic {
	return []theory.Diagnostic{{Span: span, Severity: theory.Error, Code: code, Message: message, Help: help, Fixes: fixes}}
}

func replacement(span theory.Span, title, text string) theory.Fix {
	return theory.Fix{Title: title, Edits: []theory.Edit{{Span: span, Text: text}}}
}

func changeTo(span theory.Span, text string) theory.Fix {
	return replacement(span, "Change to `"+text+"`", text)
}

func certain(fix theory.Fix) theory.Fix {
	fix.Certain = true
	return fix
}

// shapes says what a run of each category looks like.
var shapes = map[category]string{
	catTerm: "a term", catStrategy: "a strategy", catCall: "a strategy call", catRuleCondition: "a condition",
	catMembership: "`TERM : SORT`", catCondMembership: "`TERM : SORT if CONDITION`",
	catEquation: "`TERM = TERM`", catCondEquation: "`TERM = TERM if CONDITION`",
	catRule: "`TERM => TERM`", catCondRule: "`TERM => TERM if CONDITION`",
	catDefinition: "`CALL := STRATEGY`", catCondDefinition: "`CALL := STRATEGY if CONDITION`",
	catSearch: "`TERM =>* PATTERN`", catNarrow: "`TERM =>* PATTERN`", catMatch: "`PATTERN <=? TERM`",
	catSrewrite: "`TERM using STRATEGY`", catUnify: "`TERM =? TERM`", catVariantUnify: "`TERM =? TERM`",
	catVariantMatch: "`PATTERN <=? TERM`", catGetVariants: "a term",
}

func (d *diagnosis) nothingWritten() []theory.Diagnostic {
	if len(d.Tokens) > 0 {
		return nil
	}
	message := "expected " + shapes[d.category()]
	if d.keyword.Present() {
		message += " after `" + d.keyword.Text + "`"
	}
	return failure(d.spanOf(d.keyword), "no-parse", message, "")
}

// conditionalTwins pairs each keyword with the one that differs by a condition.
var conditionalTwins = map[string]string{
	"mb": "cmb", "eq": "ceq", "rl": "crl", "sd": "csd", "cmb": "mb", "ceq": "eq", "cq": "eq", "crl": "rl", "csd": "sd",
}

func (d *diagnosis) rootFor(keyword string) *production {
	return d.roots[statementKeywords[keyword].cat]
}

func (d *diagnosis) wrongKeyword() []theory.Diagnostic {
	keyword, span := d.keyword.Text, d.spanOf(d.keyword)
	twin := conditionalTwins[keyword]
	if twin == "" || !d.parsesAs(d.Tokens, d.rootFor(twin)) {
		return nil
	}
	if keyword[0] == 'c' {
		return failure(span, "missing-condition", fmt.Sprintf("`%s` needs a condition, and this has none", keyword),
			fmt.Sprintf("write `%s`, or add `if` and a condition", twin), changeTo(span, twin))
	}
	return failure(span, "unexpected-condition", fmt.Sprintf("`%s` cannot have a condition", keyword),
		fmt.Sprintf("write `%s`", twin), certain(changeTo(span, twin)))
}

// confusableSigns lists what people write by mistake, with what they may mean.
var confusableSigns = map[string][]string{
	"=": {"=>", ":=", "=?", "<-", "=>*", "=="}, "=>": {"=", ":=", "=>*"}, ":=": {"=", "=>", "<-"}, "==": {"=", "=>"},
	"->": {"=>", "=", "<-", "=>*"}, "::": {":"}, "<=": {"<=?"}, "=?": {"<=?"}, "<=?": {"=?"},
	"and": {`/\`}, ",": {`/\`}, "if": {"s.t."}, "s.t.": {"if"}, "by": {"using"},
}

// keywordsBySign gives the statement that a sign belongs to.
var keywordsBySign = map[string]string{"=": "eq", "=>": "rl"}

func (d *diagnosis) wrongSign() []theory.Diagnostic {
	for at := min(d.stuck, len(d.Tokens)-1); at >= 0; at-- {
		for _, sign := range confusableSigns[d.text(at)] {
			if d.mends(at, at+1, sign) {
				return d.signFailure(at, sign)
			}
		}
	}
	return nil
}

func (d *diagnosis) signFailure(at int, sign string) []theory.Diagnostic {
	written, span := d.text(at), d.span(at, at+1)
	found := failure(span, "wrong-sign", fmt.Sprintf("expected `%s` here, not `%s`", sign, written), "", changeTo(span, sign))
	other := keywordsBySign[written]
	if other == "" || !d.isStatement() {
		return found
	}
	if d.keyword.Text[0] == 'c' {
		other = conditionalTwins[other]
	}
	if d.parsesAs(d.Tokens, d.rootFor(other)) {
		found[0].Help = fmt.Sprintf("`%s` is for `%s`, and this is `%s`", written, other, d.keyword.Text)
		found[0].Fixes = append(found[0].Fixes, replacement(d.spanOf(d.keyword), "Change the keyword to `"+other+"`", other))
	} else if written == "=>" {
		found[0].Help = "only a rule may rewrite in its condition"
	}
	return found
}

// listed writes names as `a`, `b` or `c`.
func listed(names []string, conjunction string) string {
	codes := make([]string, len(names))
	for i, name := range names {
		codes[i] = "`" + name + "`"
	}
	return joined(codes, conjunction)
}

func joined(parts []string, conjunction string) string {
	if last := len(parts) - 1; last > 0 {
		return strings.Join(parts[:last], ", ") + " " + conjunction + " " + parts[last]
	}
	return strings.Join(parts, "")
}
