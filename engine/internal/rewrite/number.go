package rewrite

import (
	"math/big"
	"sync/atomic"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/term"
)

// maxProductBits bounds the result of a product or a power, as larger ones take minutes.
const maxProductBits = 1 << 25

const maxShift = 1<<30 - 1

var smallOpcodes = map[string]opcode{
	"+": opAdd, "*": opMultiply, "-": opSubtract, "sd": opDifference, "quo": opQuotient, "rem": opRemainder,
	"min": opMin, "max": opMax, "<": opLess, "<=": opAtMost, ">": opGreater, ">=": opAtLeast, "divides": opDivides,
}

// An operation is a binary function on integers. Each form returns false or nil
// where it is undefined. The short form, if any, gets operands of 62 bits, and
// may also decline a result that might not fit.
type operation struct {
	short func(a, b int64) (int64, bool)
	long  func(z, a, b *big.Int) *big.Int
}

// resultBits estimates the size of the results that can dwarf their operands. It
// fails if one would be too large.
func (w *Worker) resultBits(op *theory.Op, a, b *big.Int) int {
	bits, most := 0.0, maxProductBits
	switch code := op.Special.Args[0]; {
	case code == "*":
		bits = 2 * float64(min(a.BitLen(), b.BitLen()))
	case !b.IsInt64() || b.Sign() < 0:
	case code == "<<" && a.Sign() != 0, code == "^" && a.Cmp(big.NewInt(2)) == 0:
		bits, most = float64(b.Int64()), maxShift
	case code == "^" && a.BitLen() > 1:
		bits = float64(a.BitLen()) * float64(b.Int64())
	}
	if bits > float64(most) {
		w.exceed(NumberSize)
	}
	return int(bits)
}

func abs(n int64) int64 { return max(n, -n) }

var operations = map[string]operation{
	"+":   {func(a, b int64) (int64, bool) { return a + b, true }, (*big.Int).Add},
	"-":   {func(a, b int64) (int64, bool) { return a - b, true }, (*big.Int).Sub},
	"*":   {func(a, b int64) (int64, bool) { return a * b, a == 0 || abs(b) < 1<<62/abs(a) }, (*big.Int).Mul},
	"&":   {func(a, b int64) (int64, bool) { return a & b, true }, (*big.Int).And},
	"|":   {func(a, b int64) (int64, bool) { return a | b, true }, (*big.Int).Or},
	"xor": {func(a, b int64) (int64, bool) { return a ^ b, true }, (*big.Int).Xor},
	"sd": {
		func(a, b int64) (int64, bool) { return abs(a - b), true },
		func(z, a, b *big.Int) *big.Int { return z.Abs(z.Sub(a, b)) },
	},
	"min": {func(a, b int64) (int64, bool) { return min(a, b), true }, extreme(-1)},
	"max": {func(a, b int64) (int64, bool) { return max(a, b), true }, extreme(1)},
	"quo": division(func(a, b int64) int64 { return a / b }, (*big.Int).Quo),
	"rem": division(func(a, b int64) int64 { return a % b }, (*big.Int).Rem),
	"gcd": {shortGCD, func(z, a, b *big.Int) *big.Int { return z.GCD(nil, nil, a, b) }},
	"lcm": {nil, lcm},
	"^":   {nil, power},
	"<<":  {nil, shiftLeft},
	">>":  {nil, shiftRight},
}

func extreme(side int) func(z, a, b *big.Int) *big.Int {
	return func(_, a, b *big.Int) *big.Int {
		if a.Cmp(b) == side {
			return a
		}
		return b
	}
}

func division(short func(a, b int64) int64, long func(z, a, b *big.Int) *big.Int) operation {
	return operation{
		func(a, b int64) (int64, bool) {
			if b == 0 {
				return 0, false
			}
			return short(a, b), true
		},
		func(z, a, b *big.Int) *big.Int {
			if b.Sign() == 0 {
				return nil
			}
			return long(z, a, b)
		},
	}
}

