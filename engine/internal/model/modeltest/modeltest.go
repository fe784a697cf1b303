// Package modeltest has small explicit models and random formulas, for the
// tests of the checkers.
package modeltest

import (
	"context"
	"slices"

	"pgregory.net/rapid"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/logic"
	"maudelens/engine/internal/logic/accept"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/model/space"
)

// Names are the propositions of all models here.
var Names = logic.Names{"p", "q", "r"}

// Labels are the names of the labels from model.FirstNamed on.
var Labels = []string{"a", "b"}

// A Model has the state {Term, i} for each node i, and starts in node 0. Bit p
// of a term is the value of proposition p.
type Model struct {
	Term  func(node uint32) uint32
	Edges func(node uint32) ([]Edge, error)
}

// An Edge leads to a node.
type Edge struct {
	To    uint32
	Label int // an index into Labels
	Marks []accept.Mark
}

// A Graph is a model given by tables.
type Graph struct {
	Terms []uint32
	Edges [][]Edge
}

// Model returns the graph as a model.
func (g Graph) Model() Model {
	return Model{
		Term:  func(node uint32) uint32 { return g.Terms[node] },
		Edges: func(node uint32) ([]Edge, error) { return g.Edges[node], nil },
	}
}

// Space returns an empty space for the model, with the given settings.
func (m Model) Space(config space.Config) *space.Space {
	config.Propositions = len(Names)
	config.Open = func(context.Context) space.Explorer { return explorer{m} }
	return space.New(config)
}

// Letter returns the value of each proposition in a term.
func Letter(term uint32) []bool { return []bool{term&1 != 0, term&2 != 0, term&4 != 0} }

type explorer struct{ Model }

func (e explorer) state(node uint32) model.State {
	return model.State{Term: e.Term(node), Control: node}
}

func (e explorer) Initial() (model.State, error) { return e.state(0), nil }

func (e explorer) Successors(from model.State, edges []model.Edge) ([]model.Edge, error) {
	own, err := e.Edges(from.Control)
	for _, edge := range own {
		edges = append(edges, model.Edge{To: e.state(edge.To), Label: model.FirstNamed + model.Label(edge.Label), Marks: edge.Marks})
	}
	return edges, err
}

func (explorer) Action(label model.Label) model.Action {
	return model.Action{Rule: &theory.Statement{Label: theory.Name{Text: Labels[label-model.FirstNamed]}}}
}

func (explorer) Explain(model.State, model.Edge) (model.Step, error) { return model.Step{}, nil }
func (explorer) Pending(model.State) *theory.Strategy                { return nil }
func (explorer) Usage() model.Usage                                  { return model.Usage{} }
func (explorer) Holds(s model.State, prop int) (bool, error)         { return Letter(s.Term)[prop], nil }

func (e explorer) Explained(from model.State) ([]model.Edge, []model.Step, error) {
	edges, err := e.Successors(from, nil)
	return edges, make([]model.Step, len(edges)), err
}

// DrawGraph draws a graph of up to some nodes, each with at least some edges.
func DrawGraph(t *rapid.T, mostNodes, leastEdges int) Graph {
	size := rapid.IntRange(1, mostNodes).Draw(t, "size")
	var g Graph
	for range size {
		g.Terms = append(g.Terms, rapid.Uint32Range(0, 7).Draw(t, "term"))
		edges := make([]Edge, rapid.IntRange(leastEdges, 3).Draw(t, "degree"))
		for i := range edges {
			edges[i] = Edge{To: rapid.Uint32Range(0, uint32(size-1)).Draw(t, "to"), Label: rapid.IntRange(0, 1).Draw(t, "label")}
		}
		g.Edges = append(g.Edges, edges)
	}
	return g
}

// DrawLinear draws a formula of LTL.
func DrawLinear(t *rapid.T, depth int) *logic.Formula {
	if depth == 0 {
		return DrawAtom(t)
	}
	return DrawConnective(t, func() *logic.Formula { return DrawLinear(t, depth-1) })
}

// DrawAtom draws a proposition or, rarely, a constant.
func DrawAtom(t *rapid.T) *logic.Formula {
	choice := rapid.IntRange(0, 13).Draw(t, "atom")
	if choice >= 12 {
		return logic.Constant(choice == 12)
	}
	return logic.Atom(choice % len(Names))
}

// DrawConnective draws a connective of LTL, or none, over operands.
func DrawConnective(t *rapid.T, operand func() *logic.Formula) *logic.Formula {
	switch choice := rapid.IntRange(0, 10).Draw(t, "connective"); choice {
	case 0, 1, 2, 3:
		return logic.Binary([]logic.Op{logic.And, logic.Or, logic.Until, logic.Release}[choice], operand(), operand())
	case 4, 5:
		return logic.Unary([]logic.Op{logic.Not, logic.Next}[choice-4], operand())
	case 6:
		return logic.Eventually(operand())
	case 7:
		return logic.Always(operand())
	case 8:
		return logic.Eventually(logic.Always(operand()))
	case 9:
		return logic.Always(logic.Eventually(operand()))
	}
	return operand()
}

// Lassos calls yield for each lasso of the graph with at most some steps. A
// lasso is its nodes, the edge that leaves each, and the start of its cycle.
func (g Graph) Lassos(most int, yield func(nodes []uint32, edges []Edge, loop int)) {
	var extend func(nodes []uint32, edges []Edge)
	extend = func(nodes []uint32, edges []Edge) {
		for _, edge := range g.Edges[nodes[len(nodes)-1]] {
			taken := append(slices.Clip(edges), edge)
			for loop, node := range nodes {
				if node == edge.To {
					yield(nodes, taken, loop)
				}
			}
			if len(nodes) < most {
				extend(append(slices.Clip(nodes), edge.To), taken)
			}
		}
	}
	extend([]uint32{0}, nil)
}

// Word returns the valuations along a lasso of the graph.
func (g Graph) Word(nodes []uint32, loop int) *logic.Word {
	word := &logic.Word{Loop: loop}
	for _, node := range nodes {
		word.Letters = append(word.Letters, Letter(g.Terms[node]))
	}
	return word
}
