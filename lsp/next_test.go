package lsp

import (
	"slices"
	"strings"
	"testing"

	"go.lsp.dev/protocol"
)

const tallyModel = `load model-checker
mod TALLY is
  including MODEL-CHECKER .
  protecting NAT .
  sorts Voter Box .
  subsort Box < State .
  ops ann bob cy : -> Voter [ctor] .
  op [_,_] : Voter Nat -> Box [ctor] .
  op __ : Box Box -> Box [ctor assoc comm] .
  var V : Voter . var N : Nat . var B : Box .
  crl [vote] : [V, N] => [V, s N] if N < 5 .
  op beyond : Nat -> Prop [ctor] .
  ceq [V, s N] B |= beyond(N) = true if N > 3 .
  *** @check [ann, 0] [bob, 0] [cy, 0] |= [] ~ beyond(5) --max-states 100 .
  *** @refute [ann, 0] [bob, 0] [cy, 0] |= [] ~ beyond(4) --depth 2
endm
`

func (e *editor) follow(claim, title string) object {
	e.t.Helper()
	lenses := e.lensesOn("check.maude", e.find("check.maude", claim).Start.Line)
	i := slices.IndexFunc(lenses, func(c protocol.Command) bool { return c.Title == title })
	if i < 0 {
		e.t.Fatalf("no lens %q among %s", title, show(lenses))
	}
	return e.execute(lenses[i])
}

func TestAnUnknownOffersTheNextSteps(t *testing.T) {
	t.Parallel()
	e, claim := start(t, map[string]string{"check.maude": tallyModel}, richClient), "@check [ann"
	e.open("check.maude")
	for title, want := range map[string]string{"raise the limit to 1,000 states": "216 states", "use the symmetry of Voter": "56 states"} {
		e.check(claim)
		e.wantTitle(claim, "unknown")
		e.follow(claim, title)
		e.wantTitle(claim, "✓ holds", want)
	}
	e.check("@refute")
	e.follow("@refute", "search to depth 3")
	e.follow("@refute", "simulate")
	e.wantTitle("@refute", "✓ violated, as expected")

	e.check(claim)
	edits := slices.Concat(
		e.action(claim, "Add --max-states 1000 to the claim").Edit.Changes[e.uri("check.maude")],
		e.action("@refute", "Keep --simulate in the claim").Edit.Changes[e.uri("check.maude")])
	if got := applied(e.text("check.maude"), edits); !strings.Contains(got, "beyond(5) --max-states 1000 .\n") || !strings.Contains(got, "beyond(4) --simulate\n") {
		t.Errorf("got %s", got)
	}
}
