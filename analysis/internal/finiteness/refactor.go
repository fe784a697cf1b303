package finiteness

import (
	"slices"

	"maudelens/analysis/internal/modules"
	"maudelens/analysis/theory"
)

// refactorings returns the rewritings of a definition that leave it the same
// executions, and in which a recursive call is a tail call or is gone.
func (g *Graph) refactorings(r recursion) []theory.Fix {
	offer := func(title string, body *theory.Strategy) []theory.Fix {
		text := modules.Of(g.module).Parser().Printer(theory.PrintOptions{NoFormat: true}).Strategy(body)
		return []theory.Fix{{Title: title, Edits: []theory.Edit{{Span: r.in.Body.Span, Text: text}}}}
	}
	if body := g.asIteration(r.in); body != nil {
		return offer("Write the recursion as an iteration", body)
	}
	if body := g.asTailCall(r.in.Body, r.call); body != nil {
		return offer("Make it a tail call: what follows it does nothing", body)
	}
	return nil
}

// asTailCall returns an expression without what follows a call, if that is only
// idle or is never reached, and the call is then a tail call. Otherwise it returns nil.
func (g *Graph) asTailCall(e, call *theory.Strategy) *theory.Strategy {
	if e == call {
		return e
	}
	for i, sub := range e.Subs {
		shortened := g.asTailCall(sub, call)
		if shortened == nil {
			continue
		}
		changed := *e
		changed.Subs = slices.Clone(e.Subs)
		changed.Subs[i] = shortened
		idles := !slices.ContainsFunc(e.Subs[i+1:], func(s *theory.Strategy) bool { return s.Form != theory.Idle })
		if e.Form == theory.Sequence && (idles || !g.mayReturn(sub, map[*theory.Strat]bool{})) {
			if changed.Subs = changed.Subs[:i+1]; i == 0 {
				return shortened
			}
		}
		if obstacleAt(&changed, i) == "" && e.Form != theory.Matchrew && e.Form != theory.Apply {
			return &changed
		}
	}
	return nil
}

// mayReturn reports whether an expression may have a solution. One that needs a
// call of a strategy to return before that strategy does has none by that way.
func (g *Graph) mayReturn(e *theory.Strategy, open map[*theory.Strat]bool) bool {
	returns := func(sub *theory.Strategy) bool { return g.mayReturn(sub, open) }
	switch e.Form {
	case theory.Fail:
		return false
	case theory.Union:
		return slices.ContainsFunc(e.Subs, returns)
	case theory.Sequence:
		return !slices.ContainsFunc(e.Subs, func(sub *theory.Strategy) bool { return !returns(sub) })
	case theory.Call:
		// A module that imports this one may add definitions, but that changes any strategy.
		if open[e.Strat] || len(open) > mostOpen {
			return !open[e.Strat]
		}
		open[e.Strat] = true
		defer delete(open, e.Strat)
		return slices.ContainsFunc(g.definitions[e.Strat.ID], func(d *theory.Statement) bool { return returns(d.Body) })
	default:
		return true
	}
}

// mostOpen bounds the calls that mayReturn follows, whose work is exponential in them.
const mostOpen = 3

// asIteration returns α * for the only definition of a strategy f without arguments,
// if that is (α ; f) * or idle | α ; f ; ... ; f, and α calls nothing recursive.
func (g *Graph) asIteration(definition *theory.Statement) *theory.Strategy {
	self, body := definition.Call.Strat, definition.Body
	if len(self.Domain) > 0 || len(definition.Condition) > 0 || len(g.definitions[self.ID]) > 1 {
		return nil
	}
	var round *theory.Strategy
	switch idle := slices.IndexFunc(body.Subs, func(s *theory.Strategy) bool { return s.Form == theory.Idle }); {
	case body.Form == theory.Star:
		round = body.Subs[0]
	case body.Form == theory.Union && len(body.Subs) == 2 && idle >= 0:
		round = body.Subs[1-idle]
	default:
		return nil
	}
	parts := sequenceOf(round)
	for len(parts) > 0 && parts[len(parts)-1].Form == theory.Call && parts[len(parts)-1].Strat == self {
		parts = parts[:len(parts)-1]
	}
	step, recursive := &theory.Strategy{Form: theory.Sequence, Subs: parts}, false
	step.Walk(func(s *theory.Strategy) bool {
		recursive = recursive || s.Form == theory.Call && g.isRecursive(self, s.Strat)
		return true
	})
	switch {
	case recursive || len(parts) == 0:
		return nil
	case len(parts) == 1:
		step = parts[0]
	}
	return &theory.Strategy{Form: theory.Star, Subs: []*theory.Strategy{step}}
}

func sequenceOf(e *theory.Strategy) []*theory.Strategy {
	if e.Form != theory.Sequence {
		return []*theory.Strategy{e}
	}
	var parts []*theory.Strategy
	for _, sub := range e.Subs {
		parts = append(parts, sequenceOf(sub)...)
	}
	return parts
}
