package query

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"maudelens/engine/internal/check/markov"
	"maudelens/engine/internal/digraph"
	"maudelens/engine/internal/machine"
	"maudelens/engine/internal/structure"
	"maudelens/engine/internal/term"
	"maudelens/engine/internal/weight"
	"maudelens/engine/report"
)

// How much of an explanation a result has.
const (
	mostDecisions = 200
	mostPaths     = 3
	mostCurves    = 6
)

// value computes what a Probability or a Reward measures, and compares it with its bound.
func (m *measurement) value(f *markov.Formula) error {
	q, model := m.result.Quantity, m.checker.Model
	least, err := m.checker.Measure(f, false)
	greatest := least
	if err == nil && !model.IsChain() {
		greatest, err = m.checker.Measure(f, true)
	}
	if err != nil {
		return err
	}
	q.Measure, q.Asked = m.measureName(f), f.Bound == nil
	q.Min, q.Max = new(report.Number(least.Floats[0])), new(report.Number(greatest.Floats[0]))
	q.Error = new(report.Number(max(least.Error(0), greatest.Error(0))))
	if m.Fraction {
		q.MinFraction, q.MaxFraction = least.At(0).Fraction(), greatest.At(0).Fraction()
	}
	if q.Plots = nil; len(least.Curve) > 2 {
		plot := report.Plot{Title: "probability by bound", X: m.axis(), Series: []report.Series{series("", least.Curve)}}
		if !model.IsChain() {
			plot.Series = []report.Series{series("least", least.Curve), series("greatest", greatest.Curve)}
		}
		q.Plots = []report.Plot{plot}
	}
	if !model.IsChain() {
		if err := m.worker.Try(func() { q.MinPolicy, q.MaxPolicy = m.policy(least.Solution), m.policy(greatest.Solution) }); err != nil {
			return err
		}
	}
	if err := m.compare(f, least, greatest); err != nil {
		return err
	}
	if max(least.Relative, greatest.Relative) > m.Precision && *q.Error > 0 {
		return errImprecise
	}
	return nil
}

func (m *measurement) measureName(f *markov.Formula) string {
	switch {
	case f.Op == markov.Probability:
		return "probability"
	case m.Reward != "" && m.Reward != "1":
		return "reward"
	}
	return m.axis()
}

func (m *measurement) axis() string {
	if m.config.Method.Continuous {
		return "time"
	}
	return "steps"
}

func series(name string, curve []markov.Point) report.Series {
	s := report.Series{Name: name}
	for _, point := range curve {
		s.Points = append(s.Points, report.Point{X: point.At, Y: point.Value, Low: point.Value, High: point.Value})
	}
	return s
}

// compare gives the verdict on a bound, and the paths that break it.
func (m *measurement) compare(f *markov.Formula, least, greatest markov.Measure) error {
	for i, measure := range []markov.Measure{least, greatest} {
		upper := i == 1
		if f.Bound == nil || !f.Bound.Limits(upper) {
			continue
		}
		if within, err := f.Bound.Admits(measure.Values, 0, upper); err != nil {
			return err
		} else if within {
			continue
		}
		m.result.Verdict, m.result.Paths = report.Violated, nil
		// An infinite reward comes from the paths that miss the goal.
		satisfying := upper && !math.IsInf(measure.Floats[0], 1) || f.Op == markov.Reward && !upper
		if measure.Solution == nil {
			return nil
		}
		return m.worker.Try(func() { m.showPaths(measure.Solution, satisfying) })
	}
	return nil
}

func (m *measurement) showPaths(solution *markov.Solution, satisfying bool) {
	r, fate := m.result, "fails"
	if r.Others = nil; satisfying {
		fate = "holds"
	}
	for i, path := range solution.Paths(satisfying, mostPaths) {
		if r.Paths = append(r.Paths, path.Probability); i == 0 {
			r.Counterexample = m.pathTrace(path)
			r.Explanation = fmt.Sprintf("The most probable path on which the formula %s has the probability %.6g.", fate, path.Probability)
		} else {
			r.Others = append(r.Others, report.Counterexample{
				Trace: m.pathTrace(path), Explanation: fmt.Sprintf("The next most probable path has the probability %.6g.", path.Probability),
			})
		}
	}
}

