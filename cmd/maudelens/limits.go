package main

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"maudelens/engine"
	"maudelens/internal/memory"
	"maudelens/internal/present"
	"maudelens/internal/quantity"
)

// limitFlags adds the flags that bound the work of check, graph and run.
func limitFlags(cmd *cobra.Command) *engine.Limits {
	limits := new(memory.WithDefault(engine.Limits{MaxStates: engine.DefaultMaxStates, MaxRewrites: engine.DefaultMaxRewrites}))
	flags := cmd.Flags()
	flags.Var((*countLimit)(&limits.MaxStates), "max-states", "give up after this many states, or never for 0")
	flags.Var((*memoryLimit)(limits), "max-memory", "give up beyond this much memory, such as 512MB or 8GB, or never for 0")
	flags.Var((*countLimit)(&limits.MaxRewrites), "max-rewrites", "give up when one reduction takes this many rewrites, or never for 0")
	flags.Var((*timeLimit)(&limits.Timeout), "timeout", "give up after this long, such as 30s or 5m")
	flags.Var((*workerCount)(&limits.Workers), "workers", "the number of cores to use (default: all)")
	configureLimits(cmd, limits)
	return limits
}

type countLimit int64

func (*countLimit) Type() string     { return "count" }
func (c *countLimit) String() string { return strconv.FormatInt(int64(*c), 10) }

func (c *countLimit) Set(text string) error {
	count, err := quantity.Count(text)
	if err != nil {
		return errors.New("give a number of states or rewrites, such as 100000 or 1e6")
	}
	*c = countLimit(quantity.OrUnlimited(count))
	return nil
}

// A memoryLimit has a unit from KB to TB, in powers of 1024. Without one it is in MB.
type memoryLimit engine.Limits

func (*memoryLimit) Type() string     { return "size" }
func (s *memoryLimit) String() string { return fmt.Sprintf("%dMB", s.MaxMemory>>20) }

func (s *memoryLimit) Set(text string) error {
	size, err := quantity.Size(text)
	s.MaxMemory, s.MemoryOrigin = quantity.OrUnlimited(size), ""
	return err
}

// A timeLimit is a Go duration, or a number of seconds.
type timeLimit time.Duration

func (*timeLimit) Type() string { return "duration" }
func (l *timeLimit) String() string {
	return strconv.FormatFloat(time.Duration(*l).Seconds(), 'f', -1, 64)
}

func (l *timeLimit) Set(text string) error {
	duration, err := quantity.Time(text)
	*l = timeLimit(duration)
	return err
}

type workerCount int

const mostWorkers = 1024

func (*workerCount) Type() string     { return "count" }
func (c *workerCount) String() string { return strconv.Itoa(int(*c)) }

func (c *workerCount) Set(text string) error {
	count, err := strconv.Atoi(text)
	if err != nil || count < 0 || count > mostWorkers {
		return fmt.Errorf("give a number from 1 to %d, or 0 for all cores", mostWorkers)
	}
	*c = workerCount(count)
	return nil
}

// A progressLine shows how far the engine is, on one line of a terminal. On any
// other stream it shows nothing.
type progressLine struct {
	mutex    sync.Mutex
	terminal io.Writer // or nil
	showing  bool
}

// quietSeconds keeps the line from flashing during short work.
const quietSeconds = 0.5

func newProgressLine(stderr io.Writer) *progressLine {
	if !isTerminal(stderr) {
		return &progressLine{}
	}
	return &progressLine{terminal: stderr}
}

// report is the engine's progress callback.
func (p *progressLine) report(progress engine.Progress) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.terminal != nil && progress.Seconds >= quietSeconds {
		fmt.Fprintf(p.terminal, "\r\x1b[K%d states%s, %d MB, %.0f s%s", progress.States, present.Pace(progress), progress.Memory>>20, progress.Seconds, present.Finding(progress))
		p.showing = true
	}
}

// clear removes the line. Call it before anything else is printed.
func (p *progressLine) clear() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.showing {
		fmt.Fprint(p.terminal, "\r\x1b[K")
		p.showing = false
	}
}
