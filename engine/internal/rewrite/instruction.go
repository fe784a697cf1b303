package rewrite

import (
	"unsafe"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/match"
	"maudelens/engine/internal/term"
)

// An expression is the first instruction of a right side, of a part of a
// condition or of a decision tree. It shares its registers with the matcher.
type expression = *instruction

type opcode uint8

// The instructions. Each reads a and b, or args, writes to, and goes on to next.
const (
	opMake      opcode = iota // the normal form of the function over args
	opSuccessor               // opMake for head successors of a natural number
	opLogic                   // opMake, remembered for arguments that are all true or false
	opBuild                   // the function over args, not reduced at the top
	opConstruct               // opMake for a free symbol that is inert
	opUnary                   // opConstruct for one argument
	opBinary                  // and for two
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
	opEqual
	opUnequal

	// These go to fail unless a passes.
	opSymbol // has the symbol head; to gets its arguments. If its sort is below minSort, it goes to the target
	opSort   // has one of the sorts
	opPeel   // is at least head successors of a term, which to gets, with one of the sorts
	opRequire
	opRequireConstant
	opRefuse // differs from b
	opRefuseConstant
	opMatch // the matcher's code has a match

	// These occur only in a decision tree.
	opSwitch  // goes to the case for the top symbol of a
	opLiteral // goes to the case for the kept term a, or to fail; for a transient one, to the target
	opPrint
	opStuck // no equation applies: to gets the call itself
	// See shared.go.
	opForget
	opRecall
	opShare

	// These end the right side of an equation.
	opPostpone // puts off a constructor until the tail call that follows has ended
	opTailCall
	opLoop   // opTailCall to the same function. It postpones the constant, a unary constructor, if it has one
	opReturn // reduces a, if need be
	opReturnReduced

	// These end any other expression.
	opExit
	opSucceed
	opFail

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

// inlineArgs is the number of arguments that a call passes without a loop.
const inlineArgs = 4

// The fields that the usual instructions read come first, in one cache line.
type instruction struct {
	op       opcode
	rewrites uint8 // that it counts, if it tests or ends a right side
	minSort  uint8
	wide     bool // it is a call with more than inlineArgs arguments
	to, a, b match.Reg
	first    [inlineArgs]match.Reg // of args, the last one repeated
	next     *instruction
	fail     *instruction
	function *function
	constant term.Term
	head     uint32

	sorts     []bool // by index; nil has them all
	size      int32  // the registers that it may use
	args      []match.Reg
	jumps     [2]int32 // the targets as indices, until the code is linked
	targets   [2]*instruction
	shape     *shape
	known     []groundValue
	statement *theory.Statement // that it belongs to, if any
	*choices
}

// Choices are the operands of the rarer instructions of a decision tree.
type choices struct {
	cases    []*instruction // by the low bits of a symbol
	literals map[term.Term]*instruction
	code     match.Code
	clause   *clause
}

// Fixed code, on register 0.
var (
	exitFirst          = &instruction{op: opExit}
	exitFailed         = &instruction{op: opFail}
	forceFirst         = &instruction{op: opForce, next: exitFirst}
	returnFirst        = &instruction{op: opReturn}
	returnReducedFirst = &instruction{op: opReturnReduced}
)

// A frame is the registers of some code. The compiler has counted them, so the
// interpreter need not check an index, and an activation saves just one word.
type frame struct{ first *term.Term }

func frameOf(regs []term.Term) frame { return frame{unsafe.SliceData(regs)} }

func (f frame) at(r match.Reg) *term.Term {
	return (*term.Term)(unsafe.Add(unsafe.Pointer(f.first), uintptr(uint32(r))*unsafe.Sizeof(term.None)))
}

// of returns the registers that an instruction may use.
func (f frame) of(in *instruction) []term.Term { return unsafe.Slice(f.first, in.size) }

// link points each instruction at those that may follow it, and returns the
// first. Running off the end leads to success, and a failed test to failure.
func link(code []instruction, success, failure *instruction) expression {
	at := func(i int32) *instruction {
		for int(i) < len(code) && code[i].op == opJump {
			i = code[i].jumps[0]
		}
		if int(i) == len(code) {
			return success
		}
		return &code[i]
	}
	for i := range code {
		in := &code[i]
		in.next, in.fail = at(int32(i+1)), failure
		switch in.op {
		case opBranch, opIfWhole, opPostpone:
			in.targets = [2]*instruction{at(in.jumps[0]), at(in.jumps[1])}
		case opCall:
			in.addMissPath()
		default:
		}
	}
	return at(0)
}
