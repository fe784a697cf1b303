package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/report"
	"maudelens/internal/present"
	"maudelens/internal/suite"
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
	format, strict := formatFlag(cmd, "text", "json", "sarif"), strictFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		l := linter{cmd: cmd, format: *format, strict: *strict, session: newSession(), findings: []finding{}, seen: map[finding]bool{}}
		defer l.session.Close()
		for _, name := range args {
			if info, err := os.Stat(name); err == nil && info.IsDir() {
				l.folder(name)
			} else {
				l.part(name)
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
	format   string
	strict   bool
	session  *analysis.Session
	findings []finding
	seen     map[finding]bool
	unread   bool
}

// part checks a file that was named, as part of the first entry that loads it.
func (l *linter) part(name string) {
	if path, err := resolveFile(name); err == nil && refuseConfig(path) == nil && len(suite.ConfigOf(path).Entries) > 0 {
		if source, err := (&suite.Reader{Session: l.session}).Read(l.cmd.Context(), path); err == nil {
			name = source.Snapshot.Root().Path
		}
	}
	l.file(name)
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
	if l.format == "text" {
		printDiagnostics(l.cmd.OutOrStdout(), snapshot, fresh)
	}
	return snapshot.Files()
}

// folder starts with the files that no other loads, since the rest may use
// modules that only their loaders define.
func (l *linter) folder(name string) {
	folder, _ := filepath.Abs(name) // the search says why it has none
	if err := refuseConfig(folder); err != nil {
		l.cannotRead(err)
		return
	}
	paths, err := suite.MaudeFiles(name)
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
	entries := slices.DeleteFunc(suite.ConfigOf(folder).Entries, func(entry string) bool { return !slices.Contains(paths, entry) })
	for _, path := range slices.Concat(entries, roots, paths) {
		if !covered[path] {
			covered[path] = true
			for _, file := range l.file(path) {
				covered[file.Path] = true
			}
		}
	}
}

func (l *linter) cannotRead(err error) {
	fmt.Fprintf(l.cmd.ErrOrStderr(), "maudelens: %v\n", err)
	l.unread = true
}

func (l *linter) write() error {
	if l.format == "json" {
		return writeJSON(l.cmd.OutOrStdout(), l.findings)
	}
	log := newSARIF()
	for _, f := range l.findings {
		log.Add(suite.Finding{Location: report.Location(f.place), Severity: f.Severity, Code: f.Code, Message: f.Message, Help: f.Help})
	}
	return log.Write(l.cmd.OutOrStdout())
}

func (l *linter) finish() error {
	if l.cmd.Context().Err() != nil {
		return exitUnknown
	}
	counts := map[theory.Severity]int{}
	for _, f := range l.findings {
		counts[f.Severity]++
	}
	if l.format != "text" {
		if err := l.write(); err != nil {
			return err
		}
	} else if counts[theory.Error]+counts[theory.Warning] > 0 {
		fmt.Fprintf(l.cmd.ErrOrStderr(), "%s, %s\n", present.Count(counts[theory.Error], "error"), present.Count(counts[theory.Warning], "warning"))
	}
	switch {
	case l.unread:
		return exitBadInput
	case counts[theory.Error] > 0, l.strict && counts[theory.Warning] > 0:
		return exitFailed
	}
	return nil
}
