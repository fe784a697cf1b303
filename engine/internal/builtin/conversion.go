package builtin

import (
	"errors"
	"math"
	"math/big"
	"math/bits"
	"strconv"
	"strings"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

// exactDigits is more than any float needs to be written exactly.
const exactDigits = 1074

func bindConversion(p *rewrite.Program, op *theory.Op) rewrite.Builtin {
	switch code := Code(op); {
	case code == "string" && declared(p, op, aNumber, aNumber, aString):
		return ratToString(op)
	case code == "rat" && declared(p, op, aString, aNumber, aNumber):
		return stringToRat(op)
	case code == "string" && declared(p, op, aFloat, aString):
		return onFloats(func(w *rewrite.Worker, x, _ float64) term.Term { return makeString(w, op, analysis.FormatFloat(x)) })
	case code == "float" && declared(p, op, aString, aFloat):
		return onString(func(w *rewrite.Worker, s string) term.Term {
			if value, ok := ParseFloat(s); ok {
				return makeFloat(w, op, value)
			}
			return term.None
		})
	case code == "decFloat" && len(op.Domain) == 2:
		triple := constructor(p, op, "decFloatSymbol", "<_,_,_>", 3)
		if triple != nil && triple.Domain[0].Minus != nil && triple.Domain[1].String != nil && triple.Domain[2].Minus != nil {
			return decFloat(triple)
		}
	}
	return Unsupported(op)
}

// ParseFloat returns the value of a float literal, which has a point or an
// exponent. One that is out of range is an infinity.
func ParseFloat(text string) (float64, bool) {
	isNumeral := strings.Trim(text, "+-.eE0123456789") == "" && strings.ContainsAny(text, ".eE")
	value, err := strconv.ParseFloat(text, 64)
	return value, (isNumeral || strings.HasSuffix(text, "Infinity")) && !errors.Is(err, strconv.ErrSyntax)
}

func baseOf(w *rewrite.Worker, t term.Term) (int, bool) {
	base, ok := indexOf(w, t)
	return base, ok && 2 <= base && base <= 36
}

func ratToString(op *theory.Op) rewrite.Builtin {
	return func(w *rewrite.Worker, args []term.Term) term.Term {
		value := ratOf(w, args[0])
		base, ok := baseOf(w, args[1])
		if value == nil || !ok {
			return term.None
		}
		var text string
		w.Compute(op, value.Num().BitLen()+value.Denom().BitLen(), func() {
			if text = value.Num().Text(base); !value.IsInt() {
				text += "/" + value.Denom().Text(base)
			}
		})
		return makeString(w, op, text)
	}
}

func stringToRat(op *theory.Op) rewrite.Builtin {
	return func(w *rewrite.Worker, args []term.Term) term.Term {
		text, isString := stringOf(w, args[0])
		base, isBase := baseOf(w, args[1])
		if !isString || !isBase {
			return term.None
		}
		var value *big.Rat
		numeral := strings.Clone(text)
		if w.Compute(op, len(numeral)*bits.Len(uint(base-1)), func() { value = parseRat(numeral, base) }); value != nil {
			return makeRat(w, op.Range, value)
		}
		return term.None
	}
}

func parseRat(text string, base int) *big.Rat {
	text, negative := strings.CutPrefix(text, "-")
	above, below, isFraction := strings.Cut(text, "/")
	if !isFraction {
		below = "1"
	}
	numerator, first := new(big.Int).SetString(above, base)
	denominator, second := new(big.Int).SetString(below, base)
	if !first || !second || strings.ContainsAny(text, "+-") || denominator.Sign() == 0 {
		return nil
	}
	if negative {
		numerator.Neg(numerator)
	}
	return new(big.Rat).SetFrac(numerator, denominator)
}

func decFloat(triple *theory.Op) rewrite.Builtin {
	return func(w *rewrite.Worker, args []term.Term) term.Term {
		value, isFloat := floatOf(w, args[0])
		precision, isNatural := indexOf(w, args[1])
		if !isFloat || !isNatural {
			return term.None
		}
		digits, exponent := decimalDigits(math.Abs(value), min(precision, exactDigits))
		return w.Make(triple,
			w.MakeInt64(triple.Domain[0], int64(big.NewFloat(value).Sign())),
			w.MakeText(triple.Domain[1].String, digits),
			w.MakeInt64(triple.Domain[2], int64(exponent)))
	}
}

// decimalDigits writes a value as 0.digits times ten to the exponent. A
// precision of 0 asks for all the digits.
func decimalDigits(value float64, precision int) (digits string, exponent int) {
	switch {
	case math.IsInf(value, 0):
		return "Infinity", 0
	case value == 0:
		return strings.Repeat("0", precision), 0
	case precision == 0:
		digits, exponent = decimalDigits(value, exactDigits)
		return strings.TrimRight(digits, "0"), exponent
	}
	mantissa, scale, _ := strings.Cut(strconv.FormatFloat(value, 'e', precision-1, 64), "e")
	exponent, _ = strconv.Atoi(scale)
	return strings.Replace(mantissa, ".", "", 1), exponent + 1
}
