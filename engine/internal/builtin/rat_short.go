package builtin

import (
	"cmp"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

// A shortFraction has parts below shortLimit, so that a sum of two products of
// them fits a machine word. Most fractions are short, and math/big allocates.
type shortFraction struct{ numerator, denominator int64 }

const shortLimit = 1 << 31

// shortOperations may return larger parts, not in lowest terms, with a
// denominator of any sign. A zero there means undefined.
var shortOperations = map[string]func(a, b, c, d int64) (int64, int64){
	"+":   func(a, b, c, d int64) (int64, int64) { return a*d + c*b, b * d },
	"-":   func(a, b, c, d int64) (int64, int64) { return a*d - c*b, b * d },
	"*":   func(a, b, c, d int64) (int64, int64) { return a * c, b * d },
	"/":   func(a, b, c, d int64) (int64, int64) { return a * d, b * c },
	"min": func(a, b, c, d int64) (int64, int64) { return min(a*d, c*b), b * d },
	"max": func(a, b, c, d int64) (int64, int64) { return max(a*d, c*b), b * d },
	"gcd": func(a, b, c, d int64) (int64, int64) { return shortGCD(a*d, c*b), b * d },
	"quo": func(a, b, c, d int64) (int64, int64) { return a * d / cmp.Or(b*c, 1), pick[int64](c == 0, 0, 1) },
	"rem": func(a, b, c, d int64) (int64, int64) { return a * d % cmp.Or(b*c, 1), pick(c == 0, 0, b*d) },
}

var shortFunctions = map[string]func(a, b int64) (int64, int64){
	"-":       func(a, b int64) (int64, int64) { return -a, b },
	"abs":     func(a, b int64) (int64, int64) { return max(a, -a), b },
	"trunc":   func(a, b int64) (int64, int64) { return a / b, 1 },
	"frac":    func(a, b int64) (int64, int64) { return a % b, b },
	"floor":   func(a, b int64) (int64, int64) { return a/b + min(0, max(a%b, -1)), 1 },
	"ceiling": func(a, b int64) (int64, int64) { return a/b + max(0, min(a%b, 1)), 1 },
}

// shortFirst returns a Builtin that tries machine words, and then the one for any size.
func shortFirst(p *rewrite.Program, op *theory.Op, sign string, long rewrite.Builtin) rewrite.Builtin {
	function, operation, order := shortFunctions[sign], shortOperations[sign], fractionOrders[sign]
	if p.Mode.Plain || long == nil {
		return long
	}
	return func(w *rewrite.Worker, args []term.Term) term.Term {
		x, ok := shortOf(w, args[0])
		if ok && len(args) == 1 && function != nil {
			numerator, denominator := function(x.numerator, x.denominator)
			return makeShort(w, op.Range, numerator, denominator)
		}
		if !ok || len(args) == 1 || operation == nil && order == nil {
			return long(w, args)
		}
		for _, arg := range args[1:] {
			y, ok := shortOf(w, arg)
			switch {
			case !ok || !x.fits():
				return long(w, args)
			case order != nil:
				return w.MakeBool(order(cmp.Compare(x.numerator*y.denominator, y.numerator*x.denominator)))
			}
			x.numerator, x.denominator = operation(x.numerator, x.denominator, y.numerator, y.denominator)
		}
		return makeShort(w, op.Range, x.numerator, x.denominator)
	}
}

func (x shortFraction) fits() bool {
	return max(x.numerator, -x.numerator) < shortLimit && 0 < x.denominator && x.denominator < shortLimit
}

func shortOf(w *rewrite.Worker, t term.Term) (x shortFraction, ok bool) {
	if op := w.Op(t); op == nil || op != op.Range.Division {
		x.numerator, ok = w.Int64(t)
		x.denominator = 1
		return x, ok && x.fits()
	}
	var alsoOK bool
	x.numerator, ok = w.Int64(w.Args(t)[0])
	x.denominator, alsoOK = w.Int64(w.Args(t)[1])
	return x, ok && alsoOK && x.fits()
}

func shortGCD(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}

// makeShort is makeRat for machine words. It returns None for a denominator of zero.
func makeShort(w *rewrite.Worker, kind *theory.Kind, numerator, denominator int64) term.Term {
	if denominator == 0 {
		return term.None
	}
	divisor := shortGCD(numerator, denominator) * int64(cmp.Compare(denominator, 0))
	whole := w.MakeInt64(kind, numerator/divisor)
	switch {
	case denominator == divisor:
		return whole
	case whole == term.None || kind.Division == nil:
		return term.None
	}
	return w.Make(kind.Division, whole, w.MakeInt64(kind, denominator/divisor))
}
