package rewrite

import (
	"slices"

	"maudelens/engine/internal/match"
	"maudelens/engine/internal/term"
)

// A Match is one solution. It is valid only during the call of yield.
type Match struct {
	Rule *Rule // nil for the match of a Pattern

	w       *Worker
	query   *query
	base    int // the top of the worker's stack before regs
	regs    []term.Term
	at      int // the position, in Worker.positions
	variant *variant
	values  []term.Term

	numbers  []int32 // scratch for the index
	narrowed []*variant

	solve        Solver
	yield        func(*Match) bool // if nil, the results go to successors
	keepsNothing bool              // yield holds on to no transient term
	successors   []Successor
	batch        []term.Term // the first of their terms, which are not kept yet
	observed     []term.Term // their Values
	local        localMatch
}

// found reports a solution, and returns true to stop the matcher.
func (m *Match) found(v *variant) bool {
	m.variant, m.Rule = v, v.rule
	if m.yield == nil {
		m.collect()
		return false
	}
	more := m.yield(m)
	if !m.keepsNothing {
		m.w.Pin()
	}
	return !more
}

func (m *Match) collect() {
	mark := m.w.Mark()
	first := len(m.observed)
	m.observed = m.Observe(m.observed)
	m.add(Successor{m.Result(), m.Rule, m.observed[first:]}, mark)
}

// add appends a successor whose term was made since a mark.
func (m *Match) add(s Successor, mark term.Mark) {
	w := m.w
	if len(m.batch) < w.Program.Mode.MaxBatch {
		m.batch = append(m.batch, s.Term)
		w.Pin()
	} else {
		s.Term = w.Keep(s.Term)
		w.Release(mark)
	}
	m.successors = append(m.successors, s)
}

// Observe appends the kept values of the rule's variables in RuleSpec.Observed.
func (m *Match) Observe(values []term.Term) []term.Term {
	for _, i := range m.Rule.observed {
		values = append(values, m.w.Keep(m.regs[m.variant.registers[i]]))
	}
	return values
}

// Values returns the values of Pattern.Variables or Rule.Variables.
func (m *Match) Values() []term.Term {
	m.values = m.values[:0]
	for _, r := range m.variant.registers {
		value := term.None
		if r != unboundReg {
			value = m.regs[r]
		}
		m.values = append(m.values, value)
	}
	return m.values
}

func (m *Match) extension() match.Extension {
	if m.variant.extension == noExtension {
		return match.Extension{}
	}
	return match.ExtensionAt(m.regs, m.variant.extension)
}

// Portion returns the part of the subject that the pattern matched.
func (m *Match) Portion() term.Term { return m.extension().Portion(&m.w.Heap, m.regs[subjectReg]) }

// Whole reports whether the portion is all of the subterm at the position.
func (m *Match) Whole() bool { return m.extension().Whole() }

// isLazy reports whether a strategy above the portion decides what is reduced.
func (m *Match) isLazy() bool {
	w := m.w
	return w.positions[m.at].lazy || !m.Whole() && w.functions[w.Header(m.regs[subjectReg]).Symbol()].strategy != nil
}

// Replace returns the subject with t in place of the portion, reduced.
func (m *Match) Replace(t term.Term) term.Term {
	w := m.w
	if m.isLazy() {
		return w.Reduce(m.Plug(t))
	}
	return m.replaceWhole(m.extension().Replace(&w.Heap, m.regs[subjectReg], w.Reduce(t)))
}

// replaceWhole returns the subject with t at the position, reduced. No strategy lies above that.
func (m *Match) replaceWhole(t term.Term) term.Term {
	w := m.w
	t = w.Reduce(t)
	for p := w.positions[m.at]; p.parent >= 0; p = w.positions[p.parent] {
		t = w.reduceRebuilt(w.ReplaceArg(w.positions[p.parent].term, int(p.index), t))
	}
	return t
}

// Plug is Replace without reduction. With holes in t it gives a context that
// can be kept, and later completed with Reduce(Fill(context, values...)).
func (m *Match) Plug(t term.Term) term.Term {
	w := m.w
	t = m.extension().Replace(&w.Heap, m.regs[subjectReg], t)
	for p := w.positions[m.at]; p.parent >= 0; p = w.positions[p.parent] {
		t = w.ReplaceArg(w.positions[p.parent].term, int(p.index), t)
	}
	return t
}

// Result returns the reduced subject after the rule's step, and counts a rewrite.
func (m *Match) Result() term.Term {
	m.fire()
	if m.isLazy() {
		return m.Replace(m.Instance())
	}
	if v := m.variant; m.yield == nil && v.recall != nil && (m.w.positions[m.at].parent >= 0 || !m.Whole()) {
		return m.Replace(m.w.recallRight(v, m.regs))
	}
	return m.Replace(m.w.nest(m.variant.right, m.regs))
}

func (m *Match) fire() {
	m.w.noteFired(m.Rule)
	m.w.applied(&m.variant.clause, m.regs)
}

func (w *Worker) noteFired(rule *Rule) {
	if w.fired == nil {
		w.fired = make([]bool, len(w.Program.rules))
	}
	w.fired[rule.number] = true
}

// Instance returns the rule's right side under the substitution, unreduced.
func (m *Match) Instance() term.Term { return m.w.instantiate(m.variant.shape, m.regs) }

// A Position is a place in a term, by indices into Args, which Export preserves.
type Position struct {
	Path []int
	Args []int // the arguments matched there, if extension left some out; else nil
}

// Position returns the place of the portion in the subject.
func (m *Match) Position() Position {
	w := m.w
	var path []int
	for p := w.positions[m.at]; p.parent >= 0; p = w.positions[p.parent] {
		path = append(path, int(p.index))
	}
	slices.Reverse(path)
	return Position{path, m.extension().Indices(&w.Heap, m.regs[subjectReg])}
}
