package engine

import (
	"context"
	"errors"
	"math"
	"strconv"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/check"
	"maudelens/engine/internal/check/graph"
	"maudelens/engine/internal/machine"
)

// Graph explores the model of a property. If the property has a formula, Graph
// checks it first, and the graph includes the trace that explains the verdict.
//
// A limit is no error if there is a graph to show, which then says why it is
// incomplete. Otherwise the error is a *LimitError or an *InputError.
func Graph(ctx context.Context, snapshot *analysis.Snapshot, property *theory.Property, options GraphOptions) (*StateGraph, error) {
	s, err := newStudy(ctx, snapshot, property, options.Limits, options.ModelOptions, options.Progress)
	if err != nil {
		return nil, err
	}
	defer s.Stop()
	d := &drawing{study: s, out: &StateGraph{}}
	if err := d.draw(ctx, options); err != nil {
		return nil, machine.Explain(err, snapshot, s.limits)
	}
	return d.out, nil
}

// A drawing is a graph on its way to the caller.
type drawing struct {
	*study
	view  *view
	graph *graph.Graph
	out   *StateGraph
	trace []graph.Hop
	loop  int

	// What describe works out.
	failed []bool // by node
	ids    []int  // by node: its ID, or -1 if it is not shown
	marks  map[graph.Hop]string
}

func (d *drawing) draw(ctx context.Context, options GraphOptions) error {
	further, err := d.parsePropositions(options.Propositions)
	if err != nil {
		return err
	}
	if d.view, err = d.newView(nil); err != nil {
		return err
	}
	if err := d.prepare(further, true); err != nil {
		return err
	}
	var path check.Path
	if d.formula != nil && !options.SkipCheck {
		result := &CheckResult{}
		path, err = d.decide(result, d.view)
		if d.out.Check, err = d.conclude(result, err); err != nil {
			return err
		}
	}
	if err := d.noteLimit(d.explore(options, path)); err != nil {
		return err
	}
	if err = d.describe(d.Context, math.MaxInt); err == nil {
		return nil
	}
	if err := d.noteLimit(err); err != nil {
		return err
	}
	// There is no time or memory to describe all that was explored, but its start is still of use.
	return d.describe(ctx, statesAfterLimit)
}

const statesAfterLimit = 1000

// noteLimit records a limit that leaves a graph to show, and returns any other error.
func (d *drawing) noteLimit(err error) error {
	var limit *LimitError
	if err = machine.Explain(err, d.snapshot, d.limits); !errors.As(err, &limit) || d.graph == nil || limit.Limit == Cancelled {
		return err
	}
	if d.out.Limit == "" {
		d.out.Limit, d.out.Reason = limit.Limit, limit.Reason+d.growth(limit.Limit)
	}
	return nil
}

func (d *drawing) parsePropositions(texts []string) ([]*theory.Term, error) {
	var terms []*theory.Term
	for _, text := range texts {
		parsed, faults := d.snapshot.ParseTerm(d.property.Module, text)
		if parsed == nil {
			return nil, &InputError{Message: "cannot read the proposition `" + text + "`", Diagnostics: faults}
		}
		terms = append(terms, parsed)
	}
	return terms, nil
}

func (d *drawing) explore(options GraphOptions, path check.Path) (err error) {
	bounds := graph.Bounds{Depth: -1, Nodes: max(options.Budget, 0)}
	if options.Depth != nil {
		bounds.Depth = max(*options.Depth, -1)
	}
	w, merge, search := d.model.NewWorker(d.Context), mergeOf(d.options, graph.Apart), machine.Search(d.limits, &d.States)
	if bounds == graph.Unbounded {
		d.graph, _, err = graph.Whole(d.Context, w, d.options.PurgeFails == "yes", merge, search)
	} else if d.graph, err = graph.New(w, merge); err == nil {
		err = d.graph.Explore(d.Context, bounds, search)
	}
	if err != nil {
		return err
	}
	if d.trace, err = d.graph.Follow(path); err != nil {
		return err
	}
	d.loop = len(path.Prefix)
	for _, key := range options.Expand {
		node, err := strconv.Atoi(key)
		if err != nil || node < 0 || node >= d.graph.Len() {
			return machine.InputErrorf("the graph has no state with the key %q", key)
		}
		if err := d.graph.Expand(int32(node)); err != nil {
			return err
		}
	}
	return nil
}
