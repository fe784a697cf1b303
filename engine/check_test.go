package engine_test

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine"
	"maudelens/engine/internal/fixture"
	"maudelens/engine/report"
)

// The tests name lines of this text.
const lamps = `load model-checker
smod LAMPS is
  including MODEL-CHECKER + STRATEGY-MODEL-CHECKER + LTL-SIMPLIFIER + SAT-SOLVER .
  sorts Lamp Room Counter .
  subsorts Room Counter < State .
  ops off on dead : -> Lamp [ctor] .
  op λ<_,_> : Lamp Lamp -> Room [ctor] .
  op count : Nat -> Counter [ctor] .
  vars L M : Lamp .
  var N : Nat .
  rl [light] : off => on .
  rl [dim] : on => off .
  rl [burn] : λ< on, L > => λ< dead, L > .
  rl [tick] : count(N) => count(s N) .
  ops left right : Lamp -> Prop [ctor] .
  ops big stuck endless never : -> Prop [ctor] .
  op undefined : Nat -> Formula .
  op spin : Nat -> Bool .
  op first : Room -> Lamp .
  eq λ< L, M > |= left(L) = true .
  eq λ< L, M > |= right(M) = true .
  eq count(N) |= big = N > 2 .
  eq λ< L, M > |= endless = spin(0) .
  eq spin(N) = not spin(s N) .
  eq first(λ< L, M >) = L .
  strats both blink twice @ State .
  strat grow : Nat @ State .
  sd both := matchrew λ< L, M > by L using light, M using light .
  sd blink := light ; dim ; blink .
  sd twice := both ; dim ; dim .
  sd grow(N) := light ; dim ; grow(s N) .
endsm
`

const dark = "λ< off, off >"

func claimOf(t *testing.T, source fixture.Source, claim analysis.Claim) *theory.Property {
	t.Helper()
	property, _, diagnostics := source.ParseProperty(source.Module, claim)
	if property.Broken {
		t.Fatalf("%v: %v", claim, diagnostics)
	}
	return property
}

func verdictOf(t *testing.T, source fixture.Source, claim analysis.Claim, options engine.CheckOptions) *engine.CheckResult {
	t.Helper()
	result, err := engine.Check(t.Context(), source.Snapshot, claimOf(t, source, claim), options)
	if err != nil {
		t.Fatalf("%v: %v", claim, err)
	}
	return result
}

// outline gives the labels of a trace, with the cycle in parentheses.
func outline(trace *engine.Trace) string {
	if trace == nil {
		return ""
	}
	labels := func(steps []engine.Step) string {
		var names []string
		for _, step := range steps {
			names = append(names, step.Label)
		}
		return strings.Join(names, " ")
	}
	return strings.TrimSpace(labels(trace.Prefix) + " (" + labels(trace.Cycle) + ")")
}

func TestCheckVerdicts(t *testing.T) {
	source := fixture.Load(t, lamps)
	for _, test := range []struct{ initial, formula, strategy, opaque, want string }{
		{dark, "<> left(on)", "", "", "LTL violated (light dim): left(on) is never true"},
		{"λ< dead, dead >", "[] <> left(on)", "", "", "LTL violated (deadlock): left(on) is never true in the loop"},
		{dark, "[] ~ right(on)", "both", "", "LTL violated light light (solution): right(on) is true at step 3"},
		{dark, "[] (left(on) -> right(on))", "twice", "both", "LTL violated opaque(both) dim dim (solution): left(on) is true and right(on) is false at step 3"},
		{dark, "[] (left(on) -> <> left(off))", "both", "", "LTL violated light light (solution): left(on) is true at step 2, but left(off) is never true from step 2 on"},
		{dark, "[] <> left(off)", "blink", "", "LTL holds : "},
		{"count(0)", "[] ~ big", "", "", "LTL violated tick tick tick  (): big is true at step 4"},
		{dark, "A [] E <> left(off)", "", "", "CTL violated light burn  (): E <> left(off) is false at step 3"},
		{dark, "E <> right(on)", "", "", "CTL holds light  (): right(on) is true at step 2"},
		{dark, "A [] ~ never", "", "", "CTL holds : "},
		{dark, "E <> never", "", "", "CTL violated : the formula is false in the initial state, and no single path shows why"},
		{dark, "E [] <> left(on)", "blink", "", "CTL* holds (light dim): this execution shows that E [] <> left(on) is true"},
		{dark, "< light > < burn > left(dead)", "", "", "mu-calculus holds light burn  (): left(dead) is true at step 3"},
		{dark, "nu X . [ burn ] False /\\ [.] X", "blink", "", "mu-calculus holds : "},
		{dark, "< opaque(both) > [ ~ dim ] False", "twice", "both", "mu-calculus holds opaque(both)  (): [ ~ dim ] False is true at step 2"},
		{dark, "<.> True /\\ [ ~ dim ] False", "idle", "", "mu-calculus holds solution  (): True is true at step 2"},
	} {
		claim := analysis.Claim{Initial: test.initial, Formula: test.formula, Strategy: test.strategy, Opaque: strings.Fields(test.opaque)}
		r := verdictOf(t, source, claim, engine.CheckOptions{Limits: engine.Limits{MaxStates: 1000}})
		if got := fmt.Sprintf("%s %s %s%s: %s", r.Logic, r.Verdict, outline(r.Counterexample), outline(r.Witness), r.Explanation); got != test.want {
			t.Errorf("%s using %s:\n got %s\nwant %s", test.formula, test.strategy, got, test.want)
		}
	}
}

