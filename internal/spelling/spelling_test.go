package spelling

import (
	"math/rand/v2"
	"slices"
	"testing"
)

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

func TestNear(t *testing.T) {
	names := []string{"length", "Length", "lengths", "strength", "width", "x"}
	for text, want := range map[string][]string{
		"lenght": {"length", "Length", "lengths"}, "LENGTH": {"Length", "length"}, "y": nil, "height": nil,
	} {
		if got := Near(text, names); !slices.Equal(got, want) {
			t.Errorf("near %s: %v, want %v", text, got, want)
		}
	}
}

func TestALargeIndexFindsEveryNameWithinOneSlip(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	word := func() string {
		letters := make([]rune, 2+random.IntN(5))
		for i := range letters {
			letters[i] = []rune("abcAψ")[random.IntN(5)]
		}
		return string(letters)
	}
	var names []string
	for range 300 {
		names = append(names, word())
	}
	index := newIndex(names, 0)
	for range 300 {
		text := word()
		indexed, scanned := index.Near(text), Near(text, names)
		for _, name := range names {
			found := slices.Contains(indexed, name)
			if !found && Distance([]rune(text), []rune(name)) == 1 || found && !slices.Contains(scanned, name) {
				t.Fatalf("near %s, the index and the scan differ on %s", text, name)
			}
		}
	}
}
