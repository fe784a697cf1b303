package mixfix

import (
	"slices"
	"strings"

	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// commandBodies gives the body of each verb that takes more than one term.
var commandBodies = map[string]category{
	"search": catSearch, "smt-search": catSearch,
	"narrow": catNarrow, "xg-narrow": catNarrow, "vu-narrow": catNarrow, "fvu-narrow": catNarrow,
	"match": catMatch, "xmatch": catMatch,
	"srewrite": catSrewrite, "dsrewrite": catSrewrite, "test": catSrewrite,
	"unify": catUnify, "variant unify": catVariantUnify, "variant match": catVariantMatch, "get variants": catGetVariants,
}

// Command parses the body of a command into Term, Pattern, Arrow, Condition and
// Strategy, or sets Broken. The pairs of a unification or of a variant match
// become equalities in Condition.
func (s *Scope) Command(anchor theory.Anchor, decl *syntax.Command, into *theory.Command) []theory.Diagnostic {
	if decl.Broken {
		into.Broken = true
		return nil
	}
	cat, compound := commandBodies[decl.Verb]
	if !compound {
		cat = catTerm
	}
	req := s.request(Run{decl.Body, anchor}, cat).within(&decl.Node)
	parsed, findings := parse(s, req, (*builder).command)
	if parsed == nil {
		into.Broken = true
		return findings
	}
	into.Term, into.Pattern, into.Arrow = parsed.Term, parsed.Pattern, parsed.Arrow
	into.Condition, into.Strategy = parsed.Condition, parsed.Strategy
	return findings
}

func (b *builder) command(index int32) *theory.Command {
	p := b.items[index].prod
	if p.cat == catTerm {
		return &theory.Command{Term: b.term(index)}
	}
	command := &theory.Command{}
	for _, s := range p.rhs {
		if s.word != nil && strings.HasPrefix(s.word.text, "=>") {
			command.Arrow = s.word.text
		}
	}
	for _, child := range b.children(index) {
		b.addCommandPart(command, child)
	}
	if p.cat == catMatch {
		command.Term, command.Pattern = command.Pattern, command.Term
	}
	return command
}

func (b *builder) addCommandPart(command *theory.Command, child int32) {
	switch b.items[child].prod.cat {
	case catTerm:
		if command.Term == nil {
			command.Term = b.term(child)
		} else {
			command.Pattern = b.term(child)
		}
	case catStrategy:
		command.Strategy = b.strategy(child)
	case catCondition, catRuleCondition:
		command.Condition = b.condition(child)
	case catUnificands, catMatchands:
		for pair := range slices.Chunk(b.terms(b.elements(child)), 2) {
			span := pair[0].Span
			span.End = pair[1].Span.End
			command.Condition = append(command.Condition, theory.Fragment{Left: pair[0], Right: pair[1], Span: span})
		}
	default:
		b.terms(b.elements(child)) // no command that is executed has these, but they may be ambiguous
	}
}

// PreferredTerm parses a term in a kind if it can, and otherwise in any kind.
// The keyword, which may be absent, is where to say that the term is missing.
func (s *Scope) PreferredTerm(run Run, keyword syntax.Token, kind *theory.Kind) (*theory.Term, []theory.Diagnostic) {
	if s.quietTerm(run, kind) == nil {
		kind = nil
	}
	return s.TermAfter(run, keyword, kind)
}

// TermAfter is Term with a keyword, which may be absent, where to say that the term is missing.
func (s *Scope) TermAfter(run Run, keyword syntax.Token, kind *theory.Kind) (*theory.Term, []theory.Diagnostic) {
	req := s.termRequest(run, kind)
	req.keyword = keyword
	return parse(s, req, (*builder).term)
}

// StrategyAfter is TermAfter for a strategy expression.
func (s *Scope) StrategyAfter(run Run, keyword syntax.Token) (*theory.Strategy, []theory.Diagnostic) {
	req := s.request(run, catStrategy)
	req.keyword = keyword
	return parse(s, req, (*builder).strategy)
}

// Meaningless returns the positions of the tokens that no term and no strategy of the scope can have.
func (s *Scope) Meaningless(run Run) []int {
	return (&diagnosis{Scope: s, request: s.request(run, catStrategy)}).meaningless()
}
