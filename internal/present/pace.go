package present

import (
	"strings"

	"maudelens/engine/report"
)

// Pace words how fast a search goes and what it has before it, to follow its
// count of states. It is empty where that is not known.
func Pace(p report.Progress) string {
	number := func(n int64) string { return strings.Fields(Count(n, "state"))[0] }
	var parts []string
	if p.Rate > 0 {
		parts = append(parts, number(p.Rate)+" a second")
	}
	if p.Frontier > 0 {
		parts = append(parts, number(p.Frontier)+" to visit")
	}
	if len(parts) == 0 || p.Verdict != "" {
		return ""
	}
	return " (" + strings.Join(parts, ", ") + ")"
}
