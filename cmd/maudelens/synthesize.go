package main

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"maudelens/analysis"
	"maudelens/engine"
	"maudelens/engine/report"
	"maudelens/internal/present"
)

// A synthesizeCall is one call of the synthesize verb.
type synthesizeCall struct {
	*modelFlags
	out     *destination
	control []string
	name    string
}

func newSynthesizeCommand() *cobra.Command {
	var call synthesizeCall
	cmd := &cobra.Command{
		Use:   "synthesize FILE INITIAL FORMULA [STRATEGY]",
		Short: "Write a strategy under which a formula holds",
		Long: "Synthesize writes a strategy under which the LTL FORMULA holds from INITIAL, or shows that there is none.\n" +
			"The strategy may withhold the rules in --control. The others belong to the environment, and are never\n" +
			"prevented. Given a STRATEGY, the new one allows only executions of that.\n\n" +
			"The exit status is 0 if there is a strategy, 1 if not, 2 for bad input and 3 if a limit was reached.",
		Example: "  maudelens synthesize philosophers.maude 'table(5)' '[] ~ deadlock'\n" +
			"  maudelens synthesize lift.maude empty '[] ~ overloaded' --control admit -o doorman.maude",
		Args: arguments(3, 4),
		RunE: call.run,
	}
	call.modelFlags = &modelFlags{module: moduleFlag(cmd), limits: limitFlags(cmd)}
	call.addAssume(cmd)
	call.out = addDestination(cmd, "text", "json", "maude")
	cmd.Flags().StringSliceVar(&call.control, "control", nil, "the labels of the rules that the strategy may withhold, separated by commas (default: all)")
	cmd.Flags().StringVar(&call.name, "name", "", "the name of the strategy (default: controller)")
	return cmd
}

func (c *synthesizeCall) run(cmd *cobra.Command, args []string) error {
	if strings.TrimSpace(args[2]) == "" {
		return errors.New("the formula is empty")
	}
	snapshot, err := analyzeFile(cmd.Context(), args[0])
	if err != nil {
		return err
	}
	if err := c.out.settle(cmd, snapshot); err != nil {
		return err
	}
	property, err := c.property(cmd, snapshot, analysis.Claim{Initial: args[1], Formula: args[2], Strategy: strings.Join(args[3:], "")})
	if err != nil {
		return err
	}
	progress := newProgressLine(cmd.ErrOrStderr())
	result, err := engine.Synthesize(cmd.Context(), snapshot, property, report.SynthesisOptions{
		Limits: *c.limits, Control: c.labels(cmd), Name: c.name, Progress: progress.report,
	})
	if progress.clear(); err != nil {
		return explainError(cmd, snapshot, err)
	}
	if err := c.write(cmd, snapshot, result); err != nil {
		return err
	}
	switch result.Verdict {
	case report.Found:
		return nil
	case report.Impossible:
		return exitFailed
	}
	return exitUnknown
}

// labels returns nil only if --control is not given.
func (c *synthesizeCall) labels(cmd *cobra.Command) []string {
	if !cmd.Flags().Changed("control") {
		return nil
	}
	return append([]string{}, strings.Fields(strings.Join(c.control, " "))...)
}

// write leaves a Maude file alone unless there is a strategy to put in it.
func (c *synthesizeCall) write(cmd *cobra.Command, snapshot *analysis.Snapshot, result *report.SynthesisResult) error {
	if c.out.format == "maude" {
		if printSynthesis(cmd.ErrOrStderr(), result); result.Verdict != report.Found {
			return nil
		}
	}
	return c.out.write(cmd, 0, func(w io.Writer) error {
		switch {
		case c.out.format == "json":
			return writeJSON(w, result)
		case c.out.format == "text":
			if printSynthesis(w, result); result.Text != "" {
				fmt.Fprintln(w)
			}
		case c.out.path != "":
			fmt.Fprintf(w, "sload %s\n\n", loadPath(c.out.path, snapshot.Root().Path))
		}
		_, err := io.WriteString(w, result.Text)
		return err
	})
}

// loadPath returns the name by which one file loads another.
func loadPath(from, path string) string {
	if folder, err := filepath.Abs(filepath.Dir(from)); err == nil {
		if relative, err := filepath.Rel(folder, path); err == nil {
			path = relative
		}
	}
	if path = filepath.ToSlash(path); strings.ContainsAny(path, " \t") {
		return `"` + path + `"`
	}
	return path
}

var synthesisColours = map[report.Verdict]string{report.Found: green, report.Impossible: red, report.Unknown: yellow}

// printSynthesis writes all of a result but the strategy.
func printSynthesis(w io.Writer, result *report.SynthesisResult) {
	colours := paletteFor(w)
	fmt.Fprintf(w, "%s: %s  %s\n", colours.paint(synthesisColours[result.Verdict], string(result.Verdict)),
		present.Printable(present.Claim(result.Property)), colours.paint(faint, "("+present.Count(int(result.States), "state")+")"))
	printSentences(w, "  ", present.Synthesis(result)...)
	if result.Play != nil {
		fmt.Fprintln(w)
		printTrace(w, result.Play)
	}
}
