package mixfix

import (
	"math/big"
	"strconv"
	"strings"

	"maudelens/analysis/theory"
)

// An opening is a production whose first symbol covers the tokens from the
// current one up to end.
type opening struct {
	prod *production
	kind int32
	leaf int32
	end  int32
}

func (o opening) resultKind() int32 {
	if o.prod.kind == sameKind {
		return o.kind
	}
	return o.prod.kind
}

type leafForm uint8

const (
	leafVariable leafForm = iota
	leafSort
	leafNumber
	leafRational
	leafFloat
	leafString
	leafQid
	leafSMT
	leafBubble
	leafCount // the n of f^n
	leafHole
)

// A leaf is what the lexer knows about an opening.
type leaf struct {
	form     leafForm
	text     string
	sort     *theory.Sort
	declared theory.Span
	op       *theory.Op
	bubble   *bubble
}

// hole stands for a term of any kind or for a strategy, while diagnosis tries
// out repairs. No real token has a space outside quotes.
const hole = " "

func leafProduction(cat category) *production {
	return &production{cat: cat, kind: sameKind, rhs: make([]symbol, 1), action: makeLeaf}
}

var (
	termLeaf     = leafProduction(catTerm)
	sortLeaf     = leafProduction(catSort)
	dotSortLeaf  = leafProduction(catDotSort)
	labelLeaf    = leafProduction(catLabel)
	strategyLeaf = leafProduction(catStrategy)
)

func (c *chart) openProduction(p *production, at int32) {
	c.openings = append(c.openings, opening{p, anyKind, none, at + 1})
}

func (c *chart) openLeaf(p *production, kind *theory.Kind, end int32, l leaf) {
	c.openings = append(c.openings, opening{p, int32(kind.ID), int32(len(c.leaves)), end})
	c.leaves = append(c.leaves, l)
}

// findOpenings lists every meaning of a token, whatever its context, and if asked its meanings as a sort.
func (c *chart) findOpenings(at int32, w *word, sorts bool) {
	text := c.tokens[at].Text
	if w != nil {
		for _, p := range w.starts {
			c.openProduction(p, at)
		}
	}
	switch text {
	case "", "(", ")", ",":
		return
	case hole:
		c.openProduction(termLeaf, at)
		c.openProduction(strategyLeaf, at)
		return
	}
	for _, op := range c.sig.OpsByName[text] {
		if op.Tested == nil && !isLiteralFamily(op) {
			c.openProduction(c.prefixForm(op), at)
		}
	}
	c.openVariables(at, text)
	c.openLiterals(at, text)
	c.openIterations(at, text)
	if sorts {
		c.sortsFrom(at, text, func(sort *theory.Sort, end int32) {
			c.openLeaf(sortLeaf, sort.Kind, end, leaf{form: leafSort, sort: sort})
		})
	}
	if text[0] == '.' {
		c.openQualifiers(at, text[1:])
	}
	c.openStrategyNames(at, text)
}

// openQualifiers finds the .Sort of (t).Sort, which may have a space after its period.
func (c *chart) openQualifiers(at int32, head string) {
	yield := func(sort *theory.Sort, end int32) {
		c.openLeaf(dotSortLeaf, sort.Kind, end, leaf{form: leafSort, sort: sort})
	}
	c.typesFrom(at, head, yield)
	if head == "" && c.textAt(at-1) == ")" {
		c.sortsFrom(at+1, c.textAt(at+1), yield)
	}
}

func (c *chart) openVariables(at int32, text string) {
	if v := c.variables[text]; v != nil {
		c.openLeaf(termLeaf, v.Sort.Kind, at+1, leaf{text: text, sort: v.Sort, declared: v.Span})
	}
	if colon := strings.LastIndexByte(text, ':'); colon > 0 && !isQuoted(text) {
		c.typesFrom(at, text[colon+1:], func(sort *theory.Sort, end int32) {
			c.openLeaf(termLeaf, sort.Kind, end, leaf{text: text[:colon], sort: sort})
		})
	}
}

