package ide

import (
	"cmp"
	"slices"

	"maudelens/analysis/internal/snapshot"
	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// A Token is a piece of one line with what it is.
type Token struct {
	syntax.Range
	Kind Kind
	// Declares, Library and Constructor say more about a name.
	Declares, Library, Constructor bool
}

// Tokens classifies the tokens of the declarations that overlap a range, in
// order. It leaves out comments and punctuation, which need no analysis.
func (p *Program) Tokens(f *snapshot.File, within syntax.Range) []Token {
	var tokens []Token
	library := map[theory.Anchor]bool{}
	inLibrary := func(o *occurrence) bool {
		if o.Variable != nil || o.Label != "" {
			return false
		}
		anchor := firstKey(o).span
		if _, known := library[anchor.Anchor]; !known {
			place, ok := p.locate(anchor)
			library[anchor.Anchor] = ok && place.File.IsLibrary()
		}
		return library[anchor.Anchor]
	}
	for u := range p.units(f, within) {
		for _, t := range u.tokens(inLibrary) {
			if t.Range = t.Shift(u.item.Start); f.Lines.Line(t.Start) == f.Lines.Line(t.End) {
				tokens = append(tokens, t)
			}
		}
		if u.item.Closer.Present() {
			tokens = append(tokens, Token{Range: u.item.Closer.Range, Kind: KindKeyword})
		}
	}
	return disjoint(tokens)
}

// disjoint sorts tokens, and drops each that overlaps an earlier one.
func disjoint(tokens []Token) []Token {
	slices.SortStableFunc(tokens, func(a, b Token) int { return cmp.Compare(a.Start, b.Start) })
	kept := tokens[:0]
	for _, t := range tokens {
		if size(t.Range) > 0 && (len(kept) == 0 || kept[len(kept)-1].End <= t.Start) {
			kept = append(kept, t)
		}
	}
	return kept
}

// tokens returns those of one declaration. Where two overlap, the first is right.
func (u *unit) tokens(inLibrary func(*occurrence) bool) []Token {
	switch u.item.Decl.(type) {
	case *syntax.Invalid, *syntax.Echo, *syntax.FullMaude:
		return nil
	}
	tokens := []Token{{Range: u.node.Keyword.Range, Kind: KindKeyword}}
	for _, o := range u.occurrences() {
		text := o.text()
		if isPunctuation(text) || o.term != nil && o.term.Op != nil && len(o.term.Marks) == 0 {
			continue
		}
		t := Token{Range: o.relative(), Kind: o.kind(), Declares: o.Declares, Library: inLibrary(o)}
		if t.Constructor = len(o.Ops) > 0 && o.Ops[0].Flags.Has(theory.Ctor); t.Kind == KindConstant && isDigit(text[0]) {
			t = Token{Range: t.Range, Kind: KindNumber}
		}
		if t.Start > 0 && u.node.Text[t.Start-1] == '\'' { // a name in a quoted identifier
			t.Start--
		}
		tokens = append(tokens, t)
	}
	u.walkTerms(func(t *theory.Term) {
		if r := syntax.Range(t.Span.Range); isLiteral(t) {
			tokens = append(tokens, Token{Range: r, Kind: literalKind(u.node.Text[r.Start])})
		}
	})
	for _, a := range attributesOf(u.item.Decl) {
		tokens = append(tokens, Token{Range: a.Keyword.Range, Kind: KindAttribute})
	}
	// What is left of a parsed body is the syntax of statements and strategies.
	if len(u.unparsed) == 0 {
		for _, t := range bodyOf(u.item.Decl) {
			if c := t.Text[0]; !isPunctuation(t.Text) && c != '.' {
				tokens = append(tokens, Token{Range: t.Range, Kind: KindKeyword})
			}
		}
	}
	return tokens
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func literalKind(first byte) Kind {
	if first == '"' || first == '\'' {
		return KindString
	}
	return KindNumber
}

func attributesOf(decl syntax.Decl) []syntax.Attribute {
	switch d := decl.(type) {
	case *syntax.OpDecl:
		return d.Attributes
	case *syntax.StratDecl:
		return d.Attributes
	case *syntax.Statement:
		return d.Attributes
	}
	return nil
}

// bodyOf returns the tokens that the mixfix parser reads.
func bodyOf(decl syntax.Decl) []syntax.Token {
	switch d := decl.(type) {
	case *syntax.Statement:
		return d.Body
	case *syntax.Annotation:
		return d.Body
	case *syntax.Command:
		if d.Terms {
			return d.Body
		}
	}
	return nil
}
