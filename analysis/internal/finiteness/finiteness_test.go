package finiteness_test

import (
	"strings"
	"testing"

	"maudelens/analysis"
	"maudelens/analysis/internal/marked"
	"maudelens/analysis/theory"
)

func dial(declarations string) string {
	return `load model-checker
smod DIAL is
  protecting NAT . including SATISFACTION .
  sorts Dial Panel . subsorts Dial < Panel < State .
  ops low high : -> Dial [ctor] .
  op bare : -> Panel [ctor] .
  op __ : Panel Panel -> Panel [ctor assoc id: bare] .
  op pair : Panel Panel -> Panel [ctor] .
  op lit : -> Prop [ctor] .
  vars P Q : Panel . vars D E : Dial . vars N M : Nat .
  eq high |= lit = true .
  rl [turn] : low => high .
  crl [inner] : pair(P, P) => Q if P => Q [nonexec] .
  strats f g @ Panel . strat f : Nat @ Panel . strat f : Nat Nat @ Panel .
  sd f := fail . sd g := fail . sd f(0) := fail . sd f(0, 0) := fail .
` + declarations + "\nendsm\n"
}

func TestVerdicts(t *testing.T) {
	const finite, conditional, unknown = theory.Finite, theory.FiniteIfTermsFinite, theory.NotGuaranteed
	for _, test := range []struct {
		declarations string
		want         theory.Verdict
		says         string
	}{
		{"sd f := g ; g ; all . sd g := try(turn) .", finite, "no iteration"},
		{"sd f := f(1) ; turn . sd f(N) := turn .", finite, ""},
		{"sd f := f ; turn [nonexec] .", finite, ""},
		{"sd g := g ; g .", finite, ""},
		{"sd f := all . crl pair(P, bare) => Q if P => Q .", conditional, "rewriting condition"},
		{"sd f := turn ! ; turn .", conditional, "iterates"},
		{"sd f := turn ; g . sd g := f | idle .", conditional, "tail call"},
		{"sd f := g ; turn . sd g := turn ; g .", conditional, ""},
		{"sd f := turn ? f : one(f) .", conditional, ""},
		{"sd f := turn or-else f .", conditional, ""},
		{"sd f := inner{f} .", conditional, "in rewriting conditions too"},
		{"sd f := f(1) . sd f(s N) := f(N) .", conditional, "arguments of `f`"},
		{"sd f := matchrew P Q by P using f .", conditional, ""},
		{"sd f := matchrew D P by D using turn, P using f .", conditional, ""},
		{"sd f := matchrew pair(P, Q) by P using f, Q using f .", conditional, ""},
		{"sd f := matchrew D P by D using f, P using turn .", unknown, "collapse"},
		{"sd f := matchrew P Q by P using turn, Q using g . sd g := f .", unknown, "collapse"},
		{"sd f := matchrew pair(P, Q) by P using f . eq pair(low, P) = pair(high, P) .", conditional, ""},
		{"sd f := matchrew pair(P, Q) by P using f . eq pair(pair(P, Q), Q) = pair(P, Q) .", unknown, "equation for `pair`"},
		{"sd f := matchrew pair(P, Q) by P using f . ceq pair(P, Q) = P if P =/= low .", unknown, "absorb"},
		{"sd f := matchrew pair(P, Q) by P using f . eq low pair(pair(P, Q), Q) = low pair(P, Q) .", unknown, "equation for `__`"},
		{"sd f := amatchrew P by P using (turn ; f) . eq pair(pair(P, Q), Q) = pair(P, Q) .", unknown, "absorb"},
		{"sd f := matchrew P by P using (turn ; f) . eq pair(pair(P, Q), Q) = pair(P, Q) .", conditional, ""},
		{"sd f := (matchrew pair(P, Q) by P using turn) ; f . eq pair(pair(P, Q), Q) = pair(P, Q) .", conditional, ""},
		{"sd f := f ; turn .", unknown, "`;`"},
		{"sd f := g . sd g := f ? idle : turn .", unknown, "call of `f` in `g`"},
		{"sd f := f or-else turn .", unknown, "`or-else`"},
		{"sd f := (matchrew P by P using f) ; idle .", unknown, "`;`"},
		{"sd f := f + .", unknown, "`+`"},
		{"sd f := test(f) .", unknown, "`test`"},
	} {
		source := marked.Analyze(t, dial(test.declarations))
		m, err := source.Module("")
		if err != nil || len(m.Errors()) > 0 {
			t.Fatal(test.declarations, err, source.Diagnostics())
		}
		call, _ := source.ParseStrategy(m, "f")
		got := analysis.Finiteness(m, call)
		if got.Verdict != test.want || !strings.Contains(got.Criterion+got.MustStayFinite, test.says) {
			t.Errorf("%s: got %+v", test.declarations, got)
		}
		if declared := analysis.StratFiniteness(m, call.Strat); declared.Criterion != got.Criterion {
			t.Errorf("%s: the declaration gets %q, and a call %q", test.declarations, declared.Criterion, got.Criterion)
		}
	}
}

func TestNonTailCallIsAWarningOnlyWhereAPropertyMayGetNoVerdict(t *testing.T) {
	text := dial("sd f := «f» ; turn . sd g := try(«g») .") + "*** @check low |= <> lit using f ; g\n"
	found := marked.Analyze(t, text).Expect("non-tail-recursion")
	if found[0].Severity != theory.Info || found[1].Severity != theory.Warning {
		t.Errorf("got %s and %s", found[0].Severity, found[1].Severity)
	}
}

func TestGrowingArguments(t *testing.T) {
	for _, definition := range []string{
		"sd f(N) := turn ; «f(s N)» .",
		"sd f(N, M) := «f(N, M + 2)» .",
		"sd f(N) := turn ; «f(2 * N)» .",
		"sd f(N) := «f(N + N)» .",
		"sd f(N) := «f(3 * N + 1)» .",
		"sd f(N) := «f(2 ^ N)» .",
		"sd f(N) := f(N, 0) . sd f(N, M) := turn ; «f(s N)» .",
		"sd f(N, M) := «f(M, s N)» .",
		"sd f(N) := add[M <- N] ; «f(s N)» . crl [add] : low => high if M > 0 [nonexec] .",
		"strat f : Panel @ Panel . sd f(P) := «f(P low)» .",
		"crl [wrap] : P => Q if pair(P, low) => Q [nonexec] . sd f := wrap{«f»} .",
		"crl [wrap] : pair(P, D) => Q if pair(P low, D) => Q [nonexec] . sd f := wrap{«f»} .",
		"crl [wrap] : P => Q if P =/= bare /\\ pair(P, low) => Q [nonexec] . sd f := wrap{f} .",
		"sd f := inner{f} .",
		"strat f : Panel @ Panel . sd f(P) := f(P low) . eq low low = low .",
		"sd f(N) := f(s N, 0) . sd f(N, M) := f(M) .",
		"sd f(N, M) := match P s.t. N < 5 ; f(s N, s M) .",
		"sd f(N) := f(1 * N) .",
		"sd f(N) := f(0 * N + 1) .",
		"sd f(N) := f(s N rem 3) .",
		"sd f(N) := f(N) .",
		"sd f(s N, M) := f(N, s M) .",
		"csd f(N) := f(s N) if N < 5 .",
		"sd f(N) := match P s.t. N < 5 ; f(s N) .",
	} {
		t.Run(definition, func(t *testing.T) { marked.Analyze(t, dial(definition)).Expect("growing-argument") })
	}
}
