package ide

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"maudelens/analysis/internal/snapshot"
	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// A hover has room for so many declarations, rules or names.
const mostLines, mostNames = 8, 24

// A page is Markdown, as paragraphs.
type page []string

func (p *page) text(text string) {
	if text != "" {
		*p = append(*p, text)
	}
}

func (p *page) code(lines ...string) {
	if len(lines) > mostLines {
		lines = append(lines[:mostLines:mostLines], fmt.Sprintf("*** and %d more", len(lines)-mostLines))
	}
	text, fence := strings.Join(lines, "\n"), "```"
	for strings.Contains(text, fence) {
		fence += "`"
	}
	if text != "" {
		p.text(fence + "maude\n" + text + "\n" + fence)
	}
}

func (p *page) list(title string, names []string) {
	var items []string
	for _, name := range names[:min(len(names), mostNames)] {
		items = append(items, inline(name))
	}
	if len(names) > mostNames {
		items = append(items, fmt.Sprintf("and %d more", len(names)-mostNames))
	}
	if len(items) > 0 {
		p.text(title + ": " + strings.Join(items, ", "))
	}
}

// prose adds a user's comment, whose _ and * and < are Maude's and not Markdown's.
func (p *page) prose(comment string) { p.text(proseEscaper.Replace(comment)) }

