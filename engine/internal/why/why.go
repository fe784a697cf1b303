// Package why says why a rule does not apply, a term has its value or is stuck,
// or a part of a strategy fails. Kept terms go in, and reasons come out.
//
// What always holds: whether something applies is decided by the engine's own
// matcher. The approximate matcher here only chooses the words for a failure.
package why

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/machine"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/structure"
	"maudelens/engine/internal/term"
	"maudelens/engine/report"
)

// An Asker answers with one worker. Its methods run inside the worker's Try.
type Asker struct {
	w        *rewrite.Worker
	snapshot *analysis.Snapshot
	reader   *structure.Reader
	printer  analysis.Printer
	patterns map[patternKey]*rewrite.Pattern
	open     []*theory.Op // the functions whose values are being explained
}

// New returns an asker. The printer should ignore format attributes.
func New(w *rewrite.Worker, snapshot *analysis.Snapshot, printer analysis.Printer) *Asker {
	return &Asker{w: w, snapshot: snapshot, reader: structure.NewReader(w, printer), printer: printer, patterns: map[patternKey]*rewrite.Pattern{}}
}

// An Attempt is the outcome of trying something on a term.
type Attempt struct {
	// Distance is 0 if it applies, and otherwise grows with what would have to change.
	Distance int
	// Reasons words the outcome. That may take more work than finding it did.
	Reasons func() []report.Reason

	bindings []rewrite.Binding // of the match, if it applies
}

// The distances of the obstacles. A condition adds the fragments that remain, and
// a left side the cost of its misses.
const (
	withheld    = 1 // by the strategy, by an attribute or by an equation that says false
	conditional = 10
	unmatched   = 1000
	hopeless    = 1 << 20
)

// Applies reports whether nothing is in the way.
func (a Attempt) Applies() bool { return a.Distance == 0 }

func because(distance int, reason func() report.Reason) Attempt {
	return Attempt{Distance: distance, Reasons: func() []report.Reason { return []report.Reason{reason()} }}
}

// about names what each reason of an attempt is about.
func (a Attempt) about(name func() string) Attempt {
	words := a.Reasons
	a.Reasons = func() []report.Reason {
		reasons := words()
		for i := range reasons {
			reasons[i].About = cmp.Or(reasons[i].About, name())
		}
		return reasons
	}
	return a
}

// Nearest joins some attempts, of which there is at least one, and words the
// nearest of them, up to a number.
func Nearest(attempts []Attempt, most int) Attempt {
	slices.SortStableFunc(attempts, func(a, b Attempt) int { return a.Distance - b.Distance })
	return Attempt{Distance: attempts[0].Distance, Reasons: func() (reasons []report.Reason) {
		for _, attempt := range attempts[:min(most, len(attempts))] {
			reasons = append(reasons, attempt.Reasons()...)
		}
		return reasons
	}}
}

func (a *Asker) reason(code string, span theory.Span, format string, args ...any) report.Reason {
	return report.Reason{Code: code, Message: fmt.Sprintf(format, args...), Location: machine.Locate(a.snapshot, span)}
}

// longestQuote is the most characters of a term that a message quotes.
const longestQuote = 120

func quote(text string) string {
	text = strings.Join(strings.Fields(text), " ")
	if runes := []rune(text); len(runes) > longestQuote {
		text = string(runes[:longestQuote-1]) + "…"
	}
	return "`" + text + "`"
}

// Quote prints a term for a message.
func (a *Asker) Quote(t term.Term) string { return quote(a.Text(t)) }

// mostSubterms is the size up to which Text prints a term whole.
const mostSubterms = 500

// Text prints a term, with an ellipsis for the most of a large one.
func (a *Asker) Text(t term.Term) string {
	if a.w.TreeSize(t) <= mostSubterms {
		return a.reader.Text(t)
	}
	return a.reader.Abridged(t)
}

// source quotes the text at a span, or else what print gives.
func (a *Asker) source(span theory.Span, print func() string) string {
	return quote(a.Source(span, print))
}

// Source returns the text at a span on one line, or else what print gives.
func (a *Asker) Source(span theory.Span, print func() string) string {
	if at, ok := a.snapshot.Locate(span); ok && at.End > at.Start {
		return strings.Join(strings.Fields(at.Text()), " ")
	}
	return print()
}

func (a *Asker) written(t *theory.Term) string {
	return a.source(t.Span, func() string { return a.printer.TermOfKnownKind(t) })
}

// Name names a statement, as in "rule `send`".
func (a *Asker) Name(s *theory.Statement) string {
	noun := [...]string{theory.Membership: "membership", theory.Equation: "equation", theory.Rule: "rule", theory.Definition: "definition"}[s.Form]
	switch {
	case s.Label.Text != "":
		return noun + " `" + s.Label.Text + "`"
	case s.Form == theory.Definition:
		return noun + " " + a.expression(s.Call)
	}
	return noun + " for " + a.written(s.Left)
}

func (a *Asker) expression(e *theory.Strategy) string {
	return a.source(e.Span, func() string { return a.printer.Strategy(e) })
}

// Bindings prints the values of the variables that the user wrote in a statement, which may be nil.
func (a *Asker) Bindings(s *theory.Statement, values []rewrite.Binding) []report.Binding {
	if s == nil || s.Form == theory.Definition {
		s = &theory.Statement{}
	}
	return a.reader.Bindings(s, a.w.ExportBindings(values))
}

// IsLibrary reports whether a span lies in the library.
func (a *Asker) IsLibrary(span theory.Span) bool {
	at, ok := a.snapshot.Locate(span)
	return ok && at.File.IsLibrary()
}

func (a *Asker) eval(t *theory.Term, bindings []rewrite.Binding) term.Term {
	defer a.w.Release(a.w.Mark())
	return a.w.Keep(a.w.Reduce(a.w.Instantiate(t, bindings)))
}

// Keep returns the bindings that have values, with those kept.
func (a *Asker) Keep(bindings []rewrite.Binding) (kept []rewrite.Binding) {
	for _, b := range bindings {
		if b.Value != term.None {
			kept = append(kept, rewrite.Binding{Variable: b.Variable, Value: a.w.Keep(b.Value)})
		}
	}
	return kept
}

func valueOf(bindings []rewrite.Binding, v theory.Variable) term.Term {
	if i := slices.IndexFunc(bindings, func(b rewrite.Binding) bool { return b.Variable == v }); i >= 0 {
		return bindings[i].Value
	}
	return term.None
}

// article puts "a" or "an" before the name of a sort.
func article(sort *theory.Sort) string {
	if strings.ContainsAny(sort.Name[:1], "AEIOU") {
		return "an `" + sort.Name + "`"
	}
	return "a `" + sort.Name + "`"
}