func TestAStepTellsWhatChangedAndWhere(t *testing.T) {
	claim := analysis.Claim{Initial: "λ< on, off >", Formula: "[] ~ left(dead)", Strategy: "burn"}
	options := engine.CheckOptions{Columns: []string{"first", "right(off)", "first(%t) == dead"}}
	options.ShowStrategy, options.StateLabel, options.EdgeLabel = true, "%i {first(%t)} %.2t", "%l@%n"
	source := fixture.Load(t, lamps)
	trace := verdictOf(t, source, claim, options).Counterexample
	want := engine.Step{
		Term: "λ< on, off >", Label: "burn",
		Rule:         &engine.Location{File: "/fixture.maude", Line: 13, Column: 3, EndLine: 13, EndColumn: 43},
		Substitution: []engine.Binding{{Variable: "L", Value: "off"}},
		Rewritten:    []engine.TextRange{{Start: 3, End: 5}}, Replacement: []engine.TextRange{{Start: 3, End: 7}},
		Propositions: []bool{false}, Columns: []string{"on", "true", "false"},
		Pending: "burn", StateLabel: "1 on λ<", EdgeLabel: "burn@13",
		Tree: 2, Changes: []report.Change{{Before: "λ< on, off >", After: "λ< dead, off >"}},
		Position: &report.Position{Path: []int{}, Ranges: []engine.TextRange{{Start: 0, End: 12}}},
	}
	if !reflect.DeepEqual(trace.Prefix, []engine.Step{want}) {
		t.Errorf("got %+v, want %+v", trace.Prefix, want)
	}
	cells, err := engine.Column(t.Context(), source.Snapshot, claimOf(t, source, claim), trace, "left(on)", engine.Limits{})
	if !slices.Equal(cells, []string{"true", "false"}) {
		t.Errorf("a further column is %v, %v", cells, err)
	}
	claim = analysis.Claim{Initial: dark, Formula: "False", Strategy: "blink"}
	if place := verdictOf(t, source, claim, engine.CheckOptions{}).Counterexample.Cycle[1].Strategy; place.Line != 29 || place.Column != 23 {
		t.Errorf("dim is applied at %+v", place)
	}
}

func TestDoubtsAboutHolding(t *testing.T) {
	source := fixture.Load(t, lamps)
	for _, formula := range []string{"False", "E <> never", "< dim > True"} {
		if r := verdictOf(t, source, analysis.Claim{Initial: dark, Formula: formula, Strategy: "light ; fail"}, engine.CheckOptions{}); r.Verdict != engine.Holds || !r.Vacuous {
			t.Errorf("%s without executions: %+v", formula, r)
		}
	}
	claim := analysis.Claim{Initial: dark, Formula: "[] (right(on) -> left(on) \\/ never)", Strategy: "both"}
	r := verdictOf(t, source, claim, engine.CheckOptions{})
	var unused []string
	for _, item := range slices.Concat(r.NeverTrue, r.UnfiredRules) {
		unused = append(unused, fmt.Sprint(item.Name, ":", item.Location.Line))
	}
	if !r.Biased || r.Vacuous || !slices.Equal(unused, []string{"never:16", "dim:12", "burn:13", "tick:14"}) {
		t.Errorf("got %+v with %v", r, unused)
	}
	property := *claimOf(t, source, claim)
	property.FullMatchrew = true
	if r, err := engine.Check(t.Context(), source.Snapshot, &property, engine.CheckOptions{}); err != nil || r.Verdict != engine.Violated {
		t.Errorf("with every interleaving: %+v, %v", r, err)
	}
}

