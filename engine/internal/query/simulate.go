package query

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/check/linear"
	"maudelens/engine/internal/check/partial"
	"maudelens/engine/internal/check/simulate"
	"maudelens/engine/internal/machine"
	"maudelens/engine/internal/model/space"
	"maudelens/engine/internal/problem"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
	"maudelens/engine/report"
	"maudelens/internal/present"
)

// runBytes is what the terms and states of one worker's runs may take before they are dropped.
const runBytes = 16 << 20

// runModel returns the property's model for runs, in a worker's program.
func (p *Problem) runModel(w *rewrite.Worker, initial term.Term) (m simulate.Model, err error) {
	config := p.config(needs{columns: space.Labels})
	config.Initial = initial
	if m.Problem, err = problem.New(w, config); err == nil && p.plan.guide != nil {
		m.Guide, err = p.guideModel(w, initial)
	}
	return m, err
}

// simulate makes random runs, which can refute the formula and never prove it.
func (p *Problem) simulate(result *report.CheckResult) error {
	var initial *theory.Term
	if err := p.worker.Try(func() { initial = p.worker.Export(p.initial) }); err != nil {
		return err
	}
	// A store never frees a term, so each model of runs has a program of its own.
	open := func(ctx context.Context) (simulate.Model, error) {
		w := machine.NewWorker(ctx, machine.CompileIn(p.worker.Program.Mode, p.property.Module, p.property.Scope, p.limits, nil), p.limits)
		var start term.Term
		if err := w.Try(func() { start = w.Keep(w.Reduce(w.Import(initial))) }); err != nil {
			return simulate.Model{}, err
		}
		return p.runModel(w, start)
	}
	options := simulate.Options{Runs: p.plan.runs, Seed: p.plan.seed, Shard: p.plan.shard, Workers: p.limits.Workers, Progress: &p.States, MostBytes: runBytes}
	if p.limits.MaxMemory > 0 {
		options.MostBytes = min(runBytes, p.limits.MaxMemory/int64(8*p.limits.Workers))
	}
	account := &report.Simulation{Seed: options.Seed, Depth: simulate.MostSteps, Sources: p.digest()}
	if p.plan.depth != partial.Unbounded {
		options.Depth, account.Depth = p.plan.depth, p.plan.depth
	}
	found, err := simulate.Simulate(p.Context, open, p.formula, options)
	account.Runs, account.Steps, account.Longest, account.Undecided = found.Runs, found.Steps, found.Longest, found.Undecided
	p.searched = report.Search{Simulation: account, Shard: p.plan.shard.String()}
	if found.Path.Len() > 0 {
		account.Batch = found.Batch
		return p.refuteByRun(found.Path, result)
	}
	p.neverFired = p.unfired(slices.Collect(maps.Keys(found.Fired)))
	if err == nil {
		err = &report.LimitError{Limit: report.RunLimit, Reason: present.NoViolationIn(account)}
	}
	return err
}

// digest tells specifications apart, wherever their files lie.
func (p *Problem) digest() string {
	var texts []string
	for _, file := range p.snapshot.Files() {
		if !file.IsLibrary() {
			texts = append(texts, file.Text)
		}
	}
	slices.Sort(texts)
	sum := sha256.Sum256(fmt.Appendf(nil, "%q %t %t", texts, p.control.Biased, p.options.KleeneIteration))
	return fmt.Sprintf("%x", sum[:8])
}

// refuteByRun shrinks and shows a counterexample of a model of runs. A limit does not lose it.
func (p *Problem) refuteByRun(path space.Path, result *report.CheckResult) error {
	p.Announce(report.Violated)
	p.model, p.searched.Symmetry = p.model.Whole(), nil
	found := linear.Result{Violation: linear.NoViolation}
	err := p.despiteLimits(func(p *Problem) (err error) {
		judge := partial.NewJudge(p.Context, p.model.Space, p.formula)
		if found.Counterexample, err = judge.Follow(path); err == nil {
			// Whatever ends the shrinking leaves a counterexample.
			found, _ = judge.Shrink(found.Counterexample)
		}
		return err
	})
	if err != nil {
		return err
	}
	shortest := found.Nearest
	found.Nearest = true // the note below says more
	err = p.despiteLimits(func(p *Problem) error {
		_, err := p.refuted(found, result)
		return err
	})
	result.Notes = append(result.Notes, present.FoundByRun(p.searched.Simulation, shortest))
	return err
}

// despiteLimits does some work, in overtime if a limit on time or memory has been reached.
func (p *Problem) despiteLimits(work func(*Problem) error) error {
	if p.Context.Err() == nil {
		if err := work(p); err == nil || p.Context.Err() == nil {
			return err
		}
	}
	late := *p
	late.Watcher = machine.Overtime(p.caller, p.limits)
	defer late.Stop()
	late.worker = machine.NewWorker(late.Context, p.worker.Program, p.limits)
	view := *p.view
	view.Problem, late.view = &late, &view
	return work(&late)
}

// Runs beside an exhaustive search start once that has paid for their model. When they
// find a counterexample, the search gets some more states to find a shortest one.
const (
	firstShare    = 2 // times mode.Thresholds.FirstShallow
	graceStates   = 4 // likewise
	shareRewrites = 1 << 22
)

// A runShare is the random runs that an exhaustive search makes on the side.
type runShare struct {
	*Problem
	runs    *simulate.Share
	ended   bool
	path    space.Path
	foundAt int64
}

// aside is linear.Options.Aside. An error of the runs only ends them: it is for the search to meet.
func (s *runShare) aside(states int64) (stop bool) {
	unit := s.worker.Program.Mode.FirstShallow
	switch {
	case s.path.Len() > 0:
		return (states-s.foundAt)/graceStates >= unit
	case s.ended || states/firstShare < unit:
		return false
	}
	var err error
	if s.runs == nil {
		// A run may reach in a few steps a reduction that the search would never have come to.
		limits := s.limits
		if limits.MaxRewrites <= 0 || limits.MaxRewrites > shareRewrites {
			limits.MaxRewrites = shareRewrites
		}
		var m simulate.Model
		if m, err = s.runModel(machine.NewWorker(s.Context, s.worker.Program, limits), s.initial); err == nil {
			s.runs = &simulate.Share{Runner: simulate.NewRunner(s.Context, m, s.formula), Options: simulate.Options{Seed: s.plan.seed}}
		}
	}
	if err == nil {
		s.path, err = s.runs.CatchUp(states)
	}
	if s.foundAt = states; err != nil {
		s.ended, s.path = true, space.Path{}
	}
	return false
}

// settles reports whether the runs have a counterexample where the search has none.
func (s *runShare) settles(found linear.Result, err error) bool {
	return s.path.Len() > 0 && (err != nil || found.Holds) && !errors.Is(s.caller.Err(), context.Canceled)
}

func (s *runShare) refute(result *report.CheckResult) error {
	total := s.runs.Total()
	s.searched.Simulation = &report.Simulation{
		Seed: s.plan.seed, Runs: total.Runs, Steps: total.Steps, Depth: simulate.MostSteps, Longest: total.Longest, Automatic: true,
	}
	return s.refuteByRun(s.path, result)
}
