package mixfix

import (
	"fmt"
	"slices"
	"strings"

	"maudelens/analysis/theory"
)

// This file explains slips in the words that join the parts of a command or a statement.

// conditionWords are what people write for "such that" and for the "if" of a statement.
var conditionWords = strings.Fields("where when with provided st s.t st. such suchthat such-that")

func (d *diagnosis) wrongConditionWord() []theory.Diagnostic {
	at := d.stuck
	written, span := d.text(at), d.span(at, min(at+1, len(d.Tokens)))
	if !slices.Contains(conditionWords, written) || d.notAName(at) != nil {
		return nil
	}
	meant, edits := "", []theory.Edit(nil)
	for _, phrase := range []string{"such that", "using", "if"} {
		if meant == "" && d.advances(at, at+1, strings.Fields(phrase)...) && (phrase != "if" || d.mends(at, at+1, phrase)) {
			meant = phrase
		}
	}
	help := ""
	if twin := conditionalTwins[d.keyword.Text]; meant == "" && twin != "" && d.parsesAs(d.edited(at, at+1, "if"), d.rootFor(twin)) {
		meant, help, edits = "if", "a statement with a condition begins with `"+twin+"`", []theory.Edit{{Span: d.spanOf(d.keyword), Text: twin}}
	}
	if meant == "" {
		return nil
	}
	fix := changeTo(span, meant)
	fix.Edits, fix.Certain = append(edits, fix.Edits...), !d.isStatement()
	return failure(span, "wrong-sign", fmt.Sprintf("`%s` is no keyword: write `%s`", written, meant), help, fix)
}

var searchArrows = []string{"=>*", "=>!", "=>1", "=>+"}

const arrowsHelp = "`=>*` searches all reachable states, `=>!` the final ones, `=>1` those after one step and `=>+` those after at least one"

// wrongArrow finds a search whose arrow is misspelt or missing.
func (d *diagnosis) wrongArrow() []theory.Diagnostic {
	if d.category() != catSearch {
		return nil
	}
	if end := len(d.Tokens); d.stuck == end {
		return d.missingPattern()
	}
	for at := d.stuck; at > 0; at-- {
		written := d.text(at)
		if !strings.ContainsAny(written, ">→⇒") || slices.Contains(searchArrows, written) {
			continue
		}
		if glued := written + d.text(at+1); slices.Contains(searchArrows, glued) && d.mends(at, at+2, glued) {
			span := d.span(at, at+2)
			return failure(span, "wrong-sign", fmt.Sprintf("the arrow `%s` is one token", glued), "", certain(changeTo(span, glued)))
		}
		if strings.ContainsFunc(strings.TrimSuffix(written, "1"), isAlphanumeric) || !d.mends(at, at+1, "=>*") {
			continue
		}
		arrows, span := searchArrows, d.span(at, at+1)
		if meant := "=>" + written[len(written)-1:]; slices.Contains(arrows, meant) {
			arrows = []string{meant}
		}
		found := failure(span, "wrong-sign", fmt.Sprintf("expected %s here, not `%s`", listed(arrows, "or"), written), arrowsHelp)
		for _, arrow := range arrows {
			found[0].Fixes = append(found[0].Fixes, changeTo(span, arrow))
		}
		return found
	}
	return nil
}

// missingPattern finds a search that has only its initial term.
func (d *diagnosis) missingPattern() []theory.Diagnostic {
	t, end := d.quietTerm(d.Run, nil), len(d.Tokens)
	if t == nil {
		return nil
	}
	pattern := "X:" + maximal(t.Sort).Name
	found := failure(d.span(end-1, end), "no-parse", "this search has no arrow and no pattern",
		"add `=>* "+pattern+"` for all reachable states, or `=>! "+pattern+"` for the final ones")
	for _, arrow := range searchArrows[:2] {
		found[0].Fixes = append(found[0].Fixes, replacement(d.span(end, end), "Add `"+arrow+" "+pattern+"`", " "+arrow+" "+pattern))
	}
	return found
}

// maximal returns a maximal sort above one.
func maximal(sort *theory.Sort) *theory.Sort {
	if sort.IsKind() {
		sort = sort.Kind.Sorts[1]
	}
	for len(sort.Supers) > 0 && !sort.Supers[0].IsKind() {
		sort = sort.Supers[0]
	}
	return sort
}
