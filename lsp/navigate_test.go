package lsp

import (
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"
)

// source returns the text of a file of the test, or "" for one of the library.
func (m *marker) source(u uri.URI) string {
	if !strings.HasPrefix(string(u), string(m.uri(""))) {
		return ""
	}
	return m.text(m.name(u))
}

func textAt(text string, r protocol.Range) string {
	bytes := newMapper(text, encodingUTF16).offsets(r)
	return text[bytes.Start:bytes.End]
}

// describe gives a location as line:text, after the file's name if that is
// another file, or as "library".
func (m *marker) describe(l protocol.Location) string {
	text := m.source(l.URI)
	if text == "" {
		return "library"
	}
	place := fmt.Sprintf("%d:%s", l.Range.Start.Line+1, textAt(text, l.Range))
	if l.URI != m.uri(m.file) {
		return strings.TrimSuffix(path.Base(m.name(l.URI)), extension) + ":" + place
	}
	return place
}

// equals compares a list with the arguments after the first few.
func (m *marker) equals(got []string, skip int) {
	m.t.Helper()
	if !slices.Equal(got, m.args[skip:]) {
		m.errorf("got %q, want %q", got, m.args[skip:])
	}
}

// locationsMarker checks a request: kind "text" "location"...
func locationsMarker(method string) func(*marker) {
	return func(m *marker) {
		params := m.position()
		params["context"] = object{"includeDeclaration": true}
		var got []string
		for _, l := range ask[[]protocol.Location](m.editor, method, params) {
			got = append(got, m.describe(l))
		}
		m.equals(got, 1)
	}
}

func init() {
	markers["def"] = locationsMarker(protocol.MethodTextDocumentDefinition)
	markers["sortdef"] = locationsMarker(protocol.MethodTextDocumentTypeDefinition)
	markers["impl"] = locationsMarker(protocol.MethodTextDocumentImplementation)
	markers["refs"] = locationsMarker(protocol.MethodTextDocumentReferences)
	// highlight "text" "location"..., with = after a declaration
	markers["highlight"] = func(m *marker) {
		var got []string
		for _, h := range ask[[]protocol.DocumentHighlight](m.editor, protocol.MethodTextDocumentDocumentHighlight, m.position()) {
			got = append(got, m.describe(protocol.Location{URI: m.uri(m.file), Range: h.Range})+map[bool]string{true: "="}[h.Kind == protocol.DocumentHighlightKindWrite])
		}
		m.equals(got, 1)
	}
	// link "text" "file"
	markers["link"] = func(m *marker) {
		at, _ := m.span()
		var got []string
		for _, link := range ask[[]protocol.DocumentLink](m.editor, protocol.MethodTextDocumentDocumentLink, m.document(m.file)) {
			if link.Range == at {
				got = append(got, m.name(*link.Target))
			}
		}
		m.equals(got, 1)
	}
	// select "text" "selection"..., as far as the line reaches
	markers["select"] = func(m *marker) {
		params := m.document(m.file)
		params["positions"] = []any{m.position()["position"]}
		var got []string
		for r := &ask[[]protocol.SelectionRange](m.editor, protocol.MethodTextDocumentSelectionRange, params)[0]; r != nil; r = r.Parent {
			if r.Range.Start.Line == r.Range.End.Line {
				got = append(got, textAt(m.text(m.file), r.Range))
			}
		}
		m.equals(got, 1)
	}
	markers["symbols"] = symbolsMarker
	// search "query" "container.name"...
	markers["search"] = func(m *marker) {
		var got []string
		for _, s := range ask[[]protocol.SymbolInformation](m.editor, protocol.MethodWorkspaceSymbol, object{"query": m.args[0]}) {
			got = append(got, *orZero(s.ContainerName)+"."+s.Name)
		}
		m.equals(got, 1)
	}
	// folds "first-last kind"...
	markers["folds"] = func(m *marker) {
		var got []string
		for _, f := range ask[[]protocol.FoldingRange](m.editor, protocol.MethodTextDocumentFoldingRange, m.document(m.file)) {
			got = append(got, strings.TrimSpace(fmt.Sprintf("%d-%d %s", f.StartLine+1, f.EndLine+1, f.Kind)))
		}
		m.equals(got, 0)
	}
	markers["calls"] = callsMarker
	markers["tokens"] = tokensMarker
	markers["complete"] = completeMarker
	markers["signature"] = signatureMarker
	markers["rename"] = renameMarker
	// norename "text" "new name" "part of the reason"...
	markers["norename"] = func(m *marker) {
		if edit, err := m.rename(); err == nil {
			m.errorf("the rename gives %s", show(edit))
		} else {
			m.contains(err.Error(), m.args[2:])
		}
	}
}

// symbols "golden"
func symbolsMarker(m *marker) {
	var outline strings.Builder
	var write func([]protocol.DocumentSymbol, string)
	write = func(symbols []protocol.DocumentSymbol, indent string) {
		for _, s := range symbols {
			fmt.Fprintln(&outline, strings.TrimRight(fmt.Sprintf("%s%s (%d) %s", indent, s.Name, s.Kind, *orZero(s.Detail)), " "))
			write(s.Children, indent+"  ")
		}
	}
	write(ask[[]protocol.DocumentSymbol](m.editor, protocol.MethodTextDocumentDocumentSymbol, m.document(m.file)), "")
	m.golden(m.args[0], outline.String())
}

