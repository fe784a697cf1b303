package rewrite

import (
	"cmp"

	"maudelens/engine/internal/match"
	"maudelens/engine/internal/term"
)

// eval runs code up to its exit, and returns None if a requirement fails. The
// equations that it applies run in the same loop, on a stack of activations.
//
// A call, a tail call and a return are written out for the usual case. The
// methods that they fall back on are right in every case.
func (w *Worker) eval(in expression, regs []term.Term) term.Term {
	f := frameOf(regs)
	for {
		switch in.op {
		case opSymbol:
			n := w.Node(*f.at(in.a))
			switch header := n.Header(); {
			case header.Symbol() != in.head:
				in = in.fail
			case header.Sort() < int(in.minSort):
				in = in.targets[0]
			case in.b == 1:
				*f.at(in.to), in = n.Arg(0), in.next
			default:
				for i := range in.b {
					*f.at(in.to + i) = n.Arg(int(i))
				}
				in = in.next
			}
		case opSwitch:
			in = in.cases[w.Header(*f.at(in.a)).Symbol()&in.head]
		case opSort:
			in = in.onlyIf(in.sorts[w.Header(*f.at(in.a)).Sort()])
		case opPeel:
			if t := *f.at(in.a); t.IsSmall() {
				*f.at(in.to), in = t-term.Term(in.head), in.onlyIf(t.Small() >= uint64(in.head))
			} else {
				in = w.peel(in, f)
			}
		case opRequire, opRefuse:
			w.Rewrites += int64(in.rewrites)
			in = in.onlyIf(w.Equal(*f.at(in.a), *f.at(in.b)) == (in.op == opRequire))
		case opRequireConstant, opRefuseConstant:
			w.Rewrites += int64(in.rewrites)
			in = in.onlyIf(w.Equal(*f.at(in.a), in.constant) == (in.op == opRequireConstant))
		case opCall:
			t, n := in.function.compiled.Load(), len(w.activations)
			x0, x1, x2, x3 := *f.at(in.first[0]), *f.at(in.first[1]), *f.at(in.first[2]), *f.at(in.first[3])
			if w.fuel--; w.fuel < 0 || t == nil || in.wide || n == cap(w.activations) || n == 0 ||
				w.top+t.size > len(w.stack) || x0.Kept() && x1.Kept() && x2.Kept() && x3.Kept() {
				in, f = w.call(in, f)
				continue
			}
			w.activations = w.activations[:n+1]
			w.activations[n].start(w, in, f)
			f = frame{&w.stack[w.top]}
			*f.at(0), *f.at(1), *f.at(2), *f.at(3) = x0, x1, x2, x3
			w.top += t.size
			in = t.entry
		case opPostpone:
			in = w.postpone(in, f)
		case opTailCall:
			t, a := in.function.compiled.Load(), w.activation()
			w.Rewrites += int64(in.rewrites)
			a.turns++
			if w.fuel--; w.fuel < 0 || t == nil || in.wide || int(a.base)+t.size > len(w.stack) || w.needsPause(a) {
				in, f = w.tailCall(in, f)
				continue
			}
			x0, x1, x2, x3 := *f.at(in.first[0]), *f.at(in.first[1]), *f.at(in.first[2]), *f.at(in.first[3])
			f = frame{&w.stack[a.base]}
			*f.at(0), *f.at(1), *f.at(2), *f.at(3) = x0, x1, x2, x3
			w.top, a.subject = int(a.base)+t.size, term.None
			in = t.entry
		case opLoop:
			if in.constant != term.None {
				if len(w.postponed) == cap(w.postponed) {
					w.growPostponed(in)
				}
				w.postponed = w.postponed[:len(w.postponed)+1]
				w.postponed[len(w.postponed)-1] = in.constant
			}
			a := w.activation()
			w.Rewrites++
			a.turns++
			if w.fuel--; w.fuel < 0 || w.needsPause(a) {
				in, f = w.tailCall(in, f)
				continue
			}
			x0, x1, x2, x3 := *f.at(in.first[0]), *f.at(in.first[1]), *f.at(in.first[2]), *f.at(in.first[3])
			*f.at(0), *f.at(1), *f.at(2), *f.at(3) = x0, x1, x2, x3
			a.subject, in = term.None, in.function.compiled.Load().entry
		case opReturnReduced:
			t, a := *f.at(in.a), w.activation()
			w.Rewrites += int64(in.rewrites)
			if len(w.postponed) != int(a.postponed) || w.WorthCompacting(a.floor) {
				in, f = w.leave(t)
				continue
			}
			if a.floor.Older(t) {
				w.Release(a.floor)
			}
			w.top, w.activations = int(a.base), w.activations[:len(w.activations)-1]
			f, in = a.regs, a.caller
			*f.at(in.to), in = t, in.next
		case opReturn:
			w.Rewrites += int64(in.rewrites)
			if t := *f.at(in.a); w.IsReduced(t) {
				in, f = w.leave(t)
			} else {
				in, f = w.restart(in, t)
			}
		case opUnary:
			t := w.MakeUnary(in.function.symbol, *f.at(in.first[0]))
			*f.at(in.to), in = t, in.next
		case opBinary:
			t := w.MakeBinary(in.function.symbol, *f.at(in.first[0]), *f.at(in.first[1]))
			*f.at(in.to), in = t, in.next
		case opConstruct:
			t := w.MakeFree(in.function.symbol, w.gather(in.args, f.of(in)))
			*f.at(in.to), in = t, in.next
		case opConstant:
			*f.at(in.to), in = in.constant, in.next
		case opMove:
			*f.at(in.to), in = *f.at(in.a), in.next
		case opBranch, opIfWhole, opLiteral:
			in = w.choose(in, f)
		case opMatch:
			w.matching = in.statement
			in = in.onlyIf(w.Run(in.code, f.of(in)))
		case opForget:
			*f.at(in.to), in = term.None, in.next
		case opRecall:
			in = w.recallShared(in, f)
		case opShare:
			in = w.share(in, f)
		case opRemember:
			w.rememberCall(in, f.of(in))
			in = in.next
		case opPrint:
			w.print(in.clause, f.of(in))
			in = in.next
		case opBuild, opGround, opInstance, opExtend, opEqual, opUnequal, opStuck:
			t := w.compute(in, f.of(in))
			*f.at(in.to), in = t, in.next
		case opExit:
			return *f.at(in.a)
		case opSucceed:
			return term.FromSmall(0)
		case opFail:
			return term.None
		case opForce:
			in, f = w.force(in, f, *f.at(in.a))
		case opMake:
			in, f = w.force(in, f, w.build(in, f.of(in)))
		case opSuccessor:
			if t := *f.at(in.first[0]); t.IsSmall() && t.Small()+uint64(in.head) <= term.MaxSmall {
				*f.at(in.to), in = t+term.Term(in.head), in.next
			} else {
				in, f = w.force(in, f, w.build(in, f.of(in)))
			}
		case opLogic:
			in, f = w.force(in, f, w.logic(in, f.of(in)))
		default:
			if left, right := *f.at(in.a), *f.at(in.b); (left & right).IsSmall() {
				if t := w.smallArithmetic(in.op, left.Small(), right.Small()); t != term.None {
					w.Rewrites++
					*f.at(in.to), in = t, in.next
					continue
				}
			}
			in, f = w.force(in, f, w.build(in, f.of(in)))
		}
	}
}

