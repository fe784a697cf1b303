package suite

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"maudelens/analysis"
	"maudelens/syntax"
)

// Stamp sums up how the files below some paths, and their configurations, look on disk.
func Stamp(paths []string) string {
	files, err := expand(paths)
	digest, folders := sha256.New(), map[string]bool{}
	fmt.Fprint(digest, err)
	for i, path := range slices.Concat(paths, files) {
		info, err := os.Stat(path)
		if err == nil && !info.IsDir() {
			fmt.Fprintln(digest, path, info.Size(), info.ModTime().UnixNano(), info.Mode())
		}
		if folder := filepath.Dir(path); i < len(paths) || !folders[folder] {
			folders[folder] = true
			fmt.Fprintf(digest, "%q", ConfigOf(path).Text)
		}
	}
	return string(digest.Sum(nil))
}

// Outdated reports whether a file that the suite has read is different now, or one that it missed has come.
func (s *Suite) Outdated() bool {
	seen := map[string]bool{}
	for _, source := range s.sources {
		for _, file := range source.Snapshot.Files() {
			if seen[file.Path] {
				continue
			}
			seen[file.Path] = true
			data, _ := analysis.Disk{}.ReadFile(file.Path) // what cannot be read counts as empty
			if text, _ := syntax.Decode(data); text != file.Text {
				return true
			}
		}
		for _, path := range source.Snapshot.Missing() {
			if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
				return true
			}
		}
	}
	return false
}
