package mixfix

import (
	"strings"

	"maudelens/analysis/theory"
)

// A Printer prints the values of one scope. It is safe for concurrent use.
type Printer struct {
	scope   *Scope
	options Options
	done    <-chan struct{} // or nil
	memory  *printMemory    // or nil
}

// Options are the flags of "set print". The zero value gives Maude's defaults.
type Options = theory.PrintOptions

// Printer returns a printer.
func (s *Scope) Printer(options Options) Printer { return Printer{scope: s, options: options} }

// WithVariables returns a printer that writes these variables without their
// sorts, and no others.
func (p Printer) WithVariables(variables []theory.Variable) Printer {
	p.scope, p.memory = p.scope.WithVariables(variables), nil
	return p
}

// Until returns a printer that cuts long terms short once a channel is closed.
func (p Printer) Until(done <-chan struct{}) Printer {
	p.done = done
	return p
}

// Term prints a term whose kind the reader does not know.
func (p Printer) Term(t *theory.Term) string { return p.TermIn(t, false) }

// TermIn prints a term. Where its kind is known, it needs fewer (t).Sort.
func (p Printer) TermIn(t *theory.Term, kindKnown bool) string {
	w := p.writer()
	w.memory = p.memory
	w.term(t, kindKnown)
	return w.finish()
}

// Ranges prints a term, and says which bytes each subterm took, without its
// parentheses. What is inside a number has no range.
func (p Printer) Ranges(t *theory.Term) (string, map[*theory.Term]theory.Range) {
	w := p.writer()
	w.ranges, w.memory = map[*theory.Term]theory.Range{}, p.memory
	w.term(t, false)
	return w.finish(), w.ranges
}

// Tokens prints a term as metaPrettyPrint does. A bracket or comma has no
// backquote, and the layout of a format attribute gives tokens such as \n.
func (p Printer) Tokens(t *theory.Term) []string {
	w := p.writer()
	w.listing = true
	w.term(t, false)
	return w.tokens
}

// StrategyTokens is Tokens for a strategy.
func (p Printer) StrategyTokens(s *theory.Strategy) []string {
	w := p.writer()
	w.listing = true
	w.strategy(s, anyPrec)
	return w.tokens
}

// Strategy prints a strategy expression.
func (p Printer) Strategy(s *theory.Strategy) string {
	w := p.writer()
	w.strategy(s, anyPrec)
	return w.text.String()
}

// Condition prints a condition.
func (p Printer) Condition(c theory.Condition) string {
	w := p.writer()
	w.condition(c)
	return w.text.String()
}

// Statement prints a statement from its keyword to its period.
func (p Printer) Statement(s *theory.Statement) string {
	w := p.writer()
	w.statement(s)
	return w.text.String()
}

// A writer collects one output, as text or as a list of tokens.
type writer struct {
	*Scope
	Options
	text    strings.Builder
	listing bool
	tokens  []string
	ranges  map[*theory.Term]theory.Range
	indent  int
	done    <-chan struct{}
	memory  *printMemory
}

func (p Printer) writer() *writer { return &writer{Scope: p.scope, Options: p.options, done: p.done} }

// ellipsis stands for what a printer has given up on.
const ellipsis = "..."

func (w *writer) stopped() bool {
	select {
	case <-w.done:
		return true
	default:
		return false
	}
}

func (w *writer) token(text string) {
	if w.listing {
		w.tokens = append(w.tokens, text)
	} else {
		w.text.WriteString(text)
	}
}

func (w *writer) space() {
	if !w.listing {
		w.text.WriteByte(' ')
	}
}

// phrase writes text that may hold several tokens, and no string or backquote
// that must stay whole.
func (w *writer) phrase(text string) {
	if !w.listing {
		w.text.WriteString(text)
		return
	}
	for _, special := range specialCharacters {
		text = strings.ReplaceAll(text, string(special), " "+string(special)+" ")
	}
	w.tokens = append(w.tokens, strings.Fields(text)...)
}

// layout obeys one word of a format attribute, and reports whether that
// replaces the usual space. Colours show only in a list of tokens.
func (w *writer) layout(directives string) (spaced bool) {
	for _, directive := range directives {
		switch directive {
		case 'd':
		case '+':
			w.indent++
		case '-':
			w.indent = max(w.indent-1, 0)
		case 'i':
			for range w.indent {
				spaced = w.blank('s', ' ')
			}
		case 'n':
			spaced = w.blank('n', '\n')
		case 't':
			spaced = w.blank('t', '\t')
		case 's':
			spaced = w.blank('s', ' ')
		default:
			if w.listing {
				w.token(`\` + string(directive))
			}
		}
	}
	return spaced
}

func (w *writer) blank(letter, character byte) bool {
	if w.listing {
		w.token(string([]byte{'\\', letter}))
	} else {
		w.text.WriteByte(character)
	}
	return true
}
