package rewrite

import (
	"math/bits"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/match"
	"maudelens/engine/internal/term"
)

// A rule is also local if it rewrites a window: a few neighbours in a list, wherever
// they stand. Its one field is the list, and its parts are the neighbours, in order.

// window adds that field, if the left side has a pattern for each element.
func (a *localAnalysis) window(left, right *match.Pattern) bool {
	list := left.Symbol
	if d, ok := a.Divide(left); !ok || d.Rest != nil || list.LeftID != list.RightID || a.program.functions[list.ID].strategy != nil {
		return false
	}
	for _, unit := range left.Args {
		a.parts = append(a.parts, &part{pattern: unit.Term})
	}
	a.isWindow, a.bags, a.fields = true, map[int]*term.Symbol{0: list}, []field{{right: []*theory.Term{right.Term}}}
	return true
}

// rewriteWindows is applyLocally for such a rule.
func (m *Match) rewriteWindows(r *localRule, list term.Term) bool {
	w, l, site := m.w, &m.local, r.fields[0].site
	s := &l.scans[site.index]
	if s.visit != l.visit && !m.scan(s, site, list) {
		return false
	}
	starts, last := ^uint64(0), len(r.parts)-1
	for i, p := range r.parts {
		starts &= s.candidates[p.slot] >> i
	}
	for ; starts != 0; starts &= starts - 1 {
		from := bits.TrailingZeros64(starts)
		window := s.elements[from : from+last+1]
		node := l.memo.follow(r.root, window[:last])
		e := l.memo.find(node, window[last])
		if e.from == 0 {
			l.rule, l.chosen = r, append(l.chosen[:0], window...)
			e = l.memo.enterOutcomes(node, window[last], m.outcomes())
		}
		m.splice(e, list, from, from+last+1)
	}
	w.Tick()
	return true
}

// splice adds a successor for each outcome of an entry, which takes the place of some elements of a list.
func (m *Match) splice(e *memoEntry, list term.Term, from, to int) {
	for i, end := e.a, e.b; i < end; i++ {
		o, mark := &m.local.memo.outcomes[i], m.w.Mark()
		m.addOutcome(o, m.w.Splice(list, from, to, o.effects[0].added[0]), mark)
	}
}
