package lsp

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"go.lsp.dev/protocol"

	"maudelens/engine"
	"maudelens/internal/worker"
)

const lightModel = `mod LIGHT is
  protecting NAT .
  sort Light .
  ops red green amber : -> Light [ctor] .
  op ψ : Light Nat -> Light [ctor] .
  var N : Nat .
  rl [go] : red => green .
  rl [slow] : green => amber .
  rl [stop] : amber => red .
  rl [tick] : ψ(red, N) => ψ(red, s N) .
  op rank : Light -> Nat .
  eq rank(red) = 0 .
  eq rank(green) = 1 .
  eq rank(amber) = 2 .
endm
`

const lightChecks = `load light
sload model-checker

smod LIGHT-CHECK is
  protecting LIGHT .
  including STRATEGY-MODEL-CHECKER .
  subsort Light < State .
  ops moving broken : -> Prop [ctor] .
  eq green |= moving = true .
  eq ψ(green, 0) |= broken = true .
  op safe : -> Formula .
  eq safe = [] ~ broken .
  strats cycle once @ Light .
  sd cycle := go ; slow ; stop ; cycle .
  sd once := go .
  *** @check red |= [] <> moving using cycle
  *** @check red |= <> [] moving using cycle
  *** @refute red |= [] moving
  *** @refute red |= <> moving
  *** @check red |= [] broken using fail
  *** @check red |= [] ~ broken using once
endsm
`

// endless is a property whose check never ends.
const endless = "*** @check ψ(red, 0) |= [] ~ broken using tick *"

const (
	holding  = "[] <> moving using cycle"
	violated = "<> [] moving using cycle"
)

var richClient = object{"initializationOptions": object{
	"propertyNotifications": true,
	"clientCommands":        []string{clientShowTrace, clientShowGraph, clientAskCheck, clientShowOutput},
}}

func startLight(t *testing.T, overrides ...object) *editor {
	t.Helper()
	t.Parallel()
	e := start(t, map[string]string{"light.maude": lightModel, "check.maude": lightChecks}, overrides...)
	e.open("check.maude")
	return e
}

func (e *editor) wantTitle(text string, wanted ...string) {
	e.t.Helper()
	title := e.lens("check.maude", text).Title
	for _, want := range wanted {
		if part, absent := strings.CutPrefix(want, "!"); strings.Contains(title, part) == absent {
			e.t.Errorf("want %q in the lens %q", want, title)
		}
	}
}

func (e *editor) check(text string) object {
	e.t.Helper()
	return e.execute(e.lens("check.maude", text))
}

func (e *editor) reference(text string) protocol.LSPAny {
	return e.lens("check.maude", text).Arguments[0]
}

