package why

import (
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
	"maudelens/engine/report"
)

const (
	// deepestCall bounds the nested calls that explain one value.
	deepestCall = 4
	// mostMisses bounds the equations whose failure is worded for one call.
	mostMisses = 3
	// deepestValue bounds the levels of a written term that are looked at.
	deepestValue = 64
)

// Equations returns those of an operator that are not the library's.
func (a *Asker) Equations(op *theory.Op) []*theory.Statement {
	return slices.DeleteFunc(slices.Clone(a.w.Program.Equations(op)), func(s *theory.Statement) bool { return a.IsLibrary(s.Span) })
}

// IsDefined reports whether the terms of an operator are meant to reduce. The
// equations of a collection usually just tidy it.
func (a *Asker) IsDefined(op *theory.Op) bool {
	if op == nil || op.Flags.Has(theory.Ctor) || isCollector(op) {
		return false
	}
	return a.w.Program.IsBuiltIn(op) || slices.ContainsFunc(a.w.Program.Equations(op), func(s *theory.Statement) bool { return s.Left.Op == op })
}

// Value says how a term that has no variables with values gets its normal form.
func (a *Asker) Value(t *theory.Term) []report.Reason { return a.value(t, nil) }

// value says how the instance of a term gets its normal form.
func (a *Asker) value(t *theory.Term, bindings []rewrite.Binding) []report.Reason {
	return a.valueAt(t, bindings, 0)
}

func (a *Asker) valueAt(t *theory.Term, bindings []rewrite.Binding, depth int) (reasons []report.Reason) {
	if t.IsVariable() || depth > deepestValue {
		return nil
	}
	if operands := a.decisive(t, bindings); operands != nil {
		for _, operand := range operands {
			reasons = append(reasons, a.valueAt(operand, bindings, depth+1)...)
		}
		return reasons
	}
	call, args := a.w.Keep(a.w.Instantiate(t, bindings)), make([]term.Term, len(t.Args))
	for i, arg := range t.Args {
		if args[i] = a.w.Instantiate(arg, bindings); a.w.Program.EvaluatesFirst(t.Op, i) {
			if args[i] = a.eval(arg, bindings); len(reasons) < mostMisses {
				reasons = append(reasons, a.valueAt(arg, bindings, depth+1)...)
			}
		}
	}
	if !a.IsDefined(t.Op) {
		return reasons
	}
	if t.Count == nil && len(args) > 0 {
		call = a.w.Keep(a.w.Make(t.Op, args...))
	}
	if a.w.Op(call) == t.Op && len(a.Equations(t.Op)) > 0 {
		return append(a.call(call).Reasons(), reasons...)
	}
	value := a.w.Keep(a.w.Reduce(call))
	if a.w.Op(value) == t.Op {
		return append(a.Stuck(value), reasons...)
	}
	r := a.reason("value", t.Span, "%s is %s", a.written(t), a.Quote(value))
	if shown := a.inOrder(t, args); shown != a.written(t) {
		r.Message = a.written(t) + " is " + shown + ", which is " + a.Quote(value)
	}
	// Arithmetic on the way is plain from the values, unlike the user's own functions.
	r.Because = slices.DeleteFunc(reasons, func(inner report.Reason) bool { return inner.Code == "value" && inner.Because == nil })
	return []report.Reason{r}
}

// inOrder quotes an operator over some values, which no axiom reorders.
func (a *Asker) inOrder(t *theory.Term, args []term.Term) string {
	shown := *t
	shown.Args = nil
	for _, arg := range args {
		a.w.CheckPrintable(arg, rewrite.TextBytes)
		shown.Args = append(shown.Args, a.w.Export(arg))
	}
	return quote(a.printer.TermOfKnownKind(&shown))
}

// decisive returns the operands that settle the value of a connective or a
// conditional, or nil for any other term.
func (a *Asker) decisive(t *theory.Term, bindings []rewrite.Binding) []*theory.Term {
	module := a.w.Program.Module
	if t.Op.Hook() == "BranchSymbol" && len(t.Args) == 3 {
		switch a.w.Op(a.eval(t.Args[0], bindings)) {
		case module.True:
			return t.Args[:2]
		case module.False:
			return []*theory.Term{t.Args[0], t.Args[2]}
		}
		return t.Args[:1]
	}
	if module.True == nil || t.Op.Range != module.True.Range || !a.IsLibrary(t.Op.Decls[0].Origin.Span) {
		return nil
	}
	absorbing := module.False
	switch t.Op.Decls[0].Origin.Name {
	case "not_":
		return t.Args
	case "_or_", "_or-else_":
		absorbing = module.True
	case "_and_", "_and-then_":
	default:
		return nil
	}
	for i, operand := range t.Args {
		if a.w.Op(a.eval(operand, bindings)) == absorbing {
			return t.Args[i : i+1]
		}
	}
	return t.Args
}

