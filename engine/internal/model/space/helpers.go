package space

import (
	"context"
	"sync"
	"sync/atomic"
	"time"
)

// A Budget is what a search of a space may use, and where it counts what it has used.
type Budget struct {
	MaxStates int64 // no limit unless it is positive
	Helpers   Helpers
	// Reached, if set, follows the count of states.
	Reached *atomic.Int64
	// Frontier, if set, follows the count of states that are known but not visited.
	Frontier *atomic.Int64
}

// Helpers says how many goroutines work ahead of a search.
type Helpers struct {
	Count int
	// Delay is how long the search runs alone, which spares small models the cost.
	Delay time.Duration
}

// A Visit expands what an item needs, and appends the items after it that no
// helper has taken yet. An error ends the helper in silence: the search meets
// the same error itself if it comes that way.
type Visit[T any] func(ctx context.Context, w *Worker, item T, pending []T) ([]T, error)

// Help starts goroutines that fill the space from an item on, and returns the
// function that stops them and waits for them. They only ever save the search
// work, so its result does not depend on them.
func Help[T any](ctx context.Context, s *Space, helpers Helpers, first T, visit Visit[T]) (stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	p := &pool[T]{shared: make(chan []T, helpers.Count+1)}
	p.shared <- []T{first}
	var running sync.WaitGroup
	for range helpers.Count {
		running.Go(func() {
			// A panic is like an error: it is for the search to meet and report.
			defer func() { _ = recover() }()
			select {
			case <-time.After(helpers.Delay):
				p.work(ctx, s.NewWorker(ctx), visit)
			case <-ctx.Done():
			}
		})
	}
	return func() {
		cancel()
		running.Wait()
	}
}

// A pool passes items from helpers that have many to those that have none.
type pool[T any] struct {
	shared chan []T
	idle   atomic.Int32
}

func (p *pool[T]) work(ctx context.Context, w *Worker, visit Visit[T]) {
	for {
		var pending []T
		p.idle.Add(1)
		select {
		case pending = <-p.shared:
			p.idle.Add(-1)
		case <-ctx.Done():
			return
		}
		// Taking the last item sends a helper down the edges that the search takes last.
		for len(pending) > 0 {
			var err error
			last := len(pending) - 1
			if pending, err = visit(ctx, w, pending[last], pending[:last]); err != nil || ctx.Err() != nil {
				return
			}
			pending = p.share(pending)
		}
	}
}

func (p *pool[T]) share(pending []T) []T {
	if half, idle := len(pending)/2, int(p.idle.Load()); half > 0 && idle > 0 && idle > len(p.shared) {
		select {
		case p.shared <- pending[:half:half]:
			return pending[half:]
		default:
		}
	}
	return pending
}