// calls "text" "<caller×count"... ">callee×count"...
func callsMarker(m *marker) {
	var got []string
	for _, item := range ask[[]protocol.CallHierarchyItem](m.editor, protocol.MethodTextDocumentPrepareCallHierarchy, m.position()) {
		for _, c := range ask[[]protocol.CallHierarchyIncomingCall](m.editor, protocol.MethodCallHierarchyIncomingCalls, object{"item": item}) {
			got = append(got, fmt.Sprintf("<%s×%d", c.From.Name, len(c.FromRanges)))
		}
		for _, c := range ask[[]protocol.CallHierarchyOutgoingCall](m.editor, protocol.MethodCallHierarchyOutgoingCalls, object{"item": item}) {
			got = append(got, fmt.Sprintf(">%s×%d", c.To.Name, len(c.FromRanges)))
		}
	}
	m.equals(got, 1)
}

// tokens "text/type/modifier... text/type..." for the marker's line
func tokensMarker(m *marker) {
	var got []string
	var at protocol.Position
	for t := range slices.Chunk(ask[protocol.SemanticTokens](m.editor, protocol.MethodTextDocumentSemanticTokensFull, m.document(m.file)).Data, 5) {
		if t[0] > 0 {
			at.Character = 0
		}
		at.Line, at.Character = at.Line+t[0], at.Character+t[1]
		if at.Line != m.line {
			continue
		}
		token := textAt(m.text(m.file), protocol.Range{Start: at, End: protocol.Position{Line: at.Line, Character: at.Character + t[2]}}) + "/" + tokenTypes[t[3]]
		for bit, modifier := range tokenModifiers {
			if t[4]&(1<<bit) != 0 {
				token += "/" + modifier
			}
		}
		got = append(got, token)
	}
	m.equals([]string{strings.Join(got, " ")}, 0)
}

// typing replaces the first argument by the second, and returns the parameters
// of a request at its ‸. The text is restored when the request is answered.
func (m *marker) typing(request func(params object)) {
	original, _ := m.span()
	before, after, _ := strings.Cut(m.args[1], "‸")
	m.change(m.file, original, before+after)
	cursor := protocol.Position{Line: m.line, Character: original.Start.Character + uint32(encodingUTF16.width(before))}
	request(object{"textDocument": object{"uri": m.uri(m.file)}, "position": cursor})
	cursor.Character += uint32(encodingUTF16.width(after))
	m.change(m.file, protocol.Range{Start: original.Start, End: cursor}, m.args[0])
}

// complete "text" "typed‸" "label"... "!label"... "label=inserted text"...
// The labels come in that order, and one that starts with ^ is the first of all.
func completeMarker(m *marker) {
	m.typing(func(params object) {
		items := ask[protocol.CompletionList](m.editor, protocol.MethodTextDocumentCompletion, params).Items
		var labels []string
		for _, item := range items {
			labels = append(labels, item.Label)
		}
		last := -1
		for _, want := range m.args[2:] {
			want, absent := strings.CutPrefix(want, "!")
			want, first := strings.CutPrefix(want, "^")
			label, inserted, _ := strings.Cut(want, " = ")
			switch i := slices.Index(labels, label); {
			case absent && i < 0:
			case absent || i <= last || first && i > 0:
				m.errorf("%q is at %d in %q", label, i, labels[:min(len(labels), 30)])
			case inserted != "" && items[i].TextEdit.(*protocol.TextEdit).NewText != inserted:
				m.errorf("%q inserts %s", label, show(items[i].TextEdit))
			default:
				last = i
			}
		}
		if len(m.args) == 2 && len(labels) > 0 {
			m.errorf("want nothing, got %q", labels)
		}
	})
}

// signature "text" "typed‸" "first signature" "its active parameter"
func signatureMarker(m *marker) {
	m.typing(func(params object) {
		var got []string
		if help := ask[*protocol.SignatureHelp](m.editor, protocol.MethodTextDocumentSignatureHelp, params); help != nil {
			active, _ := help.ActiveParameter.Get()
			got = []string{help.Signatures[0].Label, fmt.Sprint(active)}
		}
		m.equals(got, 2)
	})
}

func (m *marker) rename() (*protocol.WorkspaceEdit, error) {
	if _, err := call[any](m.editor, protocol.MethodTextDocumentPrepareRename, m.position()); err != nil {
		return nil, err
	}
	params := m.position()
	params["newName"] = m.args[1]
	return call[*protocol.WorkspaceEdit](m.editor, protocol.MethodTextDocumentRename, params)
}

// rename "text" "new name" "golden", which holds the lines that change
func renameMarker(m *marker) {
	edit, err := m.rename()
	if err != nil {
		m.errorf("%v", err)
		return
	}
	var changed []string
	for _, u := range slices.Sorted(maps.Keys(edit.Changes)) {
		before := strings.Split(m.source(u), "\n")
		for i, line := range strings.Split(applied(m.source(u), edit.Changes[u]), "\n") {
			if line != before[i] {
				changed = append(changed, m.name(u)+": "+strings.TrimSpace(line))
			}
		}
	}
	m.golden(m.args[2], strings.Join(changed, "\n"))
}
