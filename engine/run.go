package engine

import (
	"context"
	"io"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/script"
	"maudelens/engine/report"
)

// Run executes the commands of a snapshot, up to eof, and writes what Maude
// prints for them. It fails only if ctx ends or out does.
func Run(ctx context.Context, snapshot *analysis.Snapshot, out io.Writer, options RunOptions) (RunResult, error) {
	return script.Run(ctx, snapshot, out, options)
}

// A Runner executes commands one at a time. It remembers compiled modules, the
// settings, and what continue and show path refer to. It is not safe for
// concurrent use.
type Runner struct{ script *script.Runner }

// NewRunner returns a runner that writes to out.
func NewRunner(snapshot *analysis.Snapshot, out io.Writer, options RunOptions) *Runner {
	return &Runner{script.NewRunner(snapshot, out, options)}
}

// Execute runs one command, also one after eof, as Run does.
func (r *Runner) Execute(ctx context.Context, command *theory.Command) (RunResult, error) {
	return r.script.Execute(ctx, command)
}

// Reduce returns the normal form of a term, and writes nothing. The error is a
// *LimitError if a limit was reached.
func (r *Runner) Reduce(ctx context.Context, module *theory.Module, t *theory.Term) (normal *theory.Term, err error) {
	return r.script.Reduce(ctx, module, t)
}

// RunAll executes the commands of the snapshot, as Run does.
func (r *Runner) RunAll(ctx context.Context) (RunResult, error) { return r.script.RunAll(ctx) }

// Profile returns the work of each statement in the commands so far, if RunOptions.Profile is set.
func (r *Runner) Profile() []report.ProfileEntry { return r.script.Profile() }
