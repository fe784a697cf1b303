package report

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"iter"
	"slices"

	"maudelens/internal/delta"
)

// Whole returns a step as it is without ModelOptions.Compact, given the whole term
// of the step before it.
func (s Step) Whole(before string) Step {
	if s.Delta != "" {
		s.Term, s.Delta = delta.Apply(before, s.Delta), ""
	}
	if slices.ContainsFunc(s.Substitution, func(b Binding) bool { return b.Delta != "" }) {
		s.Substitution = slices.Clone(s.Substitution)
		for i := range s.Substitution {
			if b := &s.Substitution[i]; b.Delta != "" {
				b.Value, b.Delta = delta.Apply(s.Term, b.Delta), ""
			}
		}
	}
	return s
}

// Whole yields the steps of the prefix and then the cycle, from an index on, as they
// are without ModelOptions.Compact. It need not start from the first to do so.
func (t *Trace) Whole(from int) iter.Seq2[int, Step] {
	at := func(i int) *Step {
		if i < len(t.Prefix) {
			return &t.Prefix[i]
		}
		return &t.Cycle[i-len(t.Prefix)]
	}
	return func(yield func(int, Step) bool) {
		count, start, before := len(t.Prefix)+len(t.Cycle), max(from, 0), ""
		for start > 0 && start < count && at(start).Delta != "" {
			start--
		}
		for i := start; i < count; i++ {
			step := at(i).Whole(before)
			if before = step.Term; i >= from && !yield(i, step) {
				return
			}
		}
	}
}

// Abridged returns a move that stands for the same step, and is short however long its term is.
func (m Move) Abridged() Move {
	if start := fmt.Sprintf("%.60s", m.Term); m.Digest == "" && len(m.Term) > 2*len(start) {
		sum := sha256.Sum256([]byte(m.Term))
		m.Term, m.Digest = start+"…", hex.EncodeToString(sum[:12])
	}
	return m
}
