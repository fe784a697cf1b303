package ide

import (
	"cmp"
	"slices"
	"strings"

	"maudelens/analysis/internal/snapshot"
	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// An occurrence is a name, or one token of a mixfix name, with what it denotes.
// Its Span lies in its unit.
type occurrence struct {
	theory.Reference
	unit *unit

	term *theory.Term // the application or variable that it belongs to, if any
	// word is its index among the tokens of the operator's mixfix form, or
	// wholeName when the name is written in one piece.
	word int
	// heads says that it is the name being defined by a statement.
	heads bool
	// assigned is the rule label in l[X <- t], if it is that X, or the labels
	// of the action whose variable it is. Covered has that action's statements.
	assigned string
	covered  []*theory.Statement
	// qualified says that it is the c of a parameter's constant X$c.
	qualified bool
	// guessed says that only its spelling is evidence of what it denotes.
	guessed bool
}

const wholeName = -1

func (o *occurrence) relative() syntax.Range { return syntax.Range(o.Span.Range) }

func (o *occurrence) place() snapshot.Location {
	return snapshot.Location{File: o.unit.file, Range: o.relative().Shift(o.unit.item.Start)}
}

func (o *occurrence) text() string { return o.unit.text(o.relative()) }

// occurrenceAt returns the name at an offset, or nil.
func (p *Program) occurrenceAt(f *snapshot.File, offset int32) *occurrence {
	u := p.unitAt(f, offset)
	if u == nil {
		return nil
	}
	offset -= u.item.Start
	// A word is better than a bracket, and what starts here than what ends here.
	rank := func(o *occurrence) int {
		rank := 0
		if text := o.text(); !isPunctuation(text) && strings.TrimSpace(text) != "" {
			rank = 2
		}
		if o.Span.End > offset {
			rank++
		}
		return rank
	}
	var best *occurrence
	for _, o := range u.occurrences() {
		if o.relative().Contains(offset) && (best == nil || rank(o) > rank(best)) {
			best = o
		}
	}
	return best
}

// A collector gathers the occurrences of one unit.
type collector struct {
	*unit
	found []*occurrence
}

// occurrences returns the names in the declaration, in order.
func (u *unit) occurrences() []*occurrence {
	c := collector{unit: u}
	u.walkTerms(c.addTerm)
	c.addDeclared()
	for _, s := range u.strategies {
		c.addStrategyName(s)
	}
	for _, condition := range u.conditions {
		for _, fragment := range condition {
			c.addSort(theory.Reference{Span: fragment.SortSpan, Sort: fragment.Sort})
		}
	}
	switch d := u.item.Decl.(type) {
	case *syntax.Statement:
		c.addStatement(d)
	case *syntax.Command:
		c.addCommand(d)
	case *syntax.Annotation:
		c.addActions()
		for _, name := range d.Opaque {
			c.addCallable(name.Range, name.Text)
		}
	}
	c.addQualifiers()
	c.addGuesses()
	slices.SortStableFunc(c.found, func(a, b *occurrence) int { return cmp.Compare(a.Span.Start, b.Span.Start) })
	// A class is both a sort and a constant, and counts once.
	return slices.CompactFunc(c.found, func(a, b *occurrence) bool { return a.Span == b.Span })
}

func (c *collector) add(reference theory.Reference) *occurrence {
	o := &occurrence{Reference: reference, unit: c.unit, word: wholeName}
	if reference.Span.Anchor == c.anchor && reference.Span.Start <= reference.Span.End && int(reference.Span.End) <= len(c.node.Text) {
		c.found = append(c.found, o)
	}
	return o
}

// addDeclared adds the names that are not inside terms.
func (c *collector) addDeclared() {
	if _, isStatement := c.item.Decl.(*syntax.Statement); isStatement || c.definition == nil {
		return
	}
	byAnchor := c.program.names[c.definition.Item]
	if byAnchor == nil {
		byAnchor = map[theory.Anchor][]theory.Reference{}
		for _, r := range c.definition.References() {
			byAnchor[r.Span.Anchor] = append(byAnchor[r.Span.Anchor], r)
		}
		c.program.names[c.definition.Item] = byAnchor
	}
	inTerms := c.found // those of a mapping, which know their place in a mixfix form
	for _, r := range byAnchor[c.anchor] {
		switch {
		case slices.ContainsFunc(inTerms, func(o *occurrence) bool { return o.Span.Start >= r.Span.Start && o.Span.Start < r.Span.End }):
		case r.Sort != nil:
			c.addSort(r)
		default:
			c.addOperator(r)
		}
	}
}

// addOperator adds a name, and apart from it the parameter of a constant X$c.
func (c *collector) addOperator(r theory.Reference) *occurrence {
	if len(r.Ops) == 0 || len(r.Ops[0].Domain) > 0 || r.Declares || !c.holds(r.Span) {
		return c.add(r)
	}
	prefix, _, found := strings.Cut(c.text(syntax.Range(r.Span.Range)), "$")
	if !found || !c.addParameter(syntax.Range{Start: r.Span.Start, End: r.Span.Start + int32(len(prefix))}, prefix) {
		return c.add(r)
	}
	r.Span.Start += int32(len(prefix) + 1)
	o := c.add(r)
	o.qualified = true
	return o
}

// wordsOf returns the tokens of an operator's mixfix form.
func wordsOf(op *theory.Op) []string {
	return slices.DeleteFunc(slices.Clone(op.Syntax), func(word string) bool { return word == "_" })
}

func (c *collector) addTerm(t *theory.Term) {
	switch {
	case t.IsVariable():
		c.addVariable(t)
	case isLiteral(t):
	case t.Sort.Name == theory.ActionSort:
		c.addLabel(syntax.Range(t.Span.Range))
	case t.Op.Tested != nil && len(t.Marks) > 0:
		c.addSort(theory.Reference{Span: c.span(syntax.Range(t.Marks[len(t.Marks)-1])), Sort: t.Op.Tested})
	case c.structuredClass(t) != nil:
		c.addSort(theory.Reference{Span: c.span(syntax.Range{Start: t.Marks[0].Start, End: t.Marks[len(t.Marks)-1].End}), Sort: c.structuredClass(t)})
	case len(t.Marks) == 0 && len(t.Args) > 1:
		// An operator such as __ has no token, so the gap stands for it.
		if gap, ok := c.gap(t, 1); ok {
			o := c.add(theory.Reference{Span: c.span(gap), Ops: []*theory.Op{t.Op}})
			o.term, o.word = t, 0
		}
	default:
		c.addMarks(t)
		c.addQuotedNames(t)
	}
}

func (c *collector) addMarks(t *theory.Term) {
	words, ops := wordsOf(t.Op), []*theory.Op{t.Op}
	for i, mark := range t.Marks {
		r, word := syntax.Range(mark), wholeName
		if !c.holds(c.span(r)) {
			continue
		}
		switch text := c.text(r); {
		case len(words) > 0 && words[i%len(words)] == text && len(t.Op.Syntax) > 1:
			word = i % len(words)
		case len(t.Op.Syntax) > 1 && slices.Contains(words, text):
			word = slices.Index(words, text)
		case strings.HasPrefix(text, t.Op.Name+"^"):
			r.End = r.Start + int32(len(t.Op.Name))
		}
		o := c.addOperator(theory.Reference{Span: c.span(r), Ops: ops})
		o.term, o.word = t, word
		o.heads = c.statement != nil && c.statement.Form == theory.Equation && c.statement.Left == t
	}
}

func (c *collector) addVariable(t *theory.Term) {
	name := syntax.Range(t.Span.Range)
	if text := c.text(name); strings.HasPrefix(text, t.Text+":") {
		name.End = name.Start + int32(len(t.Text))
		c.addSort(theory.Reference{Span: c.span(syntax.Range{Start: name.End + 1, End: t.Span.End}), Sort: t.Sort})
	}
	o := c.add(theory.Reference{Span: c.span(name), Variable: t})
	o.term, o.assigned = t, c.assigned[t]
}

// addQuotedNames adds the strategies that modelCheck names, and the module that
// upModule and its like do.
func (c *collector) addQuotedNames(t *theory.Term) {
	quoted := func(args []*theory.Term, add func(syntax.Range, string)) {
		for _, arg := range args {
			arg.Walk(func(q *theory.Term) bool {
				if q.Op != nil && q.Op == q.Op.Range.Qid && c.holds(q.Span) {
					add(syntax.Range{Start: q.Span.Start + 1, End: q.Span.End}, q.Text)
				}
				return true
			})
		}
	}
	switch origin := t.Op.Decls[0].Origin; {
	case origin.Name == "modelCheck" && len(t.Args) > 2:
		quoted(t.Args[2:], c.addCallable)
	case origin.Module == "META-LEVEL" && origin.Name == "upView" && t.Args[0].Op == t.Args[0].Sort.Kind.Qid:
		quoted(t.Args[:1], c.addArgument)
	case origin.Module == "META-LEVEL" && strings.HasPrefix(origin.Name, "up") && origin.Name != "upTerm" && len(t.Args) > 0,
		origin.Module == "META-MODULE" && origin.Name == "`[_`]":
		quoted(t.Args[:1], c.addModule)
	}
}

// addCallable adds the name of a strategy or else of a rule.
func (c *collector) addCallable(r syntax.Range, name string) {
	switch {
	case c.module == nil:
	case len(c.module.StratsByName[name]) > 0:
		c.add(theory.Reference{Span: c.span(r), Strats: c.module.StratsByName[name]})
	case len(c.program.rules(c.module)[name]) > 0:
		c.add(theory.Reference{Span: c.span(r), Label: name})
	}
}

func (c *collector) addStrategyName(s *theory.Strategy) {
	switch {
	case s.Form == theory.Apply:
		c.add(theory.Reference{Span: s.Name.Span, Label: s.Name.Text})
	case s.Form == theory.Call && s.Strat != nil:
		c.add(theory.Reference{Span: s.Name.Span, Strats: []*theory.Strat{s.Strat}}).heads = c.statement != nil && c.statement.Call == s
	}
}

func (c *collector) addStatement(decl *syntax.Statement) {
	if s := c.statement; s != nil {
		c.addSort(theory.Reference{Span: s.SortSpan, Sort: s.Sort})
		if s.Label.Text != "" {
			c.add(theory.Reference{Span: s.Label.Span, Declares: true, Label: s.Label.Text})
		}
	} else if label := labelOf(decl); label.Present() {
		c.add(theory.Reference{Span: c.span(label.Range), Declares: true, Label: label.Text})
	}
}

// labelOf returns the label of a statement, in either notation.
func labelOf(decl *syntax.Statement) syntax.Token {
	for _, a := range decl.Attributes {
		if a.Name == "label" && !decl.Label.Present() {
			return a.Args[0]
		}
	}
	return decl.Label
}

func (c *collector) addCommand(decl *syntax.Command) {
	words := decl.Body
	switch {
	case decl.Module != nil && decl.Module.Form == syntax.Named:
		c.addModule(decl.Module.Name.Range, decl.Module.Name.Text)
	case decl.Verb == "show" && len(words) > 1 && words[len(words)-2].Text == "view":
		c.addArgument(words[len(words)-1].Range, words[len(words)-1].Text)
	case decl.Verb == "set" && len(words) > 2 && slices.Contains([]string{"include", "protect", "extend"}, words[len(words)-3].Text):
		c.addModule(words[len(words)-2].Range, words[len(words)-2].Text)
	}
}
