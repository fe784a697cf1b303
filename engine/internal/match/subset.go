package match

import (
	"sort"

	"maudelens/engine/internal/term"
)

// A run is a stretch of equal elements, some of which a choice may take.
type run struct {
	start       int
	least, most int // how many copies the chosen part can have
	count       int // how many it has now
	spare       int // the sum of most-least up to this run
}

// A subsets is the enumeration of the parts of one bag.
type subsets struct {
	bag         term.Term
	elements    []term.Term
	times       int
	greedy      bool // large parts go first
	first, last int  // its runs are Machine.runs[first:last]
	mark        term.Mark
	// The part and what is left over go into these registers.
	part, left Reg
	empty      term.Term // the part with no elements
}

// choose tries each part of a bag that a flexible pattern or the extension could take.
func (m *Machine) choose(in *instruction, regs []term.Term, rest Code) bool {
	if m.absorbs(in.collector, in.symbol, regs, in.from) {
		part := regs[in.from]
		if !in.greedy {
			regs[in.to], regs[in.to+1] = in.constant, part
			return m.Run(rest, regs)
		}
		if part == term.None {
			part = in.symbol.Identity
		}
		regs[in.to], regs[in.to+1] = part, term.None
		return (in.min == 0 || regs[in.from] != term.None) && m.Run(rest, regs)
	}
	s := subsets{
		bag: regs[in.from], elements: m.elements(in.symbol, regs, in.from), times: in.times,
		part: in.to, left: in.to + 1, empty: in.constant,
		greedy: in.greedy || in.collapses && m.Header(regs[in.other]).Symbol() != in.head,
	}
	sizes := bounds{in.min, min(in.max, (len(s.elements)-in.reserve)/in.times)}
	return m.eachSubset(&s, in, sizes, regs, rest)
}

func (m *Machine) eachSubset(s *subsets, in *instruction, sizes bounds, regs []term.Term, rest Code) bool {
	s.first, s.mark = len(m.runs), m.Mark()
	if sizes.max == 1 && sizes.min <= 1 && s.times == 1 && in.later == nil && !m.Store.Mode.Plain {
		return m.eachSingleton(s, in, sizes.min == 0, regs, rest)
	}
	forced, possible := m.findRuns(s, in)
	s.last = len(m.runs)
	spare := 0
	for i := s.first; i < s.last; i++ {
		spare += m.runs[i].most - m.runs[i].least
		m.runs[i].spare = spare
	}
	least, most := max(sizes.min-forced, 0), min(sizes.max-forced, spare)
	extra, step := least, 1
	if s.greedy {
		extra, step = most, -1
	}
	found := false
	for ; possible && !found && least <= extra && extra <= most; extra += step {
		found = m.distribute(s, s.last, extra, regs, rest)
	}
	m.runs = m.runs[:s.first]
	return found
}

// eachSingleton is eachSubset for parts of at most one element. It looks no further
// than the element that it takes, so a recursion over a bag is linear.
func (m *Machine) eachSingleton(s *subsets, in *instruction, orNone bool, regs []term.Term, rest Code) bool {
	none := func() bool {
		regs[s.part], regs[s.left] = s.empty, s.bag
		return m.Attempt(rest, regs, s.mark)
	}
	if orNone && !s.greedy && none() {
		return true
	}
	for i, element := range s.elements {
		if i > 0 && m.Equal(element, s.elements[i-1]) || !m.mayFit(element, in.sorts) {
			continue
		}
		if regs[s.part], regs[s.left] = element, term.None; len(s.elements) > 1 {
			regs[s.left] = m.Without(s.bag, []int{i})
		}
		if m.Attempt(rest, regs, s.mark) {
			return true
		}
	}
	return orNone && s.greedy && none()
}

// findRuns pushes the runs that the part can draw on. It must take those that
// nothing later can, and findRuns returns how many elements that makes.
func (m *Machine) findRuns(s *subsets, in *instruction) (forced int, possible bool) {
	distinct := len(s.elements) < 2 || m.Node(s.bag).Distinct()
	if distinct && s.times > 1 && in.later == nil {
		return 0, true
	}
	for start := 0; start < len(s.elements); {
		element, length := s.elements[start], 1
		if !distinct {
			length = m.RunLength(s.elements[start:])
		}
		r := run{start: start}
		if length >= s.times && m.mayFit(element, in.sorts) {
			r.most = length / s.times
		}
		if !m.mayFit(element, in.later) {
			if r.most*s.times != length {
				return 0, false
			}
			r.least, r.count = r.most, r.most
			forced += r.most
		}
		if r.most > 0 {
			m.runs = append(m.runs, r)
		}
		start += length
	}
	return forced, true
}

// distribute adds extra elements to the part, from the runs before end. As in
// Maude, it uses a later run only after every choice among the earlier ones.
func (m *Machine) distribute(s *subsets, end, extra int, regs []term.Term, rest Code) bool {
	if extra == 0 {
		m.separate(s, regs)
		return m.Attempt(rest, regs, s.mark)
	}
	// The runs up to the last one used must have enough between them.
	start, earlier := s.first+sort.Search(end-s.first, func(i int) bool { return m.runs[s.first+i].spare >= extra }), 0
	if start > s.first {
		earlier = m.runs[start-1].spare
	}
	for i := start; i < end; i, earlier = i+1, m.runs[i].spare {
		r := m.runs[i]
		for more := max(1, extra-earlier); more <= min(r.most-r.least, extra); more++ {
			m.runs[i].count = r.least + more
			if m.distribute(s, i, extra-more, regs, rest) {
				return true
			}
		}
		m.runs[i].count = r.least
	}
	return false
}

// separate builds the present part and what it leaves.
func (m *Machine) separate(s *subsets, regs []term.Term) {
	m.picked, m.indices = m.picked[:0], m.indices[:0]
	for _, r := range m.runs[s.first:s.last] {
		m.picked = append(m.picked, s.elements[r.start:r.start+r.count]...)
		for i := range r.count * s.times {
			m.indices = append(m.indices, r.start+i)
		}
	}
	part, left := m.Part(s.bag, m.picked), term.None
	switch {
	case part == term.None:
		part, left = s.empty, s.bag
	case len(m.indices) < len(s.elements):
		left = m.Without(s.bag, m.indices)
	}
	regs[s.part], regs[s.left] = part, left
}
