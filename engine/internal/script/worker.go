package script

import (
	"context"
	"maps"
	"time"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/machine"
	"maudelens/engine/internal/mode"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/report"
)

// A compiled program keeps every term that a command has interned. It is reused
// only while that is little, so that one large search does not burden the next.
const (
	maxReusedBytes    = 16 << 20
	maxReusedPrograms = 16
)

// A programKey has the scope because the metalevel looks modules up there.
type programKey struct {
	module *theory.Module
	scope  theory.Scope
	mode   mode.Mode
}

// A relay is the context of the present command. A worker outlives its first
// command when it is continued.
type relay struct{ context.Context }

// watched does the work of one command under the limits.
func (r *Runner) watched(ctx context.Context, work func() error) error {
	var progress func(report.Progress)
	if tell := r.options.Progress; tell != nil {
		progress = func(p report.Progress) {
			p.States = r.states.Load()
			tell(p)
		}
	}
	r.states.Store(0)
	w := machine.Watch(ctx, r.options.Limits, progress)
	defer w.Stop()
	r.relay.Context, r.started = w.Context, time.Now()
	if err := work(); err != nil {
		return machine.Explain(err, r.snapshot, r.options.Limits)
	}
	return nil
}

func (r *Runner) worker(module *theory.Module, scope theory.Scope) *rewrite.Worker {
	maps.DeleteFunc(r.programs, func(_ programKey, p *rewrite.Program) bool {
		return len(r.programs) > maxReusedPrograms || p.Store == nil || p.Store.Bytes() > maxReusedBytes
	})
	key := programKey{module, scope, r.mode()}
	if r.programs[key] == nil {
		limits := r.options.Limits
		if key.mode.Traced {
			limits.Workers = 1 // an observer hears of one step at a time
		}
		r.programs[key] = machine.CompileIn(key.mode, module, scope, limits, &r.states)
	}
	return machine.NewWorker(&r.relay, r.programs[key], r.options.Limits)
}

// A printerKey tells what the runner's printer is for.
type printerKey struct {
	module  *theory.Module
	options theory.PrintOptions
}

func (r *Runner) printer(module *theory.Module) analysis.Printer {
	if key := (printerKey{module, r.settings.printOptions()}); key != r.printing {
		r.printing, r.cachedPrinter = key, analysis.NewPrinter(module, key.options)
	}
	return r.cachedPrinter
}
