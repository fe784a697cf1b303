package ide

import (
	"maps"
	"slices"
	"strings"

	"maudelens/analysis/theory"
	"maudelens/internal/action"
	"maudelens/internal/claimform"
	"maudelens/syntax"
)

// actionHelp describes the words of assumptions and events.
var actionHelp = map[string]string{
	claimform.Assuming: "The claim is only about the executions that are fair to these actions, as in `weak ask|tell(I), strong learn`.",
	"weak":             "Weak fairness: the action cannot stay enabled for ever without firing.",
	"strong":           "Strong fairness: the action cannot be enabled again and again without firing.",
	"fired":            "`fired(ACTION)` is true when the step that led to the state was one of the action, as in `fired(ask|tell(I = 0))`.",
	"enabled":          "`enabled(ACTION)` is true when some execution goes on with a step of the action, as in `enabled(ask|tell(I = 0))`.",
	"deadlock":         "True when no rule applies to the term, whatever the strategy allows.",
	"solution":         "True once the strategy has stopped.",
}

// readActions notes the actions of a claim, and the terms in them.
func (u *unit) readActions(p *theory.Property) {
	u.property = p
	for _, event := range p.Events {
		u.addTerms(event.Values...)
	}
}

// addActions adds the labels and variables of a claim's assumptions and events.
func (c *collector) addActions() {
	if c.property == nil {
		return
	}
	for i := range c.property.Assumptions {
		c.addAction(&c.property.Assumptions[i].Action)
	}
	for i := range c.property.Events {
		c.addAction(&c.property.Events[i].Action)
	}
}

func (c *collector) addAction(a *theory.Action) {
	for _, label := range a.Labels {
		if c.holds(label.Span) {
			c.addLabel(syntax.Range(label.Span.Range))
		}
	}
	var covered []*theory.Statement
	for _, step := range action.Steps(c.property) {
		if _, ok := action.Covers(c.module, a, step); ok {
			covered = append(covered, statementsOf(c.module, step)...)
		}
	}
	for _, name := range a.Variables {
		for _, statement := range covered {
			variables := variablesOf(statement)
			if i := slices.IndexFunc(variables, func(v *theory.Term) bool { return v.Text == name.Text }); i >= 0 {
				o := c.add(theory.Reference{Span: name.Span, Variable: variables[i]})
				o.assigned, o.covered = action.Labels(a), covered
				break
			}
		}
	}
}

// addLabel adds the name of a rule or else of an opaque strategy.
func (c *collector) addLabel(r syntax.Range) {
	if name := c.text(r); len(c.program.rules(c.module)[name]) > 0 {
		c.add(theory.Reference{Span: c.span(r), Label: name})
	} else {
		c.addCallable(r, name)
	}
}

// statementsOf returns the rule of a step, or the definitions of its strategy.
func statementsOf(m *theory.Module, step action.Step) []*theory.Statement {
	if step.Rule != nil {
		return []*theory.Statement{step.Rule}
	}
	return slices.DeleteFunc(slices.Clone(m.StatementsOf(theory.Definition)), func(s *theory.Statement) bool { return s.Call.Strat.Name != step.Opaque })
}

// isEvent reports whether a term is the constant that stands for an event.
func (u *unit) isEvent(t *theory.Term) bool {
	return u.property != nil && slices.ContainsFunc(u.property.Events, func(e theory.Event) bool { return e.Op == t.Op })
}

// helpAt describes the word of an assumption or an event at a token, or returns "".
func (u *unit) helpAt(token syntax.Token) string {
	if u.property == nil {
		return ""
	}
	starts := func(span theory.Span) bool { return span.Start == token.Start }
	if slices.ContainsFunc(u.property.Events, func(e theory.Event) bool { return starts(e.Span) }) ||
		slices.ContainsFunc(u.property.Assumptions, func(a theory.Assumption) bool { return starts(a.Span) }) ||
		token.Text == claimform.Assuming && len(u.property.Assumptions) > 0 {
		return actionHelp[token.Text]
	}
	return ""
}

