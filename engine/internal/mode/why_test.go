package mode_test

import (
	"slices"
	"testing"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/fixture"
	"maudelens/engine/internal/mode"
	"maudelens/engine/internal/query"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/report"
)

// On random modules and along random paths, with strategies and without.
func TestWhyAndTracesAgreeWithTheEngine(t *testing.T) {
	limits, verdicts := report.Limits{MaxRewrites: plainRewrites, MaxStates: 2000}, map[bool]int{}
	for seed := *firstSeed; seed < *firstSeed+*modules; seed++ {
		s := draw(seed)
		source := fixture.Load(t, s.source)
		claim := func(initial, strategy string) *theory.Property {
			property, _, _ := source.ParseProperty(source.Module, analysis.Claim{Initial: initial, Strategy: strategy})
			return property
		}
		for _, text := range s.terms[:min(len(s.terms), 4)] {
			r, err := query.Reduce(t.Context(), source.Snapshot, claim(text, ""), report.ReduceOptions{Limits: limits, Trace: true, Depth: 2})
			if err != nil {
				t.Fatalf("seed %d: %s: %v", seed, text, err)
			}
			traced := run{source, t, rewrite.CompileIn(mode.Traced(), source.Module, nil).NewWorker(t.Context(), rewrite.Limits{Rewrites: plainRewrites})}
			if lines, err := traced.reduce(text); r.Limit == "" && err == nil && lines[0] != r.Result+" : "+r.Sort {
				t.Errorf("seed %d: %s is %s, but %s with a trace", seed, text, r.Result, lines[0])
			}
		}
		for _, strategy := range []string{"", s.strategies[0]} {
			property := claim(s.initial, strategy)
			fork, err := query.Steps(t.Context(), source.Snapshot, property, report.StepOptions{Limits: limits, Random: int(seed % 4), Seed: seed})
			if err != nil {
				continue
			}
			for _, label := range query.Subjects(source.Module) {
				if !slices.ContainsFunc(source.Module.StatementsOf(theory.Rule), func(rule *theory.Statement) bool { return rule.Label.Text == label }) {
					continue
				}
				enabled := slices.ContainsFunc(fork.Choices, func(c report.Choice) bool { return c.Label == label })
				answer, err := query.Why(t.Context(), source.Snapshot, property, report.WhyOptions{Limits: limits, Subject: label, Path: fork.Path})
				if _, limited := err.(*report.LimitError); limited { //nolint:errorlint // the API does not wrap it
					continue
				}
				if err != nil || answer.Applies != enabled || len(answer.Reasons) == 0 || (answer.Reasons[0].Code == "applies") != enabled {
					t.Fatalf("seed %d: %s on %s using %q: enabled is %v, but %+v, %v\n%s", seed, label, fork.Term, strategy, enabled, answer, err, s.source)
				}
				verdicts[enabled]++
			}
		}
	}
	if verdicts[true] == 0 || verdicts[false] == 0 {
		t.Error("the modules test too little:", verdicts)
	}
}
