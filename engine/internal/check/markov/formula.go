package markov

import (
	"errors"
	"math"

	"maudelens/engine/internal/weight"
)

// An Op is a connective.
type Op uint8

// The connectives. Those from Probability on make a state formula of the path formula in Left.
const (
	Atom Op = iota
	Not
	And
	Or
	Next
	Until
	Release
	Probability // is within Bound, under every policy
	Reward      // likewise for the expected reward until Left is satisfied
	All
	Exists
)

// A Formula is one of PCTL*. It never changes, and may share subformulas.
type Formula struct {
	Op          Op
	Left, Right *Formula
	Prop        int    // of an Atom
	Bound       *Bound // of Until and Release, nil for none, in steps or in time
}

// Truth is the Prop of the atom that holds everywhere.
const Truth = -1

// A Bound is an interval.
type Bound struct {
	Low, High         weight.Number // High may be infinite
	OpenLow, OpenHigh bool
}

// Steps returns the first and the last whole number in a bound. The last may be infinite.
func (b *Bound) Steps() (low, high float64) {
	if b == nil {
		return 0, math.Inf(1)
	}
	low, high = math.Ceil(b.Low.Float), math.Floor(b.High.Float)
	if b.OpenLow && low == b.Low.Float {
		low++
	}
	if b.OpenHigh && high == b.High.Float {
		high--
	}
	return low, high
}

// IsState reports whether a state decides the formula.
func (f *Formula) IsState() bool {
	switch f.Op {
	case Next, Until, Release:
		return false
	case Not, And, Or:
		return f.Left.IsState() && (f.Right == nil || f.Right.IsState())
	default:
		return true
	}
}

// The questions that have no answer.
var (
	// ErrTooClose says that a number is within its error of a bound. Fractions can tell.
	ErrTooClose = errors.New("a value is too close to its bound to tell on which side it is")
	// ErrNotReachability says that a reward was asked for a formula that no finite path settles.
	ErrNotReachability = errors.New("an expected value needs a formula that a finite path satisfies, such as `<> done`")
	// ErrNestedTime says that a bound on continuous time is inside another temporal connective.
	ErrNestedTime = errors.New("in continuous time, a bounded connective must be the only temporal one, as in `<> <= 2.5 done`")
	// ErrInexact says that fractions were asked for where the answer is irrational.
	ErrInexact = errors.New("a probability at a point of continuous time is no fraction")
	// ErrNotChain says that a distribution was asked of a decision process.
	ErrNotChain = errors.New("a decision process has no single distribution over its states; use a method that gives a Markov chain")
)

// A Checker evaluates formulas.
type Checker struct {
	Solver
	// Propositions has the states in which each holds.
	Propositions [][]bool

	known map[*Formula][]bool
}

// Holds reports whether a state formula holds initially.
func (c *Checker) Holds(f *Formula) (bool, error) {
	set, err := c.evaluate(f, 1)
	return err == nil && set[0], err
}

// states returns those in which a state formula holds.
func (c *Checker) states(f *Formula) (set []bool, err error) {
	if set = c.known[f]; set != nil {
		return set, nil
	}
	if c.known == nil {
		c.known = map[*Formula][]bool{}
	}
	c.known[f], err = c.evaluate(f, c.Model.Len())
	return c.known[f], err
}

// evaluate decides a state formula in the first n states.
func (c *Checker) evaluate(f *Formula, n int32) ([]bool, error) {
	switch f.Op {
	case Atom:
		return setOf(n, func(s int32) bool { return f.Prop == Truth || c.Propositions[f.Prop][s] }), nil
	case Not:
		set, err := c.evaluate(f.Left, n)
		return complement(set), err
	case And, Or:
		left, err := c.evaluate(f.Left, n)
		if err != nil {
			return nil, err
		}
		right, err := c.evaluate(f.Right, n)
		return setOf(int32(len(right)), func(s int32) bool { return left[s] && right[s] || f.Op == Or && left[s] != right[s] }), err
	case All, Exists:
		return c.quantified(f, n)
	default:
		return c.bounded(f, n)
	}
}

