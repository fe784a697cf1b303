package synthesis

import (
	"math"
	"slices"
)

// A literal asks for a value of a feature, before a step or after it.
type literal struct {
	*feature
	after, value bool
}

const (
	mostLiterals = 8
	sampleSize   = 160
	// A guard must cover one in so many of the wanted examples, or guards will not do.
	leastShare = 2 * mostGuarded
)

func (l *learner) holds(lit literal, i int32) bool {
	e := &l.examples[i]
	if lit.after {
		return l.features.value(lit.feature, e.target) == lit.value
	}
	return l.features.value(lit.feature, l.situations[e.from].term) == lit.value
}

// passing returns the examples that pass a guard.
func (l *learner) passing(examples []int32, guard ...literal) (passed []int32) {
	for _, i := range examples {
		if !slices.ContainsFunc(guard, func(lit literal) bool { return !l.holds(lit, i) }) {
			passed = append(passed, i)
		}
	}
	return passed
}

// separate returns a guard that passes the seed, many of the positive examples
// and no negative one, or nil. It follows one branch of a decision tree, each time
// by the test that gains most information.
func (l *learner) separate(seed int32, positive, negative []int32) []literal {
	var guard []literal
	for kept, left := positive, negative; len(left) > 0; {
		lit, ok := l.bestLiteral(seed, sample(kept, sampleSize), sample(left, sampleSize), float64(len(left))/float64(len(kept)))
		if !ok || len(guard) == mostLiterals {
			return nil
		}
		if guard, kept = append(guard, lit), l.passing(kept, lit); len(kept)*leastShare < len(positive) {
			return nil
		}
		left = l.passing(left, lit)
	}
	for i := len(guard) - 2; i >= 0; i-- {
		if shorter := slices.Delete(slices.Clone(guard), i, i+1); len(l.passing(negative, shorter...)) == 0 {
			guard = shorter
		}
	}
	return guard
}

// bestLiteral chooses by samples, which stand for so many negative examples to a
// positive one. Of equally good literals it returns the simplest.
func (l *learner) bestLiteral(seed int32, positive, negative []int32, odds float64) (best literal, ok bool) {
	if l.features.exhausted() {
		return best, false
	}
	share := func(lit literal, examples []int32) float64 {
		count := 0
		for _, i := range examples {
			if l.holds(lit, i) {
				count++
			}
		}
		return float64(count) / float64(len(examples))
	}
	bestGain := math.Inf(-1)
	for _, f := range l.features.all() {
		for _, after := range []bool{false, true} {
			lit := literal{f, after, true}
			lit.value = l.holds(lit, seed)
			n := share(lit, negative)
			if n == 1 {
				continue
			}
			p := max(share(lit, positive), 0.5/sampleSize)
			if gain := p * math.Log((1+odds)*p/(p+n*odds)); gain > bestGain+1e-9 {
				best, bestGain, ok = lit, gain, true
			}
			if p == 1 && n == 0 {
				return best, true
			}
		}
	}
	return best, ok
}

// sample returns at most so many items, evenly spread.
func sample[T any](items []T, size int) []T {
	if len(items) <= size {
		return items
	}
	picked := make([]T, size)
	for i := range picked {
		picked[i] = items[i*len(items)/size]
	}
	return picked
}
