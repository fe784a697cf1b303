package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"maudelens/analysis"
	"maudelens/analysis/theory"
)

func newSession() *analysis.Session {
	session := analysis.NewSession()
	session.Partial, session.Unedited = true, true
	return session
}

// analyzeFile checks the file that the command line names, and all that it loads.
func analyzeFile(ctx context.Context, name string) (*analysis.Snapshot, error) {
	session := newSession()
	defer session.Close()
	return analyzeIn(ctx, session, name)
}

func analyzeIn(ctx context.Context, session *analysis.Session, name string) (*analysis.Snapshot, error) {
	path, err := resolveFile(name)
	if err != nil {
		return nil, err
	}
	if err := refuseConfig(path); err != nil {
		return nil, err
	}
	defer beginLoading(path)()
	snapshot, err := session.Analyze(ctx, analysis.Disk{}, path)
	if err == nil || ctx.Err() != nil {
		return snapshot, err
	}
	// The cause comes wrapped in the full path.
	if cause := errors.Unwrap(err); cause != nil && strings.Contains(err.Error(), path) && !strings.Contains(cause.Error(), path) {
		err = cause
	}
	return nil, fmt.Errorf("cannot read %s: %w", displayPath(path), err)
}

// resolveFile makes a file's name absolute. As in Maude, .maude may be left out.
func resolveFile(name string) (string, error) {
	if _, err := os.Stat(name); errors.Is(err, fs.ErrNotExist) {
		if _, err := os.Stat(name + ".maude"); err == nil {
			name += ".maude"
		}
	}
	return filepath.Abs(name)
}

// findModule returns the module of that name. When there is none, the file's
// errors may be the reason, so it prints them.
func findModule(cmd *cobra.Command, snapshot *analysis.Snapshot, name string) (*theory.Module, error) {
	module, err := snapshot.Module(name)
	if err != nil {
		printDiagnostics(cmd.ErrOrStderr(), snapshot, onlyErrors(snapshot.Diagnostics()))
	}
	return module, err
}

// refuseErrors prints the errors among the diagnostics. If there are any, it
// returns the status of bad input.
func refuseErrors(cmd *cobra.Command, snapshot *analysis.Snapshot, diagnostics []theory.Diagnostic) error {
	found := onlyErrors(diagnostics)
	if len(found) == 0 {
		return nil
	}
	printDiagnostics(cmd.ErrOrStderr(), snapshot, found)
	return exitBadInput
}