// call tries the user's equations on a term whose eager arguments are reduced. Its
// distance is that of the nearest equation that could have given another value than false.
func (a *Asker) call(t term.Term) Attempt {
	op, module := a.w.Op(t), a.w.Program.Module
	var misses []Attempt
	for _, s := range a.Equations(op) {
		if prop := s.Left.Args; op == module.Temporal.Satisfies && s.Left.Op == op && !prop[1].IsVariable() && prop[1].Op != a.w.Op(a.w.Args(t)[1]) {
			continue
		}
		attempt := a.try(goalOf(s, theory.WithExtension), t).about(func() string { return a.Name(s) })
		if !attempt.Applies() {
			if op != module.Temporal.Satisfies || s.Right.Op != module.False {
				misses = append(misses, attempt)
			}
			continue
		}
		applied := because(withheld, func() report.Reason { return a.equation(t, s, attempt.bindings) })
		// A catch-all applies because the others do not.
		if len(misses) == 0 || !s.Owise && (op != module.Temporal.Satisfies || s.Right.Op != module.False) {
			return applied
		}
		nearest := Nearest(misses, mostMisses)
		return Attempt{Distance: nearest.Distance, Reasons: func() []report.Reason { return append(nearest.Reasons(), applied.Reasons()...) }}
	}
	if len(misses) > 0 {
		return Nearest(misses, mostMisses)
	}
	return because(hopeless, func() report.Reason {
		if op == module.Temporal.Satisfies {
			prop := a.w.Args(t)[1]
			return a.reason("no-equation", a.declaration(prop), "no equation can make %s true", a.Quote(prop))
		}
		return a.reason("no-equation", a.declaration(t), "no equation applies to %s", a.Quote(t))
	})
}

// declaration returns the place of a term's operator, unless that is in the library.
func (a *Asker) declaration(t term.Term) theory.Span {
	if op := a.w.Op(t); op != nil && !a.IsLibrary(op.Decls[0].Origin.Span) {
		return op.Decls[0].Origin.Span
	}
	return theory.Span{}
}

// equation words the use of an equation, and how its right side gets its value.
func (a *Asker) equation(t term.Term, s *theory.Statement, bindings []rewrite.Binding) report.Reason {
	subject := t
	if a.w.Op(t) == a.w.Program.Module.Temporal.Satisfies {
		subject = a.w.Args(t)[1]
	}
	r := a.reason("equation", s.Span, "%s is %s by %s", a.Quote(subject), a.Quote(a.w.Reduce(t)), a.source(s.Span, func() string { return a.printer.Statement(s) }))
	r.Bindings = a.Bindings(s, bindings)
	// The inner calls of a recursion tell nothing new.
	if op := a.w.Op(subject); len(a.open) < deepestCall && !slices.Contains(a.open, op) {
		defer a.explaining(op)()
		for _, f := range s.Condition {
			if f.Form == theory.Equality {
				r.Because = append(r.Because, a.value(f.Left, bindings)...)
			}
		}
		r.Because = append(r.Because, a.value(s.Right, bindings)...)
	}
	return r
}

// Proposition finds the nearest miss of a proposition in a state.
func (a *Asker) Proposition(state, prop term.Term) Attempt {
	defer a.w.Release(a.w.Mark())
	t := a.w.Keep(a.w.Make(a.w.Program.Module.Temporal.Satisfies, state, prop))
	attempt := a.call(t)
	if a.w.IsTrue(a.w.Reduce(t)) {
		attempt.Distance = 0
	}
	return attempt
}

// explaining notes that a function is being explained, until the result is called.
func (a *Asker) explaining(op *theory.Op) (done func()) {
	a.open = append(a.open, op)
	return func() { a.open = a.open[:len(a.open)-1] }
}
