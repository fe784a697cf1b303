package query

import (
	"cmp"
	"errors"
	"fmt"
	"hash/fnv"
	"math"
	"slices"

	"maudelens/engine/internal/check/estimate"
	"maudelens/engine/internal/check/markov"
	"maudelens/engine/internal/machine"
	"maudelens/engine/internal/quatex"
	"maudelens/engine/report"
	"maudelens/internal/shard"
)

// The defaults of an estimate.
const (
	defaultAlpha        = 0.05
	defaultQueryDelta   = 0.5
	defaultFormulaDelta = 0.01
)

// estimate answers by random runs.
func (m *measurement) estimate() error {
	s, q := m.Sampling, m.result.Quantity
	part, err := shard.Parse(s.Shard)
	switch {
	case err != nil:
		return machine.InputErrorf("`%s` is no shard: %v", s.Shard, err)
	case m.config.Method.Decides:
		return machine.InputErrorf("a simulation cannot make the choices of a decision process; leave out mdp-, or use `pcheck`")
	case !(s.Alpha >= 0 && s.Alpha < 1 && s.Delta >= 0):
		return machine.InputErrorf("alpha must be between 0 and 1, and delta positive")
	case m.Fraction:
		return machine.InputErrorf("an estimate is no exact fraction")
	case s.MaxRuns > 0 && part.Share(s.MaxRuns) == 0:
		return machine.InputErrorf("there are more shards than runs")
	}
	if part.Count > 1 && m.top != nil && m.top.Bound != nil {
		return machine.InputErrorf("shards estimate a value, and give no verdict; leave out the bound")
	}
	queries, err := m.prepareEstimates()
	if err != nil {
		return err
	}
	q.Measure, q.Alpha, m.result.Shard, q.Asked = "estimate", cmp.Or(s.Alpha, defaultAlpha), part.String(), m.top == nil || m.top.Bound == nil
	identity := fnv.New64a()
	fmt.Fprint(identity, s.Query, s.Constants, s.Seed, q.Alpha, q.Assign, s.Delta, m.info().Initial, m.info().Formula, m.info().Strategy, m.info().Module)
	q.Sample = fmt.Sprintf("%016x", identity.Sum64())
	plan := estimate.Plan{
		Alpha: q.Alpha, MinRuns: part.Share(s.MinRuns), MaxRuns: part.Share(s.MaxRuns), Block: s.Block, Slack: math.Sqrt(float64(max(part.Count, 1))),
		Round: func(runs int64) {
			if q.Runs = runs; s.Round != nil {
				s.Round(q)
			}
		},
	}
	observations := &observations{measurement: m}
	for range m.limits.Workers {
		plan.Runners = append(plan.Runners, (&runner{measurement: m, observations: observations, queries: queries, shard: part}).run)
	}
	err = estimate.Run(plan, q.Estimates)
	if fault := (*quatex.Error)(nil); errors.As(err, &fault) {
		return &report.InputError{Message: fault.Error()}
	}
	if sumUp(m.result); err == nil && !q.Asked {
		m.judge(q.Estimates[0], m.top.Bound)
	}
	return err
}

// prepareEstimates makes one for each query, or one for the formula.
func (m *measurement) prepareEstimates() ([]quatex.Query, error) {
	s, q := m.Sampling, m.result.Quantity
	if s.Query == "" {
		q.Estimates = []report.Estimate{{Query: 1, Text: m.info().Formula, Delta: cmp.Or(s.Delta, defaultFormulaDelta)}}
		return nil, m.refuseUnbounded()
	}
	queries, err := quatex.Parse(quatex.Source{Name: s.QueryName, Text: s.Query, Constants: s.Constants, Import: s.Import})
	if err != nil {
		return nil, &report.InputError{Message: err.Error()}
	}
	for _, query := range queries {
		e := report.Estimate{Query: query.Number, Text: query.Text, Parameter: query.Parameter, Delta: cmp.Or(query.Delta, s.Delta, defaultQueryDelta)}
		if query.Parameter != "" {
			e.At = new(query.At)
		}
		q.Estimates = append(q.Estimates, e)
	}
	return queries, nil
}

