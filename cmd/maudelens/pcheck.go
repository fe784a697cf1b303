package main

import (
	"errors"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"maudelens/analysis"
	"maudelens/engine"
)

// A measureCall is one call of pcheck or scheck.
type measureCall struct {
	*modelFlags
	out     *destination
	assign  *string
	options engine.MeasureOptions
}

func newMeasureCall(cmd *cobra.Command) *measureCall {
	c := &measureCall{modelFlags: addModelFlags(cmd), out: addDestination(cmd, "text", "json", "html"), assign: assignFlag(cmd)}
	cmd.Flags().Lookup("assume").Hidden = true
	return c
}

func assignFlag(cmd *cobra.Command) *string {
	return cmd.Flags().String("assign", "", "how rewrites get probabilities: uniform, uaction(LABEL=WEIGHT, ...), metadata, term(TERM) or strategy,\n"+
		"perhaps after mdp- or ctmc-; or @FILE, which holds one of those")
}

// method returns the value of --assign, which may name a file that holds it.
func method(flag string) (string, error) {
	if path, inFile := strings.CutPrefix(flag, "@"); inFile {
		text, err := os.ReadFile(path)
		return string(text), err
	}
	return flag, nil
}

func newPcheckCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "pcheck FILE INITIAL FORMULA [STRATEGY]",
		Short: "Compute a probability or an expected value",
		Long: "Pcheck gives the rewrites from INITIAL probabilities, and computes that of FORMULA, with a guaranteed\n" +
			"bound on the error. The formula may be in LTL, with bounds as in `<> <= 10 done`; a claim such as\n" +
			"`P >= 0.9 <> done`; or @steady or @transient(N), for a distribution. The default method is uniform,\n" +
			"or strategy if the strategy has weights.\n\n" +
			"The exit status is 1 if a bound is violated, 2 for bad input and 3 if a limit was reached.",
		Example: "  maudelens pcheck backoff.maude 'start(3)' '<> <= 12 delivered' contend\n  maudelens pcheck backoff.maude 'start(3)' '<> delivered' contend --steps",
		Args:    arguments(3, 4),
	}
	c, flags := newMeasureCall(cmd), cmd.Flags()
	steps := flags.Bool("steps", false, "compute the expected steps until the formula is satisfied, or for ctmc- the expected time")
	flags.StringVar(&c.options.Reward, "reward", "", "compute the expected sum of this term, whose variable is the state, until the formula is satisfied")
	flags.BoolVar(&c.options.Fraction, "fraction", false, "compute exact fractions")
	flags.Float64Var(&c.options.Precision, "precision", 1e-6, "the greatest relative error")
	cmd.MarkFlagsMutuallyExclusive("steps", "reward")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if *steps {
			c.options.Reward = "1"
		}
		return c.run(cmd, args, args[2], newProgressLine(cmd.ErrOrStderr()))
	}
	return cmd
}

func (c *measureCall) run(cmd *cobra.Command, args []string, formula string, progress *progressLine) error {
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
	property, err := c.property(cmd, snapshot, analysis.Claim{Initial: args[1], Formula: formula, Strategy: strings.Join(args[3:], "")})
	if err != nil {
		return err
	}
	if c.options.Assign, err = method(*c.assign); err != nil {
		return err
	}
	if c.options.Limits = *c.limits; c.options.Sampling == nil {
		c.options.Progress = progress.report
	}
	result, err := engine.Measure(cmd.Context(), snapshot, property, c.options)
	if progress.clear(); err != nil {
		return explainError(cmd, snapshot, err)
	}
	if formula == "" {
		result.Property.Formula = args[2]
	}
	return writeMeasure(cmd, c.out, result)
}

func writeMeasure(cmd *cobra.Command, out *destination, result *engine.CheckResult) error {
	err := out.write(cmd, 0, func(w io.Writer) error {
		switch out.format {
		case "json":
			return writeJSON(w, result)
		case "html":
			return new(traceStyle).writeHTML(w, result)
		}
		new(traceStyle).printResult(w, result)
		return nil
	})
	if status := statusOf(result); err == nil && status != exitOK {
		return status
	}
	return err
}
