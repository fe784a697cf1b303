package lsp

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"go.lsp.dev/protocol"
)

// An author writes at the end of a file, in an editor where Enter takes the first completion.
type author struct {
	*editor
	file string
}

func (y author) end() protocol.Position {
	return newMapper(y.text(y.file), encodingUTF16).position(int32(len(y.text(y.file))))
}

func (y author) write(text string) {
	for _, key := range text {
		y.change(y.file, protocol.Range{Start: y.end(), End: y.end()}, string(key))
	}
}

func (y author) completions(context object) protocol.CompletionList {
	params := y.document(y.file)
	params["position"], params["context"] = y.end(), context
	return ask[protocol.CompletionList](y.editor, protocol.MethodTextDocumentCompletion, params)
}

// writeLine fails if Enter would change the line. An editor asks at any key of the last
// word, depending on the pace, and asks again only if the list was incomplete.
func (y author) writeLine(line string) {
	start := strings.LastIndexAny(line, " \t()[]{},") + 1
	y.write(line[:start])
	var lists []protocol.CompletionList
	if last := line[max(start-1, 0):]; slices.Contains(completionOptions.TriggerCharacters, last) {
		lists = append(lists, y.completions(object{"triggerKind": 2, "triggerCharacter": last}))
	}
	for i, key := range line[start:] {
		y.write(string(key))
		if list := y.completions(object{"triggerKind": 1}); !list.IsIncomplete || start+i+len(string(key)) == len(line) {
			lists = append(lists, list)
		}
	}
	for _, list := range lists {
		if edit, ok := y.firstMatch(list); ok && applied(y.text(y.file), []protocol.TextEdit{edit}) != y.text(y.file) {
			y.t.Errorf("Enter after %q inserts %q", line, edit.NewText)
			break
		}
	}
	y.write("\n")
}

// firstMatch filters a list as an editor does: the word itself, or else the first that has its characters.
func (y author) firstMatch(list protocol.CompletionList) (best protocol.TextEdit, found bool) {
	for _, item := range list.Items {
		edit := *item.TextEdit.(*protocol.TextEdit)
		edit.Range.End = y.end()
		typed := textAt(y.text(y.file), edit.Range)
		filter, _ := item.FilterText.Get()
		if filter == typed {
			return edit, true
		}
		matches := !found
		for _, key := range strings.ToLower(typed) {
			_, rest, has := strings.Cut(strings.ToLower(filter), string(key))
			filter, matches = rest, matches && has
		}
		if matches {
			best, found = edit, true
		}
	}
	return best, found
}

const awkwardLineEnds = `fmod B is
  protecting NAT .
  sorts S Stack .
  ops isEmpty p1 : -> Stack .
  op {_} : Nat -> S .
  op _._ : S S -> S .
  op f : S ->
    Nat .
  vars N N1 : Nat .
  eq f({
    N
    }) =
    if
    N ==
    1
    then
    s
    N else N +
    1 fi
  .
endfm
red gcd(4, 6) .
red gcd(4, 6).
red (0).Nat
  .
`

func TestTypingGivesTheTypedText(t *testing.T) {
	files := map[string]string{"awkward.maude": awkwardLineEnds}
	for _, pattern := range []string{"../testdata/*.maude", "../editors/vscode/e2e/models/lock/*.maude"} {
		paths, _ := filepath.Glob(pattern)
		if len(paths) == 0 {
			t.Fatalf("no examples in %s", pattern)
		}
		for _, path := range paths {
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			files[filepath.Base(path)] = string(text)
		}
	}
	for name, text := range files {
		t.Run(name, func(t *testing.T) {
			y := author{start(t, files), name}
			y.openText(name, "")
			for line := range strings.Lines(text) {
				y.writeLine(strings.TrimSuffix(line, "\n"))
			}
		})
	}
}

func TestCompletedCallOpensSignatureHelp(t *testing.T) {
	for _, commands := range [][]string{{}, {clientParameterHints}} {
		y := author{start(t, nil, object{"initializationOptions": object{"clientCommands": commands}}), "a.maude"}
		y.openText(y.file, "red in NAT : gc")
		first := y.completions(object{"triggerKind": 1}).Items[0]
		if first.Label != "gcd" || first.Command.Command != strings.Join(commands, "") {
			t.Errorf("a client with %q gets %s", commands, show(first))
		}
	}
}
