package lsp

import (
	"os"
	"strings"
	"testing"

	"go.lsp.dev/protocol"
)

func startBallot(t *testing.T, commands ...string) *editor {
	t.Parallel()
	text, err := os.ReadFile("../docs/ballot.maude")
	if err != nil {
		t.Fatal(err)
	}
	e := start(t, map[string]string{"check.maude": string(text)}, object{"initializationOptions": object{"clientCommands": commands}})
	e.open("check.maude")
	return e
}

func (e *editor) inspects(params any, want string) outline {
	e.t.Helper()
	o := ask[outline](e, "maudelens/inspect", params)
	if !strings.Contains(show(o), want) {
		e.t.Errorf("no %q in %s", want, show(o))
	}
	return o
}

func TestHintsExplainThemselves(t *testing.T) {
	e := startBallot(t, clientInspect)
	e.check("@check broken")
	e.check("@check start")
	for _, row := range [][3]string{
		{"rl [timeout]", "Why does timeout never fire in broken |= [] ~ hasLeader?", "`n(0)` has no `votedFor`"},
		{"op hasLeader", "Why is hasLeader never true in broken |= [] ~ hasLeader?", "`follower` in the `role` of `n(0)`"},
		{"@check start", "Why is there no execution in start |= [] ~ hasLeader using rigged?", "the variable `J` is never bound"},
		{"red quorum", "Why this result?", "which is `true`"},
		{"red quorum", "Profile the command", "of the time, 1 rewrite"},
	} {
		e.inspects(e.action(row[0], row[1]).Command.Arguments[0], row[2])
	}
}

func TestAnyClientHearsWhy(t *testing.T) {
	e := startBallot(t)
	e.check("@check broken")
	e.execute(e.action("rl [timeout]", "Why does timeout never fire in broken |= [] ~ hasLeader?").Command)
	e.awaitMessage(protocol.MethodWindowShowMessage, "has no `votedFor`")
}

func TestAnyStateOfATraceOrAGraphIsAStart(t *testing.T) {
	e := startBallot(t, clientInspect)
	uri, id := e.uri("check.maude"), e.check("@refute start")["id"]
	o := e.inspects(object{"uri": uri, "id": id, "step": 2, "input": "steps"}, "After 2 steps")
	e.inspects(object{"uri": uri, "id": id, "step": 2, "path": o.Path, "input": "back"}, "After 1 step")
	e.inspects(object{"uri": uri, "id": id, "step": 2, "path": []any{}, "input": "steps"}, "At the start")
	g := ask[graph](e, "maudelens/graph", object{"uri": uri, "id": id})
	last := g.Nodes[len(g.Nodes)-1]
	if o := e.inspects(object{"uri": uri, "id": id, "graph": g.Graph, "node": last.ID, "input": "path"}, "so far"); o.Path[len(o.Path)-1].Term != last.Term {
		t.Errorf("%v is no way to %s", o.Path, last.Term)
	}
	if _, err := call[outline](e, "maudelens/inspect", object{"uri": uri, "id": id, "input": "reduce quorom(1, 2)"}); err == nil || !strings.Contains(err.Error(), "quorom") {
		t.Error(err)
	}
}
