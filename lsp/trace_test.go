package lsp

import (
	"slices"
	"strings"
	"testing"
)

func TestTraceAndColumns(t *testing.T) {
	e := startLight(t, richClient)
	e.replace("check.maude", "endsm", "*** @check ψ(red, 7) |= <> moving using tick\nendsm")
	if got := ask[*trace](e, "maudelens/trace", e.reference("using tick")); got != nil {
		t.Errorf("a trace before any check: %v", got)
	}
	e.check("using tick")
	got := ask[trace](e, "maudelens/trace", e.reference("using tick"))
	if len(got.Steps) < 2 || got.Stale || got.Explanation == "" || !slices.Equal(got.Propositions, []string{"moving"}) {
		t.Fatalf("trace: %s", show(got))
	}
	first := got.Steps[0]
	if show(first.Redex) != "[[7,8]]" || show(got.Steps[1].Changed) != "[[7,8]]" || !slices.Equal(first.Bindings, []binding{{"N", "7"}}) {
		t.Errorf("steps: %s", show(got.Steps))
	}
	const pieces = `[{"text":"ψ(red, "},{"changed":true,"text":"8"},{"text":")"}]`
	if show(got.Steps[1].Pieces) != pieces || got.Verdict != "violated" {
		t.Errorf("%s, with the pieces %s", got.Verdict, show(got.Steps[1].Pieces))
	}
	if first.Rule.URI != e.uri("light.maude") || first.Strategy.Range.End != e.find("check.maude", "using tick").End {
		t.Errorf("places: %s", show(first))
	}

	e.check(violated)
	ref, _ := decode[traceReference](e.reference(violated))
	if got := ask[column](e, "maudelens/evaluate", evaluateParams{traceReference: *ref, Term: "rank(%t) + 1"}); !slices.Equal(got.Values, []string{"1", "2", "3"}) {
		t.Errorf("column: %v", got)
	}
	if _, err := call[column](e, "maudelens/evaluate", evaluateParams{traceReference: *ref, Term: "rnak(%t)"}); err == nil || !strings.Contains(err.Error(), "rnak") {
		t.Errorf("a bad column gives %v", err)
	}
	e.replace("check.maude", "sd once := go", "sd once := slow")
	if got := ask[trace](e, "maudelens/trace", ref); !got.Stale {
		t.Error("the trace is not stale after an edit")
	}
}

func TestOtherLogics(t *testing.T) {
	e := startLight(t, richClient)
	e.replace("check.maude", "endsm", "*** @check red |= E <> moving\n*** @check red |= nu X . (~ moving /\\ [.] X)\nendsm")
	e.check("E <> moving")
	e.wantTitle("E <> moving", "✓ holds")
	if got := ask[trace](e, "maudelens/trace", e.reference("E <> moving")); got.Kind != "witness" || got.Steps[1].Term != "green" {
		t.Errorf("trace: %s", show(got))
	}
	e.check("nu X")
	e.wantTitle("nu X", "✗ violated")
	e.diagnosed("check.maude", having(codeCounterexample))
}

func TestGraph(t *testing.T) {
	e := startLight(t, richClient)
	e.replace("check.maude", "endsm", endless+"\nendsm")
	g := ask[graph](e, "maudelens/graph", e.reference(endless))
	last := g.Nodes[len(g.Nodes)-1]
	if g.Nodes[g.Root].Term != "ψ(red, 0)" || last.Expanded || g.Counterexample != nil || g.Edges[0].Rule.URI != e.uri("light.maude") {
		t.Fatalf("graph: %s", show(g))
	}
	part := ask[graphPart](e, "maudelens/expandGraph", expandParams{g.Graph, []int{last.ID, -1, 1 << 20}})
	expanded := slices.ContainsFunc(part.Nodes, func(n graphNode) bool { return n.ID == last.ID && n.Term == last.Term && n.Expanded })
	if !expanded || len(part.Nodes) <= len(g.Nodes) {
		t.Errorf("after expanding %d: %s", last.ID, show(part))
	}
	e.notify("maudelens/closeGraph", object{"graph": g.Graph})
	if _, err := call[graphPart](e, "maudelens/expandGraph", expandParams{Graph: g.Graph}); err == nil {
		t.Error("a closed graph expands")
	}

	e.check(violated)
	g = ask[graph](e, "maudelens/graph", e.reference(violated))
	var terms []string
	for _, id := range slices.Concat(orZero(g.Counterexample).Prefix, orZero(g.Counterexample).Cycle) {
		terms = append(terms, g.Nodes[id].Term)
	}
	if !slices.Equal(terms, []string{"red", "green", "amber"}) {
		t.Errorf("the marked trace is %q", terms)
	}
}
