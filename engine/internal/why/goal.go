package why

import (
	"fmt"
	"math"
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
	"maudelens/engine/report"
)

// A goal is a pattern with a condition: of a statement, a test or a matchrew.
type goal struct {
	statement *theory.Statement // or nil
	span      theory.Span
	pattern   *theory.Term // nil for a strategy definition
	args      []*theory.Term
	condition theory.Condition
	right     *theory.Term // whose variables must get values; may be nil
	reach     theory.Reach
	frozen    bool
	given     []rewrite.Binding
}

func goalOf(s *theory.Statement, reach theory.Reach) goal {
	g := goal{statement: s, span: s.Span, pattern: s.Left, condition: s.Condition, right: s.Right, reach: reach, frozen: s.Form == theory.Rule}
	if s.Form == theory.Definition {
		g.args = s.Call.Args
	}
	return g
}

type patternKey struct {
	statement *theory.Statement
	pattern   *theory.Term
	fragments int
	reach     theory.Reach
	frozen    bool
	given     string
}

// compile compiles a goal with the first fragments of its condition.
func (a *Asker) compile(g goal, fragments int) *rewrite.Pattern {
	spec := rewrite.PatternSpec{Pattern: g.pattern, Args: g.args, Condition: g.condition[:fragments], Reach: g.reach, Frozen: g.frozen}
	key := patternKey{g.statement, g.pattern, fragments, g.reach, g.frozen, ""}
	for _, b := range g.given {
		spec.Bound, key.given = append(spec.Bound, b.Variable), fmt.Sprint(key.given, b.Variable.Name, " ", b.Variable.Sort.ID, " ")
	}
	if a.patterns[key] == nil {
		pattern, err := a.w.Program.Pattern(spec)
		if err != nil {
			a.w.Fail(err)
		}
		a.patterns[key] = pattern
	}
	return a.patterns[key]
}

// A solution is a kept copy of a match.
type solution struct {
	bindings []rewrite.Binding
	path     []int
}

// first returns the first match under some fragments of the condition, or nil.
func (a *Asker) first(g goal, fragments int, subject term.Term, args []term.Term) (found *solution) {
	defer a.w.Release(a.w.Mark())
	var given []term.Term
	for _, b := range g.given {
		given = append(given, b.Value)
	}
	pattern := a.compile(g, fragments)
	a.w.Match(pattern, subject, append(given, args...), func(m *rewrite.Match) bool {
		found = &solution{}
		for i, value := range m.Values() {
			found.bindings = append(found.bindings, rewrite.Binding{Variable: pattern.Variables[i], Value: value})
		}
		if found.bindings = a.Keep(found.bindings); g.pattern != nil {
			found.path = m.Position().Path
		}
		return false
	})
	return found
}

// try finds the first obstacle to a goal. args are the subjects of g.args.
func (a *Asker) try(g goal, subject term.Term, args ...term.Term) Attempt {
	if v := g.unbound(); v != nil {
		return because(withheld, func() report.Reason {
			return a.reason("unbound-variable", v.Span, "the variable `%s` is never bound: neither the left side nor the condition gives it a value", v.Text)
		})
	}
	if found := a.first(g, len(g.condition), subject, args); found != nil {
		return Attempt{bindings: found.bindings, Reasons: func() []report.Reason {
			r := a.reason("applies", g.span, "it applies")
			r.Bindings = a.Bindings(g.statement, found.bindings)
			return []report.Reason{r}
		}}
	}
	if thawed := g; g.frozen {
		thawed.frozen = false
		if found := a.frozenMatch(thawed, subject); found != nil {
			return because(withheld, func() report.Reason { return a.frozenAt(subject, found.path) })
		}
	}
	for fragments := len(g.condition) - 1; fragments >= 0; fragments-- {
		if found := a.first(g, fragments, subject, args); found != nil {
			return because(conditional+len(g.condition)-fragments, func() report.Reason {
				r := a.fragment(g, fragments, found.bindings)
				r.Bindings = a.Bindings(g.statement, found.bindings)
				return r
			})
		}
	}
	return a.mismatch(g, subject, args)
}

// frozenMatch returns a match that only a frozen argument is in the way of, or nil.
func (a *Asker) frozenMatch(thawed goal, subject term.Term) *solution {
	if !slices.ContainsFunc(a.w.Program.Module.Ops, func(op *theory.Op) bool { return len(op.Frozen) > 0 }) {
		return nil
	}
	return a.first(thawed, len(thawed.condition), subject, nil)
}

func (a *Asker) frozenAt(t term.Term, path []int) report.Reason {
	for _, i := range path {
		if op := a.w.Op(t); a.w.Program.IsFrozen(op, i) {
			return a.reason("frozen", op.Decls[0].Origin.Span, "it matches inside %s, but argument %d of `%s` is frozen", a.Quote(a.w.Args(t)[i]), i+1, op.Name)
		}
		t = a.w.Args(t)[i]
	}
	return report.Reason{Code: "frozen", Message: "it matches only at a frozen position"}
}

