package finiteness

import (
	"fmt"
	"slices"

	"maudelens/analysis/theory"
)

// A change is how an argument relates to a parameter of the calling definition.
type change uint8

const (
	unrelated change = iota
	same
	scaled // larger, unless the parameter is zero
	larger
)

// A flow passes a parameter of one strategy to a parameter of the next. They are
// numbered through all the strategies.
type flow struct {
	from, to int
	change   change
	caller   *theory.Strat
	call     *theory.Strategy
	argument int
}

// growingCalls says why for each call that enlarges an argument on a cycle of
// calls that passes it round, with nothing to stop it.
func (g *Graph) growingCalls() map[*theory.Strategy]string {
	first := make([]int, len(g.definitions)+1)
	for _, strat := range g.module.Strats {
		first[strat.ID+1] = first[strat.ID] + len(strat.Domain)
	}
	var flows []flow
	for _, definition := range slices.Concat(g.definitions...) {
		flows = g.appendFlows(flows, definition, first)
	}
	successors := make([][]int, first[len(g.definitions)])
	for _, f := range flows {
		successors[f.from] = append(successors[f.from], f.to)
	}
	component, reasons := components(successors), map[*theory.Strategy]string{}
	for _, f := range flows {
		if f.change != same && component[f.from] == component[f.to] && reasons[f.call] == "" {
			reasons[f.call] = f.reason()
		}
	}
	return reasons
}

func (f flow) reason() string {
	text := fmt.Sprintf("argument %d of `%s` grows on every call", f.argument+1, f.call.Strat.Name)
	if len(f.call.Args) == 1 {
		text = fmt.Sprintf("the argument of `%s` grows on every call", f.call.Strat.Name)
	}
	if f.caller != f.call.Strat {
		text += fmt.Sprintf(" from `%s`", f.caller.Name)
	}
	if f.change == scaled {
		text += ", unless it is zero"
	}
	return text
}

// appendFlows adds those of a definition that no pattern, condition or test can end.
func (g *Graph) appendFlows(flows []flow, definition *theory.Statement, first []int) []flow {
	caller, patterns := definition.Call.Strat, definition.Call.Args
	if len(patterns) == 0 || len(definition.Condition) > 0 || slices.ContainsFunc(patterns, func(p *theory.Term) bool { return !p.IsVariable() }) {
		return flows
	}
	tested := testedVariables(definition.Body)
	isTested := func(t *theory.Term) bool { return t.IsVariable() && tested[t.Variable()] }
	definition.Body.Walk(func(call *theory.Strategy) bool {
		// A tested parameter that changes may be what counts the calls.
		if call.Form != theory.Call || !g.isRecursive(caller, call.Strat) ||
			slices.ContainsFunc(call.Args, func(arg *theory.Term) bool { return !arg.IsVariable() && contains(arg, isTested) }) {
			return true
		}
		for j, arg := range call.Args {
			for i, pattern := range patterns {
				if c := g.changeOf(pattern, arg); c != unrelated && !isTested(pattern) {
					flows = append(flows, flow{first[caller.ID] + i, first[call.Strat.ID] + j, c, caller, call, j})
				}
			}
		}
		return true
	})
	return flows
}

// testedVariables returns those that the tests and patterns of a body have.
func testedVariables(body *theory.Strategy) map[theory.Variable]bool {
	tested := map[theory.Variable]bool{}
	note := func(t *theory.Term) bool {
		if t.IsVariable() {
			tested[t.Variable()] = true
		}
		return false
	}
	body.Walk(func(e *theory.Strategy) bool {
		contains(e.Pattern, note)
		// A weight of zero ends a recursion, as a test does.
		if contains(e.Weight, note); e.Form == theory.Choice {
			for _, weight := range e.Args {
				contains(weight, note)
			}
		}
		for _, f := range e.Condition {
			contains(f.Left, note)
			contains(f.Right, note)
		}
		return true
	})
	return tested
}

// contains reports whether a term, which may be nil, has a subterm that passes a test.
func contains(t *theory.Term, test func(*theory.Term) bool) bool {
	found := false
	if t != nil {
		t.Walk(func(sub *theory.Term) bool {
			found = found || test(sub)
			return !found
		})
	}
	return found
}

