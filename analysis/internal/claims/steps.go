package claims

import (
	"slices"
	"strings"

	"maudelens/analysis/internal/mixfix"
	"maudelens/analysis/internal/modules"
	"maudelens/analysis/theory"
	"maudelens/internal/claimform"
	"maudelens/syntax"
)

// cutSteps takes `replay ( ... )`, and any `loop ( ... )` after it, off the end of a claim with a formula.
func cutSteps(tokens []syntax.Token) (claim, prefix, cycle []syntax.Token, ok bool) {
	claim, cycle, looped := cutGroup(tokens, claimform.Loop)
	if !looped {
		claim = tokens
	}
	claim, prefix, ok = cutGroup(claim, claimform.Replay)
	return claim, prefix, cycle, ok && slices.Contains(words(claim), "|=")
}

func cutGroup(tokens []syntax.Token, keyword string) (before, inside []syntax.Token, ok bool) {
	groups := outermost(tokens, "(")
	if len(groups) == 0 || tokens[len(tokens)-1].Text != ")" {
		return nil, nil, false
	}
	open := groups[len(groups)-1]
	if open < 2 || tokens[open-1].Text != keyword {
		return nil, nil, false
	}
	return tokens[:open-1], tokens[open+1 : len(tokens)-1], true
}

// readSteps reads `label[X <- value, ...] ; label ; ...`.
func (a *annotation) readSteps(r *reading, tokens []syntax.Token) (steps []theory.RecordedStep) {
	const help = "write each step as `label` or `label[X <- value, Y <- value]`, with `;` between them"
	for _, written := range split(tokens, ";") {
		label, bindings := written, []syntax.Token(nil)
		if open := slices.Index(words(written), "["); open > 0 && written[len(written)-1].Text == "]" {
			label, bindings = written[:open], written[open+1:len(written)-1]
		}
		if len(label) != 1 && (len(label) != 4 || label[0].Text != claimform.Opaque) {
			r.report([]theory.Diagnostic{a.fault(slices.Concat(written, tokens)[:max(len(written), 1)], "this is no step", help)})
			continue
		}
		step := theory.RecordedStep{Label: theory.Name{Text: strings.Join(words(label), ""), Span: a.Span(syntax.Extent(label))}, Text: spell(written)}
		for _, binding := range split(bindings, ",") {
			if len(binding) < 3 || binding[1].Text != "<-" {
				r.report([]theory.Diagnostic{a.fault(written, "this step does not give a variable a value", help)})
				break
			}
			// A variable that the rule has lost restricts nothing, so the test gets stricter.
			if variable := ruleVariable(r.property.Module, step.Label.Text, binding[0].Text); variable != nil {
				value, findings := modules.Of(r.property.Module).Parser().Term(mixfix.Run{Tokens: binding[2:], Anchor: a.Anchor}, variable.Sort.Kind)
				r.report(findings)
				step.Bindings = append(step.Bindings, theory.Binding{Variable: variable, Value: value})
			}
		}
		steps = append(steps, step)
	}
	return steps
}

func ruleVariable(m *theory.Module, label, name string) *theory.Term {
	for _, rule := range m.StatementsOf(theory.Rule) {
		if rule.Label.Text != label && (rule.Label.Text != "" || label != "unlabeled") {
			continue
		}
		for _, v := range append(theory.Variables(rule.Left, rule.Right), rule.Condition.Variables()...) {
			if v.Name == name {
				return &theory.Term{Text: name, Sort: v.Sort}
			}
		}
	}
	return nil
}
