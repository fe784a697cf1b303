package markov

import (
	"context"
	"math"
	"slices"

	"maudelens/engine/internal/weight"
)

// A block is a system of equations with one solution: each unknown is the least
// or the greatest, over its choices, of a constant plus the mean of other unknowns.
// No choice loops, and the probabilities of each add up to 1 with its exit.
type block struct {
	*Model
	constant, exit weight.Vector // by choice
	greatest       bool
	// transposed asks instead for x = constant + x·P, in a chain.
	transposed bool
}

func newBlock(exact bool) *block {
	return &block{Model: NewModel(exact), constant: weight.NewVector(0, exact), exit: weight.NewVector(0, exact)}
}

// endChoice ends a choice whose loop was left out, by scaling the rest to a
// distribution. It returns their sum, and drops a choice that only loops.
func (b *block) endChoice(constant, exit weight.Number) weight.Number {
	total, first := exit, b.Columns[b.choices()]
	for t := first; int(t) < len(b.To); t++ {
		total = total.Plus(b.P.At(t))
	}
	if total.IsZero() {
		return total
	}
	for t := first; int(t) < len(b.To); t++ {
		b.P.Set(t, b.P.At(t).Over(total))
	}
	b.constant.Append(constant.Over(total))
	b.exit.Append(exit.Over(total))
	b.EndChoice()
	return total
}

// A method limits the solvers, so that tests can compare them.
type method uint8

const (
	eitherMethod method = iota
	onlyIteration
	onlyElimination
)

const (
	// Up to these sizes, only elimination is used. It is the more precise.
	smallChain, smallProcess = 100, 12
	// eliminationCost is about how many steps of a sweep one step of elimination takes.
	eliminationCost = 16
)

// solve returns the solution and its relative error. Iteration is slow where a
// chain mixes slowly, and elimination where it fills the matrix, so they take
// turns with a growing budget.
func (b *block) solve(ctx context.Context, tolerance float64, only method) (weight.Vector, float64, error) {
	budget := int64(400 * (len(b.To) + 1))
	if b.Exact || only == onlyElimination || only == eitherMethod && (b.Len() <= smallChain && b.IsChain() || b.Len() <= smallProcess) {
		x, relative, _ := b.direct(ctx, math.MaxInt64)
		return x, relative, context.Cause(ctx)
	}
	for it := newIteration(b, tolerance); ctx.Err() == nil; budget = min(4*budget, 1<<60) {
		if x, relative, ok := it.run(ctx, budget); ok {
			return x, relative, nil
		}
		if only == onlyIteration {
			continue
		}
		if x, relative, ok := b.direct(ctx, budget/eliminationCost); ok {
			return x, relative, nil
		}
	}
	return weight.Vector{}, 0, context.Cause(ctx)
}

// An iteration closes in on the solution from both sides. The upper bound is a
// guess just above the lower one, which is proved once a sweep raises none of it
// (Hartmanns and Kaminski's optimistic value iteration). Rounding is outward.
type iteration struct {
	*block
	rows, columns, to []int32
	p                 []float64
	lower, upper      []float64
	tolerance         float64
	calm              float64 // the change of the lower bound below which a guess is made
	sweeps, patience  int     // patience is the sweeps that are left for the present guess
}

func newIteration(b *block, tolerance float64) *iteration {
	it := &iteration{block: b, rows: b.Rows, columns: b.Columns, to: b.To, p: b.P.Floats, tolerance: tolerance, calm: tolerance / 16}
	it.lower, it.upper = make([]float64, b.Len()), make([]float64, b.Len())
	if b.transposed {
		b.index()
		it.columns, it.to, it.p = b.firstInto, make([]int32, len(b.To)), make([]float64, len(b.To))
		next := slices.Clone(b.firstInto)
		for s := range b.Len() {
			for t := b.Columns[s]; t < b.Columns[s+1]; t++ {
				it.to[next[b.To[t]]], it.p[next[b.To[t]]] = s, b.P.Floats[t]
				next[b.To[t]]++
			}
		}
	}
	return it
}

func (it *iteration) run(ctx context.Context, budget int64) (weight.Vector, float64, bool) {
	for ; budget > 0 && ctx.Err() == nil; budget -= int64(len(it.to) + 1) {
		it.sweeps++
		if it.patience == 0 {
			if it.sweep(it.lower, -1) <= it.calm {
				for s, x := range it.lower {
					it.upper[s] = x * (1 + it.tolerance)
				}
				it.calm, it.patience = it.calm/8, it.sweeps/2+4
			}
			continue
		}
		if it.patience--; it.sweep(it.upper, 1) <= 0 {
			if x, relative := it.middle(); relative <= it.tolerance {
				return x, relative, true
			}
		}
	}
	return weight.Vector{}, 0, false
}

// sweep applies the equations in place, and returns the greatest relative rise.
func (it *iteration) sweep(x []float64, outward float64) (rise float64) {
	n := it.Len()
	for i := range n {
		// Values flow against the transitions, which mostly lead to later states.
		s := n - 1 - i
		if it.transposed {
			s = i
		}
		var best float64
		for c := it.rows[s]; c < it.rows[s+1]; c++ {
			to, p := it.to[it.columns[c]:it.columns[c+1]], it.p[it.columns[c]:it.columns[c+1]]
			sum := it.constant.Floats[c]
			for t, next := range to {
				sum += p[t] * x[next]
			}
			if sum *= 1 + outward*epsilon*float64(len(to)+4); c == it.rows[s] || sum > best == it.greatest {
				best = sum
			}
		}
		if best > x[s] {
			rise = max(rise, (best-x[s])/best)
		}
		x[s] = best
	}
	return rise
}

func (it *iteration) middle() (x weight.Vector, relative float64) {
	x = weight.NewVector(len(it.lower), false)
	for s, low := range it.lower {
		// Below this, floats lose digits. Values.Error allows for it.
		if x.Floats[s] = max((low+it.upper[s])/2, math.SmallestNonzeroFloat64); it.upper[s] > underflow {
			relative = max(relative, (it.upper[s]-low)/(2*low))
		}
	}
	return x, relative
}
