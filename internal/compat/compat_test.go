package main

import (
	"os"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"
)

// surveyEdited surveys the small project, after replacing some texts in its archive.
func surveyEdited(t *testing.T, released features, edits ...string) (features, []string) {
	t.Helper()
	text, err := os.ReadFile("testdata/release.txtar")
	if err != nil {
		t.Fatal(err)
	}
	files, err := txtar.FS(txtar.Parse([]byte(strings.NewReplacer(edits...).Replace(string(text)))))
	if err != nil {
		t.Fatal(err)
	}
	root := t.TempDir()
	if err := os.CopyFS(root, files); err != nil {
		t.Fatal(err)
	}
	offered, undocumented, err := survey(root, released)
	if err != nil {
		t.Fatal(err)
	}
	return offered, undocumented
}

const stepType = "type Step struct {\n\tTerm string `json:\"term\"`\n}\n\nfunc (s Step) Empty() bool { return s.Term == \"\" }\n"

// movingStep returns the edits that move a type to another package, and leave an alias.
func movingStep(folder string) []string {
	return []string{
		"package engine\n\ntype Result", "package engine\n\nimport \"maudelens/" + folder + "\"\n\ntype Result",
		stepType, "type Step = data.Step\n",
		"-- go.mod --", "-- " + folder + "/data.go --\npackage data\n\n" + stepType + "-- go.mod --",
	}
}

func TestReleases(t *testing.T) {
	released, undocumented := surveyEdited(t, nil)
	if released = parseList("# a comment\n" + released.String()); len(undocumented) > 0 {
		t.Fatal(undocumented)
	}

	t.Run("additions, renamings and moves lose nothing", func(t *testing.T) {
		offered, undocumented := surveyEdited(t, released, append(movingStep("data"),
			"depth int", "most int", "type settings struct {", "type options struct {\nMore bool `json:\"more\"`",
			"text|json", "text|json|html", "Verdict string", "Reason string\nVerdict string",
		)...)
		if lost := losses(released, offered); len(lost) > 0 {
			t.Errorf("lost %q", lost)
		}
		if len(undocumented) != 1 || !strings.HasPrefix(undocumented[0], "no example: maudelens/data") {
			t.Errorf("undocumented: %q", undocumented)
		}
	})

	t.Run("an alias to an internal type is refused", func(t *testing.T) {
		offered, undocumented := surveyEdited(t, released, movingStep("internal/data")...)
		if lost := losses(released, offered); len(lost) > 0 || len(undocumented) != 1 || !strings.HasPrefix(undocumented[0], "hidden: engine.Step") {
			t.Errorf("lost %q, and undocumented %q", lost, undocumented)
		}
	})

	t.Run("every kind of loss is caught", func(t *testing.T) {
		var edits, want []string
		for _, loss := range [][]string{
			{"depth int", "depth int64", "func engine.Check func(engine.Files, int) (*engine.Result, error)"},
			{"Limit = 10", "Limit = 11", "const engine.Limit untyped int = 10"},
			{"Verdict string", "Answer string", "field engine.Result.Verdict string"},
			{"(s Step)", "(s *Step)", "method engine.Step.Empty func() (bool)"},
			{"type Step struct {", "type Step struct {\nmarks []int", "type engine.Step is comparable"},
			{"interface{ Read", "interface{ Close(); Read", "type engine.Files needs only Read"},
			{`"states"`, `"states,omitempty"`, "json engine.Result states always"},
			{`"steps,`, `"path,`, "json engine.Result steps[] object", "json engine.Result steps[].term always", "json engine.Result steps[].term string"},
			{"type settings", "type options"},
			{"Run bool", "Run string", "json lsp.settings lenses.run boolean"},
			{`, "vacuous"}`, "}", "code vacuous"},
			{`, "maudelens/graph"`, "", "lsp name maudelens/graph"},
			{`, "maudelens.run"`, "", "lsp command maudelens.run"},
			{`"hoverProvider": true`, `"hoverProvider": false`, "lsp capability hoverProvider"},
			{`  lint    Lint it\n`, "", "verb lint"},
			{"-f, --format text|json", "--format text|html", "flag check --format=json", "flag check -f is --format"},
			{"--refute ", "--refute string ", "flag check --refute"},
			{"lsp --stdio", "lsp --pipe", "flag lsp --stdio"},
			{"maudelens.stop", "maudelens.halt", "vscode command maudelens.stop"},
			{"maudelens.path", "maudelens.binary", "vscode setting maudelens.path"},
			{"keymaps", "keys", "nvim option keymaps"},
		} {
			edits, want = append(edits, loss[:2]...), append(want, loss[2:]...)
		}
		offered, _ := surveyEdited(t, released, edits...)
		slices.Sort(want)
		if lost := losses(released, offered); !slices.Equal(lost, want) {
			t.Errorf("lost\n%s\nwant\n%s", strings.Join(lost, "\n"), strings.Join(want, "\n"))
		}
	})
}
