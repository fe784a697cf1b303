// Package project reads what a team writes down about its specifications: the
// file maudelens.toml, and the comments that silence a diagnostic.
//
// Texts go in and settings come out. A faulty setting is left out, and listed with
// its line. Nothing here can start a program, and an error can be neither lowered
// nor silenced, since its declaration would still be missing from the module.
package project

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"

	"maudelens/analysis/theory"
)

// FileName is the name of the configuration.
const FileName = "maudelens.toml"

// Off is the severity of a diagnostic that is not reported.
const Off theory.Severity = "off"

// A Config is one maudelens.toml. Without a Path it is the empty configuration.
type Config struct {
	Path, Text string
	// Libraries and Entries are absolute.
	Libraries, Entries []string
	Limits             Limits
	Faults             []Fault

	excluded   []string // patterns, with slashes, from the folder of Path
	severities map[string]theory.Severity
}

// Limits are as in the engine: 0 is the default, and a negative one is none.
type Limits struct {
	MaxStates, MaxMemory, MaxRewrites int64
	Timeout                           time.Duration
	Workers                           int
}

// A Fault is an error in a configuration.
type Fault struct {
	Line    int // from 1
	Message string
}

// Find returns the configuration nearest above a file, whose path must be absolute to have any.
func Find(read func(path string) ([]byte, error), file string) *Config {
	for child := file; filepath.IsAbs(file) && filepath.Dir(child) != child; child = filepath.Dir(child) {
		path := filepath.Join(filepath.Dir(child), FileName)
		switch text, err := read(path); {
		case err == nil:
			return Parse(path, string(text))
		case !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, syscall.ENOTDIR):
			return &Config{Path: path, Faults: []Fault{{1, "it cannot be read: " + cmp.Or(errors.Unwrap(err), err).Error()}}}
		}
	}
	return &Config{}
}

// FaultsOnDisk returns the faults, and one for each path that leads nowhere.
func (c *Config) FaultsOnDisk() []Fault {
	faults := slices.Clone(c.Faults)
	for i, paths := range [][]string{c.Entries, c.Libraries} {
		key, wanted := []string{"entries", "libraries"}[i], []string{"file", "folder"}[i]
		for _, path := range paths {
			if info, err := os.Stat(path); err != nil || info.IsDir() != (wanted == "folder") {
				faults = append(faults, Fault{c.line(key), fmt.Sprintf("`%s` has %s, and there is no such %s", key, path, wanted)})
			}
		}
	}
	return faults
}

// Err returns FaultsOnDisk, each on a line that starts with a name for the file, or nil.
func (c *Config) Err(name func(path string) string) error {
	var all []error
	for _, fault := range c.FaultsOnDisk() {
		all = append(all, fmt.Errorf("%s:%d: %s", name(c.Path), fault.Line, fault.Message))
	}
	return errors.Join(all...)
}

// SearchPath returns the folders where load looks: the project's, then some others.
func (c *Config) SearchPath(others []string) []string { return slices.Concat(c.Libraries, others) }

// Severity returns what a diagnostic is reported as, which may be Off.
func (c *Config) Severity(code string, usual theory.Severity) theory.Severity {
	if usual == theory.Error {
		return usual
	}
	return cmp.Or(c.severities[code], usual)
}

// Excludes reports whether a search of folders passes over a path.
func (c *Config) Excludes(file string) bool {
	relative, err := filepath.Rel(filepath.Dir(c.Path), file)
	if err != nil || !filepath.IsLocal(relative) || relative == "." {
		return false
	}
	names := strings.Split(filepath.ToSlash(relative), "/")
	return slices.ContainsFunc(c.excluded, func(pattern string) bool { return startsWith(names, strings.Split(pattern, "/")) })
}

// startsWith reports whether a pattern matches a path or one of its folders.
func startsWith(names, pattern []string) bool {
	switch {
	case len(pattern) == 0:
		return true
	case len(names) == 0:
		return false
	case pattern[0] == "**":
		return startsWith(names, pattern[1:]) || startsWith(names[1:], pattern)
	}
	matches, _ := path.Match(pattern[0], names[0]) // Parse has checked it
	return matches && startsWith(names[1:], pattern[1:])
}
