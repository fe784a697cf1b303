package lsp

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"go.lsp.dev/protocol"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/internal/worker"
	"maudelens/syntax"
)

func (d *document) offsetOrEnd(position *protocol.Position) int32 {
	if position == nil {
		return int32(len(d.text))
	}
	return d.offset(*position)
}

// offsetMeant returns a place whose module is the one that a user means at the
// cursor. Above a file's first module, and after a load of the library, Maude's
// current module is one that the user has not chosen.
func (d *document) offsetMeant(position *protocol.Position) int32 {
	offset := d.offsetOrEnd(position)
	var choices []int32 // where the file defines a module, or has a command for one
	for _, item := range d.file.Syntax.Items {
		switch item.Decl.(type) {
		case *syntax.Module, *syntax.Command, *syntax.Annotation:
			if item.Contains(offset) {
				return offset
			}
			choices = append(choices, item.Start)
		}
	}
	if i := slices.IndexFunc(choices, func(start int32) bool { return d.lines.Line(start) == d.lines.Line(offset) }); i >= 0 {
		return choices[i]
	}
	before, _ := slices.BinarySearch(choices, offset)
	var candidates []int32
	if before > 0 {
		candidates = append(candidates, offset)
	}
	earlier := slices.Clone(choices[:before])
	slices.Reverse(earlier)
	candidates = slices.Concat(candidates, choices[before:], earlier, []int32{int32(len(d.text))})
	for _, item := range slices.Backward(d.file.Syntax.Items) {
		candidates = append(candidates, item.End) // a file of loads may end with one of the library
	}
	for _, candidate := range candidates {
		if m := d.snapshot.ModuleAt(d.file.Path, candidate); m != nil && !d.inLibrary(m) {
			return candidate
		}
	}
	return offset
}

func (d *document) inLibrary(m *theory.Module) bool {
	at, ok := d.snapshot.Locate(m.Span)
	return ok && at.File.IsLibrary()
}

func (d *document) moduleToCheck(name string, offset int32) (*theory.Module, error) {
	m, err := worker.Subject{Path: d.file.Path, Offset: offset, Module: name}.FindModule(d.snapshot)
	if err != nil || name != "" {
		return m, err
	}
	if m = d.snapshot.ModuleToCheck(m); d.inLibrary(m) {
		return nil, fmt.Errorf("%s has no module to check; write one, or load one", filepath.Base(d.file.Path))
	}
	return m, nil
}

// preparedByLoader returns the module that prepares m for checking in a file that
// loads this one, with that file. Without one, or if m needs none, it returns d and m.
func (d *document) preparedByLoader(ctx context.Context, m *theory.Module) (*document, *theory.Module) {
	if analysis.CanCheck(m) {
		return d, m
	}
	loaders := d.workspace.contexts(d.file.Path)
	for _, path := range loaders[:min(len(loaders), mostContexts)] {
		loader, err := d.workspace.documentAt(ctx, path)
		if err != nil {
			continue
		}
		if same, err := loader.snapshot.Module(m.Name); err == nil && same.Span == m.Span {
			if prepared := loader.snapshot.ModuleToCheck(same); analysis.CanCheck(prepared) {
				return loader, prepared
			}
		}
	}
	return d, m
}
