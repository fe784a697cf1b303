package snapshot

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"maudelens/syntax"
)

// Files is where analysis reads. Paths are clean, and absolute if the root's is.
type Files interface {
	// ReadFile returns the bytes of a file, or an error that is fs.ErrNotExist.
	ReadFile(path string) ([]byte, error)
	// List returns the sorted names in a directory, for suggestions. It may return none.
	List(directory string) []string
	// Canonical returns the path under which a snapshot is to know a file that
	// may have several, as through symbolic links.
	Canonical(path string) string
	// Real returns a path without symbolic links, which only tells files apart.
	Real(path string) string
}

// Disk reads regular files from the file system.
type Disk struct{}

var errNotRegular = errors.New("not a regular file")

// ReadFile implements Files. It refuses what is too large without reading it,
// and devices and pipes, which might never end.
func (Disk) ReadFile(path string) ([]byte, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, &fs.PathError{Op: "read", Path: path, Err: errNotRegular}
	case info.Size() > syntax.MaxFileSize:
		return nil, &fs.PathError{Op: "read", Path: path, Err: syntax.ErrTooLarge}
	}
	return os.ReadFile(path)
}

// List implements Files.
func (Disk) List(directory string) []string {
	entries, _ := os.ReadDir(directory) // without them there is just no suggestion
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

// Canonical implements Files. Messages name a file as the user does.
func (Disk) Canonical(path string) string { return path }

// Real implements Files.
func (Disk) Real(path string) string {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	return path
}

// An Overlay reads unsaved buffers in place of the files with the same paths.
type Overlay struct {
	Buffers map[string]string
	Base    Files // nil when there are only the buffers
}

// ReadFile implements Files.
func (o Overlay) ReadFile(path string) ([]byte, error) {
	if text, ok := o.Buffers[path]; ok {
		return []byte(text), nil
	}
	if o.Base == nil {
		return nil, &fs.PathError{Op: "open", Path: path, Err: fs.ErrNotExist}
	}
	return o.Base.ReadFile(path)
}

// List implements Files.
func (o Overlay) List(directory string) []string {
	var names []string
	if o.Base != nil {
		names = o.Base.List(directory)
	}
	for path := range o.Buffers {
		if filepath.Dir(path) == directory {
			names = append(names, filepath.Base(path))
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// Canonical implements Files.
func (o Overlay) Canonical(path string) string {
	if _, ok := o.Buffers[path]; ok || o.Base == nil {
		return path
	}
	return o.Base.Canonical(path)
}

// Real implements Files.
func (o Overlay) Real(path string) string {
	if o.Base == nil {
		return path
	}
	return o.Base.Real(path)
}
