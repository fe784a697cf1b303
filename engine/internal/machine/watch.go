package machine

import (
	"context"
	"fmt"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"sync/atomic"
	"time"

	"maudelens/engine/report"
)

const (
	// Memory is looked at more often than progress is reported, as it can go fast.
	watchInterval  = 20 * time.Millisecond
	looksPerReport = 5
)

// A Watcher enforces the limits on time and memory of one call, by ending its
// context with a *report.LimitError as the cause, and reports its progress.
type Watcher struct {
	Context  context.Context
	States   atomic.Int64 // for the caller to keep up to date
	Frontier atomic.Int64 // likewise
	verdict  atomic.Pointer[report.Verdict]
	started  time.Time
	cancel   context.CancelCauseFunc
	running  sync.WaitGroup
}

// Watch starts a watcher, which the caller must stop. The limits have their defaults applied.
func Watch(ctx context.Context, limits report.Limits, progress func(report.Progress)) *Watcher {
	w := &Watcher{started: time.Now()}
	w.Announce("")
	w.Context, w.cancel = context.WithCancelCause(ctx)
	w.running.Go(func() { w.run(limits, progress) })
	return w
}

// What a call may spend after a limit, on showing how far it got.
const (
	overtime      = 2 * time.Second
	overtimeBytes = 128 << 20
)

// Overtime starts a watcher for that.
func Overtime(ctx context.Context, limits report.Limits) *Watcher {
	if limits.Timeout > 0 {
		limits.Timeout = overtime
	}
	if limits.MaxMemory > 0 {
		limits.MaxMemory = max(limits.MaxMemory, memoryInUse()) + overtimeBytes
	}
	return Watch(ctx, limits, nil)
}

// Stop ends the context. No progress is reported after it has returned.
func (w *Watcher) Stop() {
	w.cancel(nil)
	w.running.Wait()
}

// Announce adds a verdict to the progress, while the work that explains it goes on.
func (w *Watcher) Announce(verdict report.Verdict) { w.verdict.Store(&verdict) }

// Seconds returns the time since the start.
func (w *Watcher) Seconds() float64 { return float64(time.Since(w.started).Microseconds()) / 1e6 }

func (w *Watcher) run(limits report.Limits, progress func(report.Progress)) {
	ticker := time.NewTicker(watchInterval)
	defer ticker.Stop()
	var deadline <-chan time.Time
	if limits.Timeout > 0 {
		deadline = time.After(limits.Timeout)
	}
	var meter rateMeter
	for look := 1; ; look++ {
		select {
		case <-w.Context.Done():
			return
		case <-deadline:
			w.cancel(&report.LimitError{Limit: report.TimeLimit, Reason: fmt.Sprintf("the time limit of %v was reached", limits.Timeout)})
		case <-ticker.C:
			if limits.MaxMemory > 0 && overdrawn(limits.MaxMemory) {
				w.cancel(memoryLimit(limits))
			} else if progress != nil && look%looksPerReport == 0 {
				now := reading{w.States.Load(), w.Seconds()}
				progress(report.Progress{
					States: now.states, Rate: meter.rate(now), Frontier: w.Frontier.Load(),
					Memory: memoryInUse(), Seconds: now.seconds, Verdict: *w.verdict.Load(),
				})
			}
		}
	}
}

func memoryLimit(limits report.Limits) *report.LimitError {
	reason := fmt.Sprintf("the memory limit of %d MB was reached", limits.MaxMemory>>20)
	if limits.MemoryOrigin != "" {
		reason = fmt.Sprintf("the memory limit of %d MB, which is what is safe under %s, was reached", limits.MaxMemory>>20, limits.MemoryOrigin)
	}
	return &report.LimitError{Limit: report.MemoryLimit, Reason: reason}
}

// overdrawn reports whether the process needs more than a limit. Garbage does
// not count, unless so little is left that collecting would be all that it did.
func overdrawn(limit int64) bool {
	if memoryInUse() <= limit {
		return false
	}
	debug.FreeOSMemory()
	return memoryInUse() > limit-limit/16
}

// memoryInUse returns the bytes that the process holds from the system.
func memoryInUse() int64 {
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples)
	return int64(samples[0].Value.Uint64() - samples[1].Value.Uint64())
}
