package digraph

import "slices"

// A Search is a breadth-first search that can run many times on one graph, each
// time at the cost of only what it visits.
type Search[L any] struct {
	Reached []int32 // the nodes that the last run reached, nearest first
	Work    int     // the edges that all runs looked at

	graph   *Graph[L]
	arrival []Arc // by node: the edge that reached it, its Index plus one; -1 at the start
}

// NewSearch returns a search of a graph, which must not change afterwards.
func NewSearch[L any](g *Graph[L]) *Search[L] {
	return &Search[L]{graph: g, arrival: make([]Arc, g.Len())}
}

// Run returns the shortest path of allowed edges whose last one is a goal, or
// nil. A nil allowed allows every edge, and a nil goal is never met.
func (s *Search[L]) Run(from int32, allowed, goal func(Arc) bool) []Arc {
	for _, node := range s.Reached {
		s.arrival[node].Index = 0
	}
	s.Reached, s.arrival[from].Index = append(s.Reached[:0], from), -1
	for i := 0; i < len(s.Reached); i++ {
		edges := s.graph.spans[s.Reached[i]]
		s.Work += int(edges.end - edges.start)
		for arc := (Arc{s.Reached[i], edges.start}); arc.Index < edges.end; arc.Index++ {
			if allowed != nil && !allowed(arc) {
				continue
			}
			if goal != nil && goal(arc) {
				return append(s.PathTo(arc.From), arc)
			}
			if to := s.graph.Edge(arc).To; s.arrival[to].Index == 0 {
				s.Reached, s.arrival[to] = append(s.Reached, to), Arc{arc.From, arc.Index + 1}
			}
		}
	}
	return nil
}

// PathTo returns a shortest path to a node that the last run reached.
func (s *Search[L]) PathTo(node int32) []Arc {
	var path []Arc
	for arrival := s.arrival[node]; arrival.Index > 0; arrival = s.arrival[arrival.From] {
		path = append(path, Arc{arrival.From, arrival.Index - 1})
	}
	slices.Reverse(path)
	return path
}
