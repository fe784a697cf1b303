package query

import (
	"cmp"
	"context"
	"errors"
	"strconv"
	"sync"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/check/markov"
	"maudelens/engine/internal/machine"
	"maudelens/engine/internal/mode"
	"maudelens/engine/internal/model/space"
	"maudelens/engine/internal/model/stochastic"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
	"maudelens/engine/internal/weight"
	"maudelens/engine/report"
	"maudelens/internal/assignment"
	"maudelens/internal/quantity"
)

const defaultPrecision = 1e-6

// A measurement is a probabilistic question on its way to an answer.
type measurement struct {
	*Problem
	report.MeasureOptions
	measured
	config  stochastic.Config
	result  *report.CheckResult
	budget  int // if positive, nothing is expanded once there are this many states
	through int // except the states up to this one

	// What explore works out.
	generator *stochastic.Generator
	checker   *markov.Checker
	actions   []int32 // by transition
}

// Measure computes or estimates the probability of a property's formula, or what else that asks for.
func Measure(ctx context.Context, snapshot *analysis.Snapshot, property *theory.Property, options report.MeasureOptions) (*report.CheckResult, error) {
	p, err := open(ctx, mode.Fast(), snapshot, property, options.Limits, report.ModelOptions{}, options.Progress)
	if err != nil {
		return nil, err
	}
	defer p.Stop()
	return p.measure(options, markov.Probability)
}

// checkQuantity answers a quantitative claim, with the options that it has.
func (p *Problem) checkQuantity() (*report.CheckResult, error) {
	text := func(name string) string {
		option, _ := p.property.Option(name)
		return option.Value
	}
	number := func(name string) float64 {
		value, _ := strconv.ParseFloat(text(name), 64) // the analysis has checked it
		return value
	}
	options := report.MeasureOptions{Assign: text("assign"), Reward: text("reward"), Precision: number("precision")}
	_, options.Fraction = p.property.Option("fraction")
	if text("query")+text("alpha")+text("delta")+text("nsims") != "" {
		s := &report.Sampling{Query: text("query"), QueryName: "the query", Alpha: number("alpha"), Delta: number("delta")}
		s.Seed, _ = strconv.ParseUint(text("seed"), 10, 64)
		s.MinRuns, s.MaxRuns, _ = quantity.Range(cmp.Or(text("nsims"), "-"))
		options.Sampling = s
	}
	return p.measure(options, markov.All)
}

// measure puts a path formula under an operator, unless it has one.
func (p *Problem) measure(options report.MeasureOptions, implied markov.Op) (*report.CheckResult, error) {
	m := &measurement{Problem: p, MeasureOptions: options, result: &report.CheckResult{Verdict: report.Holds, Quantity: &report.Quantity{}}}
	err := m.readQuestion(implied)
	if err == nil {
		err = m.configure()
	}
	switch {
	case err != nil:
	case m.Sampling != nil:
		err = m.estimate()
	default:
		err = m.compute()
	}
	found, part := m.result.Quantity, m.result.Shard
	if errors.Is(err, markov.ErrTooClose) {
		m.result.Verdict, m.result.Reason, err = report.Unknown, err.Error(), nil
	}
	result, err := p.conclude(m.result, refusal(err))
	if err != nil {
		return nil, err
	}
	// The runs before a limit still tell something.
	if result.Quantity == nil && found.Runs > 0 {
		result.Quantity, result.Shard = found, part
	}
	if m.Sampling == nil {
		result.Logic = "PCTL*"
	}
	return result, nil
}

// refusal turns the error of a question that has no answer into one about the input.
func refusal(err error) error {
	for _, known := range []error{markov.ErrNotReachability, markov.ErrNestedTime, markov.ErrInexact, markov.ErrNotChain, stochastic.ErrNoExecution} {
		if errors.Is(err, known) {
			return &report.InputError{Message: known.Error()}
		}
	}
	return err
}

// compute answers on the whole model. Where floats cannot tell on which side of
// a bound a value is, or cannot give the precision, fractions take over.
func (m *measurement) compute() error {
	switch {
	case m.config.Method.Kind == assignment.Step:
		return errOnlyEstimates
	case m.Precision < 0 || m.Precision >= 1:
		return machine.InputErrorf("the precision must be between 0 and 1")
	}
	m.Precision = cmp.Or(m.Precision, defaultPrecision)
	err := m.solve(m.Fraction)
	if errors.Is(err, markov.ErrTooClose) || errors.Is(err, errImprecise) {
		floats := *m.result.Quantity
		exactErr := m.solve(true)
		if !errors.Is(exactErr, markov.ErrInexact) {
			return exactErr
		}
		if *m.result.Quantity = floats; errors.Is(err, errImprecise) {
			m.result.Notes, err = append(m.result.Notes, "Rounding keeps the error above the precision that was asked for."), nil
		}
	}
	return err
}

