package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine"
	"maudelens/engine/report"
	"maudelens/internal/inspect"
)

// profileFlag adds --profile.
func profileFlag(cmd *cobra.Command) *bool {
	return cmd.Flags().Bool("profile", false, "say on standard error which statements take the time")
}

// mostProfiled bounds the statements that the text of a profile lists.
const mostProfiled = 20

func printProfile(w io.Writer, entries []report.ProfileEntry) {
	fmt.Fprintln(w, "profile, without the engine's caches:")
	nodes := inspect.Profile(entries)
	if len(nodes) > mostProfiled {
		nodes = append(nodes[:mostProfiled], inspect.Node{Text: fmt.Sprintf("and %d more", len(nodes)-mostProfiled)})
	}
	printNodes(w, nodes, "  ")
}

func (c *checkCall) printProfile(cmd *cobra.Command, snapshot *analysis.Snapshot, property *theory.Property) error {
	progress := newProgressLine(cmd.ErrOrStderr())
	entries, err := engine.Profile(cmd.Context(), snapshot, property, engine.CheckOptions{Limits: *c.limits, ModelOptions: c.options(), Progress: progress.report})
	progress.clear()
	if err == nil && c.out.format == "json" {
		return writeJSON(cmd.ErrOrStderr(), entries)
	}
	if err == nil {
		printProfile(cmd.ErrOrStderr(), entries)
	}
	return err
}
