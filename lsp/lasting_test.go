package lsp

import (
	"cmp"
	"context"
	"errors"
	"os"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"go.lsp.dev/protocol"

	"maudelens/internal/worker"
)

func TestLayoutIsNoPartOfAClaim(t *testing.T) {
	const claim, command = "*** @check red |= [] (moving -> O ~ moving) using cycle", "red rank(amber) ."
	e := startLight(t)
	e.replace("check.maude", "endsm\n", claim+"\nendsm\n"+command+"\n")
	e.check(claim)
	e.execute(e.lens("check.maude", command))
	for _, c := range []struct{ old, text, title string }{
		{claim, claim + " ", "✓ holds"},
		{claim, "---   @check red  |= [] ( moving -> O ~ moving )\tusing cycle", "✓ holds"},
		{claim, "*** @check red |= [] (moving ->\n  *** O ~ moving)\n  *** using cycle", "✓ holds"},
		{claim, claim + "\n  *** Green is short.", "✓ holds"},
		{claim, claim + "\n  *** ; go", "check property"},
		{claim, strings.Replace(claim, "O ~", "O~", 1), "check property"},
		{claim, strings.Replace(claim, "@check", "@refute", 1), "check property"},
		{command, "red rank( *** of the third\n  amber ) .", "⇒ NzNat: 2"},
		{command, "red rank(green) .", "run"},
	} {
		e.replace("check.maude", c.old, c.text)
		e.wantTitle(c.text, c.title)
		e.replace("check.maude", c.text, c.old)
	}
}

func TestWorkOutlastsAStrayKeyButNotItsText(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		store, stopped := &resultStore{changed: func() {}}, make(chan error, 1)
		go store.record(t.Context(), "a", "id", outcome{}, worker.Observer{}, func(ctx context.Context, _ worker.Observer) outcome {
			<-ctx.Done()
			stopped <- context.Cause(ctx)
			return outcome{}
		})
		synctest.Wait()
		after := func(written bool, wait time.Duration) {
			store.noteWritten("a", func(string) bool { return written })
			time.Sleep(wait)
		}
		after(false, returnPeriod/2)
		after(true, 2*returnPeriod)
		store.noteGone("a")
		time.Sleep(returnPeriod / 2)
		if after(true, 2*returnPeriod); len(stopped) > 0 {
			t.Fatal("the work has stopped, though its text came back")
		}
		if after(false, 2*returnPeriod); !errors.Is(<-stopped, errEdited) {
			t.Error("the work has stopped for another reason")
		}
		store.noteGone("a")
		if time.Sleep(2 * returnPeriod); len(store.paths()) > 0 {
			t.Error("a file that has gone keeps its results")
		}
	})
}

// rename does what an editor does, with no buffer open.
func (e *editor) rename(from, to string) {
	e.t.Helper()
	params := object{"files": []object{{"oldUri": e.uri(from), "newUri": e.uri(to)}}}
	for u, edits := range ask[protocol.WorkspaceEdit](e, protocol.MethodWorkspaceWillRenameFiles, params).Changes {
		e.write(e.name(u), applied(e.text(e.name(u)), edits))
	}
	if err := os.Rename(e.path(from), e.path(to)); err != nil {
		e.t.Fatal(err)
	}
	e.notify(protocol.MethodWorkspaceDidRenameFiles, params)
}

func TestResultsAndChecksFollowTheirFiles(t *testing.T) {
	t.Parallel()
	claims := strings.Replace(lightChecks, "endsm", endless+"\nendsm", 1)
	e := start(t, map[string]string{"a/light.maude": lightModel, "a/check.maude": claims}, richClient)
	e.execute(e.lens("a/check.maude", violated))
	e.execute(invocation("", commandCheck, object{"uri": e.uri("a/check.maude"), "initial": "amber", "formula": "moving"}))
	running := e.launch(e.lens("a/check.maude", endless))
	e.awaitMessage(methodDidChangeProperties, `"strategy":"tick *","broken":false,"status":"running"`)
	want := func(claims, rules string) {
		t.Helper()
		all := e.properties(claims)
		if len(all) != 8 || all[1].Status != statusViolated || all[6].Status != statusRunning || all[7].Status != statusViolated {
			t.Fatalf("%s has %s", claims, show(all))
		}
		rule := ask[trace](e, "maudelens/trace", reference{e.uri(claims), all[1].ID}).Steps[0].Rule
		if rule == nil || rule.URI != e.uri(rules) || rule.Range.Start != e.find(rules, "rl [go]").Start {
			t.Fatalf("the first rule is at %s, and not in %s", show(rule), rules)
		}
		if last := ask[suggestions](e, "maudelens/suggestions", object{"uri": e.uri(claims)}).Last; last == nil {
			t.Errorf("%s has no earlier answers", claims)
		}
	}
	e.rename("a/light.maude", "lamp.maude")
	want("a/check.maude", "lamp.maude")
	e.rename("a/check.maude", "a/claims.maude")
	e.awaitMessage(methodDidMoveResults, "claims.maude")
	want("a/claims.maude", "lamp.maude")
	e.rename("lamp.maude", "a/lamp.maude")
	e.rename("a", "b")
	want("b/claims.maude", "b/lamp.maude")

	e.awaitMessage(methodDidChangeProperties, "b/claims.maude")
	if err := os.Rename(e.path("b"), e.path("c")); err != nil {
		t.Fatal(err)
	}
	e.awaitMessage(methodDidMoveResults, "c/claims.maude")
	want("c/claims.maude", "c/lamp.maude")

	e.execute(invocation("", commandCancel, object{"uri": e.uri("c/claims.maude")}))
	if answer := show(<-running); !strings.Contains(answer, `"status":"unknown"`) {
		t.Errorf("the check that was stopped answers %s", answer)
	}
}

