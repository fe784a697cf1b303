// Package action says which steps an action covers, and which values tell them
// apart. Analysis checks claims by it and the engine labels steps by it, so the
// two cannot disagree.
package action

import (
	"slices"
	"strings"

	"maudelens/analysis/theory"
)

// A Step is a way to take a step: a rule, or else the name of an opaque strategy.
type Step struct {
	Rule   *theory.Statement
	Opaque string
}

// Steps returns all the ways in which the model of a property may take a step.
func Steps(p *theory.Property) []Step {
	var steps []Step
	for _, rule := range p.Module.StatementsOf(theory.Rule) {
		// A strategy can bind the variables of a nonexec rule.
		if !rule.Nonexec || p.Strategy != nil {
			steps = append(steps, Step{Rule: rule})
		}
	}
	for _, name := range p.Opaque {
		if p.Strategy != nil {
			steps = append(steps, Step{Opaque: name})
		}
	}
	return steps
}

// Is reports whether a label of an action names the step.
func (s Step) Is(label string) bool {
	if s.Rule != nil {
		return s.Rule.Label.Text == label
	}
	return label == s.Opaque || label == "opaque("+s.Opaque+")"
}

// Variables returns the variables of a rule, in the order of its text. For an
// opaque strategy it returns one for each argument, which has no name unless
// every definition has the same variable there.
func (s Step) Variables(m *theory.Module) []theory.Variable {
	if s.Rule == nil {
		return parameters(m, s.Opaque)
	}
	terms := []*theory.Term{s.Rule.Left}
	for _, fragment := range s.Rule.Condition {
		terms = append(terms, fragment.Left, fragment.Right)
	}
	var found []theory.Variable
	for _, t := range slices.DeleteFunc(append(terms, s.Rule.Right), func(t *theory.Term) bool { return t == nil }) {
		t.Walk(func(sub *theory.Term) bool {
			if sub.IsVariable() && !slices.Contains(found, sub.Variable()) {
				found = append(found, sub.Variable())
			}
			return true
		})
	}
	return found
}

func parameters(m *theory.Module, strategy string) []theory.Variable {
	var found []theory.Variable
	first := true
	for _, definition := range m.StatementsOf(theory.Definition) {
		if definition.Call.Strat.Name != strategy {
			continue
		}
		if first {
			found = make([]theory.Variable, len(definition.Call.Args))
		}
		found = found[:min(len(found), len(definition.Call.Args))]
		for i := range found {
			switch arg := definition.Call.Args[i]; {
			case arg.IsVariable() && (first || arg.Variable() == found[i]):
				found[i] = arg.Variable()
			default:
				found[i] = theory.Variable{}
			}
		}
		first = false
	}
	return found
}

// Find returns the index of the first variable with a name, or -1.
func Find(variables []theory.Variable, name string) int {
	return slices.IndexFunc(variables, func(v theory.Variable) bool { return v.Name == name })
}

// Covers reports whether an action has the step, and returns where each of the
// action's variables is among the step's.
func Covers(m *theory.Module, a *theory.Action, s Step) (positions []int, ok bool) {
	if len(a.Labels) > 0 && !slices.ContainsFunc(a.Labels, func(label theory.Name) bool { return s.Is(label.Text) }) {
		return nil, false
	}
	if len(a.Variables) == 0 {
		return nil, true
	}
	variables := s.Variables(m)
	for _, name := range a.Variables {
		positions = append(positions, Find(variables, name.Text))
	}
	return positions, !slices.Contains(positions, -1)
}

// Labels returns the labels of an action as they are written.
func Labels(a *theory.Action) string {
	if len(a.Labels) == 0 {
		return "all"
	}
	return join(a.Labels, "|")
}

// Text returns an assumption as it is written.
func Text(a *theory.Assumption) string {
	text := "weak " + Labels(&a.Action)
	if a.Strong {
		text = "strong " + Labels(&a.Action)
	}
	if len(a.Variables) > 0 {
		text += "(" + join(a.Variables, ", ") + ")"
	}
	return text
}

// Texts is Text for several assumptions.
func Texts(assumptions []theory.Assumption) []string {
	var texts []string
	for i := range assumptions {
		texts = append(texts, Text(&assumptions[i]))
	}
	return texts
}

func join(names []theory.Name, separator string) string {
	texts := make([]string, len(names))
	for i, name := range names {
		texts[i] = name.Text
	}
	return strings.Join(texts, separator)
}
