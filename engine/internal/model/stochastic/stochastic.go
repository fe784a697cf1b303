// Package stochastic gives probabilities to rewrites. A program, an initial term,
// perhaps a strategy, and an assignment method go in. Out come the choices of each
// state, on demand: one for a Markov chain, and maybe more for a decision process.
//
// Each choice has transitions of positive probability, which add up to 1. A state
// that has nothing left to do loops. The order of choices and transitions depends
// only on what a state means, not on what was explored before.
package stochastic

import (
	"cmp"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/digraph"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/strategy"
	"maudelens/engine/internal/term"
	"maudelens/engine/internal/weight"
	"maudelens/internal/assignment"
)

// Config describes a model.
type Config struct {
	Initial  *theory.Term
	Strategy *theory.Strategy // nil when rules run freely
	Options  strategy.Options
	Method   assignment.Method
	Exact    bool
	// Weight is the method's term, and Metadata has the weight of each rule that states one.
	Weight   Expression
	Metadata map[*theory.Statement]Expression
}

// An Expression is a number, or a term that reduces to one.
type Expression struct {
	Number    weight.Number // exact
	Term      *theory.Term  // nil for a number
	Variables []theory.Variable
}

// A Transition is one rewrite, or the loop of a state that has ended.
type Transition struct {
	To     int32
	Action int32 // an index into Generator.Actions
	P      weight.Number
}

// A Choice is a distribution.
type Choice struct {
	Transitions []Transition
	// Rate is what the weights added up to.
	Rate weight.Number
}

// An Action is what happens in a transition.
type Action struct {
	Name string
	Rule *theory.Statement // may be nil
}

// The first two actions.
const (
	solution = int32(model.Solution)
	deadlock = int32(model.Deadlock)
)

// A Generator numbers the states of a model as it meets them, from 0. It is for one goroutine.
type Generator struct {
	Config
	Actions digraph.Numbering[Action]

	w         *rewrite.Worker
	one       weight.Number
	states    digraph.Numbering[model.State]
	templates map[*theory.Term]*rewrite.Template
	expand    func(state int32)

	choices     []Choice
	transitions []Transition

	// For rules that run freely.
	rules       *rewrite.RuleSet
	ruleActions []int32
	results     []rewrite.Successor
	ahead       map[int32][]rewrite.Successor // by state, from Prefetch
	stumbled    bool                          // a worker of Prefetch has failed

	control *control // for a strategy
}

// New returns a generator that has only the initial state.
func New(w *rewrite.Worker, config Config) (*Generator, error) {
	g := &Generator{Config: config, w: w, one: weight.OfInt(1, config.Exact), templates: map[*theory.Term]*rewrite.Template{}}
	g.Actions.Number(Action{Name: "solution"})
	g.Actions.Number(Action{Name: "deadlock"})
	return g, w.Try(func() {
		initial := w.Keep(w.Reduce(w.ImportReducing(config.Initial)))
		if config.Strategy != nil && config.Method.Kind != assignment.Step {
			g.startControl(initial)
			return
		}
		// Every application counts, so none may stand for another with the same result.
		spec := rewrite.RuleSpec{Reach: theory.Anywhere, Explain: true, Exhaustive: true, Observed: map[*theory.Statement][]theory.Variable{}}
		for rule, e := range config.Metadata {
			spec.Observed[rule] = e.Variables
		}
		g.rules, g.expand = w.Program.Rules(spec), g.expandFreely
		for _, rule := range g.rules.Rules {
			g.ruleActions = append(g.ruleActions, g.Actions.Number(Action{cmp.Or(rule.Statement.Label.Text, "unlabeled"), rule.Statement}))
		}
		g.stateOf(initial)
	})
}

// Len returns the number of states met so far.
func (g *Generator) Len() int32 { return int32(len(g.states.Keys)) }

// Term returns the kept term of a state.
func (g *Generator) Term(state int32) term.Term { return term.Term(g.states.Keys[state].Term) }

func (g *Generator) stateOf(t term.Term) int32 { return g.states.Number(model.State{Term: uint32(t)}) }

