package space

import (
	"context"
	"runtime"
	"sync"
)

// A Pipeline has goroutines do jobs in any order, and gives them back in the order
// in which they were submitted. One goroutine uses it. That does no job ahead of
// its turn, as a later job may never end, and may turn out not to be needed.
type Pipeline[T any] struct {
	space  *Space
	ctx    context.Context
	cancel context.CancelFunc
	do     func(context.Context, *Worker, *T) error

	ring             []job[T]
	submitted, taken int
	sent             int // the jobs before this one are done or with the goroutines
	jobs             chan *job[T]
	goroutines       int // still to be started
	running          sync.WaitGroup
	own              *Worker
}

type job[T any] struct {
	work T
	done chan any // nil, or the value of a panic
}

// jobsPerGoroutine are under way, so that a slow one leaves the others something to do.
const jobsPerGoroutine = 4

// NewPipeline returns a pipeline that the caller must stop. A job keeps its own error,
// and returns it only so that its worker is not used again.
func NewPipeline[T any](ctx context.Context, s *Space, goroutines int, do func(context.Context, *Worker, *T) error) *Pipeline[T] {
	p := &Pipeline[T]{space: s, do: do, ring: make([]job[T], 1)}
	p.ctx, p.cancel = context.WithCancel(ctx)
	if goroutines > 1 {
		p.goroutines, p.ring = goroutines, make([]job[T], jobsPerGoroutine*goroutines)
	}
	p.jobs = make(chan *job[T], len(p.ring))
	for i := range p.ring {
		p.ring[i].done = make(chan any, 1)
	}
	return p
}

// Width returns the most jobs that may be under way.
func (p *Pipeline[T]) Width() int { return len(p.ring) }

// HasRoom reports whether another job may be submitted.
func (p *Pipeline[T]) HasRoom() bool { return p.submitted-p.taken < len(p.ring) }

// Next returns the job to fill in and submit. It holds what an earlier job left.
func (p *Pipeline[T]) Next() *T { return &p.ring[p.submitted%len(p.ring)].work }

// Submit adds the next job.
func (p *Pipeline[T]) Submit() { p.submitted++ }

// Take waits for the oldest job. That is valid until the next is filled in.
func (p *Pipeline[T]) Take() *T {
	oldest := &p.ring[p.taken%len(p.ring)]
	if p.taken++; p.sent < p.taken && p.submitted == p.taken {
		// A lone job is not worth waking a goroutine for.
		p.sent, p.own = p.taken, p.perform(p.own, oldest)
		return &oldest.work
	}
	for ; p.sent < p.submitted; p.sent++ {
		p.jobs <- &p.ring[p.sent%len(p.ring)]
		if p.goroutines > 0 {
			p.goroutines--
			p.running.Go(p.serve)
		}
	}
	if failure := <-oldest.done; failure != nil {
		panic(failure)
	}
	return &oldest.work
}

// perform returns the worker for the next job.
func (p *Pipeline[T]) perform(w *Worker, j *job[T]) *Worker {
	if w == nil {
		w = p.space.NewWorker(p.ctx)
	}
	if p.do(p.ctx, w, &j.work) != nil {
		return nil
	}
	return w
}

func (p *Pipeline[T]) serve() {
	var w *Worker
	for j := range p.jobs {
		func() {
			defer func() { j.done <- recover() }()
			w = p.perform(w, j)
		}()
		// The goroutine that takes the jobs needs a core for a moment.
		runtime.Gosched()
	}
}

// Stop abandons the jobs under way, and waits for the goroutines.
func (p *Pipeline[T]) Stop() {
	p.cancel()
	close(p.jobs)
	for range p.jobs { //nolint:revive // These need not be started.
	}
	p.running.Wait()
}
