// Package debug runs a command or a path of a model under the user's control.
// Motions and breakpoints go in; stops, with their stacks and values, come out.
//
// What always holds: nothing of the past is stored. A run is deterministic, so
// going back is running again up to an earlier position. Conditions and the console
// reduce with a worker of their own, and so never disturb the run.
package debug

import (
	"context"
	"errors"
	"math"
	"sync"
	"sync/atomic"
	"time"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/machine"
	"maudelens/engine/internal/query"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/script"
	"maudelens/engine/internal/term"
	"maudelens/engine/report"
)

// A Debugger is at one position of a run. Pause and SetBreakpoints may be called
// at any time, and the other methods one at a time.
type Debugger struct {
	ctx      context.Context
	snapshot *analysis.Snapshot
	module   *theory.Module
	printer  analysis.Printer
	limits   report.Limits
	title    string
	span     theory.Span
	work     func(*run) error
	library  map[*theory.Statement]bool
	console  func() *rewrite.Program

	run     *run
	shown   []*frame
	steps   []int64 // where the latest steps began
	printed int     // the bytes of output that have been reported
	failure error   // that has been reported, and that ends the run
	pausing atomic.Bool

	mu          sync.Mutex
	byFile      map[string][]breakpoint
	breakpoints atomic.Pointer[map[theory.Span][]breakpoint]
}

// New returns a debugger at the start of its run, which ends with the context.
func New(ctx context.Context, snapshot *analysis.Snapshot, options report.DebugOptions) (*Debugger, error) {
	d := &Debugger{ctx: ctx, snapshot: snapshot, limits: machine.WithDefaults(options.Limits), library: map[*theory.Statement]bool{}, byFile: map[string][]breakpoint{}}
	limits := d.limits
	limits.Timeout = 0
	var scope theory.Scope
	switch c, p := options.Command, options.Property; {
	case c != nil && (c.Broken || c.Module == nil || c.Term == nil):
		return nil, machine.InputErrorf("this `%s` command has errors, or no term to run", c.Verb)
	case c != nil:
		d.module, scope, d.title, d.span = c.Module, c.Scope, c.Verb, c.Span
		d.work = func(r *run) error { return r.execute(c, limits) }
	case p == nil || p.Broken || p.Module == nil:
		return nil, machine.InputErrorf("there is no command, and no property without errors, to debug")
	default:
		d.module, scope, d.title, d.span = p.Module, p.Scope, "the trace", p.Span
		d.work = func(r *run) error {
			return query.Retrace(r.ctx, snapshot, p, options.Path, limits, r.observe, r.arrive)
		}
	}
	if faults := d.module.Errors(); len(faults) > 0 {
		return nil, &report.InputError{Message: "the module " + d.module.Name + " has errors", Diagnostics: faults}
	}
	d.printer = analysis.NewPrinter(d.module, theory.PrintOptions{NoFormat: true})
	d.console = sync.OnceValue(func() *rewrite.Program { return machine.Compile(d.module, scope, d.limits, nil) })
	d.breakpoints.Store(new(map[theory.Span][]breakpoint))
	d.run = d.start()
	return d, nil
}

// execute runs a command, and returns what kept it from its answer.
func (r *run) execute(c *theory.Command, limits report.Limits) (failure error) {
	runner := script.NewRunner(r.snapshot, &r.output, report.RunOptions{Limits: limits, Notice: func(n report.RunNotice) { failure = errors.New(n.Message) }})
	runner.Observer = r.observe
	// Without times, every run prints the same.
	for _, command := range []*theory.Command{{Verb: "set", Words: []string{"show", "timing", "off"}}, c} {
		if _, err := runner.Execute(r.ctx, command); err != nil {
			return err
		}
	}
	return failure
}

// arrive is at a state of a path.
func (r *run) arrive(w *rewrite.Worker, title string, state term.Term) {
	r.stack = stack{frames: []frame{{w: w, title: title, span: r.span, subject: state}}}
	r.visit(stopping)
}

// Close ends the run.
func (d *Debugger) Close() { d.run.end() }

// Pause makes the motion in progress, or else the next, stop soon.
func (d *Debugger) Pause() { d.pausing.Store(true) }

// Move returns when the run has stopped again.
func (d *Debugger) Move(motion report.Motion) report.Stop {
	var late atomic.Bool
	if d.limits.Timeout > 0 {
		defer time.AfterFunc(d.limits.Timeout, func() { late.Store(true); d.Pause() }).Stop()
	}
	if motion < report.StepBack && d.failure != nil {
		return report.Stop{Reason: "end", Message: d.failure.Error()}
	}
	d.failure = nil
	d.move(motion)
	d.pausing.Store(false)
	stop := report.Stop{Reason: d.run.reason, Message: d.run.message}
	if output := d.run.output.Bytes(); len(output) > d.printed {
		stop.Output, d.printed = string(output[d.printed:]), len(output)
	}
	switch r := d.run; {
	case r.ended && (r.err == nil || d.ctx.Err() != nil):
		stop.Reason = "end"
		return stop
	case r.ended:
		// The stack is gone with the failure, but the moment before has it.
		d.seek(goal{position: r.position})
		d.failure, stop.Reason, stop.Message = r.err, "exception", r.err.Error()
	case r.position == 0:
		stop.Reason = "entry"
	case r.reason == "pause" && late.Load():
		stop.Message = "the time limit of " + d.limits.Timeout.String() + " was reached"
	}
	stop.Frames = d.describe()
	return stop
}

func (d *Debugger) move(motion report.Motion) {
	r, steps := d.run, d.steps
	if d.steps = nil; motion < report.Continue {
		d.steps = append(steps, r.position)
	}
	switch motion {
	case report.StepIn:
		r.advance(goal{depth: math.MaxInt})
	case report.StepOver:
		if r.position == 0 {
			r.advance(goal{depth: math.MaxInt})
		} else {
			r.advance(goal{depth: r.depth()})
		}
	case report.StepOut:
		r.advance(goal{depth: r.depth() - 1})
	case report.Continue:
		r.advance(goal{})
	case report.StepBack:
		if n := len(steps); n > 0 {
			d.steps = steps[:n-1]
			d.seek(goal{position: steps[n-1]})
		} else if r.ended {
			d.seek(goal{position: r.lastStop})
		} else {
			d.seek(goal{position: r.previous})
		}
	case report.Reverse:
		if d.seek(goal{position: r.position, noting: true}); d.run.reason != "pause" {
			d.seek(goal{position: d.run.lastHit})
		}
		if d.run.reason != "pause" {
			d.run.reason = "breakpoint"
		}
	case report.Restart:
		d.printed = 0
		d.seek(goal{})
	}
}

// seek starts a new run, and takes it to a position.
func (d *Debugger) seek(g goal) {
	d.run.end()
	if d.run = d.start(); g.position > 0 {
		d.run.advance(g)
	}
}
