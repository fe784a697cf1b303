package rewrite

import (
	"math/bits"
	"slices"

	"maudelens/engine/internal/term"
)

// A localMatch is the state of Successors for the local rules.
type localMatch struct {
	memo  *localMemo // nil if rules are matched in the general way
	rules *RuleSet
	given []term.Term // kept
	visit uint64      // counts the positions
	scans []scan      // by site

	// The rule under way.
	rule    *localRule
	args    []term.Term // by field
	removed []uint64    // by field: the elements chosen
	chosen  []term.Term // the given values, and then the parts
	bits    []uint64    // by part: its element
	built   []term.Term
}

// A scan is the elements at a site, and for each of its parts those that can match it.
type scan struct {
	visit      uint64
	elements   []term.Term // kept
	candidates []uint64
	repeated   uint64 // the elements that equal the one before
}

func (m *Match) beginLocal(rules *RuleSet, given []term.Term) {
	w, l := m.w, &m.local
	if w.localMemo == nil || w.localMemo.size() > w.Program.Mode.MaxLocalSteps {
		w.localMemo = &localMemo{entries: make([]memoEntry, 16)}
	}
	l.memo, l.rules, l.given = w.localMemo, rules, append(l.given[:0], given...)
	if missing := len(rules.local.sites) - len(l.scans); missing > 0 {
		l.scans = append(l.scans, make([]scan, missing)...)
	}
}

// givenValues keeps them only when some rule is local.
func (m *Match) givenValues() []term.Term {
	for i, value := range m.local.given {
		m.local.given[i] = m.w.Keep(value)
	}
	return m.local.given
}

// applyLocally adds the successors by a rule at the present position. It reports
// false if that is for the general matcher, which depends on the subject alone.
func (m *Match) applyLocally(r *localRule, subject term.Term) bool {
	w, l := m.w, &m.local
	if w.positions[m.at].lazy {
		return false
	}
	if r.isWindow {
		return m.rewriteWindows(r, subject)
	}
	if l.args = append(l.args[:0], subject); r.top != nil {
		l.args = append(l.args[:0], w.Args(subject)...)
	}
	possible := true
	for i := range r.fields {
		f, arg := &r.fields[i], l.args[i]
		if f.sort != nil && !w.Sort(arg).Leq(f.sort) {
			return false
		}
		if f.site == nil {
			continue
		}
		s := &l.scans[f.site.index]
		if s.visit != l.visit && !m.scan(s, f.site, arg) {
			return false
		}
		possible = possible && len(s.elements) >= f.fewest
	}
	for _, p := range r.parts {
		site := r.fields[p.field].site
		possible = possible && (site == nil || l.scans[site.index].candidates[p.slot] != 0)
	}
	if !possible {
		return true
	}
	l.rule, l.chosen, l.bits, l.removed = r, append(l.chosen[:0], m.givenValues()...), l.bits[:0], l.removed[:0]
	for range r.fields {
		l.removed = append(l.removed, 0)
	}
	start := branch{node: r.root}
	if len(l.given) > 0 {
		last := len(l.given) - 1
		start = m.next(l.memo.follow(r.root, l.given[:last]), l.given[last]).branch()
	}
	m.choosePart(start)
	return true
}

// scan reports false for a bag with too many elements.
func (m *Match) scan(s *scan, site *site, bag term.Term) bool {
	w, memo := m.w, m.local.memo
	if n := w.Node(bag); n.Header().Symbol() == site.bag.ID && n.Len() > term.MaxExchanged {
		return false
	}
	s.elements, s.repeated = w.appendElements(s.elements[:0], site.bag, bag), 0
	s.candidates = slices.Grow(s.candidates[:0], len(site.parts))[:len(site.parts)]
	clear(s.candidates)
	for i, element := range s.elements {
		e := memo.find(site.node, element)
		if e.from == 0 {
			e = m.classify(site, element)
		}
		for _, slot := range memo.slots[e.a:e.b] {
			s.candidates[slot] |= 1 << i
		}
		if i > 0 && element == s.elements[i-1] {
			s.repeated |= 1 << i
		}
	}
	s.visit = m.local.visit
	return true
}

