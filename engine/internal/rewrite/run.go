package rewrite

import (
	"slices"

	"maudelens/engine/internal/term"
)

const counterHook = "CounterSymbol"

// A Run is a rewrite or frewrite command, which can be continued.
type Run struct {
	w       *Worker
	rules   *RuleSet
	term    term.Term
	turns   []*turn // by symbol
	counter int64

	fair       *pass // nil unless the run is position fair
	deliveries map[delivery]*turn

	// A yield stops at the first match, and leaves the result here.
	yield  func(*Match) bool
	result term.Term
}

// A turn is a group of rules that take turns.
type turn struct {
	variants []*variant
	index    *lazyIndex
	next     int // the rule whose turn it is
}

// Rewrite starts rule-fair, outermost rewriting of a term.
func (w *Worker) Rewrite(t term.Term) *Run {
	r := &Run{w: w, rules: w.Program.greedyRules(), term: w.Keep(t), turns: make([]*turn, len(w.functions)), deliveries: map[delivery]*turn{}}
	r.yield = func(m *Match) bool {
		r.result = m.Result()
		return false
	}
	return r
}

// turnAt returns the rules for the top of a term, or nil if there are none.
func (r *Run) turnAt(t term.Term) *turn { return r.turnOf(r.w.Header(t).Symbol()) }

func (r *Run) turnOf(symbol uint32) *turn {
	if group := r.rules.groupOf[symbol]; r.turns[symbol] == nil && group != 0 {
		r.turns[symbol] = &turn{variants: r.rules.groups[group], index: r.rules.indexes[group]}
	}
	return r.turns[symbol]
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
	w := r.w
	m := w.begin(&r.rules.query, nil)
	m.yield, r.result = r.yield, term.None
	first := len(w.positions)
	w.positions = append(w.positions, position{term: t, parent: -1})
	for m.at = first; r.result == term.None && m.at < len(w.positions); m.at++ {
		if rules := r.turnAt(w.positions[m.at].term); rules == nil {
			m.descend()
		} else if count := r.count(w.positions[m.at].term); count != term.None {
			m.variant = &variant{clause: clause{extension: noExtension}}
			r.result = m.Replace(count)
		} else if !rules.take(m) {
			m.descend()
		}
	}
	w.positions = w.positions[:first]
	m.end(true)
	return r.result
}

// take tries the rules at the present position, starting after the one that last
// applied, and reports whether one did.
func (t *turn) take(m *Match) bool {
	w := m.w
	m.regs[subjectReg] = w.positions[m.at].term
	numbers := m.candidatesAmong(t.variants, t.index, m.regs[subjectReg])
	at, _ := slices.BinarySearch(numbers, int32(t.next))
	for range numbers {
		if at == len(numbers) {
			at = 0
		}
		v := t.variants[numbers[at]]
		if w.matching = v.statement; w.Run(v.code, m.regs) {
			t.next = int(numbers[at]) + 1
			return true
		}
		at++
	}
	return false
}

// count returns the next natural number if the term is a counter, or else None.
func (r *Run) count(t term.Term) term.Term {
	if !r.rules.counts {
		return term.None
	}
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
		if op := p.Store.Symbols[id].Op; op != nil && op.Hook() == counterHook {
			if set.counts = true; set.groupOf[id] == 0 {
				set.groupOf[id] = set.addGroup(nil)
			}
		}
	}
}
