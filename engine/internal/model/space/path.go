package space

import "maudelens/engine/internal/digraph"

// A Hop is a state of a path, and the index of the edge that leaves it.
type Hop struct {
	State ID
	Edge  int32 // digraph.NoEdge at the end of a finite path
}

// A Path is an execution, or the start of one if it has no cycle.
type Path = digraph.Lasso[Hop]
