package snapshot

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"
	"sync"

	"maudelens/analysis/internal/modules"
	"maudelens/syntax"
)

// A Session holds the caches. It keeps what the last snapshot of each root
// needs, and no more. It is safe for concurrent use, and its zero value is ready.
type Session struct {
	cache      modules.Cache
	configured sync.Once
	unedited   bool

	mu        sync.Mutex
	roots     map[string]retained
	documents map[string]*document
}

// retained is the last snapshot of a root, which keeps its part of the cache alive.
type retained struct {
	snapshot  *Snapshot
	documents []*document
}

// A document is the parser of one path, with its last result.
type document struct {
	path  string
	users int // guarded by Session.mu

	mu     sync.Mutex
	parser *syntax.Parser
	file   *File
}

// Options change the cost of an analysis, and not its diagnostics.
type Options struct {
	Policy   modules.Policy
	Unedited bool // no file is likely to have a second version
}

// Configure sets the options. Only the first call counts, and it must come before any other.
func (s *Session) Configure(options Options) {
	s.configured.Do(func() { s.cache.Policy, s.unedited = options.Policy, options.Unedited })
}

// Analyze checks the file at path and all that it loads. A load looks in the search
// path after its own directory. It fails only if the root cannot be read or ctx ends.
func (s *Session) Analyze(ctx context.Context, files Files, searchPath []string, path string) (*Snapshot, error) {
	path = cleanPath(path)
	config := configurationOf(files, path)
	r := newReader(ctx, s, files, config.SearchPath(searchPath))
	defer func() { s.release(r.documents) }()
	snapshot, err := r.analyze(path)
	if err == nil {
		snapshot, err = r.rejoin(path)
	}
	if err != nil {
		return nil, err
	}
	snapshot.configure(config)
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.roots == nil {
		s.roots = map[string]retained{}
	}
	last := s.roots[path]
	s.roots[path], r.documents = retained{snapshot, r.documents}, last.documents
	return snapshot, nil
}

// cleanPath leaves alone what is no path of the file system, such as untitled:1.
func cleanPath(path string) string {
	if scheme, _, ok := strings.Cut(path, ":"); ok && len(scheme) > 1 && !strings.ContainsAny(scheme, `/\`) {
		return path
	}
	return filepath.Clean(path)
}

// Loads returns the files that the one at path loads directly, without checking it.
func (s *Session) Loads(files Files, searchPath []string, path string) []string {
	r := newReader(context.Background(), s, files, configurationOf(files, path).SearchPath(searchPath))
	defer func() { s.release(r.documents) }()
	file, err := r.open(cleanPath(path))
	if err != nil {
		return nil
	}
	var loads []string
	directories := []string{filepath.Dir(file.Path)}
	for _, item := range file.Syntax.Items {
		directive, ok := item.Decl.(*syntax.Directive)
		if !ok || item.AfterEOF || r.entersNowhere(directories, directive) {
			continue
		}
		if directories = changeDirectory(directories, directive); isLoad(directive) {
			if found := r.find(directories[len(directories)-1], directive.Path.Text); found.path != "" && found.library == "" {
				loads = append(loads, r.canonical(found.path))
			}
		}
	}
	return loads
}

// Forget drops what is cached for a root.
func (s *Session) Forget(path string) {
	s.mu.Lock()
	last := s.roots[cleanPath(path)]
	delete(s.roots, cleanPath(path))
	s.mu.Unlock()
	s.release(last.documents)
}

// Close frees the session's parsers. Its snapshots stay valid.
func (s *Session) Close() {
	s.mu.Lock()
	roots := s.roots
	s.roots = nil
	s.mu.Unlock()
	for _, last := range roots {
		s.release(last.documents)
	}
}

// acquire returns the document of a path, which stays open until it is released.
func (s *Session) acquire(path string) *document {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.documents == nil {
		s.documents = map[string]*document{}
	}
	d := s.documents[path]
	if d == nil {
		d = &document{path: path, parser: syntax.NewParser()}
		s.documents[path] = d
	}
	d.users++
	return d
}

func (s *Session) release(documents []*document) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, d := range documents {
		if d.users--; d.users == 0 {
			d.parser.Close()
			delete(s.documents, d.path)
		}
	}
}

// parse returns the file with some bytes as its content.
func (d *document) parse(data []byte, unedited bool) (*File, error) {
	text, err := syntax.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", d.path, err)
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	parse := d.parser.Parse
	if d.file == nil {
		if modules.Anticipate(text); unedited {
			parse = d.parser.ParseOnce
		}
	}
	if d.file == nil || d.file.Text != text {
		d.file = newFile(modules.NewSource(d.path, parse(text)))
	}
	return d.file, nil
}
