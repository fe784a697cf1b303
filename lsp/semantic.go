package lsp

import (
	"context"
	"slices"

	"go.lsp.dev/protocol"

	"maudelens/analysis"
	"maudelens/syntax"
)

// The legend has only standard names, which themes colour without any setting.
var (
	tokenTypes = []string{
		"namespace", "typeParameter", "type", "function", "enumMember", "variable", "method", "event",
		"keyword", "modifier", "number", "string",
	}
	tokenModifiers = []string{"declaration", "defaultLibrary", "readonly"}

	tokenTypeOf = map[analysis.Kind]string{
		"module": "namespace", "view": "namespace", "parameter": "typeParameter", "sort": "type",
		"operator": "function", "constant": "enumMember", "variable": "variable", "strategy": "method", "label": "event",
		"keyword": "keyword", "attribute": "modifier", "number": "number", "string": "string",
	}
)

func semanticTokens(ctx context.Context, w *workspace, params *protocol.SemanticTokensParams) (*protocol.SemanticTokens, error) {
	return inquire(ctx, w, params.TextDocument.URI, func(d *document, q *analysis.Inquiry) (*protocol.SemanticTokens, error) {
		return d.encodeTokens(q.SemanticTokens(syntax.Range{End: int32(len(d.file.Text))})), nil
	})
}

func semanticTokensInRange(ctx context.Context, w *workspace, params *protocol.SemanticTokensRangeParams) (*protocol.SemanticTokens, error) {
	return inquire(ctx, w, params.TextDocument.URI, func(d *document, q *analysis.Inquiry) (*protocol.SemanticTokens, error) {
		return d.encodeTokens(q.SemanticTokens(d.offsets(params.Range))), nil
	})
}

// encodeTokens gives five numbers for each token, with its position relative to the one before.
func (d *document) encodeTokens(tokens []analysis.SemanticToken) *protocol.SemanticTokens {
	data := make([]uint32, 0, 5*len(tokens))
	var last protocol.Position
	for _, t := range tokens {
		r := d.rangeOf(t.Range)
		if r.Start.Line != last.Line {
			last.Character = 0
		}
		var modifiers uint32
		for bit, set := range [...]bool{t.Declares, t.Library, t.Constructor} {
			if set {
				modifiers |= 1 << bit
			}
		}
		data = append(data, r.Start.Line-last.Line, r.Start.Character-last.Character, r.End.Character-r.Start.Character,
			uint32(slices.Index(tokenTypes, tokenTypeOf[t.Kind])), modifiers)
		last = r.Start
	}
	return &protocol.SemanticTokens{Data: data}
}
