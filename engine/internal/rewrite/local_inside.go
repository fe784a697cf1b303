package rewrite

import "maudelens/engine/internal/term"

// rewriteElements adds the successors by steps inside the elements of a bag. It
// reports false if it leaves them to the traversal.
func (m *Match) rewriteElements(here position) bool {
	w, l, q := m.w, &m.local, m.query
	n := w.Node(here.term)
	f := &w.functions[n.Header().Symbol()]
	if here.lazy || f.frozen != nil || q.minDepth > 0 || q.maxDepth < anyDepth || n.Len() > term.MaxExchanged || !w.Program.exchanges(f.symbol) {
		return false
	}
	root, elements := memoNode(0), w.ArgsOf(n)
	cache, mask := w.redexFreeCache(), w.cacheMask
	for i, element := range elements {
		if key := redexFreeKey(q, element); w.Node(element).Ruleless() || *cache.slot(key, mask) == key|1 || w.isRedexFree(q, element, 0) {
			continue
		}
		if root == 0 {
			root, l.chosen = l.memo.follow(l.rules.local.inside, m.givenValues()), w.appendElements(l.chosen[:0], f.symbol, here.term)
		}
		if element = l.chosen[i]; i > 0 && element == l.chosen[i-1] {
			continue
		}
		e := l.memo.find(root, element)
		if e.from == 0 {
			e = l.memo.enterOutcomes(root, element, m.outcomesInside(f.symbol, element))
		}
		for j, end := e.a, e.b; j < end; j++ {
			o, mark := &l.memo.outcomes[j], w.Mark()
			x := term.Exchange{Removed: 1 << i, Added: o.effects[0].added, Once: o.effects[0].once, Normal: o.effects[0].normal}
			m.addOutcome(o, w.Exchange(f.symbol, here.term, l.chosen, &x), mark)
		}
	}
	w.Tick()
	return true
}

func (m *Match) outcomesInside(bag *term.Symbol, element term.Term) (outcomes []outcome) {
	w, l := m.w, &m.local
	var successors []Successor
	w.deeper(func() { successors = w.Successors(nil, l.rules, element, l.given) })
	for _, s := range successors {
		outcomes = append(outcomes, outcome{rule: s.Rule, observed: keepCopy(&l.memo.terms, s.Values)})
	}
	for i, s := range successors {
		l.built = w.appendElements(l.built[:0], bag, s.Term)
		outcomes[i].effects = keepCopy(&l.memo.effects, []effect{m.addition(bag, l.built)})
	}
	return outcomes
}
