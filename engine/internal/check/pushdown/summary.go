package pushdown

import (
	"container/heap"
	"math"
	"slices"

	"maudelens/engine/internal/digraph"
)

// A derivation is one way for a fact to hold: a return, a step and then a fact, or
// a whole call and then a fact.
type derivation struct {
	fact     int32
	step     *step
	premises [2]int32 // the call and the rest, each none if it is absent
}

const (
	none    = -1
	endless = math.MaxInt32
)

// summaries are the paths through the calls of a machine that take only some steps.
type summaries struct {
	*machine
	facts           digraph.Numbering[fact]
	derivations     []derivation
	users           [][]int32       // by fact: the derivations that have it for a premise
	length          []int           // by fact: the steps of its shortest path, or endless
	shortest        []int32         // by fact: the derivation of that
	carriers, ranks map[int][]int32 // by mark, as carrying works them out
	// heads is the head graph: steps, whole calls, and calls that never return.
	heads digraph.Graph[move]
}

// A move is an edge of the head graph. Without a step or a fact, it pushes a frame for good.
type move struct {
	step *step
	fact int32
}

func (m *machine) summarise(allowed func(*step) bool) *summaries {
	s := &summaries{machine: m, carriers: map[int][]int32{}, ranks: map[int][]int32{}}
	for n := range int32(len(m.nodes)) {
		s.derive(n, allowed)
	}
	s.measure()
	for n := range int32(len(m.nodes)) {
		for i := range m.nodes[n].steps {
			if step := &m.nodes[n].steps[i]; allowed(step) {
				s.heads.Add(step.to, move{step, none})
			}
		}
		for _, c := range m.nodes[n].calls {
			for _, r := range c.resumes {
				if f := s.number(c.entry, r.exit); s.length[f] < endless {
					s.heads.Add(r.at, move{nil, f})
				}
			}
			s.heads.Add(c.entry, move{nil, none})
		}
		s.heads.Close(n)
	}
	return s
}

func (s *summaries) number(node, exit int32) int32 { return s.facts.Number(fact{node, exit}) }

func (s *summaries) derive(n int32, allowed func(*step) bool) {
	add := func(exit int32, step *step, call, rest int32) {
		s.derivations = append(s.derivations, derivation{s.number(n, exit), step, [2]int32{call, rest}})
	}
	node := &s.nodes[n]
	for _, exit := range node.exits {
		s.number(n, exit)
	}
	for _, exit := range node.returns {
		add(exit, nil, none, none)
	}
	for i := range node.steps {
		if step := &node.steps[i]; allowed(step) {
			for _, exit := range s.nodes[step.to].exits {
				add(exit, step, none, s.number(step.to, exit))
			}
		}
	}
	for _, c := range node.calls {
		for _, r := range c.resumes {
			for _, exit := range s.nodes[r.at].exits {
				add(exit, nil, s.number(c.entry, r.exit), s.number(r.at, exit))
			}
		}
	}
}

// measure finds the shortest derivation of each fact, by Knuth's generalisation of Dijkstra's algorithm.
func (s *summaries) measure() {
	count := len(s.facts.Keys)
	s.users, s.length, s.shortest = make([][]int32, count), slices.Repeat([]int{endless}, count), make([]int32, count)
	var ready queue
	offer := func(d int32) {
		if length := s.lengthOf(&s.derivations[d]); length < endless {
			heap.Push(&ready, entry{length, d})
		}
	}
	for d, derivation := range s.derivations {
		for _, premise := range derivation.premises {
			if premise != none {
				s.users[premise] = append(s.users[premise], int32(d))
			}
		}
		offer(int32(d))
	}
	for len(ready) > 0 {
		next := heap.Pop(&ready).(entry)
		if f := s.derivations[next.item].fact; s.length[f] == endless {
			s.length[f], s.shortest[f] = next.cost, next.item
			for _, user := range s.users[f] {
				offer(user)
			}
		}
	}
}

// lengthOf is endless if a premise has no path. Lengths stop growing just below
// that, since the shortest path through a call can be exponentially long.
func (s *summaries) lengthOf(d *derivation) int {
	length := 0
	if d.step != nil {
		length++
	}
	for _, premise := range d.premises {
		if premise == none {
			continue
		}
		if s.length[premise] == endless {
			return endless
		}
		length = min(length+s.length[premise], endless-1)
	}
	return length
}

// carrying returns, for each fact, a derivation that leads to a step with a mark, or none.
func (s *summaries) carrying(mark int) []int32 {
	if known, ok := s.carriers[mark]; ok {
		return known
	}
	carriers := slices.Repeat([]int32{none}, len(s.facts.Keys))
	var found []int32
	offer := func(d int32) {
		if derivation := &s.derivations[d]; carriers[derivation.fact] == none && s.lengthOf(derivation) < endless {
			carriers[derivation.fact], found = d, append(found, derivation.fact)
		}
	}
	for d := range s.derivations {
		if step := s.derivations[d].step; step != nil && step.marks.has(mark) {
			offer(int32(d))
		}
	}
	// The order in which facts are found tells which premise carries the mark without a circle.
	rank := make([]int32, len(carriers))
	for i := 0; i < len(found); i++ {
		rank[found[i]] = int32(i + 1)
		for _, user := range s.users[found[i]] {
			offer(user)
		}
	}
	s.carriers[mark], s.ranks[mark] = carriers, rank
	return carriers
}

// carries reports whether some path that a move stands for has a step with a mark.
func (s *summaries) carries(m move, mark int) bool {
	return m.step != nil && m.step.marks.has(mark) || m.fact != none && s.carrying(mark)[m.fact] != none
}

func (s *summaries) cost(m move) int {
	switch {
	case m.step != nil:
		return 1
	case m.fact != none:
		return s.length[m.fact]
	}
	return 0
}

// A queue gives the cheapest entry first, and of those the least.
type queue []entry

type entry struct {
	cost int
	item int32
}

func (q queue) Len() int      { return len(q) }
func (q queue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(e any)   { *q = append(*q, e.(entry)) }

func (q queue) Less(i, j int) bool {
	return q[i].cost < q[j].cost || q[i].cost == q[j].cost && q[i].item < q[j].item
}

func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
