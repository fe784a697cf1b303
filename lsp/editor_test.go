package lsp

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"
)

// The test binary also plays the server's child, and a whole server.
const (
	workerArgument = "-as-worker"
	serverArgument = "-as-server"
)

func TestMain(m *testing.M) {
	switch os.Args[len(os.Args)-1] {
	case workerArgument:
		if folder := os.Getenv("TEST_PID_FOLDER"); folder != "" {
			_ = os.WriteFile(filepath.Join(folder, fmt.Sprint(os.Getpid())), nil, 0o600)
		}
		_ = Work(context.Background(), os.Stdin, os.Stdout)
	case serverArgument:
		_ = Serve(context.Background(), os.Stdin, os.Stdout, Options{Worker: testWorker()})
	default:
		_ = flag.Set("rapid.seed", "1")
		cache, err := os.MkdirTemp("", "maudelens-cache")
		if err != nil {
			panic(err)
		}
		defer os.RemoveAll(cache)
		for _, name := range []string{"XDG_CACHE_HOME", "HOME", "LocalAppData"} {
			_ = os.Setenv(name, cache)
		}
		m.Run()
	}
}

func testWorker() []string {
	self, err := os.Executable()
	if err != nil {
		panic(err)
	}
	return []string{self, workerArgument}
}

// deadline ends a test that would otherwise hang. Nothing is meant to come near it.
const deadline = 2 * time.Minute

// object is a JSON object in a test.
type object = map[string]any

// fullCapabilities are those of a modern editor that counts in UTF-16.
func fullCapabilities() object {
	markdown := []string{"markdown"}
	return object{
		"window": object{"workDoneProgress": true},
		"workspace": object{
			"applyEdit": true, "configuration": true,
			"codeLens": object{"refreshSupport": true}, "inlayHint": object{"refreshSupport": true},
		},
		"textDocument": object{
			"publishDiagnostics": object{"relatedInformation": true, "versionSupport": true},
			"codeLens":           object{},
			"hover":              object{"contentFormat": markdown},
			"completion":         object{"completionItem": object{"snippetSupport": true, "documentationFormat": markdown}},
			"documentSymbol":     object{"hierarchicalDocumentSymbolSupport": true},
			"rename":             object{"prepareSupport": true},
			"codeAction":         object{"codeActionLiteralSupport": object{"codeActionKind": object{"valueSet": []string{"quickfix"}}}},
		},
	}
}

// An editor is a client of a server in this process. Files are named relative to its root.
type editor struct {
	t    testing.TB
	root string
	conn jsonrpc2.Conn

	texts    map[string]string // of open files
	versions map[string]int32

	mu          sync.Mutex
	arrived     chan struct{} // closed and replaced at each message from the server
	diagnostics map[uri.URI]protocol.PublishDiagnosticsParams
	messages    []message
	answers     map[string]func(params []byte) any // to the server's requests, by method
}

type message struct {
	method string
	params []byte
}

type pipe struct {
	io.Reader
	io.WriteCloser
}

// connect starts a server on a folder with the given files, and does not initialise it.
func connect(t testing.TB, files map[string]string) *editor {
	t.Helper()
	serverIn, editorOut := io.Pipe()
	editorIn, serverOut := io.Pipe()
	done := make(chan struct{})
	e := newEditor(t, pipe{editorIn, editorOut}, files)
	go func() {
		defer close(done)
		defer serverOut.Close()
		_ = Serve(context.Background(), serverIn, serverOut, Options{Worker: testWorker()})
	}()
	t.Cleanup(func() {
		editorOut.Close()
		<-done
	})
	return e
}

func newEditor(t testing.TB, transport io.ReadWriteCloser, files map[string]string) *editor {
	e := &editor{
		t: t, root: realPath(t.TempDir()), texts: map[string]string{}, versions: map[string]int32{},
		arrived: make(chan struct{}), diagnostics: map[uri.URI]protocol.PublishDiagnosticsParams{}, answers: map[string]func([]byte) any{},
	}
	for name, text := range files {
		e.write(name, text)
	}
	e.conn = jsonrpc2.NewConn(jsonrpc2.NewStream(transport), jsonrpc2.WithCodec(codec{}))
	e.conn.Go(context.Background(), e.receive)
	return e
}

// start is connect, and then initialises. Each object overrides members of the parameters.
func start(t testing.TB, files map[string]string, overrides ...object) *editor {
	t.Helper()
	e := connect(t, files)
	e.initialize(overrides...)
	return e
}

