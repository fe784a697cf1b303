package query

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"maudelens/engine/internal/machine"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/model/kripke"
	"maudelens/engine/internal/structure"
	"maudelens/engine/internal/term"
	"maudelens/engine/report"
)

// groupKey returns the function that names the group of a state. Each text is a
// column, or else a place that the initial state has.
func (d *drawing) groupKey(texts []string) (func(term.Term) string, error) {
	var parts []func(term.Term) []string
	for _, text := range texts {
		column, err := d.view.column(text)
		if err == nil {
			parts = append(parts, func(t term.Term) []string { return []string{d.view.evaluate(column, t)} })
			continue
		}
		values := func(t term.Term) []string { return d.reader.Values(t, strings.TrimSpace(text)) }
		var known bool
		d.reader = structure.NewReader(d.worker, d.printer)
		if failure := d.worker.Try(func() { known = len(values(d.initial)) > 0 }); failure != nil || !known {
			return nil, err
		}
		parts = append(parts, values)
	}
	return func(t term.Term) string {
		var lines []string
		for _, part := range parts {
			lines = append(lines, part(t)...)
		}
		return strings.Join(lines, "\n")
	}, nil
}

// describeGroups fills in the quotient of the graph: a state for each key, and an
// edge for each label between two keys. Steps within a group are left out.
func (d *drawing) describeGroups(ctx context.Context, most int) error {
	d.out.States, d.out.Edges, d.out.Complete = nil, []report.GraphEdge{}, true
	d.worker, d.failed = machine.NewWorker(ctx, d.worker.Program, report.Limits{}), d.graph.Failed()
	d.reader = structure.NewReader(d.worker, d.printer)
	w, nodes := d.model.NewWorker(ctx), d.number(most)
	d.markTrace()
	groupOf, groups := make([]int, len(nodes)), map[string]int{}
	err := d.worker.Try(func() {
		for id, node := range nodes {
			d.worker.Poll()
			key := d.group(term.Term(w.State(d.graph.Members(node)[0]).Term))
			group, ok := groups[key]
			if !ok {
				group, groups[key] = len(groups), len(groups)
				d.out.States = append(d.out.States, report.GraphState{ID: group, Key: strconv.Itoa(group), Term: key, Failed: true})
			}
			state := &d.out.States[group]
			groupOf[id], state.Count, state.Failed = group, state.Count+1, state.Failed && d.failed[node]
			if !d.graph.Closed(node) || id >= most {
				state.Frontier, d.out.Complete = true, false
			}
		}
	})
	if err != nil {
		return err
	}
	d.groupEdges(w.Explorer, nodes[:min(len(nodes), most)], groupOf)
	for mark, ids := range map[string]*[]int{"prefix": &d.out.Prefix, "cycle": &d.out.Cycle} {
		for i, id := range *ids {
			state := &d.out.States[groupOf[id]]
			if (*ids)[i] = state.ID; state.Trace != "cycle" {
				state.Trace = mark
			}
		}
		*ids = slices.Compact(*ids)
	}
	return nil
}

func (d *drawing) groupEdges(explorer model.Explorer, nodes []int32, groupOf []int) {
	type arrow struct {
		from, to int
		label    string
	}
	known := map[arrow]int{}
	for id, node := range nodes {
		state := &d.out.States[groupOf[id]]
		for i, edge := range d.graph.Edges(node) {
			state.Solution = state.Solution || edge.Label == model.Solution
			state.Deadlock = state.Deadlock || edge.Label == model.Deadlock
			if !d.shows(edge) || groupOf[d.ids[edge.To]] == state.ID {
				continue
			}
			out := d.edge(state.ID, edge, explorer.Action(edge.Label), "")
			out.To = groupOf[out.To]
			at, ok := known[arrow{out.From, out.To, out.Label}]
			if !ok {
				at, d.out.Edges = len(d.out.Edges), append(d.out.Edges, out)
				known[arrow{out.From, out.To, out.Label}] = at
			}
			d.out.Edges[at].Count++
			if mark := d.marks[kripke.Hop{Node: node, Edge: int32(i)}]; mark != "" {
				d.out.Edges[at].Trace = mark
			}
		}
	}
}

// addTrees gives each state its tree, and its changes from the state before it on
// the marked trace, or else from the one through which it was found.
func (d *drawing) addTrees(terms []term.Term) {
	reader := structure.NewReader(d.worker, d.printer)
	before := map[int]int{0: 0}
	path := slices.Concat(d.out.Prefix, d.out.Cycle)
	for i := 1; i < len(path); i++ {
		if _, ok := before[path[i]]; !ok {
			before[path[i]] = path[i-1]
		}
	}
	for _, edge := range d.out.Edges {
		if _, ok := before[edge.To]; !ok {
			before[edge.To] = edge.From
		}
	}
	for id, t := range terms {
		d.worker.Poll()
		if state := &d.out.States[id]; state.Term != "" {
			state.Tree, state.Before, state.Changes = new(reader.Tree(t)), before[id], reader.Changes(terms[before[id]], t)
		}
	}
	d.out.Parts = reader.Parts
}
