package mixfix

import (
	"slices"

	"maudelens/analysis/theory"
)

// MaxDepth is the deepest nesting that the parser builds. The elements of an
// associative list are not nested.
const MaxDepth = 200_000

// A builder turns one reading of a filled chart into values.
type builder struct {
	*chart
	anchor theory.Anchor
	// flip is the item whose second derivation to take, and fork the outermost
	// item met that has one.
	flip, fork int32
	depth      int
	tooDeep    bool
	findings   []theory.Diagnostic
}

func (c *chart) newBuilder(anchor theory.Anchor) *builder {
	return &builder{chart: c, anchor: anchor, flip: none, fork: none}
}

func (b *builder) derivationOf(index int32) derivation {
	it := &b.items[index]
	if it.second != nil && b.fork == none {
		b.fork = index
	}
	if index == b.flip {
		if it.second.via != nil {
			second := it.second
			*second = b.unfold(*second)
		}
		return *b.items[index].second
	}
	if it.first.via != nil {
		unfolded := b.unfold(it.first)
		b.items[index].first = unfolded
	}
	return b.items[index].first
}

// parts appends a finished item's children, and the ranges of its own tokens.
func (b *builder) parts(index int32, children []int32, marks []theory.Range) ([]int32, []theory.Range) {
	firstChild, firstMark := len(children), len(marks)
	for index != none {
		d := b.derivationOf(index)
		if it := &b.items[index]; d.child != none {
			children = append(children, d.child)
		} else if it.dot > 0 {
			marks = append(marks, theory.Range(b.tokens[it.end-1].Range))
		}
		index = d.prev
	}
	slices.Reverse(children[firstChild:])
	slices.Reverse(marks[firstMark:])
	return children, marks
}

func (b *builder) children(index int32) []int32 {
	var marks [8]theory.Range
	children, _ := b.parts(index, nil, marks[:0])
	return children
}

// spliced returns the children of an item, with each child for which nested
// holds replaced by its own children, to any depth.
func (b *builder) spliced(index int32, nested func(*production) bool) (children []int32, marks []theory.Range) {
	pending, marks := b.parts(index, nil, nil)
	slices.Reverse(pending)
	for len(pending) > 0 {
		next := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if !nested(b.items[next].prod) {
			children = append(children, next)
			continue
		}
		known := len(pending)
		pending, marks = b.parts(next, pending, marks)
		slices.Reverse(pending[known:])
	}
	slices.SortFunc(marks, func(x, y theory.Range) int { return int(x.Start - y.Start) })
	return children, marks
}

// elements returns the parts of a list.
func (b *builder) elements(index int32) []int32 {
	children, _ := b.spliced(index, func(p *production) bool { return p.action == makeList })
	return children
}

func (b *builder) spanOf(index int32) theory.Span {
	it := &b.items[index]
	return Run{b.tokens, b.anchor}.span(int(it.origin), int(it.end))
}

// descend counts one level of nesting, and reports whether it is allowed.
func (b *builder) descend() bool {
	b.depth++
	b.tooDeep = b.tooDeep || b.depth > MaxDepth
	return !b.tooDeep
}

func (b *builder) term(index int32) *theory.Term {
	var t *theory.Term
	switch it := &b.items[index]; {
	case !b.descend():
		t = &theory.Term{Sort: b.sig.Kinds[it.kind].Top()}
	case it.prod.action == makeApplication:
		t = b.application(index)
	case it.prod.action == makeLeaf:
		t = b.leafTerm(index)
	case it.prod.action == makeSortTest:
		t = b.sortTest(index)
	default:
		t = b.term(b.children(index)[0])
	}
	b.depth--
	return t
}

func (b *builder) terms(indices []int32) []*theory.Term {
	if len(indices) == 0 {
		return nil
	}
	terms := make([]*theory.Term, len(indices))
	for i, index := range indices {
		terms[i] = b.term(index)
	}
	return terms
}

// A smallTerm has room for the marks and arguments of most applications.
type smallTerm struct {
	theory.Term
	marks [2]theory.Range
	args  [2]*theory.Term
}

func (b *builder) application(index int32) *theory.Term {
	p, count := b.items[index].prod, b.items[index].leaf
	var fewChildren [8]int32
	var fewMarks [8]theory.Range
	children, marks := b.parts(index, fewChildren[:0], fewMarks[:0])
	if same := func(q *production) bool { return q == p }; p.op.Flags.Has(theory.Assoc) && !p.repeats && p.blanks == nil &&
		slices.ContainsFunc(children, func(child int32) bool { return same(b.items[child].prod) }) {
		children, marks = b.spliced(index, same)
	}
	if p.rhs[0] == (symbol{}) {
		marks = marks[:1] // the punctuation of a prefix form is not the operator's
	}
	if count != none {
		t := iterate(p.op, parseDigits(b.leaves[count].text), b.term(children[0]))
		t.Span, t.Marks = b.spanOf(index), append([]theory.Range(nil), marks...)
		return t
	}
	t := &smallTerm{}
	t.Op, t.Span, t.Marks = p.op, b.spanOf(index), slices.Clip(append(t.marks[:0], marks...))
	if len(children) > 0 {
		t.Args = slices.Grow(t.args[:0], len(children))
	}
	for _, child := range children {
		t.Args = append(t.Args, b.term(child))
	}
	for i, fill := range p.blanks {
		if fill != nil {
			t.Args = slices.Insert(t.Args, i, fill())
		}
	}
	t.Args, t.Sort = slices.Clip(t.Args), sortOver(p.op, t.Args)
	return &t.Term
}

