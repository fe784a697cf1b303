package main

import (
	"encoding/json"
	"regexp"
	"slices"
	"strings"
	"testing"

	"maudelens/engine"
)

// A parcel is lost, spoilt or delivered. V is also the name that completion would choose.
const postModel = `omod POST is
  including MODEL-CHECKER .
  subsort Configuration < State .
  ops shop home van : -> Oid [ctor] .
  class Site | stock : Nat, note : String .
  msg parcel : Oid String -> Msg .
  op sad : -> Prop [ctor] .
  op start : -> Configuration .
  var V : Nat . var S : String . var O : Oid . var M : Msg . var C : Configuration .
  rl [ship] : < shop : Site | stock : s V > => < shop : Site | stock : V > parcel(home, "<b>a;  #b") .
  rl [take] : parcel(O, S) < O : Site | stock : V > => < O : Site | stock : s V, note : S > .
  rl [drop] : M < van : Site | stock : 0 > => < van : Site | stock : 1 > .
  rl [burn] : < van : Site | stock : 0 > < shop : Site | stock : 0 > => < van : Site | stock : 2 > < shop : Site | > .
  rl [idle] : < van : Site | stock : s V > => < van : Site | > .
  eq start = < shop : Site | stock : 2, note : "" > < home : Site | stock : 0, note : "" > < van : Site | stock : 0, note : "" > .
  eq < van : Site | stock : s V > C |= sad = true .
  op full : -> Prop [ctor] .
  eq < home : Site | stock : 2 > C |= full = true .
endom
`

func TestTracesReadAsChanges(t *testing.T) {
	for _, test := range []struct {
		args        string
		want, lacks []string
	}{
		{"check|start|[] ~ sad", []string{"shop : Site  stock: 2", "at shop with V = 1\n", "shop.stock: 2 → 1", `+ parcel(home, "<b>a;  #b")`,
			"van.stock: 0 → 1", "failed at step 3"}, []string{"Atts", "V2", "idle"}},
		{"check|start|[] ~ sad|--unfold", []string{"↓ idle", "back to step"}, nil},
		{"check|start|[] ~ sad|--only|van", []string{"⋮ 1 other step", "↓ drop"}, []string{"↓ ship"}},
		{"check|start|[] ~ sad|--only|shop.stock", []string{"↓ ship"}, []string{"↓ drop"}},
		{"check|start|[] ~ sad|--find|2 → 1", []string{"↓ ship"}, []string{"↓ drop"}},
		{"check|start|[] ~ sad|--pin|van.stock|--pin|van.stok", []string{"sad  van.stock", "no state has `van.stok`; the first has van, van.stock"}, nil},
		{"check|start|[] ~ sad|--show|states", []string{"van : Site  stock: 1"}, []string{"→"}},
		{"check|start|[] ~ sad|--show|terms", []string{"< van : Site |", "^^^"}, []string{"→"}},
		{"check|start|[] ~ sad|--counterexamples|2", []string{"Counterexample 2", "it takes burn and does without drop"}, nil},
		{"check|start|A [] ~ sad|--counterexamples|2", []string{"Only a formula of LTL"}, nil},
		{"check|start|[] ~ sad|--counterexamples|0", []string{"at least 1"}, nil},
		{"check|start|[] ~ sad|-f|mermaid", []string{"p0 as shop", "p0--xoutside: lost: parcel(home, #34;#60;b#62;a#59; #160;#35;b#34;), from step 1"}, []string{"<b>", "loop"}},
		{"check|start|[] ~ full|-f|mermaid|--unfold", []string{"p0->>p1: parcel", "  loop for ever\n", "  end\n"}, nil},
		{"graph|start|--group|*.stock", []string{`shop.stock: 2\nhome.stock: 0\nvan.stock: 0\n(1 state)`}, []string{"idle"}},
		{"graph|start|--group|sad", []string{`label="false\n(6 states)"`, `0 -> 1 [label="drop"]`, `0 -> 1 [label="burn"]`}, []string{"ship"}},
		{"graph|start|--group|*.stok", []string{"stok"}, []string{"digraph"}},
		{"graph|start|--show|changes", []string{`#1\nfrom #0:\nshop.stock: 2 → 1`, "tooltip="}, nil},
		{"graph|start|--pin|shop.stock", []string{`label="#1\nshop.stock: 1"`}, nil},
	} {
		args := strings.Split(test.args, "|")
		_, out, errs := onDoor(t, postModel, args[0], args[1:]...)
		for _, want := range test.want {
			if !strings.Contains(out+errs, want) {
				t.Errorf("%s lacks %q:\n%s%s", test.args, want, out, errs)
			}
		}
		for _, unwanted := range test.lacks {
			if strings.Contains(out, unwanted) {
				t.Errorf("%s has %q:\n%s", test.args, unwanted, out)
			}
		}
	}
}

