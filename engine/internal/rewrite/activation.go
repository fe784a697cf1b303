package rewrite

import (
	"slices"

	"maudelens/engine/internal/term"
)

// An activation is one reduction in progress, through all its tail calls.
//
// Its callers hold only terms that are older than its floor, and the constructors
// that it has postponed only terms older than its mark. It may compact everything
// younger, with what it is working on as the only roots.
type activation struct {
	caller      *instruction // which takes the result
	regs        frame        // the caller's
	base        int32        // the top of the stack when it began
	postponed   int32        // and the height of Worker.postponed
	floor, mark term.Mark
	due         term.Mark // the level above which compacting from the mark may pay
	subject     term.Term // the node of the present call, if it has one
	turns       uint32    // the tail calls so far
}

func (a *activation) start(w *Worker, caller *instruction, regs frame) {
	a.caller, a.regs, a.base, a.postponed = caller, regs, int32(w.top), int32(len(w.postponed))
	a.floor, a.mark, a.due, a.subject, a.turns = w.Mark(), w.Mark(), w.Due(w.Mark()), term.None, 0
}

func (w *Worker) activation() *activation { return &w.activations[len(w.activations)-1] }

const (
	activationBytes = 48
	defaultDepth    = 1 << 22

	// A nested use of Go's stack takes about levelBytes, and counts as levelWeight activations.
	levelBytes  = 1024
	levelWeight = 8
	// levelSegment is how many of them share one goroutine.
	levelSegment = 1 << 13
	// So many words of postponed constructors count as one activation.
	postponedPerLevel = 4

	callsPerPoll = 1 << 8
)

func (w *Worker) activate(caller *instruction, regs frame) {
	n := len(w.activations)
	if n == cap(w.activations) {
		w.growActivations()
	}
	if n == 0 {
		w.unspent, w.profile.reductionStart = w.Rewrites, w.profile.samples
	}
	w.activations = w.activations[:n+1]
	w.activations[n].start(w, caller, regs)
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
	if len(w.activations)+levelWeight*w.levels+len(w.postponed)/postponedPerLevel >= limit {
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

// reach notes which statement is running, for errors. The usual instructions
// cannot fail and leave that out, but every so many calls take this way.
func (w *Worker) reach(in *instruction) {
	if in.statement != nil {
		w.running = in.statement
	}
	if w.fuel < 0 {
		w.refuel()
	}
}

//go:noinline
func (w *Worker) refuel() {
	w.fuel = callsPerPoll
	w.poll("")
}

// call starts an activation on a direct function, unless the cache has the result.
func (w *Worker) call(in *instruction, f frame) (expression, frame) {
	w.reach(in)
	caller, regs := in, f.of(in)
	if args := w.gather(in.args, regs); in.targets[0] != nil && w.worthCaching(args) {
		if w.recallCall(in, regs) {
			return in.next, f
		}
		caller = in.targets[0]
	}
	w.activate(caller, f)
	next, regs := w.enter(in.function, term.None)
	return next, frameOf(regs)
}

// tailCall restarts the present activation on a direct function.
func (w *Worker) tailCall(in *instruction, f frame) (expression, frame) {
	w.reach(in)
	a, args := w.activation(), w.gather(in.args, f.of(in))
	w.top = int(a.base)
	roots := w.stack[w.top:][:len(args)]
	copyFew(roots, args)
	if w.needsPause(a) {
		w.betweenTurns(a, in.function, roots)
	}
	next, regs := w.enter(in.function, term.None)
	return next, frameOf(regs)
}

// restart restarts the present activation on a term that is not reduced.
func (w *Worker) restart(in *instruction, t term.Term) (expression, frame) {
	w.reach(in)
	a := w.activation()
	w.top = int(a.base)
	if a.turns++; w.needsPause(a) {
		root := w.stack[w.top:][:1]
		root[0] = t
		w.betweenTurns(a, nil, root)
		t = root[0]
	}
	next, regs := w.open(t)
	return next, frameOf(regs)
}

// leave ends the present activation with a normal form.
func (w *Worker) leave(t term.Term) (expression, frame) {
	a := w.activation()
	w.top = int(a.base)
	if len(w.postponed) > int(a.postponed) {
		t = w.resume(t, int(a.postponed))
	}
	if a.floor.Older(t) {
		w.Release(a.floor)
	} else if w.WorthCompacting(a.floor) {
		root := w.stack[w.top:][:1]
		root[0] = t
		w.Compact(a.floor, root)
		t = root[0]
	}
	w.activations = w.activations[:len(w.activations)-1]
	*a.regs.at(a.caller.to) = t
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

// needsPause reports whether a loop is in such a window, or may have much garbage.
func (w *Worker) needsPause(a *activation) bool {
	return w.Mark() > a.due || a.turns >= firstCycleCheck && a.turns&(a.turns-cycleWindow) < cycleWindow
}

// A checkpoint is the state that a loop was in at the start of a window.
type checkpoint struct {
	depth     int
	postponed int
	turn      uint32
	function  *function
	terms     []term.Term
}

// betweenTurns compacts the heap of a loop, and looks for a cycle. The function is nil after a return.
func (w *Worker) betweenTurns(a *activation, f *function, roots []term.Term) {
	switch p := &w.checkpoint; {
	case a.turns >= firstCycleCheck && f != nil && f.endless:
		w.exceed(Endless)
	case a.turns >= firstCycleCheck && a.turns&(a.turns-1) == 0:
		a.due = w.Compact(a.mark, roots)
		*p = checkpoint{len(w.activations), len(w.postponed), a.turns, f, append(p.terms[:0], roots...)}
	case p.turn+1 == a.turns && p.depth == len(w.activations) && p.postponed == len(w.postponed) && a.turns%firstCycleCheck < cycleWindow:
		// The checkpoint's terms are no roots, so nothing moves during a window.
		p.turn++
		budget := int(min(16+a.turns/(16*cycleWindow), 1<<16))
		if p.function == f && slices.EqualFunc(p.terms, roots, func(a, b term.Term) bool { return w.EqualWithin(a, b, &budget) }) {
			w.exceed(Cycle)
		}
	case w.Mark() > a.due:
		a.due = w.CompactTurn(a.mark, roots)
	}
}
