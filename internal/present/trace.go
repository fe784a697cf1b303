package present

import (
	"cmp"
	"strings"
	"unicode/utf8"

	"maudelens/engine/report"
)

// A Row is a step of a trace, ready to be drawn. Its Label is the user's
// template for edges, if there is one.
type Row struct {
	report.Step
	Number              int  // from 1
	InLoop, First, Last bool // the last two, of the loop
	Pieces              []Piece
}

// A Piece is a stretch of a state that is drawn in one way. The texts of a
// state's pieces add up to the state.
type Piece struct {
	Text    string `json:"text"`
	Changed bool   `json:"changed,omitzero"` // the step before produced it
	Redex   bool   `json:"redex,omitzero"`   // this step rewrites it
	Folded  bool   `json:"folded,omitzero"`  // it is far enough from both to be hidden
}

// TraceOf returns the counterexample, the witness or the path of a result, or nil.
func TraceOf(result *report.CheckResult) *report.Trace {
	if result == nil {
		return nil
	}
	return cmp.Or(result.Counterexample, result.Witness, result.Path)
}

// StepAt returns a step of the prefix and then the cycle, made whole, if there is one at an index.
func StepAt(trace *report.Trace, index int) (report.Step, bool) {
	for at, step := range trace.Whole(index) {
		return step, at == index
	}
	return report.Step{}, false
}

// Rows numbers the steps of a trace, and splits their states. No piece is folded.
func Rows(trace *report.Trace) []Row {
	steps, loop := Steps(trace), len(trace.Prefix)
	rows := make([]Row, len(steps))
	for i, step := range trace.Whole(0) {
		rows[i] = Row{Step: step, Number: i + 1, InLoop: i >= loop, First: i == loop, Last: i >= loop && i == len(steps)-1, Pieces: Pieces(&step, steps[:i])}
		rows[i].Label = cmp.Or(step.EdgeLabel, step.Label)
	}
	return rows
}

// Pieces splits the state of a whole step that follows some others, or returns the user's label for it.
func Pieces(step *report.Step, before []*report.Step) []Piece {
	if step.StateLabel != "" {
		return []Piece{{Text: step.StateLabel}}
	}
	var produced []report.TextRange
	if len(before) > 0 {
		produced = before[len(before)-1].Replacement
	}
	return Split(step.Term, produced, Redex(step))
}

// Redex returns what to mark as rewritten: the portion that the rule matched, or,
// if that is the whole state or there is no one rule, what the step takes away.
func Redex(step *report.Step) []report.TextRange {
	if at := step.Position; at != nil && (len(at.Path) > 0 || at.Items != nil) {
		return at.Ranges
	}
	return step.Rewritten
}

// Split cuts a term's text where a mark starts or ends. Marks may overlap.
func Split(term string, changed, redex []report.TextRange) []Piece {
	type mark struct{ changed, redex bool }
	runes := []rune(term)
	marks := make([]mark, len(runes))
	for _, r := range changed {
		for i := r.Start; i < min(r.End, len(runes)); i++ {
			marks[i].changed = true
		}
	}
	for _, r := range redex {
		for i := r.Start; i < min(r.End, len(runes)); i++ {
			marks[i].redex = true
		}
	}
	var pieces []Piece
	for start, end := 0, 0; start < len(runes); start = end {
		for end < len(runes) && marks[end] == marks[start] {
			end++
		}
		pieces = append(pieces, Piece{Text: string(runes[start:end]), Changed: marks[start].changed, Redex: marks[start].redex})
	}
	return pieces
}

const (
	foldContext  = 10 // the characters kept, at least, beside a marked piece
	shortestFold = 12 // hiding fewer characters saves nothing
)

// Foldable returns the row's pieces, with the middle of each long unmarked one
// as a folded piece of its own. A fold lies between spaces, so it cuts no token.
// The first row stays whole, since the others are read against it.
func (r Row) Foldable() []Piece {
	if r.Number == 1 {
		return r.Pieces
	}
	var pieces []Piece
	for i, p := range r.Pieces {
		runes := []rune(p.Text)
		start, end := 0, len(runes)
		if i > 0 {
			start = min(foldContext, end)
		}
		if i < len(r.Pieces)-1 {
			end = max(end-foldContext+1, start)
		}
		inner, offset := string(runes[start:end]), len(string(runes[:start]))
		from, to := offset+strings.Index(inner, " ")+1, offset+strings.LastIndex(inner, " ")
		if p.Changed || p.Redex || to < from || utf8.RuneCountInString(p.Text[from:to]) < shortestFold {
			pieces = append(pieces, p)
		} else {
			pieces = append(pieces, Piece{Text: p.Text[:from]}, Piece{Text: p.Text[from:to], Folded: true}, Piece{Text: p.Text[to:]})
		}
	}
	return pieces
}

// TrueNames returns the names of the propositions that hold.
func TrueNames(names []string, values []bool) []string {
	var chosen []string
	for i, holds := range values {
		if holds {
			chosen = append(chosen, names[i])
		}
	}
	return chosen
}
