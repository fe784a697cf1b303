package match

import (
	"slices"

	"maudelens/engine/internal/term"
)

// A record is the code that matches one element of a bag, such as an object with its
// attributes. What it leaves in its registers depends only on the element and on the
// values that it compares with. So where those are kept and there is one match, a
// machine remembers the registers, and in the next state copies them.
type record struct {
	id          uint32
	code        Code
	counting    Code // if it may have several matches: it succeeds at the second
	given       []Reg
	first, end  Reg // the registers that it writes
	matchesSeen Reg
}

const (
	recordBits    = 11
	recordGiven   = 3
	recordWords   = 26 // an entry then fills two cache lines
	shortestCode  = 5  // of a record; less is about as cheap as a look in the cache
	recordHitPays = 2  // misses
	// Where elements do not recur, look-ups pause at this debt.
	maxRecordDebt = 1 << 12
	recordPause   = 1 << 16
)

type matches uint32

const (
	unknownMatches matches = iota // there are several, or they are not remembered
	noMatch
	oneMatch
)

type recordKey struct {
	id      uint32
	element term.Term
	given   [recordGiven]term.Term
}

type recordEntry struct {
	recordKey
	matches matches
	regs    [recordWords]term.Term
}

// In a recordCache, a new entry evicts the old one.
type recordCache struct {
	entries            *[1 << recordBits]recordEntry
	tried, debt, pause int
}

// matchRecord is matchFully for an element. It returns nil unless the code is worth remembering.
func (c *Compiler) matchRecord(g Goal) *record {
	r, start := &record{first: c.size}, len(c.code)
	c.findGiven(r, g.Pattern)
	c.matchFully(g)
	if r.end = c.size; c.inPrefilter || len(c.code)-start < shortestCode || len(r.given) > recordGiven || r.end-r.first > recordWords {
		return nil
	}
	r.id, r.code = c.analysis.prefilters.Add(1), slices.Clone(c.code[start:])
	if slices.ContainsFunc(r.code, func(in instruction) bool { return in.op >= opPair }) {
		seen := c.Allocate(1)
		count := func(_ *Machine, regs []term.Term) bool {
			regs[seen]++
			return regs[seen] > 1
		}
		r.matchesSeen, r.counting = seen, append(slices.Clone(r.code), instruction{op: opAction, detail: &detail{action: count}})
	}
	return r
}

// findGiven collects the registers of the parts of a pattern that are known before it is matched.
func (c *Compiler) findGiven(r *record, p *Pattern) {
	if known, ok := c.Known[p]; ok && !p.Ground && !slices.Contains(r.given, known.Reg) {
		r.given = append(r.given, known.Reg)
	}
	for _, arg := range p.Args {
		c.findGiven(r, arg)
	}
}

// recall tells how a kept element matches. With one match, it leaves that in the registers.
func (m *Machine) recall(r *record, element term.Term, regs []term.Term) matches {
	c := &m.records
	if c.pause > 0 {
		c.pause--
		return unknownMatches
	}
	if c.entries == nil {
		if c.tried++; c.tried < m.Store.Mode.PrefilterAfter {
			return unknownMatches
		}
		c.entries = new([1 << recordBits]recordEntry)
	}
	key, hash := recordKey{id: r.id, element: element}, (uint64(element)<<32|uint64(r.id))*0x9e3779b97f4a7c15
	for i, reg := range r.given {
		if key.given[i] = regs[reg]; !regs[reg].Kept() {
			return unknownMatches
		}
		hash = (hash>>32 ^ hash<<32 ^ uint64(regs[reg])) * 0x9e3779b97f4a7c15
	}
	entry := &c.entries[hash>>(64-recordBits)&m.Store.Mode.CacheMask]
	if entry.recordKey == key {
		c.debt = max(c.debt-recordHitPays, 0)
	} else {
		if c.debt++; c.debt == maxRecordDebt {
			c.debt, c.pause = maxRecordDebt/2, recordPause
		}
		*entry = m.learn(r, key, regs)
	}
	if entry.matches == oneMatch {
		copy(regs[r.first:r.end], entry.regs[:])
	}
	return entry.matches
}

func (m *Machine) learn(r *record, key recordKey, regs []term.Term) recordEntry {
	entry, mark := recordEntry{recordKey: key, matches: noMatch}, m.Mark()
	defer m.Rewind(mark)
	if !m.Run(r.code, regs) {
		return entry
	}
	// If the heap has grown, a register may hold a transient term.
	if entry.matches = unknownMatches; m.Mark() != mark {
		return entry
	}
	copy(entry.regs[:], regs[r.first:r.end])
	if r.counting != nil {
		if regs[r.matchesSeen] = 0; m.Run(r.counting, regs) {
			return entry
		}
	}
	entry.matches = oneMatch
	return entry
}
