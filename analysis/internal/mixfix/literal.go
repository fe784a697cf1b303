package mixfix

import (
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"maudelens/analysis/theory"
	"maudelens/internal/straybyte"
)

// MaxDigits is the length of the longest number that the parser reads.
const MaxDigits = 1_000_000

const smtNumberHook = "SMT_NumberSymbol"

// literalKinds lists the kinds that have each form of literal.
type literalKinds struct {
	naturals, integers, rationals, floats, strings, qids []*theory.Kind
	smt                                                  []*theory.Op
	zeros                                                []*theory.Term // parallel to naturals; all numbers share one, as it has no place of its own
}

func (l *literalKinds) addKind(kind *theory.Kind) {
	natural := kind.Zero != nil && kind.Successor != nil
	if natural {
		l.zeros = append(l.zeros, apply(kind.Zero))
	}
	for _, form := range []struct {
		present bool
		kinds   *[]*theory.Kind
	}{
		{natural, &l.naturals}, {natural && kind.Minus != nil, &l.integers}, {natural && kind.Division != nil, &l.rationals},
		{kind.Float != nil, &l.floats}, {kind.String != nil, &l.strings}, {kind.Qid != nil, &l.qids},
	} {
		if form.present {
			*form.kinds = append(*form.kinds, kind)
		}
	}
}

// isLiteralFamily reports whether an operator stands for many constants, and so
// cannot be written by its name.
func isLiteralFamily(op *theory.Op) bool {
	kind := op.Range
	return op == kind.String || op == kind.Qid || op == kind.Float || op.Hook() == smtNumberHook
}

func (c *chart) openLiterals(at int32, text string) {
	form, kinds := c.literals.classify(text)
	for _, kind := range kinds {
		if form != leafRational || text[0] != '-' || kind.Minus != nil {
			c.openLeaf(termLeaf, kind, at+1, leaf{form: form, text: text})
		}
	}
	for _, op := range c.literals.smt {
		if isSMTLiteral(op, form, text) {
			c.openLeaf(termLeaf, op.Range, at+1, leaf{form: leafSMT, text: text, op: op})
		}
	}
}

func isSMTLiteral(op *theory.Op, form leafForm, text string) bool {
	if len(op.Special.Args) > 0 && op.Special.Args[0] == "reals" {
		return form == leafRational
	}
	return form == leafNumber || text == "0"
}

// classify returns the form of literal that a token has, and the kinds that
// have it. The form is leafVariable when the token is no literal.
func (l *literalKinds) classify(text string) (leafForm, []*theory.Kind) {
	switch first := text[0]; {
	case first == '\'':
		return leafQid, l.qids
	case first == '"' && isString(text):
		return leafString, l.strings
	case first > '9' && first != 'I':
		return leafVariable, nil
	}
	magnitude, negative := strings.CutPrefix(text, "-")
	numerator, denominator, fraction := strings.Cut(magnitude, "/")
	switch {
	case isFloat(text):
		return leafFloat, l.floats
	case !isDigits(numerator):
	case fraction && isPositive(denominator) && (isPositive(numerator) || numerator == "0" && !negative):
		return leafRational, l.rationals
	case fraction || strings.Trim(numerator, "0") == "":
	case negative:
		return leafNumber, l.integers
	default:
		return leafNumber, l.naturals
	}
	return leafVariable, nil
}

func isDigits(text string) bool {
	for i := range len(text) {
		if text[i] < '0' || text[i] > '9' {
			return false
		}
	}
	return text != ""
}

func isPositive(text string) bool { return isDigits(text) && text[0] != '0' }

func unsigned(text string) string {
	if text != "" && (text[0] == '-' || text[0] == '+') {
		return text[1:]
	}
	return text
}

func isFloat(text string) bool {
	text = unsigned(text)
	if text == "Infinity" {
		return true
	}
	exponent := strings.IndexAny(text, "eE")
	if exponent >= 0 {
		if !isDigits(unsigned(text[exponent+1:])) {
			return false
		}
		text = text[:exponent]
	}
	whole, fraction, point := strings.Cut(text, ".")
	return (point || exponent >= 0) && isDigits(whole+fraction)
}

// isString reports whether a token is one string literal and nothing more.
func isString(text string) bool {
	for i := 1; i < len(text); i++ {
		switch text[i] {
		case '\\':
			i++
		case '"':
			return text[0] == '"' && i == len(text)-1
		}
	}
	return false
}

const (
	escapeLetters = "abfnrtv"
	escapedBytes  = "\a\b\f\n\r\t\v"
)

