package query_test

import (
	"fmt"
	"slices"
	"testing"

	"maudelens/analysis"
	"maudelens/engine/internal/fixture"
)

const kettle = `load model-checker
mod KETTLE is
  including MODEL-CHECKER .
  op water : Nat -> State [ctor] .
  op gauge : Nat ~> Nat .
  var N : Nat .
  eq gauge(0) = 0 .
  crl [heat] : water(N) => water(N + 1) if N < 3 .
  rl [pour] : water(3) => water(0) .
  rl [leak] : water(7) => water(8) .
  rl [leak] : water(8) => water(gauge(8) + 1) .
  ops cold boils burns reads either : -> Prop [ctor] .
  eq water(0) |= cold = true .
  eq water(3) |= boils = true .
  eq water(9) |= burns = true .
  eq water(N) |= reads = gauge(N) > 5 .
  eq water(N) |= either = (water(N) |= cold) or (water(N) |= boils) .
  op safe : -> Formula .
  eq safe = [] (burns -> <> cold) .
endm
`

func TestDoubts(t *testing.T) {
	source := fixture.Load(t, kettle)
	const part = "vacuous-part: `%s` plays no part in the verdict: the formula also holds with %s in its place"
	for _, test := range []struct {
		initial, formula string
		want             []string
	}{
		{"water(0)", "[] (boils -> O cold)", nil},
		{"water(0)", "[] <> cold /\\ [] ~ (cold /\\ boils)", nil},
		{"water(0)", "A [] (boils -> A O cold)", nil},
		{"water(0)", "[] (burns -> O cold)", []string{fmt.Sprintf(part, "O cold", "False")}},
		{"water(0)", "[] (cold -> <> boils)", []string{fmt.Sprintf(part, "cold", "True")}},
		{"water(0)", "A [] (burns -> E O cold)", []string{fmt.Sprintf(part, "E O cold", "False")}},
		{"water(0)", "[] (cold -> <> cold)", []string{fmt.Sprintf(part, "cold", "True")}},
		{"water(0)", "[] (boils -> boils)", []string{"vacuous-part: the formula holds of every model, whatever its propositions mean"}},
		{"water(0)", "safe", []string{fmt.Sprintf(part, "<> cold", "False")}},
		{"water(0)", "[] ~ reads", []string{
			"stuck-proposition at line 16 after 1 steps: `reads` is neither true nor false in the state `water(1)`, and so counts as false: no equation reduces `gauge(1) > 5`",
		}},
		{"water(1)", "~ either /\\ O ~ either", nil},
		{"water(0)", "~ either", []string{
			"stuck-proposition at line 17 after 0 steps: `either` is neither true nor false in the state `water(0)`, and so counts as false: no equation reduces `true or water(0) |= boils`",
		}},
		{"water(7)", "[] ~ burns", []string{
			"state-without-sort at line 11 after 2 steps: the reachable state `water(1 + gauge(8))` has no sort, since `gauge(8)` has none, so rules and propositions that need a sort do not match there",
		}},
	} {
		result := check(t, source, analysis.Claim{Initial: test.initial, Formula: test.formula})
		var got []string
		for _, doubt := range result.Doubts {
			if doubt.Trace != nil {
				doubt.Code += fmt.Sprintf(" at line %d after %d steps", doubt.Location.Line, len(doubt.Trace.Prefix)-1)
			}
			got = append(got, doubt.Code+": "+doubt.Message)
		}
		if !result.Passed() || !slices.Equal(got, test.want) {
			t.Errorf("%s: %s with %q, want %q", test.formula, result.Verdict, got, test.want)
		}
	}
}
