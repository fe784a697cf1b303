package lsp

import (
	"context"
	"slices"
	"sync"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// A document is one file in the snapshot that gives it its meaning. Its mapper
// converts the positions of that file.
type document struct {
	*mapper
	workspace *workspace
	snapshot  *analysis.Snapshot
	file      *analysis.File
	basis     func(m *theory.Module, offset int32) analysis.Basis
	// otherContexts are the snapshots of other files that load it, if it has errors.
	otherContexts []*analysis.Snapshot

	// Those written in the file.
	properties func() []*property
	commands   func() []*runnable
}

// document analyses the file of a URI, which need not be open.
func (w *workspace) document(ctx context.Context, u uri.URI) (*document, error) {
	return w.documentAt(ctx, w.path(u))
}

func (w *workspace) documentAt(ctx context.Context, path string) (*document, error) {
	return w.documents.get(ctx, path, func() (*document, error) {
		snapshots, err := w.snapshotsFor(ctx, path)
		if err != nil {
			return nil, err
		}
		snapshot := snapshots[0]
		file := fileIn(snapshot, path)
		d := &document{mapper: w.mapper(file), workspace: w, snapshot: snapshot, file: file, basis: snapshot.ModuleBases(file), otherContexts: snapshots[1:]}
		d.properties, d.commands = sync.OnceValue(d.writtenProperties), sync.OnceValue(d.writtenCommands)
		return d, nil
	})
}

// reread returns a workspace that has what is on disk now for the files of a
// document. Their sizes and dates are not trusted, since a verdict rests on them.
func (w *workspace) reread(ctx context.Context, u uri.URI) *workspace {
	d, err := w.document(ctx, u)
	if err != nil {
		return w
	}
	paths, changed := d.snapshot.Missing(), false
	for _, file := range d.snapshot.Files() {
		paths = append(paths, file.Path)
	}
	for _, path := range paths {
		if w.buffers[path] == nil && !isLibrary(path) {
			seen := w.onDisk(path)
			w.server.disk.distrust(path)
			changed = w.server.disk.read(path) != seen || changed
		}
	}
	if !changed {
		return w
	}
	w.server.change(func(*state) {})
	return w.server.current.Load()
}

func fileIn(snapshot *analysis.Snapshot, path string) *analysis.File {
	if snapshot.Root().Path == path {
		return snapshot.Root()
	}
	files := snapshot.Files()
	if i := slices.IndexFunc(files, func(f *analysis.File) bool { return f.Path == path }); i >= 0 {
		return files[i]
	}
	return nil
}

func (w *workspace) mapper(file *analysis.File) *mapper {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.mappers[file] == nil {
		w.mappers[file] = &mapper{text: file.Text, encoding: w.client.encoding, lines: file.Lines}
	}
	return w.mappers[file]
}

// location converts a place in any file of any snapshot.
func (w *workspace) location(l analysis.Location) protocol.Location {
	return protocol.Location{URI: w.uri(l.File.Path), Range: w.mapper(l.File).rangeOf(l.Range)}
}

func (d *document) uri() uri.URI { return d.workspace.uri(d.file.Path) }

func (d *document) location(l analysis.Location) protocol.Location { return d.workspace.location(l) }

// locate converts a span, unless it lies in no file.
func (d *document) locate(span theory.Span) (protocol.Location, bool) {
	l, ok := d.snapshot.Locate(span)
	if !ok || l.File.Syntax == nil {
		return protocol.Location{}, false
	}
	return d.location(l), true
}

// bytesOf returns the range of a span, if it lies in this document.
func (d *document) bytesOf(span theory.Span) (syntax.Range, bool) {
	l, ok := d.snapshot.Locate(span)
	return l.Range, ok && l.File.Path == d.file.Path
}

// A replacement is a new text for a place.
type replacement struct {
	analysis.Location
	text string
}

// edit converts replacements, which may lie in several files.
func (w *workspace) edit(replacements []replacement) *protocol.WorkspaceEdit {
	changes := map[uri.URI][]protocol.TextEdit{}
	for _, r := range replacements {
		at := w.location(r.Location)
		changes[at.URI] = append(changes[at.URI], protocol.TextEdit{Range: at.Range, NewText: w.mapper(r.File).withLineBreaks(r.text)})
	}
	return &protocol.WorkspaceEdit{Changes: changes}
}

func overlaps(a, b syntax.Range) bool { return a.Start <= b.End && b.Start <= a.End }
