package problem

import (
	"cmp"
	"context"
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/digraph"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/model/space"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/strategy"
	"maudelens/engine/internal/term"
)

// A Problem is a transition system with its propositions.
type Problem struct {
	*space.Space
	Program      *rewrite.Program
	limits       rewrite.Limits
	satisfies    *theory.Op
	propositions []term.Term
	families     []*family // by proposition
}

// Config describes a problem.
type Config struct {
	Initial      term.Term        // kept
	Strategy     *theory.Strategy // nil when rules run freely
	Options      strategy.Options
	Propositions []*theory.Term // there may be some only if the module has _|=_
	Satisfies    *theory.Op     // nil for the module's main _|=_
	Columns      space.Columns  // what the question needs of each edge
}

// New returns a problem of a worker's program, under that worker's limits.
func New(w *rewrite.Worker, config Config) (*Problem, error) {
	system, err := strategy.NewSystemAt(w.Program, config.Initial, config.Strategy, config.Options)
	if err != nil {
		return nil, err
	}
	if config.Options.Kleene && config.Strategy != nil {
		config.Columns |= space.Marks
	}
	p := &Problem{Program: w.Program, limits: w.Limits(), satisfies: cmp.Or(config.Satisfies, w.Program.Module.Temporal.Satisfies)}
	p.Space = space.New(space.Config{
		Open: func(ctx context.Context) space.Explorer {
			w := p.Rewriter(ctx)
			return &explorer{system.Explorer(w), p, familyMatcher{worker: w}}
		},
		Propositions: len(config.Propositions),
		Controlled:   config.Strategy != nil,
		Columns:      config.Columns,
		Mode:         &w.Program.Mode,
	})
	return p, w.Try(func() {
		for _, prop := range config.Propositions {
			p.propositions = append(p.propositions, w.Keep(w.Reduce(w.Import(prop))))
		}
		p.families = p.findFamilies(w)
	})
}

// Rewriter returns a new worker of the problem's program.
func (p *Problem) Rewriter(ctx context.Context) *rewrite.Worker {
	return p.Program.NewWorker(ctx, p.limits)
}

type explorer struct {
	model.Explorer
	problem *Problem
	familyMatcher
}

func (e *explorer) Holds(state uint32, prop int) (holds bool, err error) {
	if f := e.problem.families[prop]; f != nil {
		if value, settled, err := e.evaluate(f, term.Term(state), prop); settled || err != nil {
			return value, err
		}
	}
	err = e.worker.Try(func() { holds = e.problem.holds(e.worker, term.Term(state), prop) })
	return holds, err
}

func (p *Problem) holds(w *rewrite.Worker, state term.Term, prop int) bool {
	mark := w.Mark()
	holds := w.IsTrue(w.Apply(p.satisfies, state, p.propositions[prop]))
	w.Release(mark)
	return holds
}

// A Step is a state of an execution, and the rewrite that follows.
type Step struct {
	State model.State
	Next  term.Term // None at the end of a finite path
	Label model.Label
	Name  string // of the label
	model.Action
	model.Step
	Pending *theory.Strategy
}

// Term returns the term of the step's state.
func (s *Step) Term() term.Term { return term.Term(s.State.Term) }

// An Execution is a sequence of steps that returns to Loop, which is the number
// of steps if it ends instead.
type Execution struct {
	Steps []Step
	Loop  int
}

// Execution works out the rewrites of a path.
func (p *Problem) Execution(ctx context.Context, path space.Path) (*Execution, error) {
	w := p.NewWorker(ctx)
	e := &Execution{Loop: len(path.Prefix)}
	for _, hop := range slices.Concat(path.Prefix, path.Cycle) {
		step, err := explain(w, hop)
		if err != nil {
			return nil, err
		}
		e.Steps = append(e.Steps, step)
	}
	// A solution and its looping copy are one state to the reader.
	if last := e.Loop - 1; last >= 0 && e.Steps[last].Next != term.None && e.Steps[last].Label == model.Solution {
		e.Steps, e.Loop = e.Steps[:e.Loop], last
	}
	return e, nil
}

func explain(w *space.Worker, hop space.Hop) (Step, error) {
	step := Step{State: w.State(hop.State)}
	step.Pending = w.Explorer.Pending(step.State)
	if hop.Edge == digraph.NoEdge {
		return step, nil
	}
	edge, err := w.Edge(hop.State, int(hop.Edge))
	if err != nil {
		return step, err
	}
	step.Next, step.Label, step.Name = term.Term(edge.To.Term), edge.Label, model.Name(w.Explorer, edge.Label)
	if edge.Label >= model.FirstNamed {
		step.Action = w.Explorer.Action(edge.Label)
		step.Step, err = w.Explorer.Explain(step.State, edge)
	}
	return step, err
}
