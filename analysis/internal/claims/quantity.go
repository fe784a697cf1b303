package claims

import (
	"cmp"
	"slices"

	"maudelens/analysis/internal/mixfix"
	"maudelens/analysis/internal/modules"
	"maudelens/analysis/theory"
	"maudelens/internal/lazy"
	"maudelens/syntax"
)

const (
	bound   = theory.BoundSort
	literal = theory.LiteralSort
)

// quantitativeSyntax lists the operators that theory.BoundSort describes, but for the comparisons.
var quantitativeSyntax = []modules.Constructor{
	{Name: "<>__", Sorts: []string{bound, formula, formula}, Prec: 53},
	{Name: "`[`]__", Sorts: []string{bound, formula, formula}, Prec: 53},
	{Name: "_U__", Sorts: []string{formula, bound, formula, formula}, Prec: 63},
	{Name: "_R__", Sorts: []string{formula, bound, formula, formula}, Prec: 63},
	{Name: "_W__", Sorts: []string{formula, bound, formula, formula}, Prec: 63},
	{Name: "P__", Sorts: []string{bound, formula, formula}, Prec: 65},
	{Name: "R__", Sorts: []string{bound, formula, formula}, Prec: 65},
	{Name: "=?", Sorts: []string{bound}},
	{Name: "`[_`,_`]", Sorts: []string{literal, literal, bound}},
	{Name: "@transient", Sorts: []string{literal, formula}},
	{Name: "@steady", Sorts: []string{formula}},
	{Name: "@estimate", Sorts: []string{formula}},
}

var (
	comparisons = []string{"<", "<=", ">", ">="}
	numeral     = lazy.Regexp(`^\d+(/\d*[1-9]\d*|(\.\d+)?([eE][-+]?\d{1,3})?)$`)
	gluedBound  = lazy.Regexp(`^(P|R|U|W|<>)?(<=?|>=?|=\?)([\d.eE/+-]*)$`)
)

// readBounds gives the numerals in bounds the names of their constants, so that
// they need no module of numbers. It also takes apart words such as `P>=0.9`, and
// reports whether there is anything quantitative.
func readBounds(written []syntax.Token) (tokens []syntax.Token, literals []string, found bool) {
	for _, token := range written {
		pieces := gluedBound().FindStringSubmatch(token.Text)
		if pieces == nil || pieces[1] == "" && !takesBound(tokens) {
			tokens = append(tokens, token)
			continue
		}
		for _, piece := range pieces[1:] {
			if piece != "" {
				token.Text, token.End = piece, token.Start+int32(len(piece))
				tokens, token.Start = append(tokens, token), token.End
			}
		}
	}
	name := func(at int) {
		if at < len(tokens) && numeral().MatchString(tokens[at].Text) {
			tokens[at].Text = "@" + tokens[at].Text
			literals, found = appendNew(literals, tokens[at].Text), true
		}
	}
	for i, token := range tokens {
		switch {
		case token.Text == "@steady" || token.Text == "@estimate" || token.Text == "@transient":
			found = true
			name(i + 2)
		case !takesBound(tokens[:i]):
		case token.Text == "=?" || slices.Contains(comparisons, token.Text):
			found = found || token.Text != "<"
			name(i + 1)
		case token.Text == "[" && i+4 < len(tokens) && tokens[i+2].Text == "," && tokens[i+4].Text == "]":
			name(i + 1)
			name(i + 3)
		}
	}
	return tokens, literals, found
}

// takesBound reports whether some tokens end in a connective that may have a bound.
func takesBound(tokens []syntax.Token) bool {
	n := len(tokens)
	return n > 0 && slices.Contains([]string{"P", "R", "U", "W", "<>"}, tokens[n-1].Text) ||
		n > 1 && tokens[n-2].Text == "[" && tokens[n-1].Text == "]"
}

// withBounds prepares a formula for a module that may have the quantitative syntax.
func withBounds(m *modules.Module, run mixfix.Run) mixfix.Run {
	if m.Public().SortsByName[bound] != nil {
		run.Tokens, _, _ = readBounds(run.Tokens)
	}
	return run
}

// declareBounds adds the quantitative syntax. A comparison also takes a term of the module's own numbers.
func (d dialect) declareBounds(x *modules.Extension, m *theory.Module, formulas string) {
	x.Sorts = append(x.Sorts, bound, literal)
	for _, op := range quantitativeSyntax {
		op.Sorts = slices.Clone(op.Sorts)
		for i, sort := range op.Sorts {
			op.Sorts[i] = cmp.Or(sort, formulas)
		}
		x.Ops = append(x.Ops, op)
	}
	numbers := []string{literal}
	for _, kind := range m.Kinds {
		if op := cmp.Or(kind.Successor, kind.Float); op != nil {
			numbers = append(numbers, op.Decls[0].Range.Name)
		}
	}
	for _, sort := range numbers {
		for _, sign := range comparisons {
			x.Ops = append(x.Ops, modules.Constructor{Name: sign + "_", Sorts: []string{sort, bound}})
		}
	}
	for _, name := range d.literals {
		x.Ops = append(x.Ops, modules.Constructor{Name: name, Sorts: []string{literal}})
	}
}
