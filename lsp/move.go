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
	moved := movesOf(params)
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

// movesOf returns a function that gives each path as it is after some renamings.
func movesOf(params *protocol.RenameFilesParams) func(string) string {
	var moves []move
	for _, renamed := range params.Files {
		from, fromOK := filePath(canonical(renamed.OldURI))
		to, toOK := filePath(canonical(renamed.NewURI))
		if fromOK && toOK {
			moves = append(moves, move{from, to})
		}
	}
	return func(path string) string {
		for _, m := range moves {
			if to, ok := m.of(path); ok {
				return to
			}
		}
		return path
	}
}

func didRenameFiles(s *server, params *protocol.RenameFilesParams) {
	moved := movesOf(params)
	for _, path := range s.results.paths() {
		if to := moved(path); to != path {
			s.moveResults(path, to)
		}
	}
	s.rescan()
}

const methodDidMoveResults = "maudelens/didMoveResults"

// moveResults takes the results of a file, its running work and its earlier answers to its new path.
func (s *server) moveResults(from, to string) {
	s.results.move(from, to)
	s.tasks.move(from, to)
	s.history.move(from, to)
	if w := s.current.Load(); s.client.propertyNotifications {
		s.notify(methodDidMoveResults, &protocol.FileRename{OldURI: string(w.uri(from)), NewURI: string(w.uri(to))})
	}
}

// followGone looks for a file that has been moved behind the editor's back: one
// with the same text, and if possible the same name. A wrong guess does no harm,
// since a result shows only where all that it rests on is the same.
func (p *publisher) followGone(w *workspace, path string) {
	s, heir := p.server, ""
	if text, known := p.texts[path]; known && len(s.results.of(path)) > 0 {
		for _, candidate := range newIndex(w.roots).files() {
			better := heir == "" || filepath.Base(candidate) == filepath.Base(path)
			if better && len(s.results.of(candidate)) == 0 && s.disk.read(candidate).text == text {
				heir = candidate
			}
		}
	}
	if heir == "" || heir == path {
		s.results.noteGone(path)
		return
	}
	s.moveResults(path, heir)
	s.rescan()
}
