package lsp

import (
	"strings"
	"testing"

	"go.lsp.dev/protocol"
)

func TestATestSaysWhatDiffers(t *testing.T) {
	t.Parallel()
	e := start(t, map[string]string{"check.maude": doorModel + "*** @test [stays] : shut => gone\n"}, richClient)
	e.open("check.maude")
	if got := e.check("@test")["verdict"]; got != "violated" {
		t.Fatalf("the verdict is %v", got)
	}
	list := ask[propertyList](e, methodProperties, object{"uri": e.uri("check.maude")})
	if p := list.Properties[len(list.Properties)-1]; p.Kind != "test" || p.Name != "stays" || p.Expected != "gone" || !strings.HasPrefix(p.Title, "✗ fails") {
		t.Errorf("%+v", p)
	}
}

func TestCoverageHasItsCounts(t *testing.T) {
	e := startDoor(t)
	id := ask[propertyList](e, methodProperties, object{"uri": e.uri("check.maude")}).Properties[1].ID
	argument := object{"properties": []object{{"uri": e.uri("check.maude"), "id": id}}}
	got := ask[coverageResult](e, protocol.MethodWorkspaceExecuteCommand, object{"command": commandCoverage, "arguments": []object{argument}})
	if first, last := got.Uses[0], got.Uses[len(got.Uses)-1]; first.Text != "rule knock" || first.Count == 0 || first.Range.Start.Line != 4 || last.Count != 0 {
		t.Errorf("%+v", got)
	}
}

func TestKeepAsATestWritesTheSteps(t *testing.T) {
	e, claim := startDoor(t), "@check shut |= <> open"
	e.check(claim)
	if got := show(e.action(claim, "Keep as a test").Edit); !strings.Contains(got, "open replay (") || !strings.Contains(got, "***   knock") {
		t.Error(got)
	}
}

func TestTheServerReadsTheConfiguration(t *testing.T) {
	t.Parallel()
	e := start(t, map[string]string{
		"maudelens.toml": "libraries = ['lib']\n[limits]\nmax-states = 1\n", "lib/door.maude": doorModel,
		"check.maude": "load door\n*** @check shut |= [] ~ stolen\n",
	}, richClient)
	e.open("check.maude")
	if got := e.check("@check"); got["limit"] != "states" {
		t.Errorf("%v", got)
	}
	id := ask[propertyList](e, methodProperties, object{"uri": e.uri("check.maude")}).Properties[0].ID
	argument := object{"properties": []object{{"uri": e.uri("check.maude"), "id": id}}}
	got := ask[coverageResult](e, protocol.MethodWorkspaceExecuteCommand, object{"command": commandCoverage, "arguments": []object{argument}})
	if len(got.Incomplete) != 1 || !strings.Contains(got.Incomplete[0], "limit of 1 states") {
		t.Errorf("%+v", got)
	}
}
