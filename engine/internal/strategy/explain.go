package strategy

import (
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

// Explained computes the edges again, this time with the reason for each.
func (e *explorer) Explained(from model.State) ([]model.Edge, []model.Step, error) {
	e.explains = true
	defer func() { e.explains = false }()
	edges, err := e.Successors(from, nil)
	return edges, slices.Clone(e.steps), err
}

func (e *explorer) Explain(from model.State, edge model.Edge) (model.Step, error) {
	edges, steps, err := e.Explained(from)
	for i, other := range edges {
		if err == nil && other.To == edge.To && other.Label == edge.Label {
			return steps[i], nil
		}
	}
	return model.Step{}, err
}

// explainApply is apply, for Explain.
func (e *explorer) explainApply(c config) {
	n := c.node
	e.w.Steps(e.explaining(n.rules), c.term, e.arguments(c), nil, func(match *rewrite.Match) bool {
		rule := match.Rule
		e.step = model.Step{Strategy: n.source, Substitution: substitution(e.w, rule.Statement, rule.Variables, match.Values())}
		label := e.instanceLabel(n.rules.labels[rule.Index], match.Observe(nil), e.instances)
		e.arrive(config{match.Result(), c.stack, n.next, c.env}, label)
		return true
	})
}

// explaining returns the same rules, compiled to give whole substitutions.
func (c *code) explaining(r *rules) *rewrite.RuleSet {
	r.once.Do(func() {
		spec := r.spec
		spec.Explain = true
		r.explaining = c.program.Rules(spec)
	})
	return r.explaining
}

// substitution returns the values of a rule's variables, in the rule's order.
func substitution(w *rewrite.Worker, rule *theory.Statement, variables []theory.Variable, values []term.Term) []theory.Binding {
	var bindings []theory.Binding
	for _, v := range addVariables(addConditionVariables(addVariables(nil, rule.Left), rule.Condition), rule.Right) {
		if i := slices.Index(variables, v); i >= 0 && values[i] != term.None {
			bindings = append(bindings, theory.Binding{Variable: &theory.Term{Text: v.Name, Sort: v.Sort}, Value: w.Export(values[i])})
		}
	}
	return bindings
}

// Pending gives a call with the values of its arguments.
func (e *explorer) Pending(state model.State) *theory.Strategy {
	defer e.release(e.level())
	c := e.load(e.focus(state))
	switch n := c.node; {
	case n.op == opFail:
		return &theory.Strategy{Form: theory.Fail}
	case n.strat == nil:
		return n.source
	}
	call := &theory.Strategy{Form: theory.Call, Name: c.node.source.Name, Strat: c.node.strat, Span: c.node.source.Span}
	if len(c.node.live) != c.node.width {
		return c.node.source
	}
	for _, slot := range c.node.live {
		call.Args = append(call.Args, e.w.Export(c.env[slot]))
	}
	return call
}

func (e *explorer) Usage() model.Usage {
	usage := model.Usage{Fired: slices.Clone(e.w.Fired()), Biased: e.biased}
	for label, fired := range e.fired {
		if fired {
			usage.Fired = append(usage.Fired, e.Action(model.Label(label)).Rule)
		}
	}
	return usage
}
