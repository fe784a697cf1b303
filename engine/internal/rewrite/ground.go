package rewrite

import (
	"math"
	"slices"
	"sync/atomic"

	"maudelens/engine/internal/term"
)

// maxLogicArgs bounds the arguments of an operator whose truth table is remembered.
const maxLogicArgs = 5

// A groundValue remembers the normal form of a ground term in a statement,
// below the number of rewrites that it took, which each use counts again.
type groundValue struct{ known atomic.Uint64 }

// recount counts the rewrites that a remembered result took, without letting the count overflow.
func (w *Worker) recount(rewrites int64) {
	rewrites = min(rewrites, math.MaxInt64/2-w.Rewrites)
	w.Rewrites += rewrites
	w.unspent += rewrites
}

// recall returns None unless the value is known. A print attribute must see every rewrite.
func (w *Worker) recall(g *groundValue) term.Term {
	known := g.known.Load()
	if w.OnPrint != nil {
		return term.None
	}
	w.recount(int64(known >> 32))
	return term.Term(known)
}

func (w *Worker) remember(g *groundValue, t term.Term) term.Term {
	if slices.Contains(w.grounds, g) {
		w.exceed(Cycle)
	}
	before := w.Rewrites
	w.grounds = append(w.grounds, g)
	value := w.Keep(w.Reduce(t))
	w.grounds = w.grounds[:len(w.grounds)-1]
	g.known.Store(uint64(min(w.Rewrites-before, math.MaxUint32))<<32 | uint64(value))
	return value
}

// logic looks an operator over truth values up in its table, or else builds the term.
func (w *Worker) logic(in *instruction, regs []term.Term) term.Term {
	row := 0
	for _, r := range in.args {
		switch row *= 2; regs[r] {
		case w.Store.True:
			row++
		case w.Store.False:
		default:
			return w.build(in, regs)
		}
	}
	if t := w.recall(&in.known[row]); t != term.None {
		return t
	}
	w.reach(in)
	return w.remember(&in.known[row], w.build(in, regs))
}
