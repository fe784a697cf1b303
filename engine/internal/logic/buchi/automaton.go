package buchi

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"maudelens/engine/internal/logic"
)

// A State is a set of formulas that must all hold from the present position.
type State struct {
	// ID is small and unique in the automaton, but depends on who asked first.
	ID       uint32
	formulas []ref
	decision atomic.Pointer[decision]
}

// Settled reports whether the state accepts every word.
func (s *State) Settled() bool { return len(s.formulas) == 0 }

// Promises names a set of eventualities that a move puts off. A run is accepted
// if no eventuality is put off by all its moves from some point on.
type Promises uint32

// The two sets of promises that every automaton has.
const (
	NoPromises  Promises = 0
	AllPromises Promises = 1 // what a cycle owes before any of its moves is known
)

// A Move is a transition, under the valuation for which it was asked.
type Move struct {
	To       *State
	Promises Promises
}

// A Valuation gives the value of each proposition at one position.
type Valuation interface {
	Value(prop int) (bool, error)
}

// A decision is a node of the tree of valuations that a state has met.
type decision struct {
	prop     int // negative at a leaf
	branches [2]atomic.Pointer[decision]
	moves    []Move
}

func (d *decision) branch(value bool) *atomic.Pointer[decision] {
	if value {
		return &d.branches[1]
	}
	return &d.branches[0]
}

// An Automaton accepts the words that satisfy a formula. It is safe for concurrent use.
type Automaton struct {
	Initial *State
	// Terminal says that every run that is accepted comes to a settled state, as
	// for the negation of a safety property.
	Terminal bool
	nodes    []node

	mu         sync.Mutex
	states     map[string]*State
	leaves     map[string]*decision
	promiseIDs map[string]Promises
	promises   [][]ref
	common     map[[2]Promises]Promises
}

// New returns the automaton of a linear formula.
func New(f *logic.Formula) *Automaton {
	g := newGraph()
	root := g.translate(f, false)
	a := &Automaton{
		nodes:      g.nodes,
		states:     map[string]*State{},
		leaves:     map[string]*decision{},
		promiseIDs: map[string]Promises{"": NoPromises},
		promises:   make([][]ref, AllPromises+1),
		common:     map[[2]Promises]Promises{},
	}
	var formulas []ref
	if root != top {
		e := expansion{nodes: a.nodes}
		formulas = e.essential(e.conjuncts(root))
	}
	a.Initial, a.Terminal = a.state(formulas), !a.hasRelease(root)
	return a
}

// hasRelease reports whether a formula has a part that may have to hold for ever.
func (a *Automaton) hasRelease(root ref) bool {
	has := make([]bool, root+1)
	for i, n := range a.nodes[:root+1] {
		has[i] = n.op == logic.Release || slices.ContainsFunc(n.args, func(arg ref) bool { return has[arg] })
	}
	return has[root]
}

// Moves returns the transitions of a state under a valuation, those that leave
// least to do first. The caller must not change them.
func (a *Automaton) Moves(ctx context.Context, from *State, valuation Valuation) ([]Move, error) {
	for d := from.decision.Load(); d != nil; {
		if d.prop < 0 {
			return d.moves, nil
		}
		value, err := valuation.Value(d.prop)
		if err != nil {
			return nil, err
		}
		d = d.branch(value).Load()
	}
	e := expansion{ctx: ctx, nodes: a.nodes, valuation: valuation, values: map[int]bool{}, memo: map[ref][]way{}}
	var ways []way
	for _, w := range e.all(from.formulas) {
		ways = e.add(ways, newWay(e.essential(w.next), w.promises))
	}
	if e.err != nil {
		return nil, e.err
	}
	slices.SortStableFunc(ways, func(x, y way) int {
		return cmp.Or(len(x.promises)-len(y.promises), len(x.next)-len(y.next))
	})
	return a.record(from, e.asked, ways), nil
}

// record adds the answers that led to some ways to the tree of a state.
func (a *Automaton) record(from *State, asked []Literal, ways []way) []Move {
	a.mu.Lock()
	defer a.mu.Unlock()
	var key []byte
	moves := make([]Move, len(ways))
	for i, w := range ways {
		moves[i] = Move{a.state(w.next), a.promiseSet(w.promises)}
		key = appendRefs(key, []ref{moves[i].To.ID, ref(moves[i].Promises)})
	}
	leaf := a.leaves[string(key)]
	if leaf == nil {
		leaf = &decision{prop: -1, moves: moves}
		a.leaves[string(key)] = leaf
	}
	slot := &from.decision
	for _, answer := range asked {
		if slot.Load() == nil {
			slot.Store(&decision{prop: answer.Prop})
		}
		slot = slot.Load().branch(answer.Value)
	}
	slot.Store(leaf)
	return leaf.moves
}

func (a *Automaton) state(formulas []ref) *State {
	key := string(appendRefs(nil, formulas))
	if a.states[key] == nil {
		a.states[key] = &State{ID: uint32(len(a.states)), formulas: formulas}
	}
	return a.states[key]
}

func (a *Automaton) promiseSet(members []ref) Promises {
	key := string(appendRefs(nil, members))
	id, ok := a.promiseIDs[key]
	if !ok {
		id = Promises(len(a.promises))
		a.promiseIDs[key] = id
		a.promises = append(a.promises, members)
	}
	return id
}

// Members returns a number for each promise of a set other than AllPromises.
func (a *Automaton) Members(set Promises) []uint32 {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.promises[set]
}

// Common returns the promises that are in both sets.
func (a *Automaton) Common(x, y Promises) Promises {
	x, y = min(x, y), max(x, y)
	switch x {
	case y, NoPromises:
		return x
	case AllPromises:
		return y
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	id, ok := a.common[[2]Promises{x, y}]
	if !ok {
		id = a.promiseSet(slices.DeleteFunc(slices.Clone(a.promises[x]), func(r ref) bool {
			return !slices.Contains(a.promises[y], r)
		}))
		a.common[[2]Promises{x, y}] = id
	}
	return id
}

// Either returns the promises that are in one set or the other. Neither may be AllPromises.
func (a *Automaton) Either(x, y Promises) Promises {
	if a.Common(x, y) == y {
		return x
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.promiseSet(union(a.promises[x], a.promises[y]))
}
