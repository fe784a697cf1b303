package present

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"maudelens/engine/report"
)

// Number gives a value with the digits that its error leaves, and never a probability as 1 that is less.
func Number(value, doubt float64) string {
	if math.IsInf(value, 0) {
		return map[bool]string{true: "∞", false: "-∞"}[value > 0]
	}
	digits := 10
	if doubt > 0 && value != 0 {
		digits = min(digits, max(int(math.Floor(math.Log10(math.Abs(value)))-math.Floor(math.Log10(doubt)))+1, 1))
	}
	text := strconv.FormatFloat(value, 'g', digits, 64)
	if rounded, _ := strconv.ParseFloat(text, 64); rounded == 1 && value < 1 {
		return strconv.FormatFloat(value, 'g', min(int(-math.Log10(1-value))+2, 17), 64)
	} else if math.Abs(rounded) >= 1 && math.Abs(rounded) < 1e12 {
		return strconv.FormatFloat(rounded, 'f', -1, 64)
	}
	return text
}

// Interval gives an estimate with its radius.
func Interval(e report.Estimate) string {
	if e.Runs < 2 {
		return "too few runs"
	}
	radius := float64(e.Radius)
	return Number(e.Mean, radius/10) + " ± " + Number(radius, radius/10)
}

var measureNames = map[string]string{
	"probability": "probability", "steps": "expected steps", "time": "expected time", "reward": "expected reward",
}

var modelNames = map[string]string{"dtmc": "a Markov chain", "mdp": "a decision process", "ctmc": "a continuous-time chain"}

// Amount words what a probabilistic check has measured, or is empty.
func Amount(q *report.Quantity) string {
	switch {
	case q == nil || q.Measure == "":
		return ""
	case len(q.Estimates) == 1:
		return "estimate " + Interval(q.Estimates[0])
	case len(q.Estimates) > 1:
		return Count(len(q.Estimates), "estimate")
	case q.Min == nil:
		return q.Measure + " distribution over " + Count(len(q.Distribution), "term")
	}
	end := func(value *report.Number, fraction string) string {
		// The error is that of the larger end, and the smaller is as precise for its size.
		doubt := float64(*q.Error) * 10
		if *value < *q.Max && !math.IsInf(float64(*q.Max), 1) {
			doubt *= float64(*value / *q.Max)
		}
		return cmp.Or(fraction, Number(float64(*value), doubt))
	}
	least, greatest := end(q.Min, q.MinFraction), end(q.Max, q.MaxFraction)
	if least != greatest {
		least += " to " + greatest
	}
	return measureNames[q.Measure] + " " + least
}

// asks reports whether a result is a value, which is neither good nor bad.
func asks(result *report.CheckResult) bool {
	return result.Quantity != nil && result.Asked && result.Verdict == report.Holds
}

// mostDecisions keeps a large policy from burying the value. The JSON has more.
const mostDecisions = 12

// Details returns the lines that go with an amount: its error, a table, the best choices.
func Details(q *report.Quantity) (lines []string) {
	if q == nil {
		return nil
	}
	if len(q.Estimates) > 0 {
		return estimateLines(q)
	}
	model := fmt.Sprintf("The method %s gives %s with %s.", q.Assign, modelNames[q.Model], Count(q.Transitions, "transition"))
	if q.Error != nil && *q.Error > 0 {
		model += fmt.Sprintf(" The error is at most %.1e.", float64(*q.Error)*1.05)
	}
	lines = append(lines, model)
	for _, share := range q.Distribution {
		lines = append(lines, fmt.Sprintf("%-14s %s", shareText(share), share.Term))
	}
	if q.MinPolicy != nil && q.MaxPolicy != nil && *q.Min != *q.Max {
		lines = append(append(lines, policyLines("least", q.MinPolicy)...), policyLines("greatest", q.MaxPolicy)...)
	}
	return lines
}

func shareText(share report.Share) string {
	return cmp.Or(share.Fraction, Number(share.Probability, share.Probability*1e-6))
}

func policyLines(end string, policy *report.Policy) []string {
	lines := []string{"The choices that give the " + end + " value:"}
	for _, decision := range policy.Decisions[:min(len(policy.Decisions), mostDecisions)] {
		var outcomes []string
		for _, outcome := range decision.Outcomes {
			text := outcome.Label + " → " + Brief(outcome.Term, 60)
			if len(decision.Outcomes) > 1 {
				text += " (" + shareText(outcome) + ")"
			}
			outcomes = append(outcomes, text)
		}
		lines = append(lines, "  in "+Brief(decision.Term, 100)+": "+Shorten(strings.Join(outcomes, ", "), 200))
	}
	if more := len(policy.Decisions) + policy.More - mostDecisions; more > 0 {
		lines = append(lines, "  and "+Count(more, "more choice"))
	}
	return lines
}

func estimateLines(q *report.Quantity) []string {
	lines := []string{fmt.Sprintf("%s, with a confidence of %.6g%% for each interval.", Count(q.Runs, "run"), 100*(1-q.Alpha))}
	for i, e := range q.Estimates {
		if i == 0 || q.Estimates[i-1].Query != e.Query {
			lines = append(lines, fmt.Sprintf("Query %d: %s", e.Query, Brief(e.Text, 100)))
		}
		line := "  "
		if e.At != nil {
			line += fmt.Sprintf("%s = %-8s ", e.Parameter, Number(*e.At, 0))
		}
		if line += fmt.Sprintf("%-22s deviation %.4g", Interval(e), e.Deviation); e.Runs < q.Runs {
			line += ", " + Count(q.Runs-e.Runs, "run") + " discarded"
		}
		lines = append(lines, line)
	}
	return lines
}

// EdgeText gives the label of an edge, with its weight and its choice if it has them.
func EdgeText(edge report.GraphEdge) string {
	text := strings.TrimSpace(edge.Weight + " " + edge.Label)
	if edge.Choice > 0 {
		return fmt.Sprintf("[%d] %s", edge.Choice, text)
	}
	return text
}
