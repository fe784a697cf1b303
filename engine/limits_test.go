package engine_test

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"maudelens/analysis"
	"maudelens/engine"
	"maudelens/engine/internal/fixture"
)

// The lift has a detour to floor 3 that a depth-first search takes first.
const lift = `load model-checker
smod LIFT is
  including MODEL-CHECKER .
  protecting NAT .
  sort Tree .
  ops floor cellar : Nat -> State [ctor] .
  op roof : Tree -> State [ctor frozen] .
  op bud : -> Tree [ctor] .
  op fork : Tree Tree -> Tree [ctor] .
  op double : Nat Tree -> Tree .
  op weight : Nat -> Nat .
  ops light open : -> Prop [ctor] .
  var N : Nat .
  var T : Tree .
  crl [up] : floor(N) => floor(s N) if N < 3 .
  rl [express] : floor(0) => floor(2) .
  crl [down] : cellar(N) => cellar(s N) if weight(N) = 0 .
  eq weight(N) = if N < 3 then 0 else weight(N) fi .
  eq double(0, T) = T .
  eq double(s N, T) = double(N, fork(T, T)) .
  eq floor(N) |= light = weight(N) == 0 .
endsm`

func TestThePathLeadsToTheStateThatDoesNotEnd(t *testing.T) {
	source := fixture.Load(t, lift)
	for _, test := range []struct {
		claim  analysis.Claim
		reason string
		path   []string
	}{
		{analysis.Claim{Initial: "floor(0)", Formula: "[] light"}, "evaluating `light` in the state `floor(3)`", []string{"floor(0)", "floor(2)", "floor(3)"}},
		{analysis.Claim{Initial: "floor(0)", Formula: "A [] light"}, "in the state `floor(3)`", []string{"floor(0)", "floor(2)", "floor(3)"}},
		{analysis.Claim{Initial: "floor(1)", Formula: "[] light", Strategy: "up *"}, "in the state `floor(3)`", []string{"floor(1)", "floor(2)", "floor(3)"}},
		{analysis.Claim{Initial: "floor(3)", Formula: "light"}, "in the state `floor(3)`", []string{"floor(3)"}},
		{analysis.Claim{Initial: "cellar(2)", Formula: "[] ~ open"}, "steps from the state `cellar(3)`", []string{"cellar(2)", "cellar(3)"}},
	} {
		r := verdictOf(t, source, test.claim, engine.CheckOptions{Columns: []string{"light"}})
		if r.Verdict != engine.Unknown || !strings.Contains(r.Reason, test.reason) || !strings.Contains(r.Reason, "`weight`") || r.Path == nil {
			t.Errorf("%v: %+v", test.claim, r)
			continue
		}
		var path []string
		for _, step := range slices.Concat(r.Path.Prefix, r.Path.Cycle) {
			path = append(path, step.Term)
		}
		if !slices.Equal(path, test.path) {
			t.Errorf("%v: the path is %q", test.claim, path)
		}
	}
}

func TestAModelThatIsTooLargeBlamesNoState(t *testing.T) {
	claim := analysis.Claim{Initial: "count(0)", Formula: "[] ~ never"}
	r := verdictOf(t, fixture.Load(t, lamps), claim, engine.CheckOptions{Limits: engine.Limits{Timeout: 50 * time.Millisecond}})
	if r.Reason != "the time limit of 50ms was reached" || r.Path != nil {
		t.Errorf("got %+v", r)
	}
}

func TestAStateThatCannotBePrintedEndsTheWork(t *testing.T) {
	source := fixture.Load(t, lift)
	claim := analysis.Claim{Initial: "roof(double(70, bud))", Formula: "open"}
	limits := engine.Limits{MaxMemory: 512 << 20}
	if r := verdictOf(t, source, claim, engine.CheckOptions{Limits: limits}); r.Limit != engine.CapacityLimit || !strings.Contains(r.Reason, "too large to print") {
		t.Errorf("got %+v", r)
	}
	claim.Formula = ""
	_, err := engine.Graph(t.Context(), source.Snapshot, claimOf(t, source, claim), engine.GraphOptions{Limits: limits})
	if limit, ok := errors.AsType[*engine.LimitError](err); !ok || limit.Limit != engine.CapacityLimit {
		t.Errorf("the graph gives %v", err)
	}
}
