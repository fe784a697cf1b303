package rewrite

import (
	"slices"

	"maudelens/engine/internal/term"
)

// A right side such as cons(X, f(L)) runs as a loop: this is tail recursion
// modulo cons. A node may not name a younger one, so there is no hole to fill.
// The constructor waits on a stack instead, as its other arguments and one word
// with its symbol, its arity and the place of the missing one.

const (
	placeBits = 7
	placeMask = 1<<placeBits - 1
)

// loopUnder comes before a constructor that ends a right side. If the last
// instruction calls for one of its arguments, it adds a way around both.
func (c *compiler) loopUnder(constructor *instruction) {
	last := len(c.code) - 1
	if last < 0 || c.code[last].op != opCall || len(constructor.args) > placeMask {
		return
	}
	call := c.code[last]
	place := slices.Index(constructor.args, call.to)
	if place < 0 || slices.Contains(constructor.args[place+1:], call.to) {
		return
	}
	word := term.Term(constructor.function.symbol.ID<<(2*placeBits)) | term.Term(len(constructor.args)<<placeBits|place)
	tailCall := c.inTailPosition(call)
	if tailCall.op == opLoop && len(constructor.args) == 1 {
		tailCall.constant = word
		c.code[last] = tailCall
		return
	}
	postpone := &c.code[last]
	postpone.op, postpone.args, postpone.constant = opPostpone, slices.Delete(slices.Clone(constructor.args), place, place+1), word
	postpone.jumps[0] = int32(last + 1)
	if call.function.symbol.Op != c.statement.Left.Op {
		// Another function's result may be in the cache of calls.
		postpone.jumps[0]++
	}
	c.emit(tailCall)
	c.emit(call)
}

// postpone goes to the target instead if the cache may know the call.
func (w *Worker) postpone(in *instruction, f frame) *instruction {
	if in.targets[0] != in.next && min(*f.at(in.first[0]), *f.at(in.first[1]), *f.at(in.first[2]), *f.at(in.first[3])).Kept() {
		return in.targets[0]
	}
	n := len(w.postponed)
	if n+len(in.args) >= cap(w.postponed) {
		w.growPostponed(in)
	}
	w.postponed = w.postponed[:n+len(in.args)+1]
	for i, r := range in.args {
		if a := w.activation(); !a.mark.Older(*f.at(r)) {
			a.mark, a.due = w.Mark(), w.Due(w.Mark())
		}
		w.postponed[n+i] = *f.at(r)
	}
	w.postponed[n+len(in.args)] = in.constant
	return in.next
}

func (w *Worker) growPostponed(in *instruction) {
	w.reach(in)
	w.checkDepth()
	size := 2 * (len(w.postponed) + placeMask)
	w.afford(4 * int64(size))
	w.postponed = append(make([]term.Term, 0, size), w.postponed...)
}

// resume applies the constructors above a height, the latest first.
func (w *Worker) resume(t term.Term, height int) term.Term {
	waiting := w.postponed
	for top := len(waiting); top > height; {
		word := waiting[top-1]
		symbol, arity, place := &w.Store.Symbols[word>>(2*placeBits)], int(word>>placeBits&placeMask), int(word&placeMask)
		switch top -= arity; {
		case arity == 1:
			times := 1
			for ; top > height && waiting[top-1] == word; top-- {
				times++
			}
			t = w.MakeChain(symbol, times, t)
		case arity == 2 && place == 1:
			t = w.MakeBinary(symbol, waiting[top], t)
		default:
			args := waiting[top : top+arity]
			copy(args[place+1:], args[place:])
			args[place] = t
			t = w.MakeFree(symbol, args)
		}
	}
	w.postponed = waiting[:height]
	return t
}
