package worker

import (
	"context"
	"errors"
	"os"
	"strings"
	"testing"

	"maudelens/analysis"
	"maudelens/engine"
)

// The test binary also plays the child.
const childArgument = "-as-child"

func TestMain(m *testing.M) {
	if os.Args[len(os.Args)-1] == childArgument {
		_ = Serve(context.Background(), os.Stdin, os.Stdout)
		return
	}
	m.Run()
}

const counter = `load model-checker
mod COUNTER is
  protecting NAT . including MODEL-CHECKER .
  op at : Nat -> State [ctor] .
  op never : -> Prop [ctor] .
  var N : Nat .
  rl [up] : at(N) => at(s N) .
endm
`

var counterSources = &Sources{Root: "counter.maude", Files: map[string]string{"counter.maude": counter}}

func newPool(t *testing.T, capacity Capacity) *Pool {
	t.Parallel()
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	p := NewPool([]string{self, childArgument}, capacity)
	t.Cleanup(p.Close)
	return p
}

func reduction(term string) Job {
	return Job{Sources: counterSources, Subject: Subject{Term: term}, Run: &RunOptions{}}
}

func endlessCheck() Job {
	claim := &analysis.Claim{Initial: "at(0)", Formula: "[] ~ never"}
	return Job{Sources: counterSources, Subject: Subject{Claim: claim}, Check: &engine.CheckOptions{}}
}

func TestAChildStaysForSeveralJobs(t *testing.T) {
	child, err := newPool(t, Capacity{1, 1 << 30}).Start(t.Context(), engine.Limits{}, nil)
	if err != nil {
		t.Fatal(err)
	}
	for i, c := range []struct{ term, want string }{{"2 + 3", ": 5"}, {"2 +", "error"}, {"2 * 3", ": 6"}} {
		job := reduction(c.term)
		if i > 0 {
			job.Sources = nil
		}
		report, err := child.Do(t.Context(), job, nil)
		if (err != nil) != (c.want == "error") || err == nil && !strings.Contains(report.Output, c.want) {
			t.Errorf("%s gives %q, %v", c.term, report.Output, err)
		}
	}
	child.Close()
	if _, err := child.Do(t.Context(), reduction("0"), nil); err == nil {
		t.Error("a closed child answers")
	}
}

func TestAJobWaitsForAPlace(t *testing.T) {
	p := newPool(t, Capacity{1, 64 << 30})
	long, cancel := context.WithCancel(t.Context())
	defer cancel()
	running, ended := make(chan bool, 1000), make(chan error)
	go func() {
		_, err := p.Do(long, endlessCheck(), Observer{Progress: func(engine.Progress) { running <- true }})
		ended <- err
	}()
	<-running
	var heard []bool
	report, err := p.Do(t.Context(), reduction("1 + 1"), Observer{Queued: func(queued bool) {
		heard = append(heard, queued)
		cancel()
	}})
	if err != nil || !strings.Contains(report.Output, ": 2") || len(heard) != 2 || !heard[0] || heard[1] {
		t.Errorf("got %q, %v, after %v", report.Output, err, heard)
	}
	if err := <-ended; !errors.Is(err, ErrCancelled) {
		t.Errorf("the first job ends with %v", err)
	}
}

func TestAJobThatOutgrowsItsShareStartsAgain(t *testing.T) {
	if testing.Short() {
		t.Skip("fills a whole share of memory, which takes minutes under the race detector")
	}
	const limit = leastMemory + 1<<20
	p := newPool(t, Capacity{2, limit + leastMemory})
	other, err := p.Start(t.Context(), engine.Limits{MaxMemory: limit}, nil)
	if err != nil {
		t.Fatal(err)
	}
	job, waited := endlessCheck(), false
	job.Limits.MaxMemory = limit
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err = p.Do(ctx, job, Observer{Queued: func(queued bool) {
		if waited = queued; queued {
			cancel()
		}
	}})
	other.Close()
	if !waited || !errors.Is(err, ErrCancelled) {
		t.Errorf("a share that was too small gives %v, and not a wait for the whole limit", err)
	}
}

func TestQueue(t *testing.T) {
	q := &queue{capacity: Capacity{Processes: 3, Memory: 10}}
	try := func(least, most, want int64) {
		t.Helper()
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		if got, _ := q.acquire(ctx, least, most, func(queued bool) {
			if queued {
				cancel()
			}
		}); got != want {
			t.Errorf("asking for %d to %d with %v in use gives %d, want %d", least, most, q.used, got, want)
		}
	}
	try(20, 20, 20) // alone
	try(1, 4, 0)
	q.release(20)
	try(1, 6, 6)
	try(6, 6, 0)
	try(1, 1, 1)
	try(1, 6, 3) // what is left
	q.release(6)
	try(1, 1, 1)
	try(1, 1, 0) // no process is left
	if len(q.waiting) > 0 {
		t.Errorf("%d cancelled requests still wait", len(q.waiting))
	}
}
