package present_test

import (
	"testing"

	"maudelens/engine/report"
	"maudelens/internal/present"
)

func TestPace(t *testing.T) {
	for progress, want := range map[report.Progress]string{
		{States: 9}:                     "",
		{Rate: 310_000, Frontier: 1200}: " (310,000 a second, 1,200 to visit)",
		{Rate: 4}:                       " (4 a second)",
		{Rate: 4, Frontier: 2, Verdict: report.Holds}: "",
	} {
		if got := present.Pace(progress); got != want {
			t.Errorf("%+v: %q, want %q", progress, got, want)
		}
	}
}