// quantified decides A or E on the model in which each transition is a choice.
// There, a policy can follow any path for sure.
func (c *Checker) quantified(f *Formula, n int32) ([]bool, error) {
	m, free := c.Model, NewModel(false)
	for s := range m.Len() {
		for _, to := range m.To[m.Columns[m.Rows[s]]:m.Columns[m.Rows[s+1]]] {
			free.Add(to, free.one())
			free.EndChoice()
		}
		free.EndState()
	}
	solution, err := c.linear(free, f.Left, n, f.Op == Exists)
	if err != nil {
		return nil, err
	}
	values := solution.atRoots()
	return setOf(n, func(s int32) bool { return values.Floats[s] == 1 }), nil
}

// bounded decides P or R: the least value must pass the lower bound, and the greatest the upper one.
func (c *Checker) bounded(f *Formula, n int32) ([]bool, error) {
	set := setOf(n, func(int32) bool { return true })
	for _, greatest := range []bool{false, true} {
		if !f.Bound.Limits(greatest) {
			continue
		}
		values, err := c.values(f, n, greatest)
		if err != nil {
			return nil, err
		}
		for s := range n {
			within, err := f.Bound.Admits(values, s, greatest)
			if err != nil {
				return nil, err
			}
			set[s] = set[s] && within
		}
	}
	return set, nil
}

// Limits reports whether the upper or the lower end of a bound excludes any number that is not negative.
func (b *Bound) Limits(upper bool) bool {
	if upper {
		return !b.High.IsInf()
	}
	return b.OpenLow || !b.Low.IsZero()
}

// Admits reports whether the value of a state passes the upper or the lower end of a bound.
func (b *Bound) Admits(v Values, s int32, upper bool) (bool, error) {
	limit, open, inward := b.Low, b.OpenLow, 1
	if upper {
		limit, open, inward = b.High, b.OpenHigh, -1
	}
	value := v.At(s)
	settled := limit.IsZero() || limit.Float == 1 && v.probabilities
	if doubt := v.Error(s); !settled && doubt > 0 && math.Abs(value.Float-limit.Float) <= doubt+2*epsilon*limit.Float {
		return false, ErrTooClose
	}
	order := value.Compare(limit)
	return order == inward || order == 0 && !open, nil
}

// values returns what a Probability or a Reward measures, in the first n states.
func (c *Checker) values(f *Formula, n int32, greatest bool) (Values, error) {
	if f.Op == Probability && f.Left.IsTimed() {
		values, _, err := c.timed(f.Left, greatest)
		return values, err
	}
	solution, err := c.solution(f, n, greatest)
	if err != nil {
		return Values{}, err
	}
	return solution.atRoots(), nil
}

func (c *Checker) solution(f *Formula, n int32, greatest bool) (*Solution, error) {
	if f.Op == Reward {
		return c.expected(f.Left, n, greatest)
	}
	return c.linear(c.Model, f.Left, n, greatest)
}

// A Measure is the least or the greatest initial value of a Probability or a Reward.
type Measure struct {
	Values // the initial state's is the first
	// Curve has the values for smaller bounds, if the formula has just one.
	Curve []Point
	// Solution explains the value. It is nil where that would cost too much.
	Solution *Solution
}

// A Point is a value after some steps, or some time.
type Point struct{ At, Value float64 }

// mostUnrolled bounds the states times steps that are unrolled only to explain a value.
const mostUnrolled = 1 << 20

// Measure computes the initial value of a Probability or a Reward, whatever its bound.
func (c *Checker) Measure(f *Formula, greatest bool) (measure Measure, err error) {
	if f.Op != Probability || !f.Left.IsTimed() {
		if measure.Solution, err = c.solution(f, 1, greatest); err == nil {
			measure.Values = measure.Solution.atRoots()
		}
		return measure, err
	}
	if measure.Values, measure.Curve, err = c.timed(f.Left, greatest); err != nil {
		return measure, err
	}
	_, last := f.Left.Bound.Steps()
	if explains := f.Bound != nil || !c.Model.IsChain(); explains && c.Model.Rates == nil && last*float64(c.Model.Len()) <= mostUnrolled {
		measure.Solution, err = c.solution(f, 1, greatest)
	}
	return measure, err
}
