package lint

import (
	"fmt"
	"slices"

	"maudelens/analysis/internal/claims"
	"maudelens/analysis/internal/mixfix"
	"maudelens/analysis/internal/modules"
	"maudelens/analysis/theory"
)

// evaluating are the verbs that compute with their term.
var evaluating = []string{"reduce", "rewrite", "frewrite", "erewrite", "srewrite", "dsrewrite", "search"}

// nestedChecks warns of each modelCheck in a command that is no property, unless
// another command states it as one.
func (p *program) nestedChecks(commands []*theory.Command, properties []*theory.Property) {
	for _, c := range commands {
		if c.Term == nil || c.Module == nil || c.Module.Temporal.Satisfies == nil || !slices.Contains(evaluating, c.Verb) {
			continue
		}
		c.Term.Walk(func(t *theory.Term) bool {
			if !claims.IsModelCheck(t.Op) {
				return true
			}
			if t != c.Term || c.Verb != "reduce" {
				p.nestedCheck(c, t, properties)
			}
			return false
		})
	}
}

func (p *program) nestedCheck(c *theory.Command, call *theory.Term, properties []*theory.Property) {
	printer := modules.Of(c.Module).Parser().Printer(mixfix.Options{NoFormat: true})
	text := printer.Term(call)
	if slices.ContainsFunc(properties, func(stated *theory.Property) bool {
		return stated.Command != nil && stated.Module == c.Module && stated.Command.Term != nil && printer.Term(stated.Command.Term) == text
	}) {
		return
	}
	d := p.warn(call.Span, "unread-claim", "this `modelCheck` is not read as a property, so `check` passes over it",
		"a property is a `red` command with `modelCheck` at the top of its term; `run` still executes this command")
	d.Fixes = []theory.Fix{{Title: "State it as a property", Edits: []theory.Edit{
		{Span: theory.Span{Anchor: c.Span.Anchor}, Text: fmt.Sprintf("red in %s : %s .\n", c.Module.Name, text)},
	}}}
}
