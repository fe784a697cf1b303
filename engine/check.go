package engine

import (
	"context"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/mode"
	"maudelens/engine/internal/query"
	"maudelens/engine/report"
)

// Check decides a property of a snapshot, in the logic that its formula shows. For an
// @test, holds means that it passes.
//
// A limit or a cancellation is no error: the verdict is then unknown, with the
// reason. The error is an *InputError if the property or its module is at fault.
func Check(ctx context.Context, snapshot *analysis.Snapshot, property *theory.Property, options CheckOptions) (*CheckResult, error) {
	if property.Test != nil {
		return query.TestIn(ctx, mode.Fast(), snapshot, property, options)
	}
	return query.Check(ctx, snapshot, property, options)
}

// Cover checks a property without any cache, and counts how often that uses each
// statement and each branch of a strategy in the snapshot's files. For a nil
// property, every count is 0. The error is an *InputError.
func Cover(ctx context.Context, snapshot *analysis.Snapshot, property *theory.Property, options CheckOptions) (*report.Coverage, error) {
	return query.Cover(ctx, snapshot, property, options)
}

// Graph explores the model of a property. If the property has a formula, Graph
// checks it first, and the graph includes the trace that explains the verdict.
//
// A limit is no error if there is a graph to show, which then says why it is
// incomplete. Otherwise the error is a *LimitError or an *InputError.
func Graph(ctx context.Context, snapshot *analysis.Snapshot, property *theory.Property, options GraphOptions) (*StateGraph, error) {
	return query.Graph(ctx, snapshot, property, options)
}

// Column evaluates one more column, written as for CheckOptions.Columns, on the
// steps of a trace of a property: those of the prefix, then those of the cycle.
// The error is an *InputError or a *LimitError.
func Column(ctx context.Context, snapshot *analysis.Snapshot, property *theory.Property, trace *Trace, column string, limits Limits) ([]string, error) {
	return query.Column(ctx, snapshot, property, trace, column, limits)
}

// Metamodule reduces a text in a module, and returns the module that the result
// represents. If the module lacks the metalevel, the text is read in META-LEVEL.
// The error is an *InputError or a *LimitError.
func Metamodule(ctx context.Context, snapshot *analysis.Snapshot, in *theory.Module, text string, limits Limits) (*theory.Module, error) {
	return query.Metamodule(ctx, snapshot, in, text, limits)
}
