package stochastic

import (
	"cmp"
	"math/big"
	"slices"

	"maudelens/engine/internal/term"
	"maudelens/engine/internal/weight"
	"maudelens/internal/assignment"
)

// distribute turns the weighed transitions into choices. Only the targets that
// have a chance become states, by the function that numbers them.
func (g *Generator) distribute(from term.Term, number func(int32) int32) {
	if len(g.transitions) == 0 {
		return
	}
	groups := [][]Transition{g.transitions}
	if g.Method.Decides || g.Method.Kind == assignment.Action {
		groups = g.byLabel()
	}
	if g.Method.Kind == assignment.Action {
		g.shareAmongLabels(groups)
		groups = [][]Transition{g.transitions}
	}
	for _, group := range groups {
		rule := g.Actions.Keys[group[0].Action].Rule
		choice := Choice{Transitions: slices.DeleteFunc(group, func(t Transition) bool { return t.P.IsZero() })}
		if len(choice.Transitions) == 0 && !g.Method.Continuous {
			g.refuse(from, spanOf(rule), "all the weights of the rewrites are zero, so none can be drawn")
		}
		if choice.Rate = normalise(choice.Transitions); choice.Rate.IsInf() {
			g.refuse(from, spanOf(rule), "the weights add up to more than a float can hold")
		}
		for i := range choice.Transitions {
			choice.Transitions[i].To = number(choice.Transitions[i].To)
		}
		if len(choice.Transitions) > 0 {
			g.choices = append(g.choices, choice)
		}
	}
}

// normalise scales weights to probabilities, and returns their sum.
func normalise(transitions []Transition) (total weight.Number) {
	for _, t := range transitions {
		total = total.Plus(t.P)
	}
	for i := range transitions {
		transitions[i].P = transitions[i].P.Over(total)
	}
	return total
}

func (g *Generator) label(t Transition) string { return g.Actions.Keys[t.Action].Name }

// byLabel sorts the transitions, and returns the runs that have one label.
func (g *Generator) byLabel() (groups [][]Transition) {
	slices.SortStableFunc(g.transitions, func(a, b Transition) int { return cmp.Compare(g.label(a), g.label(b)) })
	start := 0
	for i, t := range g.transitions {
		if i+1 == len(g.transitions) || g.label(g.transitions[i+1]) != g.label(t) {
			groups, start = append(groups, g.transitions[start:i+1]), i+1
		}
	}
	return groups
}

// shareAmongLabels gives each label its weight or its fixed probability, and each
// of its rewrites an equal part. The weights share what the fixed ones leave.
func (g *Generator) shareAmongLabels(groups [][]Transition) {
	shares := make([]weight.Number, len(groups))
	var left *big.Rat // exact, since the difference may be tiny
	var weights weight.Number
	for i, group := range groups {
		share, stated := g.Method.Actions[g.label(group[0])]
		if shares[i] = g.one; stated {
			shares[i] = weight.OfRat(share.Value, g.Exact)
		}
		if share.Fixed {
			left = new(big.Rat).Sub(cmp.Or(left, big.NewRat(1, 1)), share.Value)
		} else {
			weights = weights.Plus(shares[i])
		}
	}
	for i, group := range groups {
		if left != nil && !g.Method.Actions[g.label(group[0])].Fixed {
			shares[i] = shares[i].Over(weights).Times(weight.OfRat(left, g.Exact))
		}
		for j := range group {
			group[j].P = shares[i].Over(weight.OfInt(int64(len(group)), g.Exact))
		}
	}
}
