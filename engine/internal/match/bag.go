package match

import (
	"slices"

	"maudelens/engine/internal/term"
)

func (in *instruction) isTaken(regs []term.Term, index int) bool {
	for _, r := range in.taken {
		if int(regs[r]) == index {
			return true
		}
	}
	return false
}

func (m *Machine) find(in *instruction, regs []term.Term) bool {
	bag, wanted := m.elements(in.symbol, regs, in.from), regs[in.other]
	i, sorted := 0, len(bag) > m.Store.Mode.ShortBagOfKept || len(bag) > m.Store.Mode.ShortBag && !wanted.Kept()
	if sorted {
		i = m.LowerBound(bag, wanted)
	}
	for ; i < len(bag); i++ {
		if !m.Equal(bag[i], wanted) {
			if sorted {
				break
			}
		} else if !in.isTaken(regs, i) {
			regs[in.to] = term.Term(i)
			return true
		}
	}
	return false
}

// pick tries each distinct element that has the right symbol and keys. Of equal
// elements it takes the first that is free, so the taken ones always lead.
func (m *Machine) pick(in *instruction, regs []term.Term, rest Code) bool {
	bag := m.elements(in.symbol, regs, in.from)
	i, sorted := 0, len(bag) > m.Store.Mode.ShortBag
	if in.next != nil && sorted {
		for end := len(bag); i < end; {
			if middle := int(uint(i+end) >> 1); m.compareKey(bag[middle], in, regs) < 0 {
				i = middle + 1
			} else {
				end = middle
			}
		}
	}
	mark, previous := m.Mark(), term.None
	repeats := len(bag) > 1 && !m.Node(regs[in.from]).Distinct()
	for ; i < len(bag); i++ {
		element := bag[i]
		if in.next != nil && !m.hasKey(element, in, regs) {
			if sorted {
				break
			}
			continue
		}
		if in.prefilter != nil && element.Kept() && !m.passes(in.prefilter, element) {
			continue
		}
		if in.isTaken(regs, i) || previous != term.None && m.Equal(element, previous) {
			continue
		}
		if repeats {
			previous = element
		}
		regs[in.to], regs[in.to+1] = element, term.Term(i)
		code := rest
		if in.record != nil && element.Kept() {
			switch m.recall(in.record, element, regs) {
			case noMatch:
				continue
			case oneMatch:
				code = rest[len(in.record.code):]
			case unknownMatches:
			}
		}
		if m.Attempt(code, regs, mark) {
			return true
		}
	}
	return false
}

func (m *Machine) hasKey(element term.Term, in *instruction, regs []term.Term) bool {
	n := m.Node(element)
	if n.Header().Symbol() != in.next.ID {
		return false
	}
	for i, key := range in.keys {
		if !m.Equal(n.Arg(i), regs[key]) {
			return false
		}
	}
	return true
}

func (m *Machine) compareKey(element term.Term, in *instruction, regs []term.Term) int {
	n := m.Node(element)
	if id := n.Header().Symbol(); id != in.next.ID {
		if m.Store.Symbols[id].Precedes(in.next) {
			return -1
		}
		return 1
	}
	for i, key := range in.keys {
		if order := m.Compare(n.Arg(i), regs[key]); order != 0 {
			return order
		}
	}
	return 0
}

func (m *Machine) untaken(in *instruction, regs []term.Term) term.Term {
	m.indices = m.indices[:0]
	for _, r := range in.taken {
		m.indices = append(m.indices, int(regs[r]))
	}
	if len(m.indices) > 1 {
		slices.Sort(m.indices)
	}
	return m.without(in, regs)
}

// without returns the subject less the elements at m.indices, or None.
func (m *Machine) without(in *instruction, regs []term.Term) term.Term {
	switch {
	case len(m.elements(in.symbol, regs, in.from)) == len(m.indices):
		return term.None
	case len(m.indices) == 0:
		return regs[in.from]
	}
	return m.Without(regs[in.from], m.indices)
}

// collect gives all that is left to the last flexible pattern.
func (m *Machine) collect(in *instruction, regs []term.Term) bool {
	switch left := len(m.elements(in.symbol, regs, in.from)) - len(in.taken); {
	case left < in.min || left > in.max:
		return false
	case left == 0:
		return m.bind(in, regs, in.symbol.Identity)
	case in.collector.covers(m.Header(regs[in.from])):
		regs[in.to] = term.None
		return true
	}
	return m.bind(in, regs, m.untaken(in, regs))
}

func (m *Machine) subtract(in *instruction, regs []term.Term) bool {
	bag, value := m.elements(in.symbol, regs, in.from), m.elements(in.symbol, regs, in.other)
	if len(value) > len(bag) {
		return false
	}
	m.indices = m.indices[:0]
	i := 0
	for _, element := range value {
		if i < len(bag) && !m.Equal(bag[i], element) {
			i += m.LowerBound(bag[i:], element)
		}
		if i == len(bag) || !m.Equal(bag[i], element) {
			return false
		}
		m.indices = append(m.indices, i)
		i++
	}
	regs[in.to] = m.without(in, regs)
	return true
}

// leftover ends a match with extension, as surround does for a list.
func (m *Machine) leftover(in *instruction, regs []term.Term) bool {
	regs[in.to], regs[in.to+1] = term.None, regs[in.other]
	return m.Node(regs[in.from]).Len()-len(m.elements(in.symbol, regs, in.other)) >= 2
}
