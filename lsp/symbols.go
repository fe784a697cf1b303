package lsp

import (
	"cmp"
	"context"
	"slices"

	"go.lsp.dev/protocol"

	"maudelens/analysis"
)

// symbolKinds keeps to those that every client knows.
var symbolKinds = map[analysis.Kind]protocol.SymbolKind{
	"module": protocol.SymbolKindModule, "theory": protocol.SymbolKindInterface, "view": protocol.SymbolKindNamespace,
	"sort": protocol.SymbolKindClass, "class": protocol.SymbolKindClass, "field": protocol.SymbolKindField,
	"operator": protocol.SymbolKindFunction, "constant": protocol.SymbolKindConstant, "variable": protocol.SymbolKindVariable,
	"strategy": protocol.SymbolKindMethod, "label": protocol.SymbolKindProperty, "property": protocol.SymbolKindBoolean,
}

func documentSymbols(ctx context.Context, w *workspace, params *protocol.DocumentSymbolParams) (any, error) {
	return inquire(ctx, w, params.TextDocument.URI, func(d *document, _ *analysis.Inquiry) (any, error) {
		if yes(orZero(w.client.text.DocumentSymbol).HierarchicalDocumentSymbolSupport) {
			return d.symbolTree(d.file.Symbols()), nil
		}
		return d.symbolList([]protocol.SymbolInformation{}, d.file.Symbols(), ""), nil
	})
}

func (d *document) symbolTree(symbols []analysis.Symbol) []protocol.DocumentSymbol {
	tree := make([]protocol.DocumentSymbol, len(symbols))
	for i, s := range symbols {
		tree[i] = protocol.DocumentSymbol{
			Name: s.Name, Detail: unlessEmpty(s.Detail), Kind: symbolKinds[s.Kind],
			Range: d.rangeOf(s.Whole), SelectionRange: d.rangeOf(s.At), Children: d.symbolTree(s.Children),
		}
	}
	return tree
}

func (d *document) symbolList(list []protocol.SymbolInformation, symbols []analysis.Symbol, container string) []protocol.SymbolInformation {
	for _, s := range symbols {
		list = append(list, symbolInformation(s, container, protocol.Location{URI: d.uri(), Range: d.rangeOf(s.Whole)}))
		list = d.symbolList(list, s.Children, s.Name)
	}
	return list
}

func symbolInformation(s analysis.Symbol, container string, at protocol.Location) protocol.SymbolInformation {
	return protocol.SymbolInformation{
		BaseSymbolInformation: protocol.BaseSymbolInformation{Name: s.Name, Kind: symbolKinds[s.Kind], ContainerName: unlessEmpty(container)},
		Location:              at,
	}
}

func unlessEmpty(text string) *string {
	if text == "" {
		return nil
	}
	return &text
}

// mostSymbols bounds the answer to a search, which the client repeats as the user types.
const mostSymbols = 200

func workspaceSymbols(ctx context.Context, w *workspace, params *protocol.WorkspaceSymbolParams) ([]protocol.SymbolInformation, error) {
	snapshots, err := w.snapshots(ctx)
	if err != nil {
		return nil, err
	}
	type match struct {
		analysis.SymbolMatch
		file *analysis.File
	}
	var matches []match
	seen := map[string]bool{}
	for _, snapshot := range snapshots {
		for _, file := range snapshot.Files() {
			if seen[file.Path] {
				continue
			}
			seen[file.Path] = true
			for _, m := range file.SearchSymbols(params.Query) {
				matches = append(matches, match{m, file})
			}
		}
	}
	slices.SortStableFunc(matches, func(a, b match) int { return cmp.Compare(a.Score, b.Score) })
	result := []protocol.SymbolInformation{}
	for _, m := range matches[:min(len(matches), mostSymbols)] {
		result = append(result, symbolInformation(m.Symbol, m.Container, w.location(analysis.Location{File: m.file, Range: m.At})))
	}
	return result, nil
}

func foldingRanges(ctx context.Context, w *workspace, params *protocol.FoldingRangeParams) ([]protocol.FoldingRange, error) {
	return inquire(ctx, w, params.TextDocument.URI, func(d *document, _ *analysis.Inquiry) ([]protocol.FoldingRange, error) {
		folds := d.file.Folds()
		if limit := orZero(w.client.text.FoldingRange).RangeLimit; limit != nil && len(folds) > int(*limit) {
			slices.SortStableFunc(folds, func(a, b analysis.Fold) int { return cmp.Compare(b.Last-b.First, a.Last-a.First) })
			folds = folds[:*limit]
		}
		result := make([]protocol.FoldingRange, len(folds))
		for i, fold := range folds {
			result[i] = protocol.FoldingRange{StartLine: uint32(fold.First), EndLine: uint32(fold.Last), Kind: protocol.FoldingRangeKind(fold.Kind)}
		}
		return result, nil
	})
}
