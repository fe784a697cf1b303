package ide

import (
	"slices"

	"maudelens/analysis/internal/mixfix"
	"maudelens/analysis/internal/snapshot"
	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// A unit is one declaration with what analysis made of it.
type unit struct {
	program    *Program
	file       *snapshot.File
	item       *syntax.Item
	node       *syntax.Node
	anchor     theory.Anchor
	definition *snapshot.Definition // the module or view that it is part of, or nil
	module     *theory.Module       // where its terms are read, or nil
	scope      theory.Scope

	statement *theory.Statement
	property  *theory.Property // of a claim that has no error
	// The outermost parts that have a meaning.
	terms      []*theory.Term
	strategies []*theory.Strategy
	conditions []theory.Condition
	assigned   map[*theory.Term]string // the rule label for each X of l[X <- t]
	// unparsed are the tokens of terms that have no meaning.
	unparsed []syntax.Token
}

func (p *Program) unit(f *snapshot.File, top, item *syntax.Item) *unit {
	p.prepare()
	u := &unit{program: p, file: f, item: item, node: item.Decl.Base(), anchor: f.Anchor(item.Decl), scope: p.Scope()}
	if u.definition = p.defined[top]; u.definition != nil {
		u.module, u.scope = u.definition.Module, u.definition.Scope
		if u.definition.View != nil {
			u.module = u.definition.View.From
		}
	}
	switch d := item.Decl.(type) {
	case *syntax.Statement:
		u.readStatement(d)
	case *syntax.Command:
		u.readCommand(d)
	case *syntax.Annotation:
		u.readAnnotation(d)
	case *syntax.OpDecl:
		u.readIdentity(d)
	case *syntax.Mapping:
		u.readMapping(d)
	}
	return u
}

// extent is the range of the declaration, which for a module is its header.
func (u *unit) extent() syntax.Range {
	return syntax.Range{Start: u.item.Start, End: u.item.Start + int32(len(u.node.Text))}
}

func (u *unit) span(r syntax.Range) theory.Span {
	return theory.Span{Anchor: u.anchor, Range: theory.Range(r)}
}

func (u *unit) text(r syntax.Range) string { return u.node.Text[r.Start:r.End] }

// holds reports whether a span lies in the declaration. Some terms do not, such
// as the true that completes a Boolean condition.
func (u *unit) holds(span theory.Span) bool {
	return span.Anchor == u.anchor && 0 <= span.Start && span.Start < span.End && int(span.End) <= len(u.node.Text)
}

func (u *unit) addTerms(terms ...*theory.Term) {
	for _, t := range terms {
		if t != nil {
			u.terms = append(u.terms, t)
		}
	}
}

func (u *unit) addCondition(condition theory.Condition) {
	u.conditions = append(u.conditions, condition)
	for _, fragment := range condition {
		u.addTerms(fragment.Left, fragment.Right)
	}
}

func (u *unit) addStrategies(strategies ...*theory.Strategy) {
	for _, outermost := range strategies {
		if outermost == nil {
			continue
		}
		outermost.Walk(func(s *theory.Strategy) bool {
			u.strategies = append(u.strategies, s)
			u.addTerms(s.Pattern, s.Weight)
			u.addTerms(s.Args...)
			u.addCondition(s.Condition)
			for _, binding := range s.Bindings {
				u.addTerms(binding.Variable, binding.Value)
				if u.assigned == nil {
					u.assigned = map[*theory.Term]string{}
				}
				u.assigned[binding.Variable] = s.Name.Text
			}
			return true
		})
	}
}

func (u *unit) readStatement(decl *syntax.Statement) {
	s := u.writtenStatement(decl)
	if s == nil {
		u.unparsed = decl.Body
		return
	}
	u.statement = s
	u.addTerms(s.Left, s.Right)
	u.addStrategies(s.Call, s.Body)
	u.addCondition(s.Condition)
	for _, item := range s.Print {
		u.addTerms(item.Variable)
	}
}

// writtenStatement returns the statement as it is in the text, or nil. The
// module has it, unless it was rejected after parsing or had its objects completed.
func (u *unit) writtenStatement(decl *syntax.Statement) *theory.Statement {
	p, m := u.program, u.module
	if m == nil {
		return nil
	}
	if !p.read[m] && m.Keyword != "omod" && m.Keyword != "oth" {
		p.read[m] = true
		for _, s := range m.Own() {
			p.meanings[s.Span.Anchor] = s
		}
	}
	if _, known := p.meanings[u.anchor]; !known {
		p.meanings[u.anchor], _ = grammarOf(m).Statement(u.anchor, decl)
	}
	s, _ := p.meanings[u.anchor].(*theory.Statement)
	return s
}

func (u *unit) readCommand(decl *syntax.Command) {
	c, _ := u.program.meanings[u.anchor].(*theory.Command)
	if c == nil {
		u.module = u.program.ModuleAt(u.file.Path, u.item.Start)
	} else {
		u.module = c.Module
		if c.Scope != nil {
			u.scope = c.Scope
		}
		u.addTerms(c.Term, c.Pattern)
		u.addStrategies(c.Strategy)
		u.addCondition(c.Condition)
	}
	switch {
	case !decl.Terms:
	case len(u.terms) == 0:
		u.unparsed = decl.Body
	case decl.Body[len(decl.Body)-1].Text == "irreducible":
		u.readIrreducible(decl.Body[:len(decl.Body)-1])
	}
}

// readIrreducible parses the t, u of "such that t, u irreducible", which a Command does not keep.
func (u *unit) readIrreducible(body []syntax.Token) {
	start := slices.IndexFunc(body, func(t syntax.Token) bool { return t.Text == "that" || t.Text == "s.t." }) + 1
	for end := start + 1; start > 0 && end <= len(body); end++ {
		if end < len(body) && body[end].Text != "," {
			continue
		}
		if t, _ := grammarOf(u.module).Term(mixfix.Run{Tokens: body[start:end], Anchor: u.anchor}, nil); t != nil {
			u.addTerms(t)
			start, end = end+1, end+1
		}
	}
}

func (u *unit) readAnnotation(decl *syntax.Annotation) {
	property, _ := u.program.meanings[u.anchor].(*theory.Property)
	if property == nil || property.Module == nil {
		u.module, u.unparsed = u.program.ModuleAt(u.file.Path, u.item.Start), decl.Body
		return
	}
	u.module = property.Module
	if property.Broken {
		u.unparsed = decl.Body
		return
	}
	u.addTerms(property.Initial, property.Formula)
	if property.Test != nil {
		u.addTerms(property.Test.Terms()...)
	}
	u.addStrategies(property.Strategy)
	for _, option := range property.Options {
		u.addStrategies(option.Strategy)
	}
	u.readActions(property)
}

func (u *unit) readIdentity(decl *syntax.OpDecl) {
	for _, attribute := range decl.Attributes {
		if attribute.Name != "id" && attribute.Name != "left-id" && attribute.Name != "right-id" || u.module == nil {
			continue
		}
		for _, declared := range u.module.Declared.Ops {
			identity := declared.Op.Identity
			if identity == nil || declared.Op.Decls[declared.Index].Origin.Span.Anchor != u.anchor {
				continue
			}
			// Of several declarations, only one has its identity kept.
			if !u.holds(identity.Span) {
				identity, _ = grammarOf(u.module).Term(mixfix.Run{Tokens: attribute.Args, Anchor: u.anchor}, identity.Sort.Kind)
			}
			u.addTerms(identity)
			break
		}
		if len(u.terms) == 0 {
			u.unparsed = attribute.Args
		}
	}
}

func (u *unit) readMapping(decl *syntax.Mapping) {
	if u.definition == nil || u.definition.View == nil {
		return
	}
	for _, m := range u.definition.View.Mappings {
		if m.Span.Anchor == u.anchor {
			u.addTerms(m.FromTerm, m.ToTerm)
			u.addStrategies(m.FromCall, m.ToStrategy)
		}
	}
	if len(u.terms)+len(u.strategies) == 0 {
		u.unparsed = decl.FromTerm
	}
}

// moduleAt returns the module in which a place of the declaration is read. It is
// the target of the view on the right of a mapping.
func (u *unit) moduleAt(relative int32) *theory.Module {
	m, isMapping := u.item.Decl.(*syntax.Mapping)
	if isMapping && u.definition != nil && u.definition.View != nil {
		for _, t := range m.Tokens[min(2, len(m.Tokens)):] {
			if t.Text == "to" && t.End < relative {
				return u.definition.View.To
			}
		}
	}
	return u.module
}

// walkTerms visits every term that is written in the declaration.
func (u *unit) walkTerms(visit func(*theory.Term)) {
	for _, outermost := range u.terms {
		outermost.Walk(func(t *theory.Term) bool {
			if !u.holds(t.Span) || u.isEvent(t) {
				return true
			}
			visit(t)
			return !isLiteral(t)
		})
	}
}

// isLiteral reports whether a term is a number, a string or a quoted identifier.
func isLiteral(t *theory.Term) bool {
	if t.IsVariable() {
		return false
	}
	kind := t.Op.Range
	return t.Op == kind.String || t.Op == kind.Qid || t.Op == kind.Float ||
		len(t.Args) > 0 && len(t.Marks) == 1 && t.Marks[0] == t.Span.Range
}

// termAt returns the innermost term around an offset of the declaration, or nil.
func (u *unit) termAt(relative int32) *theory.Term {
	var found *theory.Term
	u.walkTerms(func(t *theory.Term) {
		if r := syntax.Range(t.Span.Range); r.Contains(relative) && (found == nil || size(r) <= size(syntax.Range(found.Span.Range))) {
			found = t
		}
	})
	return found
}

// rules returns the rules of a module by their labels.
func (p *Program) rules(m *theory.Module) map[string][]*theory.Statement {
	if m == nil {
		return nil
	}
	if p.labels[m] == nil {
		p.labels[m] = map[string][]*theory.Statement{}
		for _, rule := range m.StatementsOf(theory.Rule) {
			if rule.Label.Text != "" {
				p.labels[m][rule.Label.Text] = append(p.labels[m][rule.Label.Text], rule)
			}
		}
	}
	return p.labels[m]
}
