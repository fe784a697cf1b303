package dap

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	protocol "github.com/google/go-dap"

	"maudelens/engine"
)

const model = `load model-checker
smod COUNT is
  protecting NAT . including MODEL-CHECKER .
  op c : Nat -> State [ctor] .
  ops sum spin deep odd : Nat -> Nat .
  vars N M : Nat .
  eq sum(0) = 0 .
  ceq sum(s N) = s N + M
    if M := sum(N) .
  eq spin(N) = if N == 0 then spin(1) else spin(s N) fi .
  eq deep(N) = s deep(s N) .
  crl [up] : c(N) => c(s N) if sum(N) < 3 .
  strats climb twice : Nat @ State .
  sd climb(0) := idle .
  sd climb(s N) := up ; climb(N) .
  sd twice(N) := climb(N) ; climb(N) .
  op top : -> Prop [ctor] .
  eq c(N) |= top = N > 1 .
  *** @refute c(0) |= [] ~ top using twice(1)
endsm
red sum(2) .
srew c(0) using twice(1) .
`

type object = map[string]any

type client struct {
	*testing.T
	in     *bufio.Reader
	out    io.Writer
	seq    int
	path   string
	output string
}

func connect(t *testing.T, limits engine.Limits) *client {
	requests, out := io.Pipe()
	in, answers := io.Pipe()
	c := &client{T: t, in: bufio.NewReader(in), out: out, path: filepath.Join(t.TempDir(), "count.maude")}
	if err := os.WriteFile(c.path, []byte(model), 0o600); err != nil {
		t.Fatal(err)
	}
	ended := make(chan error)
	go func() { ended <- Serve(t.Context(), requests, answers, limits) }()
	t.Cleanup(func() {
		_, _ = out.Close(), in.Close()
		if err := <-ended; err != nil {
			t.Error(err)
		}
	})
	c.ask("initialize", object{})
	if _, ok := c.next().(*protocol.InitializedEvent); !ok {
		t.Fatal("no event initialized")
	}
	return c
}

func start(t *testing.T, limits engine.Limits, arguments object) *client {
	c := connect(t, limits)
	arguments["program"] = c.path
	c.ask("launch", arguments)
	c.move("configurationDone", "entry")
	return c
}

func (c *client) next() protocol.Message {
	c.Helper()
	message, err := protocol.ReadProtocolMessage(c.in)
	if err != nil {
		c.Fatal(err)
	}
	if e, ok := message.(*protocol.OutputEvent); ok {
		c.output += e.Body.Output
	}
	return message
}

func (c *client) try(command string, arguments object) protocol.ResponseMessage {
	c.Helper()
	c.seq++
	data, _ := json.Marshal(object{"seq": c.seq, "type": "request", "command": command, "arguments": arguments})
	if err := protocol.WriteBaseMessage(c.out, data); err != nil {
		c.Fatal(err)
	}
	for {
		if r, ok := c.next().(protocol.ResponseMessage); ok {
			return r
		}
	}
}

func (c *client) ask(command string, arguments object) protocol.ResponseMessage {
	c.Helper()
	r := c.try(command, arguments)
	if !r.GetResponse().Success {
		c.Fatalf("%s: %s", command, r.GetResponse().Message)
	}
	return r
}

// move returns the stack after a motion, as "name@line < name@line".
func (c *client) move(command, reason string) string {
	c.Helper()
	c.ask(command, object{})
	return c.awaits(reason)
}

func (c *client) awaits(reason string) string {
	c.Helper()
	for got := ""; got != reason; {
		switch e := c.next().(type) {
		case *protocol.StoppedEvent:
			got = e.Body.Reason
		case *protocol.TerminatedEvent:
			got = "end"
		}
		if got != "" && got != reason {
			c.Fatalf("it stopped for %s, and not %s; %s", got, reason, c.output)
		}
	}
	var names []string
	for _, f := range c.ask("stackTrace", object{}).(*protocol.StackTraceResponse).Body.StackFrames {
		names = append(names, fmt.Sprint(f.Name, "@", f.Line))
	}
	return strings.Join(names, " < ")
}

func (c *client) moves(command, reason, want string) {
	c.Helper()
	if got := c.move(command, reason); got != want {
		c.Errorf("after %s:\n got %s\nwant %s", command, got, want)
	}
}

func (c *client) breakAt(line int, condition string) protocol.Breakpoint {
	c.Helper()
	arguments := object{"source": object{"path": c.path}, "breakpoints": []object{{"line": line, "condition": condition}}}
	return c.ask("setBreakpoints", arguments).(*protocol.SetBreakpointsResponse).Body.Breakpoints[0]
}

func (c *client) evaluates(frame int, text, want string) {
	c.Helper()
	if got := c.ask("evaluate", object{"frameId": frame, "expression": text}).(*protocol.EvaluateResponse).Body.Result; got != want {
		c.Errorf("%s is %s, and not %s", text, got, want)
	}
}

func (c *client) variables(reference int) []protocol.Variable {
	return c.ask("variables", object{"variablesReference": reference}).(*protocol.VariablesResponse).Body.Variables
}

