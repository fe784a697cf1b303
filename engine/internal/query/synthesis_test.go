package query_test

import (
	"context"
	"errors"
	"os"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"maudelens/analysis"
	"maudelens/engine/internal/fixture"
	"maudelens/engine/internal/query"
	"maudelens/engine/report"
)

func trySynthesis(t rapid.TB, source fixture.Source, claim analysis.Claim, options report.SynthesisOptions) (*report.SynthesisResult, error) {
	t.Helper()
	property, _, diagnostics := source.ParseProperty(source.Module, claim)
	if property.Broken {
		t.Fatalf("%v: %v", claim, diagnostics)
	}
	return query.Synthesize(context.Background(), source.Snapshot, property, options)
}

func synthesize(t rapid.TB, source fixture.Source, claim analysis.Claim, control ...string) *report.SynthesisResult {
	t.Helper()
	result, err := trySynthesis(t, source, claim, report.SynthesisOptions{Control: control})
	if err != nil {
		t.Fatalf("%v: %v", claim, err)
	}
	return result
}

func example(t *testing.T, name string) string {
	text, err := os.ReadFile("../../../testdata/" + name + ".maude")
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// A counter without a bound.
const dial = `load model-checker
mod DIAL is
  including MODEL-CHECKER . protecting NAT .
  sort Dial . subsort Dial < State .
  op dial : Nat -> Dial [ctor] .
  var N : Nat .
  rl [up] : dial(N) => dial(N + 1) .
  rl [down] : dial(s N) => dial(N) .
  ops low goal : -> Prop [ctor] .
  ceq dial(N) |= low = true if N < 9 .
  eq dial(3) |= goal = true .
endm
`

// No short guard describes the numbers that lose.
const scatter = `load model-checker
mod SCATTER is
  including MODEL-CHECKER . protecting NAT .
  sort Spot . subsort Spot < State .
  ops me you : Nat -> Spot [ctor] .
  op trap : -> Spot [ctor] .
  var N : Nat .
  rl [hop] : me(N) => you((N + 1) rem 400) .
  rl [hop] : me(N) => you((N + 2) rem 400) .
  rl [hop] : me(N) => you((N + 3) rem 400) .
  rl [reply] : you(N) => me(N) .
  crl [spring] : you(N) => trap if ((N * N * N) rem 401) rem 2 = 0 /\ N rem 3 =/= 0 /\ N < 398 .
  op caught : -> Prop [ctor] .
  eq trap |= caught = true .
endm
`

const shop = `load model-checker
omod SHOP is
  including MODEL-CHECKER . protecting NAT .
  subsort Configuration < State . subsort Nat < Oid .
  sort Phase . ops off on : -> Phase [ctor] .
  class Oven | phase : Phase .
  var O : Oid . var C : Configuration .
  rl [light] : < O : Oven | phase : off > => < O : Oven | phase : on > .
  rl [cool] : < O : Oven | phase : on > => < O : Oven | phase : off > .
  rl [poke] : < O : Oven | > => < O : Oven | > .
  op cold : -> Configuration .
  eq cold = < 1 : Oven | phase : off > < 2 : Oven | phase : off > < 3 : Oven | phase : off > .
  op hot : Oid -> Prop [ctor] .
  eq < O : Oven | phase : on > C |= hot(O) = true .
endom
`

const relay = `load model-checker
mod RELAY is
  including MODEL-CHECKER .
  sort Wire . ops dark lit burnt : -> Wire [ctor] .
  op [_] : Wire -> State [ctor frozen] .
  vars W X : Wire .
  rl [light] : dark => lit . rl [burn] : lit => burnt .
  crl [lift] : [W] => [X] if W => X /\ W =/= X .
  rl [reset] : [lit] => [dark] .
  op broken : -> Prop [ctor] .
  eq [burnt] |= broken = true .
endm
`

func TestSynthesis(t *testing.T) {
	crossing, dinner := example(t, "crossing"), example(t, "philosophers")
	const oneHot = `[] ~ (hot(1) /\ hot(2) \/ hot(1) /\ hot(3) \/ hot(2) /\ hot(3))`
	for _, test := range []struct {
		model, initial, formula, strategy, assume, control string
		// want is in the text, which has at most so many lines. Without lines, it is in the notes on a play.
		want  string
		lines int
	}{
		{dinner, "table(5)", "[] ~ deadlock", "", "", "", "(takeLeft | takeRight) ; test(all) ; controller", 8},
		{dinner, "table(5)", "[] <> someoneEats(5)", "", "", "", "test(all)", 8},
		{dinner, "table(3)", "[] everyoneWillEat(3)", "parity", "", "", "controller-3", 24},
		{dinner, "table(3)", "[] ~ eats(1)", "turns(0, 3)", "", "", "", 0},
		{crossing, "quiet", "[] ~ crash", "", "", "raise lower clear", "not(match C s.t. C |= carGoes) ; clear ; ", 12},
		{crossing, "quiet", "[] ~ crash", "", "", "lower clear", "", 12},
		{crossing, "quiet", "[] ~ crash", "", "", "lower", "", 0},
		{crossing, "quiet", `[] ~ crash /\ served`, "", "", "raise lower clear", "Assuming `weak lower` may help", 0},
		{crossing, "quiet", `[] ~ crash /\ served`, "", "weak lower", "raise lower clear", "", 30},
		{office, "two", "served(1)", "", "", "start", "Assuming `weak start`", 0},
		{office, "two", `served(1) /\ served(2)`, "", "weak start(U), weak finish", "start", "controller-2", 20},
		{shop, "cold", oneHot, "", "", "light", "not(amatch < ", 10},
		{shop, "cold", "[] ~ fired(poke(O = 2))", "", "", "poke", "poke[O:Oid <- 1]", 10},
		{dial, "dial(0)", "[] low", "", "", "up", "up ; (match D s.t. D |= low)", 9},
		{dial, "dial(0)", "<> goal", "", "", "", "all !", 10},
		{dial, "dial(3)", "<> goal", "", "", "", "sd controller := all ! .", 6},
		{scatter, "me(0)", "[] ~ caught", "", "", "hop", "hop ; not(spring)", 10},
		{strings.Replace(scatter, "[spring] :", "", 1), "me(0)", "[] ~ caught", "", "", "hop", "listed(row(", 400},
		{strings.Replace(scatter, "[spring] :", "", 1), "me(0)", "<> [] ~ caught", "", "", "hop", "listed(row(", 400},
		{relay, "[dark]", "[] ~ broken", "", "", "", "lift{all *}", 10},
	} {
		claim := analysis.Claim{Initial: test.initial, Formula: test.formula, Strategy: test.strategy, Assumptions: test.assume}
		var control []string
		result := synthesize(t, fixture.Load(t, test.model), claim, append(control, strings.Fields(test.control)...)...)
		verdict, text := report.Found, result.Text
		if test.lines == 0 {
			verdict, text = report.Impossible, strings.Join(result.Notes, " ")
		}
		if result.Verdict != verdict || !strings.Contains(text, test.want) || strings.Count(result.Text, "\n") > test.lines {
			t.Errorf("%v: want %s with %q in %d lines, got %s %s\n%s", claim, verdict, test.want, test.lines, result.Verdict, result.Reason, text)
		}
	}
}

func TestSynthesisRefusesWhatMakesNoGame(t *testing.T) {
	source := fixture.Load(t, office)
	for want, test := range map[string]struct {
		analysis.Claim
		report.SynthesisOptions
	}{
		"did you mean `start`?":   {analysis.Claim{Formula: "True"}, report.SynthesisOptions{Control: []string{"strat"}}},
		"its labels are submit, ": {analysis.Claim{Formula: "True"}, report.SynthesisOptions{Control: []string{"zzzzzz"}}},
		"named `job` already":     {analysis.Claim{Formula: "True"}, report.SynthesisOptions{Name: "job"}},
		"cannot name a strategy":  {analysis.Claim{Formula: "True"}, report.SynthesisOptions{Name: "a b"}},
		"the formula is in CTL":   {Claim: analysis.Claim{Formula: "A [] E <> prints(1)"}},
		"about a controlled rule": {Claim: analysis.Claim{Formula: "[] enabled(start)"}},
		"write `deadlock`":        {Claim: analysis.Claim{Formula: "<> solution"}},
		"allows no execution":     {Claim: analysis.Claim{Formula: "True", Strategy: "finish"}},
		"with opaque calls":       {Claim: analysis.Claim{Formula: "True", Strategy: "job(1)", Opaque: []string{"job"}}},
	} {
		test.Initial = "two"
		_, err := trySynthesis(t, source, test.Claim, test.SynthesisOptions)
		if _, isInput := errors.AsType[*report.InputError](err); !isInput || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func TestSynthesisOnAnInfiniteGameIsUnknown(t *testing.T) {
	options := report.SynthesisOptions{Limits: report.Limits{MaxStates: 500}}
	result, err := trySynthesis(t, fixture.Load(t, dial), analysis.Claim{Initial: "dial(0)", Formula: "[] <> goal"}, options)
	if err != nil || result.Verdict != report.Unknown || result.Limit != report.StateLimit || result.Text != "" {
		t.Errorf("got %+v, %v", result, err)
	}
}
