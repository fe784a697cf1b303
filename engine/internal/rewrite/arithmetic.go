package rewrite

import (
	"math"

	"maudelens/engine/internal/term"
)

// smallArithmetic returns None when the result is not a small number or a truth value.
func (w *Worker) smallArithmetic(op opcode, a, b uint64) term.Term {
	result := uint64(math.MaxUint64)
	switch op {
	case opLess:
		return w.MakeBool(a < b)
	case opAtMost:
		return w.MakeBool(a <= b)
	case opGreater:
		return w.MakeBool(a > b)
	case opAtLeast:
		return w.MakeBool(a >= b)
	case opDivides:
		if a != 0 {
			return w.MakeBool(uint32(b)%uint32(a) == 0)
		}
	case opAdd:
		result = a + b
	case opMultiply:
		result = a * b
	case opSubtract:
		result = a - b
	case opDifference:
		result = max(a, b) - min(a, b)
	case opMin:
		result = min(a, b)
	case opMax:
		result = max(a, b)
	case opQuotient:
		if b != 0 {
			result = uint64(uint32(a) / uint32(b))
		}
	default:
		if b != 0 {
			result = uint64(uint32(a) % uint32(b))
		}
	}
	if result > term.MaxSmall {
		return term.None
	}
	return term.FromSmall(result)
}
