package main

import (
	"encoding/json"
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