func (e *editor) initialize(overrides ...object) protocol.ServerCapabilities {
	e.t.Helper()
	params := object{"rootUri": uri.File(e.root), "capabilities": fullCapabilities()}
	for _, override := range overrides {
		for key, value := range override {
			params[key] = value
		}
	}
	result := ask[protocol.InitializeResult](e, protocol.MethodInitialize, params)
	e.notify(protocol.MethodInitialized, object{})
	return result.Capabilities
}

func (e *editor) receive(ctx context.Context, request *jsonrpc2.Request) (any, error) {
	m := message{strings.Clone(request.Method()), slices.Clone(request.Params())}
	e.mu.Lock()
	if m.method == protocol.MethodTextDocumentPublishDiagnostics {
		params, err := decode[protocol.PublishDiagnosticsParams](m.params)
		if err != nil || params.Diagnostics == nil && !strings.Contains(string(m.params), "[]") {
			e.t.Errorf("bad diagnostics %s: %v", m.params, err)
		}
		e.diagnostics[params.URI] = *params
	} else {
		e.messages = append(e.messages, m)
	}
	answer := e.answers[m.method]
	close(e.arrived)
	e.arrived = make(chan struct{})
	e.mu.Unlock()
	if request.IsCall() {
		jsonrpc2.Async(ctx)
	}
	if answer == nil {
		return nil, nil
	}
	return answer(m.params), nil
}

// answer sets how the editor answers one of the server's requests.
func (e *editor) answer(method string, with func(params []byte) any) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.answers[method] = with
}

// await waits until a condition on what the server has sent is true.
func (e *editor) await(what string, reached func() bool) {
	e.t.Helper()
	timeout := time.NewTimer(deadline)
	defer timeout.Stop()
	for {
		e.mu.Lock()
		ok, arrived := reached(), e.arrived
		e.mu.Unlock()
		if ok {
			return
		}
		select {
		case <-arrived:
		case <-timeout.C:
			e.t.Fatalf("waited in vain for %s", what)
		}
	}
}

// awaitMessage returns the parameters of the first message with a method and a
// text in it, and forgets it and those of its method before it.
func (e *editor) awaitMessage(method, text string) (params []byte) {
	e.t.Helper()
	e.await(method+" with "+text, func() bool {
		e.messages = slices.DeleteFunc(e.messages, func(m message) bool {
			if params != nil || m.method != method {
				return false
			}
			if strings.Contains(string(m.params), text) {
				params = append([]byte{}, m.params...)
			}
			return true
		})
		return params != nil
	})
	return params
}

// call sends a request and decodes its result.
func call[R any](e *editor, method string, params any) (result R, err error) {
	ctx, cancel := context.WithTimeout(context.Background(), deadline)
	defer cancel()
	_, err = e.conn.Call(ctx, method, params, &result)
	return result, err
}

// ask is call for a request that must succeed.
func ask[R any](e *editor, method string, params any) R {
	e.t.Helper()
	result, err := call[R](e, method, params)
	if err != nil {
		e.t.Fatalf("%s: %v", method, err)
	}
	return result
}

func (e *editor) notify(method string, params any) {
	e.t.Helper()
	if err := e.conn.Notify(context.Background(), method, params); err != nil {
		e.t.Fatalf("%s: %v", method, err)
	}
}

func (e *editor) path(name string) string { return filepath.Join(e.root, filepath.FromSlash(name)) }

func (e *editor) uri(name string) uri.URI {
	if strings.HasPrefix(name, "untitled:") || strings.HasPrefix(name, "file:") {
		return uri.URI(name)
	}
	return uri.File(e.path(name))
}

// name is the inverse of uri. A file outside the root gets its base name.
func (e *editor) name(u uri.URI) string {
	if name, err := filepath.Rel(e.root, u.FsPath()); err == nil && filepath.IsLocal(name) {
		return filepath.ToSlash(name)
	}
	return uri.Basename(u)
}

func (e *editor) write(name, text string) {
	e.t.Helper()
	if err := os.MkdirAll(filepath.Dir(e.path(name)), 0o755); err != nil {
		e.t.Fatal(err)
	}
	if err := os.WriteFile(e.path(name), []byte(text), 0o644); err != nil {
		e.t.Fatal(err)
	}
}

// text returns a file's buffer, or else what is on disk.
func (e *editor) text(name string) string {
	e.t.Helper()
	if text, ok := e.texts[name]; ok {
		return text
	}
	data, err := os.ReadFile(e.uri(name).FsPath())
	if err != nil {
		e.t.Fatal(err)
	}
	return string(data)
}

func (e *editor) open(name string) { e.openText(name, e.text(name)) }

func (e *editor) openText(name, text string) {
	e.texts[name] = text
	e.versions[name]++
	e.notify(protocol.MethodTextDocumentDidOpen, object{
		"textDocument": object{"uri": e.uri(name), "languageId": "maude", "version": e.versions[name], "text": text},
	})
}

