package finiteness

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"maudelens/analysis/internal/mixfix"
	"maudelens/analysis/theory"
)

const assumption = "This assumes that the equations terminate and are confluent, and that the rules are coherent with them."

// A survey visits an expression and the definitions that it reaches.
type survey struct {
	*Graph
	theory.Finiteness
	reached    []bool
	pending    []*theory.Strat
	recursions []recursion
	alone      bool            // it looks at one strategy, and follows no call
	forked     []*theory.Strat // those called in one of several subterms

	iterates, recurs, searches bool
	recursInCondition, samples bool
}

// A position is where an expression lies in a definition, or in none.
type position struct {
	in *theory.Statement
	// obstacle is why a call here would not be a tail call, or "" if it would be one.
	obstacle string
	negated  bool
	around   []operand // the matchrews and rule applications, outermost first
}

type operand struct {
	of    *theory.Strategy
	index int
}

func (g *Graph) newSurvey() *survey {
	return &survey{Graph: g, reached: make([]bool, len(g.definitions))}
}

// Of returns the verdict on an expression.
func (g *Graph) Of(expression *theory.Strategy) theory.Finiteness {
	s := g.newSurvey()
	s.visit(expression, position{})
	return s.finish()
}

// OfStrat returns the verdict on any call of a strategy.
func (g *Graph) OfStrat(strat *theory.Strat) theory.Finiteness {
	s := g.newSurvey()
	s.reach(strat)
	return s.finish()
}

func (s *survey) reach(strat *theory.Strat) {
	if !s.reached[strat.ID] {
		s.reached[strat.ID] = true
		s.pending = append(s.pending, strat)
	}
}

func (s *survey) finish() theory.Finiteness {
	for next := 0; next < len(s.pending); next++ {
		for _, definition := range s.definitions[s.pending[next].ID] {
			s.visit(definition.Body, position{in: definition})
		}
	}
	s.Assumption = assumption
	s.markForked()
	switch {
	case len(s.Breaking) > 0:
		first := s.Breaking[0]
		s.Verdict = theory.NotGuaranteed
		s.Criterion = fmt.Sprintf("The recursive call of `%s` in `%s` is not a tail call: %s.", first.Callee, first.Caller, first.Reason)
	case len(s.Loops) > 0:
		s.Verdict, s.Criterion, s.MustStayFinite = theory.FiniteIfTermsFinite, s.loopCriterion(), s.dependence()
	default:
		s.Verdict, s.Criterion = theory.Finite, "It reaches no iteration and no recursive call."
	}
	s.BoundedDepth = len(s.Breaking) > 0 && len(s.unboundedComponents(s.recursions)) == 0
	s.Decidable, s.DecidableBecause = s.decidability()
	return s.Finiteness
}

func (s *survey) loopCriterion() string {
	switch {
	case s.recurs:
		return "Every recursive call that it reaches is a tail call."
	case s.iterates:
		return "It iterates, but reaches no recursive call, so tail calls are not in question."
	case s.samples && !s.searches:
		return "It reaches no iteration and no recursive call, but it samples a continuous distribution, which only `scheck` and `srewrite` can."
	}
	return "It reaches no iteration and no recursive call, but `all` may fire a rule with a rewriting condition."
}

func (s *survey) dependence() string {
	text := "The terms that it reaches"
	if s.searches || s.recursInCondition {
		text += ", in rewriting conditions too,"
	}
	if s.samples {
		text += " and the values that it samples"
	}
	if len(s.Arguments) > 0 {
		text += " and the arguments of `" + strings.Join(s.Arguments, "`, `") + "`"
	}
	return text + " must be finitely many."
}

func (s *survey) visit(e *theory.Strategy, at position) {
	switch e.Form {
	case theory.Call:
		s.call(e, at)
	case theory.All:
		if !s.searches && s.hasRewritingCondition() {
			s.searches = true
			s.Loops = append(s.Loops, theory.Note{Span: e.Span, Message: "`all` may fire a rule with a rewriting condition"})
		}
	case theory.Star, theory.Plus, theory.Normalize:
		s.iterates = true
		s.Loops = append(s.Loops, theory.Note{Span: e.Span, Message: "an iteration"})
	case theory.Sample:
		if op := e.Name.Text; op != "bernoulli" && (op != "uniform" || e.Pattern.Sort.Kind.Successor == nil) {
			s.samples = true
			s.Loops = append(s.Loops, theory.Note{Span: e.Span, Message: "a sample with infinitely many values"})
		}
	default:
	}
	for i, sub := range e.Subs {
		inside := at
		inside.negated = at.negated || i == 0 && slices.Contains(negations, e.Form)
		if inside.obstacle = cmp.Or(obstacleAt(e, i), at.obstacle); e.Form == theory.Matchrew || e.Form == theory.Apply {
			inside.around = append(slices.Clip(at.around), operand{e, i})
		}
		s.visit(sub, inside)
	}
}

