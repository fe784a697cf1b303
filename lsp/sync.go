package lsp

import (
	"maps"
	"slices"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"
	"go.uber.org/zap"

	"maudelens/internal/project"
)

// A buffer is one version of an open document.
type buffer struct {
	uri     uri.URI // as the client spells it
	path    string
	real    string // the path without symbolic links
	version int32
	content *content
}

// openParams keeps the URI as a string, since package protocol would respell it.
type openParams struct {
	TextDocument struct {
		URI     string `json:"uri"`
		Version int32  `json:"version"`
		Text    string `json:"text"`
	} `json:"textDocument"`
}

func didOpen(s *server, params *openParams) {
	item := params.TextDocument
	if item.URI == "" {
		return
	}
	s.change(func(next *state) {
		path := s.current.Load().pathToOpen(canonical(item.URI))
		next.buffers = maps.Clone(next.buffers)
		if next.buffers == nil {
			next.buffers = map[string]*buffer{}
		}
		next.buffers[path] = &buffer{uri.URI(item.URI), path, realPath(path), item.Version, &content{text: item.Text}}
		next.focus, next.index = path, newIndex(next.roots)
	})
}

func didChange(s *server, params *protocol.DidChangeTextDocumentParams) {
	w := s.current.Load()
	old := w.buffers[w.path(params.TextDocument.URI)]
	if old == nil {
		s.log.Warn("change to a document that is not open", zap.String("uri", string(params.TextDocument.URI)))
		return
	}
	text := old.content.text
	for _, change := range params.ContentChanges {
		text = newMapper(text, s.client.encoding).edit(change)
	}
	s.change(func(next *state) {
		next.buffers = maps.Clone(next.buffers)
		next.buffers[old.path] = &buffer{old.uri, old.path, old.real, params.TextDocument.Version, &content{text: text}}
		next.focus = old.path
	})
}

func didClose(s *server, params *protocol.DidCloseTextDocumentParams) {
	path := s.current.Load().path(params.TextDocument.URI)
	s.change(func(next *state) {
		next.buffers = maps.Clone(next.buffers)
		delete(next.buffers, path)
		next.index = newIndex(next.roots)
	})
}

func didChangeWatchedFiles(s *server, params *protocol.DidChangeWatchedFilesParams) {
	for _, event := range params.Changes {
		if path, ok := filePath(event.URI); ok {
			s.disk.distrust(path)
			if event.Type == protocol.FileChangeTypeDeleted {
				s.spawn("forgetting a file", func() { s.forget(path) })
			}
		}
	}
	s.rescan()
}

// rescan has the files under the roots listed again.
func (s *server) rescan() { s.change(func(next *state) { next.index = newIndex(next.roots) }) }

func didChangeFolders(s *server, params *protocol.DidChangeWorkspaceFoldersParams) {
	removed := folderPaths(params.Event.Removed)
	s.change(func(next *state) {
		roots := slices.DeleteFunc(slices.Clone(next.roots), func(root string) bool { return slices.Contains(removed, root) })
		next.roots = append(roots, folderPaths(params.Event.Added)...)
		next.index = newIndex(next.roots)
	})
}

func (s *server) watchFiles() {
	if !yes(orZero(s.client.workspace.DidChangeWatchedFiles).DynamicRegistration) {
		return
	}
	watchers := []protocol.FileSystemWatcher{{GlobPattern: protocol.Pattern("**/*" + extension)}, {GlobPattern: protocol.Pattern("**/" + project.FileName)}}
	s.call(s.ctx, protocol.MethodClientRegisterCapability, &protocol.RegistrationParams{
		Registrations: []protocol.Registration{{
			ID:              "maude-files",
			Method:          protocol.MethodWorkspaceDidChangeWatchedFiles,
			RegisterOptions: raw(&protocol.DidChangeWatchedFilesRegistrationOptions{Watchers: watchers}),
		}},
	}, nil)
}
