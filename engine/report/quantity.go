package report

import (
	"math"
	"strconv"
)

// MeasureOptions are the settings of engine.Measure. The zero value is ready to use.
type MeasureOptions struct {
	Limits Limits
	// Assign is the method that gives probabilities to rewrites. By default it is
	// uniform, or strategy if the strategy draws; for a Query, step if there is a strategy.
	Assign string
	// Reward, if set, asks for the expected sum of this term over the states before the formula is satisfied.
	Reward string
	// Fraction asks for exact numbers. Otherwise Precision, by default 1e-6, bounds the relative error.
	Fraction  bool
	Precision float64
	// Sampling, if set, asks for an estimate from random runs.
	Sampling *Sampling
	// Progress is as in CheckOptions.
	Progress func(Progress)
}

// Sampling has the settings of an estimate.
type Sampling struct {
	// Query is the text of QuaTEx queries, which take the place of the formula, and QueryName names it in messages.
	Query, QueryName string
	// Import, if set, returns the name and the text of a file that another imports.
	Import    func(from, path string) (name, text string, err error)
	Constants map[string]float64 // the values of $NAME
	// Alpha is the share of intervals that may miss, by default 0.05. Delta is the
	// radius to reach, by default 0.5 for a query and 0.01 for a formula.
	Alpha, Delta float64
	// MinRuns and MaxRuns bound the runs if they are positive, and Block is the least between two looks at the intervals.
	MinRuns, MaxRuns, Block int64
	Seed                    uint64
	Shard                   string // such as 2/8, or empty for all of the work
	// Round, if set, sees the estimates as they narrow.
	Round func(*Quantity)
}

// A Number is a float that may be infinite. JSON has that as 1e999.
type Number float64

// MarshalJSON implements json.Marshaler.
func (n Number) MarshalJSON() ([]byte, error) {
	switch {
	case math.IsInf(float64(n), 1):
		return []byte("1e999"), nil
	case math.IsInf(float64(n), -1):
		return []byte("-1e999"), nil
	}
	return strconv.AppendFloat(nil, float64(n), 'g', -1, 64), nil
}

// UnmarshalJSON implements json.Unmarshaler.
func (n *Number) UnmarshalJSON(text []byte) error {
	value, err := strconv.ParseFloat(string(text), 64)
	if *n = Number(value); math.IsInf(value, 0) {
		return nil
	}
	return err
}

// A Quantity is what a probabilistic check has found besides a verdict.
type Quantity struct {
	// Measure is probability, steps, time, reward, steady, transient or estimate; or empty if there is only a verdict.
	Measure string `json:"measure,omitempty"`
	// Asked says that the property asks for a value and claims nothing. Its verdict is holds once there is one.
	Asked       bool   `json:"asked,omitempty"`
	Model       string `json:"model,omitempty"` // dtmc, mdp or ctmc
	Assign      string `json:"assign"`
	Transitions int64  `json:"transitions,omitempty"`

	// Min and Max are the least and the greatest value under any policy, and equal for
	// a chain. Neither they nor the shares of a distribution are further than Error from the truth.
	Min         *Number `json:"min,omitempty"`
	Max         *Number `json:"max,omitempty"`
	Error       *Number `json:"error,omitempty"`
	MinFraction string  `json:"minFraction,omitempty"`
	MaxFraction string  `json:"maxFraction,omitempty"`

	// MinPolicy and MaxPolicy are the first of the choices that give those values, nearest first.
	MinPolicy *Policy `json:"minPolicy,omitempty"`
	MaxPolicy *Policy `json:"maxPolicy,omitempty"`
	// Paths has the probabilities of the counterexample and of the others, which are the most probable paths that break a bound.
	Paths        []float64 `json:"paths,omitempty"`
	Distribution []Share   `json:"distribution,omitempty"` // most probable first
	Plots        []Plot    `json:"plots,omitempty"`

	Estimates []Estimate `json:"estimates,omitempty"`
	Runs      int64      `json:"runs,omitempty"`
	Alpha     float64    `json:"alpha,omitempty"`
	// Sample identifies the queries and the seed, which the shards of one call share.
	Sample string `json:"sample,omitempty"`
}

// A Policy says what to do where a decision process leaves a choice.
type Policy struct {
	Decisions []Decision `json:"decisions"`
	More      int        `json:"more,omitempty"` // that are left out
}

// A Decision is a choice in a state, with the transitions that it may take.
type Decision struct {
	Term     string  `json:"term"`
	Outcomes []Share `json:"outcomes"`
}

// A Share is the probability of a term.
type Share struct {
	Term        string  `json:"term"`
	Label       string  `json:"label,omitempty"` // of the rewrite that leads there
	Probability float64 `json:"probability"`
	Fraction    string  `json:"fraction,omitempty"`
}

// An Estimate is the mean of one query over random runs, for one value of its parameter if it has one.
type Estimate struct {
	Query     int      `json:"query"` // from 1
	Text      string   `json:"text"`
	Parameter string   `json:"parameter,omitempty"`
	At        *float64 `json:"at,omitempty"`
	Runs      int64    `json:"runs"` // without those that were discarded
	Mean      float64  `json:"mean"`
	Deviation float64  `json:"deviation"`
	// Binary says that every run gave 0 or 1.
	Binary bool `json:"binary,omitempty"`
	// Low and High are the confidence interval. Radius is the distance from the mean to the further end, and Delta the one asked for.
	Low    Number  `json:"low"`
	High   Number  `json:"high"`
	Radius Number  `json:"radius"`
	Delta  float64 `json:"delta"`
}

// A Plot shows values against a parameter.
type Plot struct {
	Title  string   `json:"title"`
	X      string   `json:"x"` // the parameter's name
	Series []Series `json:"series"`
}

// A Series is one line of a plot.
type Series struct {
	Name   string  `json:"name,omitempty"`
	Points []Point `json:"points"`
}

// A Point is a value, with its confidence interval if it is an estimate.
type Point struct {
	X    float64 `json:"x"`
	Y    float64 `json:"y"`
	Low  float64 `json:"low"`
	High float64 `json:"high"`
}
