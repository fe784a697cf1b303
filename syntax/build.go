package syntax

import (
	"iter"
	"slices"
	"sort"
	"strings"

	"maudelens/syntax/internal/cst"
)

// A builder makes one Decl from its subtree. Nodes are indices into that subtree.
type builder struct {
	nodes []cst.Node
	node  *Node // of the declaration being built

	scratch []Token
	inUnit  bool // the text is itself the inside of a unit of Full Maude
}

const root = 0

// build makes the declaration of a text. It has no nodes if it nests too deeply.
func (b *builder) build(text, kind string, nodes []cst.Node) Decl {
	b.nodes = nodes
	decl := b.allocate(kind)
	b.node = decl.Base()
	b.node.Text, b.node.Hash = text, hash(kind, text)
	b.tokenize()
	switch {
	case len(nodes) == 0:
		b.fail(tooDeep(b.node.Keyword, cst.MaxDepth))
	case kind == "invalid":
		b.node.Broken = true
	case kind != "full_maude":
		b.check(decl)
		b.fill(decl)
	case !b.inUnit:
		b.node.unit, decl.(*FullMaude).foreign = parseUnit(b.node)
	}
	return decl
}

func (b *builder) allocate(kind string) Decl {
	switch kind {
	case "module_header":
		return &Module{}
	case "view_header":
		return &View{}
	case "import":
		return &Import{}
	case "sort_declaration":
		return &SortDecl{}
	case "subsort_declaration":
		return &SubsortDecl{}
	case "op_declaration":
		return &OpDecl{}
	case "var_declaration":
		return &VarDecl{}
	case "strat_declaration":
		return &StratDecl{}
	case "class_declaration":
		return &ClassDecl{}
	case "statement":
		return &Statement{}
	case "mapping":
		return &Mapping{}
	case "command":
		return &Command{Bounds: [2]int64{-1, -1}}
	case "directive":
		return &Directive{}
	case "full_maude":
		return &FullMaude{}
	}
	return &Invalid{Node{Broken: true}}
}

// tokenize sets the tokens, with the period and the colon apart even when they are glued.
func (b *builder) tokenize() {
	text, period := b.node.Text, b.period()
	if period.Present() {
		text = text[:period.Start]
	}
	b.scratch = b.scratch[:0]
	from := 0
	for n := range b.nodes {
		if b.isLatex(n) {
			raw := b.token(n)
			b.scratch, b.node.comments = tokenize(text[:raw.Start], from, b.scratch, b.node.comments)
			b.scratch, from = append(b.scratch, raw), int(raw.End)
		}
	}
	b.scratch, b.node.comments = tokenize(text, from, b.scratch, b.node.comments)
	b.splitColon()
	if period.Present() {
		b.scratch = append(b.scratch, period)
	}
	b.node.Tokens = append(make([]Token, 0, len(b.scratch)), b.scratch...)
	clear(b.scratch)
	if len(b.node.Tokens) > 0 {
		b.node.Keyword = b.node.Tokens[0]
	}
}

// isLatex reports whether a node is the argument of a latex attribute, which is
// one token whatever it holds.
func (b *builder) isLatex(n int) bool {
	const before = 2 // the attribute's name and its parenthesis
	return n > before && b.kind(n) == "arguments" && b.kind(n-before) == "attribute_name" && b.token(n-before).Text == "latex"
}

// splitColon makes a token of the declaration's colon, if it is glued to a word.
func (b *builder) splitColon() {
	if len(b.nodes) == 0 || b.kind(root) != "op_declaration" && b.kind(root) != "var_declaration" {
		return
	}
	colon := b.token(b.child(root, ":"))
	i := slices.IndexFunc(b.scratch, func(t Token) bool { return t.End > colon.Start })
	if colon.Text != ":" || i < 0 || b.scratch[i].Range == colon.Range {
		return
	}
	word := b.scratch[i]
	before, after := Range{word.Start, colon.Start}, Range{colon.End, max(word.End, colon.End)}
	pieces := []Token{{b.node.Text[before.Start:before.End], before}, colon, {b.node.Text[after.Start:after.End], after}}
	b.scratch = slices.Replace(b.scratch, i, i+1, slices.DeleteFunc(pieces, func(t Token) bool { return !t.Present() })...)
	e, _ := missingSpace(":", []Token{word})
	b.slip(e)
}

// period returns the final period, if the declaration has one.
func (b *builder) period() Token {
	if last := len(b.nodes) - 1; last > 0 && b.kind(last) == "." {
		return b.token(last)
	}
	return Token{}
}

func hash(kind, text string) uint64 {
	const offset, prime = 14695981039346656037, 1099511628211 // FNV-1a
	h := uint64(offset)
	for _, s := range [...]string{kind, text} {
		for i := range len(s) {
			h = (h ^ uint64(s[i])) * prime
		}
	}
	return max(h, 1)
}

