package rewrite

import (
	"cmp"
	"maps"
	"slices"

	"maudelens/engine/internal/match"
	"maudelens/engine/internal/term"
)

// expression compiles code that exits with the normal form of a term's instance.
func (c *compiler) expression(p *match.Pattern) expression {
	c.emit(instruction{op: opExit, a: c.value(p)})
	return c.link()
}

// rightSide compiles the right side of an equation. Without an extension its
// last call is in tail position.
func (c *compiler) rightSide(p *match.Pattern, extension match.Reg) expression {
	if extension == noExtension {
		c.tail(p)
		return c.link()
	}
	test, values := c.emit(instruction{op: opIfWhole, a: extension}), maps.Clone(c.values)
	c.tail(p)
	c.code[test].jumps[0], c.values = int32(len(c.code)), values
	whole := c.Allocate(1)
	c.emit(instruction{op: opExtend, to: whole, a: extension, b: c.value(p)})
	c.emit(instruction{op: opReturn, a: whole})
	return c.link()
}

// link takes the instructions so far, which end with an exit.
func (c *compiler) link() expression { return link(c.take(), nil, exitFailed) }

// take returns the instructions so far, not yet linked.
func (c *compiler) take() []instruction {
	code := append(make([]instruction, 0, len(c.code)), c.code...)
	c.code, c.program.spareCode = nil, c.code[:0]
	for i := range code {
		code[i].size = int32(c.Size())
	}
	return code
}

func (c *compiler) emit(in instruction) int {
	in.statement, in.wide = c.statement, len(in.args) > inlineArgs
	for i := range min(len(in.args), 1) * inlineArgs {
		in.first[i] = in.args[min(i, len(in.args)-1)]
	}
	if c.code == nil {
		c.code, c.program.spareCode = c.program.spareCode, nil
	}
	c.code = append(c.code, in)
	return len(c.code) - 1
}

func (c *compiler) functionOf(p *match.Pattern) *function { return &c.program.functions[p.Symbol.ID] }

// available returns the register that holds a term's normal form, if one does.
func (c *compiler) available(p *match.Pattern) (match.Reg, bool) {
	if place, ok := c.Known[p]; ok && place.Status == match.Reduced {
		return place.Reg, true
	}
	r, ok := c.values[p]
	return r, ok
}

// value compiles code that reduces the instance of a term, and returns its register.
func (c *compiler) value(p *match.Pattern) match.Reg {
	if c.program.Mode.Plain {
		instance, to := c.instance(p), c.Allocate(1)
		c.emit(instruction{op: opForce, to: to, a: instance})
		return to
	}
	if r, ok := c.available(p); ok {
		return r
	}
	to, f := c.Allocate(1), c.functionOf(p)
	place, known := c.Known[p]
	switch {
	case known:
		c.emit(instruction{op: opForce, to: to, a: place.Reg})
	case p.Ground && c.program.heap.IsReduced(p.Kept):
		c.emit(instruction{op: opConstant, to: to, constant: p.Kept})
	case p.Ground || p.IsVariable():
		c.emit(instruction{op: opGround, to: to, constant: c.shape(p).constant, known: make([]groundValue, 1)})
	case f.quick == opBranch:
		c.conditional(p, to)
	default:
		in := c.application(p)
		in.to = to
		c.emit(in)
	}
	c.values[p] = to
	return to
}

// tail compiles code that returns a term, reduced or not, or calls a function.
func (c *compiler) tail(p *match.Pattern) {
	f := c.functionOf(p)
	_, computed := c.values[p]
	place, known := c.Known[p]
	switch {
	case c.program.Mode.Plain:
		c.emit(instruction{op: opReturn, a: c.instance(p)})
	case known && !computed && place.Status != match.Reduced:
		c.emit(instruction{op: opReturn, a: place.Reg})
	case known || computed || p.Ground || p.IsVariable():
		c.emit(instruction{op: opReturnReduced, a: c.value(p)})
	case f.quick == opBranch:
		c.conditional(p, inTail)
	default:
		in := c.application(p)
		in.to = c.Allocate(1)
		end := instruction{op: opReturnReduced, a: in.to}
		switch in.op {
		case opCall:
			c.emit(c.inTailPosition(in))
			return
		case opMake:
			in.op, end.op = opBuild, opReturn
		case opConstruct, opUnary, opBinary:
			c.loopUnder(&in)
		default:
		}
		c.emit(in)
		c.emit(end)
	}
}

// inTailPosition turns a call into one that ends the right side.
func (c *compiler) inTailPosition(call instruction) instruction {
	if call.op = opTailCall; call.function.symbol.Op == c.statement.Left.Op && len(call.args) <= inlineArgs {
		call.op = opLoop
	}
	return call
}

