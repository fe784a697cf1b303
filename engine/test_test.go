package engine_test

import (
	"strings"
	"testing"

	"maudelens/analysis"
	"maudelens/engine"
	"maudelens/internal/present"
)

const shopModel = `load model-checker
smod SHOP is
  including MODEL-CHECKER .
  protecting LIST{Nat} + STRING + RAT + FLOAT + QID .
  sorts Tree Marked Void .
  subsort Marked < Tree .
  op leaf : -> Tree .
  op node : Tree Bool Tree -> Tree .
  op depth : Tree -> Nat .
  vars I J : Nat .
  vars L M : List{Nat} .
  mb node(T:Tree, true, U:Tree) : Marked .
  eq depth(leaf) = 0 .
  eq depth(node(T:Tree, B:Bool, U:Tree)) = s max(depth(T:Tree), depth(U:Tree)) .
  op [_]:_ : Nat Nat -> Nat .
  eq ([I]: J) = I .

  op shop : List{Nat} List{Nat} -> State [ctor] .
  rl [serve] : shop(L I M, L2:List{Nat}) => shop(L M, L2:List{Nat} I) .
  rl [rest] : shop(L, M) => shop(L, M) .
  ops empty jumped : -> Prop [ctor] .
  eq shop(nil, M) |= empty = true .
  eq shop(L, 2 M) |= jumped = true .
endsm
`

func TestTests(t *testing.T) {
	cases := [][2]string{
		{`size(1 2) = 2`, "passes"},
		{`[7]: 1 = 7`, "passes"},
		{`[named] : if true then 1 else 2 fi = 1`, "passes"},
		{`shop(1 2 3, nil) = shop(1 2 3, 4)`, "fails|expected: shop(1 2 3, 4)|actual:   shop(1 2 3, nil)"},
		{`reverse(reverse(L)) = L`, "passes on 200 random instances"},
		{`I + J = J + I --samples 7 --seed 3`, "passes on 7 random"},
		{`reverse(L) = L`, "fails|L = 0 1\n"},
		{`I < 17 = true`, "fails|I = 17\n"},
		{`I =/= J or I < 2 = true`, "fails|I = 2, J = 2\n"},
		{`depth(T:Tree) < 2 = true`, "fails|actual:   false"},
		{`depth(T:Marked) > 0 = true`, "passes on"},
		{`abs(R:Rat) = R:Rat`, "fails|R = -1\n"},
		{`length(S:String) < 2 = true`, "fails|S = \""},
		{`qid(string(Q:Qid)) = Q:Qid`, "passes on"},
		{`F:Float * 1.0 = F:Float`, "passes on"},
		{`sd(I, J) + J = I if I >= J`, "passes on"},
		{"sd(I, J) + J = I\n*** if I >= J", "passes on"},
		{`I = 0 if I < 0`, "unknown|nothing was tried"},
		{`V:Void = V:Void`, "no term of the sort Void"},
		{`shop(1 2, nil) => shop(nil, 2 1)`, "passes"},
		{`shop(1 2, nil) => shop(L, 2 M)`, "passes"},
		{`shop(1 2, nil) => shop(nil, 2 2)`, "fails|None of the 5 reachable terms"},
		{`shop(I, nil) => shop(nil, I + 0) using serve`, "passes on"},
		{`shop(1 2, nil) => shop(1 2, nil) using serve`, "fails|None of the 2 solutions"},
		{`shop(nil, nil) => shop(nil, nil) using serve`, "fails|no solution"},
		{`1 = 1 using serve`, "cannot have `using`"},
		{`shop(1 2, nil) |= [] ~ jumped replay (rest ; serve[I <- 1 + 1])`, "fails|Step 2, serve[I <- 1 + 1], leads"},
		{`shop(1 2, nil) |= [] ~ jumped replay (serve)`, "fails"},
		{`shop(1 2, nil) |= [] ~ jumped replay (serve[I <- 2] ; serve[I <- 5]) loop (rest)`, "fails|Step 1"},
		{`shop(1 2, nil) |= [] ~ jumped replay (serve[I <- 1] ; serve)`, "passes|do not violate"},
		{`shop(1 2, nil) |= [] ~ jumped replay (rest ; serve[I <- 3])`, "passes|Step 2, serve[I <- 3], cannot be taken"},
		{`shop(1 2, nil) |= [] ~ jumped using serve ; fail replay (serve)`, "passes"},
		{`shop(1 2, nil) |= [] ~ jumped replay (sell)`, "passes|no rule has the label `sell`"},
		{`shop(1 2, nil) |= O O empty replay (serve)`, "passes"},
		{"shop(1 2, nil) |= <> empty replay (\n*** serve\n*** ) loop (\n*** rest\n*** )", "fails|repeated for ever"},
		{`shop(1 2, nil) |= <> empty assuming weak serve replay () loop (rest)`, "passes|not fair"},
		{`shop(1 2, nil) |= <> empty using rest * --kleene-iteration replay () loop (rest)`, "passes|not fair"},
		{`shop(1 2, nil) |= [] ~ jumped assuming weak serve replay (serve[I <- 2]) loop (rest)`, "fails|Step 1"},
		{`shop(1 2, nil) |= <> empty replay () loop (serve)`, "passes|when the loop is repeated"},
		{`shop(1 2, nil) |= <> empty using serve replay (serve) loop (solution)`, "fails"},
		{`shop(1 2, nil) |= [] ~ fired(rest) replay (serve ; rest)`, "fails|Step 2"},
		{`shop(1 2, nil) |= A [] E <> empty replay (serve)`, "needs one of LTL"},
	}
	text := shopModel
	for _, c := range cases {
		text += "*** @test " + c[0] + "\n"
	}
	session := analysis.NewSession()
	defer session.Close()
	snapshot, err := session.Analyze(t.Context(), analysis.Overlay{Buffers: map[string]string{"shop.maude": text}}, "shop.maude")
	if err != nil || len(snapshot.Properties()) != len(cases) {
		t.Fatal(err, snapshot.Diagnostics())
	}
	for i, property := range snapshot.Properties() {
		result, err := engine.Check(t.Context(), snapshot, property, engine.CheckOptions{})
		var lines []string
		if err != nil {
			lines = []string{err.Error()}
		} else {
			lines = append(present.TestDetails(result), present.Verdict(result), result.Reason, result.Explanation)
			lines = append(lines, present.Doubts(result, func(*engine.Location) string { return "" })...)
		}
		got := strings.ReplaceAll(strings.Join(lines, "\n"), "L = 1 0\n", "L = 0 1\n")
		for want := range strings.SplitSeq(cases[i][1], "|") {
			if !strings.Contains(got, want) {
				t.Errorf("%s: no %q in:\n%s", cases[i][0], want, got)
			}
		}
	}
}
