package rewrite

import (
	"math/bits"
	"slices"
	"strconv"

	"maudelens/engine/internal/match"
	"maudelens/engine/internal/term"
)

const (
	maxPathSteps = 6
	// A step to each element of a bag costs a pass over it, so it takes this many times the statements to pay.
	bagIndexFactor = 12
)

// An indexEntry is a left side with the needs that no node above has checked.
type indexEntry struct {
	number int32
	needs  []need
}

type indexBuilder struct {
	w      *Worker
	probes map[string]*probe
	inBags bool
}

func (w *Worker) buildIndex(group []*variant) *index {
	b := indexBuilder{w, map[string]*probe{}, len(group)/bagIndexFactor >= w.Program.Mode.MinIndexed}
	entries := make([]indexEntry, len(group))
	for i, v := range group {
		// A pattern that collapses may match, by extension, a part of a number.
		entries[i] = indexEntry{int32(i), b.needsBelow(nil, v.left, nil, "", w.Program.analysis.Stable(v.left.Term))}
	}
	return sortOut(entries)
}

// needsBelow appends the needs of the arguments of a pattern. name spells its path.
func (b *indexBuilder) needsBelow(needs []need, p *match.Pattern, path []pathStep, name string, exact bool) []need {
	s := p.Symbol
	if len(path) == maxPathSteps || s.Theory == term.Iter {
		return needs
	}
	for i, arg := range p.Args {
		step := pathStep{s, i}
		if s.Theory != term.Free {
			// Extension moves the ends of a list only at the top.
			switch atEnds := s.Theory == term.List && exact && len(path) > 0; {
			case atEnds && i == 0:
			case atEnds && i == len(p.Args)-1:
				step.arg = lastArg
			case b.inBags:
				step.arg = eachArg
			default:
				continue
			}
			if arg.Symbol == s || s.Identity != term.None && arg.Symbol == b.w.SymbolOf(s.Identity) {
				continue
			}
		}
		stable := b.w.Program.analysis.Stable(arg.Term)
		if !stable && s.Theory != term.Free {
			continue
		}
		path, name := append(slices.Clip(path), step), name+strconv.Itoa(int(s.ID))+"."+strconv.Itoa(step.arg)+"/"
		if stable {
			needs = append(needs, need{b.probeFor(path, name, false), arg.Symbol.ID})
		}
		exact := exact || s.Theory == term.Free
		if arg.Ground && isLiteral(arg.Symbol) && exact {
			needs = append(needs, need{b.probeFor(path, name+"=", true), uint32(arg.Kept)})
		}
		needs = b.needsBelow(needs, arg, path, name, exact)
	}
	return needs
}

func (b *indexBuilder) probeFor(path []pathStep, name string, literal bool) *probe {
	if b.probes[name] == nil {
		b.probes[name] = &probe{path, literal, slices.ContainsFunc(path, func(step pathStep) bool { return step.arg == eachArg })}
	}
	return b.probes[name]
}

// sortOut builds the index of some entries.
func sortOut(entries []indexEntry) *index {
	chosen, askers := bestProbe(entries)
	if chosen == nil {
		leaf := &index{}
		for _, e := range entries {
			leaf.numbers = append(leaf.numbers, e.number)
		}
		return leaf
	}
	cases := map[uint32][]indexEntry{}
	var others []indexEntry
	for _, e := range entries {
		// Of several needs, as of two elements in a bag, the rarest tells the most.
		at := -1
		for i, n := range e.needs {
			if n.probe == chosen && (at < 0 || askers[n] < askers[e.needs[at]]) {
				at = i
			}
		}
		if at < 0 {
			others = append(others, e)
			continue
		}
		key := e.needs[at].key
		cases[key] = append(cases[key], indexEntry{e.number, slices.Delete(e.needs, at, at+1)})
	}
	x := &index{probe: chosen, cases: make([]indexCase, 2<<bits.Len(uint(len(cases)))), others: sortOut(others)}
	for key, asking := range cases {
		*x.place(key) = indexCase{key, sortOut(asking)}
	}
	return x
}

// bestProbe returns the probe that tells the most entries apart, or nil if none
// is worth a look, and how often each need occurs.
func bestProbe(entries []indexEntry) (best *probe, askers map[need]int) {
	if len(entries) <= 2 {
		return nil, nil
	}
	askers = map[need]int{}
	keys, most := map[*probe]int{}, 1
	for _, e := range entries {
		for _, n := range e.needs {
			if askers[n]++; askers[n] == 1 {
				keys[n.probe]++
			}
			if keys[n.probe] > most {
				best, most = n.probe, keys[n.probe]
			}
		}
	}
	return best, askers
}
