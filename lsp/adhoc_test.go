package lsp

import (
	"slices"
	"strings"
	"testing"

	"go.lsp.dev/protocol"
)

func TestAdHocCheck(t *testing.T) {
	e := startLight(t, richClient)
	document := e.uri("check.maude")
	result := e.execute(invocation("", commandCheck, object{"uri": document, "initial": "amber", "formula": "O moving", "strategy": "stop"}))
	all := ask[propertyList](e, methodProperties, object{"uri": document}).Properties
	if last := all[len(all)-1]; last.Kind != "adhoc" || last.ID != result["id"] || last.Status != statusViolated || last.Label != "amber |= O moving using stop" {
		t.Errorf("%v is listed as %s", result, show(last))
	}
	_, err := call[any](e, protocol.MethodWorkspaceExecuteCommand, execution(invocation("", commandCheck, object{"uri": document, "initial": "ambre", "formula": "moving"})))
	if err == nil || !strings.Contains(err.Error(), "ambre") {
		t.Errorf("a bad term gives %v", err)
	}
	found := ask[suggestions](e, "maudelens/suggestions", object{"uri": document})
	if found.Module != "LIGHT-CHECK" || found.Initial[0] != "amber" || found.Initial[1] != "red" || found.Last.Initial != "ambre" || !slices.Contains(found.Formula, "safe") || !slices.Contains(found.Strategy, "once") {
		t.Errorf("suggestions: %v", found)
	}
	if lens := e.lens("check.maude", "op safe"); lens.Command != clientAskCheck {
		t.Errorf("the formula's lens is %s", show(lens))
	}
}

func TestAPlainClientIsAskedForWhatIsMissing(t *testing.T) {
	e := startLight(t)
	choose := func(strategy string) {
		e.answer(protocol.MethodWindowShowMessageRequest, func(params []byte) any {
			if strings.Contains(string(params), "initial") {
				return object{"title": "red"}
			}
			return object{"title": strategy}
		})
	}
	lens := e.lens("check.maude", "op safe")
	choose("once")
	if result := e.execute(lens); result["verdict"] != "holds" || !strings.Contains(show(result["property"]), `"strategy":"once"`) {
		t.Errorf("result: %v", result)
	}
	choose(writeItDown)
	e.execute(lens)
	e.awaitMessage(protocol.MethodWorkspaceApplyEdit, "@check red |= safe")
	choose("")
	if result := e.execute(lens); result != nil {
		t.Errorf("a dismissed question gives %v", result)
	}
}
