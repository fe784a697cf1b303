package synthesis

import (
	"slices"
	"strings"

	"maudelens/analysis/theory"
)

// An Action is a strategy expression that takes one step.
type Action string

// The actions that are not a label.
const (
	AnyRule Action = "all"  // for the rules that no label selects
	stop    Action = "idle" // ends the strategy
)

// ActionsOf returns the strategy expression that applies each rule.
func ActionsOf(module *theory.Module) map[*theory.Statement]Action {
	rules, actions := module.StatementsOf(theory.Rule), map[*theory.Statement]Action{}
	for _, rule := range rules {
		name := rule.Label.Text
		// A label would select the nonexec rules too.
		if name == "" || slices.ContainsFunc(rules, func(other *theory.Statement) bool { return other.Nonexec && other.Label.Text == name }) {
			actions[rule] = AnyRule
			continue
		}
		var fragments []string
		for _, fragment := range rule.Condition {
			if fragment.Form == theory.Rewrite {
				fragments = append(fragments, "all *")
			}
		}
		if len(fragments) > 0 {
			name += "{" + strings.Join(fragments, ", ") + "}"
		}
		actions[rule] = Action(name)
	}
	return actions
}
