package lsp

import (
	"context"
	"maps"
	"slices"

	"maudelens/analysis"
	"maudelens/analysis/theory"
)

// mostContexts bounds how many loading files are tried for one document.
const mostContexts = 8

// snapshotsFor analyses a file alone if it loads what it needs, and otherwise
// within the files that load it. The snapshot that suits it best comes first.
func (w *workspace) snapshotsFor(ctx context.Context, path string) ([]*analysis.Snapshot, error) {
	var roots []string
	if !isLibrary(path) {
		roots = w.contexts(path)
	}
	if entries := w.entriesFor(path, roots); len(entries) > 0 {
		roots = entries[:1]
	} else if len(roots) > 0 && w.content(path).directives() != "" && len(w.loads(path)) > 0 {
		if alone, err := w.snapshot(ctx, path); err != nil || !alone.LacksDefinitions(path) {
			roots = nil
		}
	}
	// Errors are hidden behind a missing module, so only like is compared with like.
	var complete, lacking []*analysis.Snapshot
	for _, root := range roots[:min(len(roots), mostContexts)] {
		within, err := w.snapshot(ctx, root)
		switch {
		case err != nil || fileIn(within, path) == nil:
		case within.LacksDefinitions(path):
			lacking = append(lacking, within)
		case len(faultyIn(within, path)) == 0:
			return []*analysis.Snapshot{within}, nil
		default:
			complete = append(complete, within)
		}
	}
	for _, found := range [][]*analysis.Snapshot{complete, lacking} {
		if len(found) > 0 {
			slices.SortStableFunc(found, func(a, b *analysis.Snapshot) int { return len(faultyIn(a, path)) - len(faultyIn(b, path)) })
			return found, ctx.Err()
		}
	}
	alone, err := w.snapshot(ctx, path)
	return []*analysis.Snapshot{alone}, err
}

// faultyIn returns the declarations of a file that have an error.
func faultyIn(snapshot *analysis.Snapshot, path string) map[theory.Anchor]bool {
	faulty := map[theory.Anchor]bool{}
	for _, d := range snapshot.Diagnostics() {
		if d.Severity != theory.Error {
			continue
		}
		if at, ok := snapshot.Locate(d.Span); ok && at.File.Path == path {
			faulty[d.Span.Anchor] = true
		}
	}
	return faulty
}

// diagnostics returns those of the snapshot, without the errors of a declaration
// that is right when another file loads it.
func (d *document) diagnostics() []theory.Diagnostic {
	if len(d.otherContexts) == 0 {
		return d.snapshot.Diagnostics()
	}
	own := faultyIn(d.snapshot, d.file.Path)
	everywhere := maps.Clone(own)
	for _, other := range d.otherContexts {
		faulty := faultyIn(other, d.file.Path)
		maps.DeleteFunc(everywhere, func(anchor theory.Anchor, _ bool) bool { return !faulty[anchor] })
	}
	lacking := d.snapshot.LacksDefinitions(d.file.Path)
	return slices.DeleteFunc(slices.Clone(d.snapshot.Diagnostics()), func(found theory.Diagnostic) bool {
		missing := found.Code == "unknown-module" || found.Code == "unknown-view"
		return found.Severity == theory.Error && own[found.Span.Anchor] && !everywhere[found.Span.Anchor] && (missing || !lacking)
	})
}
