package rewrite

import (
	"slices"
	"sync"

	"maudelens/engine/internal/term"
)

// An index picks, from the many statements of one operator, those that may match
// a term. It is a form of path indexing: a node looks at the subterms at one path,
// and leads to the statements that need what it finds there. Each statement is
// in one leaf, so the size is linear. It only filters, and the matcher decides.
type index struct {
	numbers []int32 // at a leaf, the statements

	probe  *probe
	cases  []indexCase // open addressing, by key
	others *index      // the statements that ask nothing of the probe
}

type indexCase struct {
	key  uint32
	next *index
}

// place returns the case for a key, or the free one where it belongs.
func (x *index) place(key uint32) *indexCase {
	for i := uint64(key) * 0x9e3779b97f4a7c15 >> 40; ; i++ {
		if c := &x.cases[i&uint64(len(x.cases)-1)]; c.key == key || c.next == nil {
			return c
		}
	}
}

// A probe finds the top symbols, or else the literals, at the end of a path.
type probe struct {
	path    []pathStep
	literal bool
	fansOut bool // some step goes to each argument
}

// A pathStep goes to some arguments of a symbol. Unless that is free, it stays
// at a term that has another symbol on top.
type pathStep struct {
	symbol *term.Symbol
	arg    int // an index, or one of the following
}

const (
	lastArg = -1 - iota
	eachArg
)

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
	if m.numbers = w.searchIndex(m.numbers[:0], l.root, t); len(m.numbers) > 1 {
		slices.Sort(m.numbers)
	}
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
		if x.probe.fansOut {
			var room [8]*index
			for _, found := range w.probe(room[:0], x, x.probe.path, t) {
				out = w.searchIndex(out, found, t)
			}
		} else if end, _ := w.followPath(x.probe.path, t); end != term.None {
			if found := w.caseFor(x, end); found != nil {
				out = w.searchIndex(out, found, t)
			}
		}
	}
	return append(out, x.numbers...)
}

// followPath returns the subterm at the end of a path, or None. It stops early
// before a step to each argument, and returns the steps that are left.
func (w *Worker) followPath(path []pathStep, t term.Term) (term.Term, []pathStep) {
	for i, step := range path {
		n := w.Node(t)
		switch own := n.Header().Symbol() == step.symbol.ID; {
		case step.symbol.Theory == term.Free && own:
			t = n.Arg(step.arg)
		case step.symbol.Theory == term.Free:
			return term.None, nil
		case !own:
		case step.arg == eachArg:
			return t, path[i:]
		case step.arg == lastArg:
			t = w.ArgsOf(n)[n.Len()-1]
		default:
			t = w.ArgsOf(n)[step.arg]
		}
	}
	return t, nil
}

// probe appends the cases that the subterms at the rest of a path lead to, each once.
func (w *Worker) probe(found []*index, x *index, path []pathStep, t term.Term) []*index {
	switch t, path = w.followPath(path, t); {
	case len(path) > 0:
		for _, arg := range w.Args(t) {
			found = w.probe(found, x, path[1:], arg)
		}
	case t != term.None:
		if next := w.caseFor(x, t); next != nil && !slices.Contains(found, next) {
			found = append(found, next)
		}
	}
	return found
}

// caseFor returns where a subterm that the probe has found leads, or nil.
func (w *Worker) caseFor(x *index, t term.Term) *index {
	switch {
	case !x.probe.literal:
		return x.place(w.Header(t).Symbol()).next
	case isLiteral(w.SymbolOf(t)):
		return x.place(uint32(w.Keep(t))).next
	}
	return nil
}
