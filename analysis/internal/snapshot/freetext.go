package snapshot

import (
	"strings"

	"maudelens/analysis/internal/claims"
	"maudelens/analysis/internal/mixfix"
	"maudelens/analysis/internal/modules"
	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// run returns the tokens of free text, which Locate finds from then on.
func (s *Snapshot) run(name, text string) mixfix.Run {
	anchor := modules.TextAnchor(name, text)
	s.texts.LoadOrStore(anchor, &File{Path: name, Text: text, Lines: syntax.NewLines(text)})
	return mixfix.Run{Tokens: syntax.Tokenize(text), Anchor: anchor}
}

// optionalRun returns the zero run for blank text.
func (s *Snapshot) optionalRun(name, text string) mixfix.Run {
	if strings.TrimSpace(text) == "" {
		return mixfix.Run{}
	}
	return s.run(name, text)
}

// ParseTerm parses free text in a module. The term is nil after an error.
// Locate finds its spans, and those of the diagnostics, in a File named <term>.
func (s *Snapshot) ParseTerm(m *theory.Module, text string) (*theory.Term, []theory.Diagnostic) {
	return modules.Of(m).ParseTerm(s.run("<term>", text))
}

// ParseStrategy is ParseTerm for a strategy expression.
func (s *Snapshot) ParseStrategy(m *theory.Module, text string) (*theory.Strategy, []theory.Diagnostic) {
	return modules.Of(m).ParseStrategy(s.run("<strategy>", text))
}

// A Claim is a property as free text.
type Claim struct {
	Initial     string
	Formula     string // may be empty, for a graph; then the module needs no SATISFACTION
	Strategy    string // may be empty
	Opaque      []string
	Assumptions string // as after `assuming`; may be empty
	Options     string // flags, as in `--max-states 1e6 --full-matchrew`; may be empty
	// Propositions are further formulas to parse in the property's module.
	Propositions []string
}

// ParseProperty parses a claim in a module, and returns it with its further
// propositions. After an error the property is Broken.
func (s *Snapshot) ParseProperty(m *theory.Module, claim Claim) (*theory.Property, []*theory.Term, []theory.Diagnostic) {
	runs := claims.Text{
		Opaque:      claim.Opaque,
		Initial:     s.run("<initial>", claim.Initial),
		Formula:     s.optionalRun("<formula>", claim.Formula),
		Strategy:    s.optionalRun("<strategy>", claim.Strategy),
		Assumptions: s.optionalRun("<assumptions>", claim.Assumptions),
		Options:     s.optionalRun("<options>", claim.Options),
	}
	for _, text := range claim.Propositions {
		runs.Propositions = append(runs.Propositions, s.run("<proposition>", text))
	}
	property, propositions, findings := claims.Parse(s.scope, modules.Of(m), runs)
	property.Text = claim.String()
	return property, propositions, findings
}

// String returns the claim as an annotation has it after its keyword.
func (c Claim) String() string {
	text := c.Initial + " |= " + c.Formula
	if c.Strategy != "" {
		text += " using " + c.Strategy
	}
	if len(c.Opaque) > 0 {
		text += " opaque " + strings.Join(c.Opaque, " ")
	}
	if c.Assumptions != "" {
		text += " assuming " + c.Assumptions
	}
	if c.Options != "" {
		text += " " + c.Options
	}
	return text
}

// Annotation returns the comment that states the claim.
func (c Claim) Annotation() string { return "*** @check " + c.String() }
