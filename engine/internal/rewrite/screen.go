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
		if part.IsVariable() && w.IsReduced(arg) && !w.Sort(arg).Leq(part.Term.Sort) || !w.fitsSkeleton(part, arg) {
			return false
		}
	}
	return true
}
