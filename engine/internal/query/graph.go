package query

import (
	"context"
	"errors"
	"math"
	"strconv"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/machine"
	"maudelens/engine/internal/mode"
	"maudelens/engine/internal/model/kripke"
	"maudelens/engine/internal/model/space"
	"maudelens/engine/internal/structure"
	"maudelens/engine/internal/term"
	"maudelens/engine/report"
)

// Graph explores the model of a property, after checking its formula if it has one.
func Graph(ctx context.Context, snapshot *analysis.Snapshot, property *theory.Property, options report.GraphOptions) (*report.StateGraph, error) {
	return GraphIn(ctx, mode.Fast(), snapshot, property, options)
}

// GraphIn is Graph for any mode.
func GraphIn(ctx context.Context, m mode.Mode, snapshot *analysis.Snapshot, property *theory.Property, options report.GraphOptions) (*report.StateGraph, error) {
	p, err := open(ctx, m, snapshot, property, options.Limits, options.ModelOptions, options.Progress)
	if err != nil {
		return nil, err
	}
	defer p.Stop()
	d := &drawing{Problem: p, out: &report.StateGraph{}}
	if err := d.draw(options); err != nil {
		return nil, machine.Explain(err, snapshot, p.limits)
	}
	return d.out, nil
}

// A drawing is a graph on its way to the caller.
type drawing struct {
	*Problem
	graph *kripke.Graph
	out   *report.StateGraph
	trace []kripke.Hop
	loop  int
	trees bool
	// expanded holds the nodes of GraphOptions.Expand.
	expanded []int32

	group  func(term.Term) string // nil unless states are grouped
	reader *structure.Reader      // for group

	// What describe works out.
	failed []bool // by node
	ids    []int  // by node: its ID, or -1 if it is not shown
	marks  map[kripke.Hop]string
}

func (d *drawing) draw(options report.GraphOptions) error {
	if options.Assign != nil || d.property.Quantitative() {
		return d.probabilisticGraph(options)
	}
	further, err := d.parsePropositions(options.Propositions)
	if err != nil {
		return err
	}
	if d.view, err = d.newView(nil); err != nil {
		return err
	}
	if err := d.prepare(further, needs{columns: space.Labels, failedStates: true}); err != nil {
		return err
	}
	describe := d.describe
	d.sparse = options.Sparse
	if d.trees = options.Trees; len(options.Group) > 0 {
		describe = d.describeGroups
		if d.group, err = d.groupKey(options.Group); err != nil {
			return err
		}
	}
	var path space.Path
	if d.formula != nil && !options.SkipCheck {
		result := &report.CheckResult{}
		path, err = d.decide(result)
		if d.out.Check, err = d.conclude(result, err); err != nil {
			return err
		}
	}
	if err := d.noteLimit(d.explore(options, path)); err != nil {
		return err
	}
	if err = describe(d.Context, math.MaxInt); err == nil {
		return nil
	}
	if err := d.noteLimit(err); err != nil {
		return err
	}
	// There is no time or memory to describe all that was explored, but its start is still of use.
	late := machine.Overtime(d.caller, d.limits)
	defer late.Stop()
	if describe(late.Context, statesAfterLimit) != nil {
		return &report.LimitError{Limit: d.out.Limit, Reason: d.out.Reason}
	}
	return nil
}

const statesAfterLimit = 1000

// noteLimit records a limit that leaves a graph to show, and returns any other error.
func (d *drawing) noteLimit(err error) error {
	var limit *report.LimitError
	if explained := machine.Explain(err, d.snapshot, d.limits); !errors.As(explained, &limit) || d.graph == nil || limit.Limit == report.Cancelled {
		return explained
	}
	if d.out.Limit == "" {
		where, _ := d.unfinished(err)
		d.out.Limit, d.out.Reason = limit.Limit, limit.Reason+where+d.growth(limit.Limit)
	}
	return nil
}

func (d *drawing) parsePropositions(texts []string) ([]*theory.Term, error) {
	var terms []*theory.Term
	for _, text := range texts {
		parsed, faults := d.snapshot.ParseTerm(d.property.Module, text)
		if parsed == nil {
			return nil, &report.InputError{Message: "cannot read the proposition `" + text + "`", Diagnostics: faults}
		}
		terms = append(terms, parsed)
	}
	return terms, nil
}

func (d *drawing) explore(options report.GraphOptions, path space.Path) (err error) {
	bounds := kripke.Bounds{Depth: -1, Nodes: max(options.Budget, 0)}
	if options.Depth != nil {
		bounds.Depth = max(*options.Depth, -1)
	}
	w, merge, search := d.model.NewWorker(d.Context), mergeOf(d.options, kripke.Apart), d.budget()
	if bounds == kripke.Unbounded {
		d.graph, _, err = kripke.Whole(d.Context, w, d.options.PurgeFails == "yes", merge, search)
	} else if d.graph, err = kripke.New(w, merge); err == nil {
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
		d.expanded = append(d.expanded, int32(node))
		if err := d.graph.Expand(int32(node)); err != nil {
			return err
		}
	}
	return nil
}
