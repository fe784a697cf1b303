package digraph

import "slices"

// NoEdge stands for the edge that leaves the last step of a finite path.
const NoEdge = -1

// A Lasso is a path followed by a cycle, in steps of any kind.
type Lasso[T comparable] struct{ Prefix, Cycle []T }

// Len returns the number of steps.
func (l Lasso[T]) Len() int { return len(l.Prefix) + len(l.Cycle) }

// Folded returns the shortest lasso that unrolls to the same sequence.
func (l Lasso[T]) Folded() Lasso[T] {
	cycle := l.Cycle
	for period := 1; period < len(cycle); period++ {
		if len(cycle)%period == 0 && slices.Equal(cycle[period:], cycle[:len(cycle)-period]) {
			cycle = cycle[:period]
		}
	}
	steps, start := slices.Concat(l.Prefix, cycle), len(l.Prefix)
	for start > 0 && len(cycle) > 0 && steps[start-1] == steps[start-1+len(cycle)] {
		start--
	}
	return Lasso[T]{steps[:start:start], steps[start : start+len(cycle)]}
}
