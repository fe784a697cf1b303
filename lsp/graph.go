package lsp

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"sync"

	"go.lsp.dev/protocol"

	"maudelens/engine"
	"maudelens/engine/report"
	"maudelens/internal/present"
	"maudelens/internal/worker"
)

const (
	defaultDepth = 2
	graphBudget  = 200 // states in the first answer
	mostGraphs   = 4
	groupBudget  = 1_000_000 // states that are grouped
	mostDrawn    = 2000      // groups, or states in a picture
)

// An exploration is an open graph. No process waits for it: the engine builds
// the part seen so far again for each expansion, from the same texts.
type exploration struct {
	name     string
	document *document
	sparse   bool

	mu   sync.Mutex
	job  worker.Job
	ids  map[string]int // of the engine's keys, since its own numbers may shift
	keys []string
}

type graphs struct {
	mu     sync.Mutex
	opened int
	open   []*exploration
}

func (g *graphs) add(e *exploration) {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.opened++
	e.name = strconv.Itoa(g.opened)
	g.open = append(slices.Delete(g.open, 0, max(len(g.open)+1-mostGraphs, 0)), e)
}

func (g *graphs) find(name string) *exploration {
	g.mu.Lock()
	defer g.mu.Unlock()
	if i := slices.IndexFunc(g.open, func(e *exploration) bool { return e.name == name }); i >= 0 {
		return g.open[i]
	}
	return nil
}

func (g *graphs) close(name string) {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.open = slices.DeleteFunc(g.open, func(e *exploration) bool { return e.name == name })
}

type graphParams struct {
	reference
	Depth *int     `json:"depth"`
	Group []string `json:"group"`
}

type expandParams struct {
	Graph string `json:"graph"`
	Nodes []int  `json:"nodes"`
}

type graphPart struct {
	Nodes []graphNode  `json:"nodes"`
	Edges []graphEdge  `json:"edges"`
	Parts report.Parts `json:"parts"`
}

type graph struct {
	graphPart
	Graph          string   `json:"graph"`
	Label          string   `json:"label"`
	Root           int      `json:"root"`
	Propositions   []string `json:"propositions"`
	Counterexample *lasso   `json:"counterexample,omitzero"`
}

type lasso struct {
	Prefix []int `json:"prefix"`
	Cycle  []int `json:"cycle"`
	// Violation is the node in which the formula has failed whatever comes next.
	Violation *int `json:"violation,omitzero"`
}

type graphNode struct {
	ID       int    `json:"id"`
	Term     string `json:"term"`
	Strategy string `json:"strategy,omitzero"`
	Values   []bool `json:"values"`
	Solution bool   `json:"solution"`
	Failed   bool   `json:"failed"`
	Expanded bool   `json:"expanded"`

	Tree    *int            `json:"tree,omitzero"`
	Before  int             `json:"before"` // the node that the changes start from
	Changes []report.Change `json:"changes,omitzero"`
	Count   int             `json:"count,omitzero"` // of the states in a group
}

type graphEdge struct {
	From  int                `json:"from"`
	To    int                `json:"to"`
	Label string             `json:"label"`
	Rule  *protocol.Location `json:"rule,omitzero"`
}

func openGraph(ctx context.Context, w *workspace, params *graphParams) (*graph, error) {
	e, label, built, err := w.explore(ctx, params, w.client.fetchesTraces)
	if err != nil {
		return nil, err
	}
	g := &graph{graphPart: e.part(built), Label: label, Propositions: built.Propositions, Counterexample: e.lasso(built)}
	w.server.graphs.add(e)
	g.Graph = e.name
	return g, nil
}

