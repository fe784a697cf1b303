package analysis

import (
	"context"
	"os"
	"path/filepath"

	"maudelens/analysis/internal/modules"
	"maudelens/analysis/internal/snapshot"
	"maudelens/syntax"
)

// A Session holds the caches. It keeps what the last snapshot of each root
// needs, and no more. It is safe for concurrent use.
type Session struct {
	// SearchPath lists the directories where load looks after the loading
	// file's own. NewSession takes it from MAUDE_LIB. Set it before any Analyze.
	SearchPath []string

	// Partial keeps time and memory linear in the number of modules. Once there
	// are many, a module of Snapshot.Definitions or of Module.Imports may then have,
	// of all that it imports, only what its own text needs. Own is in that
	// signature, and Statements is not. Scope.Module and all other ways to get a
	// module give it whole, as another value with the same Span. Set it before any Analyze.
	Partial bool

	// Unedited makes the first reading of each file several times as quick, and
	// leaves that work to its first edit. Set it before any Analyze.
	Unedited bool

	session snapshot.Session
}

// NewSession returns a session with empty caches.
func NewSession() *Session {
	return &Session{SearchPath: filepath.SplitList(os.Getenv("MAUDE_LIB"))}
}

func (s *Session) configured() *snapshot.Session {
	options := snapshot.Options{Unedited: s.Unedited}
	if s.Partial {
		options.Policy = modules.PartialIfMany
	}
	s.session.Configure(options)
	return &s.session
}

// Analyze checks the file at path and all that it loads. It fails only if that
// file cannot be read or ctx ends.
func (s *Session) Analyze(ctx context.Context, files Files, path string) (*Snapshot, error) {
	result, err := s.configured().Analyze(ctx, listable{files}, s.SearchPath, path)
	if err != nil {
		return nil, err
	}
	return publicSnapshot(result), nil
}

// Loads returns the files that the one at path loads directly, without checking it.
func (s *Session) Loads(files Files, path string) []string {
	return s.configured().Loads(listable{files}, s.SearchPath, path)
}

// Forget drops what is cached for a root.
func (s *Session) Forget(path string) { s.session.Forget(path) }

// Close frees the session's parsers. Its snapshots stay valid.
func (s *Session) Close() { s.session.Close() }

// MoveLoads returns the edits of a file that keep its directives naming the same
// files when each path goes to the one that moved gives, which may be itself.
func (s *Session) MoveLoads(files Files, path string, moved func(string) string) []Replacement {
	file, edits := s.configured().MoveLoads(listable{files}, s.SearchPath, path, moved)
	return convert(edits, func(e syntax.Edit) Replacement { return Replacement{Location{publicFile(file), e.Range}, e.Text} })
}
