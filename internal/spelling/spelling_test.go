package spelling

import "testing"

func TestDistance(t *testing.T) {
	for _, c := range []struct {
		a, b string
		want int
	}{
		{"", "", 0}, {"", "eq", 2}, {"sort", "sort", 0}, {"sort", "sorts", 1}, {"srot", "sort", 1},
		{"assoc", "asoc", 1}, {"comm", "ctor", 3}, {"ca", "abc", 3}, {"ψ", "φ", 1},
	} {
		if got, back := Distance([]rune(c.a), []rune(c.b)), Distance([]rune(c.b), []rune(c.a)); got != c.want || back != c.want {
			t.Errorf("%q and %q are %d and %d apart, want %d", c.a, c.b, got, back, c.want)
		}
	}
}
