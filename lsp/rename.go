package lsp

import (
	"context"

	"go.lsp.dev/protocol"

	"maudelens/analysis"
)

func prepareRename(ctx context.Context, w *workspace, params *protocol.TextDocumentPositionParams) (*protocol.PrepareRenamePlaceholder, error) {
	return inquire(ctx, w, params.TextDocument.URI, func(d *document, q *analysis.Inquiry) (*protocol.PrepareRenamePlaceholder, error) {
		at, name, err := q.Renameable(d.offset(params.Position))
		if err != nil {
			return nil, err
		}
		return &protocol.PrepareRenamePlaceholder{Range: d.rangeOf(at), Placeholder: name}, nil
	})
}

func rename(ctx context.Context, w *workspace, params *protocol.RenameParams) (*protocol.WorkspaceEdit, error) {
	return inquire(ctx, w, params.TextDocument.URI, func(d *document, q *analysis.Inquiry) (*protocol.WorkspaceEdit, error) {
		edits, err := q.Rename(ctx, w.reader(), w.server.session.SearchPath, d.offset(params.Position), params.NewName)
		if err != nil {
			return nil, err
		}
		replacements := make([]replacement, len(edits))
		for i, edit := range edits {
			replacements[i] = replacement{edit.Location, edit.NewText}
		}
		return w.edit(replacements), nil
	})
}
