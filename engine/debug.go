package engine

import (
	"context"

	"maudelens/analysis"
	"maudelens/engine/internal/debug"
	"maudelens/engine/report"
)

// A Debugger runs a command or a path of a model step by step, in both directions.
// Pause and SetBreakpoints may be called at any time, and the other methods one at a time.
type Debugger struct{ debugger *debug.Debugger }

// NewDebugger returns a debugger at the start of its run, which the caller must
// close. Ending the context ends any motion. The error is an *InputError.
func NewDebugger(ctx context.Context, snapshot *analysis.Snapshot, options report.DebugOptions) (*Debugger, error) {
	d, err := debug.New(ctx, snapshot, options)
	if err != nil {
		return nil, err
	}
	return &Debugger{d}, nil
}

// Close ends the run.
func (d *Debugger) Close() { d.debugger.Close() }

// Move returns when the run has stopped again.
func (d *Debugger) Move(motion report.Motion) report.Stop { return d.debugger.Move(motion) }

// Pause makes the motion in progress, or else the next, stop soon.
func (d *Debugger) Pause() { d.debugger.Pause() }

// SetBreakpoints replaces those of a file, and returns them with the lines that they are on.
func (d *Debugger) SetBreakpoints(file string, breakpoints []report.Breakpoint) []report.Breakpoint {
	return d.debugger.SetBreakpoints(file, breakpoints)
}

// Variables returns those of a frame of the last stop that have values.
func (d *Debugger) Variables(frame int) (report.Values, error) { return d.debugger.Variables(frame) }

// Terms returns the term that a frame works on, and what it becomes if that is known.
func (d *Debugger) Terms(frame int) (report.Values, error) { return d.debugger.Terms(frame) }

// Evaluate reduces a term with the variables of a frame, and %t for its term.
// With a negative frame there are none.
func (d *Debugger) Evaluate(ctx context.Context, frame int, text string) (report.Values, error) {
	return d.debugger.Evaluate(ctx, frame, text)
}
