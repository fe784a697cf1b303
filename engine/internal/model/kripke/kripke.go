// Package kripke builds the Kripke structure of a model, whole or in part, as
// branching-time logics and pictures need it: without failed states, and with
// the successors that look alike merged, so that a choice which a strategy has
// made but not yet shown is not seen as a branch.
//
// Nodes are numbered in the order of their discovery, which is the same on every run.
package kripke

import (
	"encoding/binary"
	"slices"

	"maudelens/engine/internal/digraph"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/model/space"
)

// Merge says which successors of a state become one.
type Merge uint8

// The ways to merge.
const (
	Apart          Merge = iota
	ByTerm               // those with the same term
	ByTermAndLabel       // those with the same term, after edges of the same name
)

// An Edge leads to a node.
type Edge = digraph.Edge[model.Label]

// A Graph is a model's graph as far as it was expanded. Node 0 is initial,
// and the edges that leave a node are distinct.
type Graph struct {
	digraph.Graph[model.Label]
	Worker *space.Worker // of a space that keeps labels
	merge  Merge
	// Admits, if set, tells the states that edges may lead to.
	Admits func(space.ID) bool

	members []space.ID
	starts  []int32          // by node: where its members start; one more at the end
	single  []int32          // by state: its node alone, plus one
	merged  map[string]int32 // by a sorted list of several states
	names   map[model.Label]string
}

// New returns the graph that has only the initial node, not yet expanded.
func New(w *space.Worker, merge Merge) (*Graph, error) {
	initial, err := w.Initial()
	if err != nil {
		return nil, err
	}
	if !w.Controlled {
		merge = Apart
	}
	g := &Graph{Worker: w, merge: merge, starts: []int32{0}, merged: map[string]int32{}, names: map[model.Label]string{}}
	g.node([]space.ID{initial})
	return g, nil
}

// Members returns the states of a node, which all have one term.
func (g *Graph) Members(n int32) []space.ID {
	return g.members[g.starts[n]:g.starts[n+1]]
}

// Name returns the text of a label.
func (g *Graph) Name(label model.Label) string {
	name, ok := g.names[label]
	if !ok {
		name = model.Name(g.Worker.Explorer, label)
		g.names[label] = name
	}
	return name
}

// NodeOf returns the node that has just one given state, if there is one.
func (g *Graph) NodeOf(state space.ID) (int32, bool) {
	if int(state) >= len(g.single) {
		return 0, false
	}
	return g.single[state] - 1, g.single[state] > 0
}

func (g *Graph) node(members []space.ID) int32 {
	fresh := int32(g.Len())
	if state := members[0]; len(members) == 1 {
		if known, ok := g.NodeOf(state); ok {
			return known
		}
		g.single = append(g.single, make([]int32, max(0, int(state)+1-len(g.single)))...)
		g.single[state] = fresh + 1
	} else {
		var key []byte
		for _, member := range slices.Sorted(slices.Values(members)) {
			key = binary.LittleEndian.AppendUint32(key, member)
		}
		if known, ok := g.merged[string(key)]; ok {
			return known
		}
		g.merged[string(key)] = fresh
	}
	g.members = append(g.members, members...)
	g.starts = append(g.starts, int32(len(g.members)))
	g.Grow(g.Len() + 1)
	return fresh
}

// A step is an edge of the model.
type step struct {
	to    space.ID
	label model.Label
}

// Expand works out the edges of a node, unless they are known.
func (g *Graph) Expand(n int32) error {
	if g.Closed(n) {
		return nil
	}
	steps := make([]step, 0, 32)
	for _, member := range g.Members(n) {
		targets, err := g.Worker.Successors(member)
		if err != nil {
			return err
		}
		for i, target := range targets {
			if g.Admits == nil || g.Admits(target) {
				steps = append(steps, step{target, g.Worker.Label(member, i)})
			}
		}
	}
	edges, target := make([]Edge, 0, 32), g.targets(steps)
	for _, s := range steps {
		edges = append(edges, Edge{To: target(s), Label: s.label})
	}
	for _, edge := range distinct(edges) {
		g.Add(edge.To, edge.Label)
	}
	g.Close(n)
	return nil
}

// An observation is what an observer sees of a step.
type observation struct {
	term    uint32
	name    string
	arrival uint64
}

func (g *Graph) observe(s step) observation {
	l := observation{term: g.Worker.State(s.to).Term}
	if g.merge == ByTermAndLabel {
		l.name = g.Name(s.label)
	}
	if history := g.Worker.History; history != nil {
		l.arrival = history.Arrival(g.Worker.State(s.to))
	}
	return l
}

// targets returns the function that gives the node after each of the steps.
func (g *Graph) targets(steps []step) func(step) int32 {
	if g.merge == Apart {
		return func(s step) int32 { return g.node([]space.ID{s.to}) }
	}
	groups := map[observation][]space.ID{}
	for _, s := range steps {
		groups[g.observe(s)] = append(groups[g.observe(s)], s.to)
	}
	nodes := map[observation]int32{}
	return func(s step) int32 {
		l := g.observe(s)
		if _, ok := nodes[l]; !ok {
			nodes[l] = g.node(distinct(groups[l]))
		}
		return nodes[l]
	}
}

// distinct keeps the first of equal items, in place.
func distinct[T comparable](items []T) []T {
	var seen map[T]bool
	if len(items) > 32 {
		seen = make(map[T]bool, len(items))
	}
	kept := items[:0]
	for _, item := range items {
		if seen == nil && !slices.Contains(kept, item) || seen != nil && !seen[item] {
			kept = append(kept, item)
		}
		if seen != nil {
			seen[item] = true
		}
	}
	return kept
}
