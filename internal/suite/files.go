package suite

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/internal/project"
)

// ConfigOf returns the configuration for a file on disk, or for those in a folder.
func ConfigOf(path string) *project.Config {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		path = filepath.Join(path, project.FileName)
	}
	return project.Find(analysis.Disk{}.ReadFile, path)
}

// MaudeFiles lists the .maude files below a folder, outside hidden folders and excluded paths.
func MaudeFiles(folder string) ([]string, error) {
	root, err := filepath.Abs(folder)
	if err != nil {
		return nil, err
	}
	var paths []string
	configs := map[string]*project.Config{}
	err = fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		path := filepath.Join(root, name)
		if err != nil || name == "." {
			return err
		}
		parent := filepath.Dir(path)
		if configs[parent] == nil {
			configs[parent] = ConfigOf(parent)
		}
		// What the user names is wanted, though a search from above would pass over it.
		excluded := configs[parent].Excludes(path) && !configs[parent].Excludes(root)
		switch {
		case entry.IsDir() && (excluded || strings.HasPrefix(entry.Name(), ".")):
			return fs.SkipDir
		case !entry.IsDir() && !excluded && filepath.Ext(path) == ".maude" && !isSpecial(path):
			paths = append(paths, path)
		}
		return nil
	})
	return paths, err
}

// isSpecial reports whether a path leads to a pipe, a device or the like, which
// could keep a reader waiting. A broken link does not: it is reported when it is read.
func isSpecial(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.Mode().IsRegular()
}

// expand replaces folders by their files, and leaves one name for each file.
func expand(paths []string) (files []string, err error) {
	for _, path := range paths {
		info, err := os.Stat(path)
		below := []string{path}
		if err == nil && info.IsDir() {
			below, err = MaudeFiles(path)
		}
		if err != nil {
			return nil, fmt.Errorf("cannot read %s: %w", path, cmp.Or(errors.Unwrap(err), err))
		}
		files = append(files, below...)
	}
	slices.Sort(files)
	names := map[string]string{}
	for _, file := range files {
		if real := realPath(file); names[real] == "" || real == file {
			names[real] = file
		}
	}
	return slices.DeleteFunc(slices.Compact(files), func(file string) bool { return names[realPath(file)] != file }), nil
}

func realPath(path string) string {
	if real, err := filepath.EvalSymlinks(path); err == nil {
		return real
	}
	return path
}

// A Source is a file, in the snapshot that gives it its meaning.
type Source struct {
	Snapshot *analysis.Snapshot
	File     *analysis.File
}

// A Reader analyses files in their contexts, each root once.
type Reader struct {
	Session *analysis.Session
	// Neighbours are the files that may load the others.
	Neighbours []string

	snapshots map[string]*analysis.Snapshot
	loaders   map[string][]string
}

func (r *Reader) analyze(ctx context.Context, root string) (snapshot *analysis.Snapshot, err error) {
	if r.snapshots == nil {
		r.snapshots = map[string]*analysis.Snapshot{}
	}
	if r.snapshots[root] == nil {
		r.snapshots[root], err = r.Session.Analyze(ctx, analysis.Disk{}, root)
	}
	return r.snapshots[root], err
}

// within returns a file as part of a root, if that loads it.
func (r *Reader) within(ctx context.Context, root, path string) (Source, bool) {
	snapshot, err := r.analyze(ctx, root)
	if err != nil {
		return Source{}, false
	}
	real := realPath(path)
	for _, file := range snapshot.Files() {
		if file.Path == path || realPath(file.Path) == real {
			return Source{snapshot, file}, true
		}
	}
	return Source{}, false
}

// Read analyses a file as part of the first entry that loads it, or else by itself.
// If that leaves errors, a file that loads it may supply what it lacks.
func (r *Reader) Read(ctx context.Context, path string) (Source, error) {
	for _, entry := range ConfigOf(path).Entries {
		if source, ok := r.within(ctx, entry, path); ok {
			return source, nil
		}
	}
	alone, err := r.analyze(ctx, path)
	if err != nil {
		return Source{}, err
	}
	best := Source{alone, alone.Root()}
	lacks := func(s Source) bool {
		return slices.ContainsFunc(s.Snapshot.Files(), func(f *analysis.File) bool { return s.Snapshot.LacksDefinitions(f.Path) })
	}
	for roots, next := []string{path}, 0; next < len(roots) && (lacks(best) || best.errors() > 0); next++ {
		for _, loader := range r.loadersOf(roots[next]) {
			if slices.Contains(roots, loader) {
				continue
			}
			roots = append(roots, loader)
			// Errors are hidden behind a missing module, so only like is compared with like.
			if s, ok := r.within(ctx, loader, path); ok && (lacks(best) && !lacks(s) || lacks(best) == lacks(s) && s.errors() < best.errors()) {
				best = s
			}
		}
	}
	return best, ctx.Err()
}

func (r *Reader) loadersOf(path string) []string {
	if r.loaders == nil {
		r.loaders = map[string][]string{}
		for _, loader := range r.Neighbours {
			for _, loaded := range r.Session.Loads(analysis.Disk{}, loader) {
				r.loaders[realPath(loaded)] = append(r.loaders[realPath(loaded)], loader)
			}
		}
	}
	return r.loaders[realPath(path)]
}

func (s Source) errors() (count int) {
	for _, d := range s.Snapshot.Diagnostics() {
		if at, ok := s.Snapshot.Locate(d.Span); ok && at.File == s.File && d.Severity == theory.Error {
			count++
		}
	}
	return count
}
