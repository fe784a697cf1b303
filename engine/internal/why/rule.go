package why

import (
	"cmp"
	"slices"
	"strings"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/machine"
	"maudelens/engine/internal/term"
	"maudelens/engine/report"
)

// Rule finds the nearest miss of a rule that runs freely.
func (a *Asker) Rule(rule *theory.Statement, t term.Term) Attempt {
	g := goalOf(rule, theory.Anywhere)
	attempt := a.try(g, t)
	if attempt.Applies() && rule.Nonexec {
		attempt = because(withheld, func() report.Reason {
			return a.reason("nonexec", rule.Span, "it matches, but is `nonexec`: only a strategy that names it applies it")
		})
	}
	if rule.Nonexec {
		attempt.Distance += hopeless
	}
	return attempt.about(func() string { return a.Name(rule) })
}

// Rules returns the user's rules that are of the kind of some part of a term.
func (a *Asker) Rules(t term.Term) []*theory.Statement {
	module, inside, seen := a.w.Program.Module, map[*theory.Kind]bool{}, map[term.Term]bool{}
	for pending := []term.Term{t}; len(pending) > 0; pending = pending[1:] {
		if a.w.Tick(); !seen[pending[0]] {
			seen[pending[0]], inside[a.w.Sort(pending[0]).Kind] = true, true
			pending = append(pending, a.w.Args(pending[0])...)
		}
	}
	return slices.DeleteFunc(slices.Clone(module.StatementsOf(theory.Rule)), func(s *theory.Statement) bool {
		return !inside[s.Left.Sort.Kind] || a.IsLibrary(s.Span)
	})
}

// Offered is Rule under a strategy, which has no step with the rule in this state
// although it has reached some expressions.
func (a *Asker) Offered(rule *theory.Statement, t term.Term, reached []Reach) Attempt {
	var attempts []Attempt
	for _, r := range reached {
		if e := r.Strategy; e.Form == theory.All && !rule.Nonexec || e.Form == theory.Apply && e.Name.Text == rule.Label.Text {
			if attempt := a.applied(rule, r); !attempt.Applies() {
				attempts = append(attempts, attempt)
			}
		}
	}
	if len(attempts) > 0 {
		return Nearest(attempts, 1)
	}
	free := a.try(goalOf(rule, theory.Anywhere), t)
	return because(free.Distance+withheld, func() report.Reason {
		r := a.reason("not-offered", rule.Span, "the strategy does not offer it here")
		var tried []string
		for _, other := range reached {
			if e := other.Strategy; (e.Form == theory.Apply || e.Form == theory.All) && !slices.Contains(tried, a.expression(e)) {
				if tried = append(tried, a.expression(e)); len(tried) == 1 {
					r.Location = cmp.Or(machine.Locate(a.snapshot, e.Span), r.Location)
				}
			}
		}
		if len(tried) > 0 {
			r.Message += ": it tries " + strings.Join(tried, ", ")
		}
		r.Because = free.about(func() string { return "without the strategy" }).Reasons()
		return r
	}).about(func() string { return a.Name(rule) })
}

// Mismatch words the nearest miss of an equation whose left side does not match a term.
func (a *Asker) Mismatch(equation *theory.Statement, t term.Term) report.Reason {
	r := a.mismatch(goalOf(equation, theory.WithExtension), t, nil).Reasons()[0]
	r.About, r.Bindings, r.Because = a.Name(equation), nil, nil
	return r
}
