package engine_test

import (
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"maudelens/analysis"
	"maudelens/engine"
	"maudelens/engine/internal/fixture"
)

// Each member of a club is in a mood, and may admire another. The tests add statements before its end.
const club = `load model-checker
fmod NAME is
  sort Name .
  ops ann bob cy dee : -> Name [ctor] .
endfm
view Name from TRIV to NAME is sort Elt to Name . endv
smod CLUB is
  including MODEL-CHECKER .
  protecting SET{Name} + LIST{Name} + NAT .
  sorts Mood Member Club .
  subsorts Member < Club < State .
  ops calm glad sore : -> Mood [ctor] .
  op <_:_|_> : Name Mood Set{Name} -> Member [ctor] .
  op none : -> Club [ctor] .
  op __ : Club Club -> Club [ctor assoc comm id: none] .
  op {_} : Club -> State [ctor] .
  vars X Y : Name .  vars S T : Set{Name} .  vars M N : Mood .  var C : Club .  var K : Nat .
  op start : -> State .
  eq start = { < ann : calm | empty > < bob : calm | empty > < cy : calm | empty > } .
  op count : Mood Club -> Nat .
  eq count(M, < X : M | S > C) = s count(M, C) .
  eq count(M, C) = 0 [owise] .
  op is : Name Mood -> Prop [ctor] .
  op many : Mood Nat -> Prop [ctor] .
  ops mutual odd : -> Prop [ctor] .
  eq { < X : M | S > C } |= is(X, N) = M == N .
  eq { C } |= many(M, K) = count(M, C) >= K .
  eq { < X : M | (Y, S) > < Y : N | (X, T) > C } |= mutual = true .
  strat visit : Name @ State .
  strat rounds @ State .
`

const cheer = "rl [cheer] : < X : calm | S > => < X : glad | S > .\n"

func TestSymmetryIsRefused(t *testing.T) {
	for _, test := range []struct{ statements, strategy, assumptions, want string }{
		{"rl [snub] : < ann : glad | S > => < ann : sore | S > .", "", "", "the rule `snub` tells `ann` and `bob` apart"},
		{"rl [a] : < ann : glad | S > => none . rl [a] : < bob : glad | S > => none . rl [b] : < cy : glad | S > => none .", "", "", "tells `bob` and `cy` apart"},
		{"op boss : -> Name . eq boss = cy . crl < X : glad | S > => none if X = boss .", "", "", "this equation tells"},
		{"eq { < bob : glad | S > C } |= odd = true .", "", "", "this equation tells"},
		{"sort Vip . subsort Vip < Name . mb cy : Vip .", "", "", "this membership tells"},
		{"op who : Club -> Name . eq who(< X : M | S > C) = X . rl { < X : glad | S > C } => { < X : sore | who(C) > C } .", "", "", "depends on the order"},
		{"eq { < X : M | S > C } |= odd = M == glad .", "", "", "can be `"},
		{"eq < X : glad | S > < Y : glad | T > = < X : sore | S > < Y : calm | T > .", "", "", "depends on the order"},
		{"op mood : Club -> Mood . ceq mood(C) = M if < X : M | S > D:Club := C . eq { C } |= odd = mood(C) == glad .", "", "", "depends on the order"},
		{"op top : Club -> Mood . eq top(< ann : M | S > C) = M . eq top(< bob : M | S > C) = M . eq top(< cy : M | S > C) = M . eq { C } |= odd = top(C) == glad .", "", "", "depends on the order"},
		{"protecting META-LEVEL . crl < X : glad | S > => none if upTerm(X) = 'ann.Name .", "", "", "the built-in `upTerm`"},
		{"", "cheer[X <- ann] | cheer[X <- bob] | cheer[X <- cy]", "", "this part of the strategy tells"},
		{"sd visit(ann) := cheer .", "matchrew { < X : M | S > C } by C using visit(X)", "", "this definition of a strategy tells"},
		{"sd rounds := one(cheer) .", "rounds", "", "`one` takes the first"},
		{"", "", "weak cheer(X)", "each value of `X`"},
		{"", "cheer !", "weak cheer", "what is enabled"},
	} {
		source := fixture.Load(t, club+cheer+test.statements+"\nendsm")
		claim := analysis.Claim{Initial: "start", Formula: `[] (odd \/ ~ many(glad, 4)) /\ [] (O odd -> O odd \/ many(calm, 9)) /\ [] (odd -> ~ mutual)`, Strategy: test.strategy, Assumptions: test.assumptions, Options: "--symmetry Name"}
		result, err := engine.Check(t.Context(), source.Snapshot, claimOf(t, source, claim), engine.CheckOptions{})
		input, ok := errors.AsType[*engine.InputError](err)
		if !ok || !strings.Contains(input.Message, test.want) || len(input.Diagnostics) != 1 {
			t.Errorf("%v: got %+v, %v", test, result, err)
		} else if line := source.Line(input.Diagnostics[0].Span); test.statements != "" && line != strings.Count(club+cheer, "\n")+1 {
			t.Errorf("%v: refused at line %d", test, line)
		}
	}
}

