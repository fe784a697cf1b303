package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine"
	"maudelens/internal/export"
	"maudelens/internal/present"
)

// A checkCall is one call of the check verb.
type checkCall struct {
	*modelFlags
	*graphFlags
	search  *searchFlags
	out     *destination
	columns []string
	profile *bool
	refute  bool
	style   traceStyle
	show    *string
	// counterexamples is how many to look for.
	counterexamples int
}

func newCheckCommand() *cobra.Command {
	var call checkCall
	cmd := &cobra.Command{
		Use:   "check FILE [INITIAL FORMULA [STRATEGY]]",
		Short: "Model check a property, or all the properties of a file",
		Long: "Check decides whether FORMULA holds from INITIAL, on the executions that STRATEGY allows, or on all.\n" +
			"The formula may be in LTL, CTL, CTL* or the mu-calculus. With only a file, it checks the file's\n" +
			"@check and @refute comments and modelCheck commands, like a test suite.\n\n" +
			"The exit status is 0 if all is as claimed, 1 if not, 2 for bad input and 3 if a limit was reached.",
		Example: "  maudelens check philosophers.maude\n  maudelens check philosophers.maude 'initial(5)' '[] <> someoneEats(5)' parity",
		Args:    arguments(1, 4),
		RunE:    call.run,
	}
	call.modelFlags, call.graphFlags = addModelFlags(cmd), addGraphFlags(cmd)
	call.search = addSearchFlags(cmd)
	call.out = addDestination(cmd, "text", "json", "html", "mermaid", "dot")
	cmd.Flags().StringArrayVar(&call.columns, "column", nil, "a term to show in each state of a trace, with %t for the state (repeatable)")
	call.profile = profileFlag(cmd)
	cmd.Flags().BoolVar(&call.refute, "refute", false, "expect a counterexample, as @refute does: exit with 0 if there is one, and with 1 if not")
	cmd.Flags().IntVar(&call.counterexamples, "counterexamples", 1, "look for this many counterexamples that differ in their rules, bad state or loop (LTL)")
	call.show = call.style.addStateFlags(cmd)
	call.style.addStepFlags(cmd)
	return cmd
}

func (c *checkCall) run(cmd *cobra.Command, args []string) error {
	if err := c.search.refuseStrayCount(args); err != nil {
		return err
	}
	if len(args) == 2 {
		return fmt.Errorf("give a formula after the initial term, or only the file\nusage: %s", cmd.UseLine())
	}
	if c.style.show = *c.show; c.counterexamples < 1 {
		return fmt.Errorf("--counterexamples is %d, and must be at least 1", c.counterexamples)
	}
	snapshot, err := analyzeFile(cmd.Context(), args[0])
	if err != nil {
		return err
	}
	if err := c.out.settle(cmd, snapshot); err != nil {
		return err
	}
	if c.counterexamples > 1 && (c.out.format == "dot" || c.out.format == "mermaid") {
		return errors.New("a picture shows one trace; for several counterexamples, use the format text, html or json")
	}
	if len(args) == 1 {
		return c.runSuite(cmd, snapshot)
	}
	if strings.TrimSpace(args[2]) == "" {
		return errors.New("the formula is empty")
	}
	property, err := c.property(cmd, snapshot, analysis.Claim{Initial: args[1], Formula: args[2], Strategy: strings.Join(args[3:], "")})
	if err != nil {
		return err
	}
	property.Refute = c.refute
	result, err := c.check(cmd, snapshot, property)
	if err != nil {
		return explainError(cmd, snapshot, err)
	}
	err = c.out.write(cmd, c.limits.Timeout, func(w io.Writer) error {
		switch c.out.format {
		case "json":
			return writeJSON(w, result)
		case "html":
			return c.style.writeHTML(w, result)
		case "mermaid":
			return export.Mermaid(w, result, present.TraceOf(result), c.style.unfold)
		case "dot":
			return export.TraceDOT(w, result)
		}
		c.style.printResult(w, result)
		return nil
	})
	if err == nil && (c.out.format == "dot" || c.out.format == "mermaid") {
		printVerdict(cmd.ErrOrStderr(), result)
	}
	if status := statusOf(result); err == nil && status != exitOK {
		return status
	}
	return err
}

func (c *checkCall) check(cmd *cobra.Command, snapshot *analysis.Snapshot, property *theory.Property) (*engine.CheckResult, error) {
	property, err := c.search.apply(cmd, snapshot, property)
	if err != nil {
		return nil, err
	}
	progress, options := newProgressLine(cmd.ErrOrStderr()), c.options()
	options.Compact = true
	result, err := engine.Check(cmd.Context(), snapshot, property, engine.CheckOptions{
		Limits: *c.limits, ModelOptions: options, Columns: c.columns, Counterexamples: c.counterexamples, Progress: progress.report,
	})
	progress.clear()
	if err == nil {
		c.style.pin(cmd.ErrOrStderr(), result)
	}
	if err == nil && *c.profile {
		err = c.printProfile(cmd, snapshot, yieldToFlags(cmd, property))
	}
	return result, err
}

// yieldToFlags returns a property without the options that the command line has too.
func yieldToFlags(cmd *cobra.Command, property *theory.Property) *theory.Property {
	rest := *property
	rest.Options = slices.DeleteFunc(slices.Clone(rest.Options), func(o theory.Option) bool { return cmd.Flags().Changed(o.Name) })
	return &rest
}

func statusOf(result *engine.CheckResult) exitStatus {
	switch {
	case result.Verdict == engine.Unknown:
		return exitUnknown
	case result.Passed():
		return exitOK
	}
	return exitFailed
}

// explainError gives an error of the engine its places in the source, or its exit status.
func explainError(cmd *cobra.Command, snapshot *analysis.Snapshot, err error) error {
	var (
		input *engine.InputError
		limit *engine.LimitError
	)
	switch {
	case errors.As(err, &input) && len(input.Diagnostics) > 0:
		printDiagnostics(cmd.ErrOrStderr(), snapshot, input.Diagnostics)
		return exitBadInput
	case errors.As(err, &limit):
		fmt.Fprintf(cmd.ErrOrStderr(), "maudelens: %v\n", limit)
		return exitUnknown
	}
	return err
}
