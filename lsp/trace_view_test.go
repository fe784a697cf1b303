package lsp

import (
	"os"
	"slices"
	"strings"
	"testing"

	"maudelens/internal/present"
)

const relay = `omod RELAY is
  including MODEL-CHECKER .
  subsort Configuration < State .
  ops a b : -> Oid [ctor] .
  class Post | got : Nat .
  msg ping : Oid -> Msg .
  op heard : -> Prop [ctor] .
  var N : Nat . var O : Oid . var C : Configuration .
  rl [hear] : ping(O) < O : Post | got : 0 > => < O : Post | got : 1 > .
  rl [guess] : < b : Post | got : 0 > => < b : Post | got : 2 > .
  eq < O : Post | got : s N > C |= heard = true .
  *** @check < a : Post | got : 0 > < b : Post | got : 0 > ping(a) |= [] ~ heard
endom
`

func TestTraceView(t *testing.T) {
	e := startLight(t, richClient)
	e.replace("check.maude", "endsm", "endsm\n"+relay)
	e.check("~ heard")
	ref, _ := decode[traceReference](e.reference("~ heard"))
	if got := ask[traceReference](e, "maudelens/anotherTrace", ref); got.Trace != 1 {
		t.Fatalf("another trace is number %d", got.Trace)
	}
	if _, err := call[traceReference](e, "maudelens/anotherTrace", ref); err == nil {
		t.Error("there is a third counterexample")
	}
	views := map[string]traceView{}
	for ref.Trace = range 2 {
		view := ask[traceView](e, "maudelens/traceView", ref)
		views[view.Steps[0].Label] = view
	}
	view := views["hear"]
	if len(views) != 2 || view.Violation != 1 || len(view.Titles) != 2 || !strings.HasPrefix(view.Sites[view.Steps[0].Rule-1].Text, "rl [hear]") ||
		view.Chart.Arrows[0] != (present.Arrow{Text: "ping(a)", Sent: present.Nobody, From: present.Nobody, Fate: present.Received}) {
		t.Fatalf("views: %s", show(view))
	}
	got := ask[column](e, "maudelens/evaluate", evaluateParams{traceReference: view.traceReference, Place: "a.got"})
	if !slices.Equal(got.Values[:2], []string{"0", "1"}) || !slices.Equal(got.Changing, []int{0}) {
		t.Errorf("a.got is %v", got)
	}
	state := ask[stateText](e, "maudelens/state", stateParams{traceReference: view.traceReference, Step: 1})
	if show(state.Lines[0]) != `{"place":"a","text":"a : Post  got: 1"}` || !strings.HasPrefix(state.Term, "< a : Post") {
		t.Errorf("state: %s", show(state))
	}
	if _, err := call[stateText](e, "maudelens/state", stateParams{traceReference: view.traceReference, Step: 99}); err == nil {
		t.Error("a step past the end has a state")
	}

	g := ask[graph](e, "maudelens/graph", ref)
	if bad := g.Nodes[*g.Counterexample.Violation]; len(bad.Changes) == 0 || g.Parts[*bad.Tree].Kind != "set" {
		t.Errorf("graph: %s", show(g))
	}
	g = ask[graph](e, "maudelens/graph", graphParams{reference: ref.reference, Group: []string{"heard"}})
	if len(g.Nodes) != 2 || g.Nodes[1].Term != "true" || g.Nodes[1].Count != 3 {
		t.Errorf("groups: %s", show(g))
	}
}

func TestExport(t *testing.T) {
	e := startLight(t, richClient)
	e.replace("check.maude", "endsm", "endsm\n"+relay)
	e.check("~ heard")
	ref, _ := decode[traceReference](e.reference("~ heard"))
	for _, test := range []struct{ format, name, want, failure string }{
		{"html", "trace.html", `"lifelines":["a","b"]`, ""},
		{"dot", "graph.dot", `from #0:\na.got: 0 → 1`, ""},
		{"dot", "trace.html", "<!DOCTYPE", "exists"},
		{"png", "graph.dot", "digraph", "no format"},
	} {
		_, err := call[any](e, "maudelens/export", exportParams{traceReference: *ref, Format: test.format, To: e.uri(test.name)})
		text, _ := os.ReadFile(e.path(test.name))
		if !strings.Contains(string(text), test.want) || (err == nil) != (test.failure == "") || err != nil && !strings.Contains(err.Error(), test.failure) {
			t.Errorf("%v: %v, and the file has %.2000s", test, err, text)
		}
	}
}

