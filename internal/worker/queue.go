package worker

import (
	"cmp"
	"context"
	"runtime"
	"slices"
	"sync"

	"maudelens/internal/memory"
)

// A Capacity is what the children of a pool may use together.
type Capacity struct {
	Processes int
	Memory    int64 // bytes
}

// MachineCapacity allows a process for each core, and three quarters of the
// memory. One core still gets two, so that a long job does not stop all others.
func MachineCapacity() Capacity {
	// Where the system does not say, a small laptop is assumed.
	return Capacity{Processes: max(runtime.GOMAXPROCS(0), 2), Memory: cmp.Or(memory.Shared(), 6<<30)}
}

// A queue hands out a capacity, first come, first served.
type queue struct {
	capacity Capacity

	mu      sync.Mutex
	used    Capacity
	waiting []*request
}

// A request is for one process, with memory between two bounds.
type request struct {
	least, most int64
	granted     chan int64
}

// acquire waits for room, and returns the memory granted. A request that is
// alone gets all that it asks for, since its limit is the user's own choice.
func (q *queue) acquire(ctx context.Context, least, most int64, queued func(bool)) (int64, error) {
	r := &request{least, most, make(chan int64, 1)}
	q.update(func() { q.waiting = append(q.waiting, r) })
	if queued == nil {
		queued = func(bool) {}
	}
	if len(r.granted) == 0 {
		queued(true)
	}
	select {
	case granted := <-r.granted:
		queued(false)
		return granted, nil
	case <-ctx.Done():
	}
	q.update(func() { q.waiting = slices.DeleteFunc(q.waiting, func(other *request) bool { return other == r }) })
	if len(r.granted) > 0 {
		q.release(<-r.granted)
	}
	return 0, ctx.Err()
}

func (q *queue) release(granted int64) {
	q.update(func() { q.used = Capacity{q.used.Processes - 1, q.used.Memory - granted} })
}

// update makes a change, and then admits those that fit.
func (q *queue) update(change func()) {
	q.mu.Lock()
	defer q.mu.Unlock()
	change()
	for len(q.waiting) > 0 {
		next := q.waiting[0]
		granted := next.most
		if q.used.Processes > 0 {
			granted = min(granted, q.capacity.Memory-q.used.Memory)
			if q.used.Processes >= q.capacity.Processes || granted < next.least {
				return
			}
		}
		q.used, q.waiting = Capacity{q.used.Processes + 1, q.used.Memory + granted}, q.waiting[1:]
		next.granted <- granted
	}
}
