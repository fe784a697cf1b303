// Package digraph holds the one explicit graph of the engine, and the algorithms
// on it: strongly connected components, the transpose, breadth-first search and
// attractors. It knows nothing of Maude, and imports no other package of ours.
//
// Nothing here recurses, and every result depends only on the order of the
// nodes and of their edges.
package digraph

import "iter"

// A Graph has nodes numbered from 0, and edges with labels of any type. The
// edges of a node lie together in one array, as in a compressed sparse row
// matrix, but nodes may get theirs in any order. The zero value is empty.
type Graph[L any] struct {
	spans []span
	edges []Edge[L]
	open  int32 // where the edges that belong to no node yet start
}

// An Edge leads to a node.
type Edge[L any] struct {
	To    int32
	Label L
}

// An Arc names an edge by the node that it leaves, and its index among all edges.
type Arc struct{ From, Index int32 }

// A span has start = end = -1 until its node is closed.
type span struct{ start, end int32 }

// Len returns the number of nodes.
func (g *Graph[L]) Len() int { return len(g.spans) }

// Size returns the number of edges.
func (g *Graph[L]) Size() int { return len(g.edges) }

// Grow adds open nodes, which have no edges, until there are that many.
func (g *Graph[L]) Grow(nodes int) {
	for len(g.spans) < nodes {
		g.spans = append(g.spans, span{-1, -1})
	}
}

// Add adds an edge to the node that is closed next. Its target must be a node
// by the time that an algorithm runs.
func (g *Graph[L]) Add(to int32, label L) { g.edges = append(g.edges, Edge[L]{to, label}) }

// Close gives a node the edges that were added since the last call.
func (g *Graph[L]) Close(node int32) {
	g.Grow(int(node) + 1)
	g.spans[node], g.open = span{g.open, int32(len(g.edges))}, int32(len(g.edges))
}

// Closed reports whether a node has been given its edges.
func (g *Graph[L]) Closed(node int32) bool { return g.spans[node].start >= 0 }

// Edges returns the edges that leave a node. The caller must not change them.
func (g *Graph[L]) Edges(node int32) []Edge[L] {
	if !g.Closed(node) {
		return nil
	}
	return g.edges[g.spans[node].start:g.spans[node].end]
}

// Edge returns the edge that an arc names.
func (g *Graph[L]) Edge(arc Arc) Edge[L] { return g.edges[arc.Index] }

// Arcs yields all edges, node by node.
func (g *Graph[L]) Arcs() iter.Seq[Arc] {
	return func(yield func(Arc) bool) {
		for node, s := range g.spans {
			for index := s.start; index < s.end; index++ {
				if !yield(Arc{int32(node), index}) {
					return
				}
			}
		}
	}
}

// ArcsFrom yields the edges that leave a node.
func (g *Graph[L]) ArcsFrom(node int32) iter.Seq[Arc] {
	return func(yield func(Arc) bool) {
		for index := g.spans[node].start; index < g.spans[node].end; index++ {
			if !yield(Arc{node, index}) {
				return
			}
		}
	}
}

// Transpose returns the graph with every edge turned round.
func (g *Graph[L]) Transpose() *Graph[L] {
	t := &Graph[L]{spans: make([]span, len(g.spans)), edges: make([]Edge[L], g.open), open: g.open}
	for _, edge := range g.edges[:g.open] {
		t.spans[edge.To].end++
	}
	var total int32
	for node, s := range t.spans {
		total += s.end
		t.spans[node] = span{total, total}
	}
	for arc := range g.Arcs() {
		edge := g.Edge(arc)
		t.spans[edge.To].start--
		t.edges[t.spans[edge.To].start] = Edge[L]{arc.From, edge.Label}
	}
	return t
}

// A Numbering gives keys the numbers of nodes, in the order in which it meets
// them. The zero value is ready to use.
type Numbering[K comparable] struct {
	Keys    []K // by number
	numbers map[K]int32
}

// Number returns the number of a key, which is new if the key is.
func (n *Numbering[K]) Number(key K) int32 {
	number, ok := n.numbers[key]
	if !ok {
		if n.numbers == nil {
			n.numbers = map[K]int32{}
		}
		number = int32(len(n.Keys))
		n.numbers[key], n.Keys = number, append(n.Keys, key)
	}
	return number
}
