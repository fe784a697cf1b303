package engine

import (
	"context"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/machine"
	"maudelens/engine/internal/meta"
)

// Metamodule reduces a text in a module, and returns the module that the result
// represents. If the module lacks the metalevel, the text is read in META-LEVEL.
// The error is an *InputError or a *LimitError.
func Metamodule(ctx context.Context, snapshot *analysis.Snapshot, in *theory.Module, text string, limits Limits) (*theory.Module, error) {
	if level := snapshot.Scope().Module("META-LEVEL"); level != nil && len(in.OpsByName["upModule"]) == 0 {
		in = level
	}
	parsed, faults := snapshot.ParseTerm(in, text)
	if parsed == nil {
		return nil, &InputError{Message: "cannot read the metamodule", Diagnostics: faults}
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
