package engine

import (
	"context"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/query"
	"maudelens/engine/report"
)

// These questions take a property for its module, initial term and strategy. It
// needs no formula. Each error is an *InputError or a *LimitError.

// Why says why a rule, a proposition or a strategy does or does not apply in a
// state, or why the state is stuck: the first obstacle on the nearest miss.
func Why(ctx context.Context, snapshot *analysis.Snapshot, property *theory.Property, options report.WhyOptions) (*report.Answer, error) {
	return query.Why(ctx, snapshot, property, options)
}

// Subjects returns the names of a module's rules, propositions and strategies, sorted.
func Subjects(module *theory.Module) []string { return query.Subjects(module) }

// Reduce returns the normal form of a property's initial term, and if asked a
// part of its trace. A limit is no error: the result then has the reason.
func Reduce(ctx context.Context, snapshot *analysis.Snapshot, property *theory.Property, options report.ReduceOptions) (*report.Reduction, error) {
	return query.Reduce(ctx, snapshot, property, options)
}

// Steps follows a path from a property's initial state, and lists the steps that are enabled there.
func Steps(ctx context.Context, snapshot *analysis.Snapshot, property *theory.Property, options report.StepOptions) (*report.Fork, error) {
	return query.Steps(ctx, snapshot, property, options)
}

// Profile checks a property without the engine's caches and on one core, and
// returns the work of each statement. After a limit it has what was done until then.
func Profile(ctx context.Context, snapshot *analysis.Snapshot, property *theory.Property, options CheckOptions) ([]report.ProfileEntry, error) {
	return query.Profile(ctx, snapshot, property, options)
}