// continueAction completes inside an assumption or an event, and reports whether the cursor is in one.
func (c *completer) continueAction() bool {
	open := c.open()
	start := slices.IndexFunc(open, func(i int) bool {
		return i > 0 && (c.before[i-1].Text == "fired" || c.before[i-1].Text == "enabled") && c.module.OpsByName[c.before[i-1].Text] == nil
	})
	inEvent, first := start >= 0, c.last("weak", "strong")+1
	switch {
	case inEvent:
		first, open = open[start]+1, open[start+1:]
	case c.last(claimform.Assuming) <= max(c.last(claimform.Using), 0):
		return false
	}
	previous, bar := c.previous(), strings.LastIndexByte(c.prefix(), '|')
	switch {
	case len(open) > 1 || len(open) == 1 && previous != "(" && previous != "[" && previous != ",":
		return !inEvent // a value, which is a term
	case len(open) == 1:
		c.addActionVariables(c.before[min(first, open[0]):open[0]], inEvent)
	case len(c.before) == first || strings.HasSuffix(previous, "|") || bar == 0:
		c.word.Start += int32(bar + 1)
		c.addActionLabels()
	case !inEvent && (previous == claimform.Assuming || previous == ","):
		c.addKeyword("weak")
		c.addKeyword("strong")
	}
	return true
}

func (c *completer) addKeyword(word string, more ...string) {
	c.add(Candidate{Label: word, Kind: KindKeyword, Documentation: actionHelp[word], Pieces: more, rank: fitsKind})
}

// addEvents offers the events at the start of an operand of a formula.
func (c *completer) addEvents() {
	e, _ := c.expectation()
	prop := c.module.Temporal.Prop
	if c.prefix() == "" || c.last("|=") < 0 || c.last("using") >= 0 || prop != nil && !slices.Contains(e.Kinds, prop.Kind) {
		return
	}
	c.addKeyword("deadlock")
	c.addKeyword("solution")
	for _, word := range []string{"fired", "enabled"} {
		c.addKeyword(word, word+"(", "all", ")")
	}
}

func (c *completer) addActionLabels() {
	rules := c.program.rules(c.module)
	for _, label := range slices.Sorted(maps.Keys(rules)) {
		rule := rules[label][0]
		c.add(Candidate{Label: label, Detail: summary(c.program.source(rule.Span)), Kind: KindLabel, declared: rule.Span})
	}
	if slices.ContainsFunc(c.unit.node.Tokens, func(t syntax.Token) bool { return t.Text == claimform.Opaque }) {
		c.addStrats(false)
	}
	c.addKeyword("all")
}

// addActionVariables offers the variables that all the rules of some labels have.
func (c *completer) addActionVariables(labels []syntax.Token, withValue bool) {
	var rules []*theory.Statement
	for _, token := range labels {
		for label := range strings.SplitSeq(token.Text, "|") {
			rules = append(rules, c.program.rules(c.module)[label]...)
		}
	}
	common := rules
	if len(labels) == 1 && labels[0].Text == "all" {
		rules = c.module.StatementsOf(theory.Rule)
	}
	for _, rule := range rules {
		for _, v := range variablesOf(rule) {
			lacks := func(other *theory.Statement) bool {
				return !slices.ContainsFunc(variablesOf(other), func(w *theory.Term) bool { return w.Text == v.Text })
			}
			if !c.isWritten(v) || slices.ContainsFunc(common, lacks) {
				continue
			}
			x := Candidate{Label: v.Text, Detail: v.Sort.Name, Kind: KindVariable}
			if withValue {
				x.Pieces = []string{v.Text + " = ", v.Sort.Name, ""}
			}
			c.add(x)
		}
	}
}

// isWritten tells the user's variables from those that complete the objects of a rule.
func (c *completer) isWritten(v *theory.Term) bool {
	place, ok := c.program.locate(v.Span)
	return ok && strings.HasPrefix(place.File.Slice(place.Range), v.Text)
}