func (m *measurement) pathTrace(path markov.Path) *report.Trace {
	g, reader := m.generator, structure.NewReader(m.worker, m.printer)
	trace := &report.Trace{Propositions: append([]string{}, m.names...), Cycle: []report.Step{}}
	for i, state := 0, int32(0); i <= len(path.Transitions); i++ {
		from := g.Term(state)
		step := report.Step{Term: m.termText(from), Tree: reader.Tree(from), Propositions: []bool{}}
		for _, set := range m.checker.Propositions {
			step.Propositions = append(step.Propositions, set[state])
		}
		if i < len(path.Transitions) {
			action := g.Actions.Keys[m.actions[path.Transitions[i]]]
			state = m.checker.Model.To[path.Transitions[i]]
			if step.Label, step.Changes = action.Name, reader.Changes(from, g.Term(state)); action.Rule != nil {
				step.Rule = m.locate(action.Rule.Span)
			}
		}
		trace.Prefix = append(trace.Prefix, step)
	}
	trace.Parts = reader.Parts
	return trace
}

func (m *measurement) policy(solution *markov.Solution) *report.Policy {
	if solution == nil {
		return nil
	}
	g, model, decisions := m.generator, m.checker.Model, solution.Decisions()
	policy := &report.Policy{Decisions: []report.Decision{}, More: max(len(decisions)-mostDecisions, 0)}
	for _, d := range decisions[:len(decisions)-policy.More] {
		shown := report.Decision{Term: m.termText(g.Term(d.State))}
		for t := model.Columns[d.Choice]; t < model.Columns[d.Choice+1]; t++ {
			outcome := m.share(g.Term(model.To[t]), model.P.At(t))
			outcome.Label = g.Actions.Keys[m.actions[t]].Name
			shown.Outcomes = append(shown.Outcomes, outcome)
		}
		policy.Decisions = append(policy.Decisions, shown)
	}
	return policy
}

func (m *measurement) share(t term.Term, p weight.Number) report.Share {
	share := report.Share{Term: m.termText(t), Probability: p.Float}
	if m.Fraction {
		share.Fraction = p.Fraction()
	}
	return share
}

// distribute computes the steady or a transient distribution, over terms.
func (m *measurement) distribute() (err error) {
	q, c := m.result.Quantity, m.checker
	var x markov.Values
	switch {
	case m.distribution == "steady":
		x, err = c.Steady()
	case c.Model.Rates == nil && m.span != math.Floor(m.span):
		return machine.InputErrorf("`@transient` counts steps, so it needs a whole number, unless the method starts with ctmc-")
	default:
		x, _, err = c.Transient(m.span, nil)
	}
	if err != nil {
		return err
	}
	type mass struct {
		term   term.Term
		states []int32
		p      weight.Number
	}
	var terms digraph.Numbering[term.Term]
	var masses []mass
	for s := range c.Model.Len() {
		i := terms.Number(m.generator.Term(s))
		if int(i) == len(masses) {
			masses = append(masses, mass{term: m.generator.Term(s)})
		}
		masses[i].states, masses[i].p = append(masses[i].states, s), masses[i].p.Plus(x.At(s))
	}
	slices.SortStableFunc(masses, func(a, b mass) int { return cmp.Compare(b.p.Float, a.p.Float) })
	q.Measure, q.Asked, q.Distribution, q.Plots = m.distribution, true, nil, nil
	q.Error = new(report.Number(masses[0].p.Float*x.Relative + x.Absolute))
	var sets [][]int32
	err = m.worker.Try(func() {
		for _, mass := range masses {
			if !mass.p.IsZero() {
				q.Distribution, sets = append(q.Distribution, m.share(mass.term, mass.p)), append(sets, mass.states)
			}
		}
	})
	if err == nil && m.distribution == "transient" && m.span > 0 {
		var curves [][]markov.Point
		_, curves, err = c.Transient(m.span, sets[:min(len(sets), mostCurves)])
		plot := report.Plot{Title: "probability of the terms that are most likely at the end", X: m.axis()}
		for i, curve := range curves {
			plot.Series = append(plot.Series, series(q.Distribution[i].Term, curve))
		}
		q.Plots = []report.Plot{plot}
	}
	if err == nil && x.Relative > m.Precision && !c.Model.Exact {
		return errImprecise
	}
	return err
}