func TestKleeneIteration(t *testing.T) {
	source := fixture.Load(t, lamps)
	for strategy, want := range map[string]engine.Verdict{
		"(light ; dim) * ; light ; burn":                   engine.Holds,
		"((light ; dim) * ; light ; dim) * ; light ; burn": engine.Holds,
		"(light ; dim) * ; blink":                          engine.Violated,
	} {
		claim := analysis.Claim{Initial: dark, Formula: "<> left(dead)", Strategy: strategy}
		finite := engine.CheckOptions{ModelOptions: engine.ModelOptions{KleeneIteration: true}}
		if got := verdictOf(t, source, claim, finite).Verdict; got != want {
			t.Errorf("%s: %s", strategy, got)
		}
		if got := verdictOf(t, source, claim, engine.CheckOptions{}).Verdict; got != engine.Violated {
			t.Errorf("%s may repeat for ever, but %s", strategy, got)
		}
	}
}

func TestALimitGivesUnknown(t *testing.T) {
	source := fixture.Load(t, lamps)
	for _, test := range []struct {
		claim  analysis.Claim
		limits engine.Limits
		limit  engine.Limit
		reason string
	}{
		{analysis.Claim{Initial: "count(0)", Formula: "[] ~ never"}, engine.Limits{MaxStates: 99}, engine.StateLimit, "limit of 99 states"},
		{analysis.Claim{Initial: "count(0)", Formula: "A [] ~ never"}, engine.Limits{MaxStates: 99}, engine.StateLimit, "limit of 99 states"},
		{analysis.Claim{Initial: dark, Formula: "[] ~ never", Strategy: "grow(0)"}, engine.Limits{MaxStates: 99}, engine.StateLimit, "`grow` at fixture.maude:31"},
		{analysis.Claim{Initial: "count(0)", Formula: "[] ~ never"}, engine.Limits{Timeout: time.Millisecond}, engine.TimeLimit, "time limit of 1ms"},
		{analysis.Claim{Initial: "count(0)", Formula: "[] ~ never"}, engine.Limits{MaxMemory: 1 << 20}, engine.MemoryLimit, "memory limit of 1 MB"},
		{analysis.Claim{Initial: dark, Formula: "~ endless"}, engine.Limits{MaxMemory: 16 << 20}, engine.MemoryLimit, "memory limit of 16 MB"},
	} {
		r := verdictOf(t, source, test.claim, engine.CheckOptions{Limits: test.limits})
		if r.Verdict != engine.Unknown || r.Limit != test.limit || !strings.Contains(r.Reason, test.reason) || r.Passed() {
			t.Errorf("%v: %+v", test.claim, r)
		}
	}
}

func TestCancellingGivesUnknown(t *testing.T) {
	source := fixture.Load(t, lamps)
	ctx, cancel := context.WithCancel(t.Context())
	property := claimOf(t, source, analysis.Claim{Initial: "count(0)", Formula: "[] ~ never"})
	r, err := engine.Check(ctx, source.Snapshot, property, engine.CheckOptions{Progress: func(engine.Progress) { cancel() }})
	if err != nil || r.Verdict != engine.Unknown || r.Limit != engine.Cancelled {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestFaultyPropertiesGiveNoVerdict(t *testing.T) {
	source := fixture.Load(t, lamps)
	for formula, want := range map[string]string{
		"[] ~ undefined(3)":     "`undefined(3)` has the sort Formula and no equation reduces it",
		"[] <.> big":            "mixes logics",
		"A <> (mu X . <.> X)":   "mixes logics",
		"nu X . (X -> big)":     "`X` is not monotone",
		"(mu X . <.> X) \\/ X":  "`X` occurs outside",
		"[] ~ Anything:Formula": "variable",
	} {
		property, _, _ := source.ParseProperty(source.Module, analysis.Claim{Initial: dark, Formula: formula})
		var input *engine.InputError
		if r, err := engine.Check(t.Context(), source.Snapshot, property, engine.CheckOptions{}); !errors.As(err, &input) || !property.Broken && !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %+v, %v", formula, r, err)
		}
	}
}

func TestFaultyModulesGiveNoVerdict(t *testing.T) {
	const header = "load model-checker\nmod BASE is inc MODEL-CHECKER . pr META-LEVEL . op s : -> State . op bad : -> Prop .\n"
	for equation, want := range map[string]string{
		"eq s |= bad = ture .": "has errors",
		"eq s |= bad = metaUnify(['NAT], 'X:Nat =? '0.Zero, '%, 0) :: UnificationPair .": "`metaUnify` is not implemented",
	} {
		session := analysis.NewSession()
		text := header + equation + "\nendm\nmod MAIN is inc BASE .\n*** @check s |= [] ~ bad\nendm\n"
		snapshot, err := session.Analyze(t.Context(), analysis.Overlay{Buffers: map[string]string{"/a.maude": text}}, "/a.maude")
		if session.Close(); err != nil {
			t.Fatal(err)
		}
		var input *engine.InputError
		if r, err := engine.Check(t.Context(), snapshot, snapshot.Properties()[0], engine.CheckOptions{}); !errors.As(err, &input) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %+v, %v", equation, r, err)
		}
	}
}

