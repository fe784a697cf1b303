package accept

import "maudelens/engine/internal/digraph"

// A Condition is one fairness condition: something that states enable and edges
// take. A cycle is unfair to a weak one that it never takes and all its states
// enable, and to a strong one that it never takes and some state enables.
//
// Conditions may be numbered in any order, since no result depends on it.
type Condition uint32

// NewCondition returns the condition of a number, which should be small.
func NewCondition(number int, strong bool) Condition {
	if strong {
		return Condition(number)<<1 | 1
	}
	return Condition(number) << 1
}

// Strong reports whether the condition is a strong one.
func (c Condition) Strong() bool { return c&1 != 0 }

// After returns the condition renumbered, so as to follow some others.
func (c Condition) After(others int) Condition { return c + Condition(others)<<1 }

// Fairness tells the conditions of a transition system. Each list may repeat a
// condition, and is valid until the next call.
type Fairness interface {
	Enabled(state uint32) []Condition
	Taken(state uint32, origin int32) []Condition
}

// conditions is a set with a bit for each condition. The weak ones are the even bits.
type conditions []uint64

const weakBits = 0x5555_5555_5555_5555

func (s conditions) word(i int) uint64 {
	if i < len(s) {
		return s[i]
	}
	return 0
}

func (s conditions) has(c Condition) bool { return s.word(int(c/64))>>(c%64)&1 != 0 }

func (s *conditions) include(i int, word uint64) {
	for len(*s) <= i {
		*s = append(*s, 0)
	}
	(*s)[i] |= word
}

func (s *conditions) add(list []Condition) {
	for _, c := range list {
		s.include(int(c/64), 1<<(c%64))
	}
}

func (s conditions) hasAny(list []Condition) bool {
	for _, c := range list {
		if s.has(c) {
			return true
		}
	}
	return false
}

// A Summary is what a cycle through some states and edges does with the
// conditions. The zero value has no state yet.
type Summary struct {
	// due has the weak conditions that all the states enable, and the strong ones
	// that some state enables.
	due, taken conditions
	visited    bool
	scratch    conditions
}

// Reset empties the summary, and keeps its memory.
func (s *Summary) Reset() { s.due, s.taken, s.visited = s.due[:0], s.taken[:0], false }

// Visit adds a state that enables some conditions.
func (s *Summary) Visit(enabled []Condition) {
	s.scratch = s.scratch[:0]
	s.scratch.add(enabled)
	s.meet(s.scratch)
}

func (s *Summary) meet(due conditions) {
	for i := range max(len(s.due), len(due)) {
		s.due.include(i, 0)
		if other := due.word(i); s.visited {
			s.due[i] = s.due[i]&other&weakBits | (s.due[i]|other)&^weakBits
		} else {
			s.due[i] = other
		}
	}
	s.visited = true
}

// Take adds an edge that takes some conditions.
func (s *Summary) Take(taken []Condition) { s.taken.add(taken) }

// Join adds the states and edges of a summary that has some state.
func (s *Summary) Join(other *Summary) {
	s.meet(other.due)
	for i, word := range other.taken {
		s.taken.include(i, word)
	}
}

// Neglects reports whether the cycle is unfair to some weak condition, and to
// some strong one. In the first case, so is every cycle inside it.
func (s *Summary) Neglects() (weak, strong bool) {
	for i, word := range s.due {
		word &^= s.taken.word(i)
		weak, strong = weak || word&weakBits != 0, strong || word&^weakBits != 0
	}
	return weak, strong
}

// neglected returns the conditions to which the cycle is unfair, valid until the next call.
func (s *Summary) neglected() conditions {
	s.scratch = s.scratch[:0]
	for i, word := range s.due {
		s.scratch = append(s.scratch, word&^s.taken.word(i))
	}
	return s.scratch
}

// removeUnfair removes the edges that no fair cycle takes for the sake of a
// condition, and reports whether the components must be found again. Each round
// rids a component of a strong condition for good, which bounds the rounds.
func (c *Cycles) removeUnfair(count int32) (refined bool) {
	if c.Fairness == nil {
		return false
	}
	var summary Summary
	for _, nodes := range digraph.Members(c.component, count) {
		if !c.summarise(nodes, &summary) {
			continue
		}
		weak, strong := summary.Neglects()
		if !weak && !strong {
			continue
		}
		neglected := summary.neglected()
		for _, node := range nodes {
			if weak || neglected.hasAny(c.Fairness.Enabled(uint32(node))) {
				for arc := range c.ArcsFrom(node) {
					c.removed[arc.Index] = true
				}
			}
		}
		refined = refined || !weak
	}
	return refined
}

// summarise describes the cycle through all of a component, if it has an edge.
func (c *Cycles) summarise(nodes []int32, summary *Summary) (cyclic bool) {
	summary.Reset()
	for _, node := range nodes {
		for arc := range c.ArcsFrom(node) {
			if c.inside(arc) {
				cyclic = true
				summary.Take(c.taken(arc))
			}
		}
		if !cyclic {
			return false
		}
		summary.Visit(c.Fairness.Enabled(uint32(node)))
	}
	return true
}

func (g *Graph) taken(arc digraph.Arc) []Condition {
	return g.Fairness.Taken(uint32(arc.From), g.Edge(arc).Label.Origin)
}

// relieves reports whether an edge takes one of some conditions, or leads to a
// node that does not enable one of the weak among them.
func (g *Graph) relieves(arc digraph.Arc, neglected conditions, scratch *conditions) bool {
	if neglected.hasAny(g.taken(arc)) {
		return true
	}
	*scratch = (*scratch)[:0]
	scratch.add(g.Fairness.Enabled(uint32(g.Edge(arc).To)))
	for i, word := range neglected {
		if word&weakBits&^scratch.word(i) != 0 {
			return true
		}
	}
	return false
}
