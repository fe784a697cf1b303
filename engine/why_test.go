package engine_test

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine"
	"maudelens/engine/internal/fixture"
	"maudelens/engine/report"
)

const depot = `load model-checker
smod DEPOT is
  protecting LIST{Nat} . protecting INT . including MODEL-CHECKER .
  sorts Item Stock . subsort Item < Stock < State .
  op none : -> Stock [ctor] .
  op _&_ : Stock Stock -> Stock [ctor assoc comm id: none] .
  ops bin want : Int -> Item [ctor] .
  op belt : List{Nat} -> Item [ctor] .
  op sealed : Stock -> Item [ctor frozen] .
  vars N M : Nat . var L : List{Nat} . var S : Stock . var I : Int .
  ops half twice price : Nat -> Nat .
  eq half(0) = 0 .
  eq half(s s N) = s half(N) .
  ceq twice(N) = M if N < 10 /\ M := N + N .
  op loop : Nat -> Nat .
  eq loop(N) = if N == 0 then 0 else loop(sd(N, 1)) fi .
  op grow : Nat -> Nat .
  eq grow(N) = grow(s N) .
  op fib : Nat -> Nat [memo] .
  eq fib(0) = 0 . eq fib(1) = 1 . eq fib(s s N) = fib(N) + fib(s N) .
  rl [take] : bin(N) => none .
  rl [serve] : bin(N) & want(N) => none .
  rl [sum] : bin(N + 1) & want(0) => none .
  crl [split] : want(N) => want(M) & want(M) if N > 1 and N rem 2 == 0 /\ M := half(N) /\ twice(M) = N .
  crl [peel] : belt(L) => bin(M) if M 7 := L .
  rl [pair] : belt(N N L) => belt(L) .
  crl [inner] : want(N) => none if belt(N) => none .
  ops empty full : -> Prop [ctor] .
  op has : Nat -> Prop [ctor] .
  eq bin(I) & S |= has(N) = I > N .
  eq none |= empty = true .
  eq S |= empty = false [owise] .
  sort Small . subsort Small < Item . op crate : Nat -> Item [ctor] .
  cmb crate(N) : Small if N < 3 .
  rl [lift] : X:Small & want(0) => none .
  strat drain : Nat @ Stock .
  sd drain(s N) := take ; drain(N) .
endsm
`

func claimIn(t *testing.T, source fixture.Source, initial, strategy string) *theory.Property {
	t.Helper()
	property, _, faults := source.ParseProperty(source.Module, analysis.Claim{Initial: initial, Strategy: strategy})
	if property.Broken {
		t.Fatal(faults)
	}
	return property
}

func reasonsText(reasons []report.Reason) (text string) {
	for _, r := range reasons {
		text += fmt.Sprintf("%s: %s [%s] (%s) ", r.About, r.Message, r.Code, reasonsText(r.Because))
	}
	return text
}

