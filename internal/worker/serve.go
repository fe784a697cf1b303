package worker

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"sync"
	"time"

	"maudelens/analysis"
	"maudelens/engine"
	"maudelens/internal/jsonstream"
	"maudelens/internal/memory"
)

// The least times before the first report of progress, and between two. An editor
// redraws for each report.
const (
	firstProgress    = 250 * time.Millisecond
	progressInterval = time.Second
)

// shortJob is how long a job that yields keeps the priority of its parent.
const shortJob = 500 * time.Millisecond

// Serve does the jobs of a parent, which writes to in and reads from out. It
// returns as soon as in ends, since the parent has then gone; the caller must
// exit, to stop the engine. That is an error only in the middle of a job.
func Serve(ctx context.Context, in io.Reader, out io.Writer) error {
	s := &session{out: out}
	decoder := json.NewDecoder(in)
	turn := make(chan struct{}, 1) // full while a job runs
	for {
		var job Job
		switch err := decoder.Decode(&job); {
		case errors.Is(err, io.EOF) && len(turn) == 0:
			return nil
		case errors.Is(err, io.EOF):
			return errors.New("the parent process has gone")
		case err != nil:
			return fmt.Errorf("reading the job: %w", err)
		}
		turn <- struct{}{}
		go func() {
			report, err := s.perform(ctx, &job, s.throttledProgress())
			answer := message{Report: report}
			if err != nil {
				answer.Error = err.Error()
			}
			<-turn
			s.send(answer)
		}()
	}
}

// A session is what a child keeps from one job to the next.
type session struct {
	snapshot *analysis.Snapshot

	writing sync.Mutex
	out     io.Writer
}

func (s *session) send(m message) {
	s.writing.Lock()
	defer s.writing.Unlock()
	// A closed pipe also ends the input, so only a value that has no JSON matters.
	out := bufio.NewWriterSize(s.out, 1<<16)
	if err := jsonstream.Write(out, m); err != nil {
		if out.Reset(s.out); m.Progress == nil {
			_ = jsonstream.Write(out, message{Error: "the answer cannot be sent: " + err.Error()})
		}
	}
	_ = out.Flush()
}

func (s *session) throttledProgress() func(engine.Progress) {
	var mu sync.Mutex
	due := time.Now().Add(firstProgress)
	return func(p engine.Progress) {
		mu.Lock()
		defer mu.Unlock()
		if now := time.Now(); !now.Before(due) {
			due = now.Add(progressInterval)
			s.send(message{Progress: &p})
		}
	}
}

func (s *session) perform(ctx context.Context, j *Job, progress func(engine.Progress)) (report Report, err error) {
	if j.Yields {
		defer time.AfterFunc(shortJob, lowerPriority).Stop()
	}
	if j.Sources != nil {
		reader := analysis.NewSession()
		reader.Partial, reader.Unedited = true, true
		if s.snapshot, err = reader.Analyze(ctx, j.Sources, j.Sources.Root); err != nil {
			return report, err
		}
	}
	if s.snapshot == nil {
		return report, errors.New("the first job has no sources")
	}
	j.Limits = memory.WithDefault(j.Limits)
	if j.Inspect != nil {
		return answer(ctx, s.snapshot, j, progress)
	}
	if j.Run != nil {
		return run(ctx, s.snapshot, j, progress)
	}
	if j.Test != nil {
		report, err = test(ctx, s.snapshot, j, progress)
		return report, withCause(s.snapshot, err)
	}
	p, err := j.Subject.FindProperty(s.snapshot)
	switch {
	case err != nil:
	case j.Check != nil:
		j.Check.Limits, j.Check.Progress, j.Check.Compact = j.Limits, progress, true
		if report.Check, err = engine.Check(ctx, s.snapshot, p, *j.Check); err == nil {
			report.Limit = report.Check.Limit
		}
	case j.Graph != nil:
		j.Graph.Limits, j.Graph.Progress, j.Graph.Compact = j.Limits, progress, true
		if report.Graph, err = engine.Graph(ctx, s.snapshot, p, *j.Graph); err == nil {
			report.Limit = report.Graph.Limit
		}
	case j.Synthesis != nil:
		j.Synthesis.Limits, j.Synthesis.Progress = j.Limits, progress
		if report.Synthesis, err = engine.Synthesize(ctx, s.snapshot, p, *j.Synthesis); err == nil {
			report.Limit = report.Synthesis.Limit
		}
	case j.Column != nil:
		report.Column, err = engine.Column(ctx, s.snapshot, p, j.Column.Trace, j.Column.Term, j.Limits)
	default:
		err = errors.New("the job does not say what to do")
	}
	if limit, ok := errors.AsType[*engine.LimitError](err); ok {
		report.Limit = limit.Limit
	}
	return report, withCause(s.snapshot, err)
}

// withCause adds the first error in the source to a refusal that it caused.
func withCause(snapshot *analysis.Snapshot, err error) error {
	var input *engine.InputError
	if !errors.As(err, &input) || FirstError(input.Diagnostics) == nil {
		return err
	}
	if at, ok := snapshot.Locate(input.Diagnostics[0].Span); ok && at.File.Syntax != nil {
		line, _ := at.Position()
		return fmt.Errorf("%w; see %s:%d", err, filepath.Base(at.File.Path), line)
	}
	return FirstError(input.Diagnostics)
}
