// Package lint finds what is legal and probably wrong.
//
// The checked modules, commands and properties of a user's files go in, all
// together. What Maude passes in silence or with a warning comes out, so there are no errors.
package lint

import (
	"fmt"
	"slices"
	"strings"

	"maudelens/analysis/internal/finiteness"
	"maudelens/analysis/theory"
)

// A program is the modules that a user wrote, with their commands and properties.
type program struct {
	modules  []*theory.Module
	rules    map[*theory.Module]map[string][]*theory.Statement
	findings []theory.Diagnostic
}

// Program reports what is legal and probably wrong, and the findings on
// finiteness. The modules are those written in the files, without the library's.
func Program(modules []*theory.Module, commands []*theory.Command, properties []*theory.Property) []theory.Diagnostic {
	p := &program{modules: modules, rules: map[*theory.Module]map[string][]*theory.Statement{}}
	for _, m := range modules {
		p.findings = append(p.findings, signature(m).findings...)
		if len(m.Strats) == 0 {
			continue
		}
		for _, statement := range m.Own() {
			if statement.Form == theory.Definition {
				p.applications(m, statement.Body)
			}
		}
	}
	for _, c := range commands {
		if c.Module != nil && c.Strategy != nil {
			p.applications(c.Module, c.Strategy)
		}
	}
	p.nestedChecks(commands, properties)
	p.objects(commands, properties)
	p.foreignAttributes(commands, properties)
	p.undefinedStrategies()
	propositions := p.undefinedPropositions()
	for _, property := range properties {
		if property.Module != nil {
			p.property(property, propositions)
		}
	}
	return append(p.findings, finiteness.Diagnostics(modules, properties)...)
}

func (p *program) warn(span theory.Span, code, message, help string) *theory.Diagnostic {
	p.findings = append(p.findings, theory.Diagnostic{Span: span, Severity: theory.Warning, Code: code, Message: message, Help: help})
	return &p.findings[len(p.findings)-1]
}

// isSound reports whether a module has all its statements. When one was dropped
// for an error, what seems to be missing is only a consequence.
func isSound(m *theory.Module) bool { return len(m.Errors()) == 0 }

func (p *program) allSound() bool {
	return !slices.ContainsFunc(p.modules, func(m *theory.Module) bool { return !isSound(m) })
}

func isTheory(m *theory.Module) bool { return strings.HasSuffix(m.Keyword, "th") }

func (p *program) undefinedStrategies() {
	defined := map[theory.Span]bool{}
	for _, m := range p.modules {
		if len(m.Strats) == 0 {
			continue
		}
		for _, statement := range m.Own() {
			if statement.Form == theory.Definition {
				for _, decl := range statement.Call.Strat.Decls {
					defined[decl.Origin.Span] = true
				}
			}
		}
	}
	for _, m := range p.modules {
		for _, declared := range m.Declared.Strats {
			origin := declared.Strat.Decls[declared.Index].Origin
			if !isTheory(m) && !defined[origin.Span] && p.allSound() {
				p.warn(origin.Span, "undefined-strategy", fmt.Sprintf("the strategy `%s` is declared but never defined", origin.Name),
					"a call of it fails; define it with `sd`")
			}
		}
	}
}

func (p *program) rulesLabelled(m *theory.Module, label string) []*theory.Statement {
	if p.rules[m] == nil {
		p.rules[m] = map[string][]*theory.Statement{}
		for _, rule := range m.StatementsOf(theory.Rule) {
			p.rules[m][rule.Label.Text] = append(p.rules[m][rule.Label.Text], rule)
		}
	}
	return p.rules[m][label]
}
