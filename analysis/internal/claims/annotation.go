package claims

import (
	"fmt"
	"slices"
	"strings"

	"maudelens/analysis/internal/mixfix"
	"maudelens/analysis/internal/modules"
	"maudelens/analysis/theory"
	"maudelens/internal/claimform"
	"maudelens/syntax"
)

// An annotation is a claim in a comment, with the module that it is about.
type annotation struct {
	modules.Placed
	*syntax.Annotation
	scope  *modules.Scope
	module *modules.Module

	*reading
	tokens []syntax.Token    // those that the reading has
	tried  []*modules.Module // keeps their grammars for the next edit
}

// ParseAnnotation parses a claim in a comment about a module.
func ParseAnnotation(s *modules.Scope, m *modules.Module, p modules.Placed) (*theory.Property, modules.Finding) {
	a, kept := modules.PerDeclaration(s, m, p.Anchor, func() *annotation {
		a := &annotation{Placed: p, Annotation: p.Decl.(*syntax.Annotation), scope: s, module: m}
		a.parse()
		a.scope = nil // it would keep the whole snapshot alive
		return a
	})
	property := a.property
	property.Scope = s
	return &property, modules.Finding{Diagnostics: a.findings, Kept: kept}
}

func (a *annotation) parse() {
	a.tokens, a.reading = a.Tokens, a.read(a.Tokens)
	if !a.Broken {
		a.takeFollowing()
	}
	a.resolveActions()
	if a.Broken || a.module.Explains(a.tokens) {
		a.findings = slices.DeleteFunc(a.findings, func(d theory.Diagnostic) bool { return d.Code != codeUnread })
	}
	p := &a.property
	p.Refute, p.Text, p.Span = a.Refute, a.Text, a.Whole()
	if p.Span.End = max(p.Span.End, syntax.Extent(a.tokens).End); len(a.tokens) > len(a.Tokens) || strings.ContainsAny(a.Text, "\r\n") {
		p.Text = a.Text[:a.Keyword.Start] + Spell(a.Annotation, syntax.Extent(a.tokens))
	}
}

// readProperty parses the tokens of a claim with a formula, from its keyword on.
func (a *annotation) readProperty(tokens []syntax.Token) *reading {
	kind, _ := claimform.KindOf(a.Keyword.Text)
	if a.isTest() {
		kind = claimform.Kinds[0]
	}
	at := a.Span(a.Keyword.Range)
	divisions := divide(mixfix.Run{Tokens: tokens, Anchor: a.Anchor}, kind)
	return inDialects(a.scope, a.module, tokens[1:], at, func(m *modules.Module) *reading {
		a.tried = append(a.tried, m)
		if a.Broken || len(divisions) == 0 {
			return failed(m, theory.Diagnostic{
				Span: at, Severity: theory.Error, Code: "no-parse", Message: fmt.Sprintf("this property has no `%s`", kind.Relation),
				Help: fmt.Sprintf("write `%s INITIAL %s FORMULA`, then `using STRATEGY` if there is one", kind.Keyword, kind.Relation),
			})
		}
		first := divisions[0].read(m)
		for i := 1; i < len(divisions) && first.property.Broken; i++ {
			if other := divisions[i].read(m); !other.property.Broken {
				return other
			}
		}
		return first
	})
}

func failed(m *modules.Module, fault theory.Diagnostic) *reading {
	return &reading{property: theory.Property{Module: m.Public(), Broken: true}, findings: []theory.Diagnostic{fault}}
}

// Spell returns a range of a claim on one line, with a space wherever its tokens are apart.
func Spell(claim *syntax.Annotation, r syntax.Range) string {
	return spell(slices.DeleteFunc(slices.Concat(claim.Tokens, slices.Concat(claim.Following...)), func(token syntax.Token) bool {
		return token.Start < r.Start || token.End > r.End
	}))
}
