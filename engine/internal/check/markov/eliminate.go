package markov

import (
	"cmp"
	"container/heap"
	"context"
	"slices"

	"maudelens/engine/internal/weight"
)

// direct solves a block by elimination, unless that takes more than a budget of steps.
func (b *block) direct(ctx context.Context, budget int64) (weight.Vector, float64, bool) {
	if b.IsChain() {
		e := &elimination{block: b, ctx: ctx, budget: budget}
		x, ok := e.solve(b.Rows[:b.Len()])
		if b.Exact {
			return x, 0, ok
		}
		// Each step changes a row by a few roundings, which counts as in Model.rounding.
		return x, 8 * epsilon * float64(e.spent), ok
	}
	// Among floats, a gain too small to see may add up over a long stay. So
	// policies are compared as fractions.
	exact := *b
	exact.Model = &Model{Exact: true, Rows: b.Rows, Columns: b.Columns, To: b.To, P: fractions(b.P)}
	exact.constant, exact.exit = fractions(b.constant), fractions(b.exit)
	x, ok := exact.improve(&elimination{block: &exact, ctx: ctx, budget: budget})
	if b.Exact {
		return x, 0, ok
	}
	return weight.Vector{Floats: x.Floats}, epsilon, ok
}

func fractions(v weight.Vector) weight.Vector {
	exact := weight.NewVector(len(v.Floats), true)
	for i := range int32(len(v.Floats)) {
		exact.Set(i, v.At(i).AsExact())
	}
	return exact
}

// improve is policy iteration, from a policy that leaves the block.
func (b *block) improve(e *elimination) (weight.Vector, bool) {
	b.index()
	exits, leaving := make([]bool, b.Len()), make([]int32, b.Len())
	for c, s := range b.owners {
		if !b.exit.At(int32(c)).IsZero() {
			exits[s], leaving[s] = true, int32(c)
		}
	}
	_, policy := b.attract(exits, false, nil)
	for _, s := range members(exits) {
		policy[s] = leaving[s]
	}
	for {
		x, ok := e.solve(policy)
		if !ok {
			return x, false
		}
		stable := true
		for s := range b.Len() {
			best := x.At(s)
			for c := b.Rows[s]; c < b.Rows[s+1]; c++ {
				value := b.constant.At(c).Plus(b.mean(c, x)).Over(b.total(c))
				if order := value.Compare(best); order != 0 && order > 0 == b.greatest {
					best, policy[s], stable = value, c, false
				}
			}
		}
		if stable {
			return x, true
		}
	}
}

// total is 1, but for the rounding of floats that were made fractions.
func (b *block) total(choice int32) weight.Number {
	sum := b.exit.At(choice)
	for t := b.Columns[choice]; t < b.Columns[choice+1]; t++ {
		sum = sum.Plus(b.P.At(t))
	}
	return sum
}

// An elimination removes the states of a chain one by one. It takes the chance of
// leaving a state as a sum and not as 1 less its loop, as Grassmann, Taksar and
// Heyman do, so it never subtracts.
type elimination struct {
	*block
	ctx           context.Context
	budget, spent int64

	rows, sources [][]entry // the transitions from each state, by target; and, once it is removed, those to it
	into          [][]int32 // the states that have had a transition to each
	degree        []int     // of those, how many remain
	exits, leave  []weight.Number
	removed       []bool
}

type entry struct {
	state int32
	p     weight.Number
}

