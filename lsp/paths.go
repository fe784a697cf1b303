package lsp

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"go.lsp.dev/uri"
	"go.uber.org/zap"

	"maudelens/analysis"
)

// filePath returns the path of a URI that names a file or a folder.
func filePath(u uri.URI) (string, bool) {
	if !u.IsFile() || u.Path() == "" || u.Path() == "/" {
		return "", false
	}
	return filepath.Clean(u.FsPath()), true
}

func isLibrary(path string) bool { return strings.HasPrefix(path, analysis.LibraryPrefix) }

// path returns the name under which analysis knows a document. One that is no
// file gets a name in the first root, so that its loads resolve from there.
func (w *workspace) path(u uri.URI) string {
	if path, ok := filePath(u); ok {
		// Results stay under the spelling with which their file was open.
		if len(w.server.results.of(path)) > 0 && w.bufferOf(realPath(path)) == nil {
			return path
		}
		return w.canonicalPath(libraryOriginal(path))
	}
	for path, open := range w.buffers {
		if canonical(string(open.uri)) == u {
			return path
		}
	}
	folder, _ := os.Getwd() // without one, only loads of the library resolve
	if len(w.roots) > 0 {
		folder = w.roots[0]
	}
	return filepath.Join(folder, url.QueryEscape(string(u)))
}

// pathToOpen is path, but keeps the spelling of a file, from whose folder its loads start.
func (w *workspace) pathToOpen(u uri.URI) string {
	path := w.path(u)
	if spelled, ok := filePath(u); ok && !isLibrary(path) {
		return spelled
	}
	return path
}

// canonicalPath gives all the paths of one file the same spelling, which is the
// client's as far as that is known: that of its buffer, or else of its root.
func (w *workspace) canonicalPath(path string) string {
	if isLibrary(path) || w.buffers[path] != nil {
		return path
	}
	return once(&w.names, path, func() string {
		real := realPath(path)
		if open := w.bufferOf(real); open != nil {
			return open.path
		}
		for _, root := range w.roots {
			if inside, ok := within(realPath(root), real); ok {
				return filepath.Join(root, inside)
			}
		}
		return real
	})
}

// bufferOf returns the buffer of the file that has a path without links, or nil.
func (w *workspace) bufferOf(real string) (found *buffer) {
	for _, open := range w.buffers {
		same := open.real == real || strings.EqualFold(open.real, real) && sameFile(open.real, real)
		if same && (found == nil || open.path < found.path) {
			found = open
		}
	}
	return found
}

func sameFile(a, b string) bool {
	first, firstErr := os.Stat(a)
	second, secondErr := os.Stat(b)
	return firstErr == nil && secondErr == nil && os.SameFile(first, second)
}

// within returns a path relative to a folder, if it is that folder or lies in it.
func within(folder, path string) (string, bool) {
	inside, err := filepath.Rel(folder, path)
	return inside, err == nil && filepath.IsLocal(inside)
}

// uri is the inverse of path.
func (w *workspace) uri(path string) uri.URI {
	if open := w.buffers[path]; open != nil {
		return open.uri
	}
	if isLibrary(path) {
		path = w.server.library.copyOf(path, w.server.log)
	}
	return uri.File(path)
}

// A libraryCopy puts the embedded library on disk, where every editor can open
// it. Each text lies in a folder named after its hash, so that builds coexist.
type libraryCopy struct {
	mu     sync.Mutex
	copies map[string]string
}

func libraryFolder() string {
	folder, err := os.UserCacheDir()
	if err != nil {
		folder = os.TempDir()
	}
	return filepath.Join(folder, "maudelens", "library")
}

func copyPath(path, text string) string {
	hash := sha256.Sum256([]byte(text))
	return filepath.Join(libraryFolder(), hex.EncodeToString(hash[:6]), strings.TrimPrefix(path, analysis.LibraryPrefix))
}

// libraryOriginal returns the library's path for one of its copies, and any other path as it is.
func libraryOriginal(path string) string {
	inside, err := filepath.Rel(libraryFolder(), path)
	if err != nil {
		return path
	}
	_, name, _ := strings.Cut(filepath.ToSlash(inside), "/")
	original := analysis.LibraryPrefix + name
	if text, ok := analysis.LibraryText(original); ok && strings.EqualFold(copyPath(original, text), path) {
		return original
	}
	return path
}

func (l *libraryCopy) copyOf(path string, log *zap.Logger) string {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.copies[path] == "" {
		if l.copies == nil {
			l.copies = map[string]string{}
		}
		text, _ := analysis.LibraryText(path)
		l.copies[path] = copyPath(path, text)
		if err := writeReadOnly(l.copies[path], text); err != nil {
			log.Warn("cannot copy a library file", zap.Error(err))
		}
	}
	return l.copies[path]
}

// writeReadOnly writes by renaming, so that another server never sees half a file.
func writeReadOnly(path, text string) error {
	if data, err := os.ReadFile(path); err == nil && string(data) == text {
		return nil
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	scratch, err := os.CreateTemp(filepath.Dir(path), "copy")
	if err != nil {
		return err
	}
	defer os.Remove(scratch.Name())
	_, err = scratch.WriteString(text)
	if err = errors.Join(err, scratch.Chmod(0o444), scratch.Close()); err != nil {
		return err
	}
	return os.Rename(scratch.Name(), path)
}
