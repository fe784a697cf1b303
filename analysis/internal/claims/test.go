package claims

import (
	"fmt"
	"slices"

	"maudelens/analysis/internal/mixfix"
	"maudelens/analysis/internal/modules"
	"maudelens/analysis/theory"
	"maudelens/internal/claimform"
	"maudelens/syntax"
)

func (a *annotation) isTest() bool { return a.Keyword.Text == claimform.Test }

func (a *annotation) unknownIn(m *modules.Module, tokens []syntax.Token) []int {
	return m.Parser().Meaningless(mixfix.Run{Tokens: tokens, Anchor: a.Anchor})
}

func (a *annotation) fault(tokens []syntax.Token, message, help string) theory.Diagnostic {
	return theory.Diagnostic{Span: a.Span(syntax.Extent(tokens)), Severity: theory.Error, Code: "no-parse", Message: message, Help: help}
}

// readTest parses an @test, from its keyword on.
func (a *annotation) readTest(tokens []syntax.Token) *reading {
	r, test := (*reading)(nil), theory.TestCase{}
	if claim, prefix, cycle, ok := cutSteps(tokens); ok {
		r, tokens = a.readProperty(claim), claim
		test = theory.TestCase{Form: theory.Replays, Prefix: a.readSteps(r, prefix), Cycle: a.readSteps(r, cycle)}
	} else {
		r, test = a.readRelation(tokens)
	}
	test.Text = spell(tokens[1:])
	r.property.Test = &test
	return r
}

// readRelation tries each `=` and `=>` as the relation, since terms may have them too.
func (a *annotation) readRelation(tokens []syntax.Token) (*reading, theory.TestCase) {
	var first *reading
	for _, form := range []theory.TestForm{theory.Reaches, theory.Equals} {
		relation := map[theory.TestForm]string{theory.Equals: claimform.Equals, theory.Reaches: claimform.Reaches}[form]
		for _, p := range divide(mixfix.Run{Tokens: tokens, Anchor: a.Anchor}, claimform.Kind{Relation: relation}) {
			r := a.readSides(&p, form)
			if !r.property.Broken && !a.Broken {
				return r, *r.property.Test
			}
			if first == nil {
				first = r
			}
		}
	}
	if first == nil || a.Broken {
		fault := a.fault(tokens[:1], "this test has no `=` or `=>`", "write `@test TERM = TERM` or `@test TERM => TERM`")
		if slices.Contains(words(tokens), "|=") {
			fault.Help = "a formula is claimed with `@check`, or tested on one execution with `replay (STEPS)` after it"
		}
		first = failed(a.module, fault)
	}
	return first, theory.TestCase{}
}

// readSides reads one division. An `if` may start a condition, or belong to a term.
func (a *annotation) readSides(p *parts, form theory.TestForm) *reading {
	right, parser := p.formula.Tokens, a.module.Parser()
	r := a.readTerms(p, right)
	r.property.Test.Form = form
	for _, at := range slices.Backward(outermost(right, "if")) {
		if !r.property.Broken {
			break
		}
		guarded := a.readTerms(p, right[:at])
		if guarded.property.Broken {
			continue
		}
		condition, findings := parser.Condition(mixfix.Run{Tokens: right[at+1:], Anchor: a.Anchor})
		guarded.report(findings)
		r, guarded.property.Test.Form, guarded.property.Test.Condition = guarded, form, condition
	}
	for _, clause := range claimform.Clauses {
		switch contents, ok := p.clauses[clause.Keyword]; {
		case !ok:
		case clause.Keyword == claimform.Using && form == theory.Reaches:
			r.report(readStrategy(parser, contents, &r.property))
		default:
			r.report([]theory.Diagnostic{a.fault([]syntax.Token{contents.keyword},
				fmt.Sprintf("a test with `%s` cannot have `%s`", p.formula.keyword.Text, clause.Keyword), "")})
		}
	}
	for _, option := range p.options {
		r.report(readOption(parser, option, &r.property))
	}
	if form == theory.Reaches && !r.property.Broken {
		given := theory.Variables(r.property.Initial)
		for _, v := range r.property.Test.Condition.Variables() {
			if !slices.Contains(given, v) {
				r.report([]theory.Diagnostic{a.fault(right, fmt.Sprintf("the condition has `%s`, which the first term lacks", v.Name),
					"a condition selects the terms that are tried; claim more of the result with `@check`")})
			}
		}
	}
	return r
}

// readTerms parses both sides in one kind, which either may settle.
func (a *annotation) readTerms(p *parts, right []syntax.Token) *reading {
	parser, sides := a.module.Parser(), [2]part{p.initial, p.formula}
	sides[1].Tokens = right
	from := func(first int) *reading {
		r := &reading{property: theory.Property{Module: a.module.Public()}}
		var terms [2]*theory.Term
		var kind *theory.Kind
		for _, i := range []int{first, 1 - first} {
			var findings []theory.Diagnostic
			if terms[i], findings = parser.TermAfter(sides[i].Run, sides[i].keyword, kind); terms[i] != nil {
				kind = terms[i].Sort.Kind
			} else {
				r.property.Broken = true
			}
			r.report(findings)
		}
		r.property.Initial, r.property.Test = terms[0], &theory.TestCase{Expected: terms[1]}
		return r
	}
	r := from(0)
	if len(r.findings) > 0 && r.property.Initial != nil {
		if other := from(1); len(other.findings) == 0 {
			return other
		}
	}
	return r
}

// outermost returns the positions of a word outside all brackets.
func outermost(tokens []syntax.Token, word string) (positions []int) {
	depth := 0
	for i, token := range tokens {
		if depth == 0 && token.Text == word {
			positions = append(positions, i)
		}
		switch token.Text {
		case "(", "[", "{":
			depth++
		case ")", "]", "}":
			depth--
		}
	}
	return positions
}

// split divides tokens at a word outside all brackets. No tokens give no piece.
func split(tokens []syntax.Token, word string) (pieces [][]syntax.Token) {
	start := 0
	for _, at := range outermost(tokens, word) {
		pieces, start = append(pieces, tokens[start:at]), at+1
	}
	if start < len(tokens) {
		pieces = append(pieces, tokens[start:])
	}
	return pieces
}
