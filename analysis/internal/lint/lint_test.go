package lint_test

import (
	"strings"
	"testing"

	"maudelens/analysis/internal/marked"
	"maudelens/analysis/theory"
)

func counter(declarations, after string) string {
	return `load model-checker
smod COUNT is
  protecting NAT . including STRATEGY-MODEL-CHECKER .
  sorts Count Other . subsort Count < State .
  op <_,_> : Nat Nat -> Count [ctor] .
  op other : -> Other [ctor] .
  op f : Nat -> Nat .
  op done : -> Prop [ctor] .
  vars N M Step : Nat . vars C D : Count .
  eq < N, M > |= done = N == M .
  rl [add] : < N, M > => < N + Step, M > [nonexec] .
  crl [deep] : < s N, M > => D if < N, M > => D .
  strat main @ Count . strat by : Nat @ Count .
  sd main := by(1) .
  sd by(N) := add[Step <- N] .
  ` + declarations + "\nendsm\n" + after + "\n"
}

func TestFindings(t *testing.T) {
	for _, test := range []struct{ inside, after, code, says string }{
		{inside: "ceq f(N) = Step if M := N /\\ s Step := M ."},
		{inside: "eq f(N) = M [nonexec] ."},
		{inside: "sd main := matchrew C s.t. < N, M > := C by C using by(N) ."},
		{"eq f(N) = «M» + M .", "", "unbound-variable", "`M` is used before"},
		{"ceq f(N) = M if «M» > 0 /\\ M := N .", "", "unbound-variable", ""},
		{"eq f(N:NzNat) = «N» .", "", "unbound-variable", "`N:NzNat` is bound"},
		{"crl C => D if «D» => C .", "", "unbound-variable", ""},
		{"sd main := match < N, M > ; by(«N») .", "", "unbound-variable", ""},
		{"sd main := add[Step <- «N»] .", "", "unbound-variable", ""},
		{"", "search < 0, 0 > =>* C s.t. «N» > 0 .", "unbound-variable", ""},
		{"", "srew < 0, 0 > using by(«N») .", "unbound-variable", ""},
		{"sd main := matchrew C by «D» using main .", "", "matchrew-variable", "not in the pattern"},
		{"sd main := matchrew C by C using idle, «C» using idle .", "", "matchrew-variable", "twice"},
		{"sd main := matchrew C by «< 0, 0 >» using idle .", "", "matchrew-variable", "only a variable"},
		{inside: "sd main := deep{idle} ."},
		{"sd main := «deep» .", "", "strategy-count", "needs 1 strategy"},
		{"", "srew < 0, 0 > using «add»{idle} .", "strategy-count", "needs no strategy"},
		{"sd main := add[«Stpe:Nat» <- 1] .", "", "unknown-rule-variable", "`Step:Nat`"},
		{"sd main := «add» .", "", "unbound-rule-variable", "`add[Step:Nat <- ...]`"},
		{"sd main := «add»[N <- 1] .", "", "unbound-rule-variable", "`Step`"},
		{"", "*** @check < 0, 0 > |= [] done using «add» *", "unbound-rule-variable", ""},
		{"crl [cap] : C => C if Step > 0 [nonexec] .", "srew < 0, 0 > using «cap» .", "unbound-rule-variable", ""},
		{inside: "crl [pick] : C => < M, M > if < N, M > := C [nonexec] . sd main := pick ."},
		{inside: "rl [add] : < 9, M > => < 0, M > . sd main := add ."},
		{"strat «later» @ Count .", "", "undefined-strategy", ""},
		{inside: "strat later @ Count .", after: "smod MORE is including COUNT . sd later := idle . endsm"},
		{"op «stuck» : -> Prop .", "", "undefined-proposition", ""},
		{"op «stuck» : -> Prop .", "*** @check < 0, 0 > |= [] (done -> «stuck»)", "undefined-proposition", ""},
		{after: "red modelCheck(< 0, 0 >, True U ~ False, 'main) ."},
		{"", "*** @check < 0, 0 > |= «G» done", "unknown-token", "`[]`"},
		{inside: "op same : -> Prop . eq same = done .", after: "*** @check < 0, 0 > |= [] same"},
		{"op late : -> Prop .", "red modelCheck(< 0, 0 >, «late», 'main) .\nsmod MORE is including COUNT . eq C:Count |= late = true . endsm",
			"undefined-proposition", "import the module"},
		{"", "red modelCheck(< 0, 0 >, done, «'mian») .", "unknown-strategy", "`main`"},
		{"", "red modelCheck(< 0, 0 >, done, «'add») .", "unknown-strategy", "rule label"},
		{"", "red modelCheck(< 0, 0 >, done, 'main, 'by «'bye») .", "unknown-strategy", ""},
		{"", "red modelCheck(< 0, 0 >, done, «'by») .", "argument-count", ""},
	} {
		t.Run(test.inside+test.after, func(t *testing.T) {
			found := marked.Analyze(t, counter(test.inside, test.after)).Expect(test.code)
			if len(found) > 0 && !strings.Contains(found[0].Message+found[0].Help, test.says) {
				t.Errorf("%s (%s) does not say %q", found[0].Message, found[0].Help, test.says)
			}
		})
	}
}

func TestStateSubsortIsOffered(t *testing.T) {
	for _, text := range []string{
		counter("eq «other» |= done = true .", ""),
		counter("", "*** @check «other» |= done"),
	} {
		source := marked.Analyze(t, text)
		fixed := source.Apply(source.Expect("not-a-state")[0].Fixes[0])
		if left := marked.Analyze(t, fixed).Diagnostics(); len(left) > 0 || !strings.Contains(fixed, "subsort Other < State .") {
			t.Errorf("%v in\n%s", left, fixed)
		}
	}
}

func TestABrokenStatementHasNoConsequences(t *testing.T) {
	text := counter("strat later @ Count . sd later := «mian» . op p : -> Prop . eq C |= p = «ture» .", "")
	for _, d := range marked.Analyze(t, text).Diagnostics() {
		if d.Severity != theory.Error {
			t.Errorf("a consequence: %v", d)
		}
	}
}