// changeOf compares a term with the pattern whose variables it has.
func (g *Graph) changeOf(pattern, t *theory.Term) change {
	switch {
	case t.IsVariable():
		return changeIf(pattern.IsVariable() && pattern.Variable() == t.Variable(), same)
	case t.Op == pattern.Op && len(t.Args) == len(pattern.Args) && t.Text == pattern.Text && t.Float == pattern.Float && t.Count == nil && pattern.Count == nil:
		if c := g.changeOfArguments(pattern, t); c != unrelated {
			return c
		}
	}
	inner, holders := unrelated, 0
	for _, arg := range t.Args {
		if c := g.changeOf(pattern, arg); c != unrelated {
			inner, holders = max(inner, c), holders+1
		}
	}
	switch {
	case inner == unrelated:
		return unrelated
	case t.Op == t.Op.Range.Successor:
		return larger
	case t.Op.Special != nil:
		return arithmeticChange(t, inner, holders)
	}
	return changeIf(g.isFree(t.Op), larger)
}

func (g *Graph) changeOfArguments(pattern, t *theory.Term) change {
	most := same
	for i, arg := range t.Args {
		c := g.changeOf(pattern.Args[i], arg)
		if c == unrelated {
			return unrelated
		}
		most = max(most, c)
	}
	return changeIf(most == same || g.isFree(t.Op), most)
}

func changeIf(condition bool, c change) change {
	if condition {
		return c
	}
	return unrelated
}

// arithmeticChange is the change by a built-in operator, when some of its
// arguments hold the parameter with an inner change.
func arithmeticChange(t *theory.Term, inner change, holders int) change {
	if len(t.Op.Special.Args) != 1 || len(t.Args) < 2 {
		return unrelated
	}
	count := func(test func(*theory.Term) bool) int {
		return len(slices.DeleteFunc(slices.Clone(t.Args), func(arg *theory.Term) bool { return !test(arg) }))
	}
	onlyLiterals := holders+count(isPositive) == len(t.Args)
	switch t.Op.Special.Args[0] {
	case "+":
		if count(func(arg *theory.Term) bool { return arg.Op != nil && arg.Op == arg.Op.Range.Minus }) > 0 {
			return changeIf(inner == same && len(t.Args) == 2 && holders == 1, larger)
		}
		if count(isPositive) > 0 {
			return larger
		}
		return max(inner, changeIf(holders > 1, scaled))
	case "-":
		return changeIf(inner == same && isPositive(t.Args[1]), larger)
	case "*":
		return changeIf(onlyLiterals, max(inner, changeIf(count(exceedsOne) > 0, scaled)))
	case "^":
		return changeIf(onlyLiterals && exceedsOne(t.Args[0]), larger)
	case "<<":
		return changeIf(onlyLiterals, max(inner, scaled))
	}
	return unrelated
}

// isPositive reports whether a term is a literal that adds something.
func isPositive(t *theory.Term) bool {
	return t.Op != nil && (t.Op == t.Op.Range.Successor && t.Args[0].Op != nil && len(t.Args[0].Args) == 0 || t.Float > 0 || t.Op == t.Op.Range.String && t.Text != "")
}

func exceedsOne(t *theory.Term) bool {
	return isPositive(t) && (t.Count != nil && t.Count.BitLen() > 1 || t.Float > 1)
}

// isFree reports whether no equation and no idempotence can undo an operator.
func (g *Graph) isFree(op *theory.Op) bool {
	return op.Special == nil && !op.Flags.Has(theory.Idem) && len(g.equations()[op]) == 0
}

// growingCondition reports whether an application gives one of its strategies a
// term that is larger than its own subject, with no earlier fragment to stop it.
func (g *Graph) growingCondition(application *theory.Strategy, operand int) bool {
	return slices.ContainsFunc(g.rules()[application.Name.Text], func(rule *theory.Statement) bool {
		searches := slices.DeleteFunc(slices.Clone(rule.Condition), func(f theory.Fragment) bool { return f.Form != theory.Rewrite })
		return len(searches) == len(application.Subs) && rule.Condition[operand].Form == theory.Rewrite &&
			rule.Condition[operand].Left == searches[operand].Left && g.changeOf(rule.Left, searches[operand].Left) > same
	})
}
