package lsp

import (
	"context"
	"slices"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"maudelens/analysis"
)

// inquire runs a question about a document. One that cannot be read has no
// answer and no error, since its diagnostics say why.
func inquire[R any](ctx context.Context, w *workspace, u uri.URI, question func(*document, *analysis.Inquiry) (R, error)) (R, error) {
	d, err := w.document(ctx, u)
	if err != nil {
		var nothing R
		return nothing, ctx.Err()
	}
	q := d.snapshot.Inquire(d.file)
	q.Workspace = func() ([]*analysis.Snapshot, error) { return w.snapshots(ctx) }
	return question(d, q)
}

// locationsAt answers a request whose result is a list of locations.
func locationsAt(ctx context.Context, w *workspace, at *protocol.TextDocumentPositionParams, find func(*analysis.Inquiry, int32) ([]analysis.Location, error)) ([]protocol.Location, error) {
	return inquire(ctx, w, at.TextDocument.URI, func(d *document, q *analysis.Inquiry) ([]protocol.Location, error) {
		found, err := find(q, d.offset(at.Position))
		locations := make([]protocol.Location, len(found))
		for i, l := range found {
			locations[i] = w.location(l)
		}
		return locations, err
	})
}

func definition(ctx context.Context, w *workspace, params *protocol.TextDocumentPositionParams) ([]protocol.Location, error) {
	return inquire(ctx, w, params.TextDocument.URI, func(d *document, q *analysis.Inquiry) ([]protocol.Location, error) {
		offset, locations := d.offset(params.Position), []protocol.Location{}
		for _, load := range d.snapshot.Loads() {
			if r, ok := d.bytesOf(load.Span); ok && r.Contains(offset) {
				return []protocol.Location{{URI: w.uri(load.Path)}}, nil
			}
		}
		for _, l := range q.Definition(offset) {
			locations = append(locations, w.location(l))
		}
		return locations, nil
	})
}

func sortDefinition(ctx context.Context, w *workspace, params *protocol.TextDocumentPositionParams) ([]protocol.Location, error) {
	return locationsAt(ctx, w, params, func(q *analysis.Inquiry, offset int32) ([]analysis.Location, error) {
		return q.SortDefinition(offset), nil
	})
}

func implementations(ctx context.Context, w *workspace, params *protocol.TextDocumentPositionParams) ([]protocol.Location, error) {
	return locationsAt(ctx, w, params, (*analysis.Inquiry).Implementations)
}

func references(ctx context.Context, w *workspace, params *protocol.ReferenceParams) ([]protocol.Location, error) {
	return locationsAt(ctx, w, &params.TextDocumentPositionParams, func(q *analysis.Inquiry, offset int32) ([]analysis.Location, error) {
		return q.References(offset, params.Context.IncludeDeclaration)
	})
}

func highlights(ctx context.Context, w *workspace, params *protocol.TextDocumentPositionParams) ([]protocol.DocumentHighlight, error) {
	return inquire(ctx, w, params.TextDocument.URI, func(d *document, q *analysis.Inquiry) ([]protocol.DocumentHighlight, error) {
		var result []protocol.DocumentHighlight
		for _, h := range q.Highlights(d.offset(params.Position)) {
			kind := protocol.DocumentHighlightKindRead
			if h.Declares {
				kind = protocol.DocumentHighlightKindWrite
			}
			result = append(result, protocol.DocumentHighlight{Range: d.rangeOf(h.Range), Kind: kind})
		}
		return result, nil
	})
}

func links(ctx context.Context, w *workspace, params *protocol.DocumentLinkParams) ([]protocol.DocumentLink, error) {
	return inquire(ctx, w, params.TextDocument.URI, func(d *document, _ *analysis.Inquiry) ([]protocol.DocumentLink, error) {
		var result []protocol.DocumentLink
		for _, load := range d.snapshot.Loads() {
			if r, ok := d.bytesOf(load.Span); ok {
				result = append(result, protocol.DocumentLink{Range: d.rangeOf(r), Target: new(w.uri(load.Path))})
			}
		}
		// A file that is loaded twice has its directives read twice.
		return slices.CompactFunc(result, func(a, b protocol.DocumentLink) bool { return a.Range == b.Range }), nil
	})
}

func selectionRanges(ctx context.Context, w *workspace, params *protocol.SelectionRangeParams) ([]protocol.SelectionRange, error) {
	return inquire(ctx, w, params.TextDocument.URI, func(d *document, q *analysis.Inquiry) ([]protocol.SelectionRange, error) {
		result := make([]protocol.SelectionRange, len(params.Positions))
		for i, position := range params.Positions {
			result[i].Range = protocol.Range{Start: position, End: position}
			var parent *protocol.SelectionRange
			for _, r := range slices.Backward(q.Selections(d.offset(position))) {
				parent = &protocol.SelectionRange{Range: d.rangeOf(r), Parent: parent}
				result[i] = *parent
			}
		}
		return result, nil
	})
}
