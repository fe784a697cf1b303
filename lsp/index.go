package lsp

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
)

const extension = ".maude"

// mostEntries bounds the walk of one root, which may be a home folder.
const mostEntries = 50_000

// An index knows the Maude files under the roots, and what each of them loads
// as saved. It reads on first use, and is replaced when files may have changed.
type index struct {
	files func() []string     // sorted
	links map[string][]string // the symbolic links among files, by their real paths
	seen  sync.Map            // the fs.FileInfo of each folder and file that was read

	folders    sync.Map // the files of a folder outside the roots
	directives sync.Map // of a file on disk
	loads      sync.Map // likewise
}

func newIndex(roots []string) *index {
	x := &index{links: map[string][]string{}}
	x.files = sync.OnceValue(func() []string {
		var files []string
		for _, root := range roots {
			files = append(files, x.maudeFiles(root)...)
		}
		slices.Sort(files)
		return slices.Compact(files)
	})
	return x
}

// note remembers how a path looks, before it is read.
func (x *index) note(path string) {
	info, _ := os.Stat(path) // nil for what is missing
	x.seen.Store(path, info)
}

// outdated reports whether anything that the index read has changed. It is called
// at each tick of a clock, and skips ticks so as to look at fewFiles for each.
func (x *index) outdated(tick int) bool {
	paths := 0
	for range x.seen.Range {
		paths++
	}
	if tick%(paths/fewFiles+1) != 0 {
		return false
	}
	for path, before := range x.seen.Range {
		old, existed := before.(fs.FileInfo)
		if now, err := os.Stat(path.(string)); existed != (err == nil) || existed && !sameVersion(old, now) {
			return true
		}
	}
	return false
}

// maudeFiles walks a folder breadth first, so that a bounded walk finds what is
// near. It leaves out hidden folders and those of packages.
func (x *index) maudeFiles(root string) []string {
	var files []string
	seen := 0
	for folders := []string{root}; len(folders) > 0 && seen < mostEntries; folders = folders[1:] {
		x.note(folders[0])
		entries, _ := os.ReadDir(folders[0]) // what could be read is enough
		seen += len(entries)
		for _, entry := range entries {
			name := entry.Name()
			switch {
			case strings.HasPrefix(name, ".") || name == "node_modules":
			case entry.IsDir():
				folders = append(folders, filepath.Join(folders[0], name))
			case filepath.Ext(name) == extension && entry.Type()&^fs.ModeSymlink == 0:
				path := filepath.Join(folders[0], name)
				if files = append(files, path); entry.Type() == fs.ModeSymlink {
					x.links[realPath(path)] = append(x.links[realPath(path)], path)
				}
			}
		}
	}
	return files
}

// loaders returns the workspace's files that load a path directly, sorted.
func (w *workspace) loaders(path string) []string {
	candidates := w.index.files()
	if _, inRoots := slices.BinarySearch(candidates, path); !inRoots {
		// Its neighbours stand in for the workspace of a file outside every root.
		candidates = slices.Concat(candidates, once(&w.index.folders, filepath.Dir(path), func() []string {
			w.index.note(filepath.Dir(path))
			return neighbours(path)
		}))
	}
	// Only a file that mentions one of its names is worth parsing.
	real := realPath(path)
	names := append([]string{path, real}, w.index.links[real]...)
	mentions := func(directives string) bool {
		return slices.ContainsFunc(names, func(name string) bool {
			name, _, _ = strings.Cut(strings.TrimSuffix(filepath.Base(name), filepath.Ext(name)), " ")
			return strings.Contains(directives, name)
		})
	}
	var loaders []string
	for _, candidate := range candidates {
		directives := once(&w.index.directives, candidate, func() string {
			w.index.note(candidate)
			return w.server.disk.read(candidate).directives()
		})
		if !mentions(directives) || w.config(candidate).Excludes(candidate) && !w.config(path).Excludes(path) {
			continue
		}
		if candidate = w.canonicalPath(candidate); w.buffers[candidate] == nil &&
			slices.Contains(once(&w.index.loads, candidate, func() []string { return w.loads(candidate) }), path) {
			loaders = append(loaders, candidate)
		}
	}
	for candidate, open := range w.buffers {
		if candidate != path && !isLibrary(candidate) && mentions(open.content.directives()) && slices.Contains(w.loads(candidate), path) {
			loaders = append(loaders, candidate)
		}
	}
	slices.Sort(loaders)
	return slices.Compact(loaders)
}

// loads returns the files that one loads directly.
func (w *workspace) loads(path string) []string { return w.server.session.Loads(w.reader(), path) }

// once returns the value of a key, which the first caller computes.
func once[V any](values *sync.Map, key any, compute func() V) V {
	stored, ok := values.Load(key)
	if !ok {
		stored, _ = values.LoadOrStore(key, sync.OnceValue(compute))
	}
	return stored.(func() V)()
}

func neighbours(path string) []string {
	entries, _ := os.ReadDir(filepath.Dir(path)) // what could be read is enough
	var files []string
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) == extension {
			files = append(files, filepath.Join(filepath.Dir(path), entry.Name()))
		}
	}
	return files
}

// contexts returns the files that load a path, directly or not, with the
// outermost of each chain first, since that one loads all that the others need.
func (w *workspace) contexts(path string) []string {
	var order []string
	seen := map[string]bool{path: true}
	var visit func(string)
	visit = func(loaded string) {
		for _, loader := range w.loaders(loaded) {
			if !seen[loader] {
				seen[loader] = true
				visit(loader)
				order = append(order, loader)
			}
		}
	}
	visit(path)
	return order
}
