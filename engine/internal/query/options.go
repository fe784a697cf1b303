package query

import (
	"fmt"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/check/partial"
	"maudelens/engine/internal/machine"
	"maudelens/engine/report"
	"maudelens/internal/claimform"
	"maudelens/internal/quantity"
	"maudelens/internal/shard"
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

// defaultRuns is the number of runs of --simulate without one.
const defaultRuns = 10_000

// A plan is what a claim's options ask of a check, beyond an exhaustive search.
type plan struct {
	runs     int64 // 0 unless it simulates
	depth    int   // or partial.Unbounded
	seed     uint64
	shard    shard.Shard
	guide    *theory.Strategy
	symmetry []*theory.Sort
}

// isPartial reports whether the plan looks at paths, which only a linear formula can be judged by.
func (p *plan) isPartial() bool { return p.runs > 0 || p.depth != partial.Unbounded || p.guide != nil }

func planOf(property *theory.Property) (*plan, error) {
	p := &plan{depth: partial.Unbounded}
	for _, option := range property.Options {
		var err error
		switch option.Name {
		case "simulate":
			if p.runs = defaultRuns; option.Value != "" {
				p.runs, err = quantity.Positive(option.Value)
			}
		case "depth":
			var depth int64
			depth, err = quantity.Count(option.Value)
			p.depth = int(min(depth, partial.Unbounded-1))
		case "seed":
			p.seed, err = quantity.Seed(option.Value)
		case "shard":
			p.shard, err = shard.Parse(option.Value)
		case "guide":
			p.guide = option.Strategy
		case "symmetry":
			p.symmetry, err = sortsOf(property.Module, option.Value)
		}
		if err != nil {
			return p, machine.InputErrorf("%s: %v", option, err)
		}
	}
	switch {
	case p.runs == 0 && p.shard.Count > 0:
		return p, machine.InputErrorf("--shard divides random runs, so it needs --simulate; an exhaustive search cannot be divided")
	case p.runs > 0 && p.depth == 0:
		return p, machine.InputErrorf("a random run needs a --depth of at least 1")
	}
	return p, nil
}

func sortsOf(module *theory.Module, list string) ([]*theory.Sort, error) {
	var sorts []*theory.Sort
	for _, name := range claimform.SplitSorts(list) {
		sort := module.SortsByName[name]
		if sort == nil {
			return nil, fmt.Errorf("the module %s has no sort `%s`", module.Name, name)
		}
		sorts = append(sorts, sort)
	}
	return sorts, nil
}