func TestWhyNamesTheObstacle(t *testing.T) {
	ballot, err := os.ReadFile("../docs/ballot.maude")
	if err != nil {
		t.Fatal(err)
	}
	type row struct{ term, subject, using, want string }
	const leader = "< n(0) : Node | role : leader > node(1) node(2)"
	for text, rows := range map[string][]row{
		string(ballot): {
			{"broken", "timeout", "", "rule `timeout`: `n(0)` has no `votedFor`"},
			{leader, "hasLeader", "", "the pattern has no variable for the other two objects: `n(1)`, `n(2)`"},
			{"quorum(2, 4)", "", "", "`2 * V >= Size` is `4 >= 4`, which is `true`"},
			{"start", "rigged", "", "rule `appoint`: the variable `J` is never bound"},
			{"start", "win", "", "`follower` in the `role` of `n(0)` does not match `candidate`"},
			{"start", "vote", "rigged", "the strategy does not offer it here: it tries `timeout`"},
			{"start", "appoint", "appoint[J:Nat <- 1]", "it applies"},
			{"broken", "", "", "the term is a deadlock: no rule applies rule `timeout`: `n(0)` has no `votedFor`"},
			{"start", "fixture.maude:23", "", "rule `timeout`: it applies"},
		},
		depot: {
			{"bin(-1)", "take", "", "`-1` is not a `Nat`"},
			{"sealed(bin(1))", "take", "", "argument 1 of `sealed` is frozen"},
			{"bin(1) & want(2)", "serve", "", "`N` is `1` already, and cannot also be `2` in `want(2)`"},
			{"bin(1)", "serve", "", "nothing matches `want(N)` in `bin(1)`"},
			{"bin(2) & want(0)", "sum", "", "`_+_` is a defined function"},
			{"want(3)", "split", "", "`N rem 2 == 0` is `1 == 0`, which is `false`"},
			{"want(20)", "split", "", "its sides are `twice(10)` and `20`"},
			{"belt(1 2)", "peel", "", "`2` in `1 2` does not match `7`"},
			{"belt(1 2 3)", "pair", "", "`N` is `1` already"},
			{"want(0)", "inner", "", "rewrites to nothing that matches `none`"},
			{"bin(2)", "has(2)", "", "`I > N` is `2 > 2`, which is `false`"},
			{"bin(2)", "empty", "", "`bin(2)` does not match `none`"},
			{"bin(2)", "full", "", "no equation can make `full` true"},
			{"crate(5) & want(0)", "lift", "", "membership for `crate(N)`: the condition `N < 3` is `false`"},
			{"half(5)", "", "", "`half(1)` is stuck"},
			{"half(-1)", "", "", "`half(-1)` has no sort: `-1` is not a `Nat`"},
			{"price(1)", "", "", "`price` has no equation"},
			{"twice(12)", "", "", "`N < 10` is `12 < 10`"},
			{"bin(1)", "drain(1)", "", "after 1 step definition `drain(s N)`: `0` does not match `s N`"},
			{"bin(1)", "take ! ; match bin(N)", "", "`match bin(N)`: `none` does not match `bin(N)`"},
			{"bin(1)", "not(take)", "", "`not(take)` fails, since `take` has a solution"},
			{"bin(1) & bin(2)", "top(take)", "", "`top` asks for the whole"},
			{"bin(1)", "take[N <- 2]", "", "`N` is `2` already"},
			{"want(0)", "inner{idle, idle}", "", "gives 2 strategies"},
			{"bin(1)", "take *", "", "has the solution `bin(1)`"},
		},
	} {
		source := fixture.Load(t, text)
		for _, r := range rows {
			answer, err := engine.Why(t.Context(), source.Snapshot, claimIn(t, source, r.term, r.using), report.WhyOptions{Subject: r.subject})
			if err != nil {
				t.Errorf("%v: %v", r, err)
			} else if got := answer.Summary + " " + reasonsText(answer.Reasons); !strings.Contains(got, r.want) {
				t.Errorf("%v:\n%s", r, got)
			}
		}
	}
}

func TestWhyFindsTheNearestMissAmongReachableStates(t *testing.T) {
	source := fixture.Load(t, depot)
	answer, err := engine.Why(t.Context(), source.Snapshot, claimIn(t, source, "belt(3 7)", ""), report.WhyOptions{Subject: "has(5)", Reachable: true})
	if err != nil || answer.Applies || answer.Term != "bin(3)" || len(answer.Path) != 1 || answer.States != 3 {
		t.Errorf("%+v, %v", answer, err)
	}
}

