package worker

import (
	"context"
	"errors"
	"runtime/debug"
	"slices"
	"strconv"
	"time"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine"
	"maudelens/engine/report"
	"maudelens/internal/mutant"
	"maudelens/internal/present"
)

// TestOptions ask for the subject to be checked as a test of a suite.
type TestOptions struct {
	// Overridden names the options of claims that yield to the job's limits.
	Overridden []string
	Seed       *uint64 // for a claim that has none, or whose seed is overridden
	Cover      bool
	// With a Mutant, the subjects are those of Passed, up to the first that catches it.
	Mutant *mutant.Mutant
	Passed []Baseline
}

// A Baseline is a test that passes, with what that took.
type Baseline struct {
	Subject Subject
	States  int64
	Seconds float64
}

// A Catch says how some tests fared with a mutant.
type Catch struct {
	// By is the index of the test that failed, or -1.
	By int
	// Undecided is why a test had no verdict, if one had none.
	Undecided string
}

// A changed model may have no end. It gets a multiple of
// the states and the time that the verdict took, and a little for small ones.
const (
	allowedFactor = 20
	allowedStates = 20_000
	allowedTime   = 20 * time.Second
)

var compact = engine.ModelOptions{Compact: true}

func test(ctx context.Context, snapshot *analysis.Snapshot, j *Job, progress func(engine.Progress)) (report Report, err error) {
	if j.Test.Mutant != nil {
		report.Catch, report.Limit, err = catch(ctx, snapshot, j)
		return report, err
	}
	p, err := j.Test.find(snapshot, j.Subject)
	if err != nil {
		return report, err
	}
	if report.Check, err = engine.Check(ctx, snapshot, p, engine.CheckOptions{Limits: j.Limits, ModelOptions: compact, Progress: progress}); err != nil {
		return report, err
	}
	if report.Limit = report.Check.Limit; j.Test.Cover && report.Check.Verdict != engine.Unknown {
		debug.FreeOSMemory() // the limit is on the whole process
		report.Coverage = cover(ctx, snapshot, p, engine.CheckOptions{Limits: j.Limits, Progress: progress})
	}
	return report, nil
}

// cover never fails, since the verdict stands whatever becomes of the counts.
func cover(ctx context.Context, snapshot *analysis.Snapshot, p *theory.Property, options engine.CheckOptions) *report.Coverage {
	coverage, err := engine.Cover(ctx, snapshot, p, options)
	if err != nil {
		return &report.Coverage{Incomplete: []string{err.Error()}}
	}
	return coverage
}

func (o *TestOptions) find(snapshot *analysis.Snapshot, subject Subject) (*theory.Property, error) {
	written, err := subject.FindProperty(snapshot)
	if err != nil {
		return nil, err
	}
	p := without(written, o.Overridden...)
	if _, own := p.Option("seed"); !own && o.Seed != nil {
		p.Options = append(p.Options, theory.Option{Name: "seed", Value: strconv.FormatUint(*o.Seed, 10)})
	}
	return p, nil
}

func without(p *theory.Property, options ...string) *theory.Property {
	rest := *p
	rest.Options = slices.DeleteFunc(slices.Clone(p.Options), func(o theory.Option) bool { return slices.Contains(options, o.Name) })
	return &rest
}

func catch(ctx context.Context, snapshot *analysis.Snapshot, j *Job) (*Catch, engine.Limit, error) {
	found := &Catch{By: -1}
	var limit engine.Limit
	for i, baseline := range j.Test.Passed {
		p, err := j.Test.find(snapshot, baseline.Subject)
		if err != nil {
			return nil, "", err
		}
		if p = j.Test.Mutant.Apply(snapshot, without(p, "max-states", "timeout")); p == nil {
			continue
		}
		limits := j.Limits
		limits.MaxStates = allowedStates + allowedFactor*baseline.States
		limits.Timeout = allowedTime + time.Duration(allowedFactor*baseline.Seconds*float64(time.Second))
		result, err := engine.Check(ctx, snapshot, p, engine.CheckOptions{Limits: limits, ModelOptions: compact})
		if _, refused := errors.AsType[*engine.InputError](err); err != nil && !refused {
			return nil, "", err
		}
		switch {
		case err == nil && result.Verdict == engine.Unknown:
			found.Undecided, limit = result.Reason, result.Limit
			debug.FreeOSMemory()
		case err != nil || present.OutcomeOf(result) != present.Passed:
			return &Catch{By: i}, "", nil
		}
	}
	return found, limit, nil
}
