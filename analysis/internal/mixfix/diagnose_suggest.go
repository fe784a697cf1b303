package mixfix

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"maudelens/analysis/theory"
)

func (d *diagnosis) isKnown(text string) bool {
	_, kinds := d.literals.classify(text)
	return d.wordOf(text) != nil || d.variables[text] != nil || len(d.sig.OpsByName[text]) > 0 || len(kinds) > 0 ||
		len(d.sig.StratsByName[text]) > 0 || d.sig.SortsByName[text[strings.LastIndexByte(text, ':')+1:]] != nil ||
		d.root.isStrategic() && d.hasLabel(text)
}

// split returns the known tokens that one is made of, if they are likely meant.
func (d *diagnosis) split(at int) []string {
	text := d.text(at)
	pieces := d.pieces(text)
	if pieces == nil || translations(text) != nil || slices.ContainsFunc(pieces, func(piece string) bool { return !d.isKnown(piece) }) {
		return nil
	}
	if d.mends(at, at+1, pieces...) || !isName(text) && (d.advances(at, at+1, pieces...) || at > d.stuck && !slices.ContainsFunc(pieces, isForeign)) {
		return pieces
	}
	return nil
}

func isForeign(sign string) bool { return translations(sign) != nil }

// pieces splits a token such as N+1 into as few known tokens and foreign signs
// as it can, and never between two letters or digits.
func (d *diagnosis) pieces(text string) []string {
	const longest = 64
	if len(text) > longest {
		return nil
	}
	best := make([][]string, len(text)+1)
	best[0] = []string{}
	for end := 1; end <= len(text); end++ {
		before, _ := utf8.DecodeLastRuneInString(text[:end])
		after, _ := utf8.DecodeRuneInString(text[end:])
		if end < len(text) && (!utf8.RuneStart(text[end]) || isAlphanumeric(before) && isAlphanumeric(after)) {
			continue
		}
		for start := range end {
			shorter := best[end] == nil || len(best[start])+1 < len(best[end])
			if piece := text[start:end]; best[start] != nil && shorter && (d.isKnown(piece) || isForeign(piece)) && (start == 0 || !isSigned(piece)) {
				best[end] = append(slices.Clone(best[start]), piece)
			}
		}
	}
	// A doubled sign, such as ++, is another sign and not two.
	if pieces := best[len(text)]; len(pieces) < 2 || len(pieces) == 2 && pieces[0] == pieces[1] {
		return nil
	}
	return best[len(text)]
}

// isSigned reports whether a piece is a number with a sign, which inside a token
// is likelier to be an operator and a number.
func isSigned(piece string) bool { return unsigned(piece) != piece && isDigits(unsigned(piece)) }

// isName reports whether a token looks like a word, hyphens and primes included.
func isName(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return !isAlphanumeric(r) && r != '-' && r != '\'' })
}

// foreignHelp says how Maude writes the foreign sign that a token is or begins
// with, where no translation of the whole run parses.
func (d *diagnosis) foreignHelp(text string) string {
	sign := text
	if end := strings.IndexFunc(text, isAlphanumeric); end > 0 && !isForeign(text) {
		sign = text[:end]
	}
	known := slices.DeleteFunc(slices.Clone(translations(sign)), func(word string) bool { return !d.isKnown(word) && word != "[]" })
	switch {
	case len(known) == 0 || isName(sign):
		return ""
	case sign != text && d.isKnown(sign) && sign != "!":
		return "only spaces and brackets separate tokens: put a space after `" + sign + "`"
	case sign != text:
		return "Maude writes `" + sign + "` as " + listed(known, "or") + ", with a space after it"
	}
	return "Maude writes it as " + listed(known, "or")
}

// suggestions returns the nearest names, with those that make the run parse first.
func (d *diagnosis) suggestions(at int, strategy bool) []string {
	const tried, offered = 8, 3
	text := d.text(at)
	var near []string
	if strategy {
		near = d.nearestStrategies(text)
	} else {
		near = slices.DeleteFunc(d.nearestInTerms(text), func(name string) bool {
			w := d.wordOf(name)
			return isSpecial(name) || w != nil && !w.user && !d.root.isStrategic() && d.variables[name] == nil && d.sig.OpsByName[name] == nil
		})
	}
	for _, token := range d.Tokens {
		if strings.HasPrefix(token.Text, text+":") && d.isKnown(token.Text) && !slices.Contains(near, token.Text) {
			near = slices.Insert(near, 0, token.Text)
		}
	}
	guess := near[:min(len(near), 1)]
	if len(text) <= len("<=") || !strings.ContainsFunc(text, isAlphanumeric) {
		guess = nil // everything so short is near everything else
	}
	fitting := slices.DeleteFunc(slices.Clone(near[:min(len(near), tried)]), func(name string) bool { return !d.mends(at, at+1, name) })
	if len(fitting) == 0 {
		return guess
	}
	return fitting[:min(len(fitting), offered)]
}

func (d *diagnosis) describe(name string, strategy bool) string {
	switch v := d.variables[name]; {
	case strategy && d.hasLabel(name):
		return "the rule label `" + name + "`"
	case strategy && len(d.sig.StratsByName[name]) > 0:
		return "the strategy `" + name + "`"
	case v != nil:
		return fmt.Sprintf("the variable `%s : %s`", name, v.Sort)
	case len(d.sig.OpsByName[name]) == 1:
		return "the operator `" + declaration(d.sig.OpsByName[name][0]) + "`"
	}
	return "`" + name + "`"
}

// Spelling returns an operator's name as people write it, without backquotes.
func Spelling(name string) string {
	for _, special := range specialCharacters {
		name = strings.ReplaceAll(name, "`"+string(special), string(special))
	}
	return strings.ReplaceAll(name, "`", " ")
}

// declaration writes the most general declaration of an operator.
func declaration(op *theory.Op) string {
	text := Spelling(op.Name) + " :"
	for arg := range op.Domain {
		text += " " + widest(op, arg).Name
	}
	return text + " -> " + widest(op, none).Name
}

// widest returns the greatest sort that an operator declares for an argument,
// or for its result.
func widest(op *theory.Op, arg int) *theory.Sort {
	var found *theory.Sort
	for _, decl := range op.Decls {
		sort := decl.Range
		if arg != none {
			sort = decl.Domain[arg]
		}
		if found == nil || found.Leq(sort) && !sort.IsKind() {
			found = sort
		}
	}
	return found
}