// isQuoted reports whether a token is a string or a quoted identifier, whatever
// else it looks like.
func isQuoted(text string) bool { return text[0] == '"' || text[0] == '\'' }

// splitIteration splits f^n.
func splitIteration(text string) (name, count string, ok bool) {
	caret := strings.LastIndexByte(text, '^')
	if caret <= 0 || !isPositive(text[caret+1:]) {
		return "", "", false
	}
	return text[:caret], text[caret+1:], true
}

func (c *chart) openIterations(at int32, text string) {
	name, count, ok := splitIteration(text)
	if !ok {
		return
	}
	for _, op := range c.sig.OpsByName[name] {
		if op.Flags.Has(theory.Iter) && len(op.Domain) == 1 {
			c.openLeaf(c.prefixForm(op), op.Range, at+1, leaf{form: leafCount, text: count})
		}
	}
}

// openStrategyNames finds labels and calls. Labels cost something to collect,
// so only a parse that may hold a strategy asks for them.
func (c *chart) openStrategyNames(at int32, text string) {
	if !c.strategic {
		return
	}
	label := c.hasLabel(text)
	if label {
		c.openProduction(labelLeaf, at)
	}
	for _, strat := range c.sig.StratsByName[text] {
		rhs := c.argumentList(strat.Domain)
		if len(strat.Domain) == 0 {
			// A bare name is a label if it can be, except on the left of a definition.
			if !label || at == 0 && c.defining {
				c.openProduction(callOf(strat, rhs), at)
			}
			rhs = []symbol{{}, {word: c.open}, {word: c.closing}}
		}
		c.openProduction(callOf(strat, rhs), at)
	}
}

func callOf(strat *theory.Strat, rhs []symbol) *production {
	return &production{cat: catCall, rhs: rhs, rank: strat.ID, action: makeStrategy, form: uint8(theory.Call), strat: strat}
}

// sortsFrom yields the sorts whose name begins with head, which ends the token
// at a position, and goes on in the tokens after it.
func (c *chart) sortsFrom(at int32, head string, yield func(sort *theory.Sort, end int32)) {
	name := strings.ReplaceAll(head, "`", "")
	if sort := c.sig.SortsByName[name]; sort != nil {
		yield(sort, at+1)
	} else if sort := c.sig.SortsByName[head]; sort != nil {
		yield(sort, at+1)
	}
	if c.textAt(at+1) != "{" {
		return
	}
	base, _, _ := strings.Cut(name, "{")
	longest := c.sortHeads[base]
	for next := at + 1; len(name) < longest && int(next) < len(c.tokens); next++ {
		name += strings.ReplaceAll(c.tokens[next].Text, "`", "")
		if sort := c.sig.SortsByName[name]; sort != nil {
			yield(sort, next+1)
		}
	}
}

// typesFrom is sortsFrom, except that a kind in brackets may follow an empty head.
func (c *chart) typesFrom(at int32, head string, yield func(sort *theory.Sort, end int32)) {
	if head != "" {
		c.sortsFrom(at, head, yield)
		return
	}
	if c.textAt(at+1) != "[" {
		return
	}
	var kind *theory.Kind
	for next := at + 2; int(next) < len(c.tokens); next++ {
		var last *theory.Sort
		c.sortsFrom(next, c.tokens[next].Text, func(sort *theory.Sort, end int32) { last, next = sort, end })
		if last == nil || kind != nil && kind != last.Kind {
			return
		}
		kind = last.Kind
		if c.textAt(next) == "]" {
			yield(kind.Top(), next+1)
		}
		if c.textAt(next) != "," {
			return
		}
	}
}

func (c *chart) textAt(at int32) string {
	if at < 0 || int(at) >= len(c.tokens) {
		return ""
	}
	return c.tokens[at].Text
}

func parseDigits(digits string) *big.Int {
	if n, err := strconv.ParseInt(digits, 10, 64); err == nil {
		return big.NewInt(n)
	}
	n, _ := new(big.Int).SetString(digits, 10)
	return n
}
