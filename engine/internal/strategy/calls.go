package strategy

import (
	"slices"

	"maudelens/analysis/theory"
)

// A callGraph holds the definitions of a module's strategies, and a set of
// recursive strategies that cuts every cycle of the calls from one expression.
type callGraph struct {
	definitions map[*theory.Strat][]*theory.Statement
	recursive   map[*theory.Strat]*theory.Strategy // a call that closes a cycle
}

func newCallGraph(module *theory.Module, start *theory.Strategy) *callGraph {
	g := &callGraph{map[*theory.Strat][]*theory.Statement{}, map[*theory.Strat]*theory.Strategy{}}
	for _, statement := range module.StatementsOf(theory.Definition) {
		if !statement.Nonexec {
			g.definitions[statement.Call.Strat] = append(g.definitions[statement.Call.Strat], statement)
		}
	}
	// Every cycle has an edge back to a strategy whose visit is still open.
	open := map[*theory.Strat]bool{}
	var visit func(*theory.Strategy) bool
	visit = func(e *theory.Strategy) bool {
		if e.Form != theory.Call {
			return true
		}
		if isOpen, seen := open[e.Strat]; seen {
			if isOpen && g.recursive[e.Strat] == nil {
				g.recursive[e.Strat] = e
			}
			return true
		}
		open[e.Strat] = true
		for _, definition := range g.definitions[e.Strat] {
			definition.Body.Walk(visit)
		}
		open[e.Strat] = false
		return true
	}
	start.Walk(visit)
	return g
}

// mayLoop reports whether an expression has a call or an iteration.
func mayLoop(e *theory.Strategy) bool {
	switch e.Form {
	case theory.Call, theory.Star, theory.Plus, theory.Normalize:
		return true
	default:
		return slices.ContainsFunc(e.Subs, mayLoop)
	}
}

// mayStep reports whether an expression may take a step of the model.
func mayStep(e *theory.Strategy) bool {
	switch e.Form {
	case theory.Call, theory.All, theory.Apply:
		return true
	case theory.Not, theory.Test:
		return false
	default:
		return slices.ContainsFunc(e.Subs, mayStep)
	}
}

// isShallow reports whether an expression only matches, and then rewrites once
// at most, so that a plain backtracking search finds out if it has a solution.
func isShallow(e *theory.Strategy) bool {
	deep := func(sub *theory.Strategy) bool { return !isShallow(sub) }
	if e.Draws() {
		return false
	}
	switch e.Form {
	case theory.Idle, theory.Fail, theory.Match, theory.All, theory.Apply:
		return len(e.Subs) == 0
	case theory.Matchrew:
		return len(e.Subs) == 1 && isShallow(e.Subs[0])
	case theory.Union, theory.Not, theory.Test:
		return !slices.ContainsFunc(e.Subs, deep)
	case theory.Sequence:
		return !slices.ContainsFunc(e.Subs, deep) && !slices.ContainsFunc(e.Subs[:len(e.Subs)-1], mayStep)
	default:
		return false
	}
}
