package why

import (
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/term"
	"maudelens/engine/report"
)

// Stuck says why the first innermost part of a normal form that should have
// reduced did not, or has no sort. It returns nil if there is no such part.
func (a *Asker) Stuck(t term.Term) []report.Reason {
	part := a.stuckPart(t)
	if part == term.None {
		return nil
	}
	op := a.w.Op(part)
	r := a.reason("stuck", a.declaration(part), "%s is stuck: no equation applies to it", a.Quote(part))
	switch arg, sort := a.misfit(part); {
	case arg != term.None:
		r = a.reason("wrong-sort", a.declaration(part), "%s has no sort: %s is not %s", a.Quote(part), a.Quote(arg), article(sort))
	case !a.IsDefined(op):
		r.Message = a.Quote(part) + " is stuck: `" + op.Name + "` has no equation, and is not declared a constructor"
	}
	if len(a.Equations(op)) > 0 && !slices.Contains(a.open, op) && len(a.open) < deepestCall {
		defer a.explaining(op)()
		r.Because = a.call(part).Reasons()
	}
	return []report.Reason{r}
}

// stuckPart returns None if all of a term is as it should be. What an operator's strategy leaves alone is.
func (a *Asker) stuckPart(root term.Term) term.Term {
	found, seen := term.None, map[term.Term]bool{}
	for pending := []term.Term{root}; len(pending) > 0; {
		t := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		op := a.w.Op(t)
		if a.w.Tick(); seen[t] || op == nil {
			continue
		}
		seen[t] = true
		if arg, _ := a.misfit(t); a.IsDefined(op) || arg != term.None || a.lacksEquations(op) {
			found, pending = t, pending[:0]
		}
		for i, arg := range slices.Backward(a.w.Args(t)) {
			if a.w.Program.EvaluatesFirst(op, i) {
				pending = append(pending, arg)
			}
		}
	}
	return found
}

// lacksEquations reports whether an operator is neither defined nor a constructor,
// although its result is of the library's data, which has its constructors already.
func (a *Asker) lacksEquations(op *theory.Op) bool {
	if op.Flags.Has(theory.Ctor) || op.Special != nil || isCollector(op) || a.IsLibrary(op.Decls[0].Origin.Span) {
		return false
	}
	origins := op.Decls[0].Range.Origins
	return len(origins) > 0 && a.IsLibrary(origins[0].Span) && slices.Contains([]string{"Bool", "Nat", "NzNat", "Int", "Rat", "Float", "String"}, origins[0].Name)
}

// misfit returns an argument that keeps a term from having a sort, with the sort that it lacks, or None.
func (a *Asker) misfit(t term.Term) (term.Term, *theory.Sort) {
	if op := a.w.Op(t); op != nil && a.w.Sort(t).IsKind() {
		for i, arg := range a.w.Args(t) {
			i = min(i, len(op.Domain)-1)
			if !slices.ContainsFunc(op.Decls, func(d theory.OpDecl) bool { return a.w.Sort(arg).Leq(d.Domain[i]) }) {
				return arg, slices.MinFunc(op.Decls, func(x, y theory.OpDecl) int { return x.Domain[i].Index - y.Domain[i].Index }).Domain[i]
			}
		}
	}
	return term.None, nil
}
