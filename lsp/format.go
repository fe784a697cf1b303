package lsp

import (
	"context"
	"strings"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"maudelens/syntax"
)

func formatDocument(ctx context.Context, w *workspace, p *protocol.DocumentFormattingParams) ([]protocol.TextEdit, error) {
	return formatting(ctx, w, p.TextDocument.URI, p.Options, nil)
}

func formatRange(ctx context.Context, w *workspace, p *protocol.DocumentRangeFormattingParams) ([]protocol.TextEdit, error) {
	return formatting(ctx, w, p.TextDocument.URI, p.Options, &p.Range)
}

const widestIndent = 16

// formatting returns the edits that end on the lines of a range, or all of them.
func formatting(ctx context.Context, w *workspace, u uri.URI, options protocol.FormattingOptions, within *protocol.Range) ([]protocol.TextEdit, error) {
	d, err := w.document(ctx, u)
	if err != nil {
		return nil, err
	}
	indent := "\t"
	if options.InsertSpaces {
		indent = strings.Repeat(" ", int(min(options.TabSize, widestIndent)))
	}
	edits, err := syntax.Format(d.file.Syntax, syntax.FormatOptions{Indent: indent})
	if err != nil {
		// Some clients only log an error response.
		w.server.show(protocol.MessageTypeWarning, uri.Basename(u)+": "+err.Error())
		return nil, nil
	}
	converted := []protocol.TextEdit{}
	for _, edit := range edits {
		at := d.rangeOf(edit.Range)
		if within == nil || within.Start.Line <= at.End.Line && at.End.Line <= lastLine(*within) {
			converted = append(converted, protocol.TextEdit{Range: at, NewText: edit.Text})
		}
	}
	return converted, nil
}

// lastLine does not count a line of which a selection has nothing.
func lastLine(r protocol.Range) uint32 {
	if r.End.Character == 0 && r.End.Line > r.Start.Line {
		return r.End.Line - 1
	}
	return r.End.Line
}
