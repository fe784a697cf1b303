package lsp

import (
	"context"
	"maps"
	"slices"
	"sync"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine"
)

// An outcome is the latest check of a property or run of a command.
type outcome struct {
	basis  analysis.Basis // of the text that was used
	number int            // later outcomes have greater ones
	adhoc  *adhoc         // what was asked, if it is not written in the file

	running  bool
	progress engine.Progress
	cancel   context.CancelFunc
	done     chan struct{} // closed when it is no longer running

	check *engine.CheckResult
	spans map[engine.Location]theory.Span // of the locations in check
	// A command's output, and why it is incomplete.
	output, failure string
}

// A resultStore holds the outcomes of each file by id. It hands out copies.
type resultStore struct {
	changed func()

	mu      sync.Mutex
	files   map[string]map[string]*outcome
	started int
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
// same work is running on the same text, it waits for that instead.
func (r *resultStore) record(ctx context.Context, path, id string, start outcome, work func(context.Context, func(engine.Progress)) outcome) outcome {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	start.running, start.cancel, start.done = true, cancel, make(chan struct{})
	o := r.enter(path, id, &start)
	if o != &start {
		defer context.AfterFunc(ctx, o.cancel)()
		<-o.done
		r.mu.Lock()
		defer r.mu.Unlock()
		return *o
	}
	// Even a panic must not leave it running.
	result := outcome{failure: "internal error", check: &engine.CheckResult{Verdict: engine.Unknown, Reason: "internal error"}}
	defer close(o.done)
	defer r.update(func() {
		o.running, o.check, o.spans, o.output, o.failure = false, result.check, result.spans, result.output, result.failure
	})
	result = work(ctx, func(p engine.Progress) { r.update(func() { o.progress = p }) })
	result.basis = start.basis
	return result
}

// enter returns the running outcome that next should wait for, or else records next.
func (r *resultStore) enter(path, id string, next *outcome) (entered *outcome) {
	r.update(func() {
		if old := r.files[path][id]; old != nil && old.running {
			if old.basis == next.basis {
				entered = old
				return
			}
			old.cancel()
		}
		if r.files == nil {
			r.files = map[string]map[string]*outcome{}
		}
		if r.files[path] == nil {
			r.files[path] = map[string]*outcome{}
		}
		r.started++
		next.number, r.files[path][id], entered = r.started, next, next
		if len(r.files[path]) > mostOutcomes {
			maps.DeleteFunc(r.files[path], func(_ string, o *outcome) bool { return !o.running && o.number <= r.started-mostOutcomes })
		}
	})
	return entered
}

func (r *resultStore) update(edit func()) {
	defer r.changed()
	r.mu.Lock()
	defer r.mu.Unlock()
	edit()
}

// cancel stops the work with an id in a file. An empty path or id stands for any.
func (r *resultStore) cancel(path, id string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for file, outcomes := range r.files {
		for key, o := range outcomes {
			if (path == "" || path == file) && (id == "" || id == key) {
				o.cancel()
			}
		}
	}
}

// clear forgets one outcome of a file, or all if the id is empty.
func (r *resultStore) clear(path, id string) {
	r.cancel(path, id)
	r.update(func() {
		if delete(r.files[path], id); id == "" || len(r.files[path]) == 0 {
			delete(r.files, path)
		}
	})
}
