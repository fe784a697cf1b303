package query_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"maudelens/analysis"
	"maudelens/engine/internal/fixture"
	"maudelens/engine/internal/mode"
	"maudelens/engine/internal/query"
	"maudelens/engine/report"
)

// A lift and a door. Each test adds the definitions of its strategies.
const shaft = `load model-checker
smod SHAFT is
  including STRATEGY-MODEL-CHECKER .
  sorts Floor Door Lift .
  subsort Lift < State .
  ops low mid top : -> Floor [ctor] .
  ops shut ajar : -> Door [ctor] .
  op lift : Floor Door -> Lift [ctor] .
  var F : Floor . var D : Door . var N : Nat .
  rl [up] : low => mid .
  rl [up] : mid => top .
  rl [up] : top => low .
  rl [down] : mid => low .
  rl [down] : top => mid .
  rl [down] : low => top .
  rl [open] : shut => ajar .
  rl [close] : ajar => shut .
  op at : Floor -> Prop [ctor] .
  op free : -> Prop [ctor] .
  eq lift(F, D) |= at(F) = true .
  eq lift(F, ajar) |= free = true .
  strats trip ride visit @ Lift .
  strats f g : Nat @ Lift .
  sd visit := open ; close .
  %s
endsm
`

func TestCallsThatNestWithoutBound(t *testing.T) {
	const nested = "sd trip := idle | up ; trip ; down ."
	for _, test := range []struct {
		definitions, strategy, opaque, formula, assume string
		want                                           string
	}{
		{nested, "trip", "", "[] (solution -> at(low))", "", "holds"},
		{nested, "trip", "", "[] ~ free", "", "holds"},
		{nested, "trip", "", "<> solution", "", "violated, growing"},
		{nested, "trip", "", "<> solution", "weak down", "holds"},
		{nested, "trip ; visit", "visit", "[] (fired(visit) -> at(low))", "", "holds"},
		{nested, "(trip ; open ; close) !", "", "[] (free -> at(low))", "", "holds"},
		{nested, "(trip ? open : fail)", "", "[] (free -> at(low))", "", "holds"},
		{nested, "matchrew lift(F, D) by F using trip", "", "[] (solution -> at(low))", "", "holds"},
		{"sd trip := idle | matchrew lift(F, D) by F using (up ; ride) . sd ride := idle | up ; ride ; down .", "trip", "", "[] (solution -> ~ at(top))", "", "holds"},
		{"sd trip := idle | up ; ride ; down . sd ride := visit ; trip ; visit .", "trip", "", "[] (solution -> at(low) /\\ ~ free)", "", "holds"},
		// Calls alone are no execution, so left recursion never goes up for ever.
		{"sd trip := idle | trip ; up | trip ; down .", "trip", "", "<> solution", "", "holds"},
		{"sd trip := trip ; up .", "trip", "", "False", "", "holds, vacuous"},
		// Going down is enabled only at the top, and only where the stack has a way on.
		{"sd trip := match lift(top, D) | up ; trip ; down .", "trip", "", "<> solution", "weak down", "violated, growing"},
		{"sd trip := match lift(top, D) | up ; trip ; down .", "trip", "", "<> solution", "strong down", "holds"},
		{nested, "trip ; fail", "", "<> free", "strong down", "violated, growing"},
		{nested, "trip", "", "A [] ~ free", "", "unknown: a formula of CTL"},
		{nested, "trip", "", "[] <> (enabled(down) \\/ ~ free)", "", "unknown: `enabled`"},
		{"sd trip := up ; trip ; fail | up ; ride . sd ride := up ; ride ; up | down ; ride ; down | fail .", "trip", "", "<> fired(down)", "weak down", "unknown: may be unfair"},
		{nested, "matchrew lift(F, D) by F using trip, D using visit", "", "[] (solution -> at(low))", "", "unknown: several stacks"},
		{"sd trip := not(trip) ; up .", "trip", "", "[] ~ free", "", "unknown: depends on itself"},
		// Explicit states find what lies deep where the terms of calls have no end.
		{"sd f(N) := match lift(F, D) s.t. N > 40 ; open | up ; f(s N) ; idle ; visit * .", "f(0)", "", "[] ~ free", "", "violated"},
	} {
		source := fixture.Load(t, fmt.Sprintf(shaft, test.definitions))
		claim := analysis.Claim{Initial: "lift(low, shut)", Formula: test.formula, Strategy: test.strategy, Opaque: strings.Fields(test.opaque), Assumptions: test.assume}
		property, _, diagnostics := source.ParseProperty(source.Module, claim)
		if property.Broken {
			t.Fatalf("%v: %v", claim, diagnostics)
		}
		result, err := query.Check(t.Context(), source.Snapshot, property, report.CheckOptions{Limits: report.Limits{MaxStates: 5000}})
		if err != nil {
			t.Fatalf("%v: %v", claim, err)
		}
		got := string(result.Verdict)
		if _, reason, _ := strings.Cut(test.want, ": "); reason != "" && strings.Contains(result.Reason, reason) {
			got += ": " + reason
		}
		if result.Vacuous {
			got += ", vacuous"
		}
		if result.Counterexample != nil && result.Counterexample.Growing {
			got += ", growing"
		}
		if got != test.want {
			t.Errorf("%s %v: got %s (%s), want %s", test.definitions, claim, got, result.Reason, test.want)
		}
	}
}

