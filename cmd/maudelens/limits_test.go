package main

import (
	"strings"
	"testing"
	"time"

	"github.com/spf13/cobra"

	"maudelens/engine"
	"maudelens/internal/memory"
)

func TestLimitFlags(t *testing.T) {
	const states = engine.DefaultMaxStates
	for flags, want := range map[string]engine.Limits{
		"":                                   {MaxStates: states},
		"--max-states=1e6 --max-memory=512":  {MaxStates: 1_000_000, MaxMemory: 512 << 20},
		"--max-states=0 --max-memory=0":      {MaxStates: -1, MaxMemory: -1},
		"--max-memory=1.5gb --timeout=2.5":   {MaxStates: states, MaxMemory: 3 << 29, Timeout: 2500 * time.Millisecond},
		"--max-memory=64MiB --timeout=1m30s": {MaxStates: states, MaxMemory: 64 << 20, Timeout: 90 * time.Second},
		"--max-memory=4096B --workers=3":     {MaxStates: states, MaxMemory: 4096, Workers: 3},
		"--max-rewrites=0 --workers=0":       {MaxStates: states, MaxRewrites: -1},
	} {
		if want.MaxRewrites == 0 {
			want.MaxRewrites = engine.DefaultMaxRewrites
		}
		want = memory.WithDefault(want)
		cmd := &cobra.Command{}
		limits := limitFlags(cmd)
		if err := cmd.ParseFlags(strings.Fields(flags)); err != nil || *limits != want {
			t.Errorf("%q gives %+v, %v; want %+v", flags, *limits, err, want)
		}
	}
}

func TestProgressLine(t *testing.T) {
	var terminal strings.Builder
	line := progressLine{terminal: &terminal}
	line.report(engine.Progress{States: 1, Seconds: 0.1})
	line.clear()
	line.report(engine.Progress{States: 7, Memory: 3 << 20, Seconds: 2})
	line.clear()
	line.clear()
	if got, want := terminal.String(), "\r\x1b[K7 states, 3 MB, 2 s\r\x1b[K"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
