package lsp

import (
	"errors"
	"slices"
	"time"
)

// returnPeriod is how long work outlasts its text, and results their file. A stray
// key is taken back within it, and a file that is being renamed turns up again.
const returnPeriod = 2 * time.Second

var errEdited = errors.New("it was cancelled by an edit of its text")

// A workKey names the outcome of an id in a file, or all of a file's if the id is empty.
type workKey struct{ path, id string }

// doom does something after the return period, unless spare comes first. The caller holds the lock.
func (r *resultStore) doom(key workKey, end func()) {
	if r.doomed[key] != nil {
		return
	}
	if r.doomed == nil {
		r.doomed = map[workKey]*time.Timer{}
	}
	var timer *time.Timer
	timer = time.AfterFunc(returnPeriod, func() {
		r.mu.Lock()
		due := r.doomed[key] == timer
		if due {
			delete(r.doomed, key)
		}
		r.mu.Unlock()
		if due {
			end()
		}
	})
	r.doomed[key] = timer
}

// spare undoes doom. The caller holds the lock.
func (r *resultStore) spare(key workKey) {
	if timer := r.doomed[key]; timer != nil {
		timer.Stop()
		delete(r.doomed, key)
	}
}

// noteWritten takes note that a file exists. The work on each id that is not written in it will be stopped.
func (r *resultStore) noteWritten(path string, written func(id string) bool) {
	running := map[string]bool{}
	for id, o := range r.of(path) {
		if o.running && o.adhoc == nil {
			running[id] = written(id)
		}
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.spare(workKey{path: path})
	for id, isWritten := range running {
		if o := r.files[path][id]; o != nil && !isWritten {
			r.doom(workKey{path, id}, func() { o.cancel(errEdited) })
		} else {
			r.spare(workKey{path, id})
		}
	}
}

// noteGone takes note that a file does not exist. Its outcomes will be forgotten.
func (r *resultStore) noteGone(path string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.doom(workKey{path: path}, func() { r.clear(path, "") })
}

// noteOrphans has the work stopped on properties and commands that have been edited or deleted.
func (d *document) noteOrphans() {
	d.workspace.server.results.noteWritten(d.file.Path, func(id string) bool {
		return slices.ContainsFunc(d.properties(), func(p *property) bool { return p.id == id }) ||
			slices.ContainsFunc(d.commands(), func(r *runnable) bool { return r.id == id })
	})
}
