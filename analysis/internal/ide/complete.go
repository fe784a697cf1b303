package ide

import (
	"cmp"
	"slices"
	"strings"

	"maudelens/analysis/internal/snapshot"
	"maudelens/analysis/theory"
	"maudelens/internal/claimform"
	"maudelens/syntax"
)

// A Completion is what may be written at a place.
type Completion struct {
	Replace    syntax.Range
	Candidates []Candidate // the best first
	// Partial says that a longer prefix may bring others.
	Partial bool
	// Path says that a file's name goes there, which the caller may add.
	Path bool
}

// A Candidate is one thing to write.
type Candidate struct {
	Label, Detail string
	Kind          Kind
	Documentation string // plain text
	// Filter is the text to match against what is typed.
	Filter string
	// Pieces are texts with the placeholders between them: text, placeholder,
	// text and so on. The first alone suits an editor that has no snippets.
	Pieces []string

	rank, score int
	declared    theory.Span
}

// The ranks of candidates, best first.
const (
	fitsSort = 10 * iota
	fitsKind
	fitsSomehow
	unlikely
)

const mostCandidates = 150

// A completer gathers the candidates at a cursor.
type completer struct {
	*cursor
	Completion
}

// Complete returns what may be written at an offset.
func (p *Program) Complete(f *snapshot.File, offset int32) Completion {
	c := &completer{cursor: p.cursorAt(f, offset)}
	c.gather()
	slices.SortStableFunc(c.Candidates, func(a, b Candidate) int {
		// Scattered characters match too much to be ranked among prefixes.
		return cmp.Or(cmp.Compare(a.score/3, b.score/3), cmp.Compare(a.rank, b.rank), cmp.Compare(a.score, b.score))
	})
	seen := map[[2]string]bool{}
	c.Candidates = slices.DeleteFunc(c.Candidates, func(x Candidate) bool {
		repeated := seen[[2]string{x.Label, x.Detail}]
		seen[[2]string{x.Label, x.Detail}] = true
		return repeated
	})
	c.keepWholeWord()
	// The next key may finish a word, which must then come first.
	c.Partial = len(c.Candidates) > 0 && c.unit != nil || c.prefix() == "."
	c.Candidates = c.Candidates[:min(len(c.Candidates), mostCandidates)]
	for i := range c.Candidates {
		if x := &c.Candidates[i]; x.declared.Known() {
			x.Documentation = p.comment(x.declared)
		}
	}
	c.Replace = c.word
	return c.Completion
}

// matches reports whether a text could be what the user has begun to type.
func (c *completer) matches(filter string) bool {
	_, ok := fuzzy(c.prefix(), filter)
	return ok
}

func (c *completer) add(x Candidate) {
	if len(x.Pieces) == 0 {
		x.Pieces = []string{x.Label}
	}
	x.Filter = cmp.Or(x.Filter, x.Label)
	var ok bool
	if x.score, ok = fuzzy(c.prefix(), x.Filter); ok {
		c.Candidates = append(c.Candidates, x)
	}
}

// addTemplates adds keywords with what follows them. A placeholder is in «».
func (c *completer) addTemplates(kind Kind, rank int, templates ...string) {
	for _, template := range templates {
		pieces := strings.Split(strings.ReplaceAll(template, "»", "«"), "«")
		label, _, _ := strings.Cut(strings.ReplaceAll(pieces[0], "(", " "), " ")
		x := Candidate{Label: label, Kind: kind, Pieces: pieces, rank: rank}
		if len(pieces) > 1 {
			x.Detail = summary(strings.Join(pieces, ""))
		}
		if kind == KindAttribute {
			x.Documentation = attributeHelp[strings.TrimSuffix(label, ":")]
		}
		c.add(x)
	}
}

func (c *completer) gather() {
	comment, inComment := c.comment()
	annotated := false
	if c.unit != nil {
		_, annotated = c.unit.item.Decl.(*syntax.Annotation)
	}
	switch {
	case inComment && !annotated:
		if strings.HasPrefix(c.prefix(), "@") && strings.Trim(c.file.Text[comment.Start:max(c.word.Start, comment.Start)], "*- \t") == "" {
			c.addTemplates(KindKeyword, fitsSort, annotationTemplates...)
		}
	case c.unit == nil:
		c.addKeywords()
	case c.prefix() == ".": // far more often the end than the start of (t).Sort
	default:
		c.continueDeclaration()
	}
}

