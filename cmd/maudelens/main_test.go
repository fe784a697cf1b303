package main

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/cobra"
)

type outcome struct {
	status         exitStatus
	stdout, stderr string
}

func invoke(args ...string) outcome {
	var stdout, stderr strings.Builder
	status := execute(context.Background(), args, strings.NewReader(""), &stdout, &stderr)
	return outcome{status, stdout.String(), stderr.String()}
}

// expect checks the status, and that each part is somewhere in the output.
func (o outcome) expect(t *testing.T, status exitStatus, parts ...string) {
	t.Helper()
	if o.status != status {
		t.Errorf("exit status %d, want %d:\n%s%s", o.status, status, o.stdout, o.stderr)
	}
	for _, part := range parts {
		if !strings.Contains(o.stdout+o.stderr, part) {
			t.Errorf("no %q in:\n%s%s", part, o.stdout, o.stderr)
		}
	}
}

// enterFolder makes a folder with these files the working directory.
func enterFolder(t *testing.T, files map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, text := range files {
		if err := errors.Join(os.MkdirAll(filepath.Dir(name), 0o700), os.WriteFile(name, []byte(text), 0o600)); err != nil {
			t.Fatal(err)
		}
	}
}

func TestWrongCalls(t *testing.T) {
	enterFolder(t, map[string]string{"empty.maude": ""})
	for call, message := range map[string]string{
		"chekc":                                "check",
		"lint":                                 "too few arguments",
		"lint --format=xml empty.maude":        "use one of text, json",
		"lint absent.maude":                    "cannot read absent.maude",
		"run .":                                "cannot read",
		"run a b":                              "too many arguments",
		"run --max-memory=lots empty.maude":    "such as 512MB",
		"run --max-states=-1 empty.maude":      "number of states",
		"run --timeout=soon empty.maude":       "such as 30s",
		"run --workers=1000000 empty.maude":    "from 1 to 1024",
		"explain -m MISSING empty.maude idle":  "MISSING",
		"check --unheard-of empty.maude a b c": "unknown flag",
	} {
		got := invoke(strings.Fields(call)...)
		got.expect(t, exitBadInput, message)
		if got.stdout != "" {
			t.Errorf("%s wrote to standard output: %s", call, got.stdout)
		}
	}
}

func TestVersionNamesTheBuild(t *testing.T) {
	defer func(old string) { version = old }(version)
	version = "v9.8.7"
	invoke("--version").expect(t, exitOK, "maudelens v9.8.7 (go1.")
}

func TestHelpStartsWithChecking(t *testing.T) {
	invoke("--help").expect(t, exitOK, "\n\nCheck a specification:\n  check ", "\n\nSee what it does:\n")
}

func TestAFlagMeansTheSameInEveryVerb(t *testing.T) {
	// A flag's line of help is its names, its type, its meaning and its default.
	line := regexp.MustCompile(`(?m)^ +(-\w)?,? ?(--[\w-]+) ?\S*   *(.*?)(?: \(default .*)?$`)
	meanings := map[string]string{}
	for _, verb := range newRootCommand().Commands() {
		for _, flag := range line.FindAllStringSubmatch(verb.Flags().FlagUsages(), -1) {
			for _, name := range flag[1:3] {
				meaning := strings.Join(flag[1:], " ")
				if other, known := meanings[name]; known && name != "" && other != meaning {
					t.Errorf("%s has %q, and another verb %q", verb.Name(), meaning, other)
				}
				meanings[name] = meaning
			}
		}
	}
	if meanings["-o"] == "" || meanings["--timeout"] == "" {
		t.Errorf("some flags were not read: %q", meanings)
	}
}

func TestPanicGivesUnknown(t *testing.T) {
	defer func(old []verbGroup) { verbGroups = old }(verbGroups)
	verbGroups = []verbGroup{group("Broken:", func() *cobra.Command {
		return &cobra.Command{Use: "break", Run: func(*cobra.Command, []string) { panic("on purpose") }}
	})}
	invoke("break").expect(t, exitUnknown, "internal error", "on purpose")
}

// Every example is free of findings, and every claim in it is true.
func TestExamples(t *testing.T) {
	if got := invoke("lint", "--format=json", "../../testdata"); got != (outcome{stdout: "[]\n"}) {
		t.Errorf("lint: %+v", got)
	}
	for name, claims := range map[string]string{"philosophers": "4 passed", "scheduler": "5 passed", "election": "4 passed"} {
		invoke("check", "../../testdata/"+name).expect(t, exitOK, claims)
	}
}
