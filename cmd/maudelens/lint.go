package main

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/internal/present"
)

func newLintCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "lint FILE|DIR...",
		Short: "Report the errors and likely mistakes in Maude files",
		Long: `Report the errors and likely mistakes in Maude files and in all that they load.

A folder stands for the .maude files below it. Of those, a file that another one
loads is checked as part of that one. No command is executed.`,
		Args: arguments(1, -1),
	}
	format := formatFlag(cmd, "text", "json")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		l := linter{cmd: cmd, text: *format == "text", session: analysis.NewSession(), findings: []finding{}, seen: map[finding]bool{}}
		defer l.session.Close()
		for _, name := range args {
			if info, err := os.Stat(name); err == nil && info.IsDir() {
				l.folder(name)
			} else {
				l.file(name)
			}
		}
		return l.finish()
	}
	return cmd
}

// A finding is the JSON form of a diagnostic.
type finding struct {
	place
	Severity theory.Severity `json:"severity"`
	Code     string          `json:"code"`
	Message  string          `json:"message"`
	Help     string          `json:"help,omitempty"`
}

// A linter gathers findings over many roots. Those in a file that several roots
// load count once.
type linter struct {
	cmd      *cobra.Command
	text     bool
	session  *analysis.Session
	findings []finding
	seen     map[finding]bool
	unread   bool
}

// file checks one root, and returns the files that this covered.
func (l *linter) file(name string) []*analysis.File {
	if l.cmd.Context().Err() != nil {
		return nil
	}
	snapshot, err := analyzeIn(l.cmd.Context(), l.session, name)
	if err != nil {
		l.cannotRead(err)
		return nil
	}
	l.session.Forget(snapshot.Root().Path)
	var fresh []theory.Diagnostic
	for _, d := range snapshot.Diagnostics() {
		if f := (finding{newPlace(snapshot, d.Span), d.Severity, d.Code, d.Message, d.Help}); !l.seen[f] {
			l.seen[f], l.findings, fresh = true, append(l.findings, f), append(fresh, d)
		}
	}
	if l.text {
		printDiagnostics(l.cmd.OutOrStdout(), snapshot, fresh)
	}
	return snapshot.Files()
}

// folder starts with the files that no other loads, since the rest may use
// modules that only their loaders define.
func (l *linter) folder(name string) {
	paths, err := maudeFiles(name)
	if err != nil {
		l.cannotRead(err)
	} else if len(paths) == 0 {
		l.cannotRead(fmt.Errorf("there is no .maude file in %s", name))
	}
	loaded, covered := map[string]bool{}, map[string]bool{}
	for _, path := range paths {
		for _, target := range l.session.Loads(analysis.Disk{}, path) {
			loaded[target] = true
		}
	}
	roots := slices.DeleteFunc(slices.Clone(paths), func(path string) bool { return loaded[path] })
	for _, path := range append(roots, paths...) {
		if !covered[path] {
			covered[path] = true
			for _, file := range l.file(path) {
				covered[file.Path] = true
			}
		}
	}
}

// maudeFiles lists the .maude files below a folder, outside hidden folders.
func maudeFiles(folder string) ([]string, error) {
	root, err := filepath.Abs(folder)
	if err != nil {
		return nil, err
	}
	var paths []string
	err = fs.WalkDir(os.DirFS(root), ".", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && path != "." && strings.HasPrefix(entry.Name(), "."):
			return fs.SkipDir
		case !entry.IsDir() && filepath.Ext(path) == ".maude" && !isSpecial(filepath.Join(root, path)):
			paths = append(paths, filepath.Join(root, path))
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

func (l *linter) cannotRead(err error) {
	fmt.Fprintf(l.cmd.ErrOrStderr(), "maudelens: %v\n", err)
	l.unread = true
}

func (l *linter) finish() error {
	if l.cmd.Context().Err() != nil {
		return exitUnknown
	}
	counts := map[theory.Severity]int{}
	for _, f := range l.findings {
		counts[f.Severity]++
	}
	if !l.text {
		if err := writeJSON(l.cmd.OutOrStdout(), l.findings); err != nil {
			return err
		}
	} else if counts[theory.Error]+counts[theory.Warning] > 0 {
		fmt.Fprintf(l.cmd.ErrOrStderr(), "%s, %s\n", present.Count(counts[theory.Error], "error"), present.Count(counts[theory.Warning], "warning"))
	}
	switch {
	case l.unread:
		return exitBadInput
	case counts[theory.Error] > 0:
		return exitFailed
	}
	return nil
}