// Unquote returns the bytes that a string literal stands for.
func Unquote(literal string) string {
	text := straybyte.Restore(strings.TrimSuffix(strings.TrimPrefix(literal, `"`), `"`))
	if !strings.Contains(text, `\`) {
		return text
	}
	out := make([]byte, 0, len(text))
	for i := 0; i < len(text); i++ {
		if text[i] != '\\' || i+1 == len(text) {
			out = append(out, text[i])
			continue
		}
		i++
		switch letter := strings.IndexByte(escapeLetters, text[i]); {
		case letter >= 0:
			out = append(out, escapedBytes[letter])
		case isOctal(text[i]):
			value := text[i] - '0'
			for digits := 1; digits < 3 && i+1 < len(text) && isOctal(text[i+1]); digits++ {
				i++
				value = value*8 + text[i] - '0'
			}
			out = append(out, value)
		case strings.HasPrefix(text[i:], "\r\n"):
			i++
		case text[i] != '\n':
			out = append(out, text[i])
		}
	}
	return string(out)
}

func isOctal(b byte) bool { return '0' <= b && b <= '7' }

// Quote returns the literal for a string, as Maude prints it.
func Quote(text string) string {
	out := append(make([]byte, 0, len(text)+2), '"')
	for i := range len(text) {
		b := text[i]
		switch letter := strings.IndexByte(escapedBytes, b); {
		case b == '"' || b == '\\':
			out = append(out, '\\', b)
		case letter >= 0:
			out = append(out, '\\', escapeLetters[letter])
		case b < ' ' || b > '~':
			out = append(out, '\\', '0'+b>>6, '0'+b>>3&7, '0'+b&7)
		default:
			out = append(out, b)
		}
	}
	return string(append(out, '"'))
}

// FormatFloat returns a float as Maude prints it, with up to 17 digits.
func FormatFloat(value float64) string {
	switch {
	case math.IsInf(value, 1):
		return "Infinity"
	case math.IsInf(value, -1):
		return "-Infinity"
	case math.IsNaN(value):
		return "NaN"
	case value == 0:
		return "0.0"
	}
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(value, 'e', 16, 64), "e")
	if mantissa = strings.TrimRight(mantissa, "0"); strings.HasSuffix(mantissa, ".") {
		mantissa += "0"
	}
	if digits := strings.TrimLeft(exponent[1:], "0"); digits != "" {
		return mantissa + "e" + exponent[:1] + digits
	}
	return mantissa
}

// literalTerm returns the term for a leaf that is a literal.
func (g *Grammar) literalTerm(l *leaf, kind *theory.Kind) *theory.Term {
	switch l.form {
	case leafNumber:
		return g.integerTerm(kind, l.text)
	case leafRational:
		numerator, denominator, _ := strings.Cut(l.text, "/")
		return apply(kind.Division, g.integerTerm(kind, numerator), g.integerTerm(kind, denominator))
	case leafFloat:
		// A value that is out of range comes back as an infinity, as in Maude.
		value, _ := strconv.ParseFloat(l.text, 64)
		return &theory.Term{Op: kind.Float, Float: value, Sort: kind.Float.FloatSort(value)}
	case leafString:
		return textTerm(kind.String, Unquote(l.text))
	case leafQid:
		return textTerm(kind.Qid, l.text[1:])
	default:
		return &theory.Term{Op: l.op, Text: lowestTerms(l.text), Sort: l.op.LeastSort()}
	}
}

// lowestTerms returns an SMT number as Maude keeps it.
func lowestTerms(number string) string {
	numerator, denominator, fraction := strings.Cut(number, "/")
	if !fraction {
		return parseDigits(number).String()
	}
	return new(big.Rat).SetFrac(parseDigits(numerator), parseDigits(denominator)).String()
}

func (g *Grammar) integerTerm(kind *theory.Kind, text string) *theory.Term {
	if magnitude, negative := strings.CutPrefix(text, "-"); negative {
		return apply(kind.Minus, g.integerTerm(kind, magnitude))
	}
	if text == "0" {
		return apply(kind.Zero)
	}
	return iterate(kind.Successor, parseDigits(text), g.literals.zeros[slices.Index(g.literals.naturals, kind)])
}

func apply(op *theory.Op, args ...*theory.Term) *theory.Term {
	return &theory.Term{Op: op, Args: args, Sort: sortOver(op, args)}
}

func sortOver(op *theory.Op, args []*theory.Term) *theory.Sort {
	var few [4]*theory.Sort
	sorts := few[:0]
	for _, arg := range args {
		sorts = append(sorts, arg.Sort)
	}
	return op.LeastSort(sorts...)
}

// iterate returns op^count(arg). The sorts of the powers repeat after as many
// steps as the kind has sorts, so the cycle gives the sort for any count.
func iterate(op *theory.Op, count *big.Int, arg *theory.Term) *theory.Term {
	t := &theory.Term{Op: op, Args: []*theory.Term{arg}, Count: count}
	var few [4]*theory.Sort
	for powers := append(few[:0], arg.Sort); ; {
		t.Sort = op.LeastSort(powers[len(powers)-1])
		if count.IsInt64() && count.Int64() == int64(len(powers)) {
			return t
		}
		for start, sort := range powers {
			if sort != t.Sort {
				continue
			}
			if period := len(powers) - start; period > 1 {
				rest := new(big.Int).Sub(count, big.NewInt(int64(start)))
				t.Sort = powers[start+int(rest.Mod(rest, big.NewInt(int64(period))).Int64())]
			}
			return t
		}
		powers = append(powers, t.Sort)
	}
}

func textTerm(op *theory.Op, text string) *theory.Term {
	return &theory.Term{Op: op, Text: text, Sort: op.TextSort(text)}
}
