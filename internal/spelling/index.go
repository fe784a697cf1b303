package spelling

import (
	"cmp"
	"math/bits"
	"slices"
	"strings"
	"unicode"
)

const (
	// longest is the size of the longest text that is taken for a misspelling.
	longest = 100
	// mostScanned is the number of names that a look-up may compare one by one.
	mostScanned = 1000
)

// An Index finds the names that a misspelling may stand for, in a time that does
// not grow with their number. It is safe for concurrent use.
type Index struct {
	names   []string
	letters []uint64
	// variants lists the names by each of their variants, if they are too many to scan.
	variants map[string][]int32
}

// NewIndex returns an index of some names, which may repeat.
func NewIndex(names []string) *Index { return newIndex(names, mostScanned) }

func newIndex(names []string, scanned int) *Index {
	x := &Index{names: names, letters: make([]uint64, len(names))}
	if len(names) > scanned {
		x.variants = map[string][]int32{}
	}
	for i, name := range names {
		x.letters[i] = letterSet(name)
		if x.variants == nil || len(name) > longest {
			continue
		}
		for _, variant := range variants(name) {
			x.variants[variant] = append(x.variants[variant], int32(i))
		}
	}
	return x
}

// Near is Index.Near for one look-up.
func Near(text string, names []string) []string { return newIndex(names, len(names)).Near(text) }

// variants returns a name in lower case, whole and without each one character.
// Two names that are one slip apart share one (the symmetric delete method).
func variants(name string) []string {
	lower := strings.ToLower(name)
	all := []string{lower}
	for i, r := range lower {
		all = append(all, lower[:i]+lower[min(i+len(string(r)), len(lower)):])
	}
	return slices.Compact(all)
}

// letterSet hashes the characters of a text. One slip changes at most two bits.
func letterSet(text string) (set uint64) {
	for _, r := range text {
		set |= 1 << (unicode.ToLower(r) % 64)
	}
	return set
}

// Near returns the names that are a few slips from a text, nearest first. A third
// of the letters may differ, and a difference in case alone is the nearest of
// all. In a large index, only the names within one slip are sure to be found.
func (x *Index) Near(text string) []string {
	if len(text) > longest {
		return nil
	}
	type candidate struct {
		name     string
		distance int
	}
	var near []candidate
	written, letters := []rune(text), letterSet(text)
	allowed := max(1, len(written)/3)
	consider := func(i int) {
		name := x.names[i]
		if name == text || bits.OnesCount64(letters^x.letters[i]) > 2*allowed {
			return
		}
		switch other := []rune(name); {
		case strings.EqualFold(name, text):
			near = append(near, candidate{name, 0})
		case max(len(other)-len(written), len(written)-len(other)) <= allowed:
			if distance := Distance(written, other); distance <= allowed && distance < max(len(written), len(other)) {
				near = append(near, candidate{name, distance})
			}
		}
	}
	if x.variants == nil {
		for i := range x.names {
			consider(i)
		}
	} else {
		for _, variant := range variants(text) {
			for _, i := range x.variants[variant] {
				consider(int(i))
			}
		}
	}
	slices.SortFunc(near, func(a, b candidate) int { return cmp.Or(a.distance-b.distance, strings.Compare(a.name, b.name)) })
	var found []string
	for _, c := range slices.Compact(near) {
		found = append(found, c.name)
	}
	return found
}
