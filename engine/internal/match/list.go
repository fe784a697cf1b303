package match

import "maudelens/engine/internal/term"

// strip matches a known term at one end of the unmatched part of a list.
func (m *Machine) strip(in *instruction, regs []term.Term) bool {
	value := m.elements(in.symbol, regs, in.other)
	if s := in.symbol; in.stripped {
		if s.LeftID && m.Equal(value[len(value)-1], s.Identity) {
			value = value[:len(value)-1]
		} else if s.RightID && m.Equal(value[0], s.Identity) {
			value = value[1:]
		}
	}
	start, end := in.start.at(regs), in.end.at(regs)
	if end-start-len(value) < in.reserve {
		return false
	}
	if in.op == opPrefix {
		regs[in.to] = term.Term(start + len(value))
	} else {
		start = end - len(value)
		regs[in.to] = term.Term(start)
	}
	list := m.elements(in.symbol, regs, in.from)[start:]
	for i, element := range value {
		if !m.Equal(element, list[i]) {
			return false
		}
	}
	return true
}

func (m *Machine) span(in *instruction, regs []term.Term) bool {
	start, end := in.start.at(regs), in.end.at(regs)
	list := regs[in.from]
	switch header := m.Header(list); {
	case end-start < in.min || end-start > in.max:
		return false
	case start == end:
		list = in.symbol.Identity
	case header.Symbol() != in.head:
	case in.collector.covers(header):
		regs[in.to] = term.None
		return true
	default:
		list = m.Slice(list, start, end)
	}
	return m.bind(in, regs, list)
}

// covers reports whether every part of a list with this header has the collector's sort.
func (c *collector) covers(header term.Header) bool {
	return c != nil && c.pure && (c.sorts == nil || c.sorts[header.Sort()])
}

func (m *Machine) bind(in *instruction, regs []term.Term, t term.Term) bool {
	regs[in.to] = t
	return in.sorts == nil || in.sorts[m.Header(t).Sort()] || m.narrowsTo(t, in.sorts)
}

// surround ends a match with extension. A portion of one element is left to
// the position of that element.
func (m *Machine) surround(in *instruction, regs []term.Term) bool {
	start, end := in.start.at(regs), in.end.at(regs)
	if end-start < 2 {
		return false
	}
	regs[in.to], regs[in.to+1] = term.Term(start), term.Term(m.Node(regs[in.from]).Len()-end)
	return true
}

// split tries each end for a sublist whose start is known.
func (m *Machine) split(in *instruction, regs []term.Term, rest Code) bool {
	list := m.elements(in.symbol, regs, in.from)
	start, limit := in.start.at(regs), in.end.at(regs)
	first, last := max(start+in.min, limit-in.room), min(start+in.max, limit-in.reserve)
	if m.absorbs(in.collector, in.symbol, regs, in.from) {
		if in.greedy {
			first = max(first, last)
		} else {
			last = min(first, last)
		}
	} else if in.sorts != nil && !in.sorts[m.Header(regs[in.from]).Sort()] {
		last = m.reach(list, start, last, in.sorts)
	}
	mark, greedy := m.Mark(), in.greedy || in.collapses && len(list) == 1
	for first <= last {
		var end int
		if greedy {
			end, last = last, last-1
		} else if end = m.seek(in.prechecks, list, first, last, regs); end > last {
			break
		} else {
			first = end + 1
		}
		regs[in.to] = term.Term(end)
		if m.Attempt(rest, regs, mark) {
			return true
		}
	}
	return false
}

// A precheck is a cheap test of an element some way after a split. It passes
// whenever the pattern there could match.
type precheck struct {
	offset   int
	constant term.Term  // the element, if the pattern is ground
	head     uint32     // or else its symbol,
	args     []argCheck // and those of its arguments that are known
}

type argCheck struct {
	index int
	reg   Reg
}

// seek returns the first index from first to last that fits the prechecks, or last+1.
func (m *Machine) seek(prechecks []precheck, list []term.Term, first, last int, regs []term.Term) int {
	for ; first <= last && len(prechecks) > 0; first++ {
		if lead := &prechecks[0]; len(lead.args) > 0 {
			first += m.skipTo(list[first+lead.offset:last+lead.offset+1], lead.head, lead.args[0].index, regs[lead.args[0].reg])
		}
		if first > last || m.passesAll(prechecks, list[first:], regs) {
			break
		}
	}
	return first
}

// skipTo returns how many elements come before the first with a symbol and, as far as handles tell, an argument.
func (m *Machine) skipTo(elements []term.Term, head uint32, index int, arg term.Term) int {
	for i, element := range elements {
		if n := m.Node(element); n.Header().Symbol() == head && !differ(n.Arg(index), arg) {
			return i
		}
	}
	return len(elements)
}

func (m *Machine) passesAll(prechecks []precheck, list, regs []term.Term) bool {
	for i := range prechecks {
		c := &prechecks[i]
		if c.constant != term.None {
			if differ(list[c.offset], c.constant) {
				return false
			}
			continue
		}
		n := m.Node(list[c.offset])
		if n.Header().Symbol() != c.head {
			return false
		}
		for _, arg := range c.args {
			if differ(n.Arg(arg.index), regs[arg.reg]) {
				return false
			}
		}
	}
	return true
}

// differ reports whether two terms are unequal by their handles alone.
func differ(a, b term.Term) bool { return a != b && min(a, b).Kept() }

// reach returns how far, up to limit, the elements from start on may have the sorts.
func (m *Machine) reach(list []term.Term, start, limit int, sorts sortSet) int {
	for i := start; i < limit; i++ {
		if !m.mayFit(list[i], sorts) {
			return i
		}
	}
	return limit
}

// pad lets a variable end in a left identity, or begin with a right one, since
// that vanishes beside the variable's neighbour.
func (m *Machine) pad(in *instruction, regs []term.Term, rest Code) bool {
	s, t := in.symbol, regs[in.from]
	regs[in.to] = t
	if m.Attempt(rest, regs, m.Mark()) {
		return true
	}
	if m.Equal(t, s.Identity) {
		return false
	}
	regs[in.to] = m.padded(s, t)
	return m.Run(rest, regs)
}

func (m *Machine) padded(s *term.Symbol, t term.Term) term.Term {
	if s.RightID {
		return m.Construct(s, []term.Term{s.Identity, t})
	}
	return m.Construct(s, []term.Term{t, s.Identity})
}
