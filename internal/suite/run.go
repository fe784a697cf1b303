package suite

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"sync"
	"time"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine"
	"maudelens/engine/report"
	"maudelens/internal/present"
	"maudelens/internal/project"
	"maudelens/internal/quantity"
	"maudelens/internal/shard"
	"maudelens/internal/worker"
)

// Options choose the tests, and say how they run.
type Options struct {
	Pattern *regexp.Regexp // for names and claims; nil selects all
	Shard   shard.Shard
	// Limits has those that the user gave, and Overridden the names of their flags.
	// They win over a claim's options, and those over the configuration.
	Limits                engine.Limits
	Overridden            []string
	Seed                  uint64
	Strict, Cover, Mutate bool
	// Display gives the name by which a file is reported.
	Display func(path string) string
}

// Limits fills in, from a configuration, the limits that are zero.
func Limits(given engine.Limits, config *project.Config) engine.Limits {
	given.MaxStates, given.MaxRewrites = cmp.Or(given.MaxStates, config.Limits.MaxStates), cmp.Or(given.MaxRewrites, config.Limits.MaxRewrites)
	given.MaxMemory, given.Workers = cmp.Or(given.MaxMemory, config.Limits.MaxMemory), cmp.Or(given.Workers, config.Limits.Workers)
	given.Timeout = max(cmp.Or(given.Timeout, config.Limits.Timeout), 0)
	return given
}

// A Runner runs suites, and remembers the results of the last.
type Runner struct {
	Pool *worker.Pool
	// Finished, if set, hears of each test in the order of the report.
	Finished func(*Result)
	// Progress, if set, hears how much is done.
	Progress func(done, total int, noun string)

	last map[string]*Result
}

// Run runs the tests of the suite's shard. If ctx ends, the rest are unknown.
func (r *Runner) Run(ctx context.Context, s *Suite) *Report {
	rep := &Report{Tests: []*Result{}, Diagnostics: slices.Clone(s.Findings), Strict: s.Strict, Total: len(s.Tests), Shard: s.Shard.String(), Input: s.input}
	results := make([]*Result, len(s.Tests))
	var chosen []int
	for i := range s.Tests {
		// Any test may catch a mutant of this shard.
		if s.Shard.Has(int64(i)) || s.Mutate {
			chosen = append(chosen, i)
		}
	}
	r.each(ctx, len(chosen), "tests", func(k int, queued func(bool)) {
		results[chosen[k]] = r.runTest(ctx, s, chosen[k], queued)
	}, func(k int) {
		i := chosen[k]
		if !s.Shard.Has(int64(i)) {
			return
		}
		rep.Tests, rep.Diagnostics = append(rep.Tests, results[i]), append(rep.Diagnostics, s.doubts(s.Tests[i], results[i])...)
		if r.Finished != nil {
			r.Finished(results[i])
		}
	})
	r.last = map[string]*Result{}
	for i, result := range results {
		if result != nil && result.Check != nil && result.Check.Limit != engine.Cancelled {
			r.last[s.Tests[i].key] = result
		}
	}
	if rep.Diagnostics = sortFindings(rep.Diagnostics); s.Cover {
		rep.Coverage = s.coverage(ctx, rep.Tests)
	}
	if s.Mutate {
		rep.Mutants = r.mutate(ctx, s, results)
	}
	return rep
}

// each does pieces of work side by side, as far as the pool has room, and
// finishes them in order. A piece calls queued as a worker.Observer would.
func (r *Runner) each(ctx context.Context, count int, noun string, work func(i int, queued func(bool)), finish func(i int)) {
	done := make([]chan struct{}, count)
	for i := range done {
		done[i] = make(chan struct{})
	}
	go func() {
		for i := range count {
			started := make(chan struct{})
			start := sync.OnceFunc(func() { close(started) })
			go func() {
				defer close(done[i])
				defer start()
				work(i, func(waits bool) {
					if !waits {
						start()
					}
				})
			}()
			<-started
		}
	}()
	for i := range count {
		if r.Progress != nil && ctx.Err() == nil {
			r.Progress(i, count, noun)
		}
		<-done[i]
		finish(i)
	}
}

func (t *Test) subject() worker.Subject { return worker.Subject{Path: t.File.Path, Offset: t.At.Start} }

