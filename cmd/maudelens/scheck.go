package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"maudelens/engine"
	"maudelens/engine/report"
	"maudelens/internal/present"
	"maudelens/internal/quantity"
)

func init() {
	mergeKinds = append(mergeKinds, mergeKind{verb: "scheck", field: "estimates", formats: []string{"text", "json", "html"}, join: joinEstimates})
}

func newScheckCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "scheck FILE INITIAL QUERY-FILE|FORMULA [STRATEGY]",
		Short: "Estimate a probability or a mean by random runs",
		Long: "Scheck estimates the queries of a QuaTEx file, or the probability of a formula with bounds, until each\n" +
			"confidence interval is narrow enough. The model may be infinite or continuous. The methods are those of\n" +
			"pcheck, and strategy-fast and step. For a query under a strategy, the default is step: each step runs the\n" +
			"whole strategy once. A seed gives the same result on any number of cores.",
		Example: "  maudelens scheck backoff.maude 'start(40)' '<> <= 400 delivered' contend\n  maudelens scheck backoff.maude 'start(8)' backoff.quatex slot -o plot.html",
		Args:    arguments(3, 4),
	}
	c, flags, s := newMeasureCall(cmd), cmd.Flags(), &engine.Sampling{Import: importQuery, Constants: map[string]float64{}}
	flags.Float64VarP(&s.Alpha, "alpha", "a", 0.05, "the share of intervals that may miss the true value")
	flags.Float64VarP(&s.Delta, "delta", "d", 0, "the radius to reach (default 0.5 for a query, and 0.01 for a formula)")
	flags.Int64VarP(&s.Block, "block", "b", 0, "the least runs between two looks at the intervals")
	runs := flags.StringP("nsims", "n", "-", "the number of runs, or a range such as 1000-5000 of which either end may be left out")
	constants := flags.StringArrayP("define", "D", nil, "give $NAME in a query a value, as NAME=NUMBER (repeatable)")
	seed, part := seedFlag(cmd), shardFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if s.MinRuns, s.MaxRuns, err = quantity.Range(*runs); err != nil {
			return fmt.Errorf("--nsims: %w", err)
		}
		if s.Alpha == 0 || s.Delta == 0 && flags.Changed("delta") {
			return errors.New("no number of runs reaches an alpha or a delta of 0")
		}
		for _, constant := range *constants {
			name, value, _ := strings.Cut(constant, "=")
			if s.Constants[name], err = strconv.ParseFloat(value, 64); err != nil {
				return fmt.Errorf("-D takes NAME=NUMBER, not %q", constant)
			}
		}
		formula := args[2]
		if info, err := os.Stat(formula); err == nil && !info.IsDir() || strings.HasSuffix(formula, "quatex") {
			if s.QueryName, s.Query, err = importQuery("", formula); err != nil {
				return err
			}
			s.Query, formula = s.Query+"\n", ""
		}
		progress := newProgressLine(cmd.ErrOrStderr())
		s.Seed, s.Shard, s.Round, c.options.Sampling = *seed, part.String(), progress.narrowing, s
		return c.run(cmd, args, formula, progress)
	}
	return cmd
}

// importQuery reads a file of queries, whose path may be relative to the one that names it.
func importQuery(from, path string) (name, text string, err error) {
	if !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(from), path)
	}
	contents, err := os.ReadFile(path)
	return path, string(contents), err
}

// narrowing shows the estimate that is furthest from its goal.
func (p *progressLine) narrowing(q *engine.Quantity) {
	widest := slices.MaxFunc(q.Estimates, func(a, b report.Estimate) int {
		return cmp.Compare(float64(a.Radius)/a.Delta, float64(b.Radius)/b.Delta)
	})
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.showing = p.terminal != nil; p.showing {
		fmt.Fprintf(p.terminal, "\r\x1b[K%s, %s, aiming for ± %g", present.Count(q.Runs, "run"), present.Interval(widest), widest.Delta)
	}
}

func joinEstimates(m *merging) error {
	parts, err := decodeParts[*engine.CheckResult](m)
	if err != nil {
		return err
	}
	whole, err := engine.JoinEstimates(parts)
	if err != nil {
		return err
	}
	for _, missing := range m.missing {
		whole.MissingShards = append(whole.MissingShards, missing.String())
		whole.Verdict, whole.Reason = engine.Unknown, "some shards are missing, so the estimates are from fewer runs than were asked for"
	}
	return writeMeasure(m.cmd, m.out, whole)
}
