package rabin

import (
	"context"
	"encoding/binary"
	"maps"
	"math"
	"slices"

	"maudelens/engine/internal/digraph"
	"maudelens/engine/internal/logic"
	"maudelens/engine/internal/logic/buchi"
)

// A parity automaton accepts a word if the least priority that recurs is even.
// Its states are Safra trees over a Büchi automaton, with the nodes named by age
// as Piterman does. Where that automaton is deterministic, a tree is one state.
type parity struct {
	automaton *buchi.Automaton
	counts    bool // there are several eventualities, so runs must record which they owe
	runs      digraph.Numbering[run]
	numbers   digraph.Numbering[string]
	trees     []tree
}

// A run is a state of the Büchi automaton, with the promises that it has put off
// ever since it last owed none.
type run struct {
	state *buchi.State
	owed  buchi.Promises
}

// A tree has its nodes oldest first, and so the root first.
type tree struct {
	parents []int32
	homes   map[int32]int32 // by run: the deepest node that has it
}

// The states that every parity automaton has.
const (
	rejectsAll int32 = iota
	acceptsAll
	start
)

// Priorities. Node i gives 2i+1 when it dies, and 2i+2 when all its runs have accepted.
const (
	rootDied     int32 = 1
	rootAccepted int32 = 2
	uneventful   int32 = math.MaxInt32
)

func newParity(f *logic.Formula, eventualities int) *parity {
	p := &parity{automaton: buchi.New(f), counts: eventualities > 1, trees: make([]tree, start)}
	p.numbers.Number("rejects")
	p.numbers.Number("accepts")
	p.number(tree{[]int32{-1}, map[int32]int32{p.runs.Number(run{p.automaton.Initial, buchi.AllPromises}): 0}})
	return p
}

func (p *parity) number(t tree) int32 {
	key := appendInts([]byte{0}, int32(len(t.parents)))
	key = appendInts(key, t.parents...)
	for _, r := range slices.Sorted(maps.Keys(t.homes)) {
		key = appendInts(key, r, t.homes[r])
	}
	n := p.numbers.Number(string(key))
	if int(n) == len(p.trees) {
		p.trees = append(p.trees, t)
	}
	return n
}

func appendInts(key []byte, values ...int32) []byte {
	for _, value := range values {
		key = binary.AppendVarint(key, int64(value))
	}
	return key
}

func (p *parity) step(ctx context.Context, from int32, letter Letter) (to, priority int32, err error) {
	switch from {
	case rejectsAll:
		return from, rootDied, nil
	case acceptsAll:
		return from, rootAccepted, nil
	}
	old := p.trees[from]
	size := int32(len(old.parents))
	// Node size+i is the new child of node i, for the runs that accept now.
	next := tree{slices.Clone(old.parents), map[int32]int32{}}
	for i := range size {
		next.parents = append(next.parents, i)
	}
	for _, number := range slices.Sorted(maps.Keys(old.homes)) {
		r := p.runs.Keys[number]
		moves, err := p.automaton.Moves(ctx, r.state, letter)
		if err != nil {
			return 0, 0, err
		}
		for _, move := range moves {
			if move.To.Settled() {
				return acceptsAll, rootAccepted, nil
			}
			home, owed := old.homes[number], p.automaton.Common(r.owed, move.Promises)
			if owed == buchi.NoPromises {
				home += size
			}
			if owed == buchi.NoPromises || !p.counts {
				owed = buchi.AllPromises
			}
			next.place(p.runs.Number(run{move.To, owed}), home)
		}
	}
	if len(next.homes) == 0 {
		return rejectsAll, rootDied, nil
	}
	priority = next.prune(size)
	return p.number(next), priority, nil
}

// place puts a run in a node, unless it is in an older branch or deeper in this one.
func (t *tree) place(r, home int32) {
	if other, placed := t.homes[r]; !placed || slices.Compare(t.path(home), t.path(other)) < 0 {
		t.homes[r] = home
	}
}

// path ends in a mark that sorts after every child.
func (t *tree) path(node int32) []int32 {
	path := []int32{math.MaxInt32}
	for ; node >= 0; node = t.parents[node] {
		path = append(path, node)
	}
	slices.Reverse(path)
	return path
}

// prune drops the empty nodes and the children of those whose runs are all in
// children. It returns the least priority among the first so many nodes.
func (t *tree) prune(old int32) int32 {
	inhabited, alive := make([]bool, len(t.parents)), make([]bool, len(t.parents))
	for _, home := range t.homes {
		inhabited[home] = true
		for node := home; node >= 0; node = t.parents[node] {
			alive[node] = true
		}
	}
	priority := uneventful
	var parents []int32
	renamed, collapsed := make([]int32, len(t.parents)), make([]bool, len(t.parents))
	for i, parent := range t.parents {
		switch node := int32(i); {
		case !alive[node]:
			if node < old {
				priority = min(priority, 2*node+1)
			}
		case parent >= 0 && collapsed[parent]:
			renamed[node], collapsed[node] = renamed[parent], true
		default:
			if collapsed[node] = !inhabited[node]; collapsed[node] {
				priority = min(priority, 2*node+2)
			}
			if parent >= 0 {
				parent = renamed[parent]
			}
			renamed[node], parents = int32(len(parents)), append(parents, parent)
		}
	}
	t.parents = parents
	for r, home := range t.homes {
		t.homes[r] = renamed[home]
	}
	return priority
}
