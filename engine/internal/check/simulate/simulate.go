package simulate

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime/debug"
	"sync"
	"sync/atomic"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/logic"
	"maudelens/engine/internal/model/space"
	"maudelens/internal/shard"
)

// Options say which runs to make.
type Options struct {
	Runs     int64 // of all shards together
	Depth    int   // the most steps of a run; if 0, that varies up to MostSteps
	Seed     uint64
	Shard    shard.Shard
	Workers  int
	Progress *atomic.Int64 // follows the count of steps, if it is set
	// MostBytes is the size from which a worker's model is dropped, and built again empty.
	MostBytes int64
}

// A Result is the outcome of some runs. Its tally ends with the batch of the counterexample.
type Result struct {
	Tally
	// Path is a counterexample, or empty. Only its edges have a meaning outside the model that it was found in.
	Path  space.Path
	Batch int64 // in which it was found
}

// Most bugs are shallow, and a long run costs as much as many short ones, so few runs are long.
const (
	usualSteps = 100
	// MostSteps is the length of the longest runs, unless the options give one.
	MostSteps = 10_000
)

func (o Options) depth(run int64) int {
	switch {
	case o.Depth > 0:
		return o.Depth
	case run%256 == 64:
		return MostSteps
	case run%16 == 8:
		return 10 * usualSteps
	}
	return usualSteps
}

// The first batches are single runs, so that a few runs can be shared out too.
const (
	singleBatches = 64
	batchRuns     = 16
)

// firstRun returns the number of the first run of a batch.
func firstRun(batch int64) int64 {
	return min(batch, singleBatches) + max(batch-singleBatches, 0)*batchRuns
}

// A campaign hands batches to workers, and adds up their results in order.
type campaign struct {
	Options
	open    func(context.Context) (Model, error)
	formula *logic.Formula

	mu       sync.Mutex
	next     int64 // among this shard's batches
	added    int64
	last     int64 // the first that has ended the campaign
	finished map[int64]outcome
	running  map[int64]context.CancelFunc
	result   Result
	err      error
}

type outcome struct {
	Result
	err error
}

// Simulate makes runs on several goroutines, each through models of its own, until
// one finds a counterexample. After an error the result has the runs before it.
func Simulate(ctx context.Context, open func(context.Context) (Model, error), formula *logic.Formula, options Options) (Result, error) {
	c := &campaign{Options: options, open: open, formula: formula, last: math.MaxInt64, finished: map[int64]outcome{}, running: map[int64]context.CancelFunc{}}
	c.result.Fired = map[*theory.Statement]bool{}
	var workers sync.WaitGroup
	for range max(options.Workers, 1) {
		workers.Go(func() { c.work(ctx) })
	}
	workers.Wait()
	// When time runs out, a later batch may have an answer that an earlier one was still looking for.
	for _, o := range c.finished {
		if c.err != nil && ctx.Err() != nil && o.Path.Len() > 0 {
			c.result.Path, c.result.Batch = o.Path, o.Batch
			return c.result, nil
		}
	}
	return c.result, c.err
}

func (c *campaign) work(ctx context.Context) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var runner *Runner
	for k, ok := c.take(cancel); ok; k, ok = c.take(cancel) {
		c.finish(k, c.batch(ctx, &runner, c.Shard.Nth(k)))
	}
}

func (c *campaign) take(cancel context.CancelFunc) (k int64, ok bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.next > c.last || firstRun(c.Shard.Nth(c.next)) >= c.Runs {
		return 0, false
	}
	c.running[c.next] = cancel
	c.next++
	return c.next - 1, true
}

// stateBytes is about what a space takes for a state, with its edges.
const stateBytes = 64

func (c *campaign) batch(ctx context.Context, runner **Runner, batch int64) (o outcome) {
	defer func() {
		if cause := recover(); cause != nil {
			o.err = fmt.Errorf("internal error in a random run: %v\n%s", cause, debug.Stack())
		}
	}()
	if r := *runner; r == nil || r.model.Program.Store.Bytes()+int64(r.Len())*stateBytes > c.MostBytes {
		m, err := c.open(ctx)
		if err != nil {
			return outcome{err: err}
		}
		*runner = NewRunner(ctx, m, c.formula)
	}
	r := *runner
	r.Thrifty = c.Depth == 0
	r.Begin(c.Seed, batch)
	for run := firstRun(batch); run < min(firstRun(batch+1), c.Runs) && o.err == nil && o.Path.Len() == 0; run++ {
		before := r.Steps
		if o.Path, o.err = r.Run(c.depth(run)); c.Progress != nil {
			c.Progress.Add(r.Steps - before)
		}
	}
	if o.err == nil && o.Path.Len() == 0 {
		o.Path, o.err = r.End()
	}
	if failed, ok := errors.AsType[*space.StateError](o.err); ok {
		o.err = failed.Err // its number means nothing outside this model
	}
	o.Tally, o.Batch = r.Tally, batch
	return o
}

func (c *campaign) finish(k int64, o outcome) {
	c.mu.Lock()
	defer c.mu.Unlock()
	delete(c.running, k)
	if c.finished[k] = o; (o.err != nil || o.Path.Len() > 0) && k < c.last {
		c.last = k
		for later, cancel := range c.running {
			if later > k {
				cancel()
			}
		}
	}
	for o, ok := c.finished[c.added]; ok && c.added <= c.last; o, ok = c.finished[c.added] {
		delete(c.finished, c.added)
		if c.added, c.err = c.added+1, o.err; o.err == nil {
			c.result.add(o.Tally)
			c.result.Path, c.result.Batch = o.Path, o.Batch
		}
	}
}
