package lsp

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"go.lsp.dev/protocol"
)

// A process is a server in a process of its own, whose children leave their ids in a folder.
type process struct {
	*editor
	command *exec.Cmd
	stdin   *os.File
	folder  string
}

func startProcess(t *testing.T, overrides ...object) *process {
	t.Helper()
	t.Parallel()
	p := &process{command: exec.Command(testWorker()[0], serverArgument), folder: t.TempDir()}
	serverIn, stdin, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer serverIn.Close()
	p.stdin, p.command.Stdin, p.command.Env = stdin, serverIn, append(os.Environ(), "TEST_PID_FOLDER="+p.folder)
	stdout, err := p.command.StdoutPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := p.command.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = p.command.Process.Kill()
		_ = p.command.Wait()
	})
	p.editor = newEditor(t, pipe{stdout, stdin}, map[string]string{"light.maude": lightModel, "check.maude": lightChecks})
	p.initialize(overrides...)
	p.open("check.maude")
	return p
}

func (p *process) children() (ids []int) {
	entries, _ := os.ReadDir(p.folder)
	for _, entry := range entries {
		id, _ := strconv.Atoi(entry.Name())
		ids = append(ids, id)
	}
	return ids
}

// awaitEnd waits for a process to end. An orphan may stay a zombie where nothing reaps it.
func awaitEnd(t *testing.T, id int) {
	t.Helper()
	for start := time.Now(); alive(id); time.Sleep(10 * time.Millisecond) {
		if status, _ := os.ReadFile("/proc/" + strconv.Itoa(id) + "/stat"); strings.Contains(string(status), ") Z ") {
			return
		}
		if time.Since(start) > deadline {
			t.Fatalf("process %d is still running", id)
		}
	}
}

func TestAKilledChildGivesUnknown(t *testing.T) {
	p := startProcess(t)
	result := p.startEndless(context.Background(), "token")
	child, err := os.FindProcess(p.children()[0])
	if err != nil || child.Kill() != nil {
		t.Fatalf("cannot kill the child: %v", err)
	}
	if answer := <-result; answer["verdict"] != "unknown" || !strings.Contains(show(answer["reason"]), "without an answer") {
		t.Errorf("result: %v", answer)
	}
	p.wantTitle(endless, "unknown")
	if answer := p.check(holding); answer["verdict"] != "holds" {
		t.Errorf("the next check gives %v", answer)
	}
}

func TestALongCheckYieldsToTheEditor(t *testing.T) {
	p := startProcess(t)
	p.startEndless(context.Background(), "token")
	threads := func() []string {
		all, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/stat", p.children()[0]))
		return all
	}
	if len(threads()) == 0 {
		t.Skip("the system does not list threads")
	}
	competes := func(path string) bool {
		const niceness = 16 // among the fields after the command's name
		text, err := os.ReadFile(path)
		fields := strings.Fields(string(text[bytes.LastIndexByte(text, ')')+1:]))
		return err == nil && len(fields[niceness]) < 2
	}
	for start := time.Now(); slices.ContainsFunc(threads(), competes); time.Sleep(50 * time.Millisecond) {
		if time.Since(start) > deadline {
			t.Fatal("a thread keeps the priority of the server")
		}
	}
}

func TestNoChildIsLeft(t *testing.T) {
	for name, leave := range map[string]func(*process){
		"the editor's pipe closes": func(p *process) { p.stdin.Close() },
		"the server is killed":     func(p *process) { _ = p.command.Process.Kill() },
		"the editor shuts it down": func(p *process) { ask[any](p.editor, protocol.MethodShutdown, nil) },
		"the claim is deleted":     func(p *process) { p.replace("check.maude", endless, "") },
		"the claim is edited":      func(p *process) { p.replace("check.maude", "using tick *", "using tick +") },
	} {
		t.Run(name, func(t *testing.T) {
			p := startProcess(t)
			p.startEndless(context.Background(), "token")
			leave(p)
			awaitEnd(t, p.children()[0])
		})
	}
}

func TestTheServerEndsWithAnEditorWhosePipeStaysOpen(t *testing.T) {
	editor := exec.Command(testWorker()[0], serverArgument) // any process that waits will do
	if _, err := editor.StdinPipe(); err != nil {
		t.Fatal(err)
	}
	if err := editor.Start(); err != nil {
		t.Fatal(err)
	}
	p := startProcess(t, object{"processId": editor.Process.Pid})
	p.startEndless(context.Background(), "token")
	_ = editor.Process.Kill()
	_ = editor.Wait()
	awaitEnd(t, p.children()[0])
	<-p.conn.Done()
}

func TestOpeningExecutesNothing(t *testing.T) {
	p := startProcess(t, richClient)
	p.replace("check.maude", "endsm", endless+"\nendsm\nrew ψ(red, 0) .\nred modelCheck(ψ(red, 0), safe, 'once) .")
	p.diagnosed("check.maude", clean)
	p.wantTitle("rew ψ", "run")
	p.wantTitle("red modelCheck", "check property")
	ask[any](p.editor, protocol.MethodTextDocumentHover, p.at("check.maude", "rew ψ"))
	ask[any](p.editor, protocol.MethodShutdown, nil)
	if started := p.children(); len(started) > 0 {
		t.Errorf("processes %v were started", started)
	}
}
