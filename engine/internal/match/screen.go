package match

import (
	"slices"

	"maudelens/engine/internal/term"
)

// A screen matches one element of a bag's pattern by itself, with no variable
// bound. Its verdict on a kept term never changes, so a machine remembers it,
// and in the next state skips at once the elements that a rule cannot use.
type screen struct {
	id   uint32
	code Code
	size int
}

const screenBits = 12

// A screenCache holds a term, a screen and the verdict in each entry. A new
// entry evicts the old one.
type screenCache [1 << screenBits]uint64

// screen returns nil for a pattern that is about as cheap as a look in the cache.
func (c *Compiler) screen(p *Pattern) *screen {
	if c.screening || !slices.ContainsFunc(p.Args, func(arg *Pattern) bool { return len(arg.Args) > 0 && !arg.Ground }) {
		return nil
	}
	alone := NewCompiler(c.heap, c.analysis)
	alone.patterns, alone.screening = c.patterns, true
	p.EachVariable(func(v *Pattern) { alone.Unused[v] = true })
	alone.Match(Goal{p, Place{Reg: alone.Allocate(1)}})
	return &screen{c.analysis.screens.Add(1), alone.Code(), alone.Size()}
}

// passes reports whether an element may match.
func (m *Machine) passes(s *screen, element term.Term) bool {
	if m.screened == nil {
		if m.screenings++; m.screenings < m.Store.Mode.PrefilterAfter {
			return true
		}
		m.screened = new(screenCache)
	}
	key := uint64(element)<<32 | uint64(s.id)<<1
	entry := &m.screened[key*0x9e3779b97f4a7c15>>(64-screenBits)]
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
