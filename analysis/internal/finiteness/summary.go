package finiteness

import (
	"slices"

	"maudelens/analysis/theory"
)

// Summaries returns for each strategy the verdict and decidability of OfStrat, with at most one
// growing call and one strategy with arguments. Each definition is visited once,
// and what is found there spreads to its callers.
func (g *Graph) Summaries() []theory.Finiteness {
	own := make([]theory.Finiteness, len(g.definitions))
	callers := make([][]int, len(own))
	forked := make([][]*theory.Strat, len(own))
	var recursions []recursion
	// A survey for which all is reached already follows no call.
	reached := slices.Repeat([]bool{true}, len(own))
	for _, strat := range g.module.Strats {
		s := &survey{Graph: g, reached: reached, pending: []*theory.Strat{strat}, alone: true}
		own[strat.ID], forked[strat.ID] = s.finish(), s.forked
		recursions = append(recursions, s.recursions...)
		for _, definition := range g.definitions[strat.ID] {
			definition.Body.Walk(func(e *theory.Strategy) bool {
				if e.Form == theory.Call {
					callers[e.Strat.ID] = append(callers[e.Strat.ID], strat.ID)
				}
				return true
			})
		}
	}

	summaries := make([]theory.Finiteness, len(own))
	spread := func(has func(theory.Finiteness) bool, give func(to *theory.Finiteness, from theory.Finiteness)) {
		given := make([]bool, len(own))
		for source, found := range own {
			if !has(found) {
				continue
			}
			for pending := []int{source}; len(pending) > 0; pending = pending[1:] {
				if id := pending[0]; !given[id] {
					given[id], pending = true, append(pending, callers[id]...)
					give(&summaries[id], found)
				}
			}
		}
	}
	for _, verdict := range []theory.Verdict{theory.Finite, theory.FiniteIfTermsFinite, theory.NotGuaranteed} {
		spread(func(f theory.Finiteness) bool { return f.Verdict == verdict },
			func(to *theory.Finiteness, _ theory.Finiteness) { to.Verdict = verdict })
	}
	// Whether an argument shrinks is a matter of a whole component.
	unbounded := g.unboundedComponents(recursions)
	for id := range own {
		f := &own[id]
		if f.BoundedDepth = !unbounded[g.component[id]]; len(f.Breaking) > 0 {
			f.Decidable, _ = (&survey{Finiteness: *f}).decidability()
		}
		summaries[id].BoundedDepth = summaries[id].Verdict == theory.NotGuaranteed
	}
	spread(func(f theory.Finiteness) bool { return !f.BoundedDepth }, func(to *theory.Finiteness, _ theory.Finiteness) { to.BoundedDepth = false })
	for id, callees := range forked {
		if slices.ContainsFunc(callees, func(callee *theory.Strat) bool {
			return summaries[callee.ID].Verdict == theory.NotGuaranteed && !summaries[callee.ID].BoundedDepth
		}) {
			own[id].Decidable = theory.DecidabilityNotGuaranteed
		}
	}
	for _, decidable := range []theory.Decidability{theory.Decidable, theory.DecidableIfTermsFinite, theory.DecidabilityNotGuaranteed} {
		spread(func(f theory.Finiteness) bool { return f.Decidable == decidable },
			func(to *theory.Finiteness, _ theory.Finiteness) { to.Decidable = decidable })
	}
	spread(func(f theory.Finiteness) bool { return len(f.Growing) > 0 },
		func(to *theory.Finiteness, from theory.Finiteness) { to.Growing = from.Growing[:1] })
	spread(func(f theory.Finiteness) bool { return len(f.Arguments) > 0 },
		func(to *theory.Finiteness, from theory.Finiteness) { to.Arguments = from.Arguments[:1] })
	return summaries
}