func TestTheRestOfAConfigurationIsNotRepeated(t *testing.T) {
	model := strings.Replace(postModel, "endom", `  op {_} : Configuration -> State [ctor frozen] .
  rl [rush] : {< shop : Site | stock : s V > C} => {< shop : Site | stock : V > parcel(home, "") C} .
  eq {< shop : Site | stock : 0 > C} |= sad = true .
  *** @check {start} |= [] ~ sad
endom`, 1)
	for _, test := range []struct {
		args       string
		want, lack string
	}{
		{"check", "with V = 1\n", "C ="},
		{"check|-f|json", `"variable":"C","value":"< home : Site`, "delta"},
		{"check|-f|html", `"(2 items)"`, `"\u003c home : Site`},
		{"check|--find|van", "2 other steps", "↓ rush"},
		{"test", "failed at step 3, whatever comes next. --unfold", "back to step"},
		{"test|--unfold|--pin|shop.stock", "sad  shop.stock", "whatever comes next"},
	} {
		args := strings.Split(test.args, "|")
		if _, out, errs := onDoor(t, model, args[0], args[1:]...); !strings.Contains(out, test.want) || strings.Contains(out, test.lack) {
			t.Errorf("%s should have %q and not %q:\n%.3000s%s", test.args, test.want, test.lack, out, errs)
		}
	}
}

func TestLinesBreakBetweenAttributesAndBetweenValues(t *testing.T) {
	const model = `omod DESK is including MODEL-CHECKER . protecting MAP{Nat, String} .
  subsort Configuration < State .
  op clerk : -> Oid [ctor] . class Clerk | first : String, second : String, third : String, filed : Map{Nat, String} .
  msg form : String -> Msg . ops busy late : -> Prop [ctor] .
  vars First Second Third Form : String . var C : Configuration .
  rl [file] : form(Form) < clerk : Clerk | first : First, second : Second, third : Third, filed : empty >
    => < clerk : Clerk | filed : (1 |-> Form) > .
  eq form(Form) C |= busy = true .
endom`
	const text = `"some words that take up room"`
	_, out, errs := onDoor(t, model, "check", "form("+text+") < clerk : Clerk | first : "+text+", second : "+text+", third : "+text+", filed : empty >",
		`[] (late \/ busy -> [] busy)`)
	for _, want := range []string{
		`clerk : Clerk  first: "[^"]*"  second: "[^"]*"\n +third: "[^"]*"  filed: empty\n`, `",\n +(First|Second|Third) = "`,
		`clerk.filed: \+ 1 [^\n]*\n[^\n]*− form`, `\n  busy is true at step 1, but`,
	} {
		if !regexp.MustCompile(want).MatchString(out) {
			t.Errorf("want %s in\n%s%s", want, out, errs)
		}
	}
}

func TestAMessageForTheNextTurnIsNotPending(t *testing.T) {
	const model = `omod RALLY is including MODEL-CHECKER .
  subsort Configuration < State .
  op wall : -> Oid [ctor] . class Wall | . msgs ball back stray : -> Msg .
  rl [hit] : ball < wall : Wall | > => < wall : Wall | > back .
  rl [bounce] : back < wall : Wall | > => < wall : Wall | > ball .
endom`
	_, out, errs := onDoor(t, model, "check", "< wall : Wall | > ball stray", "False", "-f", "mermaid", "--unfold")
	if !strings.Contains(out, "pending: stray\n") || !strings.Contains(out, "for step 1 of a later turn: ball, from step 2") {
		t.Error(out, errs)
	}
}

// Replay has accepted each of them, so they are counterexamples, and fair ones.
func TestFurtherLoopsDifferAndStayFair(t *testing.T) {
	const model = `mod FORK is including MODEL-CHECKER .
  ops a b c d e : -> State [ctor] . op won : -> Prop [ctor] .
  rl [left] : a => b . rl [right] : a => c . rl [right] : a => d .
  rl [spin] : b => b . rl [whirl] : c => c . rl [whirl] : d => d . rl [win] : b => e .
  eq e |= won = true .
endm`
	for assumption, want := range map[string]string{"weak right": "b c d", "weak win": "c d"} {
		_, out, errs := onDoor(t, model, "check", "a", "<> won", "--assume", assumption, "--counterexamples=9", "-f", "json")
		var result engine.CheckResult
		if err := json.Unmarshal([]byte(out), &result); err != nil {
			t.Fatal(err, errs)
		}
		loops := []string{result.Counterexample.Cycle[0].Term}
		for _, other := range result.Others {
			loops = append(loops, other.Trace.Cycle[0].Term)
		}
		if slices.Sort(loops); strings.Join(loops, " ") != want || len(result.Notes) != 1 {
			t.Errorf("assuming %s, the loops are at %q, with the notes %q", assumption, loops, result.Notes)
		}
	}
}

func TestThePositionIsTheEnginesOwn(t *testing.T) {
	const model = `mod ROW is including MODEL-CHECKER .
  ops x y : -> State [ctor] . op __ : State State -> State [ctor assoc] .
  rl [grow] : y x => x x .
endm`
	_, out, _ := onDoor(t, model, "check", "x y x x", "False", "-f", "json")
	var result engine.CheckResult
	if err := json.Unmarshal([]byte(out), &result); err != nil {
		t.Fatal(err)
	}
	at := result.Counterexample.Prefix[0].Position
	if !slices.Equal(at.Items, []int{1, 2}) || !slices.Equal(at.Ranges, []engine.TextRange{{Start: 2, End: 5}}) {
		t.Errorf("the position is %+v", at)
	}
}
