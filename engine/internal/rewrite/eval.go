package rewrite

import (
	"math"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/match"
	"maudelens/engine/internal/term"
)

// An expression is the first instruction of a right side or of a part of a
// condition. It shares its registers with the matcher.
type expression = *instruction

type opcode uint8

// The instructions. Each reads a and b, or args, writes to, and goes on to next.
const (
	opMake      opcode = iota // the normal form of the function over args
	opLogic                   // opMake, remembered for arguments that are all true or false
	opBuild                   // the function over args, not reduced at the top
	opConstruct               // opMake for a free symbol that is inert
	opCall                    // opMake for a direct function
	opRemember                // enters the result of a call in the cache
	opConstant
	opGround // the normal form of the constant
	opForce  // the normal form of a
	opMove
	opInstance
	opBranch // goes on if a is true, and else to the target for false or for neither
	opJump
	opIfWhole // goes to the target unless the extension at a is empty
	opExtend  // the subject in register 0 with b in place of the portion
	opRequire // fails unless a equals b
	opRequireConstant
	opEqual
	opUnequal

	// These end the right side of an equation.
	opTailCall
	opReturn // reduces a, if need be

	// These end any other expression.
	opExit
	opSucceed

	// These are opMake unless both operands and the result are small.
	opAdd
	opMultiply
	opSubtract
	opDifference
	opQuotient
	opRemainder
	opMin
	opMax
	opLess
	opAtMost
	opGreater
	opAtLeast
	opDivides
)

type instruction struct {
	op        opcode
	to, a, b  match.Reg
	next      *instruction
	function  *function
	args      []match.Reg
	constant  term.Term
	jumps     [2]int32 // the targets as indices, until the code is linked
	targets   [2]*instruction
	shape     *shape
	known     []groundValue
	statement *theory.Statement // that it belongs to, if any
}

// eval runs code up to its exit, and returns None if a requirement fails. The
// equations that it applies run in the same loop, on a stack of activations.
func (w *Worker) eval(in expression, regs []term.Term) term.Term {
	for {
		// A case leaves the switch with a term to be reduced into the register to.
		var t term.Term
		switch in.op {
		case opCall:
			if args := w.gather(in.args, regs); in.targets[0] != nil && w.worthCaching(args) {
				in, regs = w.cachedCall(in, regs)
			} else {
				w.activate(in, regs)
				in, regs = w.enter(in.function, term.None)
			}
			continue
		case opRemember:
			w.rememberCall(in, regs)
			in = in.next
			continue
		case opTailCall:
			in, regs = w.tailCall(in, w.gather(in.args, regs))
			continue
		case opReturn:
			in, regs = w.leave(in, regs[in.a])
			continue
		case opBranch, opIfWhole:
			in = w.choose(in, regs)
			continue
		case opConstruct:
			regs[in.to], in = w.MakeFree(in.function.symbol, w.gather(in.args, regs)), in.next
			continue
		case opConstant:
			regs[in.to], in = in.constant, in.next
			continue
		case opMove:
			regs[in.to], in = regs[in.a], in.next
			continue
		case opBuild, opGround, opInstance, opExtend, opEqual, opUnequal:
			regs[in.to], in = w.compute(in, regs), in.next
			continue
		case opRequire, opRequireConstant:
			if t = in.constant; t == term.None {
				t = regs[in.b]
			}
			if !w.Equal(regs[in.a], t) {
				return term.None
			}
			in = in.next
			continue
		case opExit:
			return regs[in.a]
		case opSucceed:
			return term.FromSmall(0)
		case opForce:
			t = regs[in.a]
		case opMake:
			t = w.build(in, regs)
		case opLogic:
			t = w.logic(in, regs)
		default:
			if left, right := regs[in.a], regs[in.b]; (left & right).IsSmall() {
				t = w.smallArithmetic(in.op, left.Small(), right.Small())
			}
			if t != term.None {
				w.Rewrites++
				regs[in.to], in = t, in.next
				continue
			}
			t = w.build(in, regs)
		}
		if w.IsReduced(t) {
			regs[in.to], in = t, in.next
		} else {
			w.activate(in, regs)
			in, regs = w.open(t)
		}
	}
}

// choose returns the instruction that follows a test.
func (w *Worker) choose(in *instruction, regs []term.Term) *instruction {
	switch tested := regs[in.a]; {
	case in.op == opIfWhole:
		if match.ExtensionAt(regs, in.a).Whole() {
			return in.next
		}
		return in.targets[0]
	case tested == w.Store.True:
		w.Rewrites++
		return in.next
	case tested == w.Store.False:
		w.Rewrites++
		return in.targets[0]
	}
	return in.targets[1]
}

func (w *Worker) compute(in *instruction, regs []term.Term) term.Term {
	switch in.op {
	case opBuild:
		return w.build(in, regs)
	case opGround:
		if t := w.recall(&in.known[0]); t != term.None {
			return t
		}
		return w.remember(&in.known[0], in.constant)
	case opInstance:
		return w.instantiate(in.shape, regs)
	case opExtend:
		return match.ExtensionAt(regs, in.a).Replace(&w.Heap, regs[0], regs[in.b])
	default:
		w.Rewrites++
		return w.MakeBool(w.Equal(regs[in.a], regs[in.b]) == (in.op == opEqual))
	}
}

// gather copies registers to the free words at the top of the stack.
func (w *Worker) gather(from []match.Reg, regs []term.Term) []term.Term {
	args := w.push(len(from))
	w.top -= len(from)
	for i, r := range from {
		args[i] = regs[r]
	}
	return args
}

func (w *Worker) build(in *instruction, regs []term.Term) term.Term {
	if in.constant != term.None {
		return w.IterateLike(in.constant, regs[in.args[0]])
	}
	return w.Construct(in.function.symbol, w.gather(in.args, regs))
}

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
