package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"maudelens/analysis"
	"maudelens/engine"
	"maudelens/internal/export"
	"maudelens/internal/shard"
	"maudelens/internal/suite"
	"maudelens/internal/worker"
)

var testFormats = []string{"text", "json", "junit", "sarif"}

// summaryOnly is the value of --coverage without a file.
const summaryOnly = "-"

// A testCall is one call of the test verb.
type testCall struct {
	cmd     *cobra.Command
	paths   []string
	out     *destination
	limits  *engine.Limits
	seed    *uint64
	shard   *shard.Shard
	strict  *bool
	pattern string
	lcov    string
	style   traceStyle
	show    *string

	mutate, watch, keep bool

	options suite.Options
	session *analysis.Session
	runner  suite.Runner
}

func newTestCommand() *cobra.Command {
	var c testCall
	cmd := &cobra.Command{
		Use:   "test [FILE|DIR...]",
		Short: "Run all the claims and tests of a project",
		Long: "Test runs every @check, @refute and @test comment and every modelCheck command below the paths,\n" +
			"which default to the current folder. The limits apply to each test.\n\n" +
			"The exit status is 0 if all pass, 1 if one fails or is vacuous, 2 for an error, a claim that\n" +
			"cannot be read or no test at all, and 3 if a limit was reached.",
		Example: "  maudelens test\n  maudelens test specs --strict --coverage=lcov.info -o junit.xml",
		RunE:    c.run,
	}
	c.out, c.limits, c.seed, c.shard, c.strict = addDestination(cmd, testFormats...), limitFlags(cmd), seedFlag(cmd), shardFlag(cmd), strictFlag(cmd)
	flags := cmd.Flags()
	flags.StringVar(&c.pattern, "run", "", "run only the tests whose name or claim matches this regular expression")
	flags.StringVar(&c.lcov, "coverage", "", "count what the tests use; with =FILE, write LCOV there too")
	flags.Lookup("coverage").NoOptDefVal = summaryOnly
	flags.BoolVar(&c.mutate, "mutate", false, "make small mistakes, one at a time, and list those that no test catches")
	flags.BoolVar(&c.watch, "watch", false, "keep running, and repeat the tests that each edit can affect")
	flags.BoolVar(&c.keep, "keep", false, "write each counterexample into its file, as a test that replays it")
	c.show = c.style.addStateFlags(cmd)
	c.style.addStepFlags(cmd)
	return cmd
}

func strictFlag(cmd *cobra.Command) *bool {
	return cmd.Flags().Bool("strict", false, "fail on warnings and doubts too")
}

func (c *testCall) run(cmd *cobra.Command, args []string) error {
	c.cmd, c.style.show = cmd, *c.show
	if err := c.settle(args); err != nil {
		return err
	}
	self, err := os.Executable()
	if err != nil {
		return fmt.Errorf("maudelens cannot find its own program to run: %w", err)
	}
	capacity := worker.MachineCapacity()
	if workers := suite.Limits(c.options.Limits, suite.ConfigOf(c.paths[0])).Workers; workers > 0 {
		capacity.Processes = workers
	}
	c.session, c.runner.Pool = newSession(), worker.NewPool([]string{self, "lsp", "--worker"}, capacity)
	defer c.session.Close()
	defer c.runner.Pool.Close()
	if c.watch {
		return c.runForEver(cmd.Context())
	}
	s, err := suite.Find(cmd.Context(), c.session, c.paths, c.options)
	switch {
	case cmd.Context().Err() != nil:
		return exitUnknown
	case err != nil:
		return err
	}
	return c.runSuite(cmd.Context(), s)
}