// unbound returns the first use of a variable that has no value by then, or nil.
func (g goal) unbound() *theory.Term {
	binders := append([]*theory.Term{g.pattern}, g.args...)
	free := func(t *theory.Term) (found *theory.Term) {
		if t == nil {
			return nil
		}
		t.Walk(func(v *theory.Term) bool {
			if found == nil && v.IsVariable() && valueOf(g.given, v.Variable()) == term.None &&
				!slices.ContainsFunc(binders, func(b *theory.Term) bool { return b != nil && occurrence(b, v.Variable()) != nil }) {
				found = v
			}
			return found == nil
		})
		return found
	}
	for _, f := range g.condition {
		used, binder := []*theory.Term{f.Left, f.Right}, (*theory.Term)(nil)
		switch f.Form {
		case theory.Assignment:
			used, binder = used[1:], f.Left
		case theory.Rewrite:
			used, binder = used[:1], f.Right
		case theory.Equality, theory.SortTest:
		}
		for _, t := range used {
			if v := free(t); v != nil {
				return v
			}
		}
		binders = append(binders, binder)
	}
	return free(g.right)
}

// mismatch finds the nearest miss of a left side that does not match.
func (a *Asker) mismatch(g goal, subject term.Term, args []term.Term) Attempt {
	defer a.w.Release(a.w.Mark())
	f := a.newMissFinder(g.given)
	switch {
	case g.pattern == nil:
		f.all(g.args, args, place{}, f.record)
	case g.reach == theory.Anywhere:
		f.anywhere(g.pattern, subject, nil, map[term.Term]bool{})
	case a.w.Sort(subject).Kind == g.pattern.Sort.Kind:
		f.match(g.pattern, subject, place{}, g.reach == theory.WithExtension, f.record)
	}
	if len(f.best) == 0 {
		distance := unmatched
		if f.bestCost == math.MaxInt {
			distance = hopeless
		}
		return because(distance, func() report.Reason {
			if g.pattern == nil {
				return a.reason("different", g.span, "the arguments do not match")
			}
			return a.reason("absent", g.span, "nothing matches %s in %s", a.written(g.pattern), a.Quote(subject))
		})
	}
	return because(unmatched+f.bestCost, func() report.Reason {
		r := a.word(f.best[0], g.span)
		r.Bindings = a.Bindings(g.statement, f.bestBindings)
		for _, m := range f.best[1:min(len(f.best), 3)] {
			further := a.word(m, g.span)
			further.About = "also"
			r.Because = append(r.Because, further)
		}
		return r
	})
}

// fragment words the failure of a part of a condition.
func (a *Asker) fragment(g goal, index int, bindings []rewrite.Binding) report.Reason {
	f := g.condition[index]
	text := "the condition " + a.source(f.Span, func() string { return a.printer.Condition(g.condition[index : index+1]) })
	span := f.Span
	if !span.Known() {
		span = g.span
	}
	var r report.Reason
	switch f.Form {
	case theory.Equality:
		left, right := a.eval(f.Left, bindings), a.eval(f.Right, bindings)
		if f.Right.Op == a.w.Program.Module.True {
			r = a.reason("condition", span, "%s is %s, not `true`", text, a.Quote(left))
		} else {
			r = a.reason("condition", span, "%s fails: its sides are %s and %s", text, a.Quote(left), a.Quote(right))
		}
		r.Because = append(a.value(f.Left, bindings), a.value(f.Right, bindings)...)
	case theory.SortTest:
		r = a.reason("condition", span, "%s fails: %s is not %s", text, a.Quote(a.eval(f.Left, bindings)), article(f.Sort))
		r.Because = append(a.memberships(a.eval(f.Left, bindings), f.Sort), a.value(f.Left, bindings)...)
	case theory.Assignment:
		value := a.eval(f.Right, bindings)
		r = a.reason("condition", span, "%s fails: %s does not match %s", text, a.Quote(value), a.written(f.Left))
		inner := a.mismatch(goal{span: span, pattern: f.Left, given: bindings}, value, nil).Reasons()[0]
		if inner.Bindings = nil; inner.Code != "different" || a.w.Op(value) == f.Left.Op {
			r.Because = append(r.Because, inner)
		}
		r.Because = append(r.Because, a.value(f.Right, bindings)...)
	case theory.Rewrite:
		r = a.reason("condition", span, "%s fails: %s rewrites to nothing that matches %s", text, a.Quote(a.eval(f.Left, bindings)), a.written(f.Right))
	}
	return r
}

// memberships words the failure of those that could have given a term a sort.
func (a *Asker) memberships(t term.Term, sort *theory.Sort) []report.Reason {
	op := a.w.Op(t)
	if len(a.open) >= deepestCall || slices.Contains(a.open, op) {
		return nil
	}
	defer a.explaining(op)()
	var attempts []Attempt
	for _, s := range a.w.Program.Module.StatementsOf(theory.Membership) {
		if s.Sort.Leq(sort) && !s.Nonexec && (s.Left.IsVariable() || s.Left.Op == op) && !a.IsLibrary(s.Span) {
			attempts = append(attempts, a.try(goalOf(s, theory.AtTop), t).about(func() string { return a.Name(s) }))
		}
	}
	if attempts == nil {
		return nil
	}
	return Nearest(attempts, mostMisses).Reasons()
}
