package snapshot

import (
	"errors"
	"io/fs"
	"os"
	"os/user"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"maudelens/analysis/internal/library"
	"maudelens/analysis/internal/modules"
	"maudelens/internal/straybyte"
	"maudelens/syntax"
)

// extensions are those that load tries after the bare name.
var extensions = []string{".maude", ".fm", ".obj"}

// changeDirectory follows cd, pushd and popd on a stack of directories.
func changeDirectory(stack []string, d *syntax.Directive) []string {
	last := len(stack) - 1
	switch {
	case d.Verb == "cd":
		return append(stack[:last], resolve(stack[last], d.Path.Text))
	case d.Verb == "pushd":
		return append(stack, resolve(stack[last], d.Path.Text))
	case d.Verb == "popd" && last > 0:
		return stack[:last]
	}
	return stack
}

// entersNowhere reports whether a directive is a cd or a pushd to a folder that
// does not exist, which Maude passes over.
func (r *reader) entersNowhere(stack []string, d *syntax.Directive) bool {
	if d.Verb != "cd" && d.Verb != "pushd" {
		return false
	}
	from := stack[len(stack)-1]
	to := resolve(from, d.Path.Text)
	// Some Files know no folders, and then any may exist.
	if !r.isDirectory(from) || r.isDirectory(to) {
		return false
	}
	r.snapshot.missing = append(r.snapshot.missing, to)
	return true
}

func (r *reader) isDirectory(path string) bool {
	_, err := r.files.ReadFile(path)
	return errors.Is(err, errNotRegular) || len(r.files.List(path)) > 0
}

func resolve(directory, name string) string {
	name = expandHome(straybyte.Restore(name))
	if filepath.IsAbs(name) {
		return filepath.Clean(name)
	}
	return filepath.Join(directory, name)
}

// expandHome replaces ~ or ~user at the start of a path, if it has a home.
func expandHome(path string) string {
	first, rest, _ := strings.Cut(path, "/")
	name, ok := strings.CutPrefix(first, "~")
	if !ok {
		return path
	}
	if home, err := os.UserHomeDir(); err == nil && name == "" {
		return filepath.Join(home, rest)
	}
	if account, err := user.Lookup(name); err == nil {
		return filepath.Join(account.HomeDir, rest)
	}
	return path
}

// A found file is one of the user's, one of the library's, or none.
type found struct {
	path    string
	library string // its name there
	err     error  // why a file that is there cannot be read
}

// find looks for a file where Maude does. The library stands for Maude's own
// directory, which comes last, and which the search path often names too.
func (r *reader) find(directory, name string) found {
	if f := r.findIn(directory, name); f.path != "" {
		return f
	}
	for _, other := range r.searchPath {
		if other == "" || filepath.IsAbs(name) {
			continue
		}
		if absolute, err := filepath.Abs(expandHome(other)); err == nil {
			other = absolute
		}
		if f := r.findIn(other, name); f.path != "" {
			if r.isMaudesOwn(f.path, name) {
				break
			}
			return f
		}
	}
	if path, ok := modules.LibraryPath(name); ok {
		return found{path: path, library: name}
	}
	return found{}
}

// isMaudesOwn reports whether a file is Maude's version of one of the library:
// it lies beside a prelude, and defines a module that ours does.
func (r *reader) isMaudesOwn(path, name string) bool {
	ours := library.Lookup(name)
	if ours == nil {
		return false
	}
	if _, err := r.read(filepath.Join(filepath.Dir(path), library.Prelude+".maude")); err != nil {
		return false
	}
	words := strings.Fields(string(r.contents[path]))
	for i := 1; i < len(words); i++ {
		if strings.HasSuffix(words[i-1], "mod") &&
			slices.ContainsFunc(ours.Sources, func(s *library.Source) bool { return slices.Contains(s.Modules, words[i]) }) {
			return true
		}
	}
	return false
}

func (r *reader) findIn(directory, name string) found {
	bare := resolve(directory, name)
	candidates := []string{bare}
	for _, extension := range extensions {
		if !slices.Contains(extensions, filepath.Ext(bare)) {
			candidates = append(candidates, bare+extension)
		}
	}
	for _, path := range candidates {
		switch _, err := r.read(path); {
		case err == nil:
			return found{path: path}
		case errors.Is(err, fs.ErrPermission), errors.Is(err, syntax.ErrTooLarge):
			return found{path: path, err: err}
		case errors.Is(err, fs.ErrNotExist), errors.Is(err, syscall.ENOTDIR):
			r.snapshot.missing = append(r.snapshot.missing, path)
		}
	}
	return found{}
}
