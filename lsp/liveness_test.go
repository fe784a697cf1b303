package lsp

import (
	"slices"
	"strings"
	"testing"

	"go.lsp.dev/protocol"
)

const doorModel = `load model-checker
mod DOOR is
  including MODEL-CHECKER .
  ops shut ajar wide gone : -> State [ctor] .
  rl [knock] : shut => shut .
  rl [push] : shut => ajar .
  rl [slam] : ajar => shut .
  rl [swing] : ajar => wide .
  ops open stolen : -> Prop [ctor] .
  eq wide |= open = true .
  eq gone |= stolen = true .
  *** @check shut |= <> open .
  *** @check shut |= [] (stolen -> O open)
endm
red modelCheck(shut, <> open) .
`

func startDoor(t *testing.T) *editor {
	t.Parallel()
	e := start(t, map[string]string{"check.maude": doorModel}, richClient)
	e.open("check.maude")
	return e
}

func (e *editor) action(text, title string) protocol.CodeAction {
	e.t.Helper()
	params := object{"textDocument": object{"uri": e.uri("check.maude")}, "range": e.find("check.maude", text), "context": object{"diagnostics": []any{}}}
	all := ask[[]protocol.CodeAction](e, protocol.MethodTextDocumentCodeAction, params)
	i := slices.IndexFunc(all, func(a protocol.CodeAction) bool { return a.Title == title })
	if i < 0 {
		e.t.Fatalf("no action %q among %s", title, show(all))
	}
	return all[i]
}

func TestQuickFixesAddAssumptionsUntilThePropertyHolds(t *testing.T) {
	e, claim := startDoor(t), "@check shut |= <> open"
	for _, assumption := range []string{"weak push", "strong swing"} {
		if got := e.check(claim)["verdict"]; got != "violated" {
			t.Fatalf("before %s, the verdict is %v", assumption, got)
		}
		edits := e.action(claim, "Assume "+assumption).Edit.Changes[e.uri("check.maude")]
		e.replace("check.maude", e.text("check.maude"), applied(e.text("check.maude"), edits))
	}
	if got := e.check(claim + " assuming weak push, strong swing .")["verdict"]; got != "holds" {
		t.Errorf("the verdict is %v on\n%s", got, e.text("check.maude"))
	}
}

func TestACommandIsCheckedAgainUnderAnAssumption(t *testing.T) {
	e := startDoor(t)
	e.check("red modelCheck")
	again := e.execute(e.action("red modelCheck", "Check assuming weak push").Command)
	if text := show(again); !strings.Contains(text, `"weak push"`) || !strings.Contains(text, `"strong swing"`) {
		t.Errorf("got %s", text)
	}
}

func TestADoubtShowsInTheLensTheListAndAtItsCause(t *testing.T) {
	e := startDoor(t)
	e.check("stolen -> O open")
	e.wantTitle("stolen -> O open", "✓ holds, but with 1 doubt")
	if doubts := e.properties("check.maude")[1].Doubts; len(doubts) != 1 {
		t.Errorf("the list has the doubts %q", doubts)
	}
	found := withCode(e.diagnosed("check.maude", having("vacuous-part")), "vacuous-part")
	if found[0].Range != e.find("check.maude", "O open") {
		t.Errorf("got %s", show(found))
	}
}

func TestAModuleHasALensForDeadlocks(t *testing.T) {
	e := startDoor(t)
	args, err := decode[object](e.lens("check.maude", "mod DOOR").Arguments[0])
	if err != nil {
		t.Fatal(err)
	}
	(*args)["initial"], (*args)["ask"] = "shut", nil
	trace := e.execute(invocation("", commandCheck, args))["counterexample"].(map[string]any)
	if trace["violation"] != 2.0 {
		t.Errorf("got %s", show(trace))
	}
}
