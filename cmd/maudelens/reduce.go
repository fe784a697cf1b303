package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"maudelens/analysis"
	"maudelens/engine"
	"maudelens/engine/report"
	"maudelens/internal/inspect"
)

func newReduceCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "reduce FILE TERM",
		Short: "Reduce a term, and show the tree of its calls",
		Long: `Print the normal form of a term, and why it is stuck if it is.

With --trace, print each call with its result, the equation used, its bindings
and conditions, and the equations that failed before. The library's equations
are folded. A large tree is cut short, with the flags that show the rest.`,
		Example: "  maudelens reduce rollout.maude 'after(staging, new)' --trace",
		Args:    arguments(2, 2),
	}
	flags, format := &modelFlags{module: moduleFlag(cmd), limits: limitFlags(cmd)}, formatFlag(cmd, "text", "json")
	var options report.ReduceOptions
	cmd.Flags().BoolVar(&options.Trace, "trace", false, "show the tree of calls")
	cmd.Flags().Int64Var(&options.Under, "under", 0, "show the calls under the one with this number")
	cmd.Flags().Int64Var(&options.From, "skip", 0, "pass over this many of those calls")
	cmd.Flags().IntVar(&options.Depth, "levels", 0, "show at most this many levels of calls")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		snapshot, err := analyzeFile(cmd.Context(), args[0])
		if err != nil {
			return err
		}
		property, err := flags.property(cmd, snapshot, analysis.Claim{Initial: args[1]})
		if err != nil {
			return err
		}
		progress := newProgressLine(cmd.ErrOrStderr())
		options.Trace = options.Trace || options.Under != 0 || options.From != 0 || options.Depth != 0
		options.Limits, options.Progress, options.From = *flags.limits, progress.report, max(options.From, 0)
		r, err := engine.Reduce(cmd.Context(), snapshot, property, options)
		progress.clear()
		if err != nil {
			return explainError(cmd, snapshot, err)
		}
		if *format == "json" {
			err = writeJSON(cmd.OutOrStdout(), r)
		} else {
			printReduction(cmd, r, options)
		}
		if err == nil && r.Limit != "" {
			return exitUnknown
		}
		return err
	}
	return cmd
}

func printReduction(cmd *cobra.Command, r *report.Reduction, options report.ReduceOptions) {
	printNodes(cmd.OutOrStdout(), withFlags(inspect.Calls(r.Calls, options.Under, options.From, r.Count, "")), "")
	if r.Result != "" {
		fmt.Fprintf(cmd.OutOrStdout(), "result %s: %s\n", r.Sort, r.Result)
	}
	printNodes(cmd.ErrOrStderr(), inspect.Reasons(r.Stuck), "")
	if r.Result != "" && r.Reason != "" {
		fmt.Fprintf(cmd.ErrOrStderr(), "maudelens: the trace is incomplete: %s\n", r.Reason)
	} else if r.Reason != "" {
		fmt.Fprintf(cmd.ErrOrStderr(), "maudelens: %s\n", r.Reason)
	}
}

// withFlags gives each node that expands the flags that show its calls.
func withFlags(nodes []inspect.Node) []inspect.Node {
	for i := range nodes {
		var under, from int64
		if _, err := fmt.Sscanf(nodes[i].Expand, "calls %d %d", &under, &from); err == nil {
			nodes[i].Detail = fmt.Sprintf("--under %d --skip %d", under, from)
		}
		withFlags(nodes[i].Children)
	}
	return nodes
}
