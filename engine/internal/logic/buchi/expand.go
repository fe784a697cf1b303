package buchi

import (
	"context"
	"errors"
	"slices"

	"maudelens/engine/internal/logic"
)

// mostWays bounds the ways to satisfy one state under one valuation.
const mostWays = 1 << 15

// ErrTooLarge says that a formula needs an automaton beyond all reason.
var ErrTooLarge = errors.New("the automaton for the formula is too large; check its conjuncts or its fairness cases one at a time")

// A way is one way to satisfy a formula at the present position: what must
// hold at the next, and the Until nodes that it puts off. Both are sorted.
type way struct {
	next, promises []ref
	summary        uint64 // a bit for each member, to refute most inclusions at once
}

// done is the way that leaves nothing to do.
var done = []way{{}}

func newWay(next, promises []ref) way {
	w := way{next: next, promises: promises}
	for _, r := range next {
		w.summary |= 1 << (r % 64)
	}
	return w
}

// covers reports whether w asks no more than other does.
func (w way) covers(other way) bool {
	return w.summary&^other.summary == 0 && subset(w.next, other.next) && subset(w.promises, other.promises)
}

// An expansion works out the ways of formulas under one valuation. What it asks
// depends only on the answers so far, which lets the answers form a tree.
type expansion struct {
	ctx       context.Context
	nodes     []node
	valuation Valuation
	asked     []Literal
	values    map[int]bool
	memo      map[ref][]way
	err       error
}

func (e *expansion) ask(prop int) bool {
	value, ok := e.values[prop]
	if !ok && e.err == nil {
		value, e.err = e.valuation.Value(prop)
		e.values[prop] = value
		e.asked = append(e.asked, Literal{prop, value})
	}
	return value
}

func (e *expansion) ways(r ref) []way {
	ways, ok := e.memo[r]
	if ok || e.err != nil {
		return ways
	}
	switch n := &e.nodes[r]; n.op {
	case logic.True:
		ways = done
	case logic.Prop, logic.Not:
		if e.ask(n.prop) == (n.op == logic.Prop) {
			ways = done
		}
	case logic.And:
		ways = e.all(n.args)
	case logic.Or:
		ways = e.any(n.args)
	case logic.Next:
		ways = []way{newWay(e.conjuncts(n.args[0]), nil)}
	case logic.Until:
		if ways = e.ways(n.args[1]); !isDone(ways) {
			ways = e.either(ways, e.both(e.ways(n.args[0]), []way{newWay([]ref{r}, []ref{r})}))
		}
	case logic.Release:
		if ways = e.ways(n.args[1]); len(ways) > 0 {
			ways = e.both(ways, e.either(e.ways(n.args[0]), []way{newWay([]ref{r}, nil)}))
		}
	}
	e.memo[r] = ways
	return ways
}

func (e *expansion) conjuncts(r ref) []ref {
	if e.nodes[r].op == logic.And {
		return e.nodes[r].args
	}
	return []ref{r}
}

func isDone(ways []way) bool { return len(ways) == 1 && len(ways[0].next) == 0 }

// all takes the propositional conjuncts first, as they may settle the matter.
func (e *expansion) all(conjuncts []ref) []way {
	ways := done
	for _, temporal := range []bool{false, true} {
		for _, r := range conjuncts {
			if e.nodes[r].temporal == temporal && len(ways) > 0 {
				ways = e.both(ways, e.ways(r))
			}
		}
	}
	return ways
}

// any keeps the disjuncts apart. The negation of a conjunction of properties is
// thus searched one disjunct at a time, and costs their sum.
func (e *expansion) any(disjuncts []ref) []way {
	var ways []way
	for _, temporal := range []bool{false, true} {
		for _, r := range disjuncts {
			if e.nodes[r].temporal == temporal && !isDone(ways) {
				for _, w := range e.ways(r) {
					ways = e.add(ways, w)
				}
			}
		}
	}
	return ways
}

func (e *expansion) either(left, right []way) []way {
	ways := slices.Clone(left)
	for _, w := range right {
		ways = e.add(ways, w)
	}
	return ways
}

func (e *expansion) both(left, right []way) []way {
	if isDone(left) {
		return right
	}
	if isDone(right) {
		return left
	}
	var ways []way
	for _, a := range left {
		for _, b := range right {
			if e.err != nil {
				return nil
			}
			ways = e.add(ways, way{union(a.next, b.next), union(a.promises, b.promises), a.summary | b.summary})
		}
	}
	return ways
}

// add keeps a list in which no way covers another. It changes the list in place.
func (e *expansion) add(ways []way, w way) []way {
	if e.err == nil && len(ways) > mostWays {
		e.err = ErrTooLarge
	}
	if e.err == nil && len(ways) > 64 {
		e.err = context.Cause(e.ctx)
	}
	if e.err != nil || slices.ContainsFunc(ways, func(old way) bool { return old.covers(w) }) {
		return ways
	}
	return append(slices.DeleteFunc(ways, w.covers), w)
}

// essential drops each formula that a Release among the others unfolds to
// anyway. Otherwise n copies of []<> p would have a state for every subset of
// the <> p that are pending.
func (e *expansion) essential(formulas []ref) []ref {
	implied := map[ref]bool{}
	var unfold func(ref)
	unfold = func(r ref) {
		if n := &e.nodes[r]; n.op == logic.Release {
			for _, sub := range e.conjuncts(n.args[1]) {
				if !implied[sub] {
					implied[sub] = true
					unfold(sub)
				}
			}
		}
	}
	for _, r := range formulas {
		unfold(r)
	}
	return slices.DeleteFunc(slices.Clone(formulas), func(r ref) bool { return implied[r] })
}

func subset(small, large []ref) bool {
	for _, r := range large {
		if len(small) > 0 && small[0] == r {
			small = small[1:]
		}
	}
	return len(small) == 0
}

func union(a, b []ref) []ref {
	if subset(a, b) {
		return b
	}
	merged := slices.Concat(a, b)
	slices.Sort(merged)
	return slices.Compact(merged)
}
