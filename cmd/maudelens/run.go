package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"github.com/spf13/cobra"

	"maudelens/analysis"
	"maudelens/engine"
)

func newRunCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "run FILE",
		Short: "Execute the commands of a Maude file",
		Long: `Execute the commands of a Maude file, up to eof, and print what Maude prints.
If FILE is -, the text is standard input.

A command that is wrong, reaches a limit or is not implemented gets a message on
standard error, and the run goes on. The limits apply to each command.`,
		Args: arguments(1, 1),
	}
	limits, profile := limitFlags(cmd), profileFlag(cmd)
	seed := seedFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		snapshot, err := analyzeScript(cmd, args[0])
		if err != nil {
			return err
		}
		stderr := cmd.ErrOrStderr()
		faults := onlyErrors(snapshot.Diagnostics())
		printDiagnostics(stderr, snapshot, faults)

		progress := newProgressLine(stderr)
		defer progress.clear()
		runner := engine.NewRunner(snapshot, belowProgress{cmd.OutOrStdout(), progress}, engine.RunOptions{
			Limits:   *limits,
			Profile:  *profile,
			Progress: progress.report,
			Seed:     *seed,
			Notice: func(notice engine.RunNotice) {
				fmt.Fprintf(belowProgress{stderr, progress}, "%s: %s: %s\n", placeOf(snapshot, notice.Span), noticeWords[notice.Kind], notice.Message)
			},
		})
		result, err := runner.RunAll(cmd.Context())
		if *profile {
			printProfile(belowProgress{stderr, progress}, runner.Profile())
		}
		switch {
		case errors.Is(err, context.Canceled):
			fmt.Fprintln(belowProgress{stderr, progress}, "maudelens: interrupted")
			return exitUnknown
		case err != nil:
			return err
		case result.Limited > 0:
			return exitUnknown
		case result.Failed > 0 || len(faults) > 0:
			return exitBadInput
		}
		return nil
	}
	return cmd
}

// analyzeScript is analyzeFile, or for - the same on standard input, which loads from the working directory.
func analyzeScript(cmd *cobra.Command, name string) (*analysis.Snapshot, error) {
	if name != "-" {
		return analyzeFile(cmd.Context(), name)
	}
	text, err := io.ReadAll(cmd.InOrStdin())
	path, pathErr := filepath.Abs("<stdin>")
	if err := errors.Join(err, pathErr); err != nil {
		return nil, fmt.Errorf("cannot read standard input: %w", err)
	}
	session := newSession()
	defer session.Close()
	return session.Analyze(cmd.Context(), analysis.Overlay{Buffers: map[string]string{path: string(text)}, Base: analysis.Disk{}}, path)
}

var noticeWords = map[engine.RunNoticeKind]string{
	engine.RunSkipped: "warning", engine.RunFailed: "error", engine.RunLimited: "unknown",
}

// belowProgress clears the progress line before each write.
type belowProgress struct {
	writer   io.Writer
	progress *progressLine
}

func (b belowProgress) Write(text []byte) (int, error) {
	b.progress.clear()
	return b.writer.Write(text)
}
