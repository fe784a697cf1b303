// Command benchmark times maudelens on the models in testdata, beside Maude and
// Spin where they are installed, and prints a Markdown table.
//
// Run it from the root of the repository. docs/performance.md has its options
// and its current figures.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"regexp"
	"runtime"
	"time"
)

type options struct {
	only          string
	runs          int
	large         bool
	probabilities bool
	workers       int
	timeout       time.Duration
}

func main() {
	var o options
	flag.StringVar(&o.only, "only", "", "run the cases whose name matches this regular expression")
	flag.IntVar(&o.runs, "runs", 2, "runs of each tool on each case; the fastest counts")
	flag.BoolVar(&o.large, "large", false, "run the large cases, which Maude does not take part in")
	flag.BoolVar(&o.probabilities, "probabilities", false, "run pcheck and scheck instead, beside umaudemc with Storm")
	flag.IntVar(&o.workers, "workers", runtime.NumCPU(), "the number of workers that maudelens uses")
	flag.DurationVar(&o.timeout, "timeout", 5*time.Minute, "the time that one run may take")
	flag.Parse()

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, o, os.Stdout)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "benchmark:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, o options, out io.Writer) error {
	selected, err := regexp.Compile(o.only)
	if err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "maudelens-benchmark")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	if err := os.CopyFS(scratch, os.DirFS("testdata")); err != nil {
		return fmt.Errorf("run this from the root of the repository: %w", err)
	}
	binary := filepath.Join(scratch, "maudelens.exe")
	if said, err := exec.CommandContext(ctx, "go", "build", "-o", binary, "./cmd/maudelens").CombinedOutput(); err != nil {
		return fmt.Errorf("building maudelens: %w\n%s", err, said)
	}

	b := bench{options: o, folder: scratch, binary: binary, maude: findMaude(ctx)}
	if o.probabilities {
		return b.compareProbabilities(ctx, selected, out)
	}
	fmt.Fprint(out, tableHeader)
	for _, p := range problems {
		if p.large != o.large || !selected.MatchString(p.name) {
			continue
		}
		row, err := b.compare(ctx, p)
		if err != nil {
			return fmt.Errorf("%s: %w", p.name, err)
		}
		fmt.Fprintln(out, row)
	}
	return nil
}