var proseEscaper = strings.NewReplacer(`\`, `\\`, "_", `\_`, "*", `\*`, "<", `\<`, "[", `\[`, "#", `\#`, "`", "\\`")

func inline(text string) string {
	if strings.Contains(text, "`") {
		return "`` " + text + " ``"
	}
	return "`" + text + "`"
}

// Hover describes what is at an offset, in Markdown, or returns "".
func (p *Program) Hover(f *snapshot.File, offset int32) (string, syntax.Range) {
	var out page
	if o := p.occurrenceAt(f, offset); o != nil {
		o.describe(&out)
		return strings.Join(out, "\n\n"), o.place().Range
	}
	u := p.unitAt(f, offset)
	if u == nil {
		return "", syntax.Range{}
	}
	offset -= u.item.Start
	for _, a := range attributesOf(u.item.Decl) {
		if a.Keyword.Contains(offset) {
			return attributeHelp[a.Name], a.Keyword.Shift(u.item.Start)
		}
	}
	token := tokenAt(u.node.Tokens, offset)
	if token < 0 {
		return "", syntax.Range{}
	}
	if help := u.helpAt(u.node.Tokens[token]); help != "" {
		return help, u.node.Tokens[token].Shift(u.item.Start)
	}
	// On a parenthesis that only groups, the term of interest is the one inside.
	t := u.termAt(offset)
	if inside := u.groupedBy(token); inside != nil {
		t = inside
	}
	if t == nil {
		return "", syntax.Range{}
	}
	u.describeTerm(&out, t)
	return strings.Join(out, "\n\n"), syntax.Range(t.Span.Range).Shift(u.item.Start)
}

// groupedBy returns the term that a parenthesis encloses, unless it opens an argument list.
func (u *unit) groupedBy(token int) *theory.Term {
	tokens := u.node.Tokens
	if tokens[token].Text != "(" || token+1 == len(tokens) {
		return nil
	}
	var inside *theory.Term
	isCall := false
	u.walkTerms(func(t *theory.Term) {
		isCall = isCall || len(t.Args) > 0 && len(t.Marks) == 1 && !isMixfix(t) && t.Marks[0].End == tokens[token-1].End
		if inside == nil && t.Span.Start == tokens[token+1].Start {
			inside = t
		}
	})
	if isCall {
		return nil
	}
	return inside
}

func (u *unit) printer(at int32, options theory.PrintOptions) func(*theory.Term) string {
	m := u.moduleAt(at)
	if m == nil {
		return func(*theory.Term) string { return "…" }
	}
	options.NoFormat = true
	printer := grammarOf(m).Printer(options)
	return func(t *theory.Term) string { return printer.TermIn(t, true) }
}

// describeTerm gives the least sort, and the parse if there could be another.
func (u *unit) describeTerm(out *page, t *theory.Term) {
	const longest = 2000 // bytes of source
	source := u.text(syntax.Range(t.Span.Range))
	if t.Sort.IsKind() {
		out.text(fmt.Sprintf("%s has no sort until it is reduced, only the kind %s.", inline(summary(source)), inline(t.Sort.Name)))
	} else {
		out.text(fmt.Sprintf("%s has least sort %s.", inline(summary(source)), inline(t.Sort.Name)))
	}
	if len(source) > longest {
		return
	}
	// The parse is of interest for the whole of the expression that the term is in.
	outer := t
	u.walkTerms(func(candidate *theory.Term) {
		if outer == t && size(syntax.Range(candidate.Span.Range)) <= longest && reachesByMixfix(candidate, t) {
			outer = candidate
		}
	})
	if isMixfix(outer) && slices.ContainsFunc(outer.Args, isMixfix) || slices.ContainsFunc(t.Args, isMixfix) {
		out.text("Parsed as:")
		out.code(withoutOuterParentheses(u.printer(t.Span.Start, theory.PrintOptions{WithParentheses: true})(outer)))
	}
}

func withoutOuterParentheses(text string) string {
	inner := syntax.OperatorName(syntax.Tokenize(text)).Range // a name leaves them out too
	return text[inner.Start:inner.End]
}

func isMixfix(t *theory.Term) bool {
	return t.Op != nil && len(t.Args) > 0 && len(t.Op.Syntax) > 1 && !isLiteral(t)
}

// reachesByMixfix reports whether inner is below outer with only mixfix operators between.
func reachesByMixfix(outer, inner *theory.Term) bool {
	if !encloses(syntax.Range(outer.Span.Range), syntax.Range(inner.Span.Range)) || !isMixfix(inner) {
		return false
	}
	return outer == inner || isMixfix(outer) && slices.ContainsFunc(outer.Args, func(arg *theory.Term) bool { return reachesByMixfix(arg, inner) })
}

func (o *occurrence) describe(out *page) {
	p := o.unit.program
	switch o.kind() {
	case KindSort:
		o.describeSort(out)
	case KindVariable:
		out.code("var " + o.Variable.Text + " : " + o.Variable.Sort.Name + " .")
		out.prose(p.comment(o.variableDeclaration()))
	case KindOperator, KindConstant:
		o.describeOperator(out)
	case KindStrategy:
		o.describeStrategy(out)
	case KindLabel:
		o.describeLabel(out)
	default:
		name := cmp.Or(o.Module.Span, o.View.Span, o.Parameter.Span)
		if place, ok := p.locate(name); ok && itemAt(place) != nil {
			out.code(strings.TrimSuffix(strings.Join(strings.Fields(itemAt(place).Decl.Base().Text), " "), " is"))
			out.prose(p.comment(name))
		}
	}
}

// describeOrigins gives the first comment that the declarations have, and their modules.
func (o *occurrence) describeOrigins(out *page, name string, origins []theory.Origin) {
	var modules []string
	comment := ""
	for _, origin := range origins {
		if comment == "" {
			comment = o.unit.program.comment(origin.Span)
		}
		if !slices.Contains(modules, inline(origin.Module)) && origin.Module != "" && len(modules) < mostLines {
			modules = append(modules, inline(origin.Module))
		}
	}
	out.prose(comment)
	if len(modules) == 0 {
		return
	}
	declared := "Declared in " + strings.Join(modules, ", ")
	if origins[0].Name != name {
		declared += " as " + inline(spelled(origins[0].Name))
	}
	out.text(declared + ".")
}

func (o *occurrence) describeSort(out *page) {
	s := o.Sort
	names := func(sorts []*theory.Sort) []string {
		var list []string
		for _, s := range sorts {
			if !s.IsKind() && !slices.Contains(list, s.Name) {
				list = append(list, s.Name)
			}
		}
		return list
	}
	out.code("sort " + s.Name + " .")
	o.describeOrigins(out, s.Name, s.Origins)
	out.list("Subsorts", names(s.Subs))
	out.list("Supersorts", names(s.Supers))
	if m := o.unit.moduleAt(o.Span.Start); m != nil {
		var constructors []string
		for _, op := range m.Ops {
			if len(op.Poly) == 0 && slices.ContainsFunc(op.Decls, func(d theory.OpDecl) bool { return d.Ctor && d.Range == s }) {
				constructors = append(constructors, spelled(op.Name))
			}
		}
		out.list("Constructors", constructors)
	}
	out.text("Kind: " + inline(s.Kind.Top().Name))
}

func (o *occurrence) describeOperator(out *page) {
	var chosen *theory.OpDecl
	if o.term != nil {
		chosen = applicable(o.term)
	}
	var lines []string
	var origins []theory.Origin
	for _, op := range o.Ops {
		printTerm := o.identityPrinter(op)
		for i := range op.Decls {
			decl := &op.Decls[i]
			line := opDeclaration(op, decl, printTerm)
			switch {
			case slices.Contains(lines, line):
			case decl == chosen || decl.Origin.Span == o.Span:
				lines, origins = slices.Insert(lines, 0, line), slices.Insert(origins, 0, decl.Origin)
			default:
				lines, origins = append(lines, line), append(origins, decl.Origin)
			}
		}
	}
	out.code(lines...)
	o.describeOrigins(out, o.Ops[0].Name, origins)
	if o.term != nil && len(o.term.Args) > 0 {
		o.unit.describeTerm(out, o.term)
	}
}

// identityPrinter prints in the module, unless the operator is another's, as on
// the left of a renaming.
func (o *occurrence) identityPrinter(op *theory.Op) func(*theory.Term) string {
	if m := o.unit.moduleAt(o.Span.Start); op.Identity != nil && m != nil && op.ID < len(m.Ops) && m.Ops[op.ID] == op {
		return o.unit.printer(o.Span.Start, theory.PrintOptions{})
	}
	return func(t *theory.Term) string {
		if t.Op != nil && len(t.Args) == 0 && !isLiteral(t) {
			return spelled(t.Op.Name)
		}
		return "…"
	}
}

func (o *occurrence) describeStrategy(out *page) {
	var lines []string
	for _, strat := range o.Strats {
		for i := range strat.Decls {
			lines = append(lines, stratDeclaration(strat, &strat.Decls[i]))
		}
	}
	if m := o.unit.moduleAt(o.Span.Start); m != nil {
		for _, s := range m.StatementsOf(theory.Definition) {
			if s.Call != nil && slices.Contains(o.Strats, s.Call.Strat) {
				lines = append(lines, o.unit.program.source(s.Span))
			}
		}
	}
	out.code(lines...)
	o.describeOrigins(out, o.Strats[0].Name, o.origins())
}

func (o *occurrence) describeLabel(out *page) {
	rules := o.rules()
	if len(rules) == 0 && o.unit.statement != nil && o.Declares {
		rules = []*theory.Statement{o.unit.statement}
	}
	var lines []string
	var origins []theory.Origin
	for _, rule := range rules {
		lines = append(lines, o.unit.program.source(rule.Span))
		origins = append(origins, theory.Origin{Module: rule.Module, Name: o.Label, Span: rule.Span})
	}
	out.code(lines...)
	o.describeOrigins(out, o.Label, origins)
}

// source returns a statement as written, moved to the margin and cut if it is long.
func (p *Program) source(span theory.Span) string {
	const mostBytes = 800
	place, ok := p.locate(span)
	if !ok {
		return ""
	}
	f := place.File
	text := f.Slice(place.Range)
	if len(text) > mostBytes {
		text = strings.ToValidUTF8(text[:mostBytes], "") + " …"
	}
	indent := f.Text[f.Lines.Range(f.Lines.Line(place.Start)).Start:place.Start]
	return strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\n"+indent, "\n")
}
