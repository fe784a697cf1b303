package mixfix

import (
	"cmp"
	"slices"
	"strings"

	"maudelens/internal/spelling"
)

// Nearest returns the name that a misspelling most likely stands for, or "".
func Nearest(text string, names []string) string {
	if near := nearest(text, names); len(near) > 0 {
		return near[0]
	}
	return ""
}

// nearest returns the names that are a few slips from a text, nearest first. A
// third of the letters may differ, and a change of case counts for half.
func nearest(text string, names []string) []string {
	const longest = 100
	if len(text) > longest {
		return nil
	}
	type candidate struct {
		name     string
		distance int
	}
	written := []rune(text)
	allowed := slipCost * max(1, len(written)/3)
	var near []candidate
	for _, name := range names {
		other := []rune(name)
		if name == text || slipCost*max(len(other)-len(written), len(written)-len(other)) > allowed {
			continue
		}
		distance := slipCost * spelling.Distance(written, other)
		if strings.EqualFold(name, text) {
			distance = 1
		}
		if distance <= allowed && distance < slipCost*max(len(written), len(other)) {
			near = append(near, candidate{name, distance})
		}
	}
	slices.SortFunc(near, func(a, b candidate) int { return cmp.Or(a.distance-b.distance, strings.Compare(a.name, b.name)) })
	var found []string
	for _, c := range slices.Compact(near) {
		found = append(found, c.name)
	}
	return found
}

const slipCost = 2
