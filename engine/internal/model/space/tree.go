package space

import (
	"slices"

	"maudelens/engine/internal/digraph"
)

// A Tree holds the states that a breadth-first search came to, in its order, each
// with the node that it came from. A state may occur several times. One goroutine
// adds nodes, while others read those that it has told them of.
type Tree struct {
	nodes Array[treeNode]
	count int
	// Whole says that every reachable state is there.
	Whole bool
}

type treeNode struct {
	state  ID
	parent uint32
}

// Len returns the number of nodes, which is 0 for nil.
func (t *Tree) Len() int {
	if t == nil {
		return 0
	}
	return t.count
}

// Add appends a node. The first is the root, whose parent has no meaning.
func (t *Tree) Add(state ID, parent int) {
	*t.nodes.At(uint64(t.count)) = treeNode{state, uint32(parent)}
	t.count++
}

// State returns the state of a node.
func (t *Tree) State(node int) ID { return t.nodes.used(uint32(node)).state }

// HopsTo returns the path from the root of a tree to a node, where it ends, or nil if that
// has more than so many steps. It computes the edges again.
func (w *Worker) HopsTo(t *Tree, node, longest int) ([]Hop, error) {
	hops := []Hop{{t.State(node), digraph.NoEdge}}
	for node > 0 {
		if node = int(t.nodes.used(uint32(node)).parent); len(hops) > longest {
			return nil, nil
		}
		hops = append(hops, Hop{State: t.State(node)})
	}
	slices.Reverse(hops)
	for i := range hops[1:] {
		targets, err := w.Successors(hops[i].State)
		if err != nil {
			return nil, err
		}
		if hops[i].Edge = int32(slices.Index(targets, hops[i+1].State)); hops[i].Edge < 0 {
			return nil, ErrUnstable
		}
	}
	return hops, nil
}
