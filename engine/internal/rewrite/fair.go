package rewrite

import (
	"slices"

	"maudelens/engine/internal/term"
)

// A pass visits the positions that a term had when it began, from the leaves
// up, and rewrites a bounded number of times at each.
type pass struct {
	gas      int64
	path     []visit     // from the root to the present position; empty between passes
	args     []term.Term // of those visits, one after another
	progress bool        // a rule has applied in this pass
}

// A visit is a position of a pass.
type visit struct {
	term term.Term
	// Its arguments are pass.args[first:end] while they are being visited, and it is the turn of next.
	first, next, end int
	changed          bool // one of them
	gas              int64
	lazy             bool
}

// FairRewrite starts position-fair rewriting, with gas rewrites for each position in a pass.
func (w *Worker) FairRewrite(t term.Term, gas int64) *Run {
	r := w.Rewrite(t)
	r.fair = &pass{gas: max(gas, 1), progress: true}
	r.yield = func(m *Match) bool {
		if !r.fair.path[len(r.fair.path)-1].lazy && m.Whole() {
			// It will be reduced at once, which the compiled right side does faster.
			r.result = m.Result()
			return false
		}
		m.fire()
		r.result = m.Plug(m.Instance())
		return false
	}
	return r
}

func (r *Run) continueFair(limit int64) {
	w, p := r.w, r.fair
	mark, root := w.Mark(), []term.Term{r.term}
	arrival := mark // when the pass came to the present position
	for limit != 0 && (p.progress || len(p.path) > 0) {
		w.Tick()
		if len(p.path) == 0 {
			if root[0] = w.Reduce(root[0]); w.WorthCompacting(mark) {
				w.Compact(mark, root)
			}
			p.progress, arrival = false, w.Mark()
			r.enter(root[0], false)
		}
		v := &p.path[len(p.path)-1]
		switch {
		case v.next < v.end:
			r.visitArgument(v)
		case v.first < v.end:
			if v.changed {
				v.term = w.Rebuild(v.term, p.args[v.first:v.end])
			}
			p.args, v.next, v.end = p.args[:v.first], v.first, v.first
		case r.rewriteOnce(v):
			p.progress = true
			if limit--; w.WorthCompacting(arrival) {
				here := []term.Term{v.term}
				w.Compact(arrival, here)
				v.term = here[0]
			}
			continue
		default:
			root[0] = p.leave()
		}
		arrival = w.Mark()
	}
	if len(p.path) > 0 {
		r.term = r.suspend()
	} else {
		r.term = w.Keep(w.Reduce(root[0]))
	}
}

func (r *Run) enter(t term.Term, lazy bool) {
	p := r.fair
	first := len(p.args)
	if n := r.w.Node(t); !n.ArgsRuleless() {
		p.args = append(p.args, r.w.ArgsOf(n)...)
	}
	p.path = append(p.path, visit{term: t, first: first, next: first, end: len(p.args), gas: p.gas, lazy: lazy})
}

// visitArgument enters the next argument in which a rule may apply.
func (r *Run) visitArgument(v *visit) {
	w := r.w
	f := &w.functions[w.Header(v.term).Symbol()]
	for ; v.next < v.end; v.next++ {
		if i, arg := v.next-v.first, r.fair.args[v.next]; !f.isFrozen(i) && !w.isRedexFree(&r.rules.query, arg, 0) {
			r.enter(arg, v.lazy || !f.evaluatesFirst(i))
			return
		}
	}
}

// leave ends the visit of a position, and returns the term there.
func (p *pass) leave() term.Term {
	t := p.path[len(p.path)-1].term
	if p.path = p.path[:len(p.path)-1]; len(p.path) > 0 {
		parent := &p.path[len(p.path)-1]
		parent.changed = parent.changed || p.args[parent.next] != t
		p.args[parent.next] = t
		parent.next++
	}
	return t
}

// rewriteOnce reports whether there was gas, and a rule to spend it on.
func (r *Run) rewriteOnce(v *visit) bool {
	w := r.w
	if !v.lazy {
		v.term = w.Reduce(v.term)
	}
	if v.gas == 0 {
		return false
	}
	result := r.count(v.term)
	if result == term.None {
		result = r.fairStep(v.term)
	}
	if result == term.None {
		return false
	}
	if v.term = result; !v.lazy {
		v.term = w.Reduce(result)
	}
	v.gas--
	return true
}

// atTop applies one of the rules at the top, without reducing, or returns None.
func (r *Run) atTop(t term.Term, rules *turn) term.Term {
	if rules == nil || len(rules.variants) == 0 {
		return term.None
	}
	w := r.w
	m := w.begin(&r.rules.query, nil)
	m.yield, m.at, r.result = r.yield, len(w.positions), term.None
	w.positions = append(w.positions, position{term: t, parent: -1})
	rules.take(m)
	w.positions = w.positions[:m.at]
	m.end(true)
	return r.result
}

// suspend keeps the terms of an interrupted pass, and returns the whole term as it stands.
func (r *Run) suspend() term.Term {
	w, whole := r.w, term.None
	for i, arg := range r.fair.args {
		r.fair.args[i] = w.Keep(arg)
	}
	for i := range slices.Backward(r.fair.path) {
		v := &r.fair.path[i]
		v.term = w.Keep(v.term)
		if whole == term.None {
			whole = v.term
			continue
		}
		args := slices.Clone(r.fair.args[v.first:v.end])
		args[v.next-v.first] = whole
		whole = w.Rebuild(v.term, args)
	}
	return w.Keep(whole)
}