func (b *builder) kind(n int) string { return b.nodes[n].Kind() }

func (b *builder) place(n int) Range {
	base := b.nodes[root].Start
	return Range{b.nodes[n].Start - base, b.nodes[n].End - base}
}

func (b *builder) missing(n int) bool { return b.nodes[n].Start == b.nodes[n].End }

// children yields the children of a node with their kinds.
func (b *builder) children(n int) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		for child, end := n+1, n+int(b.nodes[n].Size); child < end; child += int(b.nodes[child].Size) {
			if !yield(child, b.kind(child)) {
				return
			}
		}
	}
}

// token returns a node that is one token.
func (b *builder) token(n int) Token {
	r := b.place(n)
	return Token{b.node.Text[r.Start:r.End], r}
}

// indexAt returns the index of the first token that starts at or after an offset.
func (b *builder) indexAt(offset int32) int {
	tokens := b.node.Tokens
	return sort.Search(len(tokens), func(i int) bool { return tokens[i].Start >= offset })
}

// run returns the tokens of a node.
func (b *builder) run(n int) []Token {
	r := b.place(n)
	from, to := b.indexAt(r.Start), b.indexAt(r.End)
	return b.node.Tokens[from:to:to]
}

// sortName returns the name in a sort node.
func (b *builder) sortName(n int) Name {
	tokens := b.run(n)
	name := Name{Tokens: tokens, Range: b.place(n)}
	if len(tokens) == 1 && !strings.Contains(tokens[0].Text, "`") {
		name.Text = tokens[0].Text
		return name
	}
	var text strings.Builder
	for _, t := range tokens {
		text.WriteString(t.Text)
	}
	name.Text = unescaper.Replace(text.String())
	return name
}

var unescaper = strings.NewReplacer("`{", "{", "`}", "}", "`,", ",", "`[", "[", "`]", "]")

// typeOf returns the type in a sort or kind node.
func (b *builder) typeOf(n int) Type {
	t := Type{Range: b.place(n), Kind: b.kind(n) == "kind"}
	if t.Kind {
		t.Sorts = b.sortNames(n)
	} else if name := b.sortName(n); name.Present() {
		t.Sorts = []Name{name}
		if len(name.Text) > 2 && name.Text[0] == '[' && name.Text[len(name.Text)-1] == ']' {
			t.Kind, t.Sorts[0].Text = true, firstSort(name.Text[1:len(name.Text)-1])
		}
	}
	return t
}

// firstSort returns the first of the sorts in a kind that is written as one token.
func firstSort(list string) string {
	depth := 0
	for i, c := range list {
		switch {
		case c == '{':
			depth++
		case c == '}':
			depth--
		case c == ',' && depth == 0:
			return list[:i]
		}
	}
	return list
}

func (b *builder) sortNames(n int) []Name {
	var names []Name
	for child, kind := range b.children(n) {
		if kind == "sort" && !b.missing(child) {
			names = append(names, b.sortName(child))
		}
	}
	return names
}

// OperatorName makes one name of a run, without any parentheses around it all.
func OperatorName(tokens []Token) Name {
	if len(tokens) > 2 && tokens[0].Text == "(" && closing(tokens, 0) == len(tokens)-1 {
		tokens = tokens[1 : len(tokens)-1]
	}
	name := Name{Tokens: tokens, Range: Extent(tokens)}
	if len(tokens) == 1 && !isSpecial(tokens[0].Text[0]) {
		name.Text = tokens[0].Text
		return name
	}
	var text []byte
	for _, t := range tokens {
		first := t.Text[0]
		joinsWords := len(text) > 0 && first != '_' && first != '`' && text[len(text)-1] != '_' && !isSpecial(text[len(text)-1])
		if isSpecial(first) || joinsWords {
			text = append(text, '`')
		}
		text = append(text, t.Text...)
	}
	name.Text = string(text)
	return name
}

// operatorNames splits the run after ops: a name is a token, or tokens in parentheses.
func operatorNames(tokens []Token) []Name {
	var names []Name
	for i := 0; i < len(tokens); {
		end := i + 1
		if tokens[i].Text == "(" {
			end = min(closing(tokens, i)+1, len(tokens))
		}
		names = append(names, OperatorName(tokens[i:end]))
		i = end
	}
	return names
}

// closing returns the index of the parenthesis that closes the one at open, or
// the number of tokens.
func closing(tokens []Token, open int) int {
	depth := 0
	for i := open; i < len(tokens); i++ {
		switch tokens[i].Text {
		case "(":
			depth++
		case ")":
			if depth--; depth == 0 {
				return i
			}
		}
	}
	return len(tokens)
}