func TestModelCheckCommandsAreProperties(t *testing.T) {
	const claim = "red modelCheck(" + dark + ", [] (right(on) -> left(on)), "
	source := fixture.Load(t, lamps+claim+"'both) .\n"+claim+"'both, nil, not false) .\n"+claim+"if true then 'both else 'x fi, 'both) .\n")
	for i, want := range []engine.Verdict{engine.Violated, engine.Holds, engine.Holds} {
		r, err := engine.Check(t.Context(), source.Snapshot, source.Properties()[i], engine.CheckOptions{})
		if err != nil || r.Verdict != want || r.Property.Strategy != "both" {
			t.Errorf("command %d: %+v, %v", i+1, r, err)
		}
	}
}

func TestOperators(t *testing.T) {
	source := fixture.Load(t, lamps+"smod MORE is inc LAMPS . inc MODEL-CHECKER+ . pr META-LEVEL . endsm")
	runner := engine.NewRunner(source.Snapshot, nil, engine.RunOptions{})
	for text, want := range map[string]string{
		"modelCheck(λ< dead, dead >, <> big)":                                                          "counterexample(nil, {λ< dead, dead >, deadlock})",
		"modelCheck(λ< dead, on >, [] left(dead))":                                                     "true",
		"modelCheck(λ< dead, off >, <> big, 'blink)":                                                   "counterexample(nil, {λ< dead, off >, 'light} {λ< dead, on >, 'dim})",
		"modelCheck(λ< off, off >, <> big, 'both, 'both 'twice)":                                       "counterexample({λ< off, off >, opaque('both)}, {λ< on, on >, solution})",
		"modelCheck+(λ< dead, dead >, E ([] left(dead)))":                                              "witness(nil, {λ< dead, dead >, deadlock})",
		"satSolve(big /\\ O ~ big)":                                                                    "model(big ; (~ big), True)",
		"satSolve([] big /\\ <> ~ big)":                                                                "false",
		"tautCheck([] big -> <> big)":                                                                  "true",
		"getType(metaReduce(upModule('LAMPS, true), 'modelCheck[upTerm(λ< dead, dead >), 'big.Prop]))": "'ModelCheckResult",
		"tautCheck(<> big)":                                                                            "counterexample(nil, ~ big)",
	} {
		got, err := runner.Reduce(t.Context(), source.Module, source.Term(text))
		if err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		printed := analysis.NewPrinter(source.Module, theory.PrintOptions{NoFormat: true}).Term(got)
		if printed = strings.NewReplacer("(nil).TransitionList", "nil", "(nil).FormulaList", "nil").Replace(printed); printed != want {
			t.Errorf("%s:\n got %s\nwant %s", text, printed, want)
		}
	}
}

func TestMetamodule(t *testing.T) {
	source := fixture.Load(t, lamps)
	for _, text := range []string{"upModule('LAMPS, false)", "upModule('LAMPS, true)"} {
		module, err := engine.Metamodule(t.Context(), source.Snapshot, source.Module, text, engine.Limits{})
		if err != nil {
			t.Fatal(err)
		}
		lowered := source
		lowered.Module = module
		if r := verdictOf(t, lowered, analysis.Claim{Initial: dark, Formula: "<> left(dead)", Strategy: "blink"}, engine.CheckOptions{}); outline(r.Counterexample) != "(light dim)" {
			t.Errorf("%s: %+v", text, r)
		}
	}
	var input *engine.InputError
	if _, err := engine.Metamodule(t.Context(), source.Snapshot, source.Module, "'x", engine.Limits{}); !errors.As(err, &input) {
		t.Errorf("a name is no module, but got %v", err)
	}
}
