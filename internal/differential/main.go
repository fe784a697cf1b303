// Command differential compares maudelens with Maude on random modules, many of
// which are not confluent, so that the order of matches shows in their results.
//
// A seed goes in, and each command that the two answer differently comes out,
// with its module. A module depends on its seed alone, and all its commands end.
// Run it from the root of the repository. docs/differences.md has its options.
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
	"time"
)

// batchSize is the number of modules that share one start of each tool.
const batchSize = 100

type options struct {
	seed     uint64
	modules  int
	duration time.Duration
	binary   string
	library  bool
}

func main() {
	var o options
	flag.Uint64Var(&o.seed, "seed", 1, "the seed of the first module; each further module has the next")
	flag.IntVar(&o.modules, "modules", 500, "the number of modules, unless -duration is given")
	flag.DurationVar(&o.duration, "duration", 0, "go on for this long")
	flag.StringVar(&o.binary, "binary", "", "the maudelens to compare; by default it is built")
	flag.BoolVar(&o.library, "library", false, "reduce random ground terms of the standard library instead")
	flag.Parse()

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	differing, err := run(ctx, o, os.Stdout)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "differential:", err)
		os.Exit(2)
	}
	if differing > 0 {
		os.Exit(1)
	}
}

// run returns the number of modules on which the tools differ.
func run(ctx context.Context, o options, out io.Writer) (differing int, err error) {
	scratch, err := os.MkdirTemp("", "maudelens-differential")
	if err != nil {
		return 0, err
	}
	defer os.RemoveAll(scratch)
	ours, maude, err := findTools(ctx, o.binary, scratch)
	if err != nil {
		return 0, err
	}
	done, commands, next := 0, 0, generate
	if o.library {
		next = useLibrary
	}
	for start := time.Now(); time.Since(start) < o.duration || o.duration == 0 && done < o.modules; {
		var batch []module
		for len(batch) < batchSize && (o.duration > 0 || done < o.modules) {
			m := next(o.seed + uint64(done))
			batch, done, commands = append(batch, m), done+1, commands+len(m.commands)
		}
		count, err := compare(ctx, ours, maude, batch, filepath.Join(scratch, "batch.maude"), out)
		if err != nil {
			return 0, err
		}
		differing += count
	}
	fmt.Fprintf(out, "%d of %d modules differ (%d commands, from seed %d)\n", differing, done, commands, o.seed)
	return differing, nil
}

// findTools returns the commands that run a file. Maude is the binary that
// $MAUDE names, or else the Python package.
func findTools(ctx context.Context, binary, scratch string) (ours, maude tool, err error) {
	if named := os.Getenv("MAUDE"); named != "" {
		maude = tool{named, "-no-banner", "-no-advise", "-no-ansi-color"}
	} else if exec.CommandContext(ctx, "python3", "-c", "import maude").Run() == nil {
		maude = tool{"python3", "-c", "import maude, sys; maude.init(advise=False); maude.load(sys.argv[1])"}
	} else {
		return nil, nil, errNoMaude
	}
	if binary == "" {
		binary = filepath.Join(scratch, "maudelens.exe")
		if said, err := exec.CommandContext(ctx, "go", "build", "-o", binary, "./cmd/maudelens").CombinedOutput(); err != nil {
			return nil, nil, fmt.Errorf("building maudelens, which needs the root of the repository: %w\n%s", err, said)
		}
	}
	return tool{binary, "run"}, maude, nil
}
