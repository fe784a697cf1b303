package report

import "maudelens/analysis/theory"

// DebugOptions say what a debugger runs: a command, or else a path of a property's model.
type DebugOptions struct {
	Command  *theory.Command
	Property *theory.Property
	Path     []Move
	// Limits bound the run and each evaluation. The time limit pauses a motion, and does not end the run.
	Limits Limits
}

// A Motion says how far a debugger moves.
type Motion uint8

// The motions.
const (
	StepIn   Motion = iota // to the next stop
	StepOver               // to the next that is not inside the present call
	StepOut                // to the next outside it
	Continue               // to a breakpoint, or to the end
	StepBack               // undoes the last step, or else goes to the stop before
	Reverse                // to the breakpoint before, or to the start
	Restart
)

// A Breakpoint is on a line of a statement. Its condition is a Boolean term over
// the statement's variables, or empty.
type Breakpoint struct {
	Line      int
	Condition string
	// Problem says why it can never be hit, or is empty. The debugger fills it in.
	Problem string
}

// A Stop is where a debugger has come to.
type Stop struct {
	// Reason is entry, step, breakpoint, pause or exception, or end if the run is over.
	Reason  string
	Message string
	Output  string  // what the run has printed for the first time
	Frames  []Frame // the innermost first
}

// A Frame is a call, a match or a strategy that is in progress.
type Frame struct {
	Name     string
	Location *Location
}

// Values are some terms with their trees.
type Values struct {
	Values []Value
	Parts  Parts
}

// A Value is a term with a name.
type Value struct {
	Name, Text, Sort string
	Tree             int // an index into Parts
}
