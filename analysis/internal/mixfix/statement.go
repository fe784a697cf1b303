package mixfix

import (
	"fmt"
	"iter"
	"slices"

	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// A statementKeyword says what follows one keyword.
type statementKeyword struct {
	form theory.StatementForm
	cat  category
}

var statementKeywords = map[string]statementKeyword{
	"mb": {theory.Membership, catMembership}, "cmb": {theory.Membership, catCondMembership},
	"eq": {theory.Equation, catEquation}, "ceq": {theory.Equation, catCondEquation}, "cq": {theory.Equation, catCondEquation},
	"rl": {theory.Rule, catRule}, "crl": {theory.Rule, catCondRule},
	"sd": {theory.Definition, catDefinition}, "csd": {theory.Definition, catCondDefinition},
}

// attributeForms lists the attributes that only one form of statement takes.
var attributeForms = map[string]theory.StatementForm{"owise": theory.Equation, "variant": theory.Equation, "narrowing": theory.Rule}

// Statement parses a statement, and fills in all but its Module.
func (s *Scope) Statement(anchor theory.Anchor, decl *syntax.Statement) (*theory.Statement, []theory.Diagnostic) {
	keyword, known := statementKeywords[decl.Keyword.Text]
	if !known || decl.Broken {
		return nil, nil
	}
	req := s.request(Run{decl.Body, anchor}, keyword.cat).within(&decl.Node)
	if keyword.form == theory.Definition && decl.Label.Present() {
		return nil, failure(req.spanOf(decl.Label), "no-parse", "a strategy definition cannot begin with a label",
			"write `[label "+shortened(decl.Label.Text)+"]` at its end")
	}
	for layout := range layouts(decl) {
		try := req
		try.Tokens, try.quiet = layout.Body, true
		statement, findings := parse(s, try, (*builder).statement)
		if statement == nil {
			if layout == decl && findings != nil {
				return nil, findings
			}
			continue
		}
		statement.Form = keyword.form
		statement.Span = theory.Span{Anchor: anchor, Range: theory.Range(syntax.Extent(decl.Tokens))}
		if layout.Label.Present() {
			statement.Label = theory.Name{Text: layout.Label.Text, Span: req.spanOf(layout.Label)}
		}
		findings = append(findings, s.addAttributes(statement, req, layout.Attributes)...)
		if slices.ContainsFunc(findings, isError) {
			return nil, findings
		}
		return statement, findings
	}
	return parse(s, req, (*builder).statement)
}

func isError(d theory.Diagnostic) bool { return d.Severity == theory.Error }

// layouts returns the ways to divide a statement, likeliest first. What looks
// like a label or like attributes may belong to a term, as in mb [a] : S.
func layouts(decl *syntax.Statement) iter.Seq[*syntax.Statement] {
	return func(yield func(*syntax.Statement) bool) {
		if yield(decl) {
			slices.Values(otherLayouts(decl))(yield)
		}
	}
}

func otherLayouts(decl *syntax.Statement) (all []*syntax.Statement) {
	if bare := len(decl.Body) - 3; bare > 0 && slices.Equal(texts(decl.Body[bare:]), []string{"[", "print", "]"}) {
		all = append(all, &syntax.Statement{Label: decl.Label, Body: decl.Body[:bare], Attributes: []syntax.Attribute{{Name: "print"}}})
	}
	if !decl.Label.Present() && len(decl.Attributes) == 0 || len(decl.Body) == 0 {
		return all
	}
	start := slices.Index(decl.Tokens, decl.Body[0])
	end, last := start+len(decl.Body), len(decl.Tokens)
	if start < 1 || end > last {
		return all
	}
	if last > end && decl.Tokens[last-1].Text == "." {
		last--
	}
	if decl.Label.Present() {
		all = append(all, &syntax.Statement{Body: decl.Tokens[1:end], Attributes: decl.Attributes})
	}
	if len(decl.Attributes) > 0 {
		all = append(all, &syntax.Statement{Label: decl.Label, Body: decl.Tokens[start:last]})
	}
	return all
}

func (b *builder) statement(index int32) *theory.Statement {
	statement := &theory.Statement{}
	for _, child := range b.children(index) {
		switch b.items[child].prod.cat {
		case catTerm:
			if statement.Left == nil {
				statement.Left = b.term(child)
			} else {
				statement.Right = b.term(child)
			}
		case catSort:
			statement.Sort, statement.SortSpan = b.sortAt(child), b.spanOf(child)
		case catCall:
			statement.Call = b.strategy(child)
		case catStrategy:
			statement.Body = b.strategy(child)
		default:
			statement.Condition = b.condition(child)
		}
	}
	return statement
}

func (s *Scope) addAttributes(statement *theory.Statement, req request, attributes []syntax.Attribute) []theory.Diagnostic {
	var findings []theory.Diagnostic
	for _, attribute := range attributes {
		if only, special := attributeForms[attribute.Name]; special && only != statement.Form {
			findings = append(findings, theory.Diagnostic{
				Span: req.spanOf(attribute.Keyword), Severity: theory.Warning, Code: "ignored-attribute",
				Message: fmt.Sprintf("`%s` has no effect on `%s`", attribute.Keyword.Text, req.keyword.Text),
			})
			continue
		}
		findings = append(findings, s.addAttribute(statement, Run{attribute.Args, req.Anchor}, attribute.Name)...)
	}
	return findings
}

func (s *Scope) addAttribute(statement *theory.Statement, args Run, name string) []theory.Diagnostic {
	switch name {
	case "owise":
		statement.Owise = true
	case "nonexec":
		statement.Nonexec = true
	case "variant":
		statement.Variant = true
	case "narrowing":
		statement.Narrowing = true
	case "extension":
		statement.Extension = true
	case "dnt":
		statement.DoNotTransform = true
	case "label":
		if len(args.Tokens) > 0 && statement.Label.Text == "" {
			statement.Label = theory.Name{Text: args.Tokens[0].Text, Span: args.span(0, 1)}
		}
	case "metadata":
		if len(args.Tokens) > 0 {
			statement.Metadata = Unquote(args.Tokens[0].Text)
		}
	case "print":
		return s.addPrintItems(statement, args)
	}
	return nil
}

func (s *Scope) addPrintItems(statement *theory.Statement, args Run) []theory.Diagnostic {
	c := s.newChart(args.Tokens)
	defer c.release()
	statement.Print = []theory.PrintItem{}
	for at := 0; at < len(args.Tokens); {
		text := args.Tokens[at].Text
		if isString(text) {
			statement.Print = append(statement.Print, theory.PrintItem{Text: Unquote(text)})
			at++
			continue
		}
		c.openings = c.openings[:0]
		c.openVariables(int32(at), text)
		if len(c.openings) == 0 {
			return []theory.Diagnostic{{
				Span: args.span(at, at+1), Severity: theory.Error, Code: "unknown-token",
				Message: fmt.Sprintf("`%s` is neither a string nor a variable", text),
				Help:    "`print` takes strings and variables of the statement",
			}}
		}
		longest := c.openings[len(c.openings)-1]
		l := c.leaves[longest.leaf]
		variable := &theory.Term{Text: l.text, Sort: l.sort, Declared: l.declared, Span: args.span(at, int(longest.end))}
		statement.Print = append(statement.Print, theory.PrintItem{Variable: variable})
		at = int(longest.end)
	}
	return nil
}
