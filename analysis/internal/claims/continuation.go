package claims

import (
	"fmt"
	"slices"
	"strings"

	"maudelens/analysis/internal/modules"
	"maudelens/analysis/theory"
	"maudelens/internal/claimform"
	"maudelens/syntax"
)

// takeFollowing extends a claim by the comment lines after it that only the
// module's grammar can tell from prose: those with which it parses, and those that
// start with a connective and have no sentence in them.
func (a *annotation) takeFollowing() {
	tokens := a.tokens
	var doubtful []syntax.Token // the first line left out, if it starts like a formula
	for _, line := range a.Following {
		said := words(line)
		adjacent := len(tokens) == len(a.tokens)
		infix, prefix := a.connective(said[0])
		joins := infix || claimform.Joins(words(tokens), said[0]) || a.isTest() && slices.Contains([]string{"if", claimform.Loop, claimform.Replay}, said[0])
		unknown := a.unknownWords(line)
		_, option := claimform.OptionOf(said[0])
		if adjacent && a.sound() && !joins && !option && slices.Contains(unknown, 0) || len(said) == 2 && claimform.NotesVerdict(said) && isTruthValue(said[1]) {
			break
		}
		tokens = slices.Concat(tokens, line)
		longer := a.read(tokens)
		if longer.sound() {
			a.tokens, a.reading, doubtful = tokens, longer, nil
			continue
		}
		if option && adjacent && !claimform.Wordy(said[1:]) {
			doubtful = line
			break
		}
		if !claimform.NeverProse(said[0]) && (claimform.NotesVerdict(said) || isProse(len(line), unknown)) {
			break
		}
		switch {
		case adjacent && joins && (claimform.NeverProse(said[0]) || !claimform.Wordy(said[1:])):
			a.tokens, a.reading = tokens, longer
		case adjacent && (joins || prefix):
			doubtful = line
		}
	}
	if doubtful != nil && !a.property.Broken {
		a.findings = append(a.findings, a.leftOut(doubtful))
	}
}

func isTruthValue(word string) bool { return word == "True" || word == "False" }

// sound reports whether a reading parses, and has no other words as opaque strategies.
func (r *reading) sound() bool {
	p := &r.property
	return !p.Broken && !slices.ContainsFunc(p.Opaque, func(name string) bool { return p.Module.StratsByName[name] == nil })
}

// connective reports whether a word follows a formula in some operator on
// formulas, and whether one starts with it.
func (r *reading) connective(word string) (infix, prefix bool) {
	m := r.property.Module
	if m.Temporal.Prop == nil {
		return false, false
	}
	formulas := m.Temporal.Prop.Kind
	for _, op := range m.Ops {
		if op.Range == formulas && len(op.Syntax) > 1 && op.Poly == nil && len(op.Domain) > 0 && op.Domain[0] == formulas {
			infix = infix || op.Syntax[0] == "_" && op.Syntax[1] == word
			prefix = prefix || op.Syntax[0] == word
		}
	}
	return infix, prefix
}

// unknownWords returns the positions of the tokens that mean nothing in the claim's module.
func (a *annotation) unknownWords(line []syntax.Token) []int {
	return a.unknownIn(modules.Of(a.property.Module), line)
}

// isProse reports whether a line has too many unknown words for them to be slips.
func isProse(length int, unknown []int) bool {
	for i := 1; i < len(unknown); i++ {
		if unknown[i] == unknown[i-1]+1 {
			return true
		}
	}
	return len(unknown) > 1 && 2*len(unknown) >= length
}

func (a *annotation) leftOut(line []syntax.Token) theory.Diagnostic {
	start := a.Span(syntax.Range{Start: line[0].Start, End: line[0].Start})
	return theory.Diagnostic{
		Span: a.Span(syntax.Extent(line)), Severity: theory.Warning, Code: codeUnread,
		Message: fmt.Sprintf("this line starts with `%s`, but the claim above does not parse with it, so it is not checked", line[0].Text),
		Help:    "correct it if it is part of the claim; if it is prose, put an empty comment line before it",
		Fixes: []theory.Fix{{Title: "Set it apart as prose", Edits: []theory.Edit{
			{Span: start, Text: "\n" + strings.TrimSpace(a.Text[:a.Keyword.Start]) + " "},
		}}},
	}
}
