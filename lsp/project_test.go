package lsp

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"go.lsp.dev/protocol"
)

func (e *editor) link(target, name string) {
	if err := os.Symlink(e.path(target), e.path(name)); err != nil {
		e.t.Skip(err)
	}
}

func TestRenameFindsEveryLoader(t *testing.T) {
	t.Parallel()
	e := start(t, map[string]string{"real/tiny.maude": tiny, "by-folder.maude": "load link/tiny\nred a .\n", "by-file.maude": "load alias\nred a .\n"})
	e.link("real", "link")
	e.link("real/tiny.maude", "alias.maude")
	e.open("real/tiny.maude")
	ask[any](e, protocol.MethodWorkspaceSymbol, object{"query": "a"})
	e.write("new/late.maude", "load ../real/tiny\nred a .\n")
	params := e.at("real/tiny.maude", "a :")
	params["newName"] = "b"
	changes := ask[protocol.WorkspaceEdit](e, protocol.MethodTextDocumentRename, params).Changes
	for _, name := range []string{"real/tiny.maude", "by-folder.maude", "by-file.maude", "new/late.maude"} {
		if len(changes) != 4 || len(changes[e.uri(name)]) != 1 {
			t.Errorf("%s in %s", name, show(changes))
		}
	}
}

func TestAFileIsCheckedThroughALink(t *testing.T) {
	t.Parallel()
	e := start(t, map[string]string{
		"real/light.maude": "load part\n", "part.maude": lightModel, "check.maude": strings.Replace(lightChecks, "\n", "\nsload real/light\n", 1),
	})
	e.link("real/light.maude", "light.maude")
	e.open("check.maude")
	if result := e.check(holding); result["verdict"] != "holds" || faulty(e.diagnosed("check.maude")) {
		t.Errorf("result: %v", result)
	}
}

func TestAResultOutlivesATabThatWasOpenedThroughALink(t *testing.T) {
	t.Parallel()
	e := start(t, map[string]string{"real/light.maude": lightModel, "real/check.maude": lightChecks})
	e.link("real", "link")
	e.open("link/check.maude")
	e.execute(e.lens("link/check.maude", holding))
	e.close("link/check.maude")
	if all := e.properties("link/check.maude"); all[0].Status != statusHolds {
		t.Errorf("after closing: %s", show(all[0]))
	}
}

func TestAMissingLoadIsOfferedItsNeighbour(t *testing.T) {
	t.Parallel()
	e := start(t, map[string]string{"gearbox.maude": tiny, "main.maude": "load gaerbox\n"})
	e.open("main.maude")
	if got := show(e.diagnosed("main.maude", faulty)); !strings.Contains(got, "gearbox") {
		t.Errorf("diagnostics: %s", got)
	}
}

func TestALoaderThatAppearsIsSeenWithoutAWatcher(t *testing.T) {
	t.Parallel()
	e := start(t, map[string]string{"parts/user.maude": user})
	e.open("parts/user.maude")
	e.diagnosed("parts/user.maude", faulty)
	e.write("new/main.maude", tiny+"load ../parts/user\n")
	e.diagnosed("parts/user.maude", clean)
}

func TestAFragmentWithTwoLoaders(t *testing.T) {
	t.Parallel()
	loader := func(constant string) string {
		return strings.Replace(tiny, "op a", "op "+constant, 1) + "load part\n"
	}
	e := start(t, map[string]string{"one.maude": loader("first"), "two.maude": loader("second"), "part.maude": "red second .\n"})
	e.open("one.maude")
	if got := e.diagnosed("part.maude"); faulty(got) {
		t.Errorf("while it is closed: %s", show(got))
	}
	e.openText("part.maude", "red second .\nred first .\nred neither .\n")
	if got := e.diagnosed("part.maude"); len(got) != 1 || got[0].Range.Start.Line != 2 {
		t.Errorf("diagnostics: %s", show(got))
	}
}

