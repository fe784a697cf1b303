package modules

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"
	"sync"
)

// statementsPerBatch lets several cores share a large module, and is worth waking one for.
const statementsPerBatch = 256

// A Queue parses those statements of the user's modules that are new, on the
// other cores while its caller goes on. It only saves time, and gives up when its context ends.
type Queue struct {
	ctx   context.Context
	added map[*Module]bool
	group sync.WaitGroup

	mu         sync.Mutex
	batches    []batch
	statements int // in batches
	workers    int
	failure    string // of the first panic
}

type batch struct {
	module     *Module
	statements []*ownStatement
}

// NewQueue returns an empty queue, for one goroutine to use.
func NewQueue(ctx context.Context) *Queue { return &Queue{ctx: ctx, added: map[*Module]bool{}} }

func isFresh(o *ownStatement) bool { return !o.done.Load() }

// Add puts a module's statements into the queue.
func (q *Queue) Add(m *Module) {
	if m.def == nil || m.def.library || !slices.ContainsFunc(m.statements, isFresh) {
		return
	}
	if m.partial {
		m = cmp.Or(m.knownWhole(), m)
	}
	if q.added[m] {
		return
	}
	q.added[m] = true
	size := statementsPerBatch
	if m.partial {
		size = len(m.statements)
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	for statements := range slices.Chunk(m.statements, size) {
		if slices.ContainsFunc(statements, isFresh) {
			q.batches, q.statements = append(q.batches, batch{m, statements}), q.statements+len(statements)
		}
	}
	q.start(q.statements / statementsPerBatch)
}

// start brings the workers up to a number, and leaves a core to the caller.
func (q *Queue) start(workers int) {
	for ; q.workers < min(workers, runtime.GOMAXPROCS(0)-1); q.workers++ {
		q.group.Go(q.work)
	}
}

// Finish returns when the queue is empty. It passes on a panic, as its caller may be a request that survives one.
func (q *Queue) Finish() {
	q.mu.Lock()
	q.start(len(q.batches) - 1)
	q.workers++
	q.mu.Unlock()
	q.work()
	if q.group.Wait(); q.failure != "" {
		panic(q.failure)
	}
}

func (q *Queue) work() {
	defer func() {
		if p := recover(); p != nil {
			q.mu.Lock()
			defer q.mu.Unlock()
			q.failure = cmp.Or(q.failure, fmt.Sprintf("%v\n%s", p, debug.Stack()))
		}
	}()
	for b, ok := q.next(); ok; b, ok = q.next() {
		if b.module.partial {
			b.module.fits()
			continue
		}
		for i := 0; i < len(b.statements) && q.ctx.Err() == nil; i++ {
			b.statements[i].parse(b.module.shape)
		}
	}
}

// next gives a worker a batch, or else counts it out.
func (q *Queue) next() (batch, bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if len(q.batches) == 0 || q.ctx.Err() != nil {
		q.workers--
		return batch{}, false
	}
	b := q.batches[0]
	q.batches, q.statements = q.batches[1:], q.statements-len(b.statements)
	return b, true
}