func shortGCD(a, b int64) (int64, bool) {
	for b != 0 {
		a, b = b, a%b
	}
	return abs(a), true
}

func lcm(z, a, b *big.Int) *big.Int {
	if a.Sign() == 0 || b.Sign() == 0 {
		return z
	}
	return z.Abs(z.Mul(z.Quo(a, z.GCD(nil, nil, a, b)), b))
}

func power(z, base, exponent *big.Int) *big.Int {
	switch {
	case exponent.Sign() > 0 && base.BitLen() <= 1:
		return z.Exp(base, big.NewInt(2-int64(exponent.Bit(0))), nil)
	case exponent.Sign() < 0 || !exponent.IsInt64():
		return nil
	case base.Cmp(big.NewInt(2)) == 0:
		return shiftLeft(z, big.NewInt(1), exponent)
	}
	return z.Exp(base, exponent, nil)
}

func shiftLeft(z, n, by *big.Int) *big.Int {
	switch {
	case n.Sign() == 0 && by.Sign() >= 0:
		return z
	case by.Sign() < 0 || !by.IsInt64():
		return nil
	}
	return z.Lsh(n, uint(by.Int64()))
}

func shiftRight(z, n, by *big.Int) *big.Int {
	switch {
	case by.Sign() < 0:
		return nil
	case !by.IsInt64() || by.Int64() > int64(n.BitLen()):
		return z.Rsh(n, uint(n.BitLen()))
	}
	return z.Rsh(n, uint(by.Int64()))
}

// shortOperands returns two integers if both have at most 62 bits.
func (w *Worker) shortOperands(left, right term.Term) (a, b int64, ok bool) {
	a, leftOK := w.Int64(left)
	b, rightOK := w.Int64(right)
	return a, b, leftOK && rightOK && abs(a)|abs(b) < 1<<62
}

// apply returns None unless both terms are integers at which the operation is defined.
func (o operation) apply(w *Worker, op *theory.Op, kind *theory.Kind, left, right term.Term) term.Term {
	if a, b, ok := w.shortOperands(left, right); ok && o.short != nil {
		if result, ok := o.short(a, b); ok {
			return w.MakeInt64(kind, result)
		}
	}
	if !w.IsInt(left) || !w.IsInt(right) {
		return term.None
	}
	return o.applyLong(w, op, kind, w.Int(left), w.Int(right))
}

func (o operation) applyLong(w *Worker, op *theory.Op, kind *theory.Kind, a, b *big.Int) term.Term {
	var result *big.Int
	w.Compute(op, max(a.BitLen(), b.BitLen(), w.resultBits(op, a, b)), func() { result = o.long(new(big.Int), a, b) })
	if result == nil {
		return term.None
	}
	return w.MakeInt(kind, result)
}

// quickModExp is the most multiplications of two bits that one call of big.Int.Exp gets.
const quickModExp = 1 << 39

// modExp squares and multiplies by itself where that could take long, so that it can stop.
func (w *Worker) modExp(op *theory.Op, base, exponent, modulus *big.Int) *big.Int {
	result, size := big.NewInt(1), modulus.BitLen()
	w.Compute(op, max(base.BitLen(), size), func() { base.Mod(base, modulus) })
	if float64(exponent.BitLen())*float64(size+64)*float64(size+64) < quickModExp {
		w.Poll()
		return result.Exp(base, exponent, modulus)
	}
	var abandoned atomic.Bool
	defer abandoned.Store(true)
	w.computeDetached(op, size, func() {
		for i := exponent.BitLen() - 1; i >= 0 && !abandoned.Load(); i-- {
			if result.Mod(result.Mul(result, result), modulus); exponent.Bit(i) == 1 {
				result.Mod(result.Mul(result, base), modulus)
			}
		}
	})
	return result
}

