package query

import (
	"context"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/machine"
	"maudelens/engine/internal/meta"
	"maudelens/engine/report"
)

// Metamodule returns the module that the normal form of a text represents.
func Metamodule(ctx context.Context, snapshot *analysis.Snapshot, in *theory.Module, text string, limits report.Limits) (*theory.Module, error) {
	if level := snapshot.Scope().Module("META-LEVEL"); level != nil && len(in.OpsByName["upModule"]) == 0 {
		in = level
	}
	parsed, faults := snapshot.ParseTerm(in, text)
	if parsed == nil {
		return nil, &report.InputError{Message: "cannot read the metamodule", Diagnostics: faults}
	}
	if err := refuseModule(snapshot, in); err != nil {
		return nil, err
	}
	limits = machine.WithDefaults(limits)
	watcher := machine.Watch(ctx, limits, nil)
	defer watcher.Stop()
	w := machine.NewWorker(watcher.Context, machine.Compile(in, snapshot.Scope(), limits, nil), limits)
	var module *theory.Module
	err := w.Try(func() {
		var fault error
		if module, fault = meta.Module(w, snapshot.Scope(), w.Reduce(w.Import(parsed))); fault != nil {
			w.Fail(machine.InputErrorf("cannot use the metamodule: %v", fault))
		}
	})
	if err != nil {
		return nil, machine.Explain(err, snapshot, limits)
	}
	return module, nil
}
