package lsp

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.uber.org/zap"

	"maudelens/syntax"
)

const tiny = "fmod TINY is\n  sort S .\n  op a : -> S .\nendfm\n"

func init() {
	requests["test/panic"] = request(func(context.Context, *workspace, *struct{}) (any, error) { panic("on purpose") })
	notifications["test/panicQuietly"] = notification(func(*server, *struct{}) { panic("on purpose") })
	hoverSections = append(hoverSections, func(d *document, _ int32) (string, syntax.Range) {
		if strings.HasSuffix(d.file.Path, "panic.maude") {
			panic("on purpose")
		}
		return "", syntax.Range{}
	})
}

func wantCode(t *testing.T, err error, code jsonrpc2.Code) {
	t.Helper()
	var coded *jsonrpc2.Error
	if !errors.As(err, &coded) || coded.Code != code {
		t.Errorf("got %v, want the error code %d", err, code)
	}
}

// stillServes checks that the server analyses a new document.
func stillServes(e *editor) {
	e.t.Helper()
	e.openText("probe.maude", "fmod PROBE is op a : -> Nothing . endfm")
	e.diagnosed("probe.maude", faulty)
}

func frame(body string) string { return fmt.Sprintf("Content-Length: %d\r\n\r\n%s", len(body), body) }

// converse sends bytes to a server, ends with a shutdown, and returns the
// bodies of all that it wrote, which must be nothing but frames.
func converse(t *testing.T, input string) []string {
	t.Helper()
	in, toServer := io.Pipe()
	fromServer, out := io.Pipe()
	go func() {
		defer out.Close()
		if err := Serve(context.Background(), in, out, Options{}); err != nil {
			t.Errorf("Serve: %v", err)
		}
	}()
	go func() {
		_, _ = io.WriteString(toServer, frame(`{"jsonrpc":"2.0","id":1,"method":"initialize","params":{"capabilities":{}}}`)+input+
			frame(`{"jsonrpc":"2.0","id":"last","method":"shutdown"}`)+frame(`{"jsonrpc":"2.0","method":"exit"}`))
	}()
	defer toServer.Close()
	strict := jsonrpc2.NewStream(pipe{fromServer, toServer})
	var bodies []string
	for {
		message, _, err := strict.Read(context.Background())
		if errors.Is(err, io.EOF) {
			return bodies
		}
		if err != nil {
			t.Fatalf("the output is not the protocol: %v", err)
		}
		body, _ := jsonrpc2.EncodeMessage(message)
		bodies = append(bodies, string(body))
	}
}

func TestMalformedMessages(t *testing.T) {
	for name, c := range map[string]struct{ input, want string }{
		"not JSON":             {frame("{oops"), `"code":-32700`},
		"empty body":           {frame(""), `"error"`},
		"not an object":        {frame("42"), `"error"`},
		"no method":            {frame(`{"jsonrpc":"2.0"}`), `"error"`},
		"a batch":              {frame(`[]`), `"error"`},
		"invalid UTF-8":        {frame("{\"jsonrpc\":\"2.0\",\"method\":\"\xff\"}"), ""},
		"unasked answer":       {frame(`{"jsonrpc":"2.0","id":77,"result":1}`), ""},
		"no length":            {"Content-Type: text\r\n\r\n", ""},
		"bad length":           {"Content-Length: many\r\n\r\n", ""},
		"negative length":      {"Content-Length: -4\r\n\r\n", ""},
		"huge length":          {"Content-Length: 99999999999\r\n\r\n", ""},
		"short length":         {"Content-Length: 3\r\n\r\n{\"a\":1}", `"code":-32700`},
		"stray bytes":          {strings.Repeat("\x00junk", 10_000) + "\n", ""},
		"bad notification":     {frame(`{"jsonrpc":"2.0","method":"textDocument/didOpen","params":[1]}`), ""},
		"empty notification":   {frame(`{"jsonrpc":"2.0","method":"textDocument/didChange"}`), ""},
		"bad cancellation":     {frame(`{"jsonrpc":"2.0","method":"$/cancelRequest","params":{"id":{}}}`), ""},
		"unknown notification": {frame(`{"jsonrpc":"2.0","method":"$/novel"}`), ""},
		"unknown method":       {frame(`{"jsonrpc":"2.0","id":2,"method":"novel"}`), `"code":-32601`},
		"second initialize":    {frame(`{"jsonrpc":"2.0","id":2,"method":"initialize","params":{}}`), `"code":-32600`},
	} {
		t.Run(name, func(t *testing.T) {
			bodies := converse(t, c.input)
			if !strings.Contains(strings.Join(bodies, "\n"), c.want) {
				t.Errorf("no %s in %q", c.want, bodies)
			}
			if last := bodies[len(bodies)-1]; !strings.Contains(last, `"id":"last"`) || !strings.Contains(last, `"result":null`) {
				t.Errorf("the shutdown was not answered: %q", bodies)
			}
		})
	}
}

