package machine

import "testing"

func TestTheRateIsRecent(t *testing.T) {
	var m rateMeter
	for _, step := range []struct {
		now  reading
		want int64
	}{{reading{500, 1}, 0}, {reading{1000, 2}, 500}, {reading{1200, 3}, 400}, {reading{1200, 4}, 100}, {reading{1200, 6}, 0}} {
		if got := m.rate(step.now); got != step.want {
			t.Errorf("at %+v the rate is %d, want %d", step.now, got, step.want)
		}
	}
}