func TestReduceTrace(t *testing.T) {
	source := fixture.Load(t, depot)
	reduce := func(text string, options report.ReduceOptions) *report.Reduction {
		t.Helper()
		options.Trace = true
		r, err := engine.Reduce(t.Context(), source.Snapshot, claimIn(t, source, text, ""), options)
		if err != nil {
			t.Fatal(err)
		}
		return r
	}
	var show func([]report.Call) string
	show = func(calls []report.Call) (text string) {
		for _, c := range calls {
			text += fmt.Sprintf("[%s=%s%s%s]", c.Term, c.Result, strings.Repeat("✗", len(c.Failed)), show(c.Calls))
		}
		return text
	}
	for text, want := range map[string]string{
		"half(twice(1))": "[twice(1)=2[1 < 10=true][1 + 1=2]][half(2)=1✗[half(0)=0]]",
		"loop(1)":        "[loop(1)=0[1 == 0=false][sd(1, 1)=0][loop(0)=0[0 == 0=true]]]",
		"size(1 2 3)":    "[size(1 2 3)=3]",
		"twice(10)":      "[twice(10)=twice(10)✗[10 < 10=false]]",
	} {
		if got := show(reduce(text, report.ReduceOptions{}).Calls); got != want {
			t.Errorf("%s:\n got %s\nwant %s", text, got, want)
		}
	}
	if c := reduce("twice(4)", report.ReduceOptions{}).Calls[0]; !slices.Equal(c.Bindings, []report.Binding{{Variable: "N", Value: "4"}, {Variable: "M", Value: "8"}}) || c.Conditions[1].Values[0] != "8" || c.Location.Line != 14 {
		t.Errorf("%+v", c)
	}
	if r := reduce("fib(80)", report.ReduceOptions{}); r.Calls[0].Result != r.Result || r.Limit != "" {
		t.Errorf("%+v", r)
	}

	// A loop is flat, and any page of it can be had.
	loop := reduce("loop(20000)", report.ReduceOptions{Depth: 1}).Calls[0]
	page := reduce("loop(20000)", report.ReduceOptions{Under: loop.ID, From: loop.Count - 1})
	if loop.Count != 20002 || loop.Calls != nil || show(page.Calls) != "[loop(0)=0[0 == 0=true]]" {
		t.Errorf("%+v, then %s", loop, show(page.Calls))
	}
	if got := show(reduce("loop(20000)", report.ReduceOptions{Under: page.Calls[0].ID}).Calls); got != "[0 == 0=true]" {
		t.Error(got)
	}
	if r := reduce("grow(0)", report.ReduceOptions{}); r.Limit == "" || r.Calls[0].Result != "" || r.Calls[0].Calls[0].Term != "grow(1)" {
		t.Errorf("a reduction without an end: %+v", r)
	}
}

func TestSteps(t *testing.T) {
	source := fixture.Load(t, depot)
	property := claimIn(t, source, "bin(1) & bin(2)", "take ; take | take ; serve")
	fork, err := engine.Steps(t.Context(), source.Snapshot, property, report.StepOptions{})
	if err != nil || len(fork.Choices) != 2 || fork.Choices[0].Substitution[0].Value != "1" {
		t.Fatalf("%+v, %v", fork, err)
	}
	// The hidden choice between the branches is still open.
	fork, err = engine.Steps(t.Context(), source.Snapshot, property, report.StepOptions{Path: []report.Move{fork.Choices[0].Move}, Until: "empty"})
	if err != nil || len(fork.Path) != 2 || !fork.Solution || fork.Term != "none" {
		t.Errorf("%+v, %v", fork, err)
	}
	_, err = engine.Steps(t.Context(), source.Snapshot, property, report.StepOptions{Path: []report.Move{{Label: "serve", Term: "none"}}})
	if _, ok := errors.AsType[*engine.InputError](err); !ok {
		t.Errorf("a path that is none: %v", err)
	}
	_, err = engine.Steps(t.Context(), source.Snapshot, property, report.StepOptions{Until: "empty", Limits: engine.Limits{MaxStates: 1}})
	if _, ok := errors.AsType[*engine.LimitError](err); !ok {
		t.Errorf("a search beyond its limit: %v", err)
	}
}
