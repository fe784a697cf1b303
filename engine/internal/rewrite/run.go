package rewrite

import (
	"maudelens/engine/internal/term"
)

const counterHook = "CounterSymbol"

// A Run is a rewrite or frewrite command, which can be continued.
type Run struct {
	w       *Worker
	rules   *RuleSet
	term    term.Term
	next    map[turn]int // the rule whose turn it is
	counter int64

	fair       *pass // nil unless the run is position fair
	deliveries map[turn][]*variant
}

// Rewrite starts rule-fair, outermost rewriting of a term.
func (w *Worker) Rewrite(t term.Term) *Run {
	return &Run{w: w, rules: w.Program.greedyRules(), term: w.Keep(t), next: map[turn]int{}}
}

// Continue applies at most limit more rules, or any number if it is negative,
// and returns the kept term reached.
func (r *Run) Continue(limit int64) term.Term {
	w := r.w
	mark := w.Mark()
	if r.fair != nil {
		r.continueFair(limit)
	} else {
		current := []term.Term{w.Reduce(r.term)}
		for ; limit != 0; limit-- {
			w.Tick()
			next := r.outermost(current[0])
			if next == term.None {
				break
			}
			if current[0] = next; w.WorthCompacting(mark) {
				w.Compact(mark, current)
			}
		}
		r.term = w.Keep(current[0])
	}
	w.Release(mark)
	return r.term
}

// Sorted reports whether the term reached is reduced. When a bound interrupts
// a fair pass it may not be, and Maude prints "(sort not calculated)".
func (r *Run) Sorted() bool { return r.fair == nil || len(r.fair.path) <= 1 }

// outermost applies a rule at the first position where one applies, or returns None.
func (r *Run) outermost(t term.Term) term.Term {
	w, result := r.w, term.None
	m := w.begin(&r.rules.query, nil)
	m.yield = func(m *Match) bool {
		result = m.Result()
		return false
	}
	first := len(w.positions)
	w.positions = append(w.positions, position{term: t, parent: -1})
	for m.at = first; result == term.None && m.at < len(w.positions); m.at++ {
		if count := r.count(w.positions[m.at].term); count != term.None {
			m.variant = &variant{clause: clause{extension: noExtension}}
			result = m.Replace(count)
		} else if !r.inTurn(m, turn{symbol: w.SymbolOf(w.positions[m.at].term)}) {
			m.descend()
		}
	}
	w.positions = w.positions[:first]
	m.end(true)
	return result
}

// inTurn tries rules at the present position, starting after the one that last
// applied, and reports whether one did.
func (r *Run) inTurn(m *Match, of turn) bool {
	variants := r.variants(of)
	if len(variants) == 0 {
		return false
	}
	w := r.w
	first := r.next[of]
	m.regs[subjectReg] = w.positions[m.at].term
	for i := range variants {
		n := (first + i) % len(variants)
		if w.matching = variants[n].statement; w.Run(variants[n].code, m.regs) {
			r.next[of] = (n + 1) % len(variants)
			return true
		}
	}
	return false
}

// count returns the next natural number if the term is a counter, or else None.
func (r *Run) count(t term.Term) term.Term {
	op := r.w.Op(t)
	if op == nil || op.Hook() != counterHook {
		return term.None
	}
	r.counter++
	r.w.Rewrites++
	return r.w.MakeInt64(op.Range, r.counter-1)
}

// markCounters gives each counter a group, empty if need be, so that no term with one is redex-free.
func (set *RuleSet) markCounters(p *Program) {
	for id := range set.groupOf {
		if op := p.Store.Symbols[id].Op; op != nil && op.Hook() == counterHook && set.groupOf[id] == 0 {
			set.groupOf[id], set.groups = uint32(len(set.groups)), append(set.groups, nil)
		}
	}
}
