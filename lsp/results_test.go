package lsp

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"go.lsp.dev/protocol"
)

func (e *editor) properties(name string) []propertyInfo {
	e.t.Helper()
	return ask[propertyList](e, methodProperties, object{"uri": e.uri(name)}).Properties
}

// launch executes a command without waiting. Its result arrives on the channel.
func (e *editor) launch(command protocol.Command) <-chan any {
	result := make(chan any, 1)
	go func() {
		answer, _ := call[any](e, protocol.MethodWorkspaceExecuteCommand, execution(command))
		result <- answer
	}()
	return result
}

func TestAResultOutlivesItsTab(t *testing.T) {
	e := startLight(t, richClient)
	e.check(holding)
	e.check(violated)
	ref := e.reference(violated)
	e.close("check.maude")
	if all := e.properties("check.maude"); all[0].Status != statusHolds || all[1].Status != statusViolated {
		t.Errorf("after closing: %s", show(all))
	}
	if ask[object](e, "maudelens/trace", ref) == nil {
		t.Error("the trace is lost")
	}
	e.open("light.maude")
	e.replace("light.maude", "rl [stop] : amber => red .", "")
	e.awaitMessage(methodDidChangeProperties, `"status":"stale"`)

	e.execute(invocation("", commandClear, object{"uri": e.uri("check.maude")}))
	e.await("the end of the results", func() bool {
		return slices.ContainsFunc(e.messages, func(m message) bool {
			return m.method == methodDidChangeProperties && strings.Count(string(m.params), `"unchecked"`) == 6
		})
	})
}

func TestACheckOutlivesItsTab(t *testing.T) {
	t.Parallel()
	e := start(t, map[string]string{"light.maude": lightModel, "check.maude": strings.Replace(lightChecks, "endsm", endless+"\nendsm", 1)}, richClient)
	e.open("check.maude")
	result := e.startEndless(context.Background(), "token")
	e.close("check.maude")
	e.awaitMessage(methodDidChangeProperties, `"version":null`)
	e.awaitMessage(methodDidChangeProperties, `"status":"running"`)
	e.execute(invocation("", commandCancel, object{}))
	if answer := <-result; answer["limit"] != "cancelled" {
		t.Errorf("result: %v", answer)
	}
}

func TestAnEditToAModuleThatIsNotImportedKeepsAVerdict(t *testing.T) {
	e := startLight(t)
	e.check(holding)
	e.open("light.maude")
	e.replace("light.maude", "mod LIGHT is", "fmod APART is sort Apart . endfm\nmod LIGHT is")
	e.replace("check.maude", "endsm\n", "endsm\nmod LATER is protecting LIGHT . rl red => amber . endm\n")
	e.wantTitle(holding, "✓ holds")
	e.replace("light.maude", "protecting NAT", "protecting NAT + APART")
	e.check(holding)
	e.replace("light.maude", "sort Apart", "sort Near")
	e.wantTitle(holding, "out of date")
}

func TestACheckReadsTheDiskAfresh(t *testing.T) {
	e := startLight(t)
	rewrite := func(text string) {
		e.write("light.maude", text)
		if date := time.Unix(1e9, 0); os.Chtimes(e.path("light.maude"), date, date) != nil {
			t.Skip("dates cannot be set")
		}
	}
	rewrite(lightModel)
	e.check(holding)
	rewrite(strings.Replace(lightModel, "red => green", "red => red  ", 1))
	if result := e.check(holding); result["vacuous"] != true {
		t.Errorf("an edit that kept the size and the date gives %v", result)
	}
}

func TestCancellingStopsAReduction(t *testing.T) {
	t.Parallel()
	e := start(t, map[string]string{"a.maude": "fmod SPIN is pr NAT . op spin : Nat -> Nat . eq spin(s N:Nat) = spin(N:Nat) . endfm\n"},
		object{"initializationOptions": object{"maxRewrites": -1}})
	result := e.launch(invocation("", commandReduce, object{"uri": e.uri("a.maude"), "term": "spin(10 ^ 18)"}))
	e.awaitMessage(protocol.MethodProgress, `"report"`)
	e.execute(invocation("", commandCancel, object{"uri": e.uri("a.maude")}))
	if answer := show(<-result); !strings.Contains(answer, "cancelled") {
		t.Errorf("result: %s", answer)
	}
}

func TestChecksWaitInAQueue(t *testing.T) {
	// A limit that no machine has leaves room for one check at a time.
	e := startLight(t, object{"initializationOptions": object{"propertyNotifications": true, "maxMemoryMB": 1 << 30}})
	e.check(holding)
	first := e.startEndless(context.Background(), "token")
	second := e.launch(e.lens("check.maude", holding))
	e.awaitMessage(methodDidChangeProperties, `"queued":true`)
	e.wantTitle(holding, "waiting")
	e.execute(invocation("", commandCancel, e.reference(holding)))
	<-second
	e.wantTitle(holding, "✓ holds")

	third := e.launch(e.lens("check.maude", violated))
	e.awaitMessage(methodDidChangeProperties, `"status":"running","title":"◷`)
	e.execute(invocation("", commandCancel, e.reference(endless)))
	if <-first; !strings.Contains(show(<-third), `"verdict":"violated"`) {
		t.Error("the check that waited has no verdict")
	}
}

