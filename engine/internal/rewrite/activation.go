package rewrite

import (
	"slices"

	"maudelens/engine/internal/term"
)

// An activation is one reduction in progress, through all its tail calls.
//
// Its callers hold only terms that are older than its mark, so it may compact
// everything younger, with what it is working on as the only roots.
type activation struct {
	caller *instruction // which takes the result
	regs   []term.Term  // the caller's
	base   int32        // the top of the stack when it began
	mark   term.Mark
	turns  int // the tail calls so far
}

const (
	activationBytes = 48
	defaultDepth    = 1 << 22

	// A nested use of Go's stack takes about levelBytes, and counts as levelWeight activations.
	levelBytes  = 1024
	levelWeight = 8
	// levelSegment is how many of them share one goroutine.
	levelSegment = 1 << 13
)

func (w *Worker) activate(caller *instruction, regs []term.Term) {
	n := len(w.activations)
	if n == cap(w.activations) {
		w.growActivations()
	}
	if n == 0 {
		w.unspent, w.profile.reductionStart = w.Rewrites, w.profile.samples
	}
	w.activations = w.activations[:n+1]
	a := &w.activations[n]
	a.caller, a.regs, a.base, a.mark, a.turns = caller, regs, int32(w.top), w.Mark(), 0
}

func (w *Worker) growActivations() {
	w.checkDepth()
	n := len(w.activations)
	w.afford(2 * int64(n) * activationBytes)
	w.activations = append(make([]activation, 0, max(2*n, 16)), w.activations...)
}

func (w *Worker) checkDepth() {
	limit := w.limits.Depth
	if limit <= 0 {
		limit = defaultDepth
	}
	if len(w.activations)+levelWeight*w.levels >= limit {
		w.Fail(&LimitError{Limit: Depth, Statement: w.culprit()})
	}
}

// copyFew is copy for a few words, where a loop is the faster. The words move down, if they overlap.
func copyFew(to, from []term.Term) {
	to = to[:len(from)]
	for i, t := range from { //nolint:staticcheck // copy would call memmove
		to[i] = t
	}
}

// tailCall restarts the present activation on a direct function.
func (w *Worker) tailCall(in *instruction, args []term.Term) (expression, []term.Term) {
	a := &w.activations[len(w.activations)-1]
	w.top = int(a.base)
	roots := w.stack[w.top:][:len(args)]
	copyFew(roots, args)
	if a.turns++; a.turns >= firstCycleCheck || w.WorthCompacting(a.mark) {
		w.betweenTurns(a, in, roots)
	}
	return w.enter(in.function, term.None)
}

// leave ends the present activation with a normal form, or else restarts it on the term.
func (w *Worker) leave(in *instruction, t term.Term) (expression, []term.Term) {
	a := &w.activations[len(w.activations)-1]
	w.top = int(a.base)
	root := w.stack[w.top:][:1]
	if !w.IsReduced(t) {
		if a.turns++; a.turns >= firstCycleCheck || w.WorthCompacting(a.mark) {
			root[0] = t
			w.betweenTurns(a, in, root)
			t = root[0]
		}
		return w.open(t)
	}
	if a.mark.Older(t) {
		w.Release(a.mark)
	} else if w.WorthCompacting(a.mark) {
		root[0] = t
		w.Compact(a.mark, root)
		t = root[0]
	}
	w.activations = w.activations[:len(w.activations)-1]
	a.regs[a.caller.to] = t
	return a.caller.next, a.regs
}

// nest is eval for callers that may themselves be inside a reduction.
func (w *Worker) nest(code expression, regs []term.Term) term.Term {
	if w.atSegmentEnd() {
		return w.nestOnNewStack(code, regs)
	}
	w.levels++
	result := w.eval(code, regs)
	w.levels--
	return result
}

func (w *Worker) atSegmentEnd() bool { return w.levels-w.segment >= levelSegment }

func (w *Worker) nestOnNewStack(code expression, regs []term.Term) (result term.Term) {
	w.deeper(func() { result = w.eval(code, regs) })
	return result
}

// deeper runs work one level down. At intervals it moves to a new goroutine,
// as Go's stacks have a limit from which a program cannot recover.
func (w *Worker) deeper(work func()) {
	if w.levels++; w.atSegmentEnd() {
		w.checkDepth()
		w.Poll()
		segment := w.segment
		w.segment = w.levels
		term.OnNewStack(work)
		w.segment = segment
	} else {
		work()
	}
	w.levels--
}

// A loop of tail calls is watched for cycleWindow turns after each power of two
// from firstCycleCheck on, as in Brent's algorithm. That finds any short cycle at
// almost no cost.
const (
	firstCycleCheck = 1 << 12
	cycleWindow     = 1 << 8
)

// A checkpoint is the state that a loop was in at the start of a window.
type checkpoint struct {
	depth    int
	turn     int
	function *function
	terms    []term.Term
}

// betweenTurns compacts the heap of a loop, and looks for a cycle.
func (w *Worker) betweenTurns(a *activation, in *instruction, roots []term.Term) {
	f := in.function // nil after a return
	if in.statement != nil {
		w.running = in.statement
	}
	switch p := &w.checkpoint; {
	case a.turns >= firstCycleCheck && f != nil && f.endless:
		w.exceed(Endless)
	case a.turns >= firstCycleCheck && a.turns&(a.turns-1) == 0:
		w.Compact(a.mark, roots)
		*p = checkpoint{len(w.activations), a.turns, f, append(p.terms[:0], roots...)}
	case p.turn+1 == a.turns && p.depth == len(w.activations) && a.turns%firstCycleCheck < cycleWindow:
		// The checkpoint's terms are no roots, so nothing moves during a window.
		p.turn++
		budget := min(a.turns/cycleWindow, 1<<16)
		if p.function == f && slices.EqualFunc(p.terms, roots, func(a, b term.Term) bool { return w.EqualWithin(a, b, &budget) }) {
			w.exceed(Cycle)
		}
	case w.WorthCompacting(a.mark):
		w.Compact(a.mark, roots)
	}
}