func TestSymmetryCountsOrbits(t *testing.T) {
	const admire = "rl [admire] : < X : M | S > < Y : N | T > => < X : M | (Y, S) > < Y : N | T > .\n"
	const four = "{ < ann : calm | empty > < bob : calm | empty > < cy : calm | empty > < dee : calm | empty > }"
	for _, test := range []struct {
		statements, initial, formula string
		states                       int64
	}{
		{cheer, "start", "[] ~ many(glad, 4)", 4},
		{cheer, "start", "[] ~ is(ann, sore)", 6},
		{cheer, "start", `[] ~ (is(ann, sore) \/ is(bob, sore))`, 8},
		{cheer, "start", "A [] E <> many(glad, 3)", 4},
		{"rl [a] : < ann : calm | S > => none . rl [a] : < bob : calm | S > => none . rl [a] : < cy : calm | S > => none .", "start", "[] ~ mutual", 4},
		// The directed graphs on three and on four nodes without names.
		{admire, "start", "[] ~ many(glad, 1)", 16},
		{admire, four, "[] ~ many(glad, 1)", 218},
	} {
		got := checkWith(t, fixture.Load(t, club+test.statements+"\nendsm"), test.initial, test.formula, "--symmetry Name")
		if got.Verdict != engine.Holds || got.States != test.states {
			t.Errorf("%v: %s with %d states", test, got.Verdict, got.States)
		}
	}
}

func TestALoopOfRepresentativesIsUnrolled(t *testing.T) {
	source := fixture.Load(t, club+"rl [pass] : < X : glad | Y > < Y : calm | S > => < X : calm | Y > < Y : glad | S > .\nendsm")
	got := checkWith(t, source, "{ < ann : glad | bob > < bob : calm | cy > < cy : calm | ann > }", "<> mutual", "--symmetry Name")
	if got.States != 1 || got.Counterexample == nil || len(got.Counterexample.Cycle) != 3 {
		t.Errorf("got %+v", got)
	}
}

var clubs = flag.Int("clubs", 16, "the random models on which the other searches are compared with the exhaustive one")

type clubMaker struct{ *rand.Rand }

func (r clubMaker) of(choices ...string) string { return choices[r.IntN(len(choices))] }

// fill gives each # a mood.
func (r clubMaker) fill(text string) string {
	for strings.Contains(text, "#") {
		text = strings.Replace(text, "#", r.of("calm", "calm", "glad", "sore"), 1)
	}
	return text
}