func TestProgressAloneSeldomRefreshesLenses(t *testing.T) {
	s := &server{client: client{workspace: &protocol.WorkspaceClientCapabilities{
		CodeLens: &protocol.CodeLensWorkspaceClientCapabilities{RefreshSupport: new(true)},
	}}}
	r := &refreshes{decorations: map[string]decoration{"a": {}}, lastLenses: time.Now().Add(time.Hour)}
	r.lenses.wanted.Store(1) // as if a request were open, so that more are only counted
	for i, c := range []struct {
		now  decoration
		want int64
	}{{decoration{progress: "1"}, 1}, {decoration{progress: "2"}, 1}, {decoration{progress: "2", results: "stale"}, 2}} {
		if r.update(s, map[string]decoration{"a": c.now}); r.lenses.wanted.Load() != c.want {
			t.Errorf("after change %d, %d refreshes are wanted", i, r.lenses.wanted.Load())
		}
	}
}

func TestAnAdHocResultMarksNoOtherProperty(t *testing.T) {
	e := startLight(t, richClient)
	cursor := e.find("check.maude", holding).Start
	for _, formula := range []string{"moving", "O O moving"} {
		e.execute(invocation("", commandCheck, object{"uri": e.uri("check.maude"), "position": cursor, "initial": "red", "formula": formula}))
	}
	end := e.find("check.maude", "endsm")
	found := withCode(e.diagnosed("check.maude", func(all []protocol.Diagnostic) bool { return strings.Contains(show(all), "O O moving") }), codeCounterexample)
	if len(found) != 1 || found[0].Range != end || isError(found[0]) {
		t.Errorf("diagnostics: %s", show(found))
	}
	if lenses := titles(e.lensesOn("check.maude", end.Start.Line)); strings.Count(lenses, "violated") != 1 || !strings.Contains(lenses, "keep in the file") {
		t.Errorf("lenses: %s", lenses)
	}
	e.wantTitle(holding, "check property")
}

// nextEdit makes the edit that the server asks for next.
func (e *editor) nextEdit(name string) {
	e.t.Helper()
	params, err := decode[protocol.ApplyWorkspaceEditParams](e.awaitMessage(protocol.MethodWorkspaceApplyEdit, ""))
	if err != nil {
		e.t.Fatal(err)
	}
	e.replace(name, e.text(name), applied(e.text(name), params.Edit.Changes[e.uri(name)]))
}

func TestAKeptClaimKeepsItsResult(t *testing.T) {
	for name, text := range map[string]string{
		"check.maude": lightChecks, "only-loads.maude": "load check\n", "claims.maude": "load check\n*** @check red |= True\nred red .\n",
	} {
		for _, refute := range []bool{false, true} {
			t.Run(fmt.Sprint(name, refute), func(t *testing.T) {
				t.Parallel()
				e := start(t, map[string]string{"light.maude": lightModel, "check.maude": lightChecks, name: text}, richClient)
				e.open(name)
				asked := e.execute(invocation("", commandCheck, object{"uri": e.uri(name), "initial": "amber", "formula": "O  moving", "strategy": "stop"}))
				written := e.execute(invocation("", commandKeep, object{"uri": e.uri(name), "id": asked["id"], "refute": refute}))
				e.nextEdit(name)
				all := e.properties(name)
				if last := all[len(all)-1]; last.ID != written["id"] || last.Kind == "adhoc" || last.Status != statusViolated || *last.Passed != refute {
					t.Errorf("%v is listed as %s in\n%s", written, show(last), e.text(name))
				}
			})
		}
	}
}

func TestFieldsAreValidatedOneByOne(t *testing.T) {
	e := startLight(t)
	for _, c := range []struct {
		given object
		wrong string
	}{
		{object{"initial": "red"}, ""},
		{object{"initial": "redd"}, "initial"},
		{object{"initial": " "}, "initial"},
		{object{"formula": "[] <> moving"}, ""},
		{object{"formula": "A [] E <> moving"}, ""},
		{object{"initial": "red", "formula": "[] <> movng"}, "formula"},
		{object{"strategy": ""}, ""},
		{object{"strategy": "go ; once"}, ""},
		{object{"initial": "red", "formula": "safe", "strategy": "go ;"}, "strategy"},
	} {
		c.given["uri"] = e.uri("check.maude")
		got := ask[map[string]string](e, "maudelens/validate", c.given)
		if c.wrong == "" && len(got) > 0 || c.wrong != "" && (len(got) != 1 || got[c.wrong] == "") {
			t.Errorf("%v gives %v", c.given, got)
		}
	}
}

func TestAClientWithoutLensesOrLiteralsGetsCommands(t *testing.T) {
	e := startLight(t, object{"capabilities": object{"workspace": object{"applyEdit": true}}})
	action := func(text, title string) protocol.Command {
		t.Helper()
		params := e.document("check.maude")
		params["range"], params["context"] = e.find("check.maude", text), object{"diagnostics": []any{}}
		all := ask[[]protocol.Command](e, protocol.MethodTextDocumentCodeAction, params)
		i := slices.IndexFunc(all, func(c protocol.Command) bool { return strings.Contains(c.Title, title) })
		if i < 0 {
			t.Fatalf("no %q among %s", title, titles(all))
		}
		return all[i]
	}
	e.replace("check.maude", "endsm", endless+"\nendsm")
	if answer := e.execute(action(endless, "Check property")); answer != nil {
		t.Errorf("an endless check answers %v", answer)
	}
	e.execute(action(holding, "Check property"))
	e.awaitMessage(protocol.MethodWindowShowMessage, "✓ holds")

	e.replace("check.maude", "eq green", "eq grene")
	fix := action("grene", "green")
	e.execute(fix)
	e.nextEdit("check.maude")
	e.diagnosed("check.maude", clean)
	if _, err := call[any](e, protocol.MethodWorkspaceExecuteCommand, execution(fix)); err == nil {
		t.Error("an edit of an older text is applied")
	}
}
