package ide

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"maudelens/analysis/internal/snapshot"
	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// runsOf splits an operator's name at its underscores, and each part into tokens.
func runsOf(name string) [][]string {
	var runs [][]string
	for part := range strings.SplitSeq(spelled(name), "_") {
		var run []string
		for _, t := range syntax.Tokenize(part) {
			run = append(run, t.Text)
		}
		runs = append(runs, run)
	}
	return runs
}

func (r *renaming) checkName() error {
	tokens := syntax.Tokenize(r.name)
	if len(tokens) == 0 || int(syntax.Extent(tokens).End) < len(r.name) || strings.ContainsAny(r.name, "\r\n") {
		return fmt.Errorf("`%s` is not a name", r.name)
	}
	if kind := r.at.kind(); len(r.at.Ops) == 0 || r.at.isField() {
		if len(tokens) > 1 || isPunctuation(r.name) {
			return fmt.Errorf("`%s` is not a name for a %s, which is one word", r.name, kind)
		}
		scope := r.at.unit.program.Scope()
		if kind == KindModule && scope.Module(r.name) != nil || kind == KindView && scope.View(r.name) != nil {
			return fmt.Errorf("there is a %s `%s` already", kind, r.name)
		}
		return nil
	}
	r.oldRuns, r.newRuns = runsOf(r.old), runsOf(r.name)
	sameShape := len(r.oldRuns) == len(r.newRuns)
	for i := 0; sameShape && i < len(r.oldRuns); i++ {
		sameShape = (len(r.oldRuns[i]) == 0) == (len(r.newRuns[i]) == 0) || r.involvesJuxtaposition() && i == 1
	}
	if !sameShape {
		return fmt.Errorf("`%s` must have its arguments in the same places as `%s`", r.name, r.old)
	}
	return nil
}

func (r *renaming) involvesJuxtaposition() bool { return r.old == "__" || r.name == "__" }

func (r *renaming) edits() []Replacement {
	var edits []Replacement
	for _, o := range r.found {
		place := o.place()
		switch {
		case o.term != nil && o.term.Op != nil && len(o.term.Marks) == 0:
			edits = append(edits, r.fillGaps(o)...)
		case r.newRuns == nil && o.word > 0: // the colon of an attribute
		case r.newRuns == nil:
			edits = append(edits, Replacement{place, r.name})
		case o.word == wholeName:
			edits = append(edits, Replacement{place, r.wholeName(o)})
		default:
			edits = append(edits, r.word(o))
		}
	}
	slices.SortStableFunc(edits, func(a, b Replacement) int {
		return cmp.Or(cmp.Compare(a.File.Path, b.File.Path), cmp.Compare(a.Start, b.Start))
	})
	return slices.DeleteFunc(edits, func(e Replacement) bool { return e.File.Slice(e.Range) == e.Text })
}

// wholeName spells the name for a declaration, or as one token for a prefix form.
func (r *renaming) wholeName(o *occurrence) string {
	tokens := syntax.Tokenize(r.name)
	if len(tokens) == 1 && !isPunctuation(r.name) {
		return r.name
	}
	place := o.place()
	switch {
	case o.term != nil && len(o.term.Args) == 0:
		return r.name
	case o.term != nil:
		return syntax.OperatorName(tokens).Text
	case o.unit.node.Keyword.Text == "op" || place.File.Text[place.Start-1] == '(':
		return r.name
	}
	return "(" + r.name + ")"
}

// word replaces one token of a mixfix application. The last of a run takes all
// the new tokens that are left.
func (r *renaming) word(o *occurrence) Replacement {
	run, index := 0, o.word
	for index >= len(r.oldRuns[run]) && run+1 < len(r.oldRuns) {
		run, index = run+1, index-len(r.oldRuns[run])
	}
	words := r.newRuns[run][min(index, len(r.newRuns[run])):]
	if index+1 < len(r.oldRuns[run]) {
		words = words[:min(len(words), 1)]
	}
	place := o.place()
	if len(words) == 0 {
		for place.File.Text[place.Start-1] == ' ' && !separates(place.File.Text[place.Start-2]) && int(place.End) < len(place.File.Text) && separates(place.File.Text[place.End]) {
			place.Start--
		}
	}
	return padded(place, strings.Join(words, " "))
}

// padded adds the spaces that keep a text from joining its neighbours.
func padded(place snapshot.Location, text string) Replacement {
	source := place.File.Text
	// A word may touch a bracket, but reads badly on its outer side.
	before, after := source[place.Start-1], byte(' ')
	if int(place.End) < len(source) {
		after = source[place.End]
	}
	left := !separates(before) || strings.IndexByte(")]}", before) >= 0 && text != ""
	right := !separates(after) || after == '(' && text != ""
	if text == "" && left && right || text != "" && left && !isSpecial(text[0]) {
		text = " " + text
	}
	if right && text != "" && !separates(text[len(text)-1]) {
		text += " "
	}
	return Replacement{place, text}
}

// fillGaps writes the new tokens between the arguments of __.
func (r *renaming) fillGaps(o *occurrence) []Replacement {
	var edits []Replacement
	for i := 1; i < len(o.term.Args); i++ {
		if gap, ok := o.unit.gap(o.term, i); ok {
			end := gap.Shift(o.unit.item.Start).End
			edit := padded(snapshot.Location{File: o.unit.file, Range: syntax.Range{Start: end, End: end}}, strings.Join(r.newRuns[1], " ")+" ")
			edits = append(edits, edit)
		}
	}
	return edits
}

// gap returns what lies before an argument of an operator that has no tokens,
// without the parentheses of the arguments.
func (u *unit) gap(t *theory.Term, argument int) (syntax.Range, bool) {
	left, right := t.Args[argument-1].Span, t.Args[argument].Span
	if !u.holds(left) || !u.holds(right) || left.End > right.Start {
		return syntax.Range{}, false
	}
	gap := syntax.Range{Start: left.End, End: right.Start}
	for _, token := range syntax.Tokenize(u.text(gap)) {
		if token.Text == "(" {
			gap.End = left.End + token.Start
			break
		}
		gap.Start = left.End + token.End
	}
	return gap, true
}