// bindNumber returns nil for an operation that it does not know.
func bindNumber(op *theory.Op) Builtin {
	if len(op.Special.Args) == 0 {
		return nil
	}
	code, arity := op.Special.Args[0], len(op.Domain)
	o, binary := operations[code]
	switch {
	case arity == 2 && binary && op.Flags.Has(theory.Assoc|theory.Comm):
		return func(w *Worker, args []term.Term) term.Term { return w.foldNumbers(op, o, args) }
	case arity == 2 && binary:
		return func(w *Worker, args []term.Term) term.Term { return o.apply(w, op, op.Range, args[0], args[1]) }
	case arity == 2:
		return bindPredicate(op, code)
	case arity == 1 && code == "abs":
		return bindUnary(op, abs, (*big.Int).Abs)
	case arity == 1 && code == "~":
		return bindUnary(op, func(n int64) int64 { return ^n }, (*big.Int).Not)
	case arity == 1 && code == "-":
		return bindMinus(op)
	case arity == 3 && code == "modExp":
		return func(w *Worker, args []term.Term) term.Term {
			base, exponent, modulus := w.Int(args[0]), w.Int(args[1]), w.Int(args[2])
			if base == nil || exponent == nil || modulus == nil || exponent.Sign() < 0 || modulus.Sign() <= 0 {
				return term.None
			}
			return w.MakeInt(op.Range, w.modExp(op, base, exponent, modulus))
		}
	}
	return nil
}

// foldNumbers combines the arguments that are integers, if there are several.
func (w *Worker) foldNumbers(op *theory.Op, o operation, args []term.Term) term.Term {
	others, total, numbers := w.frame(len(args))[:0], term.None, 0
	for _, arg := range args {
		if !w.IsInt(arg) {
			others = append(others, arg)
		} else if numbers++; numbers == 1 {
			total = arg
		} else if total = o.apply(w, op, op.Range, total, arg); total == term.None {
			return term.None
		}
	}
	switch {
	case numbers < 2:
		return term.None
	case len(others) == 0:
		return total
	}
	return w.Make(op, append(others, total)...)
}

func bindPredicate(op *theory.Op, code string) Builtin {
	if code == "divides" {
		return func(w *Worker, args []term.Term) term.Term {
			remainder := operations["rem"].apply(w, op, w.SymbolOf(args[1]).Kind, args[1], args[0])
			if remainder == term.None {
				return term.None
			}
			return w.MakeBool(w.Node(remainder).Len() == 0)
		}
	}
	// The results for less, equal and greater.
	results, known := map[string][3]bool{
		"<": {true, false, false}, "<=": {true, true, false}, ">": {false, false, true}, ">=": {false, true, true},
	}[code]
	if !known {
		return nil
	}
	return func(w *Worker, args []term.Term) term.Term {
		if a, b, ok := w.shortOperands(args[0], args[1]); ok {
			return w.MakeBool(results[1+max(-1, min(a-b, 1))])
		}
		if !w.IsInt(args[0]) || !w.IsInt(args[1]) {
			return term.None
		}
		return w.MakeBool(results[1+w.Int(args[0]).Cmp(w.Int(args[1]))])
	}
}

func bindUnary(op *theory.Op, short func(int64) int64, long func(z, n *big.Int) *big.Int) Builtin {
	return func(w *Worker, args []term.Term) term.Term {
		if n, ok := w.Int64(args[0]); ok {
			return w.MakeInt64(op.Range, short(n))
		}
		if n := w.Int(args[0]); n != nil {
			return w.MakeInt(op.Range, long(n, n))
		}
		return term.None
	}
}

// bindMinus evaluates the negation of zero and of a negative number. That of a
// positive one is a literal.
func bindMinus(op *theory.Op) Builtin {
	return func(w *Worker, args []term.Term) term.Term {
		switch {
		case len(args) != 1 || !w.IsInt(args[0]):
			return term.None
		case w.Op(args[0]) == op.Range.Zero:
			return args[0]
		case w.Op(args[0]) == op.Range.Minus:
			return w.Args(args[0])[0]
		case op != op.Range.Minus && op.Range.Minus != nil:
			return w.Make(op.Range.Minus, args[0])
		}
		return term.None
	}
}