func (s *Suite) job(t *Test) worker.Job {
	j := worker.Job{Sources: worker.SourcesOf(t.Snapshot), Subject: t.subject(), Limits: Limits(s.Limits, t.config)}
	// The pool must know a claim's own limit, and may give it less at first.
	if option, ok := t.Property.Option("max-memory"); ok && !slices.Contains(s.Overridden, option.Name) {
		size, _ := quantity.Size(option.Value)
		j.Limits.MaxMemory = quantity.OrUnlimited(size)
	}
	if option, ok := t.Property.Option("timeout"); ok && !slices.Contains(s.Overridden, option.Name) {
		j.Limits.Timeout, _ = quantity.Time(option.Value)
	}
	j.Test = &worker.TestOptions{Overridden: append(slices.Clip(s.Overridden), "max-memory"), Cover: s.Cover}
	if s.Seed != 0 {
		j.Test.Seed = &s.Seed
	}
	return j
}

// gracePeriod is how long a child may take, beyond the time limits of its work, before it is ended.
const gracePeriod = time.Minute

func (r *Runner) runTest(ctx context.Context, s *Suite, index int, queued func(bool)) *Result {
	t := s.Tests[index]
	p := t.Property
	result := &Result{Index: index, Location: s.location(t.At), Name: p.Name, Claim: ClaimText(t.Snapshot, p), Module: moduleName(p)}
	// Counts are by line, so they do not outlast an edit.
	if last := r.last[t.key]; last != nil && !s.Cover && !p.Broken {
		result.Status, result.Message, result.Check, result.Reused = last.Status, last.Message, last.Check, true
		return result
	}
	j := s.job(t)
	bounded, cancel := context.WithCancel(ctx)
	defer cancel()
	overdue := time.AfterFunc(math.MaxInt64, cancel)
	defer overdue.Stop()
	answer, err := r.Pool.Do(bounded, j, worker.Observer{Queued: func(waits bool) {
		if overdue.Stop(); !waits && j.Limits.Timeout > 0 && j.Limits.Timeout < math.MaxInt64/4 {
			overdue.Reset(2*j.Limits.Timeout + gracePeriod)
		}
		queued(waits)
	}})
	_, crashed := errors.AsType[*worker.CrashError](err)
	switch {
	case err == nil:
		result.Check, result.coverage = answer.Check, answer.Coverage
		result.judge()
	case errors.Is(err, worker.ErrCancelled) && ctx.Err() == nil:
		result.Status, result.Message = Unknown, "the time limit was reached"
	case crashed || errors.Is(err, worker.ErrCancelled):
		result.Status, result.Message = Unknown, err.Error()
	default:
		result.Status, result.Message = Faulty, err.Error()
	}
	return result
}

func (r *Result) judge() {
	for status, outcome := range outcomes {
		if outcome == present.OutcomeOf(r.Check) {
			r.Status = status
		}
	}
	switch {
	case r.Status == Vacuous:
		r.Message = "it holds only because there is no execution"
	case r.Status != Passed:
		r.Message = cmp.Or(r.Check.Reason, r.Check.Explanation, present.Verdict(r.Check))
		if r.Status == Failed && r.Check.Property.Refute {
			r.Message = "it holds, so there is no counterexample"
		}
	}
}

// doubts lists a result's doubts like warnings. A comment silences one at its cause or at its claim.
func (s *Suite) doubts(t *Test, result *Result) (found []Finding) {
	if result.Check == nil {
		return nil
	}
	for _, doubt := range result.Check.Doubts {
		severity := t.config.Severity(doubt.Code, theory.Warning)
		if severity != project.Off && !IsSilenced(t.Snapshot, t.At, doubt) {
			message := doubt.Message
			if at := doubt.Location; at != nil && !result.Reused && (at.File != t.File.Path || at.Line != result.Line) {
				message += fmt.Sprintf(" (%s:%d)", s.Display(at.File), at.Line)
			}
			found = append(found, Finding{result.Location, severity, doubt.Code, message, ""})
		}
	}
	return found
}

// IsSilenced reports whether a comment silences a doubt about the claim at a place.
func IsSilenced(snapshot *analysis.Snapshot, claim analysis.Location, doubt report.Doubt) bool {
	for _, file := range snapshot.Files() {
		if at := doubt.Location; at != nil && at.File == file.Path && project.ReadSilences(file.Syntax).Cover(doubt.Code, file.Offset(at.Line, at.Column)) {
			return true
		}
	}
	return project.ReadSilences(claim.File.Syntax).Cover(doubt.Code, claim.Start)
}
