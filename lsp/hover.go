package lsp

import (
	"context"
	"strings"

	"go.lsp.dev/protocol"

	"maudelens/internal/lazy"
	"maudelens/syntax"
)

// A hoverSection gives some Markdown about an offset, or "", and the range that
// it describes. A hover shows them all, and has the range of the first.
type hoverSection func(d *document, offset int32) (string, syntax.Range)

func hoverDeclaration(d *document, offset int32) (string, syntax.Range) {
	return d.snapshot.Inquire(d.file).Hover(offset)
}

func hover(ctx context.Context, w *workspace, params *protocol.HoverParams) (*protocol.Hover, error) {
	d, err := w.document(ctx, params.TextDocument.URI)
	if err != nil {
		return nil, ctx.Err() // the diagnostics say why
	}
	result := &protocol.Hover{}
	var sections []string
	for _, section := range hoverSections {
		if text, at := section(d, d.offset(params.Position)); text != "" {
			if sections = append(sections, text); result.Range == nil {
				result.Range = new(d.rangeOf(at))
			}
		}
	}
	if len(sections) == 0 {
		return nil, nil
	}
	result.Contents = w.markup(strings.Join(sections, "\n\n---\n\n"))
	return result, nil
}

// markings are the fences, bold verdicts and links of our own Markdown.
var markings = lazy.Regexp("(?m)^```+(?:maude)?$\n?|\\*\\*([a-z ,]+)\\*\\*|\\[(line [^]]+)\\]\\(<[^>]*>\\)")

func plainText(markdown string) string { return markings().ReplaceAllString(markdown, "$1$2") }

// markup gives Markdown to a client that shows it, and plain text to any other.
func (w *workspace) markup(markdown string) *protocol.MarkupContent {
	if w.client.markdown {
		return &protocol.MarkupContent{Kind: protocol.MarkupKindMarkdown, Value: markdown}
	}
	return &protocol.MarkupContent{Kind: protocol.MarkupKindPlainText, Value: plainText(markdown)}
}
