package pushdown

import (
	"context"
	"fmt"
	"slices"

	"maudelens/engine/internal/digraph"
)

// marks says which goals of an acceptance condition a step meets. Every step meets
// the first, progress, since calls alone are no execution.
type marks struct {
	met     []bool
	settled bool // the automaton has nothing left to satisfy
}

const progress = 0

func (m *marks) has(mark int) bool { return mark == progress || m.met[mark] }

// An acceptance is a condition on the marks that a run meets again and again: all
// of the first so many, and the grant of each Streett pair whose request it meets.
type acceptance struct {
	goals int
	pairs []pair
}

type pair struct{ request, grant int }

// A component is a strongly connected part of a head graph, such that the run
// through all of its paths is accepted.
type component struct {
	*summaries
	of       []int32 // by node
	accepted []bool  // by component
}

func (c *component) has(node int32) bool { return c.accepted[c.of[node]] }

// accepting returns accepting components, or nil. It refines as Emerson and Lei
// do, but a step that is ruled out is so inside calls too, which takes new summaries.
func (a *acceptance) accepting(ctx context.Context, whole *summaries) (*component, error) {
	pending, seen := [][]int{nil}, map[string]bool{}
	for ; len(pending) > 0; pending = pending[1:] {
		if err := context.Cause(ctx); err != nil {
			return nil, err
		}
		s, banned := whole, pending[0]
		if len(banned) > 0 {
			s = whole.summarise(func(step *step) bool { return !slices.ContainsFunc(banned, step.marks.has) })
		}
		c, refinements := a.components(s)
		if slices.Contains(c.accepted, true) {
			return c, nil
		}
		for _, requests := range refinements {
			more := slices.Sorted(slices.Values(slices.Concat(banned, requests)))
			if key := fmt.Sprint(more); !seen[key] {
				seen[key], pending = true, append(pending, more)
			}
		}
	}
	return nil, nil
}

// components also returns, for each component that fails only on Streett pairs, their requests.
func (a *acceptance) components(s *summaries) (c *component, refinements [][]int) {
	of, count := s.heads.Components(nil)
	c = &component{s, of, make([]bool, count)}
	for number, nodes := range digraph.Members(of, count) {
		meets := func(mark int) bool {
			return slices.ContainsFunc(nodes, func(node int32) bool {
				return slices.ContainsFunc(s.heads.Edges(node), func(e digraph.Edge[move]) bool { return of[e.To] == number && s.carries(e.Label, mark) })
			})
		}
		met := 0
		for met < a.goals && meets(met) {
			met++
		}
		if met < a.goals {
			continue
		}
		var requests []int
		for _, p := range a.pairs {
			if meets(p.request) && !meets(p.grant) {
				requests = append(requests, p.request)
			}
		}
		if c.accepted[number] = len(requests) == 0; len(requests) > 0 {
			refinements = append(refinements, requests)
		}
	}
	return c, refinements
}

// missing returns a mark that a cycle of steps must meet and does not, or none.
func (a *acceptance) missing(cycle []visit) int {
	meets := func(mark int) bool {
		return slices.ContainsFunc(cycle, func(v visit) bool { return v.marks.has(mark) })
	}
	for mark := range a.goals {
		if !meets(mark) {
			return mark
		}
	}
	for _, p := range a.pairs {
		if meets(p.request) && !meets(p.grant) {
			return p.grant
		}
	}
	return none
}
