package action

import (
	"cmp"
	"slices"

	"maudelens/analysis/theory"
)

// RuleLabels returns the labels of the rules that can run by themselves, each once,
// with "unlabeled" for those that have none.
func RuleLabels(m *theory.Module) []string {
	var labels []string
	for _, rule := range m.StatementsOf(theory.Rule) {
		if label := cmp.Or(rule.Label.Text, "unlabeled"); !rule.Nonexec && !slices.Contains(labels, label) {
			labels = append(labels, label)
		}
	}
	return labels
}
