package problem

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/digraph"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/model/history"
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
	families     []*family     // by proposition
	stuck        []atomic.Bool // by proposition
	allRules     func() *rewrite.RuleSet

	actions   *actionTable
	base      *space.Space // Space without histories
	viability *history.Viability
	quotient  *quotient // if set, Space has representatives, and base has not
}

// Config describes a problem.
type Config struct {
	Initial      term.Term        // kept
	Strategy     *theory.Strategy // nil when rules run freely
	Options      strategy.Options
	Propositions []*theory.Term // there may be some only if the module has _|=_
	Satisfies    *theory.Op     // nil for the module's main _|=_
	Columns      space.Columns  // what the question needs of each edge
	// Property, if set, has the assumptions, and the events among the propositions.
	Property  *theory.Property
	MaxStates int64 // bounds what is explored to tell whether a state has failed
}

// New returns a problem of a worker's program, under that worker's limits.
func New(w *rewrite.Worker, config Config) (*Problem, error) {
	actions := newActionTable(config.Property, config.Propositions)
	config.Options.Observed = actions.observed
	system, err := strategy.NewSystemAt(w.Program, config.Initial, config.Strategy, config.Options)
	if err != nil {
		return nil, err
	}
	if config.Options.Kleene && config.Strategy != nil {
		config.Columns |= space.Marks
	}
	p := &Problem{Program: w.Program, limits: w.Limits(), satisfies: cmp.Or(config.Satisfies, w.Program.Module.Temporal.Satisfies)}
	p.stuck, p.viability = make([]atomic.Bool, len(config.Propositions)), &history.Viability{MaxStates: config.MaxStates}
	p.allRules = sync.OnceValue(func() *rewrite.RuleSet { return p.Program.Rules(rewrite.RuleSpec{Reach: theory.Anywhere}) })
	p.actions, actions.system = actions, system
	err = w.Try(func() {
		for _, prop := range config.Propositions {
			p.propositions = append(p.propositions, w.Keep(w.Reduce(w.Import(prop))))
		}
		actions.reduce(w)
		p.families = p.findFamilies(w)
	})
	if err != nil {
		return nil, err
	}
	return p, p.open(config)
}

// open makes the spaces. States get a history only if the property needs one.
func (p *Problem) open(config Config) error {
	events, assumes := p.actions.historical(), len(p.actions.assumptions) > 0
	if len(events) > history.MaxFired {
		return ErrTooManyEvents
	}
	explored := space.Config{
		Open: func(ctx context.Context) space.Explorer {
			w := p.Rewriter(ctx)
			return &explorer{p.actions.system.Explorer(w), p, familyMatcher{worker: w}}
		},
		Propositions: len(config.Propositions),
		Controlled:   config.Strategy != nil,
		Columns:      config.Columns,
		Mode:         &p.Program.Mode,
	}
	if assumes || len(events) > 0 {
		explored.Columns |= space.Labels
	}
	if assumes {
		explored.Conditions = p.actions.conditionsOf
	}
	p.base = space.New(explored)
	if tags, ok := p.Program.Store.ClaimTags(); ok {
		p.base.UseTags(tags.Word)
	}
	if p.Space = p.base; !config.Options.Pushdown && (len(events) > 0 || assumes && explored.Controlled) {
		p.Space = history.New(p.base, p.viability, events)
	}
	return nil
}

// ErrTooManyEvents says that a formula has more events than a state can record.
var ErrTooManyEvents = fmt.Errorf("a formula may have `fired`, `enabled` and `solution` at most %d times", history.MaxFired)

// Rewriter returns a new worker of the problem's program.
func (p *Problem) Rewriter(ctx context.Context) *rewrite.Worker {
	return p.Program.NewWorker(ctx, p.limits)
}

type explorer struct {
	model.Explorer
	problem *Problem
	familyMatcher
}

// Successors is a point between states, where nothing holds the arguments of a term.
func (e *explorer) Successors(from model.State, edges []model.Edge) ([]model.Edge, error) {
	e.worker.ReuseArgs()
	return e.Explorer.Successors(from, edges)
}

func (e *explorer) Holds(s model.State, prop int) (holds bool, err error) {
	state := s.Term
	if f := e.problem.families[prop]; f != nil {
		if value, settled, err := e.evaluate(f, term.Term(state), prop); settled || err != nil {
			return value, err
		}
	}
	err = e.worker.Try(func() { holds = e.problem.holds(e.worker, term.Term(state), prop) })
	return holds, err
}

// holds evaluates a proposition that the term decides.
func (p *Problem) holds(w *rewrite.Worker, state term.Term, prop int) bool {
	defer w.Release(w.Mark())
	if len(p.actions.events) > 0 && p.actions.events[prop].Event != nil {
		return p.isDeadlock(w, state)
	}
	value := w.Apply(p.satisfies, state, p.propositions[prop])
	if w.IsTrue(value) {
		return true
	}
	if !p.stuck[prop].Load() && p.isStuck(w, value) {
		p.stuck[prop].Store(true)
	}
	return false
}

func (p *Problem) isDeadlock(w *rewrite.Worker, state term.Term) bool {
	return w.Steps(p.allRules(), state, nil, nil, func(*rewrite.Match) bool { return false })
}

// A Step is a state of an execution, and the rewrite that follows.
type Step struct {
	State model.State
	Base  space.ID  // the state without its history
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
	Steps  []Step
	Loop   int
	offers *Offers // if they are known by another way
}

// Execution works out the rewrites of a path.
func (p *Problem) Execution(ctx context.Context, path space.Path) (*Execution, error) {
	if p.quotient != nil {
		concrete, err := p.concrete(ctx, path)
		if err != nil {
			return nil, err
		}
		return p.Whole().Execution(ctx, concrete)
	}
	w := p.NewWorker(ctx)
	e := &Execution{Loop: len(path.Prefix), Steps: make([]Step, 0, path.Len())}
	var values sharer
	for _, hop := range slices.Concat(path.Prefix, path.Cycle) {
		step, err := explain(w, hop)
		if err != nil {
			return nil, err
		}
		values.share(step.Substitution)
		if step.Base = hop.State; p.History != nil {
			step.Base = p.History.Base(step.State)
		}
		e.Steps = append(e.Steps, step)
	}
	// A solution and its looping copy are one state to the reader, unless an event tells them apart.
	if last := e.Loop - 1; len(p.actions.events) == 0 && last >= 0 && e.Steps[last].Next != term.None && e.Steps[last].Label == model.Solution {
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
