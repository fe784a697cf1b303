package rewrite

import (
	"fmt"
	"slices"
	"sync"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/match"
	"maudelens/engine/internal/term"
)

// An index picks, from the many statements of one operator, those that may match
// a term. It is a form of path indexing: a node looks at the subterms at one path,
// and leads to the statements that need what it finds there. Each statement is
// in one leaf, so the size is linear. It only filters, and the matcher decides.
type index struct {
	numbers []int32 // at a leaf, the statements

	probe  *probe
	cases  map[uint32]*index
	others *index // the statements that ask nothing of the probe
}

// A probe finds the top symbols, or else the literals, at the end of a path.
type probe struct {
	path    []pathStep
	literal bool
}

// A pathStep goes to an argument of a free symbol. For any other symbol it goes
// to each argument, or stays at a term that has another symbol on top.
type pathStep struct {
	symbol *term.Symbol
	arg    int
}

// A need is what a probe must find for a left side to match.
type need struct {
	probe *probe
	key   uint32 // a symbol's ID, or a kept term
}

// A lazyIndex is built when it is first asked. It is safe for concurrent use.
type lazyIndex struct {
	once sync.Once
	root *index
}

const (
	maxPathSteps = 6
	// A step to each element of a bag costs a pass over it, so it takes this many times the statements to pay.
	bagIndexFactor = 4
)

// candidatesAmong returns, in order, the numbers of the variants that may match at
// the top of a term. They last until the next call.
func (m *Match) candidatesAmong(group []*variant, l *lazyIndex, t term.Term) []int32 {
	w := m.w
	if len(group) < w.Program.Mode.MinIndexed {
		for len(w.counting) < len(group) {
			w.counting = append(w.counting, int32(len(w.counting)))
		}
		return w.counting[:len(group)]
	}
	l.once.Do(func() { l.root = w.buildIndex(group) })
	m.numbers = w.searchIndex(m.numbers[:0], l.root, t)
	slices.Sort(m.numbers)
	return m.numbers
}

// narrowGroup returns those variants themselves, for as long.
func (m *Match) narrowGroup(group uint32, t term.Term) []*variant {
	all := m.query.groups[group]
	m.narrowed = m.narrowed[:0]
	for _, n := range m.candidatesAmong(all, m.query.indexes[group], t) {
		m.narrowed = append(m.narrowed, all[n])
	}
	return m.narrowed
}

func (w *Worker) searchIndex(out []int32, x *index, t term.Term) []int32 {
	for ; x.probe != nil; x = x.others {
		var room [8]*index
		for _, found := range w.probe(room[:0], x, x.probe.path, t) {
			out = w.searchIndex(out, found, t)
		}
	}
	return append(out, x.numbers...)
}

// probe appends the cases that the subterms at the rest of a path lead to, each once.
func (w *Worker) probe(found []*index, x *index, path []pathStep, t term.Term) []*index {
	for i, step := range path {
		n := w.Node(t)
		switch own := n.Header().Symbol() == step.symbol.ID; {
		case step.symbol.Theory == term.Free && own:
			t = n.Arg(step.arg)
		case step.symbol.Theory == term.Free:
			return found
		case own:
			for _, arg := range w.ArgsOf(n) {
				found = w.probe(found, x, path[i+1:], arg)
			}
			return found
		}
	}
	key := w.Header(t).Symbol()
	if x.probe.literal {
		if !isLiteral(w.SymbolOf(t)) {
			return found
		}
		key = uint32(w.Keep(t))
	}
	if next := x.cases[key]; next != nil && !slices.Contains(found, next) {
		found = append(found, next)
	}
	return found
}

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
	if len(path) == maxPathSteps || s.Theory == term.Iter || s.Theory != term.Free && !b.inBags {
		return needs
	}
	for i, arg := range p.Args {
		step := pathStep{s, i}
		if s.Theory != term.Free {
			if step.arg = 0; arg.Symbol == s || s.Identity != term.None && arg.Symbol == b.w.SymbolOf(s.Identity) {
				continue
			}
		}
		stable := b.w.Program.analysis.Stable(arg.Term)
		if !stable && s.Theory != term.Free {
			continue
		}
		path, name := append(slices.Clip(path), step), fmt.Sprint(name, s.ID, ".", step.arg, "/")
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
		b.probes[name] = &probe{path, literal}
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
	x := &index{probe: chosen, cases: map[uint32]*index{}, others: sortOut(others)}
	for key, asking := range cases {
		x.cases[key] = sortOut(asking)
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

// markRedexFree finds the symbols in whose terms no left side of the query can
// match, as no kind that occurs there has one.
func (q *query) markRedexFree(p *Program) {
	holds := map[*theory.Kind]bool{}
	q.redexFree = make([]bool, len(q.groupOf))
	for changed := true; changed; {
		changed = false
		for id := range q.groupOf {
			s := &p.Store.Symbols[id]
			may := q.groupOf[id] != 0 || s.Op != nil && slices.ContainsFunc(s.Op.Domain, func(k *theory.Kind) bool { return holds[k] })
			if q.redexFree[id] = !may; may && !holds[s.Kind] {
				holds[s.Kind], changed = true, true
			}
		}
	}
}
