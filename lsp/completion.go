package lsp

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"go.lsp.dev/protocol"

	"maudelens/analysis"
)

var (
	completionOptions    = &protocol.CompletionOptions{TriggerCharacters: []string{"@", "'", "{"}}
	signatureHelpOptions = &protocol.SignatureHelpOptions{TriggerCharacters: []string{"(", ","}}
)

// clientParameterHints is VS Code's command that opens signature help. Any client may list it.
const clientParameterHints = "editor.action.triggerParameterHints"

// completionKinds keeps to those that every client knows.
var completionKinds = map[analysis.Kind]protocol.CompletionItemKind{
	"module": protocol.CompletionItemKindModule, "view": protocol.CompletionItemKindInterface,
	"parameter": protocol.CompletionItemKindInterface, "sort": protocol.CompletionItemKindClass,
	"operator": protocol.CompletionItemKindFunction, "constant": protocol.CompletionItemKindValue,
	"variable": protocol.CompletionItemKindVariable, "strategy": protocol.CompletionItemKindMethod,
	"label": protocol.CompletionItemKindReference, "keyword": protocol.CompletionItemKindKeyword,
	"attribute": protocol.CompletionItemKindProperty, "file": protocol.CompletionItemKindFile,
}

func complete(ctx context.Context, w *workspace, params *protocol.CompletionParams) (*protocol.CompletionList, error) {
	return inquire(ctx, w, params.TextDocument.URI, func(d *document, q *analysis.Inquiry) (*protocol.CompletionList, error) {
		completion := q.Complete(d.offset(params.Position))
		if completion.Path {
			completion.Candidates = pathCandidates(d.file.Path, d.file.Text[completion.Replace.Start:completion.Replace.End])
		}
		if trigger := params.Context.TriggerCharacter; trigger != nil && *trigger == "{" {
			// Only a view is certain to follow. A term's brace may end its line, where Enter would take an offer.
			completion.Candidates = slices.DeleteFunc(completion.Candidates, func(c analysis.Candidate) bool { return c.Kind != "view" && c.Kind != "parameter" })
		}
		snippets := yes(orZero(orZero(w.client.text.Completion).CompletionItem).SnippetSupport)
		replace := d.rangeOf(completion.Replace)
		list := &protocol.CompletionList{IsIncomplete: completion.Partial || completion.Path, Items: []protocol.CompletionItem{}}
		for i, c := range completion.Candidates {
			edit := &protocol.TextEdit{Range: replace, NewText: cmp.Or(strings.TrimRight(c.Pieces[0], " [({\"\n\t"), c.Filter)}
			item := protocol.CompletionItem{
				Label: c.Label, Kind: completionKinds[c.Kind], TextEdit: edit,
				FilterText: protocol.NewOptional(c.Filter), SortText: protocol.NewOptional(fmt.Sprintf("%04d", i)),
			}
			if len(c.Pieces) == 1 {
				edit.NewText = c.Pieces[0]
			} else if snippets {
				edit.NewText, item.InsertTextFormat = d.withLineBreaks(snippet(c.Pieces)), protocol.InsertTextFormatSnippet
				if (c.Kind == "operator" || c.Kind == "strategy") && w.client.implements(clientParameterHints) {
					item.Command = protocol.Command{Title: "Show the signature", Command: clientParameterHints}
				}
			}
			if c.Detail != "" {
				item.Detail = protocol.NewOptional(c.Detail)
			}
			if c.Documentation != "" {
				item.Documentation = protocol.String(c.Documentation)
			}
			list.Items = append(list.Items, item)
		}
		return list, nil
	})
}

var snippetEscaper = strings.NewReplacer(`\`, `\\`, `$`, `\$`, `}`, `\}`)

// snippet joins texts and the placeholders between them. An empty one is where the cursor ends.
func snippet(pieces []string) string {
	var text strings.Builder
	for i, piece := range pieces {
		switch {
		case i%2 == 0:
			text.WriteString(snippetEscaper.Replace(piece))
		case piece == "":
			text.WriteString("$0")
		default:
			fmt.Fprintf(&text, "${%d:%s}", i/2+1, snippetEscaper.Replace(piece))
		}
	}
	return text.String()
}

// pathCandidates lists the Maude files and folders that continue a path, and the
// library's files.
func pathCandidates(from, typed string) []analysis.Candidate {
	folder, base := path.Split(typed)
	var names []string
	within := filepath.FromSlash(folder)
	if !filepath.IsAbs(within) {
		within = filepath.Join(filepath.Dir(from), within)
	}
	entries, _ := os.ReadDir(within) // a folder that is not there has no files
	for _, entry := range entries {
		switch name := entry.Name(); {
		case strings.HasPrefix(name, ".") || filepath.Join(within, name) == from:
		case entry.IsDir():
			names = append(names, name+"/")
		case filepath.Ext(name) == extension:
			names = append(names, strings.TrimSuffix(name, extension))
		}
	}
	if folder == "" {
		names = append(names, analysis.LibraryFiles()...)
	}
	// A name that is whole already goes first, so that Enter leaves it.
	if i := slices.Index(names, strings.ReplaceAll(base, `\ `, " ")); i > 0 {
		names[0], names[i] = names[i], names[0]
	}
	candidates := make([]analysis.Candidate, len(names))
	for i, name := range names {
		text := folder + strings.ReplaceAll(name, " ", `\ `)
		candidates[i] = analysis.Candidate{Label: name, Kind: "file", Filter: text, Pieces: []string{text}}
	}
	return candidates
}

func signatureHelp(ctx context.Context, w *workspace, params *protocol.TextDocumentPositionParams) (*protocol.SignatureHelp, error) {
	return inquire(ctx, w, params.TextDocument.URI, func(d *document, q *analysis.Inquiry) (*protocol.SignatureHelp, error) {
		signatures := q.Signatures(d.offset(params.Position))
		if len(signatures) == 0 {
			return nil, nil
		}
		abilities := orZero(orZero(w.client.text.SignatureHelp).SignatureInformation)
		help := &protocol.SignatureHelp{ActiveSignature: new(uint32(0)), ActiveParameter: protocol.NewNullable(uint32(signatures[0].Active))}
		for _, s := range signatures {
			information := protocol.SignatureInformation{Label: s.Label}
			if s.Documentation != "" {
				information.Documentation = protocol.String(s.Documentation)
			}
			if yes(abilities.ActiveParameterSupport) {
				information.ActiveParameter = protocol.NewNullable(uint32(s.Active))
			}
			for _, r := range s.Parameters {
				var label protocol.ParameterInformationLabel = protocol.String(s.Label[r.Start:r.End])
				if yes(orZero(abilities.ParameterInformation).LabelOffsetSupport) {
					label = protocol.ParameterInformationLabelTuple{uint32(d.encoding.width(s.Label[:r.Start])), uint32(d.encoding.width(s.Label[:r.End]))}
				}
				information.Parameters = append(information.Parameters, protocol.ParameterInformation{Label: label})
			}
			help.Signatures = append(help.Signatures, information)
		}
		return help, nil
	})
}
