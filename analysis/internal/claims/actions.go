package claims

import (
	"fmt"
	"slices"

	"maudelens/analysis/theory"
)

// resolveActions makes the bare name of an opaque strategy mean opaque(name), and
// refuses the actions that no step can have as its label. A modality over one of
// those would hold, or fail, whatever the model does.
func (r *reading) resolveActions() {
	if r.property.Broken || r.property.Formula == nil || r.property.Module.SortsByName[actionSort] == nil {
		return
	}
	r.property.Formula.Walk(func(t *theory.Term) bool {
		if isOpaque(t.Op) {
			r.checkOpaque(t.Args[0])
			return false
		}
		if t.Op == nil || t.Sort.Name != actionSort {
			return true
		}
		r.resolveName(t)
		return false
	})
}

func isOpaque(op *theory.Op) bool {
	return op != nil && op.Name == "opaque" && len(op.Domain) == 1 && op.Decls[0].Origin.Module == theory.BranchingModule
}

func (r *reading) checkOpaque(t *theory.Term) {
	switch p := &r.property; {
	case t.Op == nil || r.runsOpaque(t.Op.Name):
	case p.Module.StratsByName[t.Op.Name] == nil:
		r.refuseAction(nameOf(t), "is no strategy", "write the label of a rule without `opaque`")
	default:
		r.refuseStrategy(nameOf(t))
	}
}

func (r *reading) runsOpaque(name string) bool {
	return r.property.Strategy != nil && slices.Contains(r.property.Opaque, name)
}

func (r *reading) resolveName(t *theory.Term) {
	p, name := &r.property, t.Op.Name
	labelled := func(rule *theory.Statement) bool { return rule.Label.Text == name }
	rules := p.Module.StatementsOf(theory.Rule)
	// A strategy can bind the variables of a nonexec rule.
	fires := slices.ContainsFunc(rules, func(rule *theory.Statement) bool { return labelled(rule) && (!rule.Nonexec || p.Strategy != nil) })
	switch {
	case r.runsOpaque(name):
		bare := *t
		*t = *r.actionTerm("opaque", new(bare))
		if fires {
			*t = *r.actionTerm("__", new(bare), new(*t))
		}
	case fires || len(p.Module.Errors()) > 0:
	case p.Module.StratsByName[name] != nil && !slices.ContainsFunc(rules, labelled):
		r.refuseStrategy(nameOf(t))
	default:
		r.refuseRule(nameOf(t))
	}
}

func nameOf(constant *theory.Term) theory.Name {
	return theory.Name{Text: constant.Op.Name, Span: constant.Span}
}

func (r *reading) refuseRule(label theory.Name) {
	if slices.ContainsFunc(r.property.Module.StatementsOf(theory.Rule), func(rule *theory.Statement) bool { return rule.Label.Text == label.Text }) {
		r.refuseAction(label, "is a `nonexec` rule, and there is no strategy to apply it", "check the property under a strategy that does")
		return
	}
	r.refuseAction(label, "is the label of no rule", "equations take no steps; an action is the label of a rule, or an opaque strategy")
}

// actionTerm applies an operator on actions, at the place of its first argument.
func (r *reading) actionTerm(name string, args ...*theory.Term) *theory.Term {
	m := r.property.Module
	lists, ops := m.SortsByName[list], m.OpsByName[name]
	op := ops[slices.IndexFunc(ops, func(op *theory.Op) bool { return op.Range == lists.Kind && len(op.Domain) == len(args) })]
	return &theory.Term{Op: op, Args: args, Sort: lists, Span: args[0].Span}
}

func (r *reading) refuseStrategy(name theory.Name) {
	if slices.Contains(r.property.Opaque, name.Text) {
		r.refuseAction(name, "is opaque, but the property has no strategy that could call it", "give the property a strategy")
		return
	}
	r.refuseAction(name, "is a strategy that is not opaque",
		fmt.Sprintf("name the rules that it applies, or make each run of it one step, with `opaque %[1]s` in a claim or `--opaque %[1]s`", name.Text))
}

func (r *reading) refuseAction(name theory.Name, cause, help string) {
	r.report([]theory.Diagnostic{{
		Span: name.Span, Severity: theory.Error, Code: "impossible-action",
		Message: fmt.Sprintf("the action `%s` can never occur: it %s", name.Text, cause), Help: help,
	}})
}
