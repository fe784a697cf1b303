package lint

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"maudelens/analysis/internal/mixfix"
	"maudelens/analysis/internal/unbound"
	"maudelens/analysis/theory"
)

// applications checks each use of a rule label against the rules that have it.
func (p *program) applications(m *theory.Module, expression *theory.Strategy) {
	expression.Walk(func(e *theory.Strategy) bool {
		if e.Form != theory.Apply {
			return true
		}
		if rules := p.rulesLabelled(m, e.Name.Text); len(rules) > 0 && isSound(m) {
			before := len(p.findings)
			p.strategyCount(e, rules)
			if p.substitution(e, rules); len(p.findings) == before {
				p.unboundVariables(e, rules)
			}
		}
		return true
	})
}

func rewritingFragments(rule *theory.Statement) int {
	count := 0
	for _, f := range rule.Condition {
		if f.Form == theory.Rewrite {
			count++
		}
	}
	return count
}

func (p *program) strategyCount(e *theory.Strategy, rules []*theory.Statement) {
	var counts []string
	for _, rule := range rules {
		count := rewritingFragments(rule)
		if count == len(e.Subs) {
			return
		}
		counts = append(counts, strconv.Itoa(count))
	}
	slices.Sort(counts)
	d := p.warn(e.Name.Span, "strategy-count",
		fmt.Sprintf("the rule `%s` needs %s in braces, and here it has %d", e.Name.Text, strategies(slices.Compact(counts)), len(e.Subs)),
		"a rule takes one strategy for each `=>` in its condition, so this never applies")
	d.Related = []theory.Note{{Span: rules[0].Span, Message: "the rule"}}
}

func strategies(counts []string) string {
	switch text := strings.Join(counts, " or "); text {
	case "0":
		return "no strategy"
	case "1":
		return "1 strategy"
	default:
		return text + " strategies"
	}
}

func (p *program) substitution(e *theory.Strategy, rules []*theory.Statement) {
	if len(e.Bindings) == 0 {
		return
	}
	var variables []theory.Variable
	note := func(v *theory.Term) { variables = append(variables, v.Variable()) }
	for _, rule := range rules {
		unbound.EachVariable(rule.Left, note)
		unbound.EachVariable(rule.Right, note)
		for _, f := range rule.Condition {
			unbound.EachVariable(f.Left, note)
			unbound.EachVariable(f.Right, note)
		}
	}
	for _, binding := range e.Bindings {
		v := binding.Variable
		if slices.Contains(variables, v.Variable()) {
			continue
		}
		d := p.warn(v.Span, "unknown-rule-variable", fmt.Sprintf("the rule `%s` has no variable `%s:%s`", e.Name.Text, v.Text, v.Sort),
			"the assignment has no effect")
		d.Related = []theory.Note{{Span: rules[0].Span, Message: "the rule"}}
		if meant := likeliest(v, variables); meant != "" {
			d.Help, d.Fixes = "did you mean `"+meant+"`?", changeTo(v.Span, meant)
		}
	}
}

// unboundVariables warns if every rule with a label needs a variable that nothing binds.
func (p *program) unboundVariables(e *theory.Strategy, rules []*theory.Statement) {
	var v *theory.Term
	for _, rule := range slices.Backward(rules) {
		if rewritingFragments(rule) != len(e.Subs) {
			continue
		}
		if v = unbound.InApplication(rule, e.Bindings); v == nil {
			return
		}
	}
	d := p.warn(e.Name.Span, "unbound-rule-variable",
		fmt.Sprintf("nothing binds the variable `%s` of the rule `%s`, so this never applies", v.Text, e.Name.Text),
		fmt.Sprintf("give it a value, as in `%s[%s:%s <- ...]`", e.Name.Text, v.Text, v.Sort))
	d.Related = []theory.Note{{Span: v.Span, Message: "the rule uses it here"}}
}

// likeliest returns the variable of the same kind with the same name or a near
// one, written with its sort.
func likeliest(v *theory.Term, variables []theory.Variable) string {
	var names []string
	written := map[string]string{}
	for _, other := range variables {
		if other.Sort.Kind == v.Sort.Kind {
			names, written[other.Name] = append(names, other.Name), other.Name+":"+other.Sort.Name
		}
	}
	if same := written[v.Text]; same != "" {
		return same
	}
	if len(written) == 1 {
		return written[names[0]]
	}
	return written[mixfix.Nearest(v.Text, names)]
}

func changeTo(span theory.Span, text string) []theory.Fix {
	return []theory.Fix{{Title: "Change to `" + text + "`", Edits: []theory.Edit{{Span: span, Text: text}}}}
}
