package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"maudelens/analysis"
	"maudelens/engine"
	"maudelens/engine/report"
	"maudelens/internal/inspect"
	"maudelens/syntax"
)

func newWhyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "why FILE TERM [RULE|PROPOSITION|STRATEGY]",
		Short: "Say why a rule, proposition or strategy fails, or a term is stuck",
		Long: `Name the first obstacle on the nearest miss: the part of a left side that does
not match, the part of a condition that fails, or where a strategy gets stuck.
With only a term, say why it is stuck or a deadlock, or how it gets its value.
A rule is named by its label, or as FILE:LINE.

The exit status is 0 if there is an answer, whatever it is.`,
		Example: "  maudelens why rollout.maude 'fleet(2)' advance\n  maudelens why rollout.maude 'fleet(2)' mixed --reachable",
		Args:    arguments(2, 3),
	}
	flags, format := addModelFlags(cmd), formatFlag(cmd, "text", "json")
	using := cmd.Flags().String("using", "", "the strategy that controls the rules")
	reachable := cmd.Flags().Bool("reachable", false, "look for the nearest miss in the states that follow too")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		snapshot, err := analyzeFile(cmd.Context(), args[0])
		if err != nil {
			return err
		}
		property, err := flags.property(cmd, snapshot, analysis.Claim{Initial: args[1], Strategy: *using})
		if err != nil {
			return err
		}
		progress := newProgressLine(cmd.ErrOrStderr())
		options := report.WhyOptions{Limits: *flags.limits, Subject: strings.Join(args[2:], ""), Reachable: *reachable, Progress: progress.report}
		answer, err := engine.Why(cmd.Context(), snapshot, property, options)
		progress.clear()
		switch {
		case err != nil:
			return explainError(cmd, snapshot, err)
		case *format == "json":
			return writeJSON(cmd.OutOrStdout(), answer)
		}
		printAnswer(cmd.OutOrStdout(), snapshot, answer)
		return nil
	}
	return cmd
}

func printAnswer(w io.Writer, snapshot *analysis.Snapshot, answer *report.Answer) {
	colour := yellow
	if answer.Applies {
		colour = green
	}
	fmt.Fprintln(w, paletteFor(w).paint(colour, answer.Summary))
	if len(answer.Path) > 0 {
		fmt.Fprintf(w, "  steps: %s\n  state: %s\n", inspect.Labels(answer.Path), answer.Term)
	}
	for _, r := range answer.Reasons {
		fmt.Fprintln(w)
		if at := r.Location; at != nil {
			fmt.Fprintf(w, "%s:%d:%d: ", displayPath(at.File), at.Line, at.Column)
		}
		fmt.Fprintln(w, inspect.ReasonText(r))
		if at, ok := sourceOf(snapshot, r.Location); ok && r.Code != "equation" && r.Code != "applies" {
			printExcerpt(w, at, colour, "")
		}
		if len(r.Bindings) > 0 {
			fmt.Fprintf(w, "  with %s\n", inspect.BindingsText(r.Bindings))
		}
		printNodes(w, inspect.Reasons(r.Because), "  ")
	}
}

// sourceOf finds the text at a location.
func sourceOf(snapshot *analysis.Snapshot, at *report.Location) (analysis.Location, bool) {
	for _, file := range snapshot.Files() {
		if at != nil && file.Path == at.File {
			return analysis.Location{File: file, Range: syntax.Range{Start: file.Offset(at.Line, at.Column), End: file.Offset(at.EndLine, at.EndColumn)}}, true
		}
	}
	return analysis.Location{}, false
}

// printNodes writes an outline, a line for each node.
func printNodes(w io.Writer, nodes []inspect.Node, indent string) {
	for _, n := range nodes {
		var notes []string
		if n.Detail != "" {
			notes = append(notes, n.Detail)
		}
		// A call's equation is on a line of its own.
		if at := n.Location; at != nil && n.Open == "" && !n.Folded {
			notes = append(notes, fmt.Sprintf("%s:%d", displayPath(at.File), at.Line))
		}
		line := indent + n.Text
		if len(notes) > 0 {
			line += paletteFor(w).paint(faint, "  ("+strings.Join(notes, ", at ")+")")
		}
		fmt.Fprintln(w, line)
		printNodes(w, n.Children, indent+"  ")
	}
}
