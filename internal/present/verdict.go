package present

import (
	"fmt"
	"slices"
	"strings"

	"maudelens/engine/report"
)

// An Outcome says how a result compares with what its property claims.
type Outcome string

// The outcomes, in the order in which a Tally lists them.
const (
	Passed  Outcome = "passed"
	Vacuous Outcome = "vacuous" // as claimed, but only because there is no execution
	Failed  Outcome = "failed"
	Faulty  Outcome = "with errors" // it could not be checked, so OutcomeOf never gives this
	Unknown Outcome = "unknown"
)

// OutcomeOf compares a verdict with its claim.
func OutcomeOf(result *report.CheckResult) Outcome {
	switch {
	case result.Verdict == report.Unknown:
		return Unknown
	case !result.Passed():
		return Failed
	case result.Vacuous:
		return Vacuous
	}
	return Passed
}

// A Tally counts the outcomes of several properties.
type Tally map[Outcome]int

// String gives "3 passed, 1 vacuous, 2 failed".
func (t Tally) String() string {
	parts := []string{fmt.Sprintf("%d %s", t[Passed], Passed)}
	for _, outcome := range []Outcome{Vacuous, Failed, Faulty, Unknown} {
		if t[outcome] > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", t[outcome], outcome))
		}
	}
	return strings.Join(parts, ", ")
}

// Verdict gives the verdict, and for a @refute whether it was the expected one.
func Verdict(result *report.CheckResult) string {
	if asks(result) {
		return Amount(result.Quantity)
	}
	text := string(result.Verdict)
	if amount := Amount(result.Quantity); amount != "" {
		text += " with " + amount
	}
	if result.Test != nil && result.Verdict != report.Unknown {
		return testVerdict(result)
	}
	if result.Vacuous {
		text += " vacuously"
	}
	switch {
	case !result.Property.Refute || result.Verdict == report.Unknown:
		return text
	case result.Passed():
		return text + ", as expected"
	}
	return text + ", but a counterexample was expected"
}

// Title gives a whole result in one short line, for where there is no room for
// Caveats. A result that is unknown or vacuous starts with neither ✓ nor ✗.
func Title(result *report.CheckResult) string {
	switch {
	case result.Verdict == report.Unknown:
		return "? unknown: " + Brief(result.Reason, 80)
	case asks(result):
		return Verdict(result) + " (" + Effort(result.States, result.Seconds) + ")"
	case result.Vacuous:
		return "∅ vacuous: it holds only because there is no execution"
	}
	text := "✗ " + Verdict(result)
	if result.Passed() {
		text = "✓ " + Verdict(result)
	}
	if result.Biased && !result.Property.Refute {
		text += " with biased matchrew"
	}
	if len(result.Doubts) > 0 {
		text += ", but with " + Count(len(result.Doubts), "doubt")
	}
	return text + " (" + Effort(result.States, result.Seconds) + ")"
}

// Claim gives a property as an @check comment has it.
func Claim(p report.PropertyInfo) string {
	if p.Initial == "" {
		return p.Formula
	}
	text := p.Initial + " |= " + p.Formula
	if p.Strategy != "" {
		text += " using " + p.Strategy
	}
	if len(p.Opaque) > 0 {
		text += " opaque " + strings.Join(p.Opaque, " ")
	}
	if len(p.Assumptions) > 0 {
		text += " assuming " + strings.Join(p.Assumptions, ", ")
	}
	return strings.Join(append([]string{text}, p.Options...), " ")
}

// Effort gives "1,200 states, 35 ms", or only the time if there are no states.
func Effort(states int64, seconds float64) string {
	text := fmt.Sprintf("%.1f s", seconds)
	if seconds < 1 {
		text = fmt.Sprintf("%.0f ms", max(seconds*1000, 1))
	}
	if states == 0 {
		return text
	}
	return Count(states, "state") + ", " + text
}

// Method gives the effort of a check, after its logic unless that is LTL.
func Method(result *report.CheckResult) string {
	text := Effort(result.States, result.Seconds)
	if s := result.Simulation; s != nil && !s.Automatic {
		text = Count(s.Runs, "run") + ", " + text
	}
	if result.Logic != "" && result.Logic != "LTL" {
		return result.Logic + ", " + text
	}
	return text
}

var limitFlags = map[report.Limit]string{
	report.StateLimit: "--max-states", report.MemoryLimit: "--max-memory", report.TimeLimit: "--timeout",
}

// Caveats returns the sentences that qualify a verdict, with the flags that answer them.
func Caveats(result *report.CheckResult) []string {
	var sentences []string
	if result.Vacuous {
		sentences = append(sentences, "The strategy allows no execution from this term, so every formula holds.")
	}
	if result.Biased {
		sentences = append(sentences, "A matchrew rewrote its subterms in order. Use --full-matchrew to check every interleaving.")
	}
	if flag := limitFlags[result.Limit]; flag != "" && result.Path != nil {
		sentences = append(sentences, "If the work on that state does end, raise "+flag+".")
	} else if flag != "" && result.Simulation == nil {
		sentences = append(sentences, "If the model is finite, raise "+flag+".")
	}
	return slices.Concat(sentences, searchCaveats(result), result.Notes)
}

// NeverTrue words the hint about a proposition, to be followed by where.
func NeverTrue(name string) string { return "the proposition " + name + " is never true" }

// NeverFired words the hint about a rule, to be followed by where.
func NeverFired(name string) string {
	if strings.Trim(name, "`") == "unlabeled" {
		return "an unlabeled rule never fired"
	}
	return "the rule " + name + " never fired"
}

// Unfair words what a loop is unfair to, with its cure.
func Unfair(unfair report.Unfairness) string {
	return fmt.Sprintf("%s; assuming `%s` rules this loop out", unfair.Message, unfair.Assumption)
}

// Finding ends a report of progress with the verdict, if the search has one.
func Finding(p report.Progress) string {
	switch p.Verdict {
	case report.Holds:
		return "; no violation, looking for doubts"
	case report.Violated:
		return "; found a violation, shortening its trace"
	}
	return ""
}

// Doubts returns a line for each doubt. The function place names a location.
func Doubts(result *report.CheckResult, place func(*report.Location) string) []string {
	var lines []string
	for _, doubt := range result.Doubts {
		line := "doubt: " + doubt.Message
		if doubt.Location != nil {
			line += " (" + place(doubt.Location) + ")"
		}
		lines = append(lines, line+" ["+doubt.Code+"]")
	}
	return lines
}

// mostHints keeps a large module from burying the verdict. The JSON has them all.
const mostHints = 8

// Hints returns the signs that a property holds, or fails, for the wrong reason.
// The function place names a location.
func Hints(result *report.CheckResult, place func(*report.Location) string) []string {
	var lines []string
	add := func(word func(string) string, unused []report.Unused, noun string) {
		for i, item := range unused {
			if i == mostHints {
				lines = append(lines, "and "+Count(len(unused)-i, "more such "+noun))
				break
			}
			line := word(item.Name) + " in the states explored"
			if item.Location != nil {
				line += " (" + place(item.Location) + ")"
			}
			lines = append(lines, line)
		}
	}
	for _, unfair := range result.Unfair {
		lines = append(lines, Unfair(unfair))
	}
	add(NeverTrue, result.NeverTrue, "proposition")
	add(NeverFired, result.UnfiredRules, "rule")
	return lines
}
