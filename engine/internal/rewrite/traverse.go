package rewrite

import "maudelens/engine/internal/term"

// A position is a subterm of the subject, linked to the one above it.
type position struct {
	term   term.Term
	parent int32 // an index into Worker.positions, or -1
	index  int32 // among the parent's arguments
	depth  int32
	lazy   bool // something above has a strategy, which may leave this unreduced
}

const positionBytes = 20

// begin starts an enumeration.
func (w *Worker) begin(q *query, given []term.Term) *Match {
	if w.nesting == len(w.matches) {
		w.matches = append(w.matches, &Match{w: w})
	}
	m := w.matches[w.nesting]
	m.query, m.base, m.yield, m.solve, m.keepsNothing = q, w.top, nil, nil, false
	m.local.memo = nil
	m.regs = w.push(max(q.size, givenReg+q.given))
	m.regs[matchReg] = term.Term(w.nesting)
	copy(m.regs[givenReg:givenReg+q.given], given)
	w.nesting++
	return m
}

func (m *Match) end(finished bool) bool {
	m.w.nesting--
	m.w.top = m.base
	return finished
}

// traverse matches at each position, breadth first, and reports whether it got to the end.
func (m *Match) traverse(subject term.Term) bool {
	w, q := m.w, m.query
	first, finished := len(w.positions), true
	w.positions = append(w.positions, position{term: subject, parent: -1})
	for m.at = first; finished && m.at < len(w.positions); m.at++ {
		depth := int(w.positions[m.at].depth)
		if depth >= q.minDepth {
			finished = m.matchHere()
		}
		if finished && depth < q.maxDepth && q.groupOf != nil {
			m.descend()
		}
	}
	w.positions = w.positions[:first]
	w.Tick()
	return finished
}

// variantsFor returns the variants that may match at the top of a term.
func (m *Match) variantsFor(t term.Term) []*variant {
	q := m.query
	if q.groupOf == nil {
		return q.groups[len(q.groups)-1]
	}
	group := q.groupOf[m.w.Header(t).Symbol()]
	if len(q.groups[group]) >= m.w.Program.Mode.MinIndexed {
		return m.narrowGroup(group, t)
	}
	return q.groups[group]
}

func (m *Match) matchHere() bool {
	w := m.w
	t, mark := w.positions[m.at].term, w.Mark()
	m.regs[subjectReg] = t
	m.local.visit++
	for _, v := range m.variantsFor(t) {
		if v.local != nil && m.local.memo != nil && m.applyLocally(v.local, t) {
			continue
		}
		if w.matching = v.statement; w.Run(v.code, m.regs) {
			return false
		}
		w.Rewind(mark)
	}
	return true
}

// descend queues the arguments of the present position. Equal elements of a bag
// would give the same results, so one stands for all.
func (m *Match) descend() {
	w := m.w
	here := w.positions[m.at]
	n := w.Node(here.term)
	if n.ArgsRuleless() && !m.query.beyondRules {
		return
	}
	f, args := &w.functions[n.Header().Symbol()], w.ArgsOf(n)
	if f.symbol.IsAssoc() && (w.areRedexFree(m.query, here.term) || m.local.memo != nil && m.rewriteElements(here)) {
		return
	}
	repeats := f.symbol.Theory == term.Bag && !n.Distinct() && !w.Program.Mode.Plain
	for i, arg := range args {
		if m.query.frozen && f.isFrozen(i) || w.isRedexFree(m.query, arg, 0) || repeats && i > 0 && w.Equal(arg, args[i-1]) {
			continue
		}
		w.positions = append(w.positions, position{arg, int32(m.at), int32(i), here.depth + 1, here.lazy || f.strategy != nil})
	}
	w.Tick()
}

// A redexFreeCache remembers, for pairs of a query and a kept term, whether its
// arguments have none of the symbols that the query can match. Most subterms of a
// state were in its predecessor too. A new entry evicts the old one.
type redexFreeCache [1 << redexFreeBits]uint64

const redexFreeBits = 12

// redexFreeKey leaves the lowest bit for the answer.
func redexFreeKey(q *query, t term.Term) uint64 { return uint64(t)<<32 | uint64(q.tops)<<1 }

func (c *redexFreeCache) slot(key, mask uint64) *uint64 {
	return &c[key*0x9e3779b97f4a7c15>>(64-redexFreeBits)&mask]
}

func (w *Worker) redexFreeCache() *redexFreeCache {
	if w.redexFree == nil {
		w.redexFree = new(redexFreeCache)
	}
	return w.redexFree
}

// isRedexFree reports whether a query is sure to match nowhere in a term.
func (w *Worker) isRedexFree(q *query, t term.Term, depth int) bool {
	n := w.Node(t)
	switch {
	case q.groupOf[n.Header().Symbol()] != 0:
		return false
	case n.ArgsRuleless() && !q.beyondRules:
		return true
	}
	return t.Kept() && depth < w.Program.Mode.RedexLookahead && w.argsAreRedexFree(q, t, depth)
}

// areRedexFree is isRedexFree for all the arguments of a term.
func (w *Worker) areRedexFree(q *query, t term.Term) bool {
	return t.Kept() && w.Program.Mode.RedexLookahead > 0 && w.argsAreRedexFree(q, t, 0)
}

func (w *Worker) argsAreRedexFree(q *query, t term.Term, depth int) bool {
	key := redexFreeKey(q, t)
	slot := w.redexFreeCache().slot(key, w.cacheMask)
	if *slot&^1 == key {
		return *slot&1 != 0
	}
	w.Tick()
	for _, arg := range w.Args(t) {
		if n := w.Node(arg); q.groupOf[n.Header().Symbol()] != 0 || (q.beyondRules || !n.ArgsRuleless()) && !w.isRedexFree(q, arg, depth+1) {
			*slot = key
			return false
		}
	}
	*slot = key | 1
	return true
}
