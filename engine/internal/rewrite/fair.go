package rewrite

import (
	"slices"

	"maudelens/engine/internal/term"
)

// A pass visits the positions that a term had when it began, from the leaves
// up, and rewrites a bounded number of times at each.
type pass struct {
	gas      int64
	path     []visit // from the root to the present position; empty between passes
	progress bool    // a rule has applied in this pass
}

// A visit is a position of a pass.
type visit struct {
	term term.Term
	args []term.Term // the arguments, while they are being visited
	next int         // the one whose turn it is
	gas  int64
	lazy bool
}

// FairRewrite starts position-fair rewriting, with gas rewrites for each position in a pass.
func (w *Worker) FairRewrite(t term.Term, gas int64) *Run {
	r := w.Rewrite(t)
	r.fair, r.deliveries = &pass{gas: max(gas, 1), progress: true}, map[turn][]*variant{}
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
		case v.next < len(v.args):
			r.visitArgument(v)
		case v.args != nil:
			if !slices.Equal(v.args, w.Args(v.term)) {
				v.term = w.Rebuild(v.term, v.args)
			}
			v.args = nil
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
	r.fair.path = append(r.fair.path, visit{term: t, args: append([]term.Term(nil), r.w.Args(t)...), gas: r.fair.gas, lazy: lazy})
}

func (r *Run) visitArgument(v *visit) {
	w, arg := r.w, v.args[v.next]
	if f := &w.functions[w.Header(v.term).Symbol()]; f.isFrozen(v.next) || w.isRedexFree(&r.rules.query, arg, 0) {
		v.next++
	} else {
		r.enter(arg, v.lazy || !f.evaluatesFirst(v.next))
	}
}

// leave ends the visit of a position, and returns the term there.
func (p *pass) leave() term.Term {
	t := p.path[len(p.path)-1].term
	if p.path = p.path[:len(p.path)-1]; len(p.path) > 0 {
		parent := &p.path[len(p.path)-1]
		parent.args[parent.next] = t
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
func (r *Run) atTop(t term.Term, of turn) term.Term {
	if len(r.variants(of)) == 0 {
		return term.None
	}
	w, result := r.w, term.None
	m := w.begin(&r.rules.query, nil)
	m.yield = func(m *Match) bool {
		m.fire()
		result = m.Plug(m.Instance())
		return false
	}
	m.at = len(w.positions)
	w.positions = append(w.positions, position{term: t, parent: -1})
	r.inTurn(m, of)
	w.positions = w.positions[:m.at]
	m.end(true)
	return result
}

// suspend keeps the terms of an interrupted pass, and returns the whole term as it stands.
func (r *Run) suspend() term.Term {
	w, whole := r.w, term.None
	for i := range slices.Backward(r.fair.path) {
		v := &r.fair.path[i]
		v.term = w.Keep(v.term)
		for j, arg := range v.args {
			v.args[j] = w.Keep(arg)
		}
		if whole == term.None {
			whole = v.term
			continue
		}
		args := slices.Clone(v.args)
		args[v.next] = whole
		whole = w.Rebuild(v.term, args)
	}
	return w.Keep(whole)
}