func (c *completer) addKeywords() {
	if c.top == nil {
		c.addTemplates(KindKeyword, fitsSort, topTemplates...)
		return
	}
	keyword := c.top.Decl.Base().Keyword.Text
	for _, group := range bodyTemplates {
		if slices.Contains(strings.Fields(group.within), keyword) {
			c.addTemplates(KindKeyword, fitsSort, group.templates...)
		}
	}
	if !c.top.Closer.Present() || c.top.Closer.Start == c.word.Start {
		c.addTemplates(KindKeyword, fitsSort, closers[keyword])
	}
}

func (c *completer) continueDeclaration() {
	if d, ok := c.unit.item.Decl.(*syntax.Directive); ok {
		c.Path = d.Verb == "load" || d.Verb == "sload" || d.Verb == "in"
		c.word.Start += int32(len(c.prefix()) - len(strings.TrimPrefix(c.prefix(), `"`)))
		return
	}
	if c.inString() {
		return
	}
	switch d := c.unit.item.Decl.(type) {
	case *syntax.Module, *syntax.View:
		if c.last("::", "from") >= 0 && (c.previous() != "," || c.last("from") >= 0) {
			c.continueExpression()
		}
	case *syntax.Import:
		c.continueExpression()
	case *syntax.SubsortDecl:
		c.addSorts(c.module)
	case *syntax.VarDecl, *syntax.StratDecl:
		if c.last(":", "@") >= 0 {
			c.addSorts(c.module)
		}
	case *syntax.ClassDecl:
		if c.previous() == ":" {
			c.addSorts(c.module)
		}
	case *syntax.OpDecl:
		c.continueOperator(d)
	case *syntax.Mapping:
		if !c.continueTerm() && len(c.before) > 0 && c.module != nil {
			c.continueMapping(d.Keyword.Text, c.module)
		}
	case *syntax.Statement:
		c.continueStatement()
	case *syntax.Command:
		c.continueCommand(d)
	case *syntax.Annotation:
		switch {
		case c.module == nil || c.continueAction():
		case c.last("opaque") > max(c.last("using"), 0):
			c.addStrats(false)
			c.addKeyword(claimform.Assuming)
		default:
			c.continueTerm()
			c.addEvents()
		}
	}
}

func (c *completer) continueExpression() {
	switch previous, bracket := c.previous(), c.innermost(); {
	case bracket == "{" && previous != "::" && (previous == "{" || previous == ","):
		c.addViews()
	case bracket == "(" && c.last("*") >= 0 && c.last("*") < c.open()[len(c.open())-1]:
		if previous == "(" || previous == "," {
			c.addTemplates(KindKeyword, fitsSort, renamingTemplates...)
		} else if keyword := c.last("sort", "op", "label", "strat", "class", "msg"); keyword > c.last("to") {
			c.continueMapping(c.before[keyword].Text, c.renamedModule())
		}
	case len(c.before) == 1 || slices.Contains([]string{"+", "(", "::", "from", "to"}, previous):
		c.addModules()
	}
}

// renamedModule approximates the operand of the renaming at the word by the
// module that it names first.
func (c *completer) renamedModule() *theory.Module {
	for _, t := range c.before[max(c.last("+")+1, 1):c.last("*")] {
		if !isPunctuation(t.Text) && c.unit.scope != nil {
			return c.unit.scope.Module(t.Text)
		}
	}
	return nil
}

func (c *completer) continueMapping(keyword string, m *theory.Module) {
	switch {
	case m == nil:
	case keyword == "sort" || keyword == "class" || c.last(":", "@") > c.last("to", "op", "strat"):
		c.addSorts(m)
	case keyword == "strat":
		for _, strat := range m.Strats {
			c.add(Candidate{Label: strat.Name, Detail: stratArity(&strat.Decls[0]), Kind: KindStrategy})
		}
	case keyword == "label":
		c.addLabels(m)
	default:
		for _, op := range slices.Backward(m.Ops) {
			if op.Tested != nil {
				continue
			}
			x := Candidate{Label: spelled(op.Name), Detail: opArity(op, &op.Decls[0]), Kind: KindOperator, declared: op.Decls[0].Origin.Span}
			if !c.isOwn(x.declared) {
				x.rank = fitsKind
			}
			c.add(x)
		}
	}
}

