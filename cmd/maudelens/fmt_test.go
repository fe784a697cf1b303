package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestFmt(t *testing.T) {
	const untidy, tidy = "fmod A is\nsort   S.\nendfm", "fmod A is\n  sort S .\nendfm\n"
	const latin1, broken = "*** caf\xe9\r\n", "fmod A is\nsort S\nendfm\n"
	const wrapped = "fmod A is\nsort S .\n  op a : -> S .\n  op _sort_ : S S -> S .\n  eq a sort a = a\n    sort (a sort a) .\nendfm\n"
	tests := []struct {
		name, file string
		args       []string
		status     exitStatus
		output     string // a part of standard output and standard error
		after      string
	}{
		{"prints", untidy, []string{"a.maude"}, exitOK, tidy, untidy},
		{"standard input", tidy, []string{"--indent=tab", "-"}, exitOK, "\tsort S .", tidy},
		{"rewrites", untidy, []string{"-w", "a.maude"}, exitOK, "", tidy},
		{"folder", untidy, []string{"-w", "."}, exitOK, "", tidy},
		{"lists", untidy, []string{"-l", "."}, exitFailed, "a.maude\n", untidy},
		{"lists nothing", tidy, []string{"-l", "."}, exitOK, "", tidy},
		{"keeps the encoding", latin1 + " red 1 .", []string{"-w", "a.maude"}, exitOK, "", latin1 + "red 1 .\r\n"},
		{"a keyword in a term", wrapped, []string{"-w", "a.maude"}, exitOK, "", strings.Replace(wrapped, "\nsort", "\n  sort", 1)},
		{"syntax error", broken, []string{"-w", "a.maude"}, exitBadInput, "line 2: missing period", broken},
		{"goes on after a missing file", untidy, []string{"-w", "b.maude", "a.maude"}, exitBadInput, "b.maude: ", tidy},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			if err := os.WriteFile("a.maude", []byte(test.file), 0o600); err != nil {
				t.Fatal(err)
			}
			var output strings.Builder
			status := execute(t.Context(), append([]string{"fmt"}, test.args...), strings.NewReader(untidy), &output, &output)
			if status != test.status || !strings.Contains(output.String(), test.output) || test.output == "" && output.Len() > 0 {
				t.Errorf("status %d and output %q, want %d and %q", status, output.String(), test.status, test.output)
			}
			if after, _ := os.ReadFile("a.maude"); string(after) != test.after {
				t.Errorf("the file holds %q, want %q", after, test.after)
			}
			if files, _ := filepath.Glob("*"); len(files) != 1 {
				t.Errorf("the folder holds %v", files)
			}
		})
	}
}
