package symmetry

import (
	"maps"
	"slices"
	"sync"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

// The elements of a set are matched in the order of their names, and an equation
// is applied with its first match. So `eq pick(X ; S) = X` breaks a symmetry without
// naming a constant. If every application has the same result for all its matches,
// then by induction renaming a term renames its normal form.

// A watch says how the applications of an operator's equations are compared.
type watch struct {
	// across asks that different equations agree too, since a renaming changes which of them comes first.
	across bool
}

func (v *verifier) findWatched() {
	live := map[*theory.Statement]bool{}
	for _, s := range v.live.statements {
		live[s] = true
	}
	for _, op := range v.Program.Module.Ops {
		equations := slices.DeleteFunc(slices.Clone(v.Program.Equations(op)), func(s *theory.Statement) bool { return !live[s] })
		across := slices.ContainsFunc(equations, func(s *theory.Statement) bool { return v.moved[s] })
		doubtful := slices.IndexFunc(equations, func(s *theory.Statement) bool { return v.moved[s] || dependsOnMatch(s) })
		if !v.live.ops[op] || doubtful < 0 || !across && v.areConfluent(equations) {
			continue
		}
		if hook := op.Hook(); hook != "" && hook != objectHook || term.TheoryOf(op) == term.Iter {
			v.refuse(equations[doubtful].Span, "", "%s may depend on the order of the constants, which cannot be ruled out for the operator `%s`", describe(equations[doubtful]), op.Name)
		}
		v.group.watched[op] = watch{across}
	}
}

const objectHook = "ObjectConstructorSymbol"

// dependsOnMatch reports whether an equation may have matches whose order depends on names, and whose results differ.
func dependsOnMatch(s *theory.Statement) bool {
	patterns := []*theory.Term{s.Left}
	for _, fragment := range s.Condition {
		if fragment.Form == theory.Assignment {
			patterns = append(patterns, fragment.Left)
		}
	}
	commutative := false
	for op := range opsOf(patterns...) {
		commutative = commutative || op != nil && op.Flags.Has(theory.Comm)
	}
	if !commutative || s.Left.IsVariable() || term.TheoryOf(s.Left.Op) != term.Free {
		return commutative
	}
	// A variable below free operators only has one value in all matches.
	rigid, loose := map[theory.Variable]bool{}, false
	s.Left.Walk(func(t *theory.Term) bool {
		if t.IsVariable() {
			rigid[t.Variable()] = true
		}
		return !t.IsVariable() && term.TheoryOf(t.Op) == term.Free
	})
	s.Right.Walk(func(t *theory.Term) bool {
		loose = loose || t.IsVariable() && !rigid[t.Variable()]
		return !loose
	})
	return loose
}

// areConfluent reports whether the equations of an operator are known to give one
// result in any order: those of the library's sets, and those that drop a duplicate.
func (v *verifier) areConfluent(equations []*theory.Statement) bool {
	return !slices.ContainsFunc(equations, func(s *theory.Statement) bool {
		if (s.Module == "SET" || s.Module == "SET*") && v.IsLibrary(s.Span) {
			return false
		}
		if s.Left.IsVariable() || term.TheoryOf(s.Left.Op) != term.Bag || len(s.Condition) > 0 {
			return true
		}
		right := v.image(s.Right, nil)
		return v.image(s.Left, nil) != v.Keep(v.Make(s.Left.Op, right, right))
	})
}

// Hooks returns the hooks of a program that fails with a *Refusal where an equation
// breaks the symmetry.
func (g *Group) Hooks(plain rewrite.Hooks) rewrite.Hooks {
	hooks := maps.Clone(plain)
	for _, name := range []string{rewrite.Shortcuts, objectHook} {
		hooks[name] = func(p *rewrite.Program, op *theory.Op) rewrite.Builtin {
			if how, ok := g.watched[op]; ok {
				o := &watchedOp{Group: g, watch: how, op: op, results: map[term.Term]term.Term{}}
				o.equations = sync.OnceValue(func() []equation { return compile(p, op) })
				return o.evaluate
			}
			if bind := plain[name]; bind != nil {
				return bind(p, op)
			}
			return nil
		}
	}
	return hooks
}

// Watches reports whether Hooks has anything to watch.
func (g *Group) Watches() bool { return len(g.watched) > 0 }

type watchedOp struct {
	*Group
	watch
	op        *theory.Op
	equations func() []equation

	mu sync.Mutex
	// results has the normal forms of the subjects that had several matches. Without
	// them, a recursion over a set would be tried in every order.
	results map[term.Term]term.Term
}

// An equation is compiled to give all its matches.
type equation struct {
	*theory.Statement
	left  *rewrite.Pattern
	right *rewrite.Template
}

func compile(p *rewrite.Program, op *theory.Op) []equation {
	var equations []equation
	for _, s := range p.Equations(op) {
		// The engine leaves out an equation with an unbound variable too.
		if left, err := p.Pattern(rewrite.PatternSpec{Pattern: s.Left, Condition: s.Condition, Reach: theory.WithExtension}); err == nil {
			equations = append(equations, equation{s, left, p.Template(s.Right, left.Variables)})
		}
	}
	return equations
}

// An outcome is the result of one match, not yet reduced.
type outcome struct {
	equation *theory.Statement
	result   term.Term
}

// evaluate leaves the subject to the equations unless it has several outcomes.
func (o *watchedOp) evaluate(w *rewrite.Worker, args []term.Term) term.Term {
	subject := w.Make(o.op, args...)
	outcomes := o.outcomes(w, subject)
	if len(outcomes) < 2 || !o.across && !o.occursIn(w, subject) {
		return term.None
	}
	subject = w.Keep(subject)
	o.mu.Lock()
	agreed, known := o.results[subject]
	o.mu.Unlock()
	if known {
		return agreed
	}
	for i := range outcomes {
		outcomes[i].result = w.Keep(outcomes[i].result)
	}
	for i, next := range outcomes {
		if result := w.Keep(w.Reduce(next.result)); i == 0 {
			agreed = result
		} else if result != agreed {
			w.Fail(&Refusal{
				Span: next.equation.Span, Message: describe(next.equation) + " depends on the order of the constants",
				Help:  "make it a rule, which takes every choice, or an equation whose result is the same for all",
				Terms: []*theory.Term{w.Export(subject), w.Export(agreed), w.Export(result)},
			})
		}
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	o.results[subject] = agreed
	return agreed
}

// outcomes returns the distinct results of the equations that might be the one to apply.
func (o *watchedOp) outcomes(w *rewrite.Worker, subject term.Term) []outcome {
	var found []outcome
	for _, e := range o.equations() {
		if len(found) > 0 && (!o.across || e.Owise != found[0].equation.Owise) {
			break
		}
		w.Match(e.left, subject, nil, func(m *rewrite.Match) bool {
			result := m.Plug(w.Build(e.right, m.Values()))
			if !slices.ContainsFunc(found, func(other outcome) bool { return w.Equal(other.result, result) }) {
				found = append(found, outcome{e.Statement, result})
			}
			return true
		})
	}
	return found
}
