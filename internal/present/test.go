package present

import (
	"fmt"
	"slices"
	"strings"

	"maudelens/engine/report"
)

const (
	longestSide = 400
	mostChanges = 20
)

// TestDetails returns the lines that show how an @test fails: its values, its two terms and their difference.
func TestDetails(result *report.CheckResult) (lines []string) {
	test := result.Test
	if test == nil {
		return nil
	}
	add := func(head, text string) {
		if text != "" {
			lines = append(lines, fmt.Sprintf("%-10s%s", head, Brief(text, longestSide)))
		}
	}
	var values []string
	for _, value := range test.Values {
		values = append(values, value.Variable+" = "+value.Value)
	}
	add("with:", strings.Join(values, ", "))
	add("expected:", test.Expected)
	add("actual:", test.Actual)
	// A change of the whole says nothing new.
	if len(test.Changes) == 1 && test.Changes[0].Place == "" && test.Changes[0].Before == test.Expected {
		return lines
	}
	for i, change := range test.Changes[:min(len(test.Changes), mostChanges)] {
		add([]string{"differs:", ""}[min(i, 1)], ChangeText(change))
	}
	if more := len(test.Changes) - mostChanges; more > 0 {
		add("", "and "+Count(more, "more difference"))
	}
	return lines
}

// testVerdict words the verdict of an @test. Random instances prove nothing, so it never says "holds".
func testVerdict(result *report.CheckResult) string {
	switch {
	case result.Verdict == report.Violated:
		return "fails"
	case result.Test.Samples > 0:
		return "passes on " + Count(result.Test.Samples, "random instance")
	}
	return "passes"
}

var useKinds = [][2]string{{"rule", "rules"}, {"equation", "equations"}, {"membership", "memberships"}, {"strategy", "strategy definitions"}, {"branch", "branches"}}

// CoverageSummary gives "4 of 5 rules, 12 of 12 equations".
func CoverageSummary(coverage *report.Coverage) string {
	var parts []string
	for _, kind := range useKinds {
		all := slices.DeleteFunc(slices.Clone(coverage.Uses), func(use report.Use) bool { return use.Kind != kind[0] })
		if total := len(all); total > 0 {
			parts = append(parts, fmt.Sprintf("%d of %d %s", len(slices.DeleteFunc(all, func(use report.Use) bool { return use.Count == 0 })), total, kind[1]))
		}
	}
	if parts == nil {
		return "there is no statement"
	}
	return strings.Join(parts, ", ")
}

// UseText names what is counted, as in "rule send" or "branch of round".
func UseText(use report.Use) string {
	switch {
	case use.Name == "":
		return use.Kind
	case use.Kind == "branch":
		return "branch of " + use.Name
	}
	return use.Kind + " " + use.Name
}
