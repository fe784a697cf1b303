package query_test

import (
	"context"
	"flag"
	"fmt"
	"os"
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

func TestMain(m *testing.M) {
	// Flags on the command line still override these.
	_ = flag.Set("rapid.seed", "1")
	_ = flag.Set("rapid.checks", "60")
	os.Exit(m.Run())
}

// Users share a printer. The tests name lines of this text.
const office = `load model-checker
smod OFFICE is
  including STRATEGY-MODEL-CHECKER .
  sorts Phase Users Office .
  subsort Office < State .
  ops away queued printing : -> Phase [ctor] .
  op user : Nat Phase -> Users [ctor] .
  op nobody : -> Users [ctor] .
  op _&_ : Users Users -> Users [ctor assoc comm id: nobody] .
  op [_|_] : Bool Users -> Office [ctor] .
  var U : Nat . var R : Users . var B : Bool . var P : Phase .
  rl [submit] : user(U, away) => user(U, queued) .
  rl [start] : [true | user(U, queued) & R] => [false | user(U, printing) & R] .
  rl [finish] : [false | user(U, printing) & R] => [true | user(U, away) & R] .
  rl [sigh] : user(U, queued) => user(U, queued) .
  op two : -> Office .
  eq two = [true | user(1, away) & user(2, away)] .
  ops waits prints : Nat -> Prop [ctor] .
  eq [B | user(U, queued) & R] |= waits(U) = true .
  eq [B | user(U, printing) & R] |= prints(U) = true .
  op served : Nat -> Formula .
  eq served(U) = [] (waits(U) -> <> prints(U)) .
  strat job : Nat @ Office .
  sd job(U) := submit[U <- U] ; start[U <- U] ; finish .
endsm
`

func checkIn(t rapid.TB, m mode.Mode, source fixture.Source, claim analysis.Claim, options report.ModelOptions) *report.CheckResult {
	t.Helper()
	property, _, diagnostics := source.ParseProperty(source.Module, claim)
	if property.Broken {
		t.Fatalf("%v: %v", claim, diagnostics)
	}
	result, err := query.CheckIn(context.Background(), m, source.Snapshot, property, report.CheckOptions{ModelOptions: options})
	if err != nil || result.Verdict == report.Unknown {
		t.Fatalf("%v: %+v, %v", claim, result, err)
	}
	return result
}

func check(t rapid.TB, source fixture.Source, claim analysis.Claim) *report.CheckResult {
	t.Helper()
	return checkIn(t, mode.Fast(), source, claim, report.ModelOptions{})
}

func TestVerdictsWithActions(t *testing.T) {
	source := fixture.Load(t, office)
	const hidden = "(submit[U <- 1] ; sigh * ; start ; finish | submit[U <- 1] ; sigh !) !"
	for _, test := range []struct {
		formula, strategy, opaque, assume string
		holds                             bool
	}{
		{"served(1)", "", "", "", false},
		{"served(1)", "", "", "weak finish, weak start(U)", false},
		{"served(1)", "", "", "weak finish, strong start", false},
		{"served(1)", "", "", "weak finish, strong start(U)", true},
		{"served(1)", "", "", "strong start | finish(U)", true},
		{"served(1)", "", "", "strong all(U)", false}, // a sigh is a step of user 1
		{"A [] (waits(1) -> A <> prints(1))", "", "", "weak finish, strong start(U)", true},
		{"E <> E [] waits(1)", "", "", "weak finish, weak start(U)", true},
		{"E <> E [] waits(1)", "", "", "weak finish, strong start(U)", false},
		{"[] <> fired(job(U = 2))", "(job(1) | job(2)) !", "job", "weak job", false},
		{"[] <> fired(job(U = 2))", "(job(1) | job(2)) !", "job", "weak opaque(job)(U)", true},
		// A hidden choice hides nothing, and a failed state enables nothing.
		{"<> prints(1)", hidden, "", "", false},
		{"<> prints(1)", hidden, "", "weak start", true},
		{"[] ~ enabled(start)", "submit[U <- 1] ; (start ; fail | sigh !)", "", "", true},
		{"[] (fired(start(U = 1)) -> prints(1))", "", "", "", true},
		{"[] (prints(1) -> fired(start[U <- 1]))", "", "", "", false},
		{"[] (enabled(finish(U=1 + 1)) <-> prints(2))", "", "", "", true},
		{"A [] (fired(submit(U = 1)) -> E O fired(sigh(U = 1)))", "", "", "", true},
		{"~ fired(all) /\\ O [] fired(all)", "", "", "", true},
		{"[] ~ deadlock", "", "", "", true},
		{"<> [] (solution /\\ ~ deadlock /\\ ~ enabled(all))", "job(1)", "", "", true},
		{"[] (solution -> ~ waits(1))", "submit[U <- 1] ; (idle | start)", "", "", false},
	} {
		claim := analysis.Claim{Initial: "two", Formula: test.formula, Strategy: test.strategy, Opaque: strings.Fields(test.opaque), Assumptions: test.assume}
		if got := check(t, source, claim).Verdict; got == report.Holds != test.holds {
			t.Errorf("%v: %s", claim, got)
		}
	}
}

func TestAssumptionsWithFiniteIteration(t *testing.T) {
	source, finite := fixture.Load(t, office), report.ModelOptions{KleeneIteration: true}
	claim := analysis.Claim{Initial: "two", Formula: "[] ~ enabled(sigh)", Strategy: "submit ; (sigh + ; fail | start)", Assumptions: "weak sigh"}
	if got := checkIn(t, mode.Fast(), source, claim, finite); got.Verdict != report.Holds || got.Vacuous {
		t.Errorf("a step into an iteration that can only fail counts as enabled: %+v", got)
	}
	if got := check(t, source, claim); got.Verdict != report.Violated {
		t.Errorf("an endless iteration is an execution, but the verdict is %s", got.Verdict)
	}
}

func TestAssumptionsEqualTheirEncoding(t *testing.T) {
	source := fixture.Load(t, office)
	rapid.Check(t, func(t *rapid.T) {
		var assumptions, premises []string
		for len(premises) < 2 {
			labels := rapid.SampledFrom([]string{"submit", "start", "finish", "start|finish", "sigh|start", "all"}).Draw(t, "labels")
			kind, modality := "weak ", "<> []"
			if rapid.Bool().Draw(t, "strong") {
				kind, modality = "strong ", "[] <>"
			}
			variable, instances := "", []string{""}
			if rapid.Bool().Draw(t, "each") {
				variable, instances = "(U)", []string{"(U = 1)", "(U = 2)"}
			}
			assumptions = append(assumptions, kind+labels+variable)
			for _, instance := range instances {
				premises = append(premises, fmt.Sprintf("(%s enabled(%s) -> [] <> fired(%[2]s))", modality, labels+instance))
			}
		}
		claim := analysis.Claim{
			Initial: "two", Assumptions: strings.Join(assumptions, ", "),
			Formula:  rapid.SampledFrom([]string{"served(1)", "[] <> ~ waits(2)", "<> (prints(1) \\/ prints(2))", "<> [] ~ prints(1)"}).Draw(t, "formula"),
			Strategy: rapid.SampledFrom([]string{"", "all !", "(submit | start ; finish) *", "(submit ; sigh * | submit ; start | finish) !", "(finish or-else all) !"}).Draw(t, "strategy"),
		}
		native, quantified, encoded := check(t, source, claim).Verdict, claim, claim
		quantified.Formula = "A (" + claim.Formula + ")"
		encoded.Formula, encoded.Assumptions = "("+strings.Join(premises, ` /\ `)+") -> ("+claim.Formula+")", ""
		plain := checkIn(t, mode.Plain(), source, encoded, report.ModelOptions{}).Verdict
		if got := []report.Verdict{native, check(t, source, quantified).Verdict, check(t, source, encoded).Verdict}; slices.ContainsFunc(got, func(v report.Verdict) bool { return v != plain }) {
			t.Fatalf("%v: %v, but the automaton of its encoding gives %s", claim, got, plain)
		}
	})
}

func TestALoopSaysHowItIsFairAndToWhatItIsNot(t *testing.T) {
	claim := analysis.Claim{Initial: "two", Formula: "served(1)", Assumptions: "weak submit|finish(U), weak start(U)", Strategy: "(submit | start | finish) !"}
	result := check(t, fixture.Load(t, office), claim)
	want := "`start` with U = 1 is enabled again and again in the loop and never fires"
	if len(result.Unfair) != 1 || result.Unfair[0].Message != want || result.Unfair[0].Assumption != "strong start(U)" || result.Unfair[0].Location.Line != 13 {
		t.Errorf("unfair to %+v", result.Unfair)
	}
	for _, want := range []string{"weak start(U): `start` with U = 1 is not enabled at step", "weak start(U): `start` with U = 2 fires at step"} {
		if got := result.Counterexample.Fairness; !slices.ContainsFunc(got, func(line string) bool { return strings.HasPrefix(line, want) }) {
			t.Errorf("%q lacks %q", got, want)
		}
	}
}

func TestFaultyActions(t *testing.T) {
	source := fixture.Load(t, office)
	for _, test := range [][3]string{
		{"True", "weak strat", "`strat` can never occur: it is the label of no rule"},
		{"True", "weak submit(R)", "the rule `submit` has no variable `R`"},
		{"True", "weak all(Z)", "no rule has these variables"},
		{"True", "weak job", "a strategy that is not opaque"},
		{"True", "fair start", "expected `weak` or `strong`, but found `fair`"},
		{"True", "weak start strong finish", "expected `,`, but found `strong`"},
		{"True", "weak start|", "expected the label of a rule after `|`"},
		{"<> fired(start(1))", "", "expected `=` and a value"},
		{"<> fired(start(U = U))", "", "stands for nothing"},
		{"<> fired(start(U = away))", "", "away"},
		{"<> fired(start", "", "expected `)`"},
	} {
		property, _, diagnostics := source.ParseProperty(source.Module, analysis.Claim{Initial: "two", Formula: test[0], Assumptions: test[1]})
		if !property.Broken || !strings.Contains(diagnostics[0].Message, test[2]) {
			t.Errorf("%q: %v", test, diagnostics)
		}
	}
	property, _, _ := source.ParseProperty(source.Module, analysis.Claim{Initial: "two", Formula: "mu X . prints(1) \\/ <.> X", Assumptions: "weak start"})
	if _, err := query.Check(t.Context(), source.Snapshot, property, report.CheckOptions{}); err == nil || !strings.Contains(err.Error(), "mu-calculus") {
		t.Errorf("assumptions in the mu-calculus: %v", err)
	}
}

func TestEventsLeaveAModulesOwnNamesAlone(t *testing.T) {
	source := fixture.Load(t, `load model-checker
mod GUN is
  including MODEL-CHECKER .
  ops loaded empty : -> State [ctor] .
  rl [shoot] : loaded => empty .
  op shoot : -> Nat .
  op fired : Nat -> Prop .
  op deadlock : -> Prop .
  eq loaded |= fired(shoot) = true .
  eq loaded |= deadlock = true .
endm`)
	if got := check(t, source, analysis.Claim{Initial: "loaded", Formula: "fired(shoot) /\\ deadlock /\\ enabled(shoot)"}); got.Verdict != report.Holds {
		t.Errorf("got %+v", got)
	}
}

func TestDeadlocksNeedNoPropositions(t *testing.T) {
	source := fixture.Load(t, `mod STAIRS is
  protecting NAT .
  sort Step .
  op at : Nat -> Step [ctor] .
  var N : Nat .
  crl [climb] : at(N) => at(N + 1) if N < 9 .
  rl [lift] : at(2) => at(8) .
endm`)
	trace := check(t, source, analysis.Claim{Initial: "at(0)", Formula: "[] ~ deadlock"}).Counterexample
	if trace == nil || *trace.Violation != 4 || trace.Cycle[0].Term != "at(9)" {
		t.Errorf("got %+v", trace)
	}
}