func (b *builder) leafTerm(index int32) *theory.Term {
	it := &b.items[index]
	l, span := &b.leaves[it.leaf], b.spanOf(index)
	var t *theory.Term
	switch l.form {
	case leafVariable:
		return &theory.Term{Text: l.text, Sort: l.sort, Declared: l.declared, Span: span}
	case leafBubble:
		t = l.bubble.term(texts(b.tokens[it.origin:it.end]))
	default:
		t = b.literalTerm(l, b.sig.Kinds[it.kind])
		t.Marks = []theory.Range{span.Range}
	}
	t.Span = span
	return t
}

func (b *builder) sortAt(index int32) *theory.Sort { return b.leaves[b.items[index].leaf].sort }

func (b *builder) sortTest(index int32) *theory.Term {
	children, marks := b.parts(index, nil, nil)
	arg := b.term(children[0])
	op := b.sortTests[b.sortAt(children[1])]
	if op == nil {
		return apply(b.sig.True) // unreachable: a signature has a test for every sort or for none
	}
	t := apply(op, arg)
	t.Span, t.Marks = b.spanOf(index), append(marks, b.spanOf(children[1]).Range)
	return t
}

func (b *builder) condition(index int32) theory.Condition {
	elements := b.elements(index)
	condition := make(theory.Condition, len(elements))
	for i, element := range elements {
		condition[i] = b.fragment(element)
	}
	return condition
}

func (b *builder) fragment(index int32) theory.Fragment {
	p, children := b.items[index].prod, b.children(index)
	f := theory.Fragment{Form: theory.FragmentForm(p.form), Left: b.term(children[0]), Span: b.spanOf(index)}
	switch {
	case p.action == makeTruth:
		f.Right = apply(b.sig.True)
	case f.Form == theory.SortTest:
		f.Sort, f.SortSpan = b.sortAt(children[1]), b.spanOf(children[1])
	default:
		f.Right = b.term(children[1])
	}
	return f
}

func (b *builder) strategy(index int32) *theory.Strategy {
	s := &theory.Strategy{}
	switch action := b.items[index].prod.action; {
	case !b.descend():
	case action == makeGroup:
		s = b.strategy(b.children(index)[0])
	case action == makeTop:
		s = b.top(index)
	default:
		b.combinator(index, s)
	}
	b.depth--
	return s
}

func (b *builder) top(index int32) *theory.Strategy {
	s := b.strategy(b.children(index)[0])
	if s.Form == theory.Apply || s.Form == theory.All {
		s.Top, s.Span = true, b.spanOf(index)
		return s
	}
	keyword := int(b.items[index].origin)
	b.findings = append(b.findings, theory.Diagnostic{
		Span: Run{b.tokens, b.anchor}.span(keyword, keyword+1), Severity: theory.Warning, Code: "ignored-top",
		Message: "`top` has no effect here", Help: "it applies only to a rule label or to `all`",
	})
	return s
}

func (b *builder) combinator(index int32, s *theory.Strategy) {
	it := b.items[index]
	first := b.tokens[it.origin]
	s.Form, s.Strat, s.Span = theory.StrategyForm(it.prod.form), it.prod.strat, b.spanOf(index)
	chain := s.Form == theory.Sequence || s.Form == theory.Union
	children, _ := b.spliced(index, func(p *production) bool { return chain && p == it.prod })
	switch s.Form {
	case theory.Apply, theory.Call:
		s.Name = theory.Name{Text: first.Text, Span: theory.Span{Anchor: b.anchor, Range: theory.Range(first.Range)}}
	case theory.Match, theory.Matchrew:
		s.Reach = theory.Reach(max(slices.Index([]byte("mxa"), first.Text[0]), 0))
	default:
	}
	for _, child := range children {
		b.addPart(s, child)
	}
	if s.Draws() {
		b.checkDraw(s, index)
	}
}

func (b *builder) addPart(s *theory.Strategy, child int32) {
	switch b.items[child].prod.cat {
	case catStrategy:
		s.Subs = append(s.Subs, b.strategy(child))
	case catTerm:
		if s.Form != theory.Call && s.Form != theory.Choice && s.Pattern == nil {
			s.Pattern = b.term(child)
		} else {
			s.Args = append(s.Args, b.term(child))
		}
	case catCondition:
		s.Condition = b.condition(child)
	case catWeight:
		s.Weight = b.term(b.children(child)[0])
	case catStrategies, catUsings, catChoices:
		for _, element := range b.elements(child) {
			b.addPart(s, element)
		}
	case catBindings:
		for pair := range slices.Chunk(b.terms(b.elements(child)), 2) {
			b.addBinding(s, pair[0], pair[1])
		}
	default:
	}
}

func (b *builder) addBinding(s *theory.Strategy, variable, value *theory.Term) {
	if variable.IsVariable() {
		s.Bindings = append(s.Bindings, theory.Binding{Variable: variable, Value: value})
		return
	}
	b.findings = append(b.findings, theory.Diagnostic{
		Span: variable.Span, Severity: theory.Warning, Code: "not-a-variable",
		Message: "the left of `<-` is not a variable, so this assignment is ignored",
	})
}
