package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"

	"maudelens/engine"
	"maudelens/engine/report"
	"maudelens/internal/present"
	"maudelens/internal/shard"
)

func init() {
	mergeKinds = append(mergeKinds, mergeKind{verb: "check", field: "simulation", formats: []string{"text", "json", "html"}, join: mergeChecks})
}

// checkResults is the JSON of check: one result, or those of the claims of a file.
type checkResults struct {
	results []*engine.CheckResult
	suite   bool
}

func (c *checkResults) UnmarshalJSON(data []byte) error {
	if c.suite = data[0] == '['; c.suite {
		return json.Unmarshal(data, &c.results)
	}
	c.results = make([]*engine.CheckResult, 1)
	return json.Unmarshal(data, &c.results[0])
}

func mergeChecks(m *merging) error {
	parts, err := decodeParts[checkResults](m)
	if err != nil {
		return err
	}
	first := parts[0]
	merged, tally := make([]*engine.CheckResult, len(first.results)), present.Tally{}
	for claim := range merged {
		shares := make([]*engine.CheckResult, len(parts))
		for i, part := range parts {
			if len(part.results) != len(merged) || part.results[claim] == nil {
				return fmt.Errorf("%s and %s are about different properties", m.parts[0].file, m.parts[i].file)
			}
			shares[i] = part.results[claim]
			if difference := differenceOf(shares[0], shares[i]); difference != "" {
				return fmt.Errorf("%s and %s are not shards of one call: %s", m.parts[0].file, m.parts[i].file, difference)
			}
		}
		merged[claim] = mergeRuns(shares, m.missing)
		tally[present.OutcomeOf(merged[claim])]++
	}
	if err := m.out.write(m.cmd, 0, func(w io.Writer) error { return writeMerged(w, m.out.format, merged, first.suite, tally) }); err != nil {
		return err
	}
	switch {
	case tally[present.Failed] > 0:
		return exitFailed
	case tally[present.Unknown] > 0:
		return exitUnknown
	}
	return nil
}

func writeMerged(w io.Writer, format string, results []*engine.CheckResult, suite bool, tally present.Tally) error {
	var style traceStyle
	switch {
	case format == "html":
		return style.writeHTML(w, results...)
	case format == "json" && suite:
		return writeJSON(w, results)
	case format == "json":
		return writeJSON(w, results[0])
	}
	for _, result := range results {
		style.printResult(w, result)
	}
	if suite {
		fmt.Fprintf(w, "\n%s\n", tally)
	}
	return nil
}

// differenceOf says why two results cannot be shares of one, or is empty.
func differenceOf(a, b *engine.CheckResult) string {
	x, y := unsharded(a.Property), unsharded(b.Property)
	x.Location, y.Location = nil, nil // machines may keep the file in different places
	switch {
	case !reflect.DeepEqual(x, y):
		return fmt.Sprintf("one checks `%s`, and the other `%s`", present.Claim(x), present.Claim(y))
	case a.Simulation != nil && b.Simulation != nil && a.Simulation.Sources != b.Simulation.Sources:
		return "the specification or the flags changed between them"
	}
	return ""
}

func unsharded(p engine.PropertyInfo) engine.PropertyInfo {
	p.Options = slices.DeleteFunc(slices.Clone(p.Options), func(option string) bool { return strings.HasPrefix(option, "--shard ") })
	return p
}

// mergeRuns returns what one call would have: the counterexample of the earliest batch, or else an account of all the runs.
func mergeRuns(shares []*engine.CheckResult, missing []shard.Shard) *engine.CheckResult {
	rank := func(r *engine.CheckResult) (int, int64) {
		switch {
		case r.Verdict != engine.Unknown && r.Shard != "":
			return 0, r.Simulation.Batch
		case r.Verdict != engine.Unknown:
			return 0, 0
		case r.Limit != report.RunLimit:
			return 1, 0 // what cut a shard short must show
		}
		return 2, 0
	}
	shares = slices.Clone(shares)
	for _, share := range shares {
		if share.Simulation == nil {
			share.Shard = ""
		}
	}
	whole := *slices.MinFunc(shares, func(a, b *engine.CheckResult) int {
		kindA, batchA := rank(a)
		kindB, batchB := rank(b)
		return cmp.Or(kindA-kindB, cmp.Compare(batchA, batchB))
	})
	if whole.Property = unsharded(whole.Property); whole.Shard == "" {
		return &whole
	}
	total := *whole.Simulation
	total.Runs, total.Steps, total.Undecided = 0, 0, 0
	whole.Shard, whole.Simulation, whole.Next = "", &total, nil
	for _, share := range shares {
		if s := share.Simulation; s != nil {
			total.Runs, total.Steps, total.Undecided = total.Runs+s.Runs, total.Steps+s.Steps, total.Undecided+s.Undecided
			total.Longest, whole.Seconds = max(total.Longest, s.Longest), max(whole.Seconds, share.Seconds)
			whole.UnfiredRules = slices.DeleteFunc(slices.Clone(whole.UnfiredRules), func(rule engine.Unused) bool { return !hasRule(share.UnfiredRules, rule) })
		}
	}
	if whole.Limit == report.RunLimit {
		whole.Reason = present.NoViolationIn(&total)
	}
	for _, s := range missing {
		whole.MissingShards = append(whole.MissingShards, s.String())
	}
	if len(missing) > 0 {
		whole.Notes = append(whole.Notes, "The runs of these shards are missing: "+shard.Describe(missing)+".")
	}
	return &whole
}

func hasRule(rules []engine.Unused, rule engine.Unused) bool {
	return slices.ContainsFunc(rules, func(other engine.Unused) bool {
		return other.Name == rule.Name && (other.Location == nil || rule.Location == nil || other.Location.Line == rule.Location.Line)
	})
}
