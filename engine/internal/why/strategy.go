package why

import (
	"fmt"
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
	"maudelens/engine/report"
)

// A Reach is an expression that a strategy has come to, with the term and the values there.
type Reach struct {
	rewrite.StrategyCall
	Subject term.Term
}

// mostReached bounds what is remembered of the expansion of one state. The latest stay.
const mostReached = 1000

// Reached returns the expressions that some work comes to. The program is in the stepped mode.
func (a *Asker) Reached(work func()) (reached []Reach) {
	a.w.Program.Observer = func(w *rewrite.Worker, e rewrite.Event) {
		if e.Kind == rewrite.Reached && w == a.w {
			r := Reach{e.Calls()[0], w.Keep(e.Subject)}
			r.Bindings = a.Keep(r.Bindings)
			if reached = append(reached, r); len(reached) == 2*mostReached {
				reached = slices.Delete(reached, 0, mostReached)
			}
		}
	}
	defer func() { a.w.Program.Observer = nil }()
	work()
	return reached
}

// Failures words the expressions that fail, of those reached in a state with no
// way on. One whose failure only chooses a branch comes last.
func (a *Asker) Failures(reached []Reach) []report.Reason {
	optional, negations := map[*theory.Strategy]bool{}, []Reach{}
	for _, r := range reached {
		switch e := r.Strategy; e.Form {
		case theory.Conditional, theory.OrElse, theory.Try, theory.Normalize, theory.Not, theory.Star:
			e.Subs[0].Walk(func(sub *theory.Strategy) bool {
				optional[sub] = true
				return true
			})
		case theory.Call:
			for _, d := range a.definitions(e.Strat) {
				d.Body.Walk(func(sub *theory.Strategy) bool {
					optional[sub] = optional[sub] || optional[e]
					return true
				})
			}
		default:
		}
		if r.Strategy.Form == theory.Not && !optional[r.Strategy] {
			negations = append(negations, r)
		}
	}
	nearest := map[*theory.Strategy]int{}
	var attempts []Attempt
	for _, r := range slices.Backward(reached) {
		attempt := a.step(r)
		if attempt.Applies() {
			continue
		}
		if optional[r.Strategy] {
			attempt.Distance += 2 * hopeless
		}
		if i, seen := nearest[r.Strategy]; !seen {
			nearest[r.Strategy], attempts = len(attempts), append(attempts, attempt)
		} else if attempt.Distance < attempts[i].Distance {
			attempts[i] = attempt
		}
	}
	decisive := slices.DeleteFunc(slices.Clone(attempts), func(attempt Attempt) bool { return attempt.Distance > 2*hopeless })
	switch {
	case len(decisive) > 0:
		return Nearest(decisive, mostFailures).Reasons()
	case len(negations) > 0:
		r := negations[len(negations)-1]
		return []report.Reason{a.reason("negation", r.Strategy.Span, "%s fails, since %s has a solution on %s", a.expression(r.Strategy), a.expression(r.Strategy.Subs[0]), a.Quote(r.Subject))}
	case len(attempts) > 0:
		return Nearest(attempts, mostFailures).Reasons()
	case len(reached) > 0:
		r := reached[len(reached)-1]
		return []report.Reason{a.reason("no-step", r.Strategy.Span, "%s leads to no rewrite and no solution from %s", a.expression(r.Strategy), a.Quote(r.Subject))}
	}
	return nil
}

const mostFailures = 8

func (a *Asker) definitions(strat *theory.Strat) []*theory.Statement {
	return slices.DeleteFunc(slices.Clone(a.w.Program.Module.StatementsOf(theory.Definition)), func(s *theory.Statement) bool {
		return s.Nonexec || s.Call.Strat != strat
	})
}

// step tries an expression that can fail by itself. Any other applies.
func (a *Asker) step(r Reach) Attempt {
	e := r.Strategy
	var attempts []Attempt
	switch e.Form {
	case theory.Fail:
		return because(hopeless, func() report.Reason { return a.reason("fail", e.Span, "it comes to `fail`") })
	case theory.Match, theory.Matchrew:
		g := goal{span: e.Span, pattern: e.Pattern, condition: e.Condition, reach: e.Reach, given: r.Bindings}
		return a.try(g, r.Subject).about(func() string { return a.expression(e) })
	case theory.Call:
		var args []term.Term
		for _, arg := range e.Args {
			args = append(args, a.eval(arg, r.Bindings))
		}
		for _, d := range a.definitions(e.Strat) {
			attempts = append(attempts, a.try(goalOf(d, theory.AtTop), term.None, args...).about(func() string { return a.Name(d) }))
		}
	case theory.All, theory.Apply:
		for _, rule := range a.w.Program.Module.StatementsOf(theory.Rule) {
			if e.Form == theory.All && !rule.Nonexec || e.Form == theory.Apply && rule.Label.Text == e.Name.Text {
				attempts = append(attempts, a.applied(rule, r))
			}
		}
	default:
		return Attempt{}
	}
	if len(attempts) == 0 {
		return because(withheld, func() report.Reason {
			return a.reason("no-definition", e.Span, "%s has no executable rule or definition", a.expression(e))
		})
	}
	return Nearest(attempts, mostMisses)
}

// applied tries a rule as an expression applies it.
func (a *Asker) applied(rule *theory.Statement, r Reach) Attempt {
	e, g := r.Strategy, goalOf(rule, theory.Anywhere)
	name := func() string { return a.Name(rule) }
	if e.Top {
		g.reach = theory.AtTop
	}
	for _, b := range e.Bindings {
		if valueOf(g.given, b.Variable.Variable()) == term.None {
			g.given = append(g.given, rewrite.Binding{Variable: b.Variable.Variable(), Value: a.eval(b.Value, r.Bindings)})
		}
	}
	if v := g.unbound(); v != nil {
		return because(withheld, func() report.Reason {
			reason := a.reason("unbound-variable", v.Span, "the variable `%s` is never bound", v.Text)
			cure := a.reason("unbound-variable", e.Span, "%s gives it no value", a.expression(e))
			if rule.Label.Text != "" {
				cure.Message += fmt.Sprintf("; write `%s[%s <- …]`", rule.Label.Text, v.Text)
			}
			reason.Because = []report.Reason{cure}
			return reason
		}).about(name)
	}
	isRewrite := func(f theory.Fragment) bool { return f.Form == theory.Rewrite }
	if e.Form == theory.Apply {
		rewrites := len(g.condition) - len(slices.DeleteFunc(slices.Clone(g.condition), isRewrite))
		if rewrites != len(e.Subs) {
			return because(withheld, func() report.Reason {
				return a.reason("rewriting-conditions", e.Span, "its condition has %d rewrites, but %s gives %d strategies for them, in braces", rewrites, a.expression(e), len(e.Subs))
			}).about(name)
		}
		// The strategies for the rewrites are reached, and explained, by themselves.
		if i := slices.IndexFunc(g.condition, isRewrite); i >= 0 {
			g.condition, g.right = g.condition[:i], nil
		}
	}
	attempt := a.try(g, r.Subject)
	if below := g; e.Top && attempt.Distance >= unmatched {
		if below.reach = theory.Anywhere; a.try(below, r.Subject).Applies() {
			attempt = because(withheld, func() report.Reason {
				return a.reason("not-at-top", e.Span, "it matches a part of the term, but `top` asks for the whole")
			})
		}
	}
	return attempt.about(name)
}
