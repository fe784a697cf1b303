package worker

import (
	"context"
	"sync"

	"maudelens/engine"
	"maudelens/internal/memory"
)

// A Pool starts children as far as a machine has room for them.
type Pool struct {
	commandLine []string
	queue       *queue

	closing context.Context
	close   context.CancelFunc
	running sync.RWMutex // held for reading by each child
}

// NewPool returns a pool of processes with a command line that calls Serve.
func NewPool(commandLine []string, capacity Capacity) *Pool {
	p := &Pool{commandLine: commandLine, queue: &queue{capacity: capacity}}
	p.closing, p.close = context.WithCancel(context.Background())
	return p
}

// Close ends every child, and returns when none is left.
func (p *Pool) Close() {
	p.close()
	p.running.Lock()
	defer p.running.Unlock()
}

// An Observer hears how a job goes. Either function may be nil.
type Observer struct {
	// Queued is called with true if the job must wait, and with false when it starts.
	Queued   func(bool)
	Progress func(engine.Progress)
}

// leastMemory is the smallest share with which a job is worth starting.
const leastMemory = 256 << 20

// Do performs one job in a child of its own.
//
// Most jobs need far less memory than their limit, and should not wait for a
// long one because of it. So a job may start with what is left. Only if that is
// too little does it wait for its whole limit, and start again.
func (p *Pool) Do(ctx context.Context, job Job, observer Observer) (Report, error) {
	limit := memoryLimit(job.Limits)
	for least := min(limit, leastMemory); ; least = limit {
		child, err := p.start(ctx, least, limit, observer.Queued)
		if err != nil {
			return Report{}, err
		}
		report, err := child.Do(ctx, job, observer.Progress)
		child.Close()
		if report.Limit != engine.MemoryLimit || child.memory == 0 {
			return report, err
		}
	}
}

// Start returns a child for several jobs within some limits. It has its place in
// the pool until it is closed. The context bounds only the wait for that place.
func (p *Pool) Start(ctx context.Context, limits engine.Limits, queued func(bool)) (*Child, error) {
	return p.start(ctx, memoryLimit(limits), memoryLimit(limits), queued)
}

func memoryLimit(limits engine.Limits) int64 {
	if limits.MaxMemory < 0 {
		return 1 << 62
	}
	return memory.WithDefault(limits).MaxMemory
}

func (p *Pool) start(ctx context.Context, least, most int64, queued func(bool)) (*Child, error) {
	granted, err := p.queue.acquire(ctx, least, most, queued)
	if err != nil {
		return nil, ErrCancelled
	}
	p.running.RLock()
	ended, markEnded := context.WithCancel(p.closing)
	release := func() {
		markEnded()
		p.queue.release(granted)
		p.running.RUnlock()
	}
	if ctx.Err() != nil || p.closing.Err() != nil {
		release()
		return nil, ErrCancelled
	}
	child, err := startChild(p.commandLine, release)
	if err != nil {
		return nil, err
	}
	if granted < most {
		child.memory = granted
	}
	context.AfterFunc(ended, child.Close)
	return child, nil
}
