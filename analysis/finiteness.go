package analysis

import (
	"maudelens/analysis/internal/finiteness"
	"maudelens/analysis/theory"
)

// Finiteness says whether a strategy expression of a module has finitely many
// execution states, and why.
func Finiteness(m *theory.Module, expression *theory.Strategy) theory.Finiteness {
	return finiteness.NewGraph(m).Of(expression)
}

// StratFiniteness is Finiteness for any call of a strategy of the module.
func StratFiniteness(m *theory.Module, strat *theory.Strat) theory.Finiteness {
	return finiteness.NewGraph(m).OfStrat(strat)
}

// StratSummaries gives, by strategy and in linear time, what a line about each
// needs: the Verdict of StratFiniteness, and one of its Growing and its Arguments.
func StratSummaries(m *theory.Module) []theory.Finiteness { return finiteness.NewGraph(m).Summaries() }
