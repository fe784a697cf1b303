package rewrite

import (
	"cmp"
	"context"
	"errors"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/match"
	"maudelens/engine/internal/term"
)

// Limits bound the work of one worker. Zero means the default.
type Limits struct {
	Memory   int64 // bytes in the store, the worker's heap and its stack; no default
	Depth    int   // nested reductions, roughly
	Rewrites int64 // of one reduction; negative for no limit
	States   int   // states of the search for one rewriting condition; no default
}

// DefaultRewrites stops a reduction that loops in bounded memory, within about a minute.
const DefaultRewrites = 1_000_000_000

// entryBytes is about what an entry of one of a worker's maps takes.
const entryBytes = 32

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
	unspent     int64             // the part of Rewrites that the outermost activation did not perform
	grounds     []*groundValue    // those being computed
	levels      int               // the nested uses of Go's stack
	segment     int               // the level at which the present goroutine began
	running     *theory.Statement // the last one applied or tested, for errors
	checkpoint  checkpoint

	memo       map[term.Term]term.Term
	calls      *callCache
	steps      map[term.Term][]term.Term // for the searches of conditions
	knownSteps int
	matches    []*Match // a stack of the enumerations in progress, and spare ones beyond
	nesting    int      // how many are in progress
	positions  []position
	redexFree  *redexFreeCache
	fired      []bool // by Rule.number
}

// NewWorker returns a worker that stops when ctx does.
func (p *Program) NewWorker(ctx context.Context, limits Limits) *Worker {
	w := &Worker{Program: p, ctx: ctx, limits: limits, functions: p.functions, cacheMask: p.Mode.CacheMask, stack: make([]term.Term, 128)}
	w.Heap, w.Owner, w.Refuel, w.OnGrow, w.reduce = p.Store.NewHeap(), w, w.Poll, w.afford, w.Reduce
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
	activations, grounds, positions := len(w.activations), len(w.grounds), len(w.positions)
	defer func() {
		switch cause := recover().(type) {
		case nil:
			return
		case failure:
			err = cause.err
		case term.Full:
			err = &LimitError{Limit: Memory, Statement: w.running}
		default:
			panic(cause)
		}
		w.top, w.levels, w.segment, w.nesting = top, levels, segment, nesting
		w.activations, w.grounds, w.positions = w.activations[:activations], w.grounds[:grounds], w.positions[:positions]
		w.Restore(stacks)
	}()
	work()
	return nil
}

// Fail abandons the innermost Try with an error. It does not return.
func (w *Worker) Fail(err error) { panic(failure{err}) }

func (w *Worker) exceed(limit Limit, cause error) {
	failed := &LimitError{Limit: limit, Cause: cause}
	if w.levels > 0 {
		failed.Statement = w.running
	}
	w.Fail(failed)
}

// Poll fails if the context has ended or a limit is reached. It is cheap, and
// reduction calls it by itself.
func (w *Worker) Poll() {
	if err := w.ctx.Err(); errors.Is(err, context.DeadlineExceeded) {
		w.exceed(Timeout, context.Cause(w.ctx))
	} else if err != nil {
		w.exceed(Canceled, context.Cause(w.ctx))
	}
	w.afford(0)
	if limit := cmp.Or(w.limits.Rewrites, DefaultRewrites); limit > 0 && len(w.activations) > 0 && w.Rewrites-w.unspent > limit {
		w.exceed(Rewrites, nil)
	}
}

// afford fails unless the memory limit leaves room for so many more bytes.
func (w *Worker) afford(more int64) {
	if w.limits.Memory <= 0 {
		return
	}
	own := int64(len(w.stack))*4 + int64(cap(w.activations))*activationBytes + int64(w.levels)*levelBytes + int64(len(w.memo)+w.knownSteps)*entryBytes
	if w.Store.Bytes()+w.Bytes()+own+more > w.limits.Memory {
		w.exceed(Memory, nil)
	}
}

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