func TestEveryMethodSurvivesOddParameters(t *testing.T) {
	e := start(t, nil)
	gone := e.uri("gone.maude")
	odd := []any{nil, object{}, []any{1}, object{"textDocument": 7}, object{"textDocument": object{"uri": gone}, "uri": gone}}
	for _, params := range odd {
		for method := range requests {
			var coded *jsonrpc2.Error
			if _, err := call[any](e, method, params); errors.As(err, &coded) && coded.Code == jsonrpc2.InternalError && method != "test/panic" {
				t.Errorf("%s with %v: %v", method, params, err)
			}
		}
		for name := range commands {
			var coded *jsonrpc2.Error
			_, err := call[any](e, protocol.MethodWorkspaceExecuteCommand, object{"command": name, "arguments": []any{params}})
			if errors.As(err, &coded) && coded.Code == jsonrpc2.InternalError {
				t.Errorf("%s with %v: %v", name, params, err)
			}
		}
		for method := range notifications {
			e.notify(method, params)
		}
	}
	stillServes(e)
}

func TestLifecycle(t *testing.T) {
	e := connect(t, map[string]string{"a.maude": tiny})
	_, err := call[any](e, protocol.MethodTextDocumentHover, e.at("a.maude", "S"))
	wantCode(t, err, jsonrpc2.ServerNotInitialized)
	e.open("a.maude") // dropped

	capabilities := e.initialize()
	if !slices.Contains(capabilities.ExecuteCommandProvider.Commands, commandCheck) || capabilities.PositionEncoding != "utf-16" {
		t.Errorf("capabilities: %s", show(capabilities))
	}
	stillServes(e)

	ask[any](e, protocol.MethodShutdown, nil)
	_, err = call[any](e, protocol.MethodTextDocumentHover, e.at("a.maude", "S"))
	wantCode(t, err, jsonrpc2.InvalidRequest)
}

func TestLeavingWithoutShutdown(t *testing.T) {
	for _, input := range []string{"", frame(`{"jsonrpc":"2.0","method":"exit"}`), "Content-Length: 50\r\n\r\n{"} {
		if err := Serve(context.Background(), strings.NewReader(input), io.Discard, Options{}); !errors.Is(err, ErrNoShutdown) {
			t.Errorf("after %q: %v", input, err)
		}
	}
}

func TestPanicEndsOneRequest(t *testing.T) {
	e := start(t, map[string]string{"panic.maude": tiny})
	e.open("panic.maude")
	_, err := call[any](e, "test/panic", nil)
	wantCode(t, err, jsonrpc2.InternalError)
	_, err = call[any](e, protocol.MethodTextDocumentHover, e.at("panic.maude", "S"))
	wantCode(t, err, jsonrpc2.InternalError)
	e.notify("test/panicQuietly", nil)
	stillServes(e)
}

func TestEditsOutOfRange(t *testing.T) {
	e := start(t, map[string]string{"a.maude": tiny})
	e.open("a.maude")
	far := protocol.Position{Line: 1 << 30, Character: 1 << 30}
	e.change("a.maude", protocol.Range{Start: far, End: far}, "red b .\n")
	if got := e.diagnosed("a.maude", faulty); got[0].Range != e.find("a.maude", "b") {
		t.Errorf("text past the end was not appended: %s", show(got))
	}
	e.change("a.maude", protocol.Range{Start: far, End: protocol.Position{Line: 4}}, "") // backwards
	e.diagnosed("a.maude", clean)

	e.change("never-opened.maude", protocol.Range{}, "x")
	e.close("never-opened.maude")
	stillServes(e)
}

func FuzzStream(f *testing.F) {
	f.Add(frame(`{"jsonrpc":"2.0","id":1,"method":"m","params":{}}`))
	f.Add("Content-Length: 2\n\n{}junk" + frame("[]"))
	f.Fuzz(func(t *testing.T, input string) {
		ended := false
		s := &stream{in: bufio.NewReader(strings.NewReader(input)), out: io.Discard, log: zap.NewNop(), ended: func() { ended = true }}
		for {
			if _, _, err := s.Read(context.Background()); err != nil {
				break
			}
		}
		if !ended {
			t.Error("the end of the input was not reported")
		}
	})
}
