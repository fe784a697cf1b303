package query

import (
	"maudelens/analysis/theory"
	"maudelens/engine/report"
	"maudelens/internal/quantity"
)

// applyClaim puts the options that a claim has in place of the caller's. The analysis has checked their values.
func applyClaim(property *theory.Property, limits *report.Limits, model *report.ModelOptions) {
	for _, option := range property.Options {
		count, _ := quantity.Count(option.Value)
		switch option.Name {
		case "kleene-iteration":
			model.KleeneIteration = true
		case "max-states":
			limits.MaxStates = quantity.OrUnlimited(count)
		case "max-rewrites":
			limits.MaxRewrites = quantity.OrUnlimited(count)
		case "max-memory":
			size, _ := quantity.Size(option.Value)
			limits.MaxMemory, limits.MemoryOrigin = quantity.OrUnlimited(size), ""
		case "timeout":
			limits.Timeout, _ = quantity.Time(option.Value)
		}
	}
}