func (c *completer) continueOperator(d *syntax.OpDecl) {
	arrow, open := c.last("->", "~>"), c.open()
	switch {
	case c.last(":") < 0:
	case arrow < 0 || len(open) == 0 || open[0] <= arrow+1 || c.before[open[0]].Text != "[":
		if arrow < 0 || arrow+1 == len(c.before) || len(open) > 0 {
			c.addSorts(c.module)
		}
	case c.previous() == "id:" && c.module != nil && d.Result.Present():
		if s := c.module.SortsByName[d.Result.Sorts[0].Text]; s != nil {
			c.addTermStarts(fit{kinds: []*theory.Kind{s.Kind}, wanted: []*theory.Kind{s.Kind}, sorts: []*theory.Sort{s}})
		}
	case len(open) == 1:
		c.addTemplates(KindAttribute, fitsSort, operatorAttributeTemplates...)
	}
}

func (c *completer) continueStatement() {
	open := c.open()
	if len(c.assignedRules()) == 0 && len(open) == 1 && c.before[open[0]].Text == "[" && open[0] > 1 && c.last("=", "=>", ":=", ":") < open[0]-1 && c.last("=", "=>", ":=", ":") >= 0 {
		if rest := c.before[open[0]+1:]; len(rest) == 0 || attributeHelp[rest[0].Text] != "" {
			c.addTemplates(KindAttribute, fitsKind, statementAttributeTemplates...)
			if len(rest) > 0 {
				return
			}
			if e, _ := c.expectation(); len(e.Kinds) == len(c.moduleKinds()) && len(e.Slots) == 0 {
				return // no operator has a bracket here
			}
		}
	}
	c.continueTerm()
}

func (c *completer) moduleKinds() []*theory.Kind {
	if c.module == nil {
		return nil
	}
	return c.module.Kinds
}

func (c *completer) continueCommand(d *syntax.Command) {
	switch {
	case d.Terms && c.previous() == "in" && c.last(":") < 0 && (d.Module != nil || len(d.Body) > 0 && d.Body[0] == c.before[len(c.before)-1]):
		c.addModules()
	case d.Terms:
		c.continueTerm()
	case d.Verb == "show" && len(c.before) == 1:
		c.addTemplates(KindKeyword, fitsSort, strings.Fields("module all sorts ops vars mbs eqs rls strats sds kinds view modules views path")...)
	case d.Verb == "show" && c.previous() == "view":
		c.addViews()
	case d.Verb == "select" && len(c.before) == 1, d.Verb == "show" && len(c.before) == 2:
		c.addModules()
	}
}

// isOwn reports whether something is declared in the user's files.
func (c *completer) isOwn(span theory.Span) bool {
	place, ok := c.program.locate(span)
	return ok && !place.File.IsLibrary()
}

func (c *completer) addModules() {
	modules, _ := c.program.Names()
	c.addDefinitions(modules, KindModule, func(d *snapshot.Definition) (string, theory.Span) {
		if d.Module == nil {
			return "", theory.Span{}
		}
		return d.Module.Name, d.Module.Span
	})
}

func (c *completer) addViews() {
	for _, parameter := range c.unit.parameters() {
		c.add(Candidate{Label: parameter.Name.Text, Kind: KindParameter})
	}
	_, views := c.program.Names()
	c.addDefinitions(views, KindView, func(d *snapshot.Definition) (string, theory.Span) {
		if d.View == nil {
			return "", theory.Span{}
		}
		return d.View.Name, d.View.Span
	})
}

// addDefinitions puts the user's modules or views first, the latest foremost. It
// leaves out those that come later, and looks into none of the library's.
func (c *completer) addDefinitions(all []string, kind Kind, nameOf func(*snapshot.Definition) (string, theory.Span)) {
	own := map[string]bool{}
	for _, d := range slices.Backward(c.program.Definitions()) {
		name, span := nameOf(&d)
		place, ok := c.program.locate(span)
		if own[name] = true; ok && (place.File.Path != c.file.Path || d.Item.End < c.word.Start) {
			c.add(Candidate{Label: name, Kind: kind, declared: span})
		}
	}
	for _, name := range all {
		if !own[name] {
			c.add(Candidate{Label: name, Kind: kind, rank: fitsKind})
		}
	}
}

func (c *completer) addSorts(m *theory.Module) {
	if m == nil {
		return
	}
	if c.innermost() == "{" && c.unit != nil && len(bodyOf(c.unit.item.Decl)) == 0 {
		c.addViews()
		return
	}
	for _, s := range slices.Backward(m.Sorts) {
		if s.IsKind() || len(s.Origins) == 0 || !c.matches(s.Name) {
			continue
		}
		x := Candidate{Label: s.Name, Kind: KindSort, Detail: s.Origins[0].Module, declared: s.Origins[0].Span}
		if !c.isOwn(x.declared) {
			x.rank = fitsKind
		}
		c.add(x)
	}
}