func (r clubMaker) statements() string {
	text := "rl [a] : < X : calm | S > => < X : # | S > .\n"
	for _, label := range []string{"a", "b", "b", "c"} {
		text += strings.Replace(r.of(
			"rl [] : < X : # | S > => < X : # | empty > .",
			"rl [] : < X : # | empty > < Y : # | T > => < X : # | Y > < Y : # | T > .",
			"rl [] : < X : # | Y > < Y : M | T > => < X : M | empty > < Y : # | X > .",
			"crl [] : { < X : # | S > C } => { < X : # | S > C } if count(#, C) > 0 .",
			"crl [] : < X : # | S > < Y : M | T > => < X : # | S > < Y : M | T > if X in T or | S | > 0 .",
		), "[]", "["+label+"]", 1) + "\n"
	}
	// One model in four has an equation that may break the symmetry.
	text += r.of("", "", "", "eq { < X : # | S > C } |= odd = S == empty .\n")
	text += "sd visit(X) := a[X <- X] ; " + r.of("b[X <- X]", "try(c)", "(b[X <- X] | c) ; a[X <- X]") + " .\n"
	return r.fill(text + "sd rounds := " + r.of(
		"(matchrew V:State s.t. { < X : M | S > C } := V:State by V:State using visit(X)) *",
		"(matchrew { P:Member Q:Member C } by P:Member using (a ; try(b)), Q:Member using a *) ; try(c) ; rounds",
		"(amatchrew P:Member s.t. < X : # | S > := P:Member by P:Member using (a ; a[X <- X] *)) ; b ? rounds : c *",
	) + " .\nendsm")
}

func (r clubMaker) claim() analysis.Claim {
	prop := func() string {
		return r.fill(r.of("many(#, 2)", "many(#, 3)", "~ many(#, 1)", "mutual", "~ mutual", "odd", "is(ann, #)", "~ is(cy, #)"))
	}
	claim := analysis.Claim{
		Initial:  r.fill(r.of("start", "start", "{ < ann : # | bob > < bob : # | empty > < cy : calm | empty > }")),
		Strategy: r.of("", "", "rounds"),
	}
	shapes := []string{"[] ~ P", "[] (P -> <> Q)", "<> [] P", "[] (P -> O Q)", "P U Q", "[] <> P -> [] <> Q", "[] (fired(a(X <- bob)) -> P)"}
	if claim.Strategy == "" {
		claim.Assumptions = r.of("", "", "weak a", "strong b, weak all")
		shapes = append(shapes, "A [] E <> P", "E (P U Q)", "[] (enabled(b) -> P)")
	}
	claim.Formula = strings.NewReplacer("P", prop(), "Q", prop()).Replace(r.of(shapes...))
	return claim
}

// Each counterexample is replayed by the engine, and one that fails that is unknown.
func TestOtherSearchesAgreeWithTheExhaustiveOne(t *testing.T) {
	counts := map[string]int{}
	for seed := range uint64(*clubs) {
		r := clubMaker{rand.New(rand.NewPCG(seed, 19))}
		text := r.statements()
		source := fixture.Load(t, club+text)
		for range 4 {
			claim := r.claim()
			want := verdictOf(t, source, claim, engine.CheckOptions{})
			searches := []string{"--symmetry Name"}
			if want.Logic == "LTL" {
				searches = append(searches, r.of("--simulate=40 --depth 30", "--depth 3", "--depth 999 --symmetry Name", "--guide (a | b) *"))
			}
			for _, claim.Options = range searches {
				got, err := engine.Check(t.Context(), source.Snapshot, claimOf(t, source, claim), engine.CheckOptions{})
				if err != nil && strings.Contains(err.Error(), "depends on the order") && strings.Contains(text, "|= odd") {
					continue
				} else if err != nil {
					t.Fatalf("seed %d: %v: %v\n%s", seed, claim, err, text)
				}
				bounded := got.Verdict == engine.Unknown && slices.Contains([]engine.Limit{"runs", "steps"}, got.Limit) && !strings.Contains(claim.Options, "999")
				if got.Verdict != want.Verdict && !bounded || got.Verdict == engine.Holds && (got.Simulation != nil || got.Vacuous != want.Vacuous) {
					t.Fatalf("seed %d: %v is %s (%s), but %s without its options\n%s", seed, claim, got.Verdict, got.Reason, want.Verdict, text)
				}
				if trace := want.Counterexample; bounded && got.Covered != nil && trace != nil && trace.Violation != nil && *trace.Violation <= *got.Covered {
					t.Fatalf("seed %d: %v misses a violation at step %d\n%s", seed, claim, *trace.Violation, text)
				}
				counts[fmt.Sprint(got.Verdict, " ", got.States < want.States && got.Symmetry != nil)]++
			}
		}
	}
	if counts["holds true"] < 5 || counts["violated true"] < 5 {
		t.Errorf("too few checks were reduced: %v", counts)
	}
	t.Log(counts)
}
