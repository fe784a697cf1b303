// Package machine assembles what commands and questions run on. A module and
// limits go in; a program with every built-in operator, and workers that obey
// the limits, come out. A Watcher enforces those on time and memory. Explain
// turns the errors of the packages below into the two kinds that callers see: a
// limit was reached, or the input is at fault.
package machine

import (
	"cmp"
	"context"
	"maps"
	"runtime"
	"sync/atomic"
	"time"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/builtin"
	"maudelens/engine/internal/check/operator"
	"maudelens/engine/internal/meta"
	"maudelens/engine/internal/mode"
	"maudelens/engine/internal/model/space"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/report"
)

// helperDelay is how long a search runs on one core. Most end sooner.
const helperDelay = time.Millisecond

// WithDefaults fills in the limits that are zero.
func WithDefaults(l report.Limits) report.Limits {
	if l.MaxStates == 0 {
		l.MaxStates = report.DefaultMaxStates
	}
	if l.MaxMemory == 0 {
		l.MaxMemory = report.DefaultMaxMemory
	}
	if l.Workers <= 0 {
		l.Workers = runtime.GOMAXPROCS(0)
	}
	return l
}

// Compile prepares a module with all built-in operators. The scope has the
// modules that the metalevel can name. The operator modelCheck obeys the limits,
// and counts its states in reached, which may be nil.
func Compile(module *theory.Module, scope theory.Scope, limits report.Limits, reached *atomic.Int64) *rewrite.Program {
	return CompileIn(mode.Fast(), module, scope, limits, reached)
}

// CompileIn is Compile for any mode.
func CompileIn(m mode.Mode, module *theory.Module, scope theory.Scope, limits report.Limits, reached *atomic.Int64) *rewrite.Program {
	hooks := builtin.Hooks()
	maps.Copy(hooks, operator.Hooks(Budget(limits, reached)))
	return rewrite.CompileIn(m, module, meta.Hooks(scope, hooks))
}

// NewWorker returns a worker that obeys the limits.
func NewWorker(ctx context.Context, program *rewrite.Program, limits report.Limits) *rewrite.Worker {
	if observer := ObserverOf(ctx); observer != nil && program.Observer == nil {
		program.Observer = observer
	}
	return program.NewWorker(ctx, rewrite.Limits{
		Memory: max(limits.MaxMemory, 0), States: int(max(limits.MaxStates, 0)), Rewrites: cmp.Or(limits.MaxRewrites, report.DefaultMaxRewrites),
	})
}

// Budget returns the budget of a search that obeys the limits, and counts its
// states in reached, which may be nil.
func Budget(limits report.Limits, reached *atomic.Int64) space.Budget {
	return space.Budget{
		MaxStates: limits.MaxStates,
		Helpers:   space.Helpers{Count: limits.Workers - 1, Delay: helperDelay},
		Reached:   reached,
	}
}
