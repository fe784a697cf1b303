package engine_test

import (
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"

	"maudelens/analysis"
	"maudelens/engine"
	"maudelens/engine/internal/fixture"
	"maudelens/engine/report"
)

// A safe opens after its twelve digits in a row, and a wrong one starts it again. Beside
// it, wheels spin to no purpose, so that an exhaustive search has far to go.
const safe = `load model-checker
smod SAFE is
  including MODEL-CHECKER .
  protecting NAT .
  sorts Part Bank .
  subsorts Part < Bank < State .
  ops wheel safe : Nat -> Part [ctor] .
  op dial : Nat Nat -> Part [ctor] .
  op log : Bank -> Part [ctor] .
  ops note pen : -> Part [ctor] .
  op __ : Bank Bank -> Bank [ctor assoc comm] .
  vars N M : Nat .  var B : Bank .
  crl [right] : safe(N) => safe(s N) if N < 12 .
  crl [wrong] : safe(s N) => safe(0) if N < 11 .
  crl [spin] : dial(M, N) => dial(M, s N) if N < 9 .
  rl [roll] : wheel(N) => wheel(s N) .
  rl [write] : pen => pen note .
  op dials : Nat -> Bank .
  eq dials(0) = safe(0) .
  eq dials(s N) = dial(N, 0) dials(N) .
  op at : Nat -> Prop [ctor] .
  eq safe(N) |= at(N) = true .
  eq safe(N) B |= at(N) = true .
  strats open tease stuck @ Bank .
  sd open := right ! .
  sd tease := right ; (wrong ; tease | right ; right ; fail) .
  sd stuck := right ; right ; roll * ; fail .
endsm
`

func checkWith(t *testing.T, source fixture.Source, initial, formula, options string) *engine.CheckResult {
	t.Helper()
	formula, strategy, _ := strings.Cut(formula, " using ")
	formula, assumptions, _ := strings.Cut(formula, " assuming ")
	return verdictOf(t, source, analysis.Claim{Initial: initial, Formula: formula, Strategy: strategy, Assumptions: assumptions, Options: options}, engine.CheckOptions{})
}

func TestPartialSearches(t *testing.T) {
	source := fixture.Load(t, safe)
	const none = -1
	for _, test := range []struct {
		initial, formula, options string
		verdict                   engine.Verdict
		violation                 int
		reason                    string
	}{
		{"dials(9)", "[] ~ at(12)", "--simulate", engine.Violated, 12, ""},
		{"dials(9)", "A [] ~ at(12)", "--simulate", engine.Violated, 12, ""},
		{"dials(9)", "[] ~ at(12)", "--simulate=200 --depth 11", engine.Unknown, none, "no violation in 200 random runs of up to 11 steps, with seed 0"},
		{"safe(0)", "[] ~ at(13)", "--simulate=20", engine.Unknown, none, "no violation in 20 random runs"},
		{"safe(0)", "<> at(12)", "--simulate", engine.Violated, none, ""},
		{"safe(0)", "<> at(12) assuming weak right", "--simulate", engine.Violated, none, ""},
		{"dials(1)", "<> ~ enabled(spin) assuming weak spin", "--simulate=100", engine.Unknown, none, "no violation"},
		{"dials(1)", "<> ~ enabled(spin)", "--simulate=100", engine.Violated, none, ""},
		{"safe(0)", "[] ~ at(3) using tease", "--simulate=100", engine.Unknown, none, "no violation"},
		{"safe(0)", "[] ~ at(1) using tease", "--simulate=100", engine.Violated, 1, ""},
		{"safe(0) wheel(0)", "[] ~ at(1) using stuck", "--simulate=1 --shard 2/2", engine.Unknown, none, "no violation in 0 random runs"},

		{"dials(2)", "[] ~ at(5)", "--depth 4", engine.Unknown, none, "no violation within 4 steps"},
		{"dials(2)", "[] ~ at(5)", "--depth 5", engine.Violated, 5, ""},
		{"safe(0)", "[] ~ at(13)", "--depth 12", engine.Holds, none, ""},
		{"safe(0)", "[] ~ at(13)", "--depth 11", engine.Unknown, none, "no violation within 11 steps"},
		{"safe(0)", "[] ~ at(3) using tease", "--depth 9", engine.Holds, none, ""},
		{"safe(0)", "<> at(12)", "--depth 0", engine.Unknown, none, "no violation within 0 steps"},
		{"safe(0)", "<> at(12)", "--depth 2", engine.Violated, none, ""},
		{"wheel(0)", "<> at(1)", "--depth 30", engine.Unknown, none, "no violation within 30 steps"},

		{"dials(9)", "[] ~ at(12)", "--guide open --max-states 100", engine.Violated, 12, ""},
		{"dials(9)", "[] ~ at(12)", "--guide open --simulate=1", engine.Violated, 12, ""},
		{"dials(1)", "[] ~ at(12)", "--guide spin", engine.Violated, 12, ""},
		{"dials(1)", "[] ~ at(13)", "--guide open", engine.Holds, none, ""},
		// Where the guide stops is no end of an execution, and what it leaves out is still enabled.
		{"safe(0)", "<> at(1)", "--guide idle", engine.Holds, none, ""},
		{"dials(1)", "<> ~ enabled(spin) assuming weak spin", "--guide (right ; wrong) *", engine.Holds, none, ""},
	} {
		got := checkWith(t, source, test.initial, test.formula, test.options)
		violation := none
		if got.Counterexample != nil && got.Counterexample.Violation != nil {
			violation = *got.Counterexample.Violation
		}
		if got.Verdict != test.verdict || violation != test.violation || !strings.HasPrefix(got.Reason, test.reason) {
			t.Errorf("%v: got %s at %d: %s", test, got.Verdict, violation, got.Reason)
		}
	}
}

