package report

import "maudelens/analysis/theory"

// RunOptions adjust the execution of commands.
type RunOptions struct {
	Limits   Limits // for each command
	Progress func(Progress)
	// MaxSolutions, if positive, bounds the solutions of a command that has no
	// lower bound of its own.
	MaxSolutions int
	// Profile counts the work of each statement, for Runner.Profile. That turns the
	// engine's caches off.
	Profile bool
	// Seed fixes the random choices of strategies.
	Seed uint64
	// Notice hears of each command that gave no answer, or not all of it.
	Notice func(RunNotice)
}

// A RunNoticeKind says why a command has a notice.
type RunNoticeKind string

// The kinds of notice.
const (
	RunSkipped RunNoticeKind = "skipped" // the engine does not execute such a command
	RunFailed  RunNoticeKind = "failed"  // the command or its module is wrong, or needs an operator that is not implemented
	RunLimited RunNoticeKind = "limited" // a limit was reached
)

// A RunNotice is a message about one command.
type RunNotice struct {
	Kind    RunNoticeKind
	Span    theory.Span
	Message string
	Limit   Limit // for RunLimited, which one
}

// A RunResult counts the commands that were read, and the notices of each kind.
type RunResult struct {
	Commands, Skipped, Failed, Limited int
}
