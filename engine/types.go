package engine

import "maudelens/engine/report"

// The plain data of the API. Package [report] has the fields and their meaning.
type (
	// ModelOptions choose the model that a property stands for, and how it is shown.
	ModelOptions = report.ModelOptions
	// CheckOptions are the settings of Check.
	CheckOptions = report.CheckOptions
	// GraphOptions are the settings of Graph.
	GraphOptions = report.GraphOptions
	// Limits bound the work of one call.
	Limits = report.Limits
	// Progress is a report on a call that is still running.
	Progress = report.Progress
	// A Limit names what ended a call before it had an answer.
	Limit = report.Limit
	// A LimitError says that a call ended early, so that its answer is unknown.
	LimitError = report.LimitError
	// An InputError says that a property, or a module that it uses, is at fault.
	InputError = report.InputError
	// A Verdict says whether a formula holds.
	Verdict = report.Verdict
	// A CheckResult is the outcome of checking one property.
	CheckResult = report.CheckResult
	// PropertyInfo says what was checked.
	PropertyInfo = report.PropertyInfo
	// Unused names a rule that never fired or a proposition that was never true.
	Unused = report.Unused
	// A Trace is an execution.
	Trace = report.Trace
	// A Step is a state of a trace, and what happens next.
	Step = report.Step
	// A Binding is the value of one of a rule's variables.
	Binding = report.Binding
	// A TextRange is a half-open range of a term's text, in code points from 0.
	TextRange = report.TextRange
	// A Location is a range of a source file.
	Location = report.Location
	// A StateGraph is the part of a model that was explored.
	StateGraph = report.StateGraph
	// A GraphState is one state of a graph.
	GraphState = report.GraphState
	// A GraphEdge is one rewrite.
	GraphEdge = report.GraphEdge
	// RunOptions adjust the execution of commands.
	RunOptions = report.RunOptions
	// A RunNoticeKind says why a command has a notice.
	RunNoticeKind = report.RunNoticeKind
	// A RunNotice is a message about one command.
	RunNotice = report.RunNotice
	// A RunResult counts the commands that were read, and the notices of each kind.
	RunResult = report.RunResult
)

// The limits that apply unless the caller sets others.
const (
	DefaultMaxStates   = report.DefaultMaxStates
	DefaultMaxMemory   = report.DefaultMaxMemory
	DefaultMaxRewrites = report.DefaultMaxRewrites
)

// The limits.
const (
	StateLimit    = report.StateLimit
	MemoryLimit   = report.MemoryLimit
	TimeLimit     = report.TimeLimit
	DepthLimit    = report.DepthLimit
	Cancelled     = report.Cancelled
	CapacityLimit = report.CapacityLimit
)

// The verdicts.
const (
	Holds    = report.Holds
	Violated = report.Violated
	Unknown  = report.Unknown
)

// The kinds of notice.
const (
	RunSkipped = report.RunSkipped
	RunFailed  = report.RunFailed
	RunLimited = report.RunLimited
)
