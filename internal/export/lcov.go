package export

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"maudelens/engine/report"
	"maudelens/internal/present"
)

// LCOV writes coverage as a tracefile. A statement counts on its first line, and a
// line with several has the least of their counts, so that none hides behind another.
func LCOV(w io.Writer, coverage *report.Coverage) error {
	out := bufio.NewWriter(w)
	for uses := coverage.Uses; len(uses) > 0; {
		end := slices.IndexFunc(uses, func(use report.Use) bool { return use.Location.File != uses[0].Location.File })
		if end < 0 {
			end = len(uses)
		}
		lcovRecord(out, uses[:end])
		uses = uses[end:]
	}
	return out.Flush()
}

func lcovRecord(w io.Writer, uses []report.Use) {
	var lines []int
	counts, branches, taken := map[int]int64{}, 0, 0
	count := func(use report.Use) {
		if before, known := counts[use.Location.Line]; known {
			counts[use.Location.Line] = min(before, use.Count)
		} else {
			counts[use.Location.Line], lines = use.Count, append(lines, use.Location.Line)
		}
	}
	var branchRecords strings.Builder
	var definition report.Use
	for _, use := range uses {
		if use.Kind != "branch" {
			count(use)
			definition = use
			continue
		}
		if use.Location.Line != definition.Location.Line {
			count(use)
		}
		times := strconv.FormatInt(use.Count, 10)
		if definition.Count == 0 {
			times = "-"
		}
		fmt.Fprintf(&branchRecords, "BRDA:%d,0,%d,%s\n", use.Location.Line, branches, times)
		branches, taken = branches+1, taken+int(min(use.Count, 1))
	}
	fmt.Fprintf(w, "TN:\nSF:%s\n%s", present.Printable(uses[0].Location.File), branchRecords.String())
	if branches > 0 {
		fmt.Fprintf(w, "BRF:%d\nBRH:%d\n", branches, taken)
	}
	hit := 0
	for _, line := range lines {
		fmt.Fprintf(w, "DA:%d,%d\n", line, counts[line])
		hit += int(min(counts[line], 1))
	}
	fmt.Fprintf(w, "LF:%d\nLH:%d\nend_of_record\n", len(lines), hit)
}
