package suite

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"maudelens/analysis"
	"maudelens/internal/mutant"
	"maudelens/internal/worker"
)

// mutate tries the shard's mutants on the tests that pass.
func (r *Runner) mutate(ctx context.Context, s *Suite, results []*Result) []*MutantResult {
	// A child analyses one root, and tries that root's tests, the quickest first.
	var groups [][]*Result
	roots := map[*analysis.Snapshot]int{}
	for i, result := range results {
		if result.Status != Passed {
			continue
		}
		if _, known := roots[s.Tests[i].Snapshot]; !known {
			roots[s.Tests[i].Snapshot], groups = len(groups), append(groups, nil)
		}
		group := &groups[roots[s.Tests[i].Snapshot]]
		*group = append(*group, result)
	}
	for _, group := range groups {
		slices.SortStableFunc(group, func(a, b *Result) int { return cmp.Compare(a.Check.States, b.Check.States) })
	}
	var mutants []mutant.Mutant
	var tried []*MutantResult
	index := 0
	for _, source := range s.subjects() {
		for _, m := range mutant.List(source.Snapshot, source.File) {
			if s.Shard.Has(int64(index)) {
				mutants = append(mutants, m.Mutant)
				tried = append(tried, &MutantResult{Index: index, Location: s.location(m.At), Kind: m.Kind, Change: m.Text, Status: Survived})
			}
			index++
		}
	}
	r.each(ctx, len(mutants), "mutants", func(i int, queued func(bool)) {
		for _, group := range groups {
			if tried[i].Status != Caught {
				r.try(ctx, s, mutants[i], group, tried[i], queued)
			}
		}
	}, func(int) {})
	return tried
}

func (r *Runner) try(ctx context.Context, s *Suite, m mutant.Mutant, group []*Result, into *MutantResult, queued func(bool)) {
	first, real := s.Tests[group[0].Index], realPath(m.File)
	files := first.Snapshot.Files()
	at := slices.IndexFunc(files, func(f *analysis.File) bool { return realPath(f.Path) == real })
	if at < 0 {
		return
	}
	m.File = files[at].Path
	j := s.job(first)
	j.Test.Mutant = &m
	for _, result := range group {
		j.Test.Passed = append(j.Test.Passed, worker.Baseline{Subject: s.Tests[result.Index].subject(), States: result.Check.States, Seconds: result.Check.Seconds})
	}
	switch answer, err := r.Pool.Do(ctx, j, worker.Observer{Queued: queued}); {
	case err != nil:
		into.Status, into.Detail = Undecided, err.Error()
	case answer.Catch.By >= 0:
		into.Status, into.Detail = Caught, fmt.Sprintf("%s:%d", group[answer.Catch.By].File, group[answer.Catch.By].Line)
	case answer.Catch.Undecided != "":
		into.Status, into.Detail = Undecided, answer.Catch.Undecided
	}
}