func TestRenamingFilesUpdatesLoads(t *testing.T) {
	t.Parallel()
	e := start(t, map[string]string{
		"lib/tiny.maude": tiny, "lib/user.maude": "load tiny.maude\nsload model-checker\n",
		"main.maude": "load lib/tiny\nin \"lib/user\"\n", "far.maude": "cd lib\nload tiny\n", "linked.maude": "load link/tiny\n",
	})
	e.link("lib", "link")
	for _, c := range []struct {
		from, to string
		want     map[string]string
	}{
		{"lib/tiny.maude", "lib/very small.maude", map[string]string{
			"lib/user.maude": `load "very small.maude"`, "main.maude": `load "lib/very small"`,
			"far.maude": "cd lib\nload \"very small\"", "linked.maude": `load "link/very small"`,
		}},
		{"lib/user.maude", "user.maude", map[string]string{"lib/user.maude": "load lib/tiny.maude\nsload model-checker", "main.maude": `in "user"`}},
		{"lib", "src/core", map[string]string{
			"main.maude": "load src/core/tiny\nin \"src/core/user\"", "far.maude": "cd src/core\nload tiny\n", "linked.maude": "load src/core/tiny",
		}},
		{"main.maude", "start.maude", nil},
	} {
		edit := ask[protocol.WorkspaceEdit](e, protocol.MethodWorkspaceWillRenameFiles, object{"files": []object{{"oldUri": e.uri(c.from), "newUri": e.uri(c.to)}}})
		if len(edit.Changes) != len(c.want) {
			t.Errorf("renaming %s edits %s", c.from, show(edit))
		}
		for name, want := range c.want {
			if got := applied(e.text(name), edit.Changes[e.uri(name)]); !strings.Contains(got, want) {
				t.Errorf("renaming %s makes %s %q, want %q", c.from, name, got, want)
			}
		}
	}
}

func TestARenamedFolderLeavesTheListOfProperties(t *testing.T) {
	t.Parallel()
	e := start(t, map[string]string{"old/light.maude": lightModel, "old/check.maude": lightChecks}, richClient)
	listed := func(name string) {
		t.Helper()
		if all := ask[[]propertyList](e, "maudelens/workspaceProperties", object{}); len(all) != 1 || all[0].URI != e.uri(name) {
			t.Errorf("want %s in %s", name, show(all))
		}
	}
	listed("old/check.maude")
	if err := os.Rename(e.path("old"), e.path("new")); err != nil {
		t.Fatal(err)
	}
	listed("new/check.maude")
	e.awaitMessage(methodDidChangeProperties, `old/check.maude","version":null,"properties":[]`)
}

func TestSemanticTokensAreRefreshedAfterAnEditInALoadedFile(t *testing.T) {
	t.Parallel()
	e := start(t, map[string]string{"tiny.maude": tiny, "user.maude": "load tiny\n" + user},
		object{"capabilities": object{"workspace": object{"semanticTokens": object{"refreshSupport": true}}}})
	e.open("user.maude")
	e.diagnosed("user.maude")
	e.write("tiny.maude", strings.Replace(tiny, "op a", "op c", 1))
	e.awaitMessage(protocol.MethodWorkspaceSemanticTokensRefresh, "")
}

func TestFormattingABrokenFileSaysWhy(t *testing.T) {
	t.Parallel()
	e := start(t, map[string]string{"a.maude": "fmod A is\nsort S .\nop a : -> S\nop b : -> S .\nendfm\n"})
	params := e.document("a.maude")
	params["options"] = object{"tabSize": 2, "insertSpaces": true}
	if edits := ask[[]protocol.TextEdit](e, protocol.MethodTextDocumentFormatting, params); len(edits) > 0 {
		t.Errorf("edits: %s", show(edits))
	}
	e.awaitMessage(protocol.MethodWindowShowMessage, "line 3")
}

func BenchmarkLensesOverRecursiveStrategies(b *testing.B) {
	for _, strats := range []int{3000, 12000} {
		b.Run(fmt.Sprint(strats), func(b *testing.B) {
			var text strings.Builder
			for i := range strats {
				fmt.Fprintf(&text, "strat s%d @ Bool .\nsd s%[1]d := s%d .\n", i, (i+1)%strats)
			}
			e := start(b, map[string]string{"a.maude": "smod RING is\n" + text.String() + "endsm\n"})
			e.open("a.maude")
			e.diagnosed("a.maude")
			for b.Loop() {
				e.lensesOn("a.maude", 1)
			}
		})
	}
}