func (m *measurement) refuseUnbounded() error {
	var nested func(*markov.Formula) bool
	nested = func(f *markov.Formula) bool {
		return f != nil && (f.Op >= markov.Probability || nested(f.Left) || nested(f.Right))
	}
	if m.top == nil || m.top.Op != markov.Probability || nested(m.top.Left) {
		return machine.InputErrorf("a simulation estimates the probability of one path formula, with no P, R, A or E inside; for a mean, write a QuaTEx query")
	}
	automaton := markov.NewProgression()
	if automaton.Start(m.top.Left); !automaton.IsBounded() {
		return machine.InputErrorf("a run cannot settle a formula without bounds; write `<> <= 100 GOAL`, or use `pcheck`")
	}
	if m.config.Method.Continuous && automaton.IsTimed() && !m.top.Left.IsTimed() {
		return markov.ErrNestedTime
	}
	return nil
}

// judge compares a confidence interval with a bound.
func (m *measurement) judge(e report.Estimate, bound *markov.Bound) {
	switch low, high := float64(e.Low), float64(e.High); {
	case high < bound.Low.Float || low > bound.High.Float:
		m.result.Verdict = report.Violated
	case low <= bound.Low.Float && bound.Limits(false) || high >= bound.High.Float:
		m.result.Verdict, m.result.Reason = report.Unknown, "the confidence interval has the bound in it; lower --delta, or compute the value exactly"
	}
}

// sumUp derives what a result says of all its estimates.
func sumUp(result *report.CheckResult) {
	q := result.Quantity
	if e := q.Estimates[0]; len(q.Estimates) == 1 {
		q.Min, q.Max, q.Error = new(report.Number(e.Mean)), new(report.Number(e.Mean)), new(e.Radius)
	}
	q.Plots = nil
	wide := false
	for i, e := range q.Estimates {
		if wide = wide || float64(e.Radius) > e.Delta; e.At == nil {
			continue
		}
		if i == 0 || q.Estimates[i-1].Query != e.Query {
			q.Plots = append(q.Plots, report.Plot{Title: "E[" + e.Text + "]", X: e.Parameter, Series: []report.Series{{Points: []report.Point{}}}})
		}
		if line := &q.Plots[len(q.Plots)-1].Series[0]; e.Runs > 1 {
			line.Points = append(line.Points, report.Point{X: *e.At, Y: e.Mean, Low: float64(e.Low), High: float64(e.High)})
		}
	}
	if wide && result.Shard == "" {
		result.Notes = append(result.Notes, wideNote)
	}
}

const wideNote = "The runs ended before every interval was as narrow as delta."

// JoinEstimates returns the result of all the runs of some shards.
func JoinEstimates(shards []*report.CheckResult) (*report.CheckResult, error) {
	for _, part := range shards {
		if part.Quantity == nil || len(part.Estimates) == 0 || part.Sample != shards[0].Sample || len(part.Estimates) != len(shards[0].Estimates) {
			return nil, machine.InputErrorf("the shards differ in their model, queries, seed or settings; run each with the same call but for --shard")
		}
	}
	if len(shards) == 0 {
		return nil, machine.InputErrorf("there is no shard to join")
	}
	whole, q := *shards[0], *shards[0].Quantity
	whole.Quantity, q.Estimates, q.Runs, whole.Shard = &q, slices.Clone(q.Estimates), 0, ""
	total := make([]estimate.Moments, len(q.Estimates))
	for _, part := range shards {
		q.Runs, whole.Seconds = q.Runs+part.Runs, max(whole.Seconds, part.Seconds)
		if part.Verdict == report.Unknown {
			whole.Verdict, whole.Limit, whole.Reason = part.Verdict, part.Limit, part.Reason
		}
		for i, e := range part.Estimates {
			total[i].Join(estimate.MomentsOf(e))
		}
	}
	for i := range total {
		total[i].Describe(&q.Estimates[i], q.Alpha)
	}
	sumUp(&whole)
	return &whole, nil
}
