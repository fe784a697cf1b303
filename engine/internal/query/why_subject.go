package query

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/machine"
	"maudelens/engine/report"
	"maudelens/internal/spelling"
)

// A subject is what a question is about. At most one field is set.
type subject struct {
	rules       []*theory.Statement
	proposition *theory.Term
	strategy    *theory.Strategy
}

// readSubject prefers a rule to a proposition, and that to a strategy.
func (p *Problem) readSubject(text string) (s subject, err error) {
	if text == "" {
		return s, nil
	}
	module := p.property.Module
	for _, rule := range module.StatementsOf(theory.Rule) {
		if rule.Label.Text == text || rule.Label.Text == "" && text == "unlabeled" || p.isAt(rule.Span, text) {
			s.rules = append(s.rules, rule)
		}
	}
	if s.rules != nil {
		return s, nil
	}
	prop, propFaults := p.parseProposition(text)
	if prop != nil {
		return subject{proposition: prop}, p.refuseNonProposition(prop)
	}
	expression, strategyFaults := p.snapshot.ParseStrategy(module, text)
	if expression != nil && !slices.ContainsFunc(strategyFaults, func(d theory.Diagnostic) bool { return d.Severity == theory.Error }) {
		return subject{strategy: expression}, nil
	}
	if len(strings.Fields(text)) == 1 && !strings.ContainsAny(text, "([") {
		return s, machine.InputErrorf("`%s` is no rule, proposition or strategy of %s%s", text, module.Name, nearestName(module, text))
	}
	faults := strategyFaults
	head, _, _ := strings.Cut(text, "(")
	if len(module.OpsByName[head]) > 0 && len(propFaults) > 0 || len(faults) == 0 {
		faults = propFaults
	}
	return s, &report.InputError{Message: fmt.Sprintf("`%s` is no rule, proposition or strategy of %s", text, module.Name), Diagnostics: faults}
}

// parseProposition returns nil if a text is no term of the kind of propositions.
func (p *Problem) parseProposition(text string) (*theory.Term, []theory.Diagnostic) {
	module := p.property.Module
	prop, faults := p.snapshot.ParseTerm(module, text)
	if roles := module.Temporal; roles.Prop == nil || prop != nil && prop.Sort.Kind != roles.Prop.Kind {
		return nil, faults
	}
	return prop, faults
}

// isAt reports whether a text is FILE:LINE, for a line of a span.
func (p *Problem) isAt(span theory.Span, text string) bool {
	colon := strings.LastIndexByte(text, ':')
	line, err := strconv.Atoi(text[colon+1:])
	if colon <= 0 || err != nil {
		return false
	}
	at, file := p.locate(span), filepath.Clean(text[:colon])
	return at != nil && at.Line <= line && line <= at.EndLine && (at.File == file || strings.HasSuffix(at.File, string(filepath.Separator)+file))
}

// Subjects returns the names that a question can be about.
func Subjects(module *theory.Module) (names []string) {
	for _, rule := range module.StatementsOf(theory.Rule) {
		if rule.Label.Text != "" {
			names = append(names, rule.Label.Text)
		}
	}
	for _, op := range module.Ops {
		if prop := module.Temporal.Prop; prop != nil && op.Syntax == nil && op.Decls[0].Range.Leq(prop) {
			names = append(names, op.Name)
		}
	}
	for _, strat := range module.Strats {
		names = append(names, strat.Name)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func nearestName(module *theory.Module, text string) string {
	best, least := "", len(text)/3+2
	for _, name := range Subjects(module) {
		if distance := spelling.Distance([]rune(text), []rune(name)); distance < least {
			best, least = name, distance
		}
	}
	switch best {
	case "":
		return ""
	case text:
		return "; it needs arguments"
	}
	return "; did you mean `" + best + "`?"
}
