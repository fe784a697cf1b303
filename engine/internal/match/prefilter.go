package match

import (
	"slices"

	"maudelens/engine/internal/term"
)

// A prefilter matches one element of a bag's pattern by itself, with no variable
// bound. Its verdict on a kept term never changes, so a machine remembers it,
// and in the next state skips at once the elements that a rule cannot use.
type prefilter struct {
	id   uint32
	code Code
	size int
}

const prefilterBits = 12

// A prefilterCache holds a term, a prefilter and the verdict in each entry. A new
// entry evicts the old one.
type prefilterCache [1 << prefilterBits]uint64

// prefilter returns nil for a pattern that is about as cheap as a look in the cache.
func (c *Compiler) prefilter(p *Pattern) *prefilter {
	if c.inPrefilter || !slices.ContainsFunc(p.Args, func(arg *Pattern) bool { return len(arg.Args) > 0 && !arg.Ground }) {
		return nil
	}
	alone := NewCompiler(c.heap, c.analysis)
	alone.patterns, alone.Shared, alone.inPrefilter = c.patterns, c.Shared, true
	p.EachVariable(func(v *Pattern) { alone.Unused[v] = true })
	alone.Match(Goal{p, Place{Reg: alone.Allocate(1)}})
	return &prefilter{c.analysis.prefilters.Add(1), alone.Code(), alone.Size()}
}

// passes reports whether an element may match.
func (m *Machine) passes(s *prefilter, element term.Term) bool {
	if m.prefiltered == nil {
		if m.unfiltered++; m.unfiltered < m.Store.Mode.PrefilterAfter {
			return true
		}
		m.prefiltered = new(prefilterCache)
	}
	key := uint64(element)<<32 | uint64(s.id)<<1
	entry := &m.prefiltered[key*0x9e3779b97f4a7c15>>(64-prefilterBits)&m.Store.Mode.CacheMask]
	if *entry&^1 != key {
		regs, mark := make([]term.Term, s.size), m.Mark()
		if regs[0] = element; m.Run(s.code, regs) {
			key |= 1
		}
		m.Rewind(mark)
		*entry = key
	}
	return *entry&1 != 0
}