func TestLoadingAnotherFileMakesAResultStale(t *testing.T) {
	t.Parallel()
	e := start(t, map[string]string{
		"light.maude": lightModel, "dark.maude": strings.Replace(lightModel, "red => green", "red => red", 1),
		"check.maude": strings.Replace(lightChecks, "load light", "load light\nload dark\nload light", 1),
	})
	e.open("check.maude")
	e.check(holding)
	e.replace("check.maude", "dark\nload light", "dark\nload dark")
	e.wantTitle(holding, "out of date")
}

func TestTheModuleMeantOutsideAnyModule(t *testing.T) {
	t.Parallel()
	const two = "load light\n*** gap\n\nmod ONE is pr LIGHT . endm\n*** one\nload model-checker\n*** two\n  mod TWO is pr LIGHT . endm\nload smt\n*** end\n"
	e := start(t, map[string]string{
		"light.maude": lightModel, "check.maude": "*** top\n" + lightChecks, "two.maude": two, "alone.maude": "mod ALONE is sort S . endm\n",
		"loads.maude": "*** top\nload check\nload smt\n", "library.maude": "load model-checker\n",
		"middle.maude": "load light\nmod MIDDLE is pr LIGHT . endm\n", "top.maude": "load middle\nload model-checker\nmod TOP is pr MIDDLE . pr SATISFACTION . endm\n",
	})
	for _, c := range []struct{ file, cursor, module, in string }{
		{"check.maude", "*** top", "LIGHT-CHECK", ""},
		{"check.maude", "sload", "LIGHT-CHECK", ""},
		{"loads.maude", "*** top", "LIGHT-CHECK", ""},
		{"two.maude", "*** gap", "ONE", ""},
		{"two.maude", "*** one", "ONE", ""},
		{"two.maude", "*** two", "TWO", ""},
		{"two.maude", "  mod TWO", "TWO", ""},
		{"two.maude", "*** end", "TWO", ""},
		{"alone.maude", "sort", "ALONE", ""},
		{"middle.maude", "mod", "TOP", "top.maude"},
	} {
		found := ask[suggestions](e, "maudelens/suggestions", object{"uri": e.uri(c.file), "position": e.find(c.file, c.cursor).Start})
		if found.Module != c.module || e.name(found.URI) != cmp.Or(c.in, c.file) {
			t.Errorf("at %q in %s, the module is %s of %s", c.cursor, c.file, found.Module, e.name(found.URI))
		}
	}
	top := object{"uri": e.uri("check.maude"), "position": protocol.Position{}, "term": "rank(amber)", "initial": "red", "formula": "<> moving"}
	if answer := e.execute(invocation("", commandCheck, top)); answer["verdict"] != "holds" {
		t.Errorf("a check from the top gives %v", answer)
	}
	if answer := e.execute(invocation("", commandReduce, top)); !strings.Contains(show(answer), "NzNat: 2") {
		t.Errorf("a reduction from the top gives %v", answer)
	}
	if _, err := call[any](e, "maudelens/suggestions", object{"uri": e.uri("library.maude")}); err == nil || !strings.Contains(err.Error(), "no module to check") {
		t.Errorf("a file without a module gives %v", err)
	}
}

func TestAnAdHocCheckCanBeAskedOfAnotherServer(t *testing.T) {
	e := startLight(t)
	asked := e.execute(invocation("", commandCheck, object{
		"uri": e.uri("check.maude"), "initial": "red", "formula": "[] moving", "strategy": "cycle", "opaque": []string{"once"}, "options": "--max-states 99",
	}))
	all := e.properties("check.maude")
	arguments := all[len(all)-1].Arguments
	e.execute(invocation("", commandClear, object{"uri": e.uri("check.maude")}))
	if again := e.execute(invocation("", commandCheck, arguments)); again["id"] != asked["id"] {
		t.Errorf("%s asks for %v", show(arguments), again)
	}
}

func TestARefreshOfLensesThatLedToNoFetchIsRepeated(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := &server{client: client{workspace: &protocol.WorkspaceClientCapabilities{
			CodeLens: &protocol.CodeLensWorkspaceClientCapabilities{RefreshSupport: new(true)},
		}}, wake: make(chan struct{}, 1)}
		r, now := &refreshes{decorations: map[string]decoration{"a": {}}}, map[string]decoration{"a": {results: "holds"}}
		r.lenses.wanted.Store(1) // as if a request were open, so that more are only counted
		r.update(s, now)
		<-s.wake
		if r.update(s, now); r.lenses.wanted.Load() != 3 {
			t.Errorf("%d refreshes are wanted", r.lenses.wanted.Load())
		}
		s.lensesUnfetched.Store(false)
		<-s.wake
		if r.update(s, now); r.lenses.wanted.Load() != 3 {
			t.Error("a refresh is repeated after its fetch")
		}
	})
}

func TestALensCountsTheStepsThatTheViewShows(t *testing.T) {
	const claim = "*** @check red |= [] ~ moving"
	e := startLight(t, richClient)
	e.replace("check.maude", "endsm", claim+"\nendsm")
	e.check(claim)
	if lenses := titles(e.lensesOn("check.maude", e.find("check.maude", claim).Start.Line)); !strings.Contains(lenses, "show trace (2 steps)") {
		t.Errorf("lenses: %s", lenses)
	}
}