// settle turns the flags into options, and refuses what would fail when the work is done.
func (c *testCall) settle(args []string) (err error) {
	if len(args) == 0 {
		args = []string{"."}
	}
	for _, name := range args {
		path, err := resolveFile(name)
		if err != nil {
			return err
		}
		c.paths = append(c.paths, path)
	}
	c.options = suite.Options{Shard: *c.shard, Seed: *c.seed, Strict: *c.strict, Cover: c.lcov != "", Mutate: c.mutate, Display: displayPath}
	c.options.Limits, c.options.Overridden = givenLimits(c.cmd, *c.limits)
	if c.cmd.Flags().Changed("seed") {
		c.options.Overridden = append(c.options.Overridden, "seed")
	}
	if c.pattern != "" {
		if c.options.Pattern, err = regexp.Compile(c.pattern); err != nil {
			return fmt.Errorf("--run needs a regular expression: %w", err)
		}
	}
	if c.keep && (c.watch || c.shard.String() != "") {
		return errors.New("--keep changes the files, so it goes with neither --watch nor --shard")
	}
	if c.lcov == summaryOnly {
		c.lcov = ""
	}
	if strings.HasSuffix(c.lcov, ".maude") || strings.HasSuffix(c.lcov, ".toml") || c.lcov != "" && c.lcov == c.out.path {
		return fmt.Errorf("--coverage would overwrite %s; choose a name such as lcov.info", c.lcov)
	}
	return errors.Join(c.out.settle(c.cmd, nil), (&destination{path: c.lcov}).refusePath(nil))
}

// runSuite returns the status as an error.
func (c *testCall) runSuite(ctx context.Context, s *suite.Suite) (err error) {
	for _, t := range s.Tests {
		if err := errors.Join(c.out.refusePath(t.Snapshot), (&destination{path: c.lcov}).refusePath(t.Snapshot)); err != nil {
			return err
		}
	}
	// A report that goes to a file leaves the text for the log of the job.
	stdout, progress := c.cmd.OutOrStdout(), newProgressLine(c.cmd.ErrOrStderr())
	showsText := c.out.format == "text" || c.out.path != ""
	c.runner.Progress = progress.count
	c.runner.Finished = func(result *suite.Result) {
		if progress.clear(); result.Check != nil && !result.Reused && result.Status != suite.Passed {
			c.style.pin(c.cmd.ErrOrStderr(), result.Check)
		}
		if showsText && (!result.Reused || result.Status != suite.Passed) {
			c.style.printTest(stdout, result)
		}
	}
	report := c.runner.Run(ctx, s)
	if progress.clear(); c.watch && ctx.Err() != nil {
		return nil
	}
	if showsText {
		printSummary(stdout, report)
	}
	if c.out.format != "text" || c.out.path != "" {
		err = c.style.writeTestReport(c.cmd, c.out, report)
	}
	if err == nil && c.lcov != "" {
		err = (&destination{path: c.lcov}).write(c.cmd, 0, func(w io.Writer) error { return export.LCOV(w, report.Coverage) })
	}
	if err == nil && c.keep {
		err = keepCounterexamples(c.cmd.ErrOrStderr(), s, report)
	}
	switch {
	case err != nil:
		return err
	case report.Total == 0 && c.pattern != "":
		return fmt.Errorf("no test has a name or a claim that matches %s", c.pattern)
	case report.Total == 0:
		return errors.New("no test was found: add a comment such as `*** @check initial |= [] safe` or `*** @test f(1) = 2`")
	case ctx.Err() != nil && report.Status() == suite.Passed:
		return exitUnknown
	}
	return suiteStatuses[report.Status()]
}

var suiteStatuses = map[suite.Status]error{suite.Failed: exitFailed, suite.Faulty: exitBadInput, suite.Unknown: exitUnknown}

// watchInterval is the time between two looks at the files.
const watchInterval = 200 * time.Millisecond

// runForEver runs the suite after each edit. An edit during a run ends that run.
func (c *testCall) runForEver(ctx context.Context) error {
	for stderr := c.cmd.ErrOrStderr(); ; fmt.Fprintln(stderr) {
		listed := suite.Stamp(c.paths)
		s, err := suite.Find(ctx, c.session, c.paths, c.options)
		round, cancel := context.WithCancel(ctx)
		go func() {
			defer cancel()
			for round.Err() == nil && suite.Stamp(c.paths) == listed && (s == nil || !s.Outdated()) {
				time.Sleep(watchInterval)
			}
		}()
		if err == nil {
			err = c.runSuite(round, s)
		}
		if round.Err() == nil {
			err = reportError(stderr, err)
			fmt.Fprintln(stderr, "waiting for an edit; Ctrl-C ends")
		} else {
			err = exitUnknown
		}
		if <-round.Done(); ctx.Err() != nil {
			return err
		}
	}
}
