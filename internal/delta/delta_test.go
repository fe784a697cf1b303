package delta

import (
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"
)

func TestApplyUndoesTo(t *testing.T) {
	words := rapid.SliceOfN(rapid.SampledFrom([]string{"< n(1) : Node | seen: ", "é", "è", "锁锁锁锁锁锁", "锂", "1,2,3:", " ", "0"}), 0, 30)
	var base Base
	rapid.Check(t, func(t *rapid.T) {
		from, to := strings.Join(words.Draw(t, "from"), ""), strings.Join(words.Draw(t, "to"), "")
		base.Reset(from)
		if d := base.To(to); d == "" || !utf8.ValidString(d) || Apply(from, d) != to {
			t.Fatalf("the delta %q gives %q", d, Apply(from, d))
		}
	})
}

func TestADeltaGoesWithTheChange(t *testing.T) {
	var items []string
	for i := range 1000 {
		items = append(items, fmt.Sprintf("< n(%d) : Node | role: follower, term: 1 >", i))
	}
	var base Base
	base.Reset(strings.Join(items, " "))
	items[300], items[10], items[900] = strings.Replace(items[300], "follower", "leader", 1), items[900], items[10]
	if d := base.To(strings.Join(items, " ")); len(d) > 150 {
		t.Errorf("the delta has %d bytes: %s", len(d), d)
	}
}

func TestApplySurvivesABadDelta(t *testing.T) {
	for _, d := range []string{"x", "9,1,0:", "0,9,0:", "-1,1,0:", "0,0,3:ab", "0,0"} {
		if got := Apply("abc", d); got != "" {
			t.Errorf("%q gives %q", d, got)
		}
	}
}
