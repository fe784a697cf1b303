package lsp

import (
	"context"
	"errors"
	"io"
	"sync"

	"go.uber.org/zap"

	"maudelens/internal/present"
	"maudelens/internal/suite"
	"maudelens/internal/worker"
)

// Work does jobs for a server, which writes to in and reads from out. It returns
// as soon as in ends, since the server has then gone; the caller must exit, to
// stop the engine.
func Work(ctx context.Context, in io.Reader, out io.Writer) error { return worker.Serve(ctx, in, out) }

// job starts the description of some work on a subject of the document.
func (d *document) job(s worker.Subject) worker.Job {
	return worker.Job{Sources: worker.SourcesOf(d.snapshot), Subject: s, Limits: suite.Limits(d.workspace.settings.limits(), d.workspace.config(d.file.Path))}
}

// perform does a job in a child process, which it kills when ctx ends. The
// report may have output even when there is an error.
func (s *server) perform(ctx context.Context, j worker.Job, observer worker.Observer) (worker.Report, error) {
	ctx, done := s.tasks.start(ctx, j.Subject.Path)
	defer done()
	j.Yields = true
	report, err := s.workers.Do(ctx, j, observer)
	if crash, ok := errors.AsType[*worker.CrashError](err); ok {
		s.log.Error("the child process died", zap.Error(crash.Exit), zap.String("stderr", present.Shorten(crash.Stderr, 4000)))
	}
	return report, err
}

// tasks has the work in progress, so that the user can stop it by file.
type tasks struct {
	mu      sync.Mutex
	running map[*task]bool
}

type task struct {
	path   string
	cancel context.CancelFunc
}

// start returns a context that cancel can end, and a function to call when the work is over.
func (t *tasks) start(ctx context.Context, path string) (context.Context, func()) {
	ctx, cancel := context.WithCancel(ctx)
	started := &task{path, cancel}
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.running == nil {
		t.running = map[*task]bool{}
	}
	t.running[started] = true
	return ctx, func() {
		cancel()
		t.mu.Lock()
		defer t.mu.Unlock()
		delete(t.running, started)
	}
}

// each visits the work on a file, or all work for an empty path.
func (t *tasks) each(path string, visit func(*task)) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for running := range t.running {
		if path == "" || running.path == path {
			visit(running)
		}
	}
}

func (t *tasks) cancel(path string) { t.each(path, func(running *task) { running.cancel() }) }

func (t *tasks) move(from, to string) { t.each(from, func(running *task) { running.path = to }) }
