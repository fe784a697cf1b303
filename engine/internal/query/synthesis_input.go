package query

import (
	"slices"
	"strconv"
	"strings"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/logic"
	"maudelens/engine/internal/machine"
	"maudelens/engine/internal/synthesis"
	"maudelens/internal/action"
	"maudelens/internal/lazy"
	"maudelens/internal/spelling"
)

// divideRules gives each label to the strategy or to the environment.
func (s *synthesizer) divideRules(control []string) error {
	labels := action.RuleLabels(s.property.Module)
	for _, label := range control {
		if slices.Contains(labels, label) {
			continue
		}
		advice := "it has no rules"
		if near := spelling.Near(label, labels); len(near) > 0 {
			advice = "did you mean `" + near[0] + "`?"
		} else if len(labels) > 0 {
			advice = "its labels are " + strings.Join(labels, ", ")
		}
		return machine.InputErrorf("`%s` cannot be controlled: the module %s has no rule with that label; %s", label, s.property.Module.Name, advice)
	}
	s.out.Control, s.out.Environment = []string{}, []string{}
	for _, label := range labels {
		if control == nil || slices.Contains(control, label) {
			s.out.Control = append(s.out.Control, label)
		} else {
			s.out.Environment = append(s.out.Environment, label)
		}
	}
	return nil
}

var (
	plainName     = lazy.Regexp(`^\pL[\pL\pN'-]*$`)
	strategyWords = strings.Fields("all idle fail top one not try test match xmatch amatch matchrew xmatchrew amatchrew or-else by using")
)

// chooseNames names the strategy and its module.
func (s *synthesizer) chooseNames(name string) error {
	module := s.property.Module
	switch taken := func(name string) bool { return synthesis.IsTaken(module, name) }; {
	case name == "":
		name = unused("controller", taken)
	case !plainName().MatchString(name) || slices.Contains(strategyWords, name):
		return machine.InputErrorf("`%s` cannot name a strategy; use letters, digits and hyphens, and no keyword", name)
	case taken(name):
		return machine.InputErrorf("the module %s has a strategy or a rule named `%s` already; choose another name", module.Name, name)
	}
	modules, _ := s.snapshot.Names()
	s.out.Strategy = name
	s.out.Module = unused(module.Name+"-"+strings.ToUpper(name), func(name string) bool { return slices.Contains(modules, name) })
	return nil
}

func unused(stem string, taken func(string) bool) string {
	name := stem
	for i := 2; taken(name); i++ {
		name = stem + strconv.Itoa(i)
	}
	return name
}

// refuseUnsuitable catches the properties that make no game.
func (s *synthesizer) refuseUnsuitable() error {
	switch {
	case s.formula == nil:
		return machine.InputErrorf("there is no formula to make hold")
	case s.logic != logic.LTL:
		return machine.InputErrorf("the formula is in %s, but a strategy is synthesized for what all its executions must do; "+
			"write it in LTL, as in `[] p` for `A [] p`", s.logic)
	case len(s.control.Opaque) > 0:
		return machine.InputErrorf("a strategy with opaque calls cannot be restricted, since the steps inside them are hidden; leave `opaque` out")
	case s.options.KleeneIteration && s.control.Strategy != nil:
		return machine.InputErrorf("a strategy cannot be restricted under --kleene-iteration; leave that out, and assume fairness instead")
	}
	for _, event := range s.property.Events {
		controlled := func(label theory.Name) bool { return slices.Contains(s.out.Control, label.Text) }
		switch {
		case event.Form == theory.Stopped && s.control.Strategy == nil:
			return machine.InputErrorf("the new strategy stops exactly where no rule applies; write `deadlock` for `solution`")
		case event.Form == theory.Enabled && (slices.ContainsFunc(event.Labels, controlled) || len(event.Labels) == 0 && len(s.out.Control) > 0):
			return machine.InputErrorf("`%s` is about a controlled rule, which is enabled only if the strategy says so; "+
				"use a proposition about the state, or a fairness assumption", event.Text)
		}
	}
	return nil
}