func TestATraceShowsTheDepthOfCalls(t *testing.T) {
	source := fixture.Load(t, fmt.Sprintf(shaft, "sd trip := up ; trip ; down | match lift(top, D) ."))
	for _, m := range []mode.Mode{mode.Fast(), mode.Stressed()} {
		trace := checkIn(t, m, source, analysis.Claim{Initial: "lift(low, shut)", Formula: "~ (O O O at(mid) /\\ <> solution)", Strategy: "trip"}, report.ModelOptions{}).Counterexample
		var got []string
		for _, step := range slices.Concat(trace.Prefix, trace.Cycle)[:4] {
			got = append(got, fmt.Sprint(step.Label, " ", step.Calls, step.Columns))
		}
		if want := []string{"up 0 [0]", "up 1 [1]", "down 1 [1]", "down 0 [0]"}; !slices.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func drawBody(t *rapid.T, depth int) string {
	if depth == 0 {
		return rapid.SampledFrom([]string{"up", "down", "open", "close", "visit", "idle", "f(s N)", "g(s N)", "f(s N)", "(amatch mid)"}).Draw(t, "leaf")
	}
	form := rapid.SampledFrom([]string{
		"(A ; B)", "(A ; B)", "(A ; B)", "(A | B)", "(A | B)", "((A) * ; B)", "(A ? B : idle)", "(test(A) ; B)", "((matchrew lift(F, D) by F using A) ; B)",
	}).Draw(t, "form")
	return strings.NewReplacer("A", drawBody(t, depth-1), "B", drawBody(t, rapid.IntRange(0, depth-1).Draw(t, "depth"))).Replace(form)
}

// The conditions bound the depth, so that explicit states can be compared with.
func TestSummariesAgreeWithExplicitStacks(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		definitions := fmt.Sprintf("sd f(3) := idle . csd f(N) := %s if N < 3 . csd g(N) := %s | (up ; g(s N) ; down) if N < 3 . sd g(3) := down .", drawBody(r, 2), drawBody(r, 2))
		source := fixture.Load(t, fmt.Sprintf(shaft, definitions))
		for range 4 {
			claim := analysis.Claim{
				Initial: "lift(low, shut)", Strategy: rapid.SampledFrom([]string{"g(0)", "g(0) ; f(0)", "(g(0) ; up) *"}).Draw(r, "strategy"),
				Formula: rapid.SampledFrom([]string{
					"[] ~ free", "<> at(top)", "[] <> at(low)", "<> [] ~ free", "[] (at(mid) -> O ~ at(top))", "[] (solution -> at(low))", "<> solution", "[] (free -> <> fired(close))",
				}).Draw(r, "formula"),
				Assumptions: rapid.SampledFrom([]string{"", "", "weak down", "strong open", "strong close|down, weak up"}).Draw(r, "assume"),
			}
			property, _, _ := source.ParseProperty(source.Module, claim)
			got, err := query.CheckIn(context.Background(), mode.Stressed(), source.Snapshot, property, report.CheckOptions{})
			if err != nil {
				r.Fatal(err)
			}
			if claim.Assumptions != "" && strings.Contains(got.Reason, "may be unfair") {
				continue
			}
			if want := checkIn(r, mode.Plain(), source, claim, report.ModelOptions{}); got.Verdict != want.Verdict || got.Vacuous != want.Vacuous {
				r.Fatalf("%s %v: got %+v, want %s", definitions, claim, got, want.Verdict)
			}
		}
	})
}
