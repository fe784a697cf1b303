package finiteness_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"maudelens/analysis"
)

func TestSummariesAgreeWithWholeVerdicts(t *testing.T) {
	const strats = 6
	random, session := rand.New(rand.NewPCG(1, 2)), analysis.NewSession()
	defer session.Close()
	bodies := []string{"turn", "turn", "turn *", "turn ; h%d(N)", "h%d(0) | idle", "h%d(N) ; turn", "turn ; h%d(s N)", "f"}
	for range 100 {
		text := ""
		for i := range strats {
			body := bodies[random.IntN(len(bodies))]
			if len(body) > len("turn *") {
				body = fmt.Sprintf(body, random.IntN(strats))
			}
			text += fmt.Sprintf("strat h%d : Nat @ Panel . sd h%[1]d(N) := %s .\n", i, body)
		}
		snapshot, err := session.Analyze(t.Context(), analysis.Overlay{Buffers: map[string]string{"a": dial(text)}}, "a")
		if err != nil {
			t.Fatal(err)
		}
		m, err := snapshot.Module("")
		if err != nil || len(m.Errors()) > 0 {
			t.Fatalf("%s is not read: %v", text, err)
		}
		summaries := analysis.StratSummaries(m)
		for _, strat := range m.Strats {
			got, want := summaries[strat.ID], analysis.StratFiniteness(m, strat)
			if got.Verdict != want.Verdict || len(got.Growing) != min(len(want.Growing), 1) || len(got.Arguments) != min(len(want.Arguments), 1) {
				t.Errorf("%s in\n%sgot %+v, want %+v", strat.Name, text, got, want)
			}
		}
	}
}