// explore builds the graph that a property opens with.
func (w *workspace) explore(ctx context.Context, params *graphParams, sparse bool) (e *exploration, label string, built *engine.StateGraph, err error) {
	d, s, err := w.findProperty(ctx, params.reference)
	if err != nil {
		return nil, "", nil, err
	}
	e = &exploration{document: d, job: d.job(s.subject), ids: map[string]int{}, sparse: sparse || len(params.Group) > 0}
	e.job.Graph = &engine.GraphOptions{Depth: params.Depth, Budget: graphBudget, Trees: true}
	if params.Depth == nil {
		e.job.Graph.Depth = new(defaultDepth)
	}
	if len(params.Group) > 0 {
		e.job.Graph = &engine.GraphOptions{Budget: groupBudget, Group: params.Group}
	}
	// Only a check that has already ended with a trace is sure to end again.
	e.job.Graph.ShowStrategy, e.job.Graph.SkipCheck = true, traceOf(s.result()) == nil || s.status() == statusUnknown
	if built, err = e.buildAs(ctx, e.sparse); err == nil && len(params.Group) > 0 && len(built.States) > mostDrawn {
		err = fmt.Errorf("that gives %s, which are too many to draw; group by something with fewer values", present.Count(len(built.States), "group"))
	}
	return e, s.label, built, err
}

func expandGraph(ctx context.Context, w *workspace, params *expandParams) (*graphPart, error) {
	e := w.server.graphs.find(params.Graph)
	if e == nil {
		return nil, errors.New("the graph has been closed; open it again")
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	before := e.job.Graph.Expand
	for _, id := range params.Nodes {
		if len(e.job.Graph.Group) == 0 && id >= 0 && id < len(e.keys) && !slices.Contains(e.job.Graph.Expand, e.keys[id]) {
			e.job.Graph.Expand = append(e.job.Graph.Expand, e.keys[id])
		}
	}
	built, err := e.buildAs(ctx, e.sparse)
	if err != nil {
		e.job.Graph.Expand = before
		return nil, err
	}
	return new(e.part(built)), nil
}

func closeGraph(s *server, params *expandParams) { s.graphs.close(params.Graph) }

// build returns all that has been explored.
func (e *exploration) build(ctx context.Context) (*engine.StateGraph, error) {
	return e.buildAs(ctx, false)
}

func (e *exploration) buildAs(ctx context.Context, sparse bool) (*engine.StateGraph, error) {
	e.job.Graph.Sparse = sparse
	s := e.document.workspace.server
	ctx, work := s.begin(ctx, nil, "Exploring the state graph")
	defer work.end("")
	answer, err := s.perform(ctx, e.job, work.observer())
	if err != nil {
		return nil, err
	}
	if answer.Graph.Limit != "" {
		return nil, errors.New(answer.Graph.Reason)
	}
	return answer.Graph, nil
}

func (e *exploration) id(state engine.GraphState) int {
	if _, ok := e.ids[state.Key]; !ok {
		e.ids[state.Key], e.keys = len(e.keys), append(e.keys, state.Key)
	}
	return e.ids[state.Key]
}

func (e *exploration) part(built *engine.StateGraph) graphPart {
	part := graphPart{Parts: built.Parts}
	for _, state := range built.States {
		e.id(state) // so that a predecessor that comes later does not take an earlier number
	}
	for _, state := range built.States {
		if state.Term == "" && state.Count == 0 {
			continue // a sparse graph leaves it out
		}
		part.Nodes = append(part.Nodes, graphNode{
			ID: e.id(state), Term: state.Term, Strategy: state.Pending, Values: state.Propositions,
			Solution: state.Solution, Failed: state.Failed, Expanded: !state.Frontier,
			Tree: state.Tree, Before: e.id(built.States[state.Before]), Changes: state.Changes, Count: state.Count,
		})
	}
	for _, edge := range built.Edges {
		converted := graphEdge{From: e.id(built.States[edge.From]), To: e.id(built.States[edge.To]), Label: present.EdgeText(edge)}
		if at, ok := e.document.placeOf(edge.Rule); ok {
			converted.Rule = new(e.document.location(at))
		}
		part.Edges = append(part.Edges, converted)
	}
	return part
}

func (e *exploration) lasso(built *engine.StateGraph) *lasso {
	if len(built.Prefix)+len(built.Cycle) == 0 {
		return nil
	}
	ids := func(states []int) (ids []int) {
		for _, state := range states {
			ids = append(ids, e.id(built.States[state]))
		}
		return ids
	}
	marked := &lasso{Prefix: ids(built.Prefix), Cycle: ids(built.Cycle)}
	path := slices.Concat(marked.Prefix, marked.Cycle)
	if at := traceOf(built.Check).Violation; at != nil && *at < len(path) && len(e.job.Graph.Group) == 0 {
		marked.Violation = &path[*at]
	}
	return marked
}
