package structure

import (
	"slices"

	"maudelens/engine/internal/term"
)

// WithoutCommon returns what each of two multisets has more than the other.
func WithoutCommon[T any](a, b []T, id func(T) term.Term) (onlyA, onlyB []T) {
	surplus := func(own, other []T) (rest []T) {
		counts := map[term.Term]int{}
		for _, item := range other {
			counts[id(item)]++
		}
		for _, item := range own {
			if counts[id(item)]--; counts[id(item)] < 0 {
				rest = append(rest, item)
			}
		}
		return rest
	}
	return surplus(a, b), surplus(b, a)
}

// MostComparisons bounds the quadratic work on the parts that differ.
const MostComparisons = 1 << 16

// WithoutSubsequence returns what is left of two lists without a longest common subsequence.
func WithoutSubsequence[T any](a, b []T, id func(T) term.Term) (onlyA, onlyB []T) {
	for len(a) > 0 && len(b) > 0 && id(a[0]) == id(b[0]) {
		a, b = a[1:], b[1:]
	}
	for len(a) > 0 && len(b) > 0 && id(a[len(a)-1]) == id(b[len(b)-1]) {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	if len(a)*len(b) > MostComparisons {
		return slices.Clone(a), slices.Clone(b)
	}
	width := len(b) + 1
	common := make([]int, (len(a)+1)*width) // of the suffixes from i and j
	for i := len(a) - 1; i >= 0; i-- {
		for j := len(b) - 1; j >= 0; j-- {
			if at := i*width + j; id(a[i]) == id(b[j]) {
				common[at] = common[at+width+1] + 1
			} else {
				common[at] = max(common[at+width], common[at+1])
			}
		}
	}
	i, j := 0, 0
	for i < len(a) && j < len(b) {
		switch at := i*width + j; {
		case id(a[i]) == id(b[j]):
			i, j = i+1, j+1
		case common[at+width] >= common[at+1]:
			onlyA, i = append(onlyA, a[i]), i+1
		default:
			onlyB, j = append(onlyB, b[j]), j+1
		}
	}
	return append(onlyA, a[i:]...), append(onlyB, b[j:]...)
}
