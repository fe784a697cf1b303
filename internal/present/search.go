package present

import (
	"fmt"
	"strings"

	"maudelens/engine/report"
)

// NoViolationIn words what some random runs have covered.
func NoViolationIn(s *report.Simulation) string {
	text := fmt.Sprintf("no violation in %s of up to %s, with seed %d", Count(s.Runs, "random run"), Count(s.Depth, "step"), s.Seed)
	if s.Longest < s.Depth && s.Runs > 0 {
		text += "; the longest took " + Count(s.Longest, "step")
	}
	return text
}

// FoundByRun says where a counterexample of random runs comes from.
func FoundByRun(s *report.Simulation, shortest bool) string {
	text := fmt.Sprintf("A random run with seed %d found this", s.Seed)
	if s.Automatic {
		text += ", beside the exhaustive search"
	}
	if shortest {
		return text + "."
	}
	return text + ". The trace was shrunk, but there may be a shorter one."
}

// searchCaveats returns the sentences on how the model was searched, and on what to try next.
func searchCaveats(result *report.CheckResult) []string {
	var sentences []string
	add := func(format string, args ...any) { sentences = append(sentences, fmt.Sprintf(format, args...)) }
	if s := result.Symmetry; s != nil {
		fixed := ""
		if len(s.Fixed) > 0 {
			fixed = " What the formula names stays fixed: " + strings.Join(s.Fixed, ", ") + "."
		}
		if len(s.Constants) == 0 {
			add("No two constants are left to interchange, so the symmetry saves nothing.%s", fixed)
		} else {
			add("States that differ only by a renaming of %s count as one.%s", strings.Join(s.Constants, ", "), fixed)
		}
	}
	switch s := result.Simulation; {
	case result.Verdict != report.Unknown || result.Limit == "":
	case s != nil && result.Limit != report.RunLimit:
		add("Until then there was %s.", NoViolationIn(s))
	case s != nil || result.Limit == report.StepLimit:
	case result.Covered != nil:
		add("There is no violation within %s.", Count(*result.Covered, "step"))
	case result.Logic != "" && result.Logic != "LTL" && result.States > 0:
		add("This formula of %s needs every state, so the %s explored settle no part of it.", result.Logic, Count(result.States, "state"))
	case result.Limit != report.Cancelled && result.Test == nil:
		add("No execution was covered to any depth.")
	}
	if s := result.Simulation; s != nil && s.Undecided > 0 && result.Verdict == report.Unknown {
		add("The formula failed on %s, but no execution of the strategy was found to go on from there.", Count(s.Undecided, "run"))
	}
	if result.Shard != "" {
		add("This is shard %s; join the shards with `maudelens merge`.", result.Shard)
	}
	if len(result.Growing) > 0 {
		add("The model may be infinite. What keeps growing is %s.", strings.Join(result.Growing, ", and "))
	}
	for _, step := range result.Next {
		// A higher limit has a sentence of its own.
		if flag := limitFlags[result.Limit]; flag == "" || !strings.HasPrefix(step.Option, flag) {
			add("To %s, add %s.", step.Title, step.Option)
		}
	}
	return sentences
}