// application compiles the arguments, and returns the instruction that applies the symbol.
func (c *compiler) application(p *match.Pattern) instruction {
	f := c.functionOf(p)
	in := instruction{op: opMake, function: f, args: make([]match.Reg, len(p.Args))}
	for i, arg := range p.Args {
		if f.evaluatesFirst(i) {
			in.args[i] = c.value(arg)
		} else {
			in.args[i] = c.instance(arg)
		}
	}
	switch {
	case p.Symbol.Theory == term.Iter:
		in.constant = p.Kept
		if count, ok := c.program.heap.ShortCount(p.Kept); ok && count <= term.MaxSmall && p.Symbol == c.program.Store.Naturals {
			in.op, in.head = opSuccessor, uint32(count)
		}
	case f.strategy != nil:
	case p.Symbol.Inert && p.Symbol.Theory == term.Free:
		in.op = cmp.Or(map[int]opcode{1: opUnary, 2: opBinary}[len(p.Args)], opConstruct)
	case c.isLogical(p):
		in.op, in.known = opLogic, make([]groundValue, 1<<len(p.Args))
	case f.direct:
		in.op, in.a = opCall, c.Allocate(2)
	case len(p.Args) == 2:
		in.op, in.a, in.b = f.quick, in.args[0], in.args[1]
	}
	return in
}

// isLogical reports whether a term applies a connective to a few truth values.
func (c *compiler) isLogical(p *match.Pattern) bool {
	truth := c.program.Module.True
	if truth == nil || len(p.Args) > maxLogicArgs || p.Symbol.Kind != truth.Range || c.functionOf(p).builtin != nil {
		return false
	}
	return !slices.ContainsFunc(p.Args, func(arg *match.Pattern) bool { return arg.Symbol.Kind != truth.Range })
}

// inTail stands for the register of a result that is returned instead.
const inTail match.Reg = -1

// conditional compiles if_then_else_fi so that only the branch taken is built. The
// result goes to a register, or with inTail is returned.
func (c *compiler) conditional(p *match.Pattern, to match.Reg) {
	tested := c.value(p.Args[0])
	test := c.emit(instruction{op: opBranch, a: tested})
	var exits []int
	arm := func(compile func()) {
		values := maps.Clone(c.values)
		compile()
		c.values = values
		if to != inTail {
			exits = append(exits, c.emit(instruction{op: opJump}))
		}
	}
	for i, taken := range p.Args[1:] {
		arm(func() {
			if to == inTail {
				c.tail(taken)
			} else {
				c.emit(instruction{op: opMove, to: to, a: c.value(taken)})
			}
		})
		c.code[test].jumps[i] = int32(len(c.code))
	}
	stuck := c.Allocate(1)
	args := []match.Reg{tested, c.instance(p.Args[1]), c.instance(p.Args[2])}
	c.emit(instruction{op: opBuild, to: stuck, function: c.functionOf(p), args: args})
	if to == inTail {
		c.emit(instruction{op: opReturn, a: stuck})
	} else {
		c.emit(instruction{op: opForce, to: to, a: stuck})
	}
	for _, exit := range exits {
		c.code[exit].jumps[0] = int32(len(c.code))
	}
}

// matched returns the register of a variable, or of a subterm of the left side
// that the right side can reuse.
func (c *compiler) matched(p *match.Pattern) (match.Reg, bool) {
	place, ok := c.Known[p]
	return place.Reg, ok && (p.IsVariable() || !c.program.Mode.Plain)
}

// instance compiles code that builds a term without reducing it.
func (c *compiler) instance(p *match.Pattern) match.Reg {
	if r, ok := c.matched(p); ok {
		return r
	}
	to := c.Allocate(1)
	c.emit(instruction{op: opInstance, to: to, shape: c.shape(p)})
	return to
}

// A shape is a term to be built as it stands: a register, a constant, or the
// top of the constant over other arguments.
type shape struct {
	reg      match.Reg
	constant term.Term
	args     []*shape
}

func (c *compiler) shape(p *match.Pattern) *shape {
	if r, ok := c.matched(p); ok {
		return &shape{reg: r}
	}
	if s := c.shapes[p]; s != nil {
		return s
	}
	if p.IsVariable() && !c.open && c.unbound == nil {
		c.unbound = p
	}
	s := &shape{constant: p.Kept}
	if !p.Ground {
		for _, arg := range p.Args {
			s.args = append(s.args, c.shape(arg))
		}
	}
	c.shapes[p] = s
	return s
}

func (w *Worker) instantiate(s *shape, regs []term.Term) term.Term {
	switch {
	case s.constant == term.None:
		return regs[s.reg]
	case s.args == nil:
		return s.constant
	}
	base := w.top
	args := w.push(len(s.args))
	for i, arg := range s.args {
		args[i] = w.instantiate(arg, regs)
	}
	w.top = base
	return w.Rebuild(s.constant, args)
}
