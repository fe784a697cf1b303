package engine_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"testing"

	"maudelens/analysis"
	"maudelens/engine"
	"maudelens/engine/internal/fixture"
	"maudelens/engine/report"
	"maudelens/internal/inspect"
	"maudelens/internal/jsonstream"
	"maudelens/internal/present"
)

// A baton goes round some runners, of whom one may rest instead of passing it on.
const relay = `load model-checker
smod RELAY is
  including STRATEGY-MODEL-CHECKER .
  protecting STRING .
  sorts Item Track .
  subsort Item < Track .
  op __ : Track Track -> Track [ctor assoc comm] .
  op {_} : Track -> State [ctor] .
  op runner : Nat Nat String -> Item [ctor] .
  op baton : Nat Nat -> Item [ctor] .
  op team : Nat -> Track .
  op home : -> Prop [ctor] .
  vars I K N : Nat . var S : String . var T : Track .
  eq team(0) = runner(0, 0, "<the first  é>") .
  eq team(s N) = runner(s N, 0, "one of the others") team(N) .
  rl [pass] : {baton(I, s K) runner(I, N, S) T} => {baton(s I rem 5, K) runner(I, s N, S) T} .
  rl [rest] : {baton(I, 1) runner(I, N, S) T} => {baton(I, 0) runner(I, N, "tired") T} .
  rl [again] : {baton(I, 0) T} => {baton(I, 0) T} .
  eq {baton(I, 0) T} |= home = true .
endsm
`

func TestACompactTraceIsThePlainOne(t *testing.T) {
	source := fixture.Load(t, relay)
	for _, claim := range []analysis.Claim{
		{Initial: "{team(20) baton(0, 300)}", Formula: "[] ~ home"},
		{Initial: "{team(20) baton(0, 300)}", Formula: "<> [] ~ home", Strategy: "pass ! ; again !"},
		{Initial: "{team(20) baton(0, 300)}", Formula: "[] ~ home", Strategy: "pass !"},
		{Initial: "{team(20) baton(0, 30)}", Formula: "E <> home"},
	} {
		options := engine.CheckOptions{Counterexamples: 2, Columns: []string{"home"}}
		plain := verdictOf(t, source, claim, options)
		options.Compact = true
		compact := verdictOf(t, source, claim, options)
		compact.Seconds = plain.Seconds

		var want, got, sent bytes.Buffer
		encoder := json.NewEncoder(&want)
		encoder.SetEscapeHTML(false)
		var received engine.CheckResult
		for _, err := range []error{encoder.Encode(plain), jsonstream.Write(&sent, compact), jsonstream.NewDecoder(&sent).Decode(&received), jsonstream.WriteWhole(&got, &received)} {
			if err != nil {
				t.Fatal(err)
			}
		}
		if got.String() != want.String() {
			t.Fatalf("%v: the JSON differs", claim)
		}
		for n, shown := range present.Traces(compact) {
			whole := present.Traces(plain)[n]
			if !reflect.DeepEqual(present.ViewOf(shown), present.ViewOf(whole)) {
				t.Errorf("%v: the views differ", claim)
			}
			if present.Steps(shown.Trace)[1].Term != "" {
				t.Errorf("%v: the second step is not compact", claim)
			}
			var homes []string
			for i, step := range present.Steps(whole.Trace) {
				if rebuilt, _ := present.StepAt(shown.Trace, i); !reflect.DeepEqual(rebuilt, *step) {
					t.Fatalf("%v: step %d is %+v, not %+v", claim, i, rebuilt, *step)
				}
				homes = append(homes, step.Columns[0])
			}
			if cells, err := engine.Column(t.Context(), source.Snapshot, claimOf(t, source, claim), shown.Trace, "home", engine.Limits{}); !slices.Equal(cells, homes) {
				t.Errorf("%v: a further column is %v, %v", claim, cells, err)
			}
		}
	}
}

// The marks are placed by a printer that remembers texts, in trees that are unfolded on demand.
func TestTheMarksOfALongTraceAreInPlace(t *testing.T) {
	source := fixture.Load(t, relay)
	steps := present.Steps(verdictOf(t, source, analysis.Claim{Initial: "{team(20) baton(0, 600)}", Formula: "[] ~ home", Strategy: "pass !"}, engine.CheckOptions{}).Counterexample)
	marked := func(term string, ranges []engine.TextRange) (texts []string) {
		for _, r := range ranges {
			texts = append(texts, string([]rune(term)[r.Start:r.End]))
		}
		return texts
	}
	for i, step := range steps[:600] {
		if printed := fixture.Show(source.Module, source.Term(step.Term)); printed != step.Term {
			t.Fatalf("step %d is %s, not %s", i, step.Term, printed)
		}
		gone, added := marked(step.Term, step.Rewritten), marked(steps[i+1].Term, step.Replacement)
		if !slices.Contains(gone, fmt.Sprint(i/5)) || !slices.Contains(added, fmt.Sprint(i/5+1)) || !slices.Contains(gone, fmt.Sprintf("baton(%d, %d)", i%5, 600-i)) {
			t.Fatalf("step %d turns %q into %q", i, gone, added)
		}
	}
}

func TestACompactTraceDoesNotGrowWithWhatStays(t *testing.T) {
	source := fixture.Load(t, relay)
	size := func(runners int) (bytes int) {
		claim := analysis.Claim{Initial: fmt.Sprintf("{team(%d) baton(0, 400)}", runners), Formula: "[] ~ home"}
		for _, step := range present.Steps(verdictOf(t, source, claim, engine.CheckOptions{ModelOptions: engine.ModelOptions{Compact: true}}).Counterexample) {
			bytes += len(step.Term) + len(step.Delta)
			for _, b := range step.Substitution {
				bytes += len(b.Value) + len(b.Delta)
			}
		}
		return bytes
	}
	if small, large := size(20), size(200); large > 3*small/2 {
		t.Errorf("ten times the state takes %d bytes of text instead of %d", large, small)
	}
}

func TestALongPathHasOnlyItsLastTermsWhole(t *testing.T) {
	source := fixture.Load(t, relay)
	claim := analysis.Claim{Initial: "{team(20) baton(0, 300)}", Formula: "[] ~ home"}
	trace := verdictOf(t, source, claim, engine.CheckOptions{ModelOptions: engine.ModelOptions{Compact: true}}).Counterexample
	path := inspect.PathTo(trace, 290)
	fork, err := engine.Steps(t.Context(), source.Snapshot, claimOf(t, source, claim), report.StepOptions{Path: path})
	if want, _ := present.StepAt(trace, 290); err != nil || fork.Term != want.Term || path[289].Term != want.Term || len(path[0].Term) > 100 {
		t.Errorf("the path starts with %v, and leads to %v, %v", path[0], fork, err)
	}
}
