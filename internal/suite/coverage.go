package suite

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"maudelens/analysis"
	"maudelens/engine"
	"maudelens/engine/report"
)

// subjects returns the files that coverage and mutation are about: those below the
// paths, and those that they load, unless from a library folder or an excluded path.
func (s *Suite) subjects() (all []Source) {
	seen := map[string]bool{}
	add := func(source Source) {
		if real := realPath(source.File.Path); !seen[real] {
			seen[real], all = true, append(all, source)
		}
	}
	for _, source := range s.sources {
		add(source)
	}
	for _, t := range s.Tests {
		for _, file := range t.Snapshot.Files() {
			inside := func(folder string) bool { return strings.HasPrefix(file.Path, folder+string(filepath.Separator)) }
			if !t.config.Excludes(file.Path) && !slices.ContainsFunc(t.config.Libraries, inside) {
				add(Source{t.Snapshot, file})
			}
		}
	}
	slices.SortFunc(all, func(a, b Source) int { return cmp.Compare(a.File.Path, b.File.Path) })
	return all
}

func (s *Suite) coverage(ctx context.Context, results []*Result) *report.Coverage {
	var parts []*report.Coverage
	names, listed := map[string]string{}, map[*analysis.Snapshot]bool{}
	for _, source := range s.subjects() {
		if names[realPath(source.File.Path)] = s.Display(source.File.Path); !listed[source.Snapshot] {
			listed[source.Snapshot] = true
			unused, _ := engine.Cover(ctx, source.Snapshot, nil, engine.CheckOptions{}) // only a property can be at fault
			parts = append(parts, unused)
		}
	}
	for _, result := range results {
		part := cmp.Or(result.coverage, &report.Coverage{Incomplete: []string{"the test has no verdict"}})
		for i, reason := range part.Incomplete {
			part.Incomplete[i] = fmt.Sprintf("%s:%d: %s", result.File, result.Line, reason)
		}
		parts = append(parts, part)
	}
	sum := SumCoverage(parts...)
	for i := range sum.Uses {
		sum.Uses[i].Location.File = names[realPath(sum.Uses[i].Location.File)]
	}
	sum.Uses = slices.DeleteFunc(sum.Uses, func(use report.Use) bool { return use.Location.File == "" })
	return SumCoverage(sum)
}
