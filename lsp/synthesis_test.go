package lsp

import (
	"strings"
	"testing"

	"go.lsp.dev/protocol"
)

// controlling answers the server's questions about rules.
func (e *editor) controlling(answers ...string) {
	e.answer(protocol.MethodWindowShowMessageRequest, func([]byte) any {
		answer := answers[0]
		answers = answers[1:]
		return object{"title": answer}
	})
}

func TestAStrategyIsWrittenBeforeEOFWithAClaimThatHolds(t *testing.T) {
	e, claim := startDoor(t), "@check shut |= <> open"
	e.replace("check.maude", "<> open) .\n", "<> open) .\neof\nnotes\n")
	e.check(claim)
	e.controlling("knock", "slam", "(no more)")
	if got := e.execute(e.action(claim, findStrategy).Command); got["verdict"] != "found" || show(got["environment"]) != show([]string{"push", "swing"}) {
		t.Fatalf("got %s", show(got))
	}
	e.nextEdit("check.maude")
	if text := e.text("check.maude"); !strings.Contains(text, "<> open) .\n\nsmod DOOR-CONTROLLER is\n") || !strings.HasSuffix(text, "endsm\neof\nnotes\n") {
		t.Fatalf("got\n%s", text)
	}
	if got := e.check(claim + " using controller")["verdict"]; got != "holds" {
		t.Errorf("the verdict is %v", got)
	}
}

func TestTheStrategyOfAPropertyIsRestricted(t *testing.T) {
	e, claim := startDoor(t), "@check shut |= [] ~ open using push ; (swing | slam)"
	e.replace("check.maude", "@check shut |= <> open .", claim)
	e.check(claim)
	e.controlling("(all rules)")
	if text := e.execute(e.action(claim, findStrategy).Command)["text"].(string); strings.Contains(text, "knock") || strings.Contains(text, "swing") || !strings.Contains(text, "slam") {
		t.Errorf("got\n%s", text)
	}
}

func TestTheEnvironmentsPlayBecomesTheTrace(t *testing.T) {
	e, claim := startDoor(t), "@check shut |= <> open"
	e.check(claim)
	e.controlling("knock", "(no more)")
	if got := e.execute(e.action(claim, findStrategy).Command)["verdict"]; got != "impossible" {
		t.Fatalf("the verdict is %v", got)
	}
	e.awaitMessage(protocol.MethodWindowShowMessage, "No strategy that controls knock")
	if trace := show(ask[object](e, "maudelens/trace", e.reference(claim))); !strings.Contains(trace, "slam") || strings.Contains(trace, `"knock"`) {
		t.Errorf("got %s", trace)
	}
}