// Choices returns those of a state, which last until the next call. It must run inside the worker's Try.
func (g *Generator) Choices(state int32) []Choice {
	defer g.w.Release(g.w.Mark())
	g.w.Poll()
	g.choices, g.transitions = g.choices[:0], g.transitions[:0]
	if g.expand(state); len(g.choices) == 0 {
		g.choices = append(g.choices, Choice{[]Transition{{state, deadlock, g.one}}, g.one})
	}
	return g.choices
}

// weigh returns the weight of one rewrite, given the values of the variables in its rule's metadata.
func (g *Generator) weigh(from, to term.Term, action int32, values []term.Term) weight.Number {
	rule := g.Actions.Keys[action].Rule
	switch e, stated := g.Metadata[rule]; {
	case stated:
		return g.evaluate(e, values, "weight", from, rule.Span)
	case g.Method.Kind != assignment.Term:
		return g.one
	}
	values = make([]term.Term, len(g.Weight.Variables))
	for i, v := range g.Weight.Variables {
		switch v.Name {
		case "L":
			values[i] = from
		case "R":
			values[i] = to
		default:
			label := "unknown"
			if rule != nil {
				label = cmp.Or(rule.Label.Text, label)
			}
			values[i] = g.w.MakeText(v.Sort.Kind.Qid, label)
		}
	}
	return g.evaluate(g.Weight, values, "weight", from, spanOf(rule))
}

func spanOf(rule *theory.Statement) (span theory.Span) {
	if rule != nil {
		span = rule.Span
	}
	return span
}

func (g *Generator) reduce(e Expression, values []term.Term) term.Term {
	if g.templates[e.Term] == nil {
		g.templates[e.Term] = g.w.Program.Template(e.Term, e.Variables)
	}
	return g.w.Eval(g.templates[e.Term], values)
}

// evaluate returns a number that is not negative.
func (g *Generator) evaluate(e Expression, values []term.Term, role string, state term.Term, span theory.Span) weight.Number {
	if e.Term == nil {
		return g.precise(e.Number)
	}
	value := g.reduce(e, values)
	n, ok := weight.OfTerm(&g.w.Heap, value, g.Exact)
	if !ok {
		g.refuse(state, span, "the "+role+" `%s` is no finite number", value)
	} else if n.Float < 0 {
		g.refuse(state, span, "the "+role+" `%s` is negative", value)
	}
	return n
}

func (g *Generator) precise(n weight.Number) weight.Number {
	if !g.Exact {
		n.Exact = nil
	}
	return n
}

// Reward evaluates an expression of one variable or none in a state. It must run inside the worker's Try.
func (g *Generator) Reward(e Expression, state int32) weight.Number {
	defer g.w.Release(g.w.Mark())
	return g.evaluate(e, []term.Term{g.Term(state)}[:len(e.Variables)], "reward", g.Term(state), theory.Span{})
}

// Observe is Reward for any number, or a truth value as 1 or 0.
func (g *Generator) Observe(e Expression, state int32) float64 {
	if e.Term == nil {
		return e.Number.Float
	}
	defer g.w.Release(g.w.Mark())
	value := g.reduce(e, []term.Term{g.Term(state)}[:len(e.Variables)])
	if g.w.IsTrue(value) {
		return 1
	}
	n, ok := weight.OfTerm(&g.w.Heap, value, false)
	// A proposition that no equation makes true is false, as in a formula.
	if op, m := g.w.Op(value), g.w.Program.Module; !ok && (op == nil || op != m.False && op != m.Temporal.Satisfies) {
		g.refuse(g.Term(state), theory.Span{}, "the observation `%s` is neither a finite number nor a truth value", value)
	}
	return n.Float
}

// Holds evaluates a kept proposition in a state. It must run inside the worker's Try.
func (g *Generator) Holds(proposition term.Term, state int32) bool {
	defer g.w.Release(g.w.Mark())
	return g.w.IsTrue(g.w.Apply(g.w.Program.Module.Temporal.Satisfies, g.Term(state), proposition))
}

func (g *Generator) refuse(state term.Term, span theory.Span, format string, terms ...term.Term) {
	err := &weight.Error{Module: g.w.Program.Module, Format: format, State: g.w.Export(state), Span: span}
	for _, t := range terms {
		err.Terms = append(err.Terms, g.w.Export(t))
	}
	g.w.Fail(err)
}
