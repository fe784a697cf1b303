package match

import (
	"maudelens/analysis/theory"
	"maudelens/engine/internal/term"
)

// pair tries each way in which the subject is the symbol over two terms.
func (m *Machine) pair(in *instruction, regs []term.Term, rest Code) bool {
	s, t := in.symbol, regs[in.from]
	mark := m.Mark()
	try := func(left, right term.Term) bool {
		regs[in.to], regs[in.to+1] = left, right
		return m.Attempt(rest, regs, mark)
	}
	n := m.Node(t)
	if n.Header().Symbol() == s.ID {
		left, right := n.Arg(0), n.Arg(1)
		if try(left, right) || s.Op.Flags.Has(theory.Comm) && !m.Equal(left, right) && try(right, left) {
			return true
		}
	}
	if s.Identity != term.None && m.Equal(t, s.Identity) {
		return try(t, t)
	}
	// An operator with an identity may join different kinds.
	return s.LeftID && try(s.Identity, t) || s.RightID && try(t, s.Identity) ||
		s.Op.Flags.Has(theory.Idem) && try(t, t)
}

// peel returns what is under as many applications as the pattern has, or None.
func (m *Machine) peel(in *instruction, t term.Term) term.Term {
	if t.IsSmall() && in.min > 0 {
		if t.Small() < uint64(in.min) {
			return term.None
		}
		return t - term.Term(in.min)
	}
	if m.Header(t).Symbol() != in.head {
		return term.None
	}
	return m.Peel(t, in.constant)
}

// peelSome is peel with extension, which takes as little as it can first. With
// max zero the pattern's argument is no iteration, so the extension takes all.
func (m *Machine) peelSome(in *instruction, regs []term.Term, rest Code) bool {
	remainder := m.peel(in, regs[in.from])
	if remainder == term.None {
		return false
	}
	regs[in.to], regs[in.to+1], regs[in.to+2] = remainder, term.None, term.None
	if m.Header(remainder).Symbol() != in.head {
		return m.Run(rest, regs)
	}
	if in.max > 0 && m.lowerIterations(remainder, in.to, regs, rest) {
		return true
	}
	regs[in.to], regs[in.to+2] = m.Node(remainder).Arg(0), remainder
	return m.Run(rest, regs)
}

// lowerIterations tries f^n(x) down to f(x), with the difference as the extension.
func (m *Machine) lowerIterations(t term.Term, to Reg, regs []term.Term, rest Code) bool {
	s, inner := m.SymbolOf(t), m.Node(t).Arg(0)
	mark := m.Mark()
	lower, outside := t, term.None
	for count := int64(1); m.Header(lower).Symbol() == s.ID; count++ {
		regs[to], regs[to+1], regs[to+2] = lower, term.None, outside
		if m.Attempt(rest, regs, mark) {
			return true
		}
		outside = m.Iterate(s, count, inner)
		lower = m.Peel(t, outside)
	}
	return false
}

// portion tries each portion of a subject of any theory, for a pattern that is
// a variable or collapses.
func (m *Machine) portion(in *instruction, regs []term.Term, rest Code) bool {
	t := regs[in.from]
	regs[in.to], regs[in.to+1], regs[in.to+2] = t, term.None, term.None
	switch m.SymbolOf(t).Theory {
	case term.Iter:
		return m.lowerIterations(t, in.to, regs, rest)
	case term.Bag:
		if m.SymbolOf(t) == in.symbol && m.absorbs(in.collector, in.symbol, regs, in.from) {
			return m.Run(rest, regs)
		}
		s := subsets{bag: t, elements: m.Args(t), times: 1, greedy: in.greedy, part: in.to, left: in.to + 2}
		return m.eachSubset(&s, in, bounds{2, unbounded}, regs, rest)
	case term.List:
		return m.sublists(in, regs, rest)
	default:
		return m.Run(rest, regs)
	}
}

// sublists tries each portion of a list. A portion may end in a left identity,
// or begin with a right one, where that would vanish beside the extension.
func (m *Machine) sublists(in *instruction, regs []term.Term, rest Code) bool {
	t, mark := regs[in.from], m.Mark()
	s, length := m.SymbolOf(t), m.Node(t).Len()
	for start := range length {
		for size := range length - start {
			end := start + 1 + size
			if in.greedy {
				end = length - size
			}
			regs[in.to+1], regs[in.to+2] = term.Term(start), term.Term(length-end)
			if regs[in.to] = m.Slice(t, start, end); end-start > 1 && m.Attempt(rest, regs, mark) {
				return true
			}
			if s.LeftID == s.RightID || s.LeftID && end == length || s.RightID && start == 0 {
				continue
			}
			if regs[in.to] = m.padded(s, m.Slice(t, start, end)); m.Attempt(rest, regs, mark) {
				return true
			}
		}
	}
	return false
}