func TestStatuses(t *testing.T) {
	e := startLight(t, richClient)
	results := ask[[]object](e, protocol.MethodWorkspaceExecuteCommand, execution(e.lens("check.maude", "load light")))
	var got []string
	for i, p := range ask[propertyList](e, methodProperties, object{"uri": e.uri("check.maude")}).Properties {
		got = append(got, fmt.Sprint(results[i]["verdict"], " ", p.Status, " ", *p.Passed))
	}
	want := []string{"holds holds true", "violated violated false", "violated violated true", "holds holds false", "holds vacuous true", "holds holds true"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	e.wantTitle(holding, "✓ holds", "3 states")
	e.wantTitle(violated, "✗ violated")
	e.wantTitle("@refute red |= [] moving", "✓ violated, as expected")
	e.wantTitle("@refute red |= <> moving", "✗ holds, but")
	e.wantTitle("using fail", "vacuous", "!✓")
	for _, code := range []string{codeCounterexample, codeNotRefuted, codeVacuous, codeNeverTrue} {
		e.diagnosed("check.maude", having(code))
	}
	e.diagnosed("light.maude", having(codeNeverFired))
	e.awaitMessage(methodDidChangeProperties, `"status":"vacuous"`)
	e.awaitMessage(protocol.MethodWorkspaceCodeLensRefresh, "")

	e.execute(invocation("", commandClear, object{"uri": e.uri("check.maude")}))
	e.wantTitle(holding, "check property")
	e.diagnosed("check.maude", lacking(codeCounterexample))
	e.diagnosed("light.maude", lacking(codeNeverFired))
}

func TestCounterexampleInStandardLSP(t *testing.T) {
	e := startLight(t)
	if result := e.check(violated); result["verdict"] != "violated" || result["counterexample"] == nil || result["vacuous"] != false {
		t.Fatalf("result: %v", result)
	}
	if lenses := e.lensesOn("check.maude", e.find("check.maude", violated).Start.Line); len(lenses) != 1 {
		t.Errorf("a plain client is offered %q", titles(lenses))
	}
	steps := withCode(e.diagnosed("check.maude", having(codeCounterexample)), codeCounterexample)[0].RelatedInformation
	if len(steps) != 3 {
		t.Fatalf("steps: %s", show(steps))
	}
	for i, rule := range []string{"rl [go] : red => green .", "rl [slow] : green => amber .", "rl [stop] : amber => red ."} {
		if want := (protocol.Location{URI: e.uri("light.maude"), Range: e.find("light.maude", rule)}); steps[i].Location != want {
			t.Errorf("step %d is at %v, want %v", i+1, steps[i].Location, want)
		}
	}

	// The hints follow an edit that cannot change the verdict.
	e.open("light.maude")
	e.replace("light.maude", "mod LIGHT", "*** A traffic light.\nmod LIGHT")
	params := e.document("light.maude")
	params["range"] = protocol.Range{End: protocol.Position{Line: 99}}
	hints := ask[[]protocol.InlayHint](e, protocol.MethodTextDocumentInlayHint, params)
	if len(hints) != 3 || hints[1].Label != protocol.String("step 2↺") || hints[1].Position != e.find("light.maude", "=> amber .").End {
		t.Errorf("hints: %s", show(hints))
	}
}

func TestCounterexampleWithoutRelatedInformation(t *testing.T) {
	e := startLight(t, object{"capabilities": object{}})
	e.check(violated)
	d := withCode(e.diagnosed("check.maude", having(codeCounterexample)), codeCounterexample)[0]
	if len(d.RelatedInformation) > 0 || !strings.Contains(fmt.Sprint(d.Message), "2 (loop): slow, in green") {
		t.Errorf("diagnostic: %s", show(d))
	}
	e.awaitMessage(protocol.MethodWindowShowMessage, "✗ violated")
}

func TestVerdictsGoStale(t *testing.T) {
	e := startLight(t)
	e.check(holding)
	e.check(violated)
	stale := func() {
		t.Helper()
		e.wantTitle(holding, "out of date", "!holds")
		e.wantTitle(violated, "out of date", "!violated")
		e.diagnosed("check.maude", lacking(codeCounterexample))
	}
	current := func() {
		t.Helper()
		e.wantTitle(holding, "holds")
		e.diagnosed("check.maude", having(codeCounterexample))
	}

	e.replace("check.maude", "using once", "using once ; slow\n\n*** A comment.")
	current()
	e.replace("check.maude", "eq green |=", "eq amber |=")
	stale()
	e.replace("check.maude", "eq amber |=", "eq green |=")
	current()

	e.open("light.maude")
	e.replace("light.maude", "red => green", "red => red")
	stale()
	if result := e.check(holding); result["vacuous"] != true {
		t.Errorf("the unsaved edit was not checked: %v", result)
	}
	e.close("light.maude")
	e.wantTitle(holding, "out of date")
	e.check(holding)
	current()

	e.write("light.maude", strings.Replace(lightModel, "red => green", "red => red", 1))
	stale()
}

func TestMovingAPropertyPastARedefinitionMakesItStale(t *testing.T) {
	e := startLight(t)
	const moved = "*** @check red |= <> moving using go\n"
	e.replace("check.maude", "endsm\n", "endsm\n"+moved+"smod LIGHT-CHECK is endsm\n")
	e.check("using go")
	e.replace("check.maude", moved+"smod LIGHT-CHECK is endsm\n", "smod LIGHT-CHECK is endsm\n"+moved)
	e.wantTitle("using go", "!holds")
}

func TestAnErrorGivesUnknown(t *testing.T) {
	e := startLight(t)
	e.open("light.maude")
	e.replace("light.maude", "rank(red) = 0", "rank(red) = nonsense")
	if result := e.check(holding); result["verdict"] != "unknown" || result["reason"] == "" {
		t.Errorf("result: %v", result)
	}
	e.wantTitle(holding, "unknown")
	e.diagnosed("check.maude", having(codeUnknown))
}

// startEndless starts a check that never ends. Its result arrives on the channel.
func (e *editor) startEndless(ctx context.Context, token string) <-chan object {
	e.t.Helper()
	if !strings.Contains(e.text("check.maude"), endless) {
		e.replace("check.maude", "endsm", endless+"\nendsm")
	}
	params, result := execution(e.lens("check.maude", endless)), make(chan object, 1)
	params["workDoneToken"] = token
	go func() {
		var answer object
		_ = protocol.Call(ctx, e.conn, protocol.MethodWorkspaceExecuteCommand, params, &answer)
		result <- answer
	}()
	e.awaitMessage(protocol.MethodProgress, " states, ")
	return result
}

func TestCancellation(t *testing.T) {
	for name, cancel := range map[string]func(*editor, context.CancelFunc){
		"request": func(_ *editor, cancelRequest context.CancelFunc) { cancelRequest() },
		"progress": func(e *editor, _ context.CancelFunc) {
			e.notify(protocol.MethodWindowWorkDoneProgressCancel, object{"token": "token"})
		},
		"lens": func(e *editor, _ context.CancelFunc) {
			e.execute(e.lensesOn("check.maude", e.find("check.maude", endless).Start.Line)[1])
		},
	} {
		t.Run(name, func(t *testing.T) {
			e := startLight(t)
			ctx, cancelRequest := context.WithCancel(context.Background())
			defer cancelRequest()
			result := e.startEndless(ctx, "token")
			e.wantTitle(endless, "checking…", "states")
			cancel(e, cancelRequest)
			e.awaitMessage(protocol.MethodProgress, `"end"`)
			if answer := <-result; name != "request" && (answer["verdict"] != "unknown" || answer["limit"] != "cancelled") {
				t.Errorf("result: %v", answer)
			}
			e.wantTitle(endless, "unknown", "cancelled")
		})
	}
}

func TestSettingsLimitACheck(t *testing.T) {
	e := startLight(t)
	e.replace("check.maude", "endsm", endless+"\nendsm")
	e.notify(protocol.MethodWorkspaceDidChangeConfiguration, object{"settings": object{"maudelens": object{"maxStates": 100}}})
	if result := e.check(endless); result["verdict"] != "unknown" || result["limit"] != "states" {
		t.Errorf("result: %v", result)
	}
}

func TestEditingWhileACheckRuns(t *testing.T) {
	e := startLight(t)
	first := e.startEndless(context.Background(), "first")
	e.replace("check.maude", "eq safe", "eq ψ(red, 3) = ψ(green, 0) .\n  eq safe")
	e.wantTitle(endless, "before your edit")
	if result := e.check(endless); result["verdict"] != "violated" {
		t.Errorf("the new text gives %v", result)
	}
	if result := <-first; result["verdict"] != "unknown" || result["status"] != "stale" {
		t.Errorf("the old text gives %v", result)
	}
	e.wantTitle(endless, "violated")
}

var deaf = worker.Observer{Queued: func(bool) {}, Progress: func(engine.Progress) {}}

func TestASecondRequestWaitsForTheSameCheck(t *testing.T) {
	l, started := &resultStore{changed: func() {}}, make(chan struct{})
	go l.record(context.Background(), "file", "id", outcome{}, deaf, func(ctx context.Context, _ worker.Observer) outcome {
		close(started)
		<-ctx.Done()
		return outcome{output: "first"}
	})
	<-started
	ctx, cancel := context.WithCancel(context.Background())
	cancel() // which ends the work that it waits for
	second := l.record(ctx, "file", "id", outcome{}, deaf, func(context.Context, worker.Observer) outcome { return outcome{output: "second"} })
	if second.output != "first" || second.running {
		t.Errorf("got %+v", second)
	}
}
