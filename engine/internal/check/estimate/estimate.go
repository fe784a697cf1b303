// Package estimate finds means by random runs. A way to make the run of a given
// number goes in; confidence intervals come out.
//
// Runs are added up in the order of their numbers, in pieces whose sizes depend
// only on how many came before. So the number of goroutines changes nothing.
package estimate

import (
	"cmp"
	"math"
	"sync"
	"sync/atomic"

	"gonum.org/v1/gonum/stat/distuv"

	"maudelens/engine/report"
)

// Moments sum up some values. The zero value has none.
type Moments struct {
	Count         int64
	Mean, Squares float64 // of the distances from the mean
	General       bool    // some value is neither 0 nor 1
}

// Add adds a value.
func (m *Moments) Add(x float64) { m.Join(Moments{1, x, 0, x != 0 && x != 1}) }

// Join adds other values, by the formula of Chan, Golub and LeVeque.
func (m *Moments) Join(other Moments) {
	if other.Count == 0 {
		return
	}
	gap, share := other.Mean-m.Mean, float64(other.Count)/float64(m.Count+other.Count)
	m.Squares += other.Squares + gap*gap*float64(m.Count)*share
	m.Count, m.Mean, m.General = m.Count+other.Count, m.Mean+gap*share, m.General || other.General
}

// MomentsOf is the inverse of Describe.
func MomentsOf(e report.Estimate) Moments {
	return Moments{e.Runs, e.Mean, e.Deviation * e.Deviation * float64(max(e.Runs-1, 0)), !e.Binary}
}

// Describe fills in an estimate. For values of 0 and 1 the interval is Clopper and
// Pearson's, which holds for rare events too. For others it is Student's, with the
// term by which Chow and Robbins keep a calm start from ending the runs.
func (m Moments) Describe(e *report.Estimate, alpha float64) {
	n, low, high := float64(m.Count), math.Inf(-1), math.Inf(1)
	e.Runs, e.Mean, e.Binary, e.Deviation = m.Count, m.Mean, !m.General, math.Sqrt(m.Squares/max(n-1, 1))
	switch hits := math.Round(m.Mean * n); {
	case m.Count < 2:
	case m.General:
		t := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(1 - alpha/2)
		radius := t * math.Sqrt((e.Deviation*e.Deviation+e.Delta*e.Delta/n)/n)
		low, high = m.Mean-radius, m.Mean+radius
	default:
		if e.Mean, low, high = hits/n, 0, 1; hits > 0 {
			low = distuv.Beta{Alpha: hits, Beta: n - hits + 1}.Quantile(alpha / 2)
		}
		if hits < n {
			high = distuv.Beta{Alpha: hits + 1, Beta: n - hits}.Quantile(1 - alpha/2)
		}
	}
	e.Low, e.High, e.Radius = report.Number(low), report.Number(high), report.Number(max(e.Mean-low, high-e.Mean))
}

// A Runner makes runs for one goroutine. It adds the value of each query to its
// moments, unless the query discards the run.
type Runner func(run int64, into []Moments) error

// A Plan says when to stop.
type Plan struct {
	Alpha                   float64
	MinRuns, MaxRuns, Block int64 // zero for the defaults
	// Slack multiplies the radius to reach, for a share of the runs.
	Slack   float64
	Runners []Runner
	// Round is called with the number of runs, each time that the estimates have changed.
	Round func(runs int64)
}

const (
	// leastRuns keeps a few alike values from passing for a small deviation.
	leastRuns = 200
	// piecesInRound is how many pieces the runners share.
	piecesInRound = 256
)

// Run narrows some estimates, which have their Delta, until each is within it.
func Run(plan Plan, estimates []report.Estimate) error {
	total := make([]Moments, len(estimates))
	for runs := int64(0); ; {
		size := max(cmp.Or(plan.Block, 50), runs/8)
		if runs == 0 {
			size = max(size, min(cmp.Or(plan.MinRuns, leastRuns), 10*leastRuns))
		}
		if plan.MaxRuns > 0 {
			size = min(size, plan.MaxRuns-runs)
		}
		if err := plan.round(runs, size, total); err != nil {
			return err
		}
		runs += size
		narrow := true
		for i := range estimates {
			e := &estimates[i]
			total[i].Describe(e, plan.Alpha)
			narrow = narrow && float64(e.Radius) <= e.Delta*plan.Slack && e.Runs >= cmp.Or(plan.MinRuns, leastRuns)
		}
		if plan.Round(runs); narrow || runs == plan.MaxRuns {
			return nil
		}
	}
}

func (plan Plan) round(first, size int64, total []Moments) error {
	each := (size + piecesInRound - 1) / piecesInRound
	pieces, errs := make([][]Moments, piecesInRound), make([]error, piecesInRound)
	var taken atomic.Int64
	var running sync.WaitGroup
	for _, runner := range plan.Runners {
		running.Go(func() {
			for i := taken.Add(1) - 1; i < piecesInRound && i*each < size; i = taken.Add(1) - 1 {
				pieces[i] = make([]Moments, len(total))
				for run := i * each; run < min(size, (i+1)*each); run++ {
					if errs[i] = runner(first+run, pieces[i]); errs[i] != nil {
						taken.Store(piecesInRound)
						return
					}
				}
			}
		})
	}
	running.Wait()
	for i, piece := range pieces {
		if errs[i] != nil {
			return errs[i]
		}
		for query, moments := range piece {
			total[query].Join(moments)
		}
	}
	return nil
}
