package worker

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os/exec"
	"strings"
	"sync"
	"time"

	"maudelens/engine"
	"maudelens/internal/jsonstream"
)

// ErrCancelled is the error of a job whose context ended.
var ErrCancelled = errors.New("it was cancelled")

// A CrashError says that a child ended without answering.
type CrashError struct {
	Exit   error
	Stderr string
}

func (e *CrashError) Error() string {
	cause := "no reason given"
	if line, _, _ := strings.Cut(strings.TrimSpace(e.Stderr), "\n"); line != "" {
		cause = fmt.Sprintf("%.200s", line)
	} else if e.Exit != nil {
		cause = e.Exit.Error()
	}
	return "the checking process ended without an answer (" + cause + ")"
}

// A Child is a process that does jobs, one at a time.
type Child struct {
	memory int64 // its share, if that is less than the limit that it asked for
	// end kills the process, waits for it and frees its place in the pool.
	end func() *CrashError

	busy sync.Mutex
	in   *json.Encoder
	out  jsonstream.Decoder
}

// startChild calls ended when there is no process any more, also if none started.
func startChild(commandLine []string, ended func()) (*Child, error) {
	if len(commandLine) == 0 {
		ended()
		return nil, errors.New("maudelens cannot find its own program to run")
	}
	process := exec.Command(commandLine[0], commandLine[1:]...)
	var stderr boundedText
	process.Stderr, process.WaitDelay = &stderr, time.Second
	// The pipe stays open until Wait, and its end tells the child that the parent has gone.
	stdin, inErr := process.StdinPipe()
	stdout, outErr := process.StdoutPipe()
	if err := errors.Join(inErr, outErr, process.Start()); err != nil {
		ended()
		return nil, fmt.Errorf("the checking process did not start: %w", err)
	}
	return &Child{in: json.NewEncoder(stdin), out: jsonstream.NewDecoder(stdout), end: sync.OnceValue(func() *CrashError {
		defer ended()
		_ = process.Process.Kill() // it may have exited
		exit := process.Wait()
		return &CrashError{exit, stderr.String()}
	})}, nil
}

// Close ends the process, and any job that it is doing.
func (c *Child) Close() { _ = c.end() }

// Do performs a job, and tells progress how it goes unless that is nil. The
// report may have output even when there is an error. If ctx ends first the
// child is closed, since not all of the engine's work can be interrupted.
func (c *Child) Do(ctx context.Context, job Job, progress func(engine.Progress)) (Report, error) {
	c.busy.Lock()
	defer c.busy.Unlock()
	defer context.AfterFunc(ctx, c.Close)()
	if c.memory > 0 {
		job.Limits.MaxMemory = c.memory
	}
	var last message
	err := c.in.Encode(job)
	for err == nil {
		last = message{}
		if err = c.out.Decode(&last); err != nil || last.Progress == nil {
			break
		}
		if progress != nil {
			progress(*last.Progress)
		}
	}
	switch {
	case ctx.Err() != nil:
		c.Close()
		return Report{}, ErrCancelled
	case err != nil:
		return Report{}, c.end()
	case last.Error != "":
		return last.Report, errors.New(last.Error)
	}
	return last.Report, nil
}
