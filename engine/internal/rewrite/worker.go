package rewrite

import (
	"context"
	"errors"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/match"
	"maudelens/engine/internal/term"
)

// A Worker does the work of one goroutine. Every method that reduces or
// matches must run inside Try.
type Worker struct {
	match.Machine
	Program  *Program
	Rewrites int64 // equations, memberships, built-ins and rules applied so far
	// OnPrint, if set, is called when a statement with a print attribute applies.
	OnPrint func(s *theory.Statement, value func(theory.Variable) term.Term)

	ctx       context.Context
	limits    Limits
	functions []function
	cacheMask uint64                    // the mode's
	reduce    func(term.Term) term.Term // Reduce, as a value made once

	// The stack holds frames of registers. Growing copies it, but a frame stays
	// in the array where it began, so only the newest is read through stack.
	stack []term.Term
	top   int

	activations []activation
	postponed   []term.Term       // a stack of constructors that wait for an argument
	fuel        int               // the calls until the next poll
	unspent     int64             // the part of Rewrites that the outermost activation did not perform
	grounds     []*groundValue    // those being computed
	levels      int               // the nested uses of Go's stack
	segment     int               // the level at which the present goroutine began
	running     *theory.Statement // the last one applied or tested, for errors
	matching    *theory.Statement // the one whose left side is being tried, or nil
	evaluating  *function         // the one whose built-in is at work, or nil
	profile     profile
	pollsLeft   int // inside Within; else 0
	tries       int // the calls of Try in progress
	checkpoint  checkpoint

	memo       map[term.Term]term.Term
	calls      *callCache
	steps      map[term.Term][]term.Term // for the searches of conditions
	knownSteps int
	matches    []*Match // a stack of the enumerations in progress, and spare ones beyond
	nesting    int      // how many are in progress
	positions  []position
	counting   []int32 // 0, 1, 2 and so on
	redexFree  *redexFreeCache
	localMemo  *localMemo
	fired      []bool // by Rule.number
}

// NewWorker returns a worker that stops when ctx does.
func (p *Program) NewWorker(ctx context.Context, limits Limits) *Worker {
	w := &Worker{Program: p, ctx: ctx, limits: limits, functions: p.functions, cacheMask: p.Mode.CacheMask, stack: make([]term.Term, 128)}
	w.Heap, w.Owner, w.OnTicks, w.OnGrow, w.reduce = p.Store.NewHeap(), w, w.pollInMatcher, w.afford, w.Reduce
	w.OnLongWork = w.pollInTerm
	if p.narrows {
		w.Narrow = w.Normalize
	}
	return w
}

// Context returns the worker's context, for nested engines.
func (w *Worker) Context() context.Context { return w.ctx }

// Limits returns the worker's limits, for nested engines.
func (w *Worker) Limits() Limits { return w.limits }

// A failure is the value of the panic that unwinds to Try.
type failure struct{ err error }

// Try runs work and returns the error that ended it early: a *LimitError, an
// *UnsupportedError or what was given to Fail. The worker stays usable. Calls may nest.
func (w *Worker) Try(work func()) (err error) {
	if w.Program.err != nil {
		return w.Program.err
	}
	top, levels, segment, nesting, stacks := w.top, w.levels, w.segment, w.nesting, w.Save()
	activations, postponed, grounds, positions := len(w.activations), len(w.postponed), len(w.grounds), len(w.positions)
	if w.tries++; w.tries == 1 {
		w.profile.tryStart = w.profile.samples
	}
	defer func() {
		w.tries--
		switch cause := recover().(type) {
		case nil:
			return
		case failure:
			err = cause.err
		case term.Full:
			err = w.full(cause)
		default:
			panic(cause)
		}
		if limit, ok := errors.AsType[*LimitError](err); ok && w.profile.longSince(w.profile.tryStart) {
			limit.long = true
		}
		w.top, w.levels, w.segment, w.nesting = top, levels, segment, nesting
		w.activations, w.grounds, w.positions = w.activations[:activations], w.grounds[:grounds], w.positions[:positions]
		w.postponed, w.matching, w.evaluating = w.postponed[:postponed], nil, nil
		w.Restore(stacks)
	}()
	work()
	return nil
}

// errSpent ends the work of Within.
var errSpent = errors.New("the work took longer than was allowed")

// Within is Try for work that may as well be left undone. It reports whether that
// ended without an error, and before the worker had polled so many times.
func (w *Worker) Within(polls int, work func()) bool {
	outer := w.pollsLeft
	defer func() { w.pollsLeft = outer }()
	w.pollsLeft = polls + 1
	return w.Try(work) == nil
}

// Fail abandons the innermost Try with an error. It does not return.
func (w *Worker) Fail(err error) { panic(failure{err}) }

// frame returns n words at the top of the stack, and leaves them free.
func (w *Worker) frame(n int) []term.Term {
	regs := w.push(n)
	w.top -= n
	return regs
}

// push takes n words at the top of the stack, with what they hold.
func (w *Worker) push(n int) []term.Term {
	if w.top += n; w.top > len(w.stack) {
		w.growStack()
	}
	return w.stack[w.top-n : w.top]
}

//go:noinline
func (w *Worker) growStack() {
	stack := make([]term.Term, 2*w.top)
	copy(stack, w.stack)
	w.stack = stack
}