// solve returns the solution under a policy, which has a choice for each state.
func (e *elimination) solve(policy []int32) (weight.Vector, bool) {
	n := len(policy)
	e.rows, e.sources, e.into, e.degree = make([][]entry, n), make([][]entry, n), make([][]int32, n), make([]int, n)
	e.exits, e.leave, e.removed = make([]weight.Number, n), make([]weight.Number, n), make([]bool, n)
	x := weight.NewVector(n, e.Exact)
	for s, c := range policy {
		var row []entry
		for t := e.Columns[c]; t < e.Columns[c+1]; t++ {
			row = append(row, entry{e.To[t], e.P.At(t)})
		}
		slices.SortStableFunc(row, func(a, b entry) int { return cmp.Compare(a.state, b.state) })
		e.addRow(int32(s), row, e.one())
		e.exits[s] = e.exit.At(c)
		x.Set(int32(s), e.constant.At(c))
	}
	order, ok := e.removeAll()
	if !ok {
		return x, false
	}
	forward, backward := e.sources, e.rows
	if e.transposed {
		forward, backward = backward, forward
	}
	for _, k := range order {
		share := x.At(k).Over(e.leave[k])
		for _, other := range forward[k] {
			x.Add(other.state, other.p.Times(share))
		}
	}
	for _, k := range slices.Backward(order) {
		for _, other := range backward[k] {
			x.Add(k, other.p.Times(x.At(other.state)))
		}
		x.Set(k, x.At(k).Over(e.leave[k]))
	}
	return x, true
}

// removeAll takes first the states whose removal adds the fewest transitions.
func (e *elimination) removeAll() (order []int32, ok bool) {
	fill := func(s int32) int { return e.degree[s] * len(e.rows[s]) }
	var queue priorities[int32]
	for s := range e.Len() {
		queue.push(float64(fill(s)), s)
	}
	for queue.Len() > 0 {
		known, k := queue.pop()
		if now := float64(fill(k)); now > known {
			queue.push(now, k)
			continue
		}
		if e.spent > e.budget || e.ctx.Err() != nil {
			return nil, false
		}
		e.remove(k)
		order = append(order, k)
	}
	return order, true
}

func (e *elimination) remove(k int32) {
	e.removed[k], e.leave[k] = true, e.exits[k]
	for _, next := range e.rows[k] {
		e.leave[k] = e.leave[k].Plus(next.p)
		e.degree[next.state]--
	}
	for _, s := range e.into[k] {
		if e.removed[s] {
			continue
		}
		at, _ := slices.BinarySearchFunc(e.rows[s], k, func(a entry, state int32) int { return cmp.Compare(a.state, state) })
		p := e.rows[s][at].p
		e.sources[k], e.rows[s] = append(e.sources[k], entry{s, p}), slices.Delete(e.rows[s], at, at+1)
		share := p.Over(e.leave[k])
		e.exits[s] = e.exits[s].Plus(share.Times(e.exits[k]))
		e.addRow(s, e.rows[k], share)
	}
	e.into[k] = nil
}

// addRow adds a multiple of a sorted row to that of a state, without its loop.
func (e *elimination) addRow(s int32, row []entry, factor weight.Number) {
	old := e.rows[s]
	e.spent += int64(len(old)) + int64(len(row)+2)*factor.Cost()
	merged := make([]entry, 0, len(old)+len(row))
	for _, next := range row {
		for len(old) > 0 && old[0].state <= next.state {
			merged, old = append(merged, old[0]), old[1:]
		}
		switch last := len(merged) - 1; {
		case next.state == s:
		case last >= 0 && merged[last].state == next.state:
			merged[last].p = merged[last].p.Plus(next.p.Times(factor))
		default:
			merged = append(merged, entry{next.state, next.p.Times(factor)})
			e.into[next.state] = append(e.into[next.state], s)
			e.degree[next.state]++
		}
	}
	e.rows[s] = append(merged, old...)
}

// priorities is a queue that gives the value with the least key first.
type priorities[T any] []prioritized[T]

type prioritized[T any] struct {
	key   float64
	value T
}

func (q *priorities[T]) push(key float64, value T) { heap.Push(q, prioritized[T]{key, value}) }

func (q *priorities[T]) pop() (float64, T) {
	first := heap.Pop(q).(prioritized[T])
	return first.key, first.value
}

func (q *priorities[T]) Len() int           { return len(*q) }
func (q *priorities[T]) Less(i, j int) bool { return (*q)[i].key < (*q)[j].key }
func (q *priorities[T]) Swap(i, j int)      { (*q)[i], (*q)[j] = (*q)[j], (*q)[i] }
func (q *priorities[T]) Push(item any)      { *q = append(*q, item.(prioritized[T])) }

func (q *priorities[T]) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
