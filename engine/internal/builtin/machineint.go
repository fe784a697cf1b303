package builtin

import (
	"math/big"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

// maxWordBits keeps a view with an absurd width from exhausting the memory.
const maxWordBits = 1 << 24

// A wordOperation is an operator of MACHINE-INT before its result is wrapped. The
// short form is right modulo 2^64. A unary one gets its operand twice.
type wordOperation struct {
	arity int
	short func(a, b int64) int64
	long  func(z, a, b *big.Int) *big.Int
	// exact says that the result fits if the operands do, and is left as it is if they do not.
	exact, divides, shifts bool
}

var wordOperations = map[string]wordOperation{
	"wrap":      {arity: 1, short: func(a, _ int64) int64 { return a }, long: func(z, a, _ *big.Int) *big.Int { return z.Set(a) }},
	"negate":    {arity: 1, short: func(a, _ int64) int64 { return -a }, long: func(z, a, _ *big.Int) *big.Int { return z.Neg(a) }},
	"add":       {arity: 2, short: func(a, b int64) int64 { return a + b }, long: (*big.Int).Add},
	"subtract":  {arity: 2, short: func(a, b int64) int64 { return a - b }, long: (*big.Int).Sub},
	"multiply":  {arity: 2, short: func(a, b int64) int64 { return a * b }, long: (*big.Int).Mul},
	"divide":    {arity: 2, short: func(a, b int64) int64 { return a / b }, long: (*big.Int).Quo, divides: true},
	"remainder": {arity: 2, short: func(a, b int64) int64 { return a % b }, long: (*big.Int).Rem, divides: true, exact: true},
	"xor":       {arity: 2, short: func(a, b int64) int64 { return a ^ b }, long: (*big.Int).Xor, exact: true},
	"left": {
		arity: 2, shifts: true, short: func(a, b int64) int64 { return a << b },
		long: func(z, a, b *big.Int) *big.Int { return z.Lsh(a, uint(b.Uint64())) },
	},
	"right": {
		arity: 2, shifts: true, exact: true, short: func(a, b int64) int64 { return a >> b },
		long: func(z, a, b *big.Int) *big.Int { return z.Rsh(a, uint(b.Uint64())) },
	},
}

// bindMachineInt computes in two's complement, with the width that the term-hook gives.
func bindMachineInt(p *rewrite.Program, op *theory.Op) rewrite.Builtin {
	o, known := wordOperations[Code(op)]
	width := op.Special.TermHooks["width"]
	if !known || width == nil || !declared(p, op, []literal{aNumber, aNumber, aNumber}[:o.arity+1]...) {
		return Unsupported(op)
	}
	return func(w *rewrite.Worker, args []term.Term) term.Term {
		bits, ok := w.Int64(w.Reduce(w.Import(width)))
		switch {
		case !ok || bits < 1:
			return term.None
		case bits > maxWordBits:
			w.Fail(&rewrite.LimitError{Limit: rewrite.NumberSize})
		case len(args) <= 2:
			return o.apply(w, op.Range, bits, args[0], args[len(args)-1])
		}
		var others []term.Term
		total := term.None
		for _, arg := range args {
			switch {
			case !w.IsInt(arg):
				others = append(others, arg)
			case total == term.None:
				total = arg
			default:
				total = o.apply(w, op.Range, bits, total, arg)
			}
		}
		if len(args)-len(others) < 2 || total == term.None {
			return term.None
		}
		return w.Make(op, append(others, total)...)
	}
}

// apply returns None unless both terms are integers at which the operation is defined.
func (o wordOperation) apply(w *rewrite.Worker, kind *theory.Kind, bits int64, left, right term.Term) term.Term {
	a, short := w.Int64(left)
	b, alsoShort := w.Int64(right)
	if alsoShort && b == 0 && o.divides {
		return term.None
	}
	if short && alsoShort && bits <= 64 {
		result := o.short(a, pick(o.shifts, b&(bits-1), b))
		return w.MakeInt64(kind, pick(o.exact, result, result<<(64-bits)>>(64-bits)))
	}
	x, y := w.Int(left), w.Int(right)
	if x == nil || y == nil {
		return term.None
	}
	if o.shifts {
		y.And(y, big.NewInt(bits-1))
	}
	result := o.long(new(big.Int), x, y)
	if !o.exact {
		modulus := new(big.Int).Lsh(big.NewInt(1), uint(bits))
		if result.Mod(result, modulus).Bit(int(bits-1)) == 1 {
			result.Sub(result, modulus)
		}
	}
	return w.MakeInt(kind, result)
}
