package claims

import (
	"maps"
	"slices"
	"strings"

	"maudelens/analysis/internal/mixfix"
	"maudelens/analysis/internal/unbound"
	"maudelens/analysis/theory"
	"maudelens/internal/claimform"
	"maudelens/syntax"
)

// clauseReaders has, for each of claimform.Clauses, what puts its contents in a property.
var clauseReaders = map[string]func(*mixfix.Scope, part, *theory.Property) []theory.Diagnostic{
	claimform.Using:    readStrategy,
	claimform.Opaque:   readOpaque,
	claimform.Assuming: readAssumptions,
}

func readStrategy(parser *mixfix.Scope, contents part, into *theory.Property) []theory.Diagnostic {
	strategy, findings := parser.StrategyAfter(contents.Run, contents.keyword)
	if strategy != nil {
		findings = append(findings, unbound.Strategy(strategy)...)
	}
	into.Strategy = strategy
	return findings
}

func readOpaque(_ *mixfix.Scope, contents part, into *theory.Property) []theory.Diagnostic {
	into.Opaque = slices.DeleteFunc(words(contents.Tokens), func(word string) bool { return word == "," })
	return nil
}

// maxDivisions is how many ways to divide a claim are tried.
const maxDivisions = 32

// divide returns the ways to divide the tokens of a claim, from its keyword on,
// since the relation and the clauses' keywords may also be tokens of terms and
// strategies. The likeliest comes first: the one where each divides as early as it can.
func divide(claim mixfix.Run, kind claimform.Kind) []parts {
	d := divider{Run: claim}
	depth := 0
	for i, token := range claim.Tokens {
		switch token.Text {
		case "(":
			depth++
		case ")":
			depth--
		}
		if _, isClause := claimform.ClauseOf(token.Text); depth <= 0 && (isClause || token.Text == kind.Relation || claimform.IsFlag(token.Text)) {
			d.marks = append(d.marks, i)
		}
	}
	for i, at := range d.marks {
		if claim.Tokens[at].Text == kind.Relation {
			d.extend([]int{0, at}, d.marks[i+1:])
		}
	}
	return d.found
}

type divider struct {
	mixfix.Run
	marks []int // the tokens that may divide
	found []parts
	steps int
}

// extend adds the divisions that have the cuts, and any of the later marks.
func (d *divider) extend(cuts, later []int) {
	for i, at := range later {
		if d.steps++; len(d.found) >= maxDivisions || d.steps > maxDivisions*maxDivisions {
			break
		}
		has := func(keyword string) bool {
			return slices.ContainsFunc(cuts[2:], func(cut int) bool { return d.Tokens[cut].Text == keyword })
		}
		clause, ok := claimform.ClauseOf(d.Tokens[at].Text)
		if claimform.IsFlag(d.Tokens[at].Text) || ok && !has(clause.Keyword) && (clause.After == "" || has(clause.After)) {
			d.extend(append(slices.Clip(cuts), at), later[i+1:])
		}
	}
	if p := d.cut(cuts); len(d.found) < maxDivisions && !slices.ContainsFunc(slices.Collect(maps.Values(p.clauses)), lacksNames) {
		d.found = append(d.found, p)
	}
}

func (d *divider) cut(cuts []int) parts {
	pieces := make([]part, len(cuts))
	end := len(d.Tokens)
	for i, at := range slices.Backward(cuts) {
		pieces[i], end = part{mixfix.Run{Tokens: d.Tokens[at+1 : end], Anchor: d.Anchor}, d.Tokens[at]}, at
	}
	p := parts{initial: pieces[0], formula: pieces[1], clauses: map[string]part{}}
	for _, piece := range pieces[2:] {
		if claimform.IsFlag(piece.keyword.Text) {
			p.options = append(p.options, piece)
		} else {
			p.clauses[piece.keyword.Text] = piece
		}
	}
	return p
}

// lacksNames reports whether a clause that takes names has something else.
func lacksNames(contents part) bool {
	clause, _ := claimform.ClauseOf(contents.keyword.Text)
	return clause.Names && (len(contents.Tokens) == 0 || slices.ContainsFunc(contents.Tokens, func(t syntax.Token) bool {
		return t.Text == clause.Keyword || claimform.IsFlag(t.Text) || len(t.Text) == 1 && strings.Contains("()[]{}", t.Text)
	}))
}

func words(tokens []syntax.Token) []string {
	all := make([]string, len(tokens))
	for i, token := range tokens {
		all[i] = token.Text
	}
	return all
}
