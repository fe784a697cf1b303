package lsp

import (
	"context"
	"path/filepath"

	"go.lsp.dev/protocol"
)

// anyPath is the files and folders whose renaming the server wants to hear of. A
// loaded file need not have the usual extension.
var anyPath = protocol.FileOperationRegistrationOptions{
	Filters: []protocol.FileOperationFilter{{Scheme: new("file"), Pattern: protocol.FileOperationPattern{Glob: "**"}}},
}

// willRenameFiles keeps every load right, in the files that move and in those that stay.
func willRenameFiles(ctx context.Context, w *workspace, params *protocol.RenameFilesParams) (*protocol.WorkspaceEdit, error) {
	var moves []move
	for _, renamed := range params.Files {
		from, fromOK := filePath(canonical(renamed.OldURI))
		to, toOK := filePath(canonical(renamed.NewURI))
		if fromOK && toOK {
			moves = append(moves, move{from, to})
		}
	}
	moved := func(path string) string {
		for _, m := range moves {
			if to, ok := m.of(path); ok {
				return to
			}
		}
		return path
	}
	var replacements []replacement
	for _, path := range w.paths() {
		if ctx.Err() != nil || w.content(path).directives() == "" {
			continue
		}
		for _, edit := range w.server.session.MoveLoads(w.reader(), path, moved) {
			replacements = append(replacements, replacement{edit.Location, edit.NewText})
		}
	}
	if len(replacements) == 0 || ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return w.edit(replacements), nil
}

// A move is the renaming of a file or a folder.
type move struct{ from, to string }

// of returns where the move takes a path, however the folders above it are spelled.
func (m move) of(path string) (string, bool) {
	if inside, ok := within(m.from, path); ok {
		return filepath.Join(m.to, inside), true
	}
	// A link is moved as itself, so only the folder of each is resolved.
	resolved := func(path string) string { return filepath.Join(realPath(filepath.Dir(path)), filepath.Base(path)) }
	inside, ok := within(resolved(m.from), resolved(path))
	if ok && inside == "." && filepath.Dir(m.from) == filepath.Dir(m.to) {
		return filepath.Join(filepath.Dir(path), filepath.Base(m.to)), true
	}
	return filepath.Join(m.to, inside), ok
}

func didRenameFiles(s *server, _ *protocol.RenameFilesParams) { s.rescan() }
