package main

import (
	"errors"
	"os"
	"os/exec"
	"strings"
	"testing"
)

func enterDoorProject(t *testing.T) {
	t.Helper()
	enterFolder(t, map[string]string{
		"parts/door.txt": doorModel, "old.out": "old",
		"main.maude": "load parts/door.txt\nselect DOOR .\n" + `*** @check door("shut") |= True` + "\n",
	})
}

var (
	checkDoor = []string{"check", "main", shut, `[] is("shut")`}
	graphDoor = []string{"graph", "main", shut}
	checkFile = []string{"check", "main"}
)

func invokeWith(call []string, flags string) outcome {
	return invoke(strings.Split(strings.Join(call, "\n")+"\n"+strings.ReplaceAll(flags, " ", "\n"), "\n")...)
}

func expectFile(t *testing.T, path, part string) {
	t.Helper()
	if content, err := os.ReadFile(path); err != nil || !strings.Contains(string(content), part) {
		t.Errorf("%s lacks %q: %v\n%.300s", path, part, err, content)
	}
}

func TestOutputNeverOverwritesAFileThatWasRead(t *testing.T) {
	enterDoorProject(t)
	if err := errors.Join(os.Symlink("parts/door.txt", "soft.json"), os.Link("main.maude", "hard.json")); err != nil {
		t.Fatal(err)
	}
	for _, call := range [][]string{checkDoor, checkFile, graphDoor} {
		for _, path := range []string{"main.maude", "parts/../parts/door.txt", "soft.json", "hard.json"} {
			invokeWith(call, "-o "+path).expect(t, exitBadInput, "would overwrite")
		}
	}
	expectFile(t, "parts/door.txt", doorModel)
	expectFile(t, "main.maude", "select DOOR")
}

func TestTheExtensionChoosesTheFormat(t *testing.T) {
	enterDoorProject(t)
	for _, test := range []struct {
		call        []string
		flags, want string
	}{
		{checkDoor, "a.json", `{"verdict":"violated"`},
		{checkDoor, "a.HTML", "<!DOCTYPE html>"},
		{checkDoor, "a.gv", `label="violated: `},
		{checkDoor, "a.txt", "violated: "},
		{checkDoor, "old.out -f json", `{"verdict"`},
		{checkFile, "b.json", `[{"verdict":"holds"`},
		{graphDoor, "c.txt", "digraph"},
		{graphDoor, "c.pml -f spin", "proctype"},
		{graphDoor, "c.smv", "MODULE main"},
	} {
		invokeWith(test.call, "-o "+test.flags)
		expectFile(t, strings.Fields(test.flags)[0], test.want)
	}
}

func TestNoFileBeliesItsExtension(t *testing.T) {
	enterDoorProject(t)
	t.Setenv("PATH", t.TempDir())
	for _, test := range []struct {
		call        []string
		flags, want string
	}{
		{checkDoor, "a.html -f json", "promises html, but --format asks for json"},
		{checkDoor, "a.pml", "which check cannot write; use one of .txt, .json"},
		{checkDoor, "a.maude", "promises maude"},
		{checkFile, "a.dot", "shows one trace"},
		{graphDoor, "a.html", "which graph cannot write"},
		{graphDoor, "a.jpg", "promises JPEG"},
		{graphDoor, "a.txt -f png", "promises text"},
		{graphDoor, "a.png -f svg", "promises png"},
		{graphDoor, "a.svg", "`dot` is not on the PATH"},
		{graphDoor, "absent/a.dot", "there is no folder absent"},
	} {
		invokeWith(test.call, "-o "+test.flags).expect(t, exitBadInput, test.want)
		if _, err := os.Stat(strings.Fields(test.flags)[0]); err == nil {
			t.Errorf("-o %s left a file", test.flags)
		}
	}
	invokeWith(graphDoor, "-o parts").expect(t, exitBadInput, "it is a folder")
}

func TestPicturesGoThroughGraphviz(t *testing.T) {
	if _, err := exec.LookPath("dot"); err != nil {
		t.Skip("Graphviz is not installed")
	}
	enterDoorProject(t)
	for path, start := range map[string]string{"a.svg": "<svg", "a.pdf": "%PDF", "a.png": "\x89PNG"} {
		invokeWith(graphDoor, "-o "+path).expect(t, exitOK)
		expectFile(t, path, start)
	}
	invokeWith(checkDoor, "-f dot -o b.svg").expect(t, exitFailed, "violated: ")
	expectFile(t, "b.svg", "<svg")
	invokeWith(graphDoor, "-f svg").expect(t, exitOK, "<svg")
}

func TestAFailureOfGraphvizLeavesTheFileAlone(t *testing.T) {
	enterDoorProject(t)
	folder := t.TempDir()
	if err := os.WriteFile(folder+"/dot", []byte("#!/bin/sh\necho half; echo no fonts >&2; exit 1\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", folder)
	invokeWith(graphDoor, "-f png -o old.out").expect(t, exitBadInput, "no fonts", "nothing was written")
	expectFile(t, "old.out", "old")
}
