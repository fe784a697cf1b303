package analysis

import (
	"context"

	"maudelens/analysis/internal/mixfix"
	"maudelens/analysis/internal/modules"
	"maudelens/analysis/theory"
)

// A Printer prints the terms, strategies and statements of one module as Maude
// does. It is safe for concurrent use, and takes terms of any depth. Literals
// and variables need their Sort; without it, (t).Sort names any sort of the kind.
type Printer struct{ printer mixfix.Printer }

// NewPrinter returns a printer for a module.
func NewPrinter(m *theory.Module, options theory.PrintOptions) Printer {
	return Printer{modules.Of(m).Parser().Printer(options)}
}

// WithVariables returns a printer that writes these variables without their
// sorts, in place of the module's own.
func (p Printer) WithVariables(variables []theory.Variable) Printer {
	return Printer{p.printer.WithVariables(variables)}
}

// WithContext returns a printer that gives up when the context ends. What it
// prints from then on is incomplete, so the caller must look at the context too.
func (p Printer) WithContext(ctx context.Context) Printer {
	return Printer{p.printer.Until(ctx.Done())}
}

// Remembering returns a printer for one goroutine and a series of terms that share
// nodes, which must not change. It copies the text of a node that it has lately
// printed, and Ranges has no entry for such a node.
func (p Printer) Remembering() Printer { return Printer{p.printer.Remembering()} }

// Term prints a term, with (t).Sort wherever its kind would be in doubt.
func (p Printer) Term(t *theory.Term) string { return p.printer.Term(t) }

// TermOfKnownKind prints a term for a reader who knows its kind.
func (p Printer) TermOfKnownKind(t *theory.Term) string { return p.printer.TermIn(t, true) }

// Ranges prints a term, and says which bytes each subterm took, without its
// parentheses. A node that occurs twice has its last range, and what is inside a
// number has none.
func (p Printer) Ranges(t *theory.Term) (string, map[*theory.Term]theory.Range) {
	return p.printer.Ranges(t)
}

// Tokens prints a term as metaPrettyPrint does. A bracket or comma has no
// backquote, and the layout of a format attribute gives tokens such as \n.
func (p Printer) Tokens(t *theory.Term) []string { return p.printer.Tokens(t) }

// Strategy prints a strategy expression.
func (p Printer) Strategy(s *theory.Strategy) string { return p.printer.Strategy(s) }

// StrategyTokens is Tokens for a strategy.
func (p Printer) StrategyTokens(s *theory.Strategy) []string { return p.printer.StrategyTokens(s) }

// Condition prints a condition.
func (p Printer) Condition(c theory.Condition) string { return p.printer.Condition(c) }

// Statement prints a statement from its keyword to its period.
func (p Printer) Statement(s *theory.Statement) string { return p.printer.Statement(s) }

// Quote returns the literal for a string.
func Quote(text string) string { return mixfix.Quote(text) }

// Unquote returns the bytes that a string literal stands for.
func Unquote(literal string) string { return mixfix.Unquote(literal) }

// FormatFloat returns the literal for a float.
func FormatFloat(value float64) string { return mixfix.FormatFloat(value) }