// appendElements appends the kept elements of a term, taken as a bag.
func (w *Worker) appendElements(list []term.Term, bag *term.Symbol, t term.Term) []term.Term {
	switch n := w.Node(t); {
	case n.Header().Symbol() == bag.ID:
		for _, element := range w.ArgsOf(n) {
			list = append(list, w.Keep(element))
		}
	case !w.IsIdentity(bag, t):
		list = append(list, w.Keep(t))
	}
	return list
}

// classify finds the parts of a site that a new element can match.
func (m *Match) classify(site *site, element term.Term) *memoEntry {
	w, memo := m.w, m.local.memo
	start, symbol, subject := len(memo.slots), w.SymbolOf(element), []term.Term{element}
	for slot, p := range site.parts {
		if op := p.pattern.Op; op != nil && op != symbol.Op && w.Store.Symbol(op).Theory == term.Free {
			continue
		}
		if w.Matches(p.alone(), term.None, subject) {
			memo.slots = append(memo.slots, int32(slot))
		}
	}
	return memo.enter(memoEntry{site.node, element, uint32(start), uint32(len(memo.slots))})
}

// choosePart tries each candidate for the next part. Of equal elements it takes the first that is free.
func (m *Match) choosePart(from branch) {
	w, l := m.w, &m.local
	p := l.rule.parts[len(l.bits)]
	site := l.rule.fields[p.field].site
	if site == nil {
		m.takePart(from.node, w.Keep(l.args[p.field]), 0)
		return
	}
	s, taken := &l.scans[site.index], l.removed[p.field]
	for free := s.candidates[p.slot] &^ taken &^ (s.repeated &^ (taken << 1)); free != 0; free &= free - 1 {
		if element := s.elements[bits.TrailingZeros64(free)]; from.key == term.None || w.Node(element).Arg(0) == from.key {
			l.removed[p.field] = taken | free&-free
			m.takePart(from.node, element, free&-free)
		}
	}
	l.removed[p.field] = taken
	w.Tick()
}

func (m *Match) takePart(from memoNode, t term.Term, bit uint64) {
	l := &m.local
	l.chosen, l.bits = append(l.chosen, t), append(l.bits, bit)
	if e := m.next(from, t); len(l.bits) == len(l.rule.parts) {
		for i, end := e.a, e.b; i < end; i++ {
			m.exchange(&l.memo.outcomes[i])
		}
	} else if e.a != 0 {
		m.choosePart(e.branch())
	}
	l.chosen, l.bits = l.chosen[:len(l.chosen)-1], l.bits[:len(l.bits)-1]
}

// next returns the edge for the term that was chosen last.
func (m *Match) next(from memoNode, t term.Term) *memoEntry {
	l := &m.local
	switch e := l.memo.find(from, t); {
	case e.from != 0:
		return e
	case len(l.bits) == len(l.rule.parts):
		return l.memo.enterOutcomes(from, t, m.outcomes())
	}
	b := m.branch(l.rule.parts[len(l.bits)].before())
	return l.memo.enter(memoEntry{from, t, uint32(b.node), uint32(b.key)})
}

// mostKeys is the number of matches of some parts that are examined for a common key.
const mostKeys = 64

// branch matches the parts chosen so far.
func (m *Match) branch(code *localCode) (b branch) {
	w, matches := m.w, 0
	defer w.Release(w.Mark())
	w.Match(code.pattern, term.None, m.local.chosen, func(found *Match) bool {
		if matches++; code.key == nil {
			return false
		}
		key := w.Keep(w.Build(code.key, found.Values()))
		if matches > mostKeys || matches > 1 && key != b.key {
			key = term.None
		}
		b.key = key
		return key != term.None
	})
	if matches > 0 {
		b.node = m.local.memo.newNode()
	}
	return b
}