func TestSteppingInBothDirections(t *testing.T) {
	c := start(t, engine.Limits{}, object{"line": 21})
	c.moves("stepIn", "step", "sum(2) if M := sum(N)@9 < reduce@21")
	c.moves("stepIn", "step", "sum(1) if M := sum(N)@9 < sum(2) if M := sum(N)@9 < reduce@21")
	c.evaluates(1, "N", "0")
	c.evaluates(2, "sum(N + 2)", "6")
	c.moves("next", "step", "sum(1)@8 < sum(2) if M := sum(N)@9 < reduce@21")
	c.moves("stepOut", "step", "sum(2)@8 < reduce@21")
	c.evaluates(1, "M", "1")
	c.moves("stepBack", "step", "sum(1)@8 < sum(2) if M := sum(N)@9 < reduce@21")
	c.moves("next", "step", "sum(1) = 1@8 < sum(2) if M := sum(N)@9 < reduce@21")
	c.moves("reverseContinue", "entry", "reduce@21")
	if c.move("continue", "end"); strings.Count(c.output, "result NzNat: 3") != 1 {
		t.Error(c.output)
	}
}

func TestBreakpointsInAStrategy(t *testing.T) {
	c := start(t, engine.Limits{}, object{"line": 22})
	for line, condition := range map[int]string{3: "", 7: "N > 0", 8: "N +", 12: "N"} {
		if b := c.breakAt(line, condition); b.Verified || b.Message == "" {
			t.Errorf("line %d if %s: %+v", line, condition, b)
		}
	}
	c.breakAt(15, "N == 0")
	c.moves("continue", "breakpoint", "strategy climb(s N)@15 < strategy twice(N): climb(N)@16 < srewrite@22")
	c.evaluates(2, "N", "1")
	c.breakAt(12, "N > 0")
	c.moves("continue", "breakpoint", "rule up@12 < strategy climb(s N): up@15 < srewrite@22")
	scopes := c.ask("scopes", object{"frameId": 1}).(*protocol.ScopesResponse).Body.Scopes
	terms := c.variables(scopes[1].VariablesReference)
	if v := c.variables(scopes[0].VariablesReference); len(v) != 1 || v[0].Value != "1" || terms[1].Value != "c(2)" || c.variables(terms[0].VariablesReference)[0].Value != "1" {
		t.Errorf("%+v %+v", v, terms)
	}
	if r := c.try("evaluate", object{"frameId": 1, "expression": "sum("}).GetResponse(); r.Success || !strings.Contains(r.Message, "cannot read") {
		t.Errorf("%+v", r)
	}
	c.evaluates(1, "%t |= top", "false")
	c.breakAt(7, "")
	c.moves("reverseContinue", "breakpoint", "sum(0)@7 < sum(1) if M := sum(N)@9 < rule up if sum(N) < 3@12 < strategy climb(s N): up@15 < srewrite@22")
}

func TestACounterexampleIsDebugged(t *testing.T) {
	c := start(t, engine.Limits{}, object{"line": 19})
	c.moves("next", "step", "state 1 of 3, before up@19")
	c.moves("next", "step", "state 2 of 3, before up@19")
	c.evaluates(1, "%t", "c(1)")
	c.breakAt(15, "")
	c.moves("continue", "breakpoint", "strategy climb(s N)@15 < state 2 of 3, before up@19")
	c.breakAt(18, "N == 2")
	c.moves("continue", "breakpoint", "c(2) |= top@18 < state 3 of 3@19")
	c.move("continue", "end")
}

func TestRunawaysShowWhereTheyAre(t *testing.T) {
	c := start(t, engine.Limits{MaxRewrites: -1}, object{"term": "spin(0)"})
	c.ask("continue", object{})
	if r := c.try("scopes", object{"frameId": 1}).GetResponse(); r.Success {
		t.Error("a running reduction has scopes")
	}
	if stack := c.move("pause", "pause"); !strings.HasPrefix(stack, "spin(") || !strings.Contains(stack, "@10") {
		t.Error(stack)
	}
	c.ask("continue", object{}) // and the end of the input ends it

	c = start(t, engine.Limits{MaxRewrites: 2000}, object{"term": "deep(0)"})
	if stack := c.move("continue", "exception"); strings.Count(stack, "@11") < 100 || !strings.Contains(c.output, "limit") {
		t.Error(stack, c.output)
	}
	if r := c.try("evaluate", object{"frameId": 1, "expression": "spin(0)"}).GetResponse(); r.Success {
		t.Error("the console has no limit")
	}
	c.move("continue", "end")
}

func TestALaunchThatFailsCanBeRepeated(t *testing.T) {
	c := connect(t, engine.Limits{})
	for want, arguments := range map[string]object{
		"needs `program`": {}, "line 3 has no command": {"program": c.path, "line": 3}, "summ": {"program": c.path, "term": "summ(1)"},
	} {
		if r := c.try("launch", arguments).GetResponse(); r.Success || !strings.Contains(r.Message, want) {
			t.Errorf("%v: %+v", arguments, r)
		}
	}
	c.ask("launch", object{"program": c.path, "term": "c(0)", "strategy": "up", "stopOnEntry": false})
	if c.move("configurationDone", "end"); !strings.Contains(c.output, "c(1)") {
		t.Error(c.output)
	}
}

func TestBreakpointsMayComeBeforeTheLaunch(t *testing.T) {
	c := connect(t, engine.Limits{})
	c.breakAt(7, "")
	c.ask("configurationDone", object{})
	c.ask("launch", object{"program": c.path, "stopOnEntry": false})
	c.awaits("breakpoint")
}
