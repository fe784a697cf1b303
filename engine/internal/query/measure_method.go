package query

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/machine"
	"maudelens/engine/internal/model/stochastic"
	"maudelens/engine/internal/strategy"
	"maudelens/engine/internal/weight"
	"maudelens/engine/report"
	"maudelens/internal/assignment"
	"maudelens/syntax"
)

// configure reads the method and the reward.
func (m *measurement) configure() (err error) {
	c := &m.config
	c.Initial, c.Strategy = m.property.Initial, m.control.Strategy
	c.Options = strategy.Options{Opaque: m.control.Opaque, Biased: m.control.Biased}
	usual, draws := assignment.Uniform, c.Strategy != nil && strategy.Draws(m.worker.Program, c.Strategy)
	if c.Strategy != nil && m.Sampling != nil && m.Sampling.Query != "" {
		usual = assignment.Step
	} else if draws {
		usual = assignment.Strategy
	}
	if c.Method, err = assignment.Parse(cmp.Or(m.Assign, string(usual))); err != nil {
		return machine.InputErrorf("`%s` is no method: %v", m.Assign, err)
	}
	if m.result.Assign = c.Method.Text; draws && !c.Method.ByStrategy() {
		m.result.Notes = append(m.result.Notes, "This method ignores the weights in the strategy. To use them, write --assign strategy.")
	}
	switch c.Method.Kind {
	case assignment.Strategy, assignment.StrategyFast:
		if c.Strategy == nil {
			return machine.InputErrorf("the method `%s` needs a strategy", c.Method.Text)
		}
	case assignment.Action:
		err = m.refuseUnknownLabels()
	case assignment.Metadata:
		err = m.readMetadata()
	case assignment.Term:
		err = m.readWeight()
	default:
	}
	if err == nil && m.rewarded {
		m.reward = new(stochastic.Expression)
		if *m.reward, err = m.observation("reward", cmp.Or(m.Reward, "1")); err == nil && m.reward.Number.Float < 0 {
			return machine.InputErrorf("the reward `%s` is negative", m.Reward)
		}
	}
	return err
}

// refuseUnknownLabels catches a misspelt label, whose rules would silently get the weight 1.
func (m *measurement) refuseUnknownLabels() error {
	known := []string{"unlabeled", "solution"}
	for _, rule := range m.property.Module.StatementsOf(theory.Rule) {
		known = append(known, rule.Label.Text)
	}
	for _, label := range slices.Sorted(maps.Keys(m.config.Method.Actions)) {
		if !slices.Contains(known, label) {
			return machine.InputErrorf("`uaction` names `%s`, but the module %s has no rule with that label", label, m.property.Module.Name)
		}
	}
	return nil
}

// expression parses a number, which needs no module of numbers, or else a term.
func (m *measurement) expression(role, text string) (stochastic.Expression, error) {
	if n, ok := weight.Parse(strings.TrimSpace(text), true); ok {
		return stochastic.Expression{Number: n}, nil
	}
	t, diagnostics := m.snapshot.ParseTerm(m.property.Module, text)
	if t == nil {
		return stochastic.Expression{}, &report.InputError{
			Message: fmt.Sprintf("the %s `%s` does not parse: %s", role, text, diagnostics[0].Message), Diagnostics: diagnostics,
		}
	}
	return stochastic.Expression{Term: t, Variables: variablesIn(t)}, nil
}

func variablesIn(terms ...*theory.Term) (variables []theory.Variable) {
	for _, t := range terms {
		if t == nil {
			continue
		}
		t.Walk(func(sub *theory.Term) bool {
			if sub.IsVariable() && !slices.Contains(variables, sub.Variable()) {
				variables = append(variables, sub.Variable())
			}
			return true
		})
	}
	return variables
}

// observation parses a term whose one variable, if it has one, stands for the state.
func (m *measurement) observation(role, text string) (stochastic.Expression, error) {
	e, err := m.expression(role, text)
	switch {
	case len(e.Variables) > 1:
		return e, machine.InputErrorf("the %s `%s` has several variables; give it one, which stands for the state", role, text)
	case len(e.Variables) == 1:
		return e, m.refuseNonState(role, e.Variables[0])
	}
	return e, err
}

func (m *measurement) refuseNonState(role string, v theory.Variable) error {
	if state := m.property.Initial.Sort; v.Sort.Kind != state.Kind {
		return machine.InputErrorf("the variable `%s` of the %s stands for a state, but has the sort %s; write `%[1]s:%[4]s`", v.Name, role, v.Sort, state)
	}
	return nil
}

func (m *measurement) readWeight() error {
	e, err := m.expression("weight", m.config.Method.Term)
	if m.config.Weight = e; e.Number.Float < 0 {
		return machine.InputErrorf("the weight `%s` is negative", m.config.Method.Term)
	}
	for _, v := range e.Variables {
		if v.Name == "L" || v.Name == "R" {
			err = cmp.Or(err, m.refuseNonState("weight", v))
		} else if v.Name != "A" || v.Sort.Kind.Qid == nil {
			return machine.InputErrorf("the weight has the variable `%s:%s`, but may have only L and R for the states before and after, and A:Qid for the label", v.Name, v.Sort)
		}
	}
	return err
}

// readMetadata parses the weight of each rule that has one, in which the rule's own variables have their sorts.
func (m *measurement) readMetadata() error {
	m.config.Metadata = map[*theory.Statement]stochastic.Expression{}
	for _, rule := range m.property.Module.StatementsOf(theory.Rule) {
		if strings.TrimSpace(rule.Metadata) == "" {
			continue
		}
		terms := []*theory.Term{rule.Left, rule.Right}
		for _, fragment := range rule.Condition {
			terms = append(terms, fragment.Left, fragment.Right)
		}
		var words []string
		own := variablesIn(terms...)
		for _, token := range syntax.Tokenize(rule.Metadata) {
			if i := slices.IndexFunc(own, func(v theory.Variable) bool { return v.Name == token.Text }); i >= 0 {
				token.Text += ":" + own[i].Sort.Name
			}
			words = append(words, token.Text)
		}
		e, err := m.expression("weight", strings.Join(words, " "))
		if err != nil || e.Number.Float < 0 || slices.ContainsFunc(e.Variables, func(v theory.Variable) bool { return !slices.Contains(own, v) }) {
			return &weight.Error{Module: m.property.Module, Span: rule.Span, Format: "the metadata `" + strings.ReplaceAll(rule.Metadata, "%", "%%") +
				"` is no weight; write a number that is not negative, or a term over the variables of the rule"}
		}
		m.config.Metadata[rule] = e
	}
	return nil
}