// outcomes applies the rule to the parts chosen.
func (m *Match) outcomes() (outcomes []outcome) {
	w, l := m.w, &m.local
	r, code := l.rule, l.rule.whole()
	defer w.Release(w.Mark())
	w.Match(code.pattern, term.None, l.chosen, func(found *Match) bool {
		w.noteFired(r.rule)
		w.running = r.rule.Statement
		o, values, effects := outcome{rule: r.rule}, found.Values(), make([]effect, 0, 8)
		for i, f := range r.fields {
			l.built = l.built[:0]
			for _, right := range code.right[i] {
				if t := w.Eval(right, values); f.site == nil || r.isWindow {
					l.built = append(l.built, w.Keep(t))
				} else {
					l.built = w.appendElements(l.built, f.site.bag, t)
				}
			}
			if f.site == nil || r.isWindow {
				effects = append(effects, effect{added: keepCopy(&l.memo.terms, l.built)})
			} else {
				o.spared |= l.spare(i)
				effects = append(effects, m.addition(f.site.bag, l.built))
			}
		}
		l.built = l.built[:0]
		for _, i := range code.observed {
			l.built = append(l.built, w.Keep(values[i]))
		}
		o.observed, o.effects = keepCopy(&l.memo.terms, l.built), keepCopy(&l.memo.effects, effects)
		outcomes = append(outcomes, o)
		return true
	})
	return outcomes
}

// spare drops from the elements built for a field those that the rule took from it, and returns their parts.
func (l *localMatch) spare(field int) (parts uint32) {
	for i, p := range l.rule.parts {
		if at := slices.Index(l.built, l.chosen[len(l.given)+i]); p.field == field && at >= 0 {
			parts, l.built = parts|1<<i, slices.Delete(l.built, at, at+1)
		}
	}
	return parts
}

// addition returns the effect of adding kept elements to a bag.
func (m *Match) addition(bag *term.Symbol, added []term.Term) effect {
	w, equations := m.w, m.w.Program.bagEquationsOf(bag)
	slices.SortFunc(added, w.Compare)
	e := effect{added: keepCopy(&m.local.memo.terms, added), normal: !equations.opaque}
	for _, unit := range equations.units {
		for i := range e.added {
			e.normal = e.normal && !w.Matches(unit, term.None, e.added[i:i+1])
		}
	}
	if e.normal {
		e.once = equations.once
	}
	return e
}

// exchange adds the successor for an outcome of the parts chosen.
func (m *Match) exchange(o *outcome) {
	w, l := m.w, &m.local
	r, mark := l.rule, w.Mark()
	l.built = l.built[:0]
	for i := range r.fields {
		f, e, t := &r.fields[i], &o.effects[i], l.args[i]
		switch {
		case f.replaced:
			t = e.added[0]
		case f.site != nil:
			x := term.Exchange{Removed: l.removed[i], Added: e.added, Once: e.once, Normal: e.normal}
			for spared := o.spared; spared != 0; spared &= spared - 1 {
				if part := bits.TrailingZeros32(spared); r.parts[part].field == i {
					x.Removed &^= l.bits[part]
				}
			}
			if t = w.Exchange(f.site.bag, t, l.scans[f.site.index].elements, &x); !e.normal {
				t = w.Reduce(t)
			}
		}
		l.built = append(l.built, t)
	}
	t := l.built[0]
	if r.top != nil {
		t = w.MakeFree(r.top, l.built)
	}
	m.addOutcome(o, t, mark)
}

// addOutcome adds a successor that has a term at the present position.
func (m *Match) addOutcome(o *outcome, t term.Term, mark term.Mark) {
	m.w.Rewrites++
	m.w.running = o.rule.Statement
	m.add(Successor{m.replaceWhole(t), o.rule, o.observed}, mark)
}