// onlyIf returns the instruction that follows a test.
func (in *instruction) onlyIf(passed bool) *instruction {
	if passed {
		return in.next
	}
	return in.fail
}

// force reduces a term into an instruction's register, and returns the code to run next.
func (w *Worker) force(in *instruction, f frame, t term.Term) (expression, frame) {
	if w.IsReduced(t) {
		*f.at(in.to) = t
		return in.next, f
	}
	w.reach(in)
	w.activate(in, f)
	next, regs := w.open(t)
	return next, frameOf(regs)
}

// peel is opPeel for a term that is no small number.
func (w *Worker) peel(in *instruction, f frame) *instruction {
	t := *f.at(in.a)
	if w.SymbolOf(t) != w.Store.Naturals {
		return in.fail
	}
	t = w.Peel(t, in.constant)
	*f.at(in.to) = t
	return in.onlyIf(t != term.None && (in.sorts == nil || in.sorts[w.Header(t).Sort()]))
}

// choose returns the instruction that follows one with several targets.
func (w *Worker) choose(in *instruction, f frame) *instruction {
	switch tested := *f.at(in.a); {
	case in.op == opIfWhole:
		if match.ExtensionAt(f.of(in), in.a).Whole() {
			return in.next
		}
		return in.targets[0]
	case in.op == opLiteral:
		if !tested.Kept() {
			return in.targets[0]
		}
		return cmp.Or(in.literals[tested], in.fail)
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
		w.reach(in)
		return w.remember(&in.known[0], in.constant)
	case opStuck:
		t := w.activation().subject
		if t == term.None {
			t = w.MakeFree(in.function.symbol, regs)
		}
		return w.settle(in.function, t, term.Reduced)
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
