package analysis

import (
	"context"
	"os"
	"path/filepath"

	"maudelens/analysis/internal/snapshot"
	"maudelens/syntax"
)

// A Session holds the caches. It keeps what the last snapshot of each root
// needs, and no more. It is safe for concurrent use.
type Session struct {
	// SearchPath lists the directories where load looks after the loading
	// file's own. NewSession takes it from MAUDE_LIB. Set it before any Analyze.
	SearchPath []string

	session snapshot.Session
}

// NewSession returns a session with empty caches.
func NewSession() *Session {
	return &Session{SearchPath: filepath.SplitList(os.Getenv("MAUDE_LIB"))}
}

// Analyze checks the file at path and all that it loads. It fails only if that
// file cannot be read or ctx ends.
func (s *Session) Analyze(ctx context.Context, files Files, path string) (*Snapshot, error) {
	result, err := s.session.Analyze(ctx, listable{files}, s.SearchPath, path)
	if err != nil {
		return nil, err
	}
	return publicSnapshot(result), nil
}

// Loads returns the files that the one at path loads directly, without checking it.
func (s *Session) Loads(files Files, path string) []string {
	return s.session.Loads(listable{files}, s.SearchPath, path)
}

// Forget drops what is cached for a root.
func (s *Session) Forget(path string) { s.session.Forget(path) }

// Close frees the session's parsers. Its snapshots stay valid.
func (s *Session) Close() { s.session.Close() }

// MoveLoads returns the edits of a file that keep its directives naming the same
// files when each path goes to the one that moved gives, which may be itself.
func (s *Session) MoveLoads(files Files, path string, moved func(string) string) []Replacement {
	file, edits := s.session.MoveLoads(listable{files}, s.SearchPath, path, moved)
	return convert(edits, func(e syntax.Edit) Replacement { return Replacement{Location{publicFile(file), e.Range}, e.Text} })
}
