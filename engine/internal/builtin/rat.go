package builtin

import (
	"math/big"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

// maxPowerBits bounds the power of a fraction, like that of an integer.
const maxPowerBits = 1 << 25

// fractionOperations extends the binary operators of INT. Each may change its
// operands, and returns nil where it is undefined.
var fractionOperations = map[string]func(a, b *big.Rat) *big.Rat{
	"+":   func(a, b *big.Rat) *big.Rat { return a.Add(a, b) },
	"-":   func(a, b *big.Rat) *big.Rat { return a.Sub(a, b) },
	"*":   func(a, b *big.Rat) *big.Rat { return a.Mul(a, b) },
	"min": func(a, b *big.Rat) *big.Rat { return pick(a.Cmp(b) <= 0, a, b) },
	"max": func(a, b *big.Rat) *big.Rat { return pick(a.Cmp(b) >= 0, a, b) },
	"quo": wholeQuotient,
	"rem": remainder,
	// The exponent of each prime is the lesser, or the greater, of the two.
	"gcd": func(a, b *big.Rat) *big.Rat { return a.SetFrac(gcd(a.Num(), b.Num()), lcm(a.Denom(), b.Denom())) },
	"lcm": func(a, b *big.Rat) *big.Rat { return a.SetFrac(lcm(a.Num(), b.Num()), gcd(a.Denom(), b.Denom())) },
}

var fractionOrders = map[string]func(order int) bool{
	"<": func(order int) bool { return order < 0 }, "<=": func(order int) bool { return order <= 0 },
	">": func(order int) bool { return order > 0 }, ">=": func(order int) bool { return order >= 0 },
}

// fractionFunctions are the unary operators. Euclidean division by a denominator rounds down.
var fractionFunctions = map[string]func(a *big.Rat) *big.Rat{
	"-":       func(a *big.Rat) *big.Rat { return a.Neg(a) },
	"abs":     func(a *big.Rat) *big.Rat { return a.Abs(a) },
	"trunc":   func(a *big.Rat) *big.Rat { return wholeQuotient(a, big.NewRat(1, 1)) },
	"frac":    func(a *big.Rat) *big.Rat { return remainder(a, big.NewRat(1, 1)) },
	"floor":   floor,
	"ceiling": func(a *big.Rat) *big.Rat { return a.Neg(floor(a.Neg(a))) },
}

func pick[T any](first bool, a, b T) T {
	if first {
		return a
	}
	return b
}

func floor(a *big.Rat) *big.Rat { return a.SetInt(new(big.Int).Div(a.Num(), a.Denom())) }

func wholeQuotient(a, b *big.Rat) *big.Rat {
	if b.Sign() == 0 {
		return nil
	}
	dividend := new(big.Int).Mul(a.Num(), b.Denom())
	return new(big.Rat).SetInt(dividend.Quo(dividend, new(big.Int).Mul(a.Denom(), b.Num())))
}

func remainder(a, b *big.Rat) *big.Rat {
	times := wholeQuotient(a, b)
	if times == nil {
		return nil
	}
	return a.Sub(a, times.Mul(times, b))
}

func gcd(a, b *big.Int) *big.Int { return new(big.Int).GCD(nil, nil, a, b) }

func lcm(a, b *big.Int) *big.Int {
	multiple := new(big.Int).Mul(a, b)
	if multiple.Sign() == 0 {
		return multiple
	}
	return multiple.Quo(multiple.Abs(multiple), gcd(a, b))
}

// bindArithmetic gives an operator of NAT or INT its meaning on fractions too, if its kind has them.
func bindArithmetic(p *rewrite.Program, op *theory.Op) rewrite.Builtin {
	whole := rewrite.BindInteger(op)
	if len(op.Domain) == 0 || op.Domain[0].Division == nil {
		return whole
	}
	code := pick(op.Hook() == "MinusSymbol", "-", Code(op))
	fractional := shortFirst(p, op, code, bindFractional(p, op, code))
	if fractional == nil {
		return whole
	}
	division := op.Domain[0].Division
	return func(w *rewrite.Worker, args []term.Term) term.Term {
		for _, arg := range args {
			if w.Op(arg) == division {
				if result := fractional(w, args); result != term.None {
					return result
				}
				break
			}
		}
		return whole(w, args)
	}
}

// bindRounding binds trunc, frac, floor and ceiling, and the operators of FLOAT. If
// a user puts fractions and floats in one kind, one floor or ceiling serves both.
func bindRounding(p *rewrite.Program, op *theory.Op) rewrite.Builtin {
	code, onFloats := Code(op), op.Hook() == "FloatOpSymbol"
	shared := (code == "floor" || code == "ceiling") && op.Range.Float != nil && op.Range.Division != nil
	if onFloats && !shared {
		return bindFloat(p, op)
	}
	fractional := shortFirst(p, op, code, bindFractional(p, op, code))
	switch {
	case fractional == nil:
		return Unsupported(op)
	case shared:
		return firstOf(bindFloat(p, op), fractional)
	}
	return fractional
}

// bindFractional returns nil for an operator that is defined on integers only.
func bindFractional(p *rewrite.Program, op *theory.Op, code string) rewrite.Builtin {
	function, operation, order := fractionFunctions[code], fractionOperations[code], fractionOrders[code]
	switch {
	case function != nil && declared(p, op, aNumber, aNumber):
		return func(w *rewrite.Worker, args []term.Term) term.Term {
			if a := ratOf(w, args[0]); a != nil {
				w.Compute(op, bitsOf(a), func() { a = function(a) })
				return makeRat(w, op.Range, a)
			}
			return term.None
		}
	case operation != nil && declared(p, op, aNumber, aNumber, aNumber):
		return func(w *rewrite.Worker, args []term.Term) term.Term { return foldFractions(w, op, operation, args) }
	case code == "^" && declared(p, op, aNumber, aNumber, aNumber):
		return func(w *rewrite.Worker, args []term.Term) term.Term { return raise(w, op, args[0], args[1]) }
	case (order != nil || code == "divides") && declared(p, op, aNumber, aNumber, aBool):
		return func(w *rewrite.Worker, args []term.Term) term.Term {
			a, b := ratOf(w, args[0]), ratOf(w, args[1])
			if a == nil || b == nil || order == nil && a.Sign() == 0 {
				return term.None
			}
			var holds bool
			w.Compute(op, bitsOf(a)+bitsOf(b), func() { holds = order != nil && order(a.Cmp(b)) || order == nil && remainder(b, a).Sign() == 0 })
			return w.MakeBool(holds)
		}
	}
	return nil
}

// foldFractions combines the arguments that are numbers, if there are several.
func foldFractions(w *rewrite.Worker, op *theory.Op, operation func(a, b *big.Rat) *big.Rat, args []term.Term) term.Term {
	var total *big.Rat
	var others []term.Term
	for _, arg := range args {
		switch value := ratOf(w, arg); {
		case value == nil:
			others = append(others, arg)
		case total == nil:
			total = value
		default:
			if w.Compute(op, bitsOf(total)+bitsOf(value), func() { total = operation(total, value) }); total == nil {
				return term.None
			}
		}
	}
	if len(args)-len(others) < 2 {
		return term.None
	}
	result := makeRat(w, op.Range, total)
	if result == term.None || len(others) == 0 {
		return result
	}
	return w.Make(op, append(others, result)...)
}

// raise needs no common divisor: the powers of a fraction in lowest terms have none.
func raise(w *rewrite.Worker, op *theory.Op, fraction, power term.Term) term.Term {
	base, exponent := ratOf(w, fraction), w.Int(power)
	if base == nil || exponent == nil || exponent.Sign() < 0 || !exponent.IsInt64() {
		return term.None
	}
	bits := float64(bitsOf(base)) * float64(exponent.Int64())
	if bits > maxPowerBits {
		w.Fail(&rewrite.LimitError{Limit: rewrite.NumberSize})
	}
	w.Compute(op, int(bits), func() {
		base.Num().Exp(base.Num(), exponent, nil)
		base.Denom().Exp(base.Denom(), exponent, nil)
	})
	return makeRat(w, op.Range, base)
}

func bitsOf(value *big.Rat) int { return max(value.Num().BitLen(), value.Denom().BitLen()) }

// bindDivision divides numbers. A fraction in lowest terms is a normal form.
func bindDivision(p *rewrite.Program, op *theory.Op) rewrite.Builtin {
	if !declared(p, op, aNumber, aNumber, aNumber) {
		return Unsupported(op)
	}
	divide := shortFirst(p, op, "/", func(w *rewrite.Worker, args []term.Term) term.Term {
		a, b := ratOf(w, args[0]), ratOf(w, args[1])
		if a == nil || b == nil || b.Sign() == 0 {
			return term.None
		}
		w.Compute(op, bitsOf(a)+bitsOf(b), func() { a.Quo(a, b) })
		return makeRat(w, op.Range, a)
	})
	return func(w *rewrite.Worker, args []term.Term) term.Term {
		if inLowestTerms(w, op, args[0], args[1]) {
			return term.None
		}
		return divide(w, args)
	}
}

func inLowestTerms(w *rewrite.Worker, op *theory.Op, numerator, denominator term.Term) bool {
	a, ok := w.Int64(numerator)
	if b, alsoOK := w.Int64(denominator); ok && alsoOK {
		return b > 1 && shortGCD(a, b) == 1
	}
	n, d := w.Int(numerator), w.Int(denominator)
	if n == nil || d == nil || d.Sign() <= 0 || d.BitLen() == 1 {
		return false
	}
	w.Compute(op, n.BitLen()+d.BitLen(), func() { n = gcd(n, d) })
	return n.BitLen() == 1
}

// ratOf returns the value of an integer or a fraction, or nil.
func ratOf(w *rewrite.Worker, t term.Term) *big.Rat {
	if whole := w.Int(t); whole != nil {
		return new(big.Rat).SetInt(whole)
	}
	if op := w.Op(t); op == nil || op != op.Range.Division {
		return nil
	}
	numerator, denominator := w.Int(w.Args(t)[0]), w.Int(w.Args(t)[1])
	if numerator == nil || denominator == nil || denominator.Sign() <= 0 {
		return nil
	}
	if !w.IsReduced(t) {
		value := new(big.Rat)
		w.Compute(w.Op(t), numerator.BitLen()+denominator.BitLen(), func() { value.SetFrac(numerator, denominator) })
		return value
	}
	// Once a Rat is set, Denom refers into it. That saves looking for a common divisor.
	value := new(big.Rat).SetInt(numerator)
	value.Denom().Set(denominator)
	return value
}

// makeRat returns a number of the kind, or None if the kind has no such number.
func makeRat(w *rewrite.Worker, kind *theory.Kind, value *big.Rat) term.Term {
	numerator := w.MakeInt(kind, value.Num())
	if value.IsInt() {
		return numerator
	}
	if numerator == term.None || kind.Division == nil {
		return term.None
	}
	return w.Make(kind.Division, numerator, w.MakeInt(kind, value.Denom()))
}
