package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"maudelens/engine"
	"maudelens/internal/memory"
	"maudelens/internal/present"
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
	return limits
}

// orUnlimited turns the user's 0 into the engine's way to say "no limit".
func orUnlimited(limit int64) int64 {
	if limit == 0 {
		return -1
	}
	return limit
}

// parseQuantity reads a number that is not negative, and multiplies it by a unit.
func parseQuantity(text string, unit float64) (int64, bool) {
	number, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	return int64(math.Ceil(number * unit)), err == nil && number >= 0 && number*unit < math.MaxInt64
}

type countLimit int64

func (*countLimit) Type() string     { return "count" }
func (c *countLimit) String() string { return strconv.FormatInt(int64(*c), 10) }

func (c *countLimit) Set(text string) error {
	count, ok := parseQuantity(text, 1)
	if !ok {
		return errors.New("give a number of states or rewrites, such as 100000 or 1e6")
	}
	*c = countLimit(orUnlimited(count))
	return nil
}

// A memoryLimit has a unit from KB to TB, in powers of 1024. Without one it is in MB.
type memoryLimit engine.Limits

func (*memoryLimit) Type() string     { return "size" }
func (s *memoryLimit) String() string { return fmt.Sprintf("%dMB", s.MaxMemory>>20) }

func (s *memoryLimit) Set(text string) error {
	text = strings.ToUpper(text)
	number := strings.TrimRight(text, "KMGTIB")
	unit, known := map[string]float64{
		"B": 1, "": 1 << 20,
		"K": 1 << 10, "KB": 1 << 10, "KIB": 1 << 10,
		"M": 1 << 20, "MB": 1 << 20, "MIB": 1 << 20,
		"G": 1 << 30, "GB": 1 << 30, "GIB": 1 << 30,
		"T": 1 << 40, "TB": 1 << 40, "TIB": 1 << 40,
	}[text[len(number):]]
	size, ok := parseQuantity(number, unit)
	if !ok || !known {
		return errors.New("give a size, such as 512MB or 8GB")
	}
	s.MaxMemory, s.MemoryOrigin = orUnlimited(size), ""
	return nil
}

// A timeLimit is a Go duration, or a number of seconds.
type timeLimit time.Duration

func (*timeLimit) Type() string { return "duration" }
func (l *timeLimit) String() string {
	return strconv.FormatFloat(time.Duration(*l).Seconds(), 'f', -1, 64)
}

func (l *timeLimit) Set(text string) error {
	if duration, err := time.ParseDuration(text); err == nil && duration >= 0 {
		*l = timeLimit(duration)
	} else if nanoseconds, ok := parseQuantity(text, float64(time.Second)); ok {
		*l = timeLimit(nanoseconds)
	} else {
		return errors.New("give a time, such as 30s or 5m")
	}
	return nil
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
		fmt.Fprintf(p.terminal, "\r\x1b[K%d states, %d MB, %.0f s%s", progress.States, progress.Memory>>20, progress.Seconds, present.Finding(progress))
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
