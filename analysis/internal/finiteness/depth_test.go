package finiteness_test

import (
	"testing"

	"maudelens/analysis"
	"maudelens/analysis/internal/marked"
	"maudelens/analysis/theory"
)

func load(t *testing.T, declarations string) (*marked.Source, *theory.Module) {
	t.Helper()
	source := marked.Analyze(t, dial(declarations))
	m, err := source.Module("")
	if err != nil || len(m.Errors()) > 0 {
		t.Fatal(declarations, err, source.Diagnostics())
	}
	return source, m
}

func TestDecidability(t *testing.T) {
	const conditional, unknown = theory.DecidableIfTermsFinite, theory.DecidabilityNotGuaranteed
	for _, test := range []struct {
		declarations string
		want         theory.Decidability
		bounded      bool
	}{
		{"sd f := turn .", theory.Decidable, false},
		{"sd f := turn ; f .", conditional, false},
		{"sd f := idle | turn ; f ; turn .", conditional, false},
		{"sd f := test(turn ; f) .", conditional, false},
		{"sd f := matchrew pair(P, Q) by P using (f ; turn) .", conditional, false},
		{"sd f := matchrew pair(P, Q) by P using (f ; turn), Q using idle .", unknown, false},
		{"sd f := matchrew pair(P, Q) by P using g, Q using idle . sd g := turn ; g ; turn .", unknown, false},
		{"sd f := not(turn ; f) .", unknown, false},
		{"sd f := f(1) . sd f(N) := f(s N) ; turn .", unknown, false},
		{"sd f := f(9) . sd f(s N) := turn ; f(N) ; turn .", conditional, true},
		{"sd f := f(9) . sd f(s N) := not(f(N)) . sd f(N) := turn ; f(N) .", conditional, true},
		{"sd f := f(9) . csd f(N) := f(sd(N, 1)) ; turn if N > 0 .", conditional, true},
		{"sd f := f(9) . sd f(N) := f(sd(N, 1)) ; turn .", conditional, false},
		{"sd f := f(9) . sd f(s N) := f(N) ; turn . sd f(0) := f(9) .", conditional, false},
		{"sd f := f(9, 9) . sd f(s N, M) := f(M, N) ; turn .", conditional, false},
		{"strat h : Panel @ Panel . sd f := h(low low) . sd h(D P) := h(P) ; turn .", conditional, true},
		{"strat h : Panel @ Panel . sd f := h(low low) . sd h(Q P) := h(P) ; turn .", conditional, false},
	} {
		_, m := load(t, test.declarations)
		strat := m.StratsByName["f"][0]
		for name, got := range map[string]theory.Finiteness{"alone": analysis.StratFiniteness(m, strat), "in the summary": analysis.StratSummaries(m)[strat.ID]} {
			if got.Decidable != test.want || got.BoundedDepth != test.bounded {
				t.Errorf("%s, %s: %s, bounded %v", test.declarations, name, got.Decidable, got.BoundedDepth)
			}
		}
	}
}

func TestRefactorings(t *testing.T) {
	for before, after := range map[string]string{
		"sd h := idle | turn ; h ; idle .":     "idle | turn ; h",
		"sd h := (turn ; h) ; turn .":          "turn ; h",
		"sd h := (turn ; h) * .":               "turn *",
		"sd h := idle | turn ; turn ; h ; h .": "(turn ; turn)*",
		"sd h := idle | turn ; h ; turn .":     "",
		"sd h := idle | h ; turn .":            "",
		"sd h := try(turn ; h) .":              "",
	} {
		snapshot, _ := load(t, "strat h @ Panel . "+before)
		got := ""
		for _, d := range snapshot.Diagnostics() {
			for _, fix := range d.Fixes {
				if at, _ := snapshot.Locate(fix.Edits[0].Span); "sd h := "+at.Text()+" ." == before {
					got = fix.Edits[0].Text
				}
			}
		}
		if got != after {
			t.Errorf("%s becomes %q, want %q", before, got, after)
		}
	}
}
