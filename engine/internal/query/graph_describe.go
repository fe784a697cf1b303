package query

import (
	"context"
	"slices"
	"strconv"

	"maudelens/engine/internal/digraph"
	"maudelens/engine/internal/machine"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/model/kripke"
	"maudelens/engine/internal/model/space"
	"maudelens/engine/internal/term"
	"maudelens/engine/report"
)

// describe fills in the states and edges. Those past a number stay on the frontier.
func (d *drawing) describe(ctx context.Context, most int) error {
	d.out.States, d.out.Edges, d.out.Propositions, d.out.Complete = nil, []report.GraphEdge{}, d.names, true
	d.worker, d.failed = machine.NewWorker(ctx, d.worker.Program, report.Limits{}), d.graph.Failed()
	w, nodes := d.model.NewWorker(ctx), d.number(most)
	d.markTrace()
	described := d.described()
	return d.worker.Try(func() {
		var terms []term.Term
		for id, node := range nodes {
			d.worker.Poll()
			state := report.GraphState{ID: id, Key: strconv.Itoa(int(node))}
			if described[node] {
				state = d.state(w, node)
			}
			if state.Frontier = !d.graph.Closed(node) || id >= most || !described[node]; !state.Frontier {
				d.addEdges(w, node, &state, described)
			}
			d.out.States, d.out.Complete = append(d.out.States, state), d.out.Complete && !state.Frontier
			terms = append(terms, term.Term(w.State(d.graph.Members(node)[0]).Term))
		}
		if d.trees {
			d.addTrees(terms)
		}
	})
}

// shows reports whether an edge is a rewrite to a state that was not purged.
func (d *drawing) shows(edge kripke.Edge) bool {
	return edge.Label >= model.FirstNamed && (!d.failed[edge.To] || d.options.PurgeFails != "yes")
}

// number returns the nodes that rewrites reach, breadth first, and gives them
// their IDs. That leaves out the copies in which solutions loop.
func (d *drawing) number(most int) []int32 {
	d.ids = slices.Repeat([]int{-1}, d.graph.Len())
	d.ids[0] = 0
	nodes := []int32{0}
	for i := 0; i < min(len(nodes), most); i++ {
		for _, edge := range d.graph.Edges(nodes[i]) {
			if d.shows(edge) && d.ids[edge.To] < 0 {
				d.ids[edge.To], nodes = len(nodes), append(nodes, edge.To)
			}
		}
	}
	return nodes
}

func (d *drawing) state(w *space.Worker, node int32) report.GraphState {
	member := d.graph.Members(node)[0]
	t, pending := term.Term(w.State(member).Term), w.Explorer.Pending(w.State(member))
	state := report.GraphState{
		ID: d.ids[node], Key: strconv.Itoa(int(node)), Term: d.text(t), Label: d.view.stateLabel(t, pending, d.ids[node]),
		Failed: d.failed[node], Trace: d.marks[kripke.Hop{Node: node, Edge: digraph.NoEdge}],
	}
	if d.options.ShowStrategy {
		state.Pending = d.strategyText(pending)
	}
	for prop := range d.names {
		value, err := w.Valuation(member).Value(prop)
		if err != nil {
			d.worker.Fail(err)
		}
		state.Propositions = append(state.Propositions, value)
	}
	return state
}

func (d *drawing) addEdges(w *space.Worker, node int32, state *report.GraphState, described []bool) {
	for i, edge := range d.graph.Edges(node) {
		state.Solution = state.Solution || edge.Label == model.Solution
		state.Deadlock = state.Deadlock || edge.Label == model.Deadlock
		if d.shows(edge) && described[edge.To] {
			mark := d.marks[kripke.Hop{Node: node, Edge: int32(i)}]
			d.out.Edges = append(d.out.Edges, d.edge(state.ID, edge, w.Explorer.Action(edge.Label), mark))
		}
	}
}

func (d *drawing) edge(from int, edge kripke.Edge, action model.Action, mark string) report.GraphEdge {
	out := report.GraphEdge{From: from, To: d.ids[edge.To], Label: d.graph.Name(edge.Label), Trace: mark}
	if d.options.EdgeLabel != "" {
		out.Label = d.view.edgeLabel(out.Label, action)
	}
	if action.Rule != nil {
		out.Rule = d.locate(action.Rule.Span)
	}
	return out
}

// markTrace marks each hop of the trace, and each of its nodes as a hop without an edge.
func (d *drawing) markTrace() {
	d.marks, d.out.Prefix, d.out.Cycle = map[kripke.Hop]string{}, nil, nil
	if slices.ContainsFunc(d.trace, func(hop kripke.Hop) bool { return d.ids[hop.Node] < 0 && !d.isSolution(hop) }) {
		return
	}
	for i, hop := range d.trace {
		ends := d.isSolution(hop)
		mark, part := "prefix", &d.out.Prefix
		if i >= d.loop || ends {
			mark, part = "cycle", &d.out.Cycle
		}
		d.marks[hop], d.marks[kripke.Hop{Node: hop.Node, Edge: digraph.NoEdge}] = mark, mark
		if *part = append(*part, d.ids[hop.Node]); ends {
			return
		}
	}
}

func (d *drawing) isSolution(hop kripke.Hop) bool {
	return hop.Edge != digraph.NoEdge && d.graph.Edges(hop.Node)[hop.Edge].Label == model.Solution
}
