package rewrite

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/term"
	"maudelens/internal/detach"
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

// Poll fails if the context has ended or a limit is reached. It is cheap, and
// reduction calls it by itself.
func (w *Worker) Poll() {
	w.matching = nil
	w.poll("")
}

// Tick counts a unit of work outside the matcher, and polls now and then.
func (w *Worker) Tick() {
	w.matching = nil
	w.Machine.Tick()
}

func (w *Worker) pollInMatcher() { w.poll("") }

// poll is Poll from inside an operation, which it names if that is what takes the time.
func (w *Worker) poll(operation string) {
	if w.pollsLeft == 1 {
		w.Fail(errSpent)
	} else if w.pollsLeft > 1 {
		w.pollsLeft--
	}
	w.profile.sample(w.Rewrites)
	if w.ctx.Err() != nil {
		failed := w.interruption()
		if w.profile.stalled() {
			failed.Statement, failed.Activity = w.activity(operation)
		}
		w.Fail(failed)
	}
	w.afford(0)
	if limit := cmp.Or(w.limits.Rewrites, DefaultRewrites); limit > 0 && len(w.activations) > 0 && w.Rewrites-w.unspent > limit {
		w.Fail(&LimitError{Limit: Rewrites, Statement: w.culprit()})
	}
}

// pollInTerm serves the heap, which is also used where no Try would catch a failure.
func (w *Worker) pollInTerm(operation string) {
	if w.tries > 0 {
		w.poll(operation)
	}
}

// interruption returns the error for a context that has ended.
func (w *Worker) interruption() *LimitError {
	failed := &LimitError{Limit: Canceled, Cause: context.Cause(w.ctx), Statement: w.suspect()}
	if errors.Is(w.ctx.Err(), context.DeadlineExceeded) {
		failed.Limit = Timeout
	}
	return failed
}

// exceed fails at a limit that the running statement has reached by itself.
func (w *Worker) exceed(limit Limit) {
	failed := &LimitError{Limit: limit}
	if w.levels > 0 {
		failed.Statement = w.running
	}
	w.Fail(failed)
}

// ownBytes returns the memory that the worker holds outside the store.
func (w *Worker) ownBytes() int64 {
	return w.Bytes() + int64(len(w.stack)+cap(w.postponed))*4 + int64(cap(w.activations))*activationBytes +
		int64(cap(w.positions))*positionBytes + int64(w.levels)*levelBytes + int64(len(w.memo)+w.knownSteps)*entryBytes
}

func (w *Worker) hasRoom(more int64) bool {
	return w.limits.Memory <= 0 || w.Store.Bytes()+w.ownBytes()+more <= w.limits.Memory
}

// afford fails unless the memory limit leaves room for so many more bytes.
func (w *Worker) afford(more int64) {
	if w.hasRoom(more) {
		return
	}
	if 4*more > w.limits.Memory {
		w.Fail(&LimitError{Limit: Memory, Statement: w.culprit()})
	}
	w.Fail(&LimitError{Limit: Memory, Statement: w.suspect()})
}

// full returns the error for a heap or a store that has run out of handles.
func (w *Worker) full(f term.Full) *LimitError {
	if f.Transient {
		return &LimitError{Limit: HeapFull, Statement: w.culprit()}
	}
	return &LimitError{Limit: StoreFull, Statement: w.suspect()}
}

// Below quickBits, any one operation of math/big takes a fraction of a second.
const quickBits = 1 << 18

// Compute runs an operation on numbers of so many bits in all, within the limits.
// It may abandon the work, which therefore must not use the worker or a view of a term.
func (w *Worker) Compute(op *theory.Op, bits int, work func()) {
	if bits < quickBits {
		work()
		if bits > quickBits>>6 {
			w.Poll()
		}
		return
	}
	w.computeDetached(op, bits, work)
}

func (w *Worker) computeDetached(op *theory.Op, bits int, work func()) {
	activity := fmt.Sprintf("computing `%s` on numbers of about %d digits", op.Name, int64(bits)*3/10)
	// A result is copied twice on its way into a term.
	if !w.hasRoom(3 * int64(bits/8)) {
		w.Fail(&LimitError{Limit: Memory, Activity: activity})
	}
	if w.Poll(); !detach.Run(w.ctx.Done(), work) {
		failed := w.interruption()
		failed.Activity = activity
		w.Fail(failed)
	}
}

// Interrupted fails if the context has ended, and blames an activity, such as "printing a term".
func (w *Worker) Interrupted(activity string) {
	if w.ctx.Err() != nil {
		failed := w.interruption()
		failed.Statement, failed.Activity = nil, activity
		w.Fail(failed)
	}
}

// maxPrinted bounds the subterms of a term that is written out, as places in a text have 31 bits.
const maxPrinted = 1 << 30

// TextBytes is the least that printing takes for each subterm: its name, its
// separator, and a copy while the text grows.
const TextBytes = 4

// CheckPrintable fails if a term is too large to be written without sharing,
// when each subterm takes so many bytes.
func (w *Worker) CheckPrintable(t term.Term, bytesEach int64) {
	size, limit := w.TreeSize(t), TermSize
	if size <= maxPrinted {
		if limit = Memory; w.hasRoom(int64(size) * bytesEach) {
			return
		}
	}
	w.Fail(&LimitError{Limit: limit, Activity: fmt.Sprintf("printing a term of %.3g subterms", size)})
}
