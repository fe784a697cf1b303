// Package claims reads properties: claims in comments, modelCheck commands and
// the arguments of the check verb.
//
// Tokens and a module go in. A theory.Property comes out, with its terms in that
// module extended by the syntax of formulas. A property that is not Broken has
// all of its text in it, and what looks like a claim but is none gets a warning.
//
// The kinds of claim, their clauses and their options are listed in maudelens/internal/claimform.
// A clause has its reader in clauses.go, and a connective its row in formula.go.
package claims

import (
	"maps"
	"slices"

	"maudelens/analysis/internal/mixfix"
	"maudelens/analysis/internal/modules"
	"maudelens/analysis/theory"
	"maudelens/internal/claimform"
	"maudelens/syntax"
)

// A part is a run of a claim, with the word that introduces it, if that is written.
type part struct {
	mixfix.Run
	keyword syntax.Token
}

// parts are a claim divided. A formula without an anchor is absent.
type parts struct {
	initial, formula part
	clauses          map[string]part // by keyword
	options          []part
	propositions     []mixfix.Run
	opaque           []string // when no clause has them
}

// A reading is the result of parsing a claim one way.
type reading struct {
	property     theory.Property
	propositions []*theory.Term
	findings     []theory.Diagnostic
}

func (r *reading) report(findings []theory.Diagnostic) {
	r.findings = append(r.findings, findings...)
	r.property.Broken = r.property.Broken || slices.ContainsFunc(findings, isError)
}

func isError(d theory.Diagnostic) bool { return d.Severity == theory.Error }

// read parses the parts in a module that has the syntax of formulas.
func (p *parts) read(m *modules.Module) *reading {
	r := &reading{property: theory.Property{Module: m.Public()}}
	parser, roles := m.Parser(), &m.Public().Temporal
	var states, formulas *theory.Kind
	if roles.Satisfies != nil {
		states, formulas = roles.State.Kind, roles.Prop.Kind
	} else if roles.Formula != nil {
		formulas = roles.Formula.Kind
	}
	var findings []theory.Diagnostic
	r.property.Initial, findings = parser.PreferredTerm(p.initial.Run, p.initial.keyword, states)
	r.report(findings)
	// The actions depend on the strategy, and on what is opaque.
	r.property.Opaque = slices.Clone(p.opaque)
	for _, clause := range claimform.Clauses {
		if contents, ok := p.clauses[clause.Keyword]; ok {
			r.report(clauseReaders[clause.Keyword](parser, contents, &r.property))
		}
	}
	for _, option := range p.options {
		r.report(readOption(parser, option, &r.property))
	}
	r.checkAssumptions()
	if p.formula.Anchor != 0 {
		r.property.Formula, findings = parser.TermAfter(withBounds(m, r.readEvents(m, p.formula.Run)), p.formula.keyword, formulas)
		r.report(findings)
	}
	for _, run := range p.propositions {
		proposition, findings := parser.Term(run, formulas)
		r.propositions = append(r.propositions, proposition)
		r.report(findings)
	}
	return r
}

// A Text is a property as free text. A run without an anchor is absent.
type Text struct {
	Initial, Formula, Strategy, Assumptions, Options mixfix.Run
	Opaque                                           []string
	Propositions                                     []mixfix.Run
}

// Parse parses a property, and returns it with its further propositions.
func Parse(s *modules.Scope, m *modules.Module, text Text) (*theory.Property, []*theory.Term, []theory.Diagnostic) {
	p := parts{initial: part{Run: text.Initial}, formula: part{Run: text.Formula}, propositions: text.Propositions, opaque: text.Opaque}
	p.clauses = map[string]part{claimform.Using: {Run: text.Strategy}, claimform.Assuming: {Run: text.Assumptions}}
	maps.DeleteFunc(p.clauses, func(_ string, contents part) bool { return contents.Anchor == 0 })
	p.options = splitOptions(text.Options)
	var r *reading
	formulas := slices.DeleteFunc(append([]mixfix.Run{text.Formula}, text.Propositions...), func(r mixfix.Run) bool { return r.Anchor == 0 })
	if len(formulas) == 0 {
		r = p.read(m)
	} else {
		at := theory.Span{Anchor: formulas[0].Anchor, Range: theory.Range(syntax.Extent(formulas[0].Tokens))}
		r = inDialects(s, m, text.Formula.Tokens, at, p.read)
	}
	r.property.Scope = s
	r.resolveActions()
	return &r.property, r.propositions, r.findings
}
