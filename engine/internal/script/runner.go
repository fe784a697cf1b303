// Package script executes Maude's commands. The commands of a snapshot go in;
// the text that Maude prints for them comes out, with a notice for each command
// that gave no answer. No command is dropped in silence, and one that fails or
// reaches a limit does not keep the next from running.
package script

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"sync/atomic"
	"time"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/machine"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/search"
	"maudelens/engine/internal/trace"
	"maudelens/engine/report"
)

// Run executes the commands of a snapshot, up to eof, and writes what Maude
// prints for them. It fails only if ctx ends or out does.
func Run(ctx context.Context, snapshot *analysis.Snapshot, out io.Writer, options report.RunOptions) (report.RunResult, error) {
	return NewRunner(snapshot, out, options).RunAll(ctx)
}

// RunAll is Run for the runner's snapshot.
func (r *Runner) RunAll(ctx context.Context) (report.RunResult, error) {
	r.result = report.RunResult{}
	for _, command := range r.snapshot.Commands() {
		if command.AfterEOF {
			continue
		}
		if command.Verb == "quit" {
			break
		}
		if err := r.execute(ctx, command); err != nil {
			return r.result, err
		}
	}
	return r.result, nil
}

// A Runner executes commands one at a time. It remembers compiled modules, the
// settings, and what continue and show path refer to. It is not safe for
// concurrent use.
type Runner struct {
	// Observer, if set, hears of every step of every command, and of strategies.
	Observer rewrite.Observer

	snapshot *analysis.Snapshot
	out      *bufio.Writer
	options  report.RunOptions
	searches uint64 // under a strategy so far, each of which draws afresh
	result   report.RunResult
	settings settings
	checked  map[*theory.Module]bool // for errors

	// profile is for the caller, and commandProfile for show profile.
	profile, commandProfile *trace.Profile

	programs      map[programKey]*rewrite.Program
	printing      printerKey
	cachedPrinter analysis.Printer

	command *theory.Command
	relay   relay
	states  atomic.Int64 // for progress
	started time.Time
	flushed time.Time
	flushes int // that the command has asked for

	job   *job           // the last one, which continue may resume
	graph *search.Search // its search, if it is one
	// rewritten is the last rewrite, for the next in the same module to inherit from.
	rewritten   *rewrite.Run
	rewrittenIn *theory.Module
}

// NewRunner returns a runner that writes to out.
func NewRunner(snapshot *analysis.Snapshot, out io.Writer, options report.RunOptions) *Runner {
	options.Limits = machine.WithDefaults(options.Limits)
	return &Runner{
		snapshot: snapshot, out: bufio.NewWriter(out), options: options,
		programs: map[programKey]*rewrite.Program{}, checked: map[*theory.Module]bool{},
		profile: trace.NewProfile(), commandProfile: trace.NewProfile(),
	}
}

// Execute runs one command, also one after eof, as Run does.
func (r *Runner) Execute(ctx context.Context, command *theory.Command) (report.RunResult, error) {
	r.result = report.RunResult{}
	err := r.execute(ctx, command)
	return r.result, err
}

// Reduce returns the normal form of a term, and writes nothing. The error is a
// *report.LimitError if a limit was reached.
func (r *Runner) Reduce(ctx context.Context, module *theory.Module, t *theory.Term) (normal *theory.Term, err error) {
	err = r.watched(ctx, func() error {
		w := r.worker(module, r.snapshot.Scope())
		return w.Try(func() { normal = w.Export(w.Reduce(w.Import(t))) })
	})
	return normal, err
}

func (r *Runner) execute(ctx context.Context, command *theory.Command) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	r.command, r.flushes = command, 0
	r.result.Commands++
	err := r.dispatch(ctx, command)
	if flushErr := r.out.Flush(); flushErr != nil {
		return flushErr
	}
	var limit *report.LimitError
	var skip skipped
	switch {
	case err == nil:
	case ctx.Err() != nil:
		return ctx.Err()
	case errors.As(err, &skip):
		r.notice(report.RunSkipped, err.Error())
	case errors.As(err, &limit):
		r.announce(report.RunNotice{Kind: report.RunLimited, Message: err.Error(), Limit: limit.Limit})
	default:
		r.notice(report.RunFailed, err.Error())
	}
	return nil
}

// skipped is the error of a command that the engine does not execute.
type skipped string

func (s skipped) Error() string { return string(s) }

func notExecuted(command, subject string) error {
	return skipped(fmt.Sprintf("`%s` is skipped: maudelens does not implement %s", command, subject))
}

func (r *Runner) dispatch(ctx context.Context, c *theory.Command) error {
	if subject := unimplemented(c.Verb); subject != "" {
		r.rule()
		return notExecuted(c.Verb, subject)
	}
	switch {
	case c.Verb == "echo":
		r.rule()
		r.printf("%s\n", words(c))
		return nil
	case c.Broken:
		return fmt.Errorf("this `%s` command has errors, so it is not executed", c.Verb)
	case c.Verb == "set":
		return r.settings.set(c.Words)
	case c.Verb == "print":
		return r.settings.selectConcealed(c.Words)
	case c.Verb == "select", c.Verb == "do" && len(c.Words) > 0 && c.Words[0] == "clear":
		return nil // analysis has followed select, and no memo table outlives a command
	case c.Verb == "trace":
		return r.settings.trace.choose(c.Words)
	case c.Verb == "show" && len(c.Words) > 0 && c.Words[0] == "profile":
		r.showProfile()
		return nil
	case c.Verb == "show":
		r.rule()
		return r.watched(ctx, func() error { return r.show(c) })
	case c.Verb == "continue":
		return r.watched(ctx, func() error { return r.resume(c.Bounds[0]) })
	case c.Term == nil || c.Module == nil:
		return skipped(fmt.Sprintf("`%s` is skipped: maudelens does not execute this command", c.Verb))
	case c.Verb == "parse":
		r.rule()
		r.printf("%s: %s\n", c.Term.Sort, r.printer(c.Module).Term(c.Term))
		return nil
	}
	return r.watched(ctx, func() error { return r.start(c) })
}

// unimplemented names what a verb needs that the engine lacks, or is empty.
func unimplemented(verb string) string {
	switch verb {
	case "unify":
		return "unification"
	case "variant unify", "variant match", "get variants":
		return "variants"
	case "narrow", "xg-narrow", "vu-narrow", "fvu-narrow":
		return "narrowing"
	case "smt-search", "check":
		return "SMT solving"
	case "loop":
		return "the loop mode"
	case "creduce", "sreduce":
		return "Maude's experimental reduction engines; use `reduce`"
	case "break", "resume", "abort", "step", "where":
		return "Maude's debugging prompt; the editors have a debugger"
	}
	return ""
}

func (r *Runner) notice(kind report.RunNoticeKind, message string) {
	r.announce(report.RunNotice{Kind: kind, Message: message})
}

func (r *Runner) announce(n report.RunNotice) {
	switch n.Span = r.command.Span; n.Kind {
	case report.RunSkipped:
		r.result.Skipped++
	case report.RunFailed:
		r.result.Failed++
	case report.RunLimited:
		r.result.Limited++
	}
	if r.options.Notice != nil {
		r.options.Notice(n)
	}
}
