package lsp

import (
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	"maudelens/analysis"
	"maudelens/engine"
	"maudelens/internal/worker"
)

// An outcome is the latest check of a property or run of a command.
type outcome struct {
	path   string         // of its file, which may be renamed
	basis  analysis.Basis // of the text that was used
	number int            // later outcomes have greater ones
	adhoc  *adhoc         // what was asked, if it is not written in the file

	running  bool
	queued   bool // running, but waiting for a process
	progress engine.Progress
	cancel   context.CancelCauseFunc
	done     chan struct{} // closed when it is no longer running

	check *engine.CheckResult
	spans resultSpans // of the locations in check
	// A command's output, and why it is incomplete.
	output, failure string
	cut             bool // the output was too long to keep
}

// A resultStore holds the outcomes of each file by id, whether or not the file
// is open. It hands out copies.
type resultStore struct {
	changed func()

	mu      sync.Mutex
	files   map[string]map[string]*outcome
	started int
	doomed  map[workKey]*time.Timer // for what has gone from the text or the disk, and may come back
}

// mostOutcomes bounds the outcomes of one file, most of which would be of
// properties that have since been edited away.
const mostOutcomes = 500

func (r *resultStore) of(path string) map[string]outcome {
	r.mu.Lock()
	defer r.mu.Unlock()
	copies := make(map[string]outcome, len(r.files[path]))
	for id, o := range r.files[path] {
		copies[id] = *o
	}
	return copies
}

func (r *resultStore) paths() []string {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Sorted(maps.Keys(r.files))
}

// record keeps the outcome of some work while it runs, and returns it. If the
// same work is running on the same text, it waits for that instead. The observer,
// which must have both functions, hears what the work reports.
func (r *resultStore) record(ctx context.Context, path, id string, start outcome, observer worker.Observer, work func(context.Context, worker.Observer) outcome) (result outcome) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	start.path, start.running, start.cancel, start.done = path, true, cancel, make(chan struct{})
	o, previous := r.enter(path, id, &start)
	if o != &start {
		observer.Queued(false)
		defer context.AfterFunc(ctx, func() { o.cancel(nil) })()
		<-o.done
		r.mu.Lock()
		defer r.mu.Unlock()
		return *o
	}
	// Even a panic must not leave it running.
	result = outcome{failure: "internal error", check: &engine.CheckResult{Verdict: engine.Unknown, Reason: "internal error"}}
	defer close(o.done)
	defer r.update(func() {
		// Work that was cancelled in the queue takes nothing away.
		if o.queued && r.files[o.path][id] == o {
			r.set(o.path, id, previous)
		}
		result.path = o.path
		o.running, o.queued = false, false
		o.check, o.spans, o.output, o.failure, o.cut = result.check, result.spans, result.output, result.failure, result.cut
	})
	result = work(ctx, worker.Observer{
		Queued: func(queued bool) {
			r.update(func() { o.queued, o.progress = queued, engine.Progress{} })
			observer.Queued(queued)
		},
		Progress: func(p engine.Progress) {
			r.update(func() { o.progress = p })
			observer.Progress(p)
		},
	})
	result.basis = start.basis
	return result
}

// enter returns the running outcome that next should wait for. If there is none,
// it records and returns next, with the outcome that this replaces.
func (r *resultStore) enter(path, id string, next *outcome) (entered, previous *outcome) {
	r.update(func() {
		if previous = r.files[path][id]; previous != nil && previous.running {
			if previous.basis == next.basis {
				entered = previous
				return
			}
			previous.cancel(nil)
			previous = nil
		}
		r.started++
		next.number, entered = r.started, next
		if r.set(path, id, next); len(r.files[path]) > mostOutcomes {
			maps.DeleteFunc(r.files[path], func(_ string, o *outcome) bool { return !o.running && o.number <= r.started-mostOutcomes })
		}
	})
	return entered, previous
}

// set replaces an outcome, or removes it for nil. The caller holds the lock.
func (r *resultStore) set(path, id string, o *outcome) {
	if o == nil {
		if delete(r.files[path], id); len(r.files[path]) == 0 {
			delete(r.files, path)
		}
		return
	}
	if r.files == nil {
		r.files = map[string]map[string]*outcome{}
	}
	if r.files[path] == nil {
		r.files[path] = map[string]*outcome{}
	}
	r.files[path][id], o.path = o, path
}

func (r *resultStore) update(edit func()) {
	defer r.changed()
	r.mu.Lock()
	defer r.mu.Unlock()
	edit()
}

// adopt gives the finished outcome of an ad-hoc check to the written property
// that states its claim, unless that has a later one.
func (r *resultStore) adopt(path, adhocID string, written *property) {
	r.update(func() {
		from, own := r.files[path][adhocID], r.files[path][written.id]
		if from == nil || from.running {
			return
		}
		if own == nil || !own.running && own.number < from.number {
			moved, result := *from, *from.check
			result.Property.Refute = written.kind == "refute"
			moved.adhoc, moved.check = nil, &result
			r.set(path, written.id, &moved)
		}
		r.set(path, adhocID, nil)
	})
}

// cancel stops the work with an id in a file. An empty id stands for any.
func (r *resultStore) cancel(path, id string) {
	for key, o := range r.of(path) {
		if id == "" || id == key {
			o.cancel(nil)
		}
	}
}

// clear forgets one outcome of a file, or all if the id is empty.
func (r *resultStore) clear(path, id string) {
	r.cancel(path, id)
	r.update(func() {
		if r.set(path, id, nil); id == "" {
			delete(r.files, path)
		}
	})
}

// move gives the outcomes of a file to its new path, in place of any that are there.
func (r *resultStore) move(from, to string) {
	r.clear(to, "")
	r.update(func() {
		for id, o := range r.files[from] {
			r.spare(workKey{from, id})
			r.set(to, id, o)
		}
		r.spare(workKey{path: from})
		r.spare(workKey{path: to})
		delete(r.files, from)
	})
}