var (
	errImprecise     = errors.New("floats cannot give that precision")
	errOnlyEstimates = machine.InputErrorf("the method step is only for estimates; use `--assign strategy` with an iteration, as in `(STRATEGY) !`")
)

func (m *measurement) solve(exact bool) error {
	m.config.Exact = exact
	if err := m.explore(-1); err != nil {
		return err
	}
	if m.distribution != "" {
		return m.distribute()
	}
	if f := m.top; f.Op == markov.Probability || f.Op == markov.Reward {
		return m.value(f)
	}
	holds, err := m.checker.Holds(m.top)
	if holds || err != nil {
		return err
	}
	if m.result.Verdict = report.Violated; m.top.Op != markov.All {
		return nil
	}
	// Some path breaks the formula. If such paths have a chance, the likeliest show it.
	sure := &markov.Formula{Op: markov.Probability, Left: m.top.Left, Bound: &markov.Bound{Low: weight.OfInt(1, true), High: weight.OfInt(1, true)}}
	least, err := m.checker.Measure(sure, false)
	if err != nil || least.Solution == nil || least.Floats[0] == 1 {
		return err
	}
	return m.worker.Try(func() { m.showPaths(least.Solution, false) })
}

// explore builds the model breadth first, to a depth unless that is negative.
func (m *measurement) explore(depth int) (err error) {
	if m.generator, err = stochastic.New(m.worker, m.config); err != nil {
		return err
	}
	g, model := m.generator, markov.NewModel(m.config.Exact)
	if m.config.Method.Continuous {
		model.Rates = new(weight.NewVector(0, model.Exact))
	}
	m.actions = m.actions[:0]
	helpers := sync.OnceValue(func() (workers []*rewrite.Worker) {
		for range m.limits.Workers {
			workers = append(workers, machine.NewWorker(m.Context, m.worker.Program, m.limits))
		}
		return workers
	})
	m.checker = &markov.Checker{Solver: markov.Solver{Context: m.Context, Model: model, Tolerance: m.Precision}}
	err = m.worker.Try(func() {
		for s, levelEnd := int32(0), int32(0); s < g.Len() && (m.budget <= 0 || int(g.Len()) < m.budget || int(s) <= m.through); s++ {
			if s == levelEnd {
				if depth--; depth == -1 {
					break
				}
				levelEnd = g.Len()
			}
			g.Prefetch(s, helpers)
			m.expand(s)
		}
		m.label()
	})
	m.result.States, m.result.Transitions, m.result.Model = int64(g.Len()), int64(len(model.To)), "dtmc"
	if model.Rates != nil {
		m.result.Model = "ctmc"
	} else if !model.IsChain() {
		m.result.Model = "mdp"
	}
	return err
}

func (m *measurement) expand(s int32) {
	g, model := m.generator, m.checker.Model
	if m.limits.MaxStates > 0 && int64(g.Len()) > m.limits.MaxStates {
		m.worker.Fail(space.ErrTooManyStates)
	} else if len(model.To) > 1<<30 {
		m.worker.Fail(&report.LimitError{Limit: report.CapacityLimit, Reason: "a probabilistic model holds about a billion transitions, whatever the limits"})
	}
	m.States.Store(int64(g.Len()))
	for _, choice := range g.Choices(s) {
		for _, t := range choice.Transitions {
			model.Add(t.To, t.P)
			m.actions = append(m.actions, t.Action)
		}
		if model.EndChoice(); model.Rates != nil {
			model.Rates.Append(choice.Rate)
		}
	}
	model.EndState()
}

// label evaluates the propositions and the reward in every state.
func (m *measurement) label() {
	g, c := m.generator, m.checker
	for _, proposition := range m.propositions {
		kept, set := m.reduce(proposition), make([]bool, g.Len())
		for s := range g.Len() {
			set[s] = g.Holds(kept, s)
		}
		c.Propositions = append(c.Propositions, set)
	}
	if m.reward != nil {
		c.Rewards = weight.NewVector(int(g.Len()), g.Exact)
		for s := range g.Len() {
			c.Rewards.Set(s, g.Reward(*m.reward, s))
		}
	}
}

func (m *measurement) termText(t term.Term) string { return m.text(t) }
