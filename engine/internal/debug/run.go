package debug

import (
	"bytes"
	"context"
	"fmt"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

// A run is one execution of the work, on a goroutine of its own. It and the
// debugger take turns, so neither needs a lock for the other.
type run struct {
	*Debugger
	stack
	ctx    context.Context
	cancel context.CancelFunc
	resume chan struct{}
	halted chan struct{}
	output bytes.Buffer

	goal goal
	// A position counts the moments of a run. It means the same in every run.
	position int64
	previous int64 // the last stop before the position
	lastStop int64 // likewise, or the position itself
	lastHit  int64 // of a breakpoint, while goal.noting is set
	waited   int   // the moments since a pause was asked for

	reason, message string
	ended           bool
	err             error
}

// A goal says where a run halts next.
type goal struct {
	position int64 // if positive, there and nowhere else
	noting   bool  // on the way there, it notes the breakpoints
	depth    int   // otherwise at a breakpoint, or at a stop that is no deeper
}

// A moment is passing, or is a stop for a step, or for a breakpoint too.
type moment uint8

const (
	passing moment = iota
	stopping
	breaking
)

// pausePatience is how many moments a pause waits for a stop in the user's own statements.
const pausePatience = 1000

func (d *Debugger) start() *run {
	r := &run{Debugger: d, resume: make(chan struct{}), halted: make(chan struct{})}
	r.frames = []frame{{title: d.title, span: d.span}}
	r.ctx, r.cancel = context.WithCancel(d.ctx)
	go func() {
		defer close(r.halted)
		defer func() {
			if cause := recover(); cause != nil {
				r.err = fmt.Errorf("internal error: %v", cause)
			}
			r.ended = true
		}()
		select {
		case <-r.resume:
			r.err = d.work(r)
		case <-r.ctx.Done():
		}
	}()
	return r
}

// advance lets the run go on to a goal.
func (r *run) advance(g goal) {
	r.goal, r.reason, r.message = g, "step", ""
	select {
	case r.resume <- struct{}{}:
		<-r.halted
	case <-r.halted:
	}
}

// end abandons the run, and waits for its goroutine.
func (r *run) end() {
	r.cancel()
	for range r.halted {
	}
}

func (r *run) visitIn(s *theory.Statement, m moment) {
	if r.isLibrary(s) {
		m = passing
	}
	r.visit(m)
}

func (r *run) visit(m moment) {
	r.position++
	if r.previous = r.lastStop; m != passing {
		r.lastStop = r.position
	}
	switch {
	case r.position == r.goal.position:
	case r.pausing.Load() && (m != passing || r.waited >= pausePatience):
		r.reason = "pause"
	case r.pausing.Load():
		r.waited++
		return
	case r.goal.position > 0:
		if r.goal.noting && m == breaking && r.hits() {
			r.lastHit = r.position
		}
		return
	case m == breaking && r.hits():
		r.reason = "breakpoint"
	case m == passing || r.depth() > r.goal.depth:
		return
	}
	r.waited = 0
	r.halted <- struct{}{}
	select {
	case <-r.resume:
	case <-r.ctx.Done():
		r.current().w.Fail(r.ctx.Err())
	}
}

func (d *Debugger) isLibrary(s *theory.Statement) bool {
	library, known := d.library[s]
	if !known {
		at, ok := d.snapshot.Locate(s.Span)
		library = !ok || at.File.IsLibrary()
		d.library[s] = library
	}
	return library
}

// isUsers reports whether a term calls a function that the user has defined.
func (d *Debugger) isUsers(w *rewrite.Worker, t term.Term) bool {
	op := w.Op(t)
	if op == nil || op.Flags&(theory.Ctor|theory.Assoc) != 0 {
		return false
	}
	for _, s := range w.Program.Equations(op) {
		if s.Left.Op == op && !d.isLibrary(s) {
			return true
		}
	}
	return false
}