func (e *editor) close(name string) {
	delete(e.texts, name)
	e.notify(protocol.MethodTextDocumentDidClose, e.document(name))
}

// document returns the parameters that name a file.
func (e *editor) document(name string) object {
	return object{"textDocument": object{"uri": e.uri(name)}}
}

// at returns the parameters that name the start of a text in a file.
func (e *editor) at(name, text string) object {
	return object{"textDocument": object{"uri": e.uri(name)}, "position": e.find(name, text).Start}
}

// find returns the range of the first occurrence of a text.
func (e *editor) find(name, text string) protocol.Range {
	e.t.Helper()
	start := strings.Index(e.text(name), text)
	if start < 0 {
		e.t.Fatalf("%s has no %q", name, text)
	}
	m := newMapper(e.text(name), encodingUTF16)
	return protocol.Range{Start: m.position(int32(start)), End: m.position(int32(start + len(text)))}
}

func (e *editor) change(name string, r protocol.Range, text string) {
	change := &protocol.TextDocumentContentChangePartial{Range: r, Text: text}
	e.texts[name] = newMapper(e.texts[name], encodingUTF16).edit(change)
	e.versions[name]++
	e.notify(protocol.MethodTextDocumentDidChange, object{
		"textDocument":   object{"uri": e.uri(name), "version": e.versions[name]},
		"contentChanges": []any{change},
	})
}

func (e *editor) replace(name, old, text string) {
	e.t.Helper()
	e.change(name, e.find(name, old), text)
}

// diagnosed waits for diagnostics of the present version of a file that satisfy a condition, if one is given.
func (e *editor) diagnosed(name string, conditions ...func([]protocol.Diagnostic) bool) (found []protocol.Diagnostic) {
	e.t.Helper()
	_, open := e.texts[name]
	e.await("diagnostics of "+name, func() bool {
		last, ok := e.diagnostics[e.uri(name)]
		version, _ := last.Version.Get()
		found = last.Diagnostics
		return ok && (!open || version == e.versions[name]) && (len(conditions) == 0 || conditions[0](found))
	})
	return found
}

func withCode(diagnostics []protocol.Diagnostic, code string) []protocol.Diagnostic {
	return slices.DeleteFunc(slices.Clone(diagnostics), func(d protocol.Diagnostic) bool { return d.Code != protocol.String(code) })
}

func having(code string) func([]protocol.Diagnostic) bool {
	return func(all []protocol.Diagnostic) bool { return len(withCode(all, code)) > 0 }
}

func lacking(code string) func([]protocol.Diagnostic) bool {
	return func(all []protocol.Diagnostic) bool { return len(withCode(all, code)) == 0 }
}

func clean(all []protocol.Diagnostic) bool  { return !slices.ContainsFunc(all, isError) }
func faulty(all []protocol.Diagnostic) bool { return slices.ContainsFunc(all, isError) }

// lensesOn returns the commands of the lenses on a line.
func (e *editor) lensesOn(name string, line uint32) (commands []protocol.Command) {
	e.t.Helper()
	for _, lens := range ask[[]protocol.CodeLens](e, protocol.MethodTextDocumentCodeLens, e.document(name)) {
		if lens.Range.Start.Line == line {
			commands = append(commands, lens.Command)
		}
	}
	return commands
}

// lens returns the first lens on the line of a text.
func (e *editor) lens(name, text string) protocol.Command {
	e.t.Helper()
	commands := e.lensesOn(name, e.find(name, text).Start.Line)
	if len(commands) == 0 {
		e.t.Fatalf("no lens over %q", text)
	}
	return commands[0]
}

func execution(command protocol.Command) object {
	return object{"command": command.Command, "arguments": command.Arguments}
}

func (e *editor) execute(command protocol.Command) object {
	e.t.Helper()
	return ask[object](e, protocol.MethodWorkspaceExecuteCommand, execution(command))
}

// applied returns a text with edits applied.
func applied(text string, edits []protocol.TextEdit) string {
	m := newMapper(text, encodingUTF16)
	edits = slices.Clone(edits)
	slices.SortStableFunc(edits, func(a, b protocol.TextEdit) int { return int(m.offset(a.Range.Start) - m.offset(b.Range.Start)) })
	for _, edit := range slices.Backward(edits) {
		r := m.offsets(edit.Range)
		text = text[:r.Start] + edit.NewText + text[r.End:]
	}
	return text
}

func show(value any) string {
	var generic any
	_ = json.Unmarshal(raw(value), &generic)
	data, _ := json.Marshal(generic)
	return string(data)
}
