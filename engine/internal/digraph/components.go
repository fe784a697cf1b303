package digraph

import "iter"

// Components returns the strongly connected component of each node, and their
// number, by Gabow's path-based algorithm. It ignores the edges whose index is
// set in removed, which may be nil. No edge leads to a component with a higher number.
func (g *Graph[L]) Components(removed []bool) (component []int32, count int32) {
	var (
		path        []Arc // the next edge to take from each node
		live, roots []int32
		position    = make([]int32, g.Len()) // in live, plus one; -1 once in a component
	)
	component = make([]int32, g.Len())
	enter := func(node int32) {
		live, path = append(live, node), append(path, Arc{node, g.spans[node].start})
		position[node] = int32(len(live))
		roots = append(roots, position[node])
	}
	for node := range int32(g.Len()) {
		if position[node] == 0 {
			enter(node)
		}
		for len(path) > 0 {
			top := &path[len(path)-1]
			if edge := top.Index; edge < g.spans[top.From].end {
				top.Index++
				switch to := g.edges[edge].To; {
				case removed != nil && removed[edge]:
				case position[to] == 0:
					enter(to)
				case position[to] > 0:
					for roots[len(roots)-1] > position[to] {
						roots = roots[:len(roots)-1]
					}
				}
				continue
			}
			if root := roots[len(roots)-1]; root == position[top.From] {
				for _, member := range live[root-1:] {
					position[member], component[member] = -1, count
				}
				live, roots = live[:root-1], roots[:len(roots)-1]
				count++
			}
			path = path[:len(path)-1]
		}
	}
	return component, count
}

// Members yields the nodes of each component, given what Components returned.
func Members(component []int32, count int32) iter.Seq2[int32, []int32] {
	return func(yield func(int32, []int32) bool) {
		ends, nodes := make([]int32, count+1), make([]int32, len(component))
		for _, number := range component {
			ends[number+1]++
		}
		for number := range count {
			ends[number+1] += ends[number]
		}
		for node, number := range component {
			nodes[ends[number]] = int32(node)
			ends[number]++
		}
		for number, start := int32(0), int32(0); number < count && yield(number, nodes[start:ends[number]]); number++ {
			start = ends[number]
		}
	}
}
