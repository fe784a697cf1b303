package lsp

import (
	"context"

	"go.lsp.dev/protocol"

	"maudelens/analysis"
	"maudelens/syntax"
)

func (w *workspace) callItem(c analysis.Callable) protocol.CallHierarchyItem {
	name := w.location(c.Location)
	return protocol.CallHierarchyItem{
		Name: c.Name, Kind: symbolKinds[c.Kind], Detail: unlessEmpty(c.Detail),
		URI: name.URI, Range: w.mapper(c.File).rangeOf(c.Whole), SelectionRange: name.Range,
	}
}

func (m *mapper) rangesOf(ranges []syntax.Range) []protocol.Range {
	converted := make([]protocol.Range, len(ranges))
	for i, r := range ranges {
		converted[i] = m.rangeOf(r)
	}
	return converted
}

func prepareCalls(ctx context.Context, w *workspace, params *protocol.TextDocumentPositionParams) ([]protocol.CallHierarchyItem, error) {
	return inquire(ctx, w, params.TextDocument.URI, func(d *document, q *analysis.Inquiry) ([]protocol.CallHierarchyItem, error) {
		if c, ok := q.CallableAt(d.offset(params.Position)); ok {
			return []protocol.CallHierarchyItem{w.callItem(c)}, nil
		}
		return nil, nil
	})
}

func incomingCalls(ctx context.Context, w *workspace, params *protocol.CallHierarchyIncomingCallsParams) ([]protocol.CallHierarchyIncomingCall, error) {
	return inquire(ctx, w, params.Item.URI, func(d *document, q *analysis.Inquiry) ([]protocol.CallHierarchyIncomingCall, error) {
		callers, err := q.Callers(d.offset(params.Item.SelectionRange.Start))
		result := make([]protocol.CallHierarchyIncomingCall, len(callers))
		for i, c := range callers {
			result[i] = protocol.CallHierarchyIncomingCall{From: w.callItem(c), FromRanges: w.mapper(c.File).rangesOf(c.Calls)}
		}
		return result, err
	})
}

func outgoingCalls(ctx context.Context, w *workspace, params *protocol.CallHierarchyOutgoingCallsParams) ([]protocol.CallHierarchyOutgoingCall, error) {
	return inquire(ctx, w, params.Item.URI, func(d *document, q *analysis.Inquiry) ([]protocol.CallHierarchyOutgoingCall, error) {
		callees, err := q.Callees(d.offset(params.Item.SelectionRange.Start))
		result := make([]protocol.CallHierarchyOutgoingCall, len(callees))
		for i, c := range callees {
			result[i] = protocol.CallHierarchyOutgoingCall{To: w.callItem(c), FromRanges: d.rangesOf(c.Calls)}
		}
		return result, err
	})
}
