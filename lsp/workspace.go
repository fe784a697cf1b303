package lsp

import (
	"context"
	"io/fs"
	"maps"
	"slices"
	"sync"

	"maudelens/analysis"
)

// A state is what the client has said so far.
type state struct {
	roots    []string
	buffers  map[string]*buffer // by path
	focus    string             // the path that was opened or changed last
	settings settings
	index    *index
}

// A workspace is a state and the files on disk as they were first read in it.
// What it answers never changes: each change makes a new workspace.
type workspace struct {
	state
	server *server
	client *client

	superseded context.Context // ends when there is a newer workspace
	supersede  context.CancelFunc

	mu        sync.Mutex
	files     map[string]*content // from disk
	mappers   map[*analysis.File]*mapper
	names     sync.Map                 // for canonicalPath
	analysed  memo[*analysis.Snapshot] // by root
	documents memo[*document]          // by path
}

func newWorkspace(s *server, st state) *workspace {
	w := &workspace{state: st, server: s, client: &s.client, files: map[string]*content{}, mappers: map[*analysis.File]*mapper{}}
	w.superseded, w.supersede = context.WithCancel(context.Background())
	return w
}

// change replaces the workspace. The edit must copy any map or slice that it alters.
func (s *server) change(edit func(*state)) {
	s.changing.Lock()
	defer s.changing.Unlock()
	old := s.current.Load()
	next := old.state
	edit(&next)
	s.current.Store(newWorkspace(s, next))
	old.supersede()
	s.republish()
}

// workspace returns the current workspace, after a look for changes on disk.
func (s *server) workspace() *workspace {
	if s.current.Load().outdated(false) {
		s.change(func(*state) {})
	}
	return s.current.Load()
}

// fewFiles is how many files are worth a look before each request.
const fewFiles = 200

// outdated reports whether a file on disk has changed since it was read. When
// too many were read to look, it gives the caller's guess.
func (w *workspace) outdated(guess bool) bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	if len(w.files) > fewFiles {
		return guess
	}
	for path, seen := range w.files {
		if w.server.disk.read(path) != seen {
			return true
		}
	}
	return false
}

// content returns the buffer of a path, or else its file.
func (w *workspace) content(path string) *content {
	if open := w.buffers[path]; open != nil {
		return open.content
	}
	file := w.onDisk(path)
	if open := w.bufferOf(file.real); open != nil {
		return open.content
	}
	return file
}

func (w *workspace) onDisk(path string) *content {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.files[path] == nil {
		w.files[path] = w.server.disk.read(path)
	}
	return w.files[path]
}

// A reader gives analysis the workspace's files, and notes which it read.
type reader struct {
	analysis.Disk // lists folders, for the suggestions after a load that fails

	workspace *workspace
	mu        sync.Mutex
	inputs    map[string]*content
}

func (w *workspace) reader() *reader { return &reader{workspace: w, inputs: map[string]*content{}} }

func (r *reader) ReadFile(path string) ([]byte, error) {
	if text, ok := analysis.LibraryText(path); ok {
		return []byte(text), nil
	}
	c := r.workspace.content(path)
	r.mu.Lock()
	defer r.mu.Unlock()
	r.inputs[path] = c
	if c == missing {
		return nil, &fs.PathError{Op: "open", Path: path, Err: c.err}
	}
	return []byte(c.text), c.err
}

// Canonical makes analysis know a file by one path, however it is loaded.
func (r *reader) Canonical(path string) string { return r.workspace.canonicalPath(path) }

// analyses holds the last snapshot of each root, with what it was made from.
type analyses struct{ sync.Map }

type analysed struct {
	snapshot *analysis.Snapshot
	inputs   map[string]*content
}

// snapshot analyses a root, unless nothing that it read last time has changed.
func (w *workspace) snapshot(ctx context.Context, root string) (*analysis.Snapshot, error) {
	return w.analysed.get(ctx, root, func() (*analysis.Snapshot, error) {
		if last, ok := w.server.analyses.Load(root); ok && w.has(last.(analysed).inputs) {
			return last.(analysed).snapshot, nil
		}
		files := w.reader()
		snapshot, err := w.server.session.Analyze(ctx, files, root)
		if err == nil {
			w.server.analyses.Store(root, analysed{snapshot, files.inputs})
		}
		return snapshot, err
	})
}

func (w *workspace) has(inputs map[string]*content) bool {
	for path, seen := range inputs {
		if w.content(path) != seen {
			return false
		}
	}
	return true
}

// forget frees what is cached for a root.
func (s *server) forget(root string) {
	s.analyses.Delete(root)
	s.session.Forget(root)
}

// paths returns the open documents and the Maude files under the roots, sorted.
func (w *workspace) paths() []string {
	paths := slices.AppendSeq(slices.Clone(w.index.files()), maps.Keys(w.buffers))
	for i, path := range paths {
		paths[i] = w.canonicalPath(path)
	}
	slices.Sort(paths)
	return slices.DeleteFunc(slices.Compact(paths), isLibrary)
}

// snapshots returns snapshots that between them cover every file of the
// workspace, each in its context. A file may be in several.
func (w *workspace) snapshots(ctx context.Context) ([]*analysis.Snapshot, error) {
	var all []*analysis.Snapshot
	for _, path := range w.paths() {
		// A file that cannot be read has nothing to offer.
		if d, err := w.documentAt(ctx, path); err == nil && !slices.Contains(all, d.snapshot) {
			all = append(all, d.snapshot)
		}
	}
	return all, ctx.Err()
}

// A memo computes each key's value once. If the caller that computes it fails
// or is cancelled, the next one tries again.
type memo[V any] struct{ cells sync.Map }

type cell[V any] struct {
	turn  chan struct{}
	done  bool
	value V
}

func (m *memo[V]) get(ctx context.Context, key string, compute func() (V, error)) (value V, err error) {
	stored, _ := m.cells.LoadOrStore(key, &cell[V]{turn: make(chan struct{}, 1)})
	c := stored.(*cell[V])
	select {
	case c.turn <- struct{}{}:
		defer func() { <-c.turn }()
	case <-ctx.Done():
		return value, ctx.Err()
	}
	if !c.done {
		c.value, err = compute()
		c.done = err == nil
	}
	return c.value, err
}