func TestALongTraceIsWholeForThoseWhoAsk(t *testing.T) {
	padding := strings.Repeat("a long note ", 30)
	model := `load model-checker
mod TALLY is including MODEL-CHECKER . protecting STRING .
  op tally : String Nat -> State [ctor] . op full : -> Prop [ctor] . var N : Nat . var S : String .
  crl [add] : tally(S, N) => tally(S, s N) if N < 1200 .
  eq tally(S, 1200) |= full = true .
  *** @check tally("` + padding + `", 0) |= [] ~ full
endm
`
	var whole graph
	for _, fetches := range []bool{false, true} {
		e := start(t, map[string]string{"check.maude": model}, object{"initializationOptions": object{"fetchesTraces": fetches}})
		e.open("check.maude")
		want := `tally("` + padding + `", 1100)`
		if result := e.check("~ full"); strings.Contains(show(result["counterexample"]), show(want)) == fetches || result["verdict"] != "violated" {
			t.Errorf("with fetchesTraces %v, the result is %.200s", fetches, show(result))
		}
		related := withCode(e.diagnosed("check.maude", having(codeCounterexample)), codeCounterexample)[0].RelatedInformation
		if last := related[len(related)-1].Message; len(related) != map[bool]int{false: 1201, true: 1001}[fetches] || strings.HasPrefix(last, "and 201 more steps") != fetches {
			t.Errorf("with fetchesTraces %v, there are %d steps, and the last is %q", fetches, len(related), last)
		}
		ref, _ := decode[traceReference](e.reference("~ full"))
		if fetches {
			wantSmallAnswers(e, *ref, whole)
		} else {
			whole = ask[graph](e, "maudelens/graph", ref)
		}
		state := ask[stateText](e, "maudelens/state", stateParams{traceReference: *ref, Step: 1100})
		step := ask[trace](e, "maudelens/trace", ref).Steps[1100]
		full := ask[column](e, "maudelens/evaluate", evaluateParams{traceReference: *ref, Term: "full"}).Values
		if state.Term != want || step.Term != want || step.Bindings[0].Value != show(padding) || slices.Index(full, "true") != 1200 {
			t.Errorf("the state is %s, and the step %s", state.Term, show(step))
		}
	}
}

func wantSmallAnswers(e *editor, ref traceReference, whole graph) {
	packed := ask[traceView](e, "maudelens/traceView", viewParams{traceReference: ref, Form: "packed"})
	bare := ask[traceView](e, "maudelens/traceView", viewParams{traceReference: ref, Form: "steps", Known: "an earlier one"})
	known := ask[traceView](e, "maudelens/traceView", viewParams{traceReference: ref, Form: "packed", Known: packed.Version})
	if len(packed.Packed.Steps) != 1201 || packed.Steps != nil || len(bare.Packed.Steps) != 1201 || len(bare.Packed.Parts) != 0 || len(show(known)) > 2000 || len(known.Sites) != 1 {
		e.t.Errorf("the views are %.300s, %.300s and %.300s", show(packed), show(bare), show(known))
	}
	if actions := ask[[]object](e, "textDocument/codeAction", object{"textDocument": e.document("check.maude"), "range": e.find("check.maude", "~ full"), "context": object{"diagnostics": []object{}}}); len(show(actions)) > 5000 {
		e.t.Errorf("the code actions are %.5000s", show(actions))
	}
	sparse := ask[graph](e, "maudelens/graph", ref)
	middle := ask[graphPart](e, "maudelens/expandGraph", expandParams{Graph: sparse.Graph, Nodes: []int{600}})
	if len(whole.Nodes) != 1201 || len(sparse.Nodes) != 102 || len(middle.Nodes) != 203 || len(middle.Edges) != 200 || show(sparse.Counterexample) != show(whole.Counterexample) {
		e.t.Errorf("the graph has %d states; if sparse, %d, and then %d with %d edges", len(whole.Nodes), len(sparse.Nodes), len(middle.Nodes), len(middle.Edges))
	}
	for _, node := range middle.Nodes {
		want := whole.Nodes[node.ID]
		if want.Tree = node.Tree; show(node) != show(want) {
			e.t.Errorf("a state of the sparse graph is %s, not %s", show(node), show(want))
		}
	}
}

func TestADoubtHasATraceToShow(t *testing.T) {
	const model = `mod HALVE is
  including MODEL-CHECKER .
  op at : Nat -> State [ctor] .
  op odd : Nat -> Bool .
  op lost : -> Prop [ctor] .
  var N : Nat .
  rl [up] : at(0) => at(1) .
  eq odd(0) = false .
  eq at(N) |= lost = odd(N) .
  *** @check at(0) |= [] ~ lost
endm
`
	e := startLight(t, richClient)
	e.replace("check.maude", "endsm", "endsm\n"+model)
	e.check("~ lost")
	view := ask[traceView](e, "maudelens/traceView", e.reference("~ lost"))
	if view.View == nil || view.Title != "Doubt: stuck-proposition" || len(view.Steps) != 2 || view.Sites[0] == nil || view.Another {
		t.Errorf("view: %s", show(view))
	}
}
