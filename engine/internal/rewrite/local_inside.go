package rewrite

import "maudelens/engine/internal/term"

// rewriteElements adds the successors by steps inside the elements of a list or a bag. It
// reports false if it leaves them to the traversal.
func (m *Match) rewriteElements(here position) bool {
	w, l, q := m.w, &m.local, m.query
	n := w.Node(here.term)
	f := &w.functions[n.Header().Symbol()]
	isList := f.symbol.Theory == term.List
	if here.lazy || f.frozen != nil || q.minDepth > 0 || q.maxDepth < anyDepth || n.Len() > term.MaxExchanged ||
		!isList && !w.Program.exchanges(f.symbol) || f.strategy != nil {
		return false
	}
	root, elements := memoNode(0), w.ArgsOf(n)
	for i, element := range elements {
		if w.Node(element).Ruleless() || w.isRedexFree(q, element, 0) {
			continue
		}
		if root == 0 {
			root, l.chosen = l.memo.follow(l.rules.local.inside, m.givenValues()), w.appendElements(l.chosen[:0], f.symbol, here.term)
		}
		if element = l.chosen[i]; !isList && i > 0 && element == l.chosen[i-1] {
			continue
		}
		e := l.memo.find(root, element)
		if e.from == 0 {
			e = l.memo.enterOutcomes(root, element, m.outcomesInside(f.symbol, element))
		}
		if isList {
			m.splice(e, here.term, i, i+1)
			continue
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

func (m *Match) outcomesInside(assoc *term.Symbol, element term.Term) (outcomes []outcome) {
	w, l := m.w, &m.local
	var successors []Successor
	w.deeper(func() { successors = w.Successors(nil, l.rules, element, l.given) })
	for _, s := range successors {
		outcomes = append(outcomes, outcome{rule: s.Rule, observed: keepCopy(&l.memo.terms, s.Values)})
	}
	for i, s := range successors {
		e := effect{}
		if assoc.Theory == term.List {
			e.added = keepCopy(&l.memo.terms, []term.Term{s.Term})
		} else {
			l.built = w.appendElements(l.built[:0], assoc, s.Term)
			e = m.addition(assoc, l.built)
		}
		outcomes[i].effects = keepCopy(&l.memo.effects, []effect{e})
	}
	return outcomes
}
