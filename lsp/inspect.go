package lsp

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"slices"
	"strings"

	"go.lsp.dev/protocol"

	"maudelens/engine"
	"maudelens/engine/report"
	"maudelens/internal/inspect"
	"maudelens/internal/present"
	"maudelens/internal/worker"
	"maudelens/syntax"
)

// The commands that a client may implement, with inspectParams as their argument.
const (
	clientInspect = "maudelens.inspect"
	clientDebug   = "maudelens.debug"
)

// inspectParams name a property, a command or a term, a state of it, and a question.
type inspectParams struct {
	traceReference
	// Without an ID, Term is read in the module at Position.
	Term     string             `json:"term,omitzero"`
	Position *protocol.Position `json:"position,omitzero"`
	// The state is the end of Path, or else that Step of the trace, or that Node of
	// an open Graph, or else the initial one.
	Path  []report.Move `json:"path,omitzero"`
	Step  *int          `json:"step,omitzero"`
	Graph string        `json:"graph,omitzero"`
	Node  int           `json:"node,omitzero"`
	Input string        `json:"input,omitzero"`
}

type outline struct {
	Title string        `json:"title"`
	Nodes []outlineNode `json:"nodes"`
	Path  []report.Move `json:"path"`
	// Inputs are some that the user may want to type next.
	Inputs []string `json:"inputs"`
}

type outlineNode struct {
	Text     string             `json:"text"`
	Detail   string             `json:"detail,omitzero"`
	Location *protocol.Location `json:"location,omitzero"`
	Beside   string             `json:"beside,omitzero"`
	Children []outlineNode      `json:"children,omitempty"`
	Folded   bool               `json:"folded,omitzero"`
	Expand   string             `json:"expand,omitzero"`
	Open     string             `json:"open,omitzero"`
}

// inspection returns the job for some parameters.
func (w *workspace) inspection(ctx context.Context, params *inspectParams) (*document, worker.Job, error) {
	d, err := w.document(ctx, params.URI)
	if err != nil {
		return nil, worker.Job{}, err
	}
	options := &worker.InspectOptions{Command: true, Path: params.Path, Input: params.Input}
	subject := worker.Subject{Path: d.file.Path, Offset: d.offsetOrEnd(params.Position), Term: params.Term}
	at := func(r *runnable) bool {
		return r.id == params.ID || params.ID == "" && params.Term == "" && d.isOnLines(subject.Offset, r.at)
	}
	if i := slices.IndexFunc(d.commands(), at); i >= 0 {
		subject = worker.Subject{Path: d.file.Path, Offset: d.commands()[i].at.Start}
	} else if params.ID != "" {
		_, s, shown, err := w.findTrace(ctx, params.traceReference)
		if err != nil {
			return nil, worker.Job{}, err
		}
		subject, options.Command = s.subject, false
		if params.Path == nil && params.Step != nil {
			if shown.Trace == nil || s.result() == nil {
				return nil, worker.Job{}, errors.New("the trace is out of date; check the property again")
			}
			options.Path = inspect.PathTo(shown.Trace, *params.Step)
		}
	} else if strings.TrimSpace(params.Term) == "" {
		return nil, worker.Job{}, errors.New("put the cursor on a command or a property, or select a term")
	} else {
		subject.Offset = d.offsetMeant(params.Position)
	}
	if params.Path == nil && params.Graph != "" {
		options.Path, err = w.server.graphs.pathTo(ctx, params.Graph, params.Node)
	}
	j := d.job(subject)
	j.Inspect = options
	return d, j, err
}

// isOnLines reports whether an offset lies on one of the lines of a range.
func (d *document) isOnLines(offset int32, r syntax.Range) bool {
	line := d.lines.Line(offset)
	return d.lines.Line(r.Start) <= line && line <= d.lines.Line(r.End)
}

// pathTo returns a shortest way to a node of an open graph.
func (g *graphs) pathTo(ctx context.Context, name string, node int) (path []report.Move, err error) {
	e := g.find(name)
	if e == nil {
		return nil, errors.New("the graph has been closed; open it again")
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	if len(e.job.Graph.Group) > 0 || node < 0 || node >= len(e.keys) {
		return nil, errors.New("that is no single state; show the graph without groups")
	}
	built, err := e.build(ctx)
	if err != nil {
		return nil, err
	}
	// States are numbered breadth first, so the way back is by the lowest predecessor.
	into := map[int]engine.GraphEdge{}
	for _, edge := range built.Edges {
		if known, ok := into[edge.To]; !ok || edge.From < known.From {
			into[edge.To] = edge
		}
	}
	at := slices.IndexFunc(built.States, func(s engine.GraphState) bool { return s.Key == e.keys[node] })
	for ; at > 0 && len(path) < len(built.States); at = into[at].From {
		path = append(path, report.Move{Label: into[at].Label, Term: built.States[at].Term})
	}
	slices.Reverse(path)
	return path, nil
}

func inspectState(ctx context.Context, w *workspace, params *inspectParams) (*outline, error) {
	d, j, err := w.inspection(ctx, params)
	if err != nil {
		return nil, err
	}
	property, _, err := j.FindInspected(d.snapshot)
	if err != nil {
		return nil, err
	}
	ctx, work := w.server.begin(ctx, nil, "Answering "+present.Brief(params.Input, 60))
	defer work.end("")
	answer, err := w.server.perform(ctx, j, work.observer())
	if err != nil {
		return nil, err
	}
	o := &outline{Title: answer.Outline.Title, Nodes: d.outlineNodes(answer.Outline.Nodes), Path: answer.Outline.Path}
	for _, verb := range inspect.Verbs() {
		o.Inputs = append(o.Inputs, verb.Name)
	}
	for _, name := range engine.Subjects(property.Module) {
		o.Inputs = append(o.Inputs, "why "+name)
	}
	return o, nil
}

func (d *document) outlineNodes(nodes []inspect.Node) []outlineNode {
	converted := []outlineNode{}
	for _, n := range nodes {
		node := outlineNode{Text: n.Text, Detail: n.Detail, Beside: n.Beside, Children: d.outlineNodes(n.Children), Folded: n.Folded, Expand: n.Expand, Open: n.Open}
		if at, ok := d.placeOf(n.Location); ok {
			node.Location = new(d.location(at))
		}
		converted = append(converted, node)
	}
	return converted
}

// tellAnswer is inspectState for a client that has no view for an outline.
func tellAnswer(ctx context.Context, w *workspace, _ protocol.ProgressToken, params *inspectParams) (*outline, error) {
	o, err := inspectState(ctx, w, params)
	if err == nil && len(o.Nodes) > 0 {
		w.server.inform(o.Title + ". " + o.Nodes[0].Text)
	} else if err == nil {
		w.server.inform(o.Title)
	}
	return o, err
}

// A launch is the configuration of a session of the debug adapter. Its job has
// the texts as they are in the editor, in base 64, since clients expand ${...} in a configuration.
type launch struct {
	Type    string `json:"type"`
	Request string `json:"request"`
	Name    string `json:"name"`
	Program string `json:"program"`
	Job     []byte `json:"job"`
}

func launchConfiguration(ctx context.Context, w *workspace, params *inspectParams) (*launch, error) {
	params.Step = new(math.MaxInt)
	d, j, err := w.inspection(ctx, params)
	if err != nil {
		return nil, err
	}
	if _, _, err := j.FindInspected(d.snapshot); err != nil {
		return nil, err
	}
	job, err := json.Marshal(j)
	return &launch{Type: "maudelens", Request: "launch", Name: "Maude", Program: d.file.Path, Job: job}, err
}
