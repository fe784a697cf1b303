package rewrite

import (
	"maudelens/engine/internal/match"
	"maudelens/engine/internal/term"
)

// MayMatch is false only if Match would find nothing. It looks at free symbols
// and sorts alone, so it is cheap and reduces nothing.
func (w *Worker) MayMatch(p *Pattern, subject term.Term) bool {
	return w.Program.Mode.Plain || p.groupOf == nil || w.mayMatchWithin(&p.query, subject, 0)
}

func (w *Worker) mayMatchWithin(q *query, t term.Term, depth int) bool {
	for _, v := range q.groups[q.groupOf[w.Header(t).Symbol()]] {
		if w.fitsSkeleton(v.left, t) {
			return true
		}
	}
	if depth >= q.maxDepth {
		return false
	}
	w.Tick()
	for _, arg := range w.Args(t) {
		if !w.isRedexFree(q, arg, 0) && (depth >= w.Program.Mode.RedexLookahead || w.mayMatchWithin(q, arg, depth+1)) {
			return true
		}
	}
	return false
}

func (w *Worker) fitsSkeleton(p *match.Pattern, t term.Term) bool {
	if p.Symbol.Theory != term.Free {
		return true
	}
	n := w.Node(t)
	if n.Header().Symbol() != p.Symbol.ID {
		return false
	}
	for i, part := range p.Args {
		arg := n.Arg(i)
		if part.IsVariable() && w.IsReduced(arg) && !w.Sort(arg).Leq(part.Term.Sort) || !w.fitsSkeleton(part, arg) ||
			part.Symbol.Theory == term.List && !w.fitsEnds(part, arg) {
			return false
		}
	}
	return true
}

// fitsEnds is fitsSkeleton for a list that is matched without extension.
func (w *Worker) fitsEnds(p *match.Pattern, t term.Term) bool {
	n := w.Node(t)
	if n.Header().Symbol() != p.Symbol.ID || p.Symbol.LeftID != p.Symbol.RightID {
		return true
	}
	elements := w.ArgsOf(n)
	return w.fitsEnd(p.Symbol, p.Args[0], elements[0]) && w.fitsEnd(p.Symbol, p.Args[len(p.Args)-1], elements[len(elements)-1])
}

func (w *Worker) fitsEnd(list *term.Symbol, p *match.Pattern, element term.Term) bool {
	return list.Identity != term.None && w.Header(list.Identity).Symbol() == p.Symbol.ID || w.fitsSkeleton(p, element)
}

// mostScreened is the number of equations up to which a look at each is faster than their decision tree.
const mostScreened = 3

// reduceRebuilt is Reduce for a term above a rule's step. It was a normal form before the step, so
// as a rule no equation applies, and a look at their left sides shows that.
func (w *Worker) reduceRebuilt(t term.Term) term.Term {
	header := w.Header(t)
	f := &w.functions[header.Symbol()]
	if header&(term.Reduced|term.ArgsReduced) != term.ArgsReduced || !f.direct || len(f.equations) > mostScreened {
		return w.Reduce(t)
	}
	for _, left := range w.Program.leftSidesOf(f) {
		if w.fitsSkeleton(left, t) {
			return w.Reduce(t)
		}
	}
	return w.settle(f, t, term.Reduced)
}

func (p *Program) leftSidesOf(f *function) []*match.Pattern {
	if known := f.lefts.Load(); known != nil {
		return *known
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	lefts := make([]*match.Pattern, len(f.equations))
	for i, s := range f.equations {
		lefts[i] = p.newCompiler(s).Pattern(s.Left)
	}
	f.lefts.Store(&lefts)
	return lefts
}