func TestRunsDoNotDependOnTheWorkers(t *testing.T) {
	source := fixture.Load(t, safe)
	for _, formula := range []string{"[] ~ at(12)", "[] ~ at(13)", "<> [] ~ at(6)"} {
		var results []*engine.CheckResult
		for _, limits := range []engine.Limits{{Workers: 1}, {Workers: 5}} {
			claim := analysis.Claim{Initial: "dials(4)", Formula: formula, Options: "--simulate=150 --depth 40 --seed 3"}
			results = append(results, verdictOf(t, source, claim, engine.CheckOptions{Limits: limits}))
			results[len(results)-1].Seconds = 0
		}
		if !reflect.DeepEqual(results[0], results[1]) || results[0].Simulation.Seed != 3 {
			t.Errorf("%s: %+v with one worker, and %+v with five", formula, results[0].Simulation, results[1].Simulation)
		}
	}
}

func TestAnOrdinaryCheckMakesRuns(t *testing.T) {
	// The violation is too deep for a breadth-first search, and a depth-first one rolls the wheel for ever.
	got := checkWith(t, fixture.Load(t, safe), "dials(7) wheel(0)", "[] ~ at(12)", "--max-states 400000")
	if got.Verdict != engine.Violated || got.Simulation == nil || !got.Simulation.Automatic || *got.Counterexample.Violation != 12 {
		t.Errorf("got %s after %d states, by %+v: %s", got.Verdict, got.States, got.Simulation, got.Reason)
	}
}

func TestAnUnknownSaysWhatWasCovered(t *testing.T) {
	source := fixture.Load(t, safe)
	for initial, want := range map[string][]string{
		"safe(0) wheel(0)": {"the value of `wheel`"},
		"log(pen) safe(0)": {"the number of items in `log`"},
		"dials(3)":         nil,
	} {
		got := checkWith(t, source, initial, "[] ~ at(13)", "--max-states 60")
		if got.Covered == nil || *got.Covered < 2 || !slices.Equal(got.Growing, want) {
			t.Errorf("%s: covered %v, and %q grows", initial, got.Covered, got.Growing)
		}
		next := []report.NextStep{
			{Title: "simulate", Option: "--simulate", Options: "--max-states 60 --simulate"},
			{Title: "raise the limit to 600 states", Option: "--max-states 600", Options: "--max-states 600"},
		}
		if !slices.Equal(got.Next, next) {
			t.Errorf("%s: the next steps are %v", initial, got.Next)
		}
	}
	if got := checkWith(t, source, "safe(0)", "[] ~ at(13)", "--simulate=10").UnfiredRules; len(got) != 3 || got[0].Name != "spin" {
		t.Errorf("the rules that never fired are %v", got)
	}
}

func TestOptionsThatDoNotApply(t *testing.T) {
	source := fixture.Load(t, safe)
	for options, want := range map[string]string{"--simulate": "formula of LTL", "--shard 1/2": "needs --simulate", "--simulate --depth 0": "at least 1"} {
		property := claimOf(t, source, analysis.Claim{Initial: "safe(0)", Formula: "E <> at(2)", Options: options})
		_, err := engine.Check(t.Context(), source.Snapshot, property, engine.CheckOptions{})
		if input, ok := errors.AsType[*engine.InputError](err); !ok || !strings.Contains(input.Message, want) {
			t.Errorf("%s: got %v, want %q", options, err, want)
		}
	}
}