func (s *survey) call(e *theory.Strategy, at position) {
	s.reach(e.Strat)
	if slices.ContainsFunc(at.around, func(o operand) bool { return o.of.Form == theory.Matchrew && len(o.of.Subs) > 1 }) {
		s.forked = append(s.forked, e.Strat)
	}
	if at.in == nil || !s.isRecursive(at.in.Call.Strat, e.Strat) {
		return
	}
	call := theory.RecursiveCall{Caller: at.in.Call.Strat.Name, Callee: e.Strat.Name, Span: e.Span, Reason: at.obstacle}
	growth := ""
	if len(e.Args) > 0 {
		if growth = s.growing()[e]; !slices.Contains(s.Arguments, call.Callee) {
			s.Arguments = append(s.Arguments, call.Callee)
		}
	}
	for _, o := range at.around {
		if o.of.Form == theory.Apply {
			if s.recursInCondition = true; growth == "" && len(at.around) == 1 && s.growingCondition(o.of, o.index) {
				growth = fmt.Sprintf("the term in the rewriting condition of `%s` grows on every call of `%s`", o.of.Name.Text, call.Callee)
			}
		} else if call.Reason == "" {
			if equation := s.absorbingEquation(o.of, o.index); equation != nil {
				call.Reason = fmt.Sprintf("an equation for `%s` may absorb the context of its `matchrew`, so calls can nest while the term stays the same",
					mixfix.Spelling(equation.Left.Op.Name))
			}
		}
	}
	s.recursions = append(s.recursions, recursion{e, at.in, call.Reason == ""})
	if call.Reason != "" {
		s.judge(&call, at)
		s.Breaking = append(s.Breaking, call)
	} else {
		s.recurs = true
		s.Loops = append(s.Loops, theory.Note{Span: e.Span, Message: "a tail call of `" + call.Callee + "`"})
	}
	if call.Reason, call.Undecided, call.Interleaved = growth, "", false; growth != "" {
		s.Growing = append(s.Growing, call)
	}
}

// judge notes why summaries may not decide a call that is not a tail call.
func (s *survey) judge(call *theory.RecursiveCall, at position) {
	for _, o := range at.around {
		switch {
		case o.of.Form != theory.Matchrew:
		case len(o.of.Subs) > 1:
			call.Undecided, call.Interleaved = whenInterleaved, true
		case call.Undecided == "" && (nestsForEver(o.of, o.index) || s.absorbingEquation(o.of, o.index) != nil):
			call.Undecided = whenAbsorbed
		}
	}
	if at.negated && call.Undecided == "" {
		call.Undecided = whenNegated
	}
}

func (s *survey) hasRewritingCondition() bool {
	return slices.ContainsFunc(s.module.StatementsOf(theory.Rule), func(rule *theory.Statement) bool {
		return !rule.Nonexec && slices.ContainsFunc(rule.Condition, func(f theory.Fragment) bool { return f.Form == theory.Rewrite })
	})
}

// obstacles covers the combinators that have work left after their first operand.
var obstacles = map[theory.StrategyForm]string{
	theory.Conditional: "it is in the condition of `?`, and a branch follows",
	theory.OrElse:      "it is on the left of `or-else`, which waits to see whether it fails",
	theory.Star:        "it is inside `*`, which may repeat afterwards",
	theory.Plus:        "it is inside `+`, which may repeat afterwards",
	theory.Normalize:   "it is inside `!`, which repeats afterwards",
	theory.Not:         "it is inside `not`, which waits to see whether it fails",
	theory.Test:        "it is inside `test`, which waits to see whether it succeeds",
	theory.Try:         "it is inside `try`, which waits to see whether it fails",
}

// obstacleAt says why an operand is not in tail position, or returns "".
func obstacleAt(e *theory.Strategy, operand int) string {
	switch {
	case e.Form == theory.Sequence && operand < len(e.Subs)-1:
		return "more follows it after `;`"
	case e.Form == theory.Matchrew && nestsForEver(e, operand):
		return "the pattern of its `matchrew` may collapse to that one subterm, so calls can nest while the term stays the same"
	case operand == 0:
		return obstacles[e.Form]
	}
	return ""
}
