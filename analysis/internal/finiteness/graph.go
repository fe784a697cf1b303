// Package finiteness decides whether a strategy has finitely many execution
// states, by syntactic criteria over the call graph of a module's definitions.
//
// A call is recursive when its caller and callee lie in one strongly connected
// component. The criteria are sufficient and not necessary, so the worst verdict
// is "not guaranteed", and never "infinite".
package finiteness

import (
	"slices"
	"sync"

	"maudelens/analysis/theory"
)

// A Graph is the call graph of one module.
type Graph struct {
	module      *theory.Module
	definitions [][]*theory.Statement // by strategy
	component   []int                 // by strategy

	// These are worked out on first use, as most modules need none of them.
	equations func() map[*theory.Op][]*theory.Statement // the executable ones, by top operator
	rules     func() map[string][]*theory.Statement     // by label
	matchrews func() []*theory.Strategy
	dataOps   func() map[*theory.Op]bool
	growing   func() map[*theory.Strategy]string
}

// NewGraph returns the call graph of a module's executable definitions.
func NewGraph(m *theory.Module) *Graph {
	g := &Graph{module: m, definitions: make([][]*theory.Statement, len(m.Strats))}
	g.equations, g.rules = sync.OnceValue(g.indexEquations), sync.OnceValue(g.indexRules)
	g.matchrews, g.dataOps, g.growing = sync.OnceValue(g.findMatchrews), sync.OnceValue(g.findDataOps), sync.OnceValue(g.growingCalls)
	callees := make([][]int, len(m.Strats))
	if len(m.Strats) == 0 {
		return g
	}
	for _, definition := range m.StatementsOf(theory.Definition) {
		if definition.Nonexec {
			continue
		}
		caller := definition.Call.Strat.ID
		g.definitions[caller] = append(g.definitions[caller], definition)
		definition.Body.Walk(func(s *theory.Strategy) bool {
			if s.Form == theory.Call {
				callees[caller] = append(callees[caller], s.Strat.ID)
			}
			return true
		})
	}
	g.component = components(callees)
	return g
}

func (g *Graph) indexEquations() map[*theory.Op][]*theory.Statement {
	index := map[*theory.Op][]*theory.Statement{}
	for _, equation := range g.module.StatementsOf(theory.Equation) {
		if !equation.Nonexec {
			index[equation.Left.Op] = append(index[equation.Left.Op], equation)
		}
	}
	return index
}

func (g *Graph) indexRules() map[string][]*theory.Statement {
	index := map[string][]*theory.Statement{}
	for _, rule := range g.module.StatementsOf(theory.Rule) {
		index[rule.Label.Text] = append(index[rule.Label.Text], rule)
	}
	return index
}

func (g *Graph) isRecursive(caller, callee *theory.Strat) bool {
	return caller != nil && g.component[caller.ID] == g.component[callee.ID]
}

// components names the strongly connected component of each node, by Kosaraju's
// two searches.
func components(successors [][]int) []int {
	predecessors := make([][]int, len(successors))
	component := make([]int, len(successors))
	for from, targets := range successors {
		component[from] = -1
		for _, to := range targets {
			predecessors[to] = append(predecessors[to], from)
		}
	}
	for _, root := range slices.Backward(postorder(successors)) {
		for pending := []int{root}; len(pending) > 0; {
			node := pending[len(pending)-1]
			pending = pending[:len(pending)-1]
			if component[node] < 0 {
				component[node] = root
				pending = append(pending, predecessors[node]...)
			}
		}
	}
	return component
}

func postorder(successors [][]int) []int {
	order := make([]int, 0, len(successors))
	seen, followed := make([]bool, len(successors)), make([]int, len(successors))
	for root := range successors {
		if seen[root] {
			continue
		}
		seen[root] = true
		for path := []int{root}; len(path) > 0; {
			node := path[len(path)-1]
			if followed[node] == len(successors[node]) {
				order, path = append(order, node), path[:len(path)-1]
				continue
			}
			next := successors[node][followed[node]]
			followed[node]++
			if !seen[next] {
				seen[next], path = true, append(path, next)
			}
		}
	}
	return order
}
