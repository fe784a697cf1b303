package lsp

import (
	"context"
	"errors"
	"io"

	"go.uber.org/zap"

	"maudelens/internal/worker"
)

// Work does jobs for a server, which writes to in and reads from out. It returns
// as soon as in ends, since the server has then gone; the caller must exit, to
// stop the engine.
func Work(ctx context.Context, in io.Reader, out io.Writer) error { return worker.Serve(ctx, in, out) }

// job starts the description of some work on a subject of the document.
func (d *document) job(s worker.Subject) worker.Job {
	return worker.Job{Sources: worker.SourcesOf(d.snapshot), Subject: s, Limits: d.workspace.settings.limits()}
}

// perform does a job in a child process, which it kills when ctx ends. The
// report may have output even when there is an error.
func (s *server) perform(ctx context.Context, j worker.Job, observer worker.Observer) (worker.Report, error) {
	report, err := s.workers.Do(ctx, j, observer)
	if crash, ok := errors.AsType[*worker.CrashError](err); ok {
		s.log.Error("the child process died", zap.Error(crash.Exit), zap.String("stderr", shorten(crash.Stderr, 4000)))
	}
	return report, err
}
