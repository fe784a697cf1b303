package engine

import (
	"context"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/query"
	"maudelens/engine/report"
)

type (
	// MeasureOptions are the settings of Measure.
	MeasureOptions = report.MeasureOptions
	// Sampling has the settings of an estimate.
	Sampling = report.Sampling
	// A Quantity is what a probabilistic check has found besides a verdict.
	Quantity = report.Quantity
)

// Measure gives the rewrites of a property's model probabilities, and computes or
// estimates the probability of its formula, or what else that asks for. The result
// has a Quantity. Limits and errors are as for Check, which does the same for a
// property that is Quantitative, with the options that the claim has.
func Measure(ctx context.Context, snapshot *analysis.Snapshot, property *theory.Property, options MeasureOptions) (*CheckResult, error) {
	return query.Measure(ctx, snapshot, property, options)
}

// JoinEstimates returns the result of all the runs of some shards of one call of Measure.
// The error is an *InputError if they are of different calls.
func JoinEstimates(shards []*CheckResult) (*CheckResult, error) { return query.JoinEstimates(shards) }
