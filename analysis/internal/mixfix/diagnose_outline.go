package mixfix

import (
	"fmt"
	"slices"
	"strings"

	"maudelens/analysis/theory"
)

// This file explains slips in what surrounds the body of a statement: its label,
// its attributes, and the period and keyword that end it.

// labelEnd returns the position of the bracket that ends an initial [label].
func (d *diagnosis) labelEnd() int {
	const end = 2
	if d.isStatement() && d.text(0) == "[" && d.text(end) == "]" {
		return end
	}
	return none
}

func (d *diagnosis) labelWithoutColon() []theory.Diagnostic {
	end := d.labelEnd()
	if end == none || !d.mends(0, end+1) {
		return nil
	}
	return failure(d.span(end, end+1), "missing-token", fmt.Sprintf("a `:` is missing after the label `%s`", shortened(d.text(1))), "",
		certain(replacement(d.span(end+1, end+1), "Insert `:`", " :")))
}

func (d *diagnosis) labelWithoutBrackets() []theory.Diagnostic {
	if !d.isStatement() || d.root.isDefining() || d.text(1) != ":" || !d.mends(0, 2) {
		return nil
	}
	label, span := "["+d.text(0)+"]", d.span(0, 1)
	return failure(span, "missing-token", "a label needs brackets", "write `"+shortened(label)+" :`", certain(changeTo(span, label)))
}

func (d *diagnosis) bareAttribute() []theory.Diagnostic {
	last := len(d.Tokens) - 1
	if !d.isStatement() || !slices.Contains(statementAttributes, d.text(last)) || !d.mends(last, last+1) {
		return nil
	}
	attribute, span := "["+d.text(last)+"]", d.span(last, last+1)
	return failure(span, "missing-token", "an attribute needs brackets", "write `"+attribute+"`", certain(changeTo(span, attribute)))
}

// isCompleteBefore reports whether the tokens before a position are a whole
// body, with or without attributes.
func (d *diagnosis) isCompleteBefore(at int) bool {
	if open := d.opener(at - 1); d.text(at-1) == "]" && open > 0 && slices.Contains(statementAttributes, d.text(open+1)) {
		at = open
	}
	return d.parsesAs(d.Tokens[:at], d.root)
}

// unknownKeyword finds a period that would have ended the run if a keyword had
// followed it.
func (d *diagnosis) unknownKeyword() []theory.Diagnostic {
	for at := 1; d.isStatement() && at < len(d.Tokens)-1; at++ {
		if d.text(at) != "." || !d.isCompleteBefore(at) {
			continue
		}
		word, span := d.text(at+1), d.span(at+1, at+2)
		if d.wordOf(".") != nil && (d.stuck > at+1 || d.isKnown(word)) {
			continue // the period is an operator, and the slip is further on
		}
		found := failure(span, "unknown-keyword", fmt.Sprintf("`%s` is not a keyword, so the period before it does not end the statement", shortened(word)), "")
		if near := Nearest(word, openingKeywords); near != "" {
			found[0].Help, found[0].Fixes = "did you mean `"+near+"`?", []theory.Fix{changeTo(span, near)}
		}
		if d.wordOf(".") == nil || found[0].Fixes != nil {
			return found
		}
	}
	return nil
}

// sharedLine finds a command that goes on past its period, into the next one.
func (d *diagnosis) sharedLine() []theory.Diagnostic {
	for at := 1; d.keyword.Present() && !d.isStatement() && at <= d.stuck+1; at++ {
		if d.text(at) == "." && slices.Contains(openingKeywords, d.text(at+1)) && d.isCompleteBefore(at) {
			word := d.span(at+1, at+2)
			gap := word
			gap.Start, gap.End = d.Tokens[at].End, word.Start
			return failure(word, "unexpected-token", fmt.Sprintf("`%s` is part of the command before it", d.text(at+1)),
				"a period ends a command only at the end of a line", certain(replacement(gap, "Start a new line", "\n")))
		}
	}
	return nil
}

var openingKeywords = strings.Fields(`
	sort sorts subsort subsorts op ops var vars mb cmb eq ceq cq rl crl sd csd strat strats msg msgs class subclass
	subclasses protecting pr including inc extending ex generated-by endfm endm endsm endom endfth endth endsth endoth
	red reduce rew rewrite frew frewrite erew erewrite srew srewrite dsrew dsrewrite search match xmatch parse
	show set select fmod mod smod omod fth th sth oth view load sload quit`)

func (d *diagnosis) periodFailure(at int) []theory.Diagnostic {
	return failure(d.span(at-1, at), "missing-period", fmt.Sprintf("a period is missing before `%s`", shortened(d.text(at))),
		"end it with a space and a period", certain(replacement(d.span(at, at), "Add the period", " .")))
}

// missingInnerPeriod finds the same slip inside a term, such as a metamodule.
func (d *diagnosis) missingInnerPeriod() []theory.Diagnostic {
	const lookBack = 4 // the next declaration may begin like a continuation
	if d.wordOf(".") == nil {
		return nil
	}
	for at := d.stuck; at > max(d.stuck-lookBack, 0); at-- {
		if at < len(d.Tokens) && d.mends(at, at, ".") {
			return d.periodFailure(at)
		}
	}
	return nil
}

// missingPeriod finds a run that is complete just before a keyword.
func (d *diagnosis) missingPeriod() []theory.Diagnostic {
	if !d.keyword.Present() {
		return nil
	}
	for at := min(d.stuck, len(d.Tokens)-1); at > 0; at-- {
		if !slices.Contains(openingKeywords, d.text(at)) {
			continue
		}
		if d.isCompleteBefore(at) {
			return d.periodFailure(at)
		}
	}
	return nil
}

var statementAttributes = []string{"owise", "otherwise", "nonexec", "label", "metadata", "print", "variant", "narrowing", "extension", "dnt"}

func (d *diagnosis) isStatement() bool {
	return catMembership <= d.category() && d.category() <= catCondDefinition
}

func (d *diagnosis) unknownAttribute() []theory.Diagnostic {
	last := len(d.Tokens) - 1
	open := d.opener(last)
	if !d.isStatement() || d.text(last) != "]" || open <= 0 || open+1 == last || d.stuck > open+1 {
		return nil
	}
	name, span := d.text(open+1), d.span(open+1, open+2)
	near := nearest(name, statementAttributes)
	if len(near) == 0 && d.stuck > open || !d.parsesAs(d.Tokens[:open], d.root) {
		return nil
	}
	message := fmt.Sprintf("`%s` is not an attribute of a statement", shortened(name))
	if len(near) == 0 {
		return failure(span, "unknown-attribute", message, "statements take "+listed(statementAttributes, "and"))
	}
	return failure(span, "unknown-attribute", message, "did you mean `"+near[0]+"`?", changeTo(span, near[0]))
}
