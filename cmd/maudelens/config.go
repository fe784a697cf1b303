package main

import (
	"cmp"
	"runtime"

	"github.com/spf13/cobra"

	"maudelens/engine"
	"maudelens/internal/suite"
)

// givenLimits returns the limits that the command line has, with 0 for the others, and the names of their flags.
func givenLimits(cmd *cobra.Command, all engine.Limits) (given engine.Limits, names []string) {
	has := func(name string) bool {
		if cmd.Flags().Changed(name) {
			names = append(names, name)
		}
		return cmd.Flags().Changed(name)
	}
	if has("max-states") {
		given.MaxStates = all.MaxStates
	}
	if has("max-rewrites") {
		given.MaxRewrites = all.MaxRewrites
	}
	if has("max-memory") {
		given.MaxMemory = all.MaxMemory
	}
	// For these two, the user's 0 must not read as "not given".
	if has("timeout") {
		given.Timeout = cmp.Or(all.Timeout, -1)
	}
	if has("workers") {
		given.Workers = cmp.Or(all.Workers, runtime.GOMAXPROCS(0))
	}
	return given, names
}

// configureLimits has a verb whose first argument is a file take, from that
// file's maudelens.toml, the limits that the command line leaves open.
func configureLimits(cmd *cobra.Command, limits *engine.Limits) {
	cmd.PreRunE = func(cmd *cobra.Command, args []string) error {
		if len(args) == 0 {
			return nil
		}
		path, err := resolveFile(args[0])
		if err != nil {
			return err
		}
		given, _ := givenLimits(cmd, *limits)
		set := suite.Limits(given, suite.ConfigOf(path))
		limits.MaxStates, limits.MaxRewrites = cmp.Or(set.MaxStates, limits.MaxStates), cmp.Or(set.MaxRewrites, limits.MaxRewrites)
		limits.Timeout, limits.Workers = cmp.Or(set.Timeout, limits.Timeout), set.Workers
		if set.MaxMemory != 0 {
			limits.MaxMemory, limits.MemoryOrigin = set.MaxMemory, ""
		}
		return nil
	}
}

// refuseConfig returns the faults of the configuration of a file or a folder.
func refuseConfig(path string) error { return suite.ConfigOf(path).Err(displayPath) }
