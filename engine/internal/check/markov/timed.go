package markov

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"maudelens/engine/internal/weight"
)

// IsTimed reports whether a formula is one bounded connective on state formulas.
// That needs no automaton, and has a meaning in continuous time.
func (f *Formula) IsTimed() bool {
	return (f.Op == Until || f.Op == Release) && f.Bound != nil && f.Left.IsState() && f.Right.IsState()
}

// timed returns the probability of such a formula in every state, and its initial one for smaller bounds.
func (c *Checker) timed(f *Formula, greatest bool) (x Values, curve []Point, err error) {
	m, until := c.Model, f.Op == Until
	left, err := c.states(f.Left)
	if err != nil {
		return x, nil, err
	}
	right, err := c.states(f.Right)
	if err != nil {
		return x, nil, err
	}
	low, high := f.Bound.Steps()
	if m.Rates != nil {
		low, high = f.Bound.Low.Float, f.Bound.High.Float
	}
	x = Values{Vector: weight.NewVector(int(m.Len()), m.Exact), probabilities: true}
	for s := range m.Len() {
		if high >= low && right[s] || high < low && !until {
			x.Set(s, m.one())
		}
	}
	switch {
	case high < low:
		return x, nil, nil
	case math.IsInf(high, 1):
		x, err = c.values(&Formula{Op: Probability, Left: &Formula{Op: f.Op, Left: f.Left, Right: f.Right}}, m.Len(), greatest)
	default:
		x, curve, err = c.earlier(x, setOf(m.Len(), func(s int32) bool { return left[s] == until && right[s] != until }), high-low, greatest)
	}
	if err != nil || low == 0 {
		return x, curve, err
	}
	// Before the interval, only the left operand counts. In discrete time it need not hold where the interval starts.
	open, settled := setOf(m.Len(), func(s int32) bool { return left[s] == until }), weight.Number{}
	if !until {
		settled = m.one()
	}
	if m.Rates == nil {
		x, _, err = c.earlier(x, setOf(m.Len(), func(int32) bool { return true }), 1, greatest)
		low--
	}
	for _, s := range members(complement(open)) {
		x.Set(s, settled)
	}
	if err == nil {
		x, _, err = c.earlier(x, open, low, greatest)
	}
	return x, nil, err
}

// curvePoints is about how many points a curve has at most.
const curvePoints = 200

// earlier returns the values some steps or some time before those given. Only open states change.
func (c *Checker) earlier(x Values, open []bool, span float64, greatest bool) (Values, []Point, error) {
	m, states := c.Model, members(open)
	if m.Rates != nil {
		return c.earlierInTime(x, states, span)
	}
	curve, stride := []Point{{0, x.Floats[0]}}, math.Ceil(span/curvePoints)
	next := weight.Vector{Floats: slices.Clone(x.Floats), Exact: slices.Clone(x.Exact)}
	for step, changed := 1.0, true; step <= span && changed && c.Context.Err() == nil; step++ {
		for _, s := range states {
			var best weight.Number
			for choice := m.Rows[s]; choice < m.Rows[s+1]; choice++ {
				if value := m.chance(choice, x.Vector); choice == m.Rows[s] || value.Compare(best) > 0 == greatest {
					best = value
				}
			}
			next.Set(s, best)
		}
		x.Vector, next = next, x.Vector
		x.Relative += m.stepRounding()
		if changed = m.Exact || !slices.Equal(x.Floats, next.Floats); !changed {
			// Rounding may hide a change in each of the steps that are left out.
			x.Relative, step = x.Relative+(span-step)*m.stepRounding(), span
		}
		if math.Mod(step, stride) == 0 || step == span {
			curve = append(curve, Point{step, x.Floats[0]})
		}
	}
	return x, curve, context.Cause(c.Context)
}

// chance is mean for probabilities: it is 1 only if all that may follow is.
func (m *Model) chance(choice int32, x weight.Vector) weight.Number {
	if slices.ContainsFunc(m.targets(choice), func(to int32) bool { return x.Floats[to] != 1 }) {
		return belowOne(m.mean(choice, x))
	}
	return m.one()
}

// stepRounding bounds the relative error that one step adds, forwards or backwards.
func (m *Model) stepRounding() float64 {
	if m.widest == 0 {
		m.index()
		for c := range m.choices() {
			m.widest = max(m.widest, m.Columns[c+1]-m.Columns[c])
		}
		for s := range m.Len() {
			m.widest = max(m.widest, m.firstInto[s+1]-m.firstInto[s])
		}
	}
	// Uniformisation subtracts, but keeps at least a fiftieth.
	return epsilon * float64(3*m.widest+120)
}

// A clock ticks faster than any state is left. Uniformisation makes a step at each tick.
type clock struct {
	rate  float64
	ticks int // more than this many have the chance tail at most
}

const tail = 1e-40

func (m *Model) clock(span float64) clock {
	rate := 1.02 * slices.Max(m.Rates.Floats)
	// Bernstein's inequality bounds the tail of the Poisson distribution.
	logTail := -math.Log(tail)
	return clock{rate, int(min(rate*span+math.Sqrt(2*rate*span*logTail)+logTail, 1<<62))}
}

// chance returns that of exactly so many ticks in some time.
func (c clock) chance(ticks int, span float64) float64 {
	if span == 0 {
		return float64(max(1-ticks, 0))
	}
	return distuv.Poisson{Lambda: c.rate * span}.Prob(float64(ticks))
}

// rounding bounds the relative error of a sum over the ticks. The chances come from logarithms.
func (c clock) rounding(m *Model) float64 {
	return float64(c.ticks) * (m.stepRounding() + 8*epsilon*math.Log(float64(c.ticks)))
}

const timePoints = 50

func (c *Checker) earlierInTime(x Values, states []int32, span float64) (Values, []Point, error) {
	m := c.Model
	if m.Exact {
		return x, nil, ErrInexact
	}
	clock, curve := m.clock(span), make([]Point, timePoints+1)
	now, next, sum := slices.Clone(x.Floats), slices.Clone(x.Floats), make([]float64, m.Len())
	for tick := 0; tick <= clock.ticks && c.Context.Err() == nil; tick++ {
		for i := range curve {
			curve[i].At = span * float64(i) / timePoints
			curve[i].Value += clock.chance(tick, curve[i].At) * now[0]
		}
		chance := clock.chance(tick, span)
		for _, s := range states {
			sum[s] += chance * now[s]
			moves := m.Rates.Floats[s] / clock.rate
			next[s] = (1-moves)*now[s] + moves*m.mean(s, weight.Vector{Floats: now}).Float
		}
		now, next = next, now
	}
	// A state is sure, or hopeless, just if all that it can come to are.
	changes := make([]bool, m.Len())
	for _, s := range states {
		changes[s] = span > 0
	}
	through := func(choice int32) bool { return changes[choice] }
	possible, _ := m.attract(setOf(m.Len(), func(s int32) bool { return x.Floats[s] > 0 }), false, through)
	unsure, _ := m.attract(setOf(m.Len(), func(s int32) bool { return x.Floats[s] < 1 }), false, through)
	for _, s := range members(changes) {
		if possible[s] && unsure[s] {
			x.Floats[s] = min(max(sum[s], math.SmallestNonzeroFloat64), 1-epsilon)
		}
	}
	x.Relative, x.Absolute = x.Relative+clock.rounding(m), x.Absolute+tail
	return x, curve, context.Cause(c.Context)
}
