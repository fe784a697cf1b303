// Package suite runs the claims of a project as a test suite.
//
// Paths go in, and a Report comes out. Each claim below the paths is in it once,
// by file and position, however many ran side by side. Each runs in a child
// process, so one that runs away costs only its own verdict.
package suite

import (
	"cmp"
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/report"
	"maudelens/internal/mutant"
	"maudelens/internal/present"
)

// A Report is the result of a suite, or of a shard of one.
type Report struct {
	Tests       []*Result        `json:"tests"`
	Diagnostics []Finding        `json:"diagnostics"`
	Coverage    *report.Coverage `json:"coverage,omitempty"`
	Mutants     []*MutantResult  `json:"mutants,omitempty"`
	Strict      bool             `json:"strict,omitempty"`
	// Total counts the tests of all shards.
	Total int    `json:"total"`
	Shard string `json:"shard,omitempty"`
	// Input is a digest of the sources and the settings, on which shards must agree.
	Input         string   `json:"input"`
	MissingShards []string `json:"missingShards,omitempty"`
}

// A Result is how one test fared.
type Result struct {
	Index int `json:"index"` // among the tests of all shards, from 0
	report.Location
	Name   string `json:"name,omitempty"`
	Claim  string `json:"claim"`
	Module string `json:"module,omitempty"`
	Status Status `json:"status"`
	// Message says why it did not pass.
	Message string              `json:"message,omitempty"`
	Check   *report.CheckResult `json:"result,omitempty"`
	// Reused says that no edit since an earlier run could affect it.
	Reused bool `json:"reused,omitempty"`

	coverage *report.Coverage
}

// Title returns the name of the test, or else its claim.
func (r *Result) Title() string { return cmp.Or(r.Name, r.Claim) }

// A Status is an outcome, or the state of a whole suite.
type Status string

// The statuses.
const (
	Passed  Status = "passed"
	Failed  Status = "failed"
	Vacuous Status = "vacuous"
	Faulty  Status = "error"
	Unknown Status = "unknown"
)

var outcomes = map[Status]present.Outcome{
	Passed: present.Passed, Failed: present.Failed, Vacuous: present.Vacuous, Faulty: present.Faulty, Unknown: present.Unknown,
}

// Outcome returns the status as package present has it.
func (s Status) Outcome() present.Outcome { return outcomes[s] }

// A Finding is a diagnostic or a doubt, at its place.
type Finding struct {
	report.Location
	Severity theory.Severity `json:"severity"`
	Code     string          `json:"code"`
	Message  string          `json:"message"`
	Help     string          `json:"help,omitempty"`
}

// Fails reports whether a finding fails a suite.
func (f Finding) Fails(strict bool) bool {
	return f.isFault() || strict && f.Severity == theory.Warning
}

// A claim that is not read would otherwise pass by its absence.
func (f Finding) isFault() bool {
	return f.Severity == theory.Error || f.Code == "unread-claim" && f.Severity == theory.Warning
}

// A MutantResult says whether the tests noticed one change.
type MutantResult struct {
	Index int `json:"index"`
	report.Location
	Kind   mutant.Kind  `json:"kind"`
	Change string       `json:"change"`
	Status MutantStatus `json:"status"`
	// Detail is the test that caught it, or why one had no verdict.
	Detail string `json:"detail,omitempty"`
}

// A MutantStatus is the fate of a mutant.
type MutantStatus string

// The fates.
const (
	Caught    MutantStatus = "caught"
	Survived  MutantStatus = "survived"
	Undecided MutantStatus = "undecided"
)

// Tally counts the outcomes of the tests.
func (r *Report) Tally() present.Tally {
	tally := present.Tally{}
	for _, test := range r.Tests {
		tally[test.Status.Outcome()]++
	}
	return tally
}

// Status sums up the report. A failure says more than an error, and that more than a limit.
func (r *Report) Status() Status {
	tally := r.Tally()
	warned := slices.ContainsFunc(r.Diagnostics, func(f Finding) bool { return f.Severity == theory.Warning && !f.isFault() }) ||
		slices.ContainsFunc(r.Mutants, func(m *MutantResult) bool { return m.Status == Survived })
	switch {
	case tally[present.Failed]+tally[present.Vacuous] > 0:
		return Failed
	case tally[present.Faulty] > 0 || r.Total == 0 || slices.ContainsFunc(r.Diagnostics, Finding.isFault):
		return Faulty
	case r.Strict && warned:
		return Failed
	case tally[present.Unknown] > 0 || len(r.MissingShards) > 0:
		return Unknown
	}
	return Passed
}

func compareLocations(a, b report.Location) int {
	return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line), cmp.Compare(a.Column, b.Column),
		cmp.Compare(b.EndLine, a.EndLine), cmp.Compare(b.EndColumn, a.EndColumn))
}

func sortFindings(all []Finding) []Finding {
	slices.SortFunc(all, func(a, b Finding) int {
		return cmp.Or(compareLocations(a.Location, b.Location), cmp.Compare(a.Code, b.Code), cmp.Compare(a.Message, b.Message))
	})
	return slices.Compact(all)
}

// SumCoverage adds counts up by place. It passes over nil.
func SumCoverage(parts ...*report.Coverage) *report.Coverage {
	sum, places := &report.Coverage{Uses: []report.Use{}}, map[report.Location]int{}
	for _, part := range parts {
		if part == nil {
			continue
		}
		sum.Incomplete = append(sum.Incomplete, part.Incomplete...)
		for _, use := range part.Uses {
			if i, known := places[use.Location]; known {
				sum.Uses[i].Count += use.Count
			} else {
				places[use.Location], sum.Uses = len(sum.Uses), append(sum.Uses, use)
			}
		}
	}
	slices.Sort(sum.Incomplete)
	slices.SortFunc(sum.Uses, func(a, b report.Use) int { return compareLocations(a.Location, b.Location) })
	return sum
}

// Merge joins the reports of shards, which must have the same Input.
func Merge(parts []Report) *Report {
	whole := &Report{Tests: []*Result{}, Diagnostics: []Finding{}, Strict: parts[0].Strict, Total: parts[0].Total, Input: parts[0].Input}
	for _, part := range parts {
		whole.Tests, whole.Mutants = append(whole.Tests, part.Tests...), append(whole.Mutants, part.Mutants...)
		if whole.Diagnostics = append(whole.Diagnostics, part.Diagnostics...); part.Coverage != nil {
			whole.Coverage = SumCoverage(whole.Coverage, part.Coverage)
		}
	}
	slices.SortFunc(whole.Tests, func(a, b *Result) int { return a.Index - b.Index })
	slices.SortFunc(whole.Mutants, func(a, b *MutantResult) int { return a.Index - b.Index })
	whole.Diagnostics = sortFindings(whole.Diagnostics)
	return whole
}
