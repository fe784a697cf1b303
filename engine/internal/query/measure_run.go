package query

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"sync"

	"maudelens/engine/internal/check/estimate"
	"maudelens/engine/internal/check/markov"
	"maudelens/engine/internal/machine"
	"maudelens/engine/internal/model/stochastic"
	"maudelens/engine/internal/quatex"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
	"maudelens/engine/internal/weight"
	"maudelens/engine/report"
	"maudelens/internal/shard"
)

// observations parses each text of s.rval once, for all goroutines.
type observations struct {
	*measurement
	mu     sync.Mutex
	parsed map[string]stochastic.Expression
}

func (o *observations) parse(text string) (e stochastic.Expression, err error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	e, known := o.parsed[text]
	if known {
		return e, nil
	}
	if o.parsed == nil {
		o.parsed = map[string]stochastic.Expression{}
	}
	if e, err = o.observation("observation", strings.ReplaceAll(text, "%t", "S:"+o.property.Initial.Sort.Kind.Top().Name)); err == nil {
		o.parsed[text] = e
	}
	return e, err
}

// A runner makes random runs for one goroutine. It has a program of its own,
// which it drops when it remembers too much, since a store of terms never shrinks.
type runner struct {
	*measurement
	observations *observations
	queries      []quatex.Query
	shard        shard.Shard

	w        *rewrite.Worker
	walker   *stochastic.Walker
	kept     []term.Term // the propositions
	observed map[string]*observed
	letters  []string // by state

	automaton   *markov.Progression
	start       int32
	evaluations []quatex.Evaluation

	// The run under way.
	random      *rand.Rand
	state       int32
	steps, time float64
}

// observed remembers an observation by state, with NaN for what is not known.
type observed struct {
	stochastic.Expression
	values []float64
}

// mostRemembered is about how many states a runner keeps between runs.
const mostRemembered = 1 << 18

func (s *runner) renew() error {
	s.w = machine.NewWorker(s.Context, machine.Compile(s.property.Module, s.property.Scope, s.limits, nil), s.limits)
	s.kept, s.letters, s.observed, s.evaluations = nil, nil, map[string]*observed{}, make([]quatex.Evaluation, len(s.queries))
	if s.top != nil {
		s.automaton = markov.NewProgression()
		s.start = s.automaton.Start(s.top.Left)
	}
	g, err := stochastic.New(s.w, s.config)
	if err != nil {
		return err
	}
	if s.walker, err = stochastic.NewWalker(g); err != nil {
		return err
	}
	return s.w.Try(func() {
		for _, proposition := range s.propositions {
			s.kept = append(s.kept, s.w.Keep(s.w.Reduce(s.w.Import(proposition))))
		}
	})
}

func (s *runner) run(number int64, into []estimate.Moments) error {
	if s.walker == nil || s.walker.Size() > mostRemembered {
		if err := s.renew(); err != nil {
			return err
		}
	}
	s.random, s.state, s.steps, s.time = rand.New(weight.Source(s.Sampling.Seed, uint64(s.shard.Nth(number)))), 0, 0, 0
	return s.w.Try(func() {
		switch s.w.Poll(); {
		case s.top == nil:
			if err := quatex.Guard(func() { s.followQueries(into) }); err != nil {
				s.w.Fail(err)
			}
		case s.followFormula():
			into[0].Add(1)
		default:
			into[0].Add(0)
		}
	})
}

func (s *runner) step() {
	next, rate := s.walker.Next(s.state, s.random)
	if s.state, s.steps = next, s.steps+1; rate > 0 {
		s.time += s.random.ExpFloat64() / rate
	} else {
		s.time++
	}
	if most := s.limits.MaxStates; most > 0 && s.steps > float64(most) {
		s.w.Fail(&report.LimitError{Limit: report.StateLimit, Reason: fmt.Sprintf("a run took %d steps without settling its query", most)})
	}
}

func (s *runner) followQueries(into []estimate.Moments) {
	for i := range s.evaluations {
		s.evaluations[i].Start(&s.queries[i])
	}
	for waiting := len(s.evaluations); ; s.step() {
		for i := range s.evaluations {
			e := &s.evaluations[i]
			if e.Outcome != quatex.Waiting {
				continue
			}
			if e.Advance(s); e.Outcome != quatex.Waiting {
				waiting--
			}
			if e.Outcome == quatex.Done {
				into[i].Add(e.Result)
			}
		}
		if waiting == 0 {
			return
		}
	}
}

// Observe implements quatex.State.
func (s *runner) Observe(what string) float64 {
	switch what {
	case "steps":
		return s.steps
	case "time":
		return s.time
	}
	o := s.observed[what]
	if o == nil {
		e, err := s.observations.parse(what)
		if err != nil {
			s.w.Fail(err)
		}
		o = &observed{Expression: e}
		s.observed[what] = o
	}
	for int(s.state) >= len(o.values) {
		o.values = append(o.values, math.NaN())
	}
	if math.IsNaN(o.values[s.state]) {
		o.values[s.state] = s.walker.Observe(o.Expression, s.state)
	}
	return o.values[s.state]
}

// holds evaluates a formula without temporal connectives in the present state.
func (s *runner) holds(f *markov.Formula) bool {
	switch f.Op {
	case markov.Not:
		return !s.holds(f.Left)
	case markov.And:
		return s.holds(f.Left) && s.holds(f.Right)
	case markov.Or:
		return s.holds(f.Left) || s.holds(f.Right)
	default:
		return f.Prop == markov.Truth || s.walker.Holds(s.kept[f.Prop], s.state)
	}
}

func (s *runner) followFormula() bool {
	if s.config.Method.Continuous && s.top.Left.IsTimed() {
		return s.followTime(s.top.Left)
	}
	for rest := s.start; ; s.step() {
		for int(s.state) >= len(s.letters) {
			s.letters = append(s.letters, "")
		}
		if s.letters[s.state] == "" {
			letter := make([]byte, len(s.automaton.Atoms))
			for i, atom := range s.automaton.Atoms {
				if s.holds(atom) {
					letter[i] = 1
				}
			}
			s.letters[s.state] = string(letter)
		}
		if rest = s.automaton.Step(rest, s.letters[s.state]); rest <= markov.Satisfied {
			return rest == markov.Satisfied
		}
	}
}

// followTime decides an Until or a Release whose bound is one of continuous time.
func (s *runner) followTime(f *markov.Formula) bool {
	until, low := f.Op == markov.Until, f.Bound.Low.Float
	for s.time <= f.Bound.High.Float {
		entered, goal, waits := s.time, s.holds(f.Right) == until, s.holds(f.Left) == until
		if s.step(); goal && (entered >= low || waits && s.time > low) {
			return until
		} else if !waits {
			break
		}
	}
	return !until
}
