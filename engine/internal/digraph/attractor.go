package digraph

// Never is the quorum of a node that no number of edges attracts.
const Never = -1

// Attractor grows a set of nodes in place, given the transpose of a graph. A
// node joins once as many of its edges as its quorum lead into the set: 1 for
// "some edge", its degree for "every edge". It returns the members in the order
// in which they joined, so each comes after the targets of its quorum of edges.
func Attractor[L any](transpose *Graph[L], set []bool, quorum func(node int32) int) []int32 {
	var members []int32
	for node, member := range set {
		if member {
			members = append(members, int32(node))
		}
	}
	inward := make([]int32, len(set))
	for i := 0; i < len(members); i++ {
		for _, source := range transpose.Edges(members[i]) {
			if node := source.To; !set[node] {
				if inward[node]++; int(inward[node]) == quorum(node) {
					set[node], members = true, append(members, node)
				}
			}
		}
	}
	return members
}
