package analysis

import (
	"maudelens/analysis/internal/snapshot"
	"maudelens/analysis/theory"
)

// ParseTerm parses free text in a module. The term is nil after an error.
// Locate finds its spans, and those of the diagnostics, in a File named <term>.
func (s *Snapshot) ParseTerm(m *theory.Module, text string) (*theory.Term, []theory.Diagnostic) {
	return s.snapshot.ParseTerm(m, text)
}

// ParseStrategy is ParseTerm for a strategy expression.
func (s *Snapshot) ParseStrategy(m *theory.Module, text string) (*theory.Strategy, []theory.Diagnostic) {
	return s.snapshot.ParseStrategy(m, text)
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

// String returns the claim as an annotation has it after its keyword.
func (c Claim) String() string { return snapshot.Claim(c).String() }

// Annotation returns the comment that states the claim.
func (c Claim) Annotation() string { return snapshot.Claim(c).Annotation() }

// ParseProperty parses a claim in a module, and returns it with its further
// propositions. After an error the property is Broken.
func (s *Snapshot) ParseProperty(m *theory.Module, claim Claim) (*theory.Property, []*theory.Term, []theory.Diagnostic) {
	return s.snapshot.ParseProperty(m, snapshot.Claim(claim))
}
