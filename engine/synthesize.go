package engine

import (
	"context"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/query"
	"maudelens/engine/report"
)

// Synthesize writes a strategy under which the linear formula of a property holds,
// or shows that there is none. If the property has a strategy, the new one allows
// only executions of that. The text is parsed and checked before it is returned.
//
// Limits and errors are as for Check.
func Synthesize(ctx context.Context, snapshot *analysis.Snapshot, property *theory.Property, options report.SynthesisOptions) (*report.SynthesisResult, error) {
	return query.Synthesize(ctx, snapshot, property, options)
}
