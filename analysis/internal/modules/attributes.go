package modules

import (
	"slices"
	"strconv"

	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// attributes are those that all declarations of one operator must share.
type attributes struct {
	flags               theory.Flags // without Ctor
	strat, frozen, poly []int
	prec                int
	hasPrec             bool
	gather              []byte
	format              []string
	hooks               []theory.IDHook
}

const anyIdentity = theory.LeftID | theory.RightID

var flagOf = map[string]theory.Flags{
	"assoc": theory.Assoc, "comm": theory.Comm, "idem": theory.Idem, "iter": theory.Iter, "memo": theory.Memo,
	"id": anyIdentity, "left-id": theory.LeftID, "right-id": theory.RightID,
	"config": theory.Config, "obj": theory.Object, "msg": theory.Message, "portal": theory.Portal,
	"pconst": theory.ParameterConstant,
}

func (a *attributes) special() *theory.Special {
	if len(a.hooks) == 0 {
		return nil
	}
	return &theory.Special{Hook: a.hooks[0].Name, Args: a.hooks[0].Args, IDHooks: a.hooks}
}

// setSyntax reads a prec, gather or format attribute, and ignores any other.
func (a *attributes) setSyntax(written *syntax.Attribute) {
	switch written.Name {
	case "prec":
		if n := numbers(written.Args); len(n) == 1 {
			a.prec, a.hasPrec = n[0], true
		}
	case "gather":
		a.gather = nil
		for _, letter := range written.Args {
			a.gather = append(a.gather, letter.Text[0])
		}
	case "format":
		a.format = texts(written.Args)
	}
}

func texts(tokens []syntax.Token) []string {
	var all []string
	for _, token := range tokens {
		all = append(all, token.Text)
	}
	return all
}

func numbers(tokens []syntax.Token) []int {
	var all []int
	for _, token := range tokens {
		if n, err := strconv.Atoi(token.Text); err == nil {
			all = append(all, n)
		}
	}
	return all
}

func findAttribute(list []syntax.Attribute, names ...string) *syntax.Attribute {
	for i := range list {
		if slices.Contains(names, list[i].Name) {
			return &list[i]
		}
	}
	return nil
}

// An attributeReader checks the attributes of one declaration against its sorts.
type attributeReader struct {
	*attributes
	report *Report
	at     Placed
	kinds  []*theory.Kind // the domain, then the result; nil where polymorphic
}

func (r *attributeReader) arity() int { return len(r.kinds) - 1 }

func (r *attributeReader) read(list []syntax.Attribute) {
	for i := range list {
		written := &list[i]
		flag := flagOf[written.Name]
		if fault := r.misfit(written.Name); fault != "" {
			r.report.errorf(r.at.Span(written.Range), codeBadAttribute, "`%s` needs %s", written.Keyword.Text, fault)
			continue
		}
		if findAttribute(list[:i], written.Name) != nil && len(written.Args) == 0 {
			r.report.warnf(r.at.Span(written.Range), codeIgnoredAttribute, "`%s` is given twice", written.Keyword.Text)
		}
		r.flags |= flag
		r.readArguments(written)
	}
	if r.flags.Has(theory.Comm) && r.flags&anyIdentity != 0 {
		r.flags |= anyIdentity
	}
	if r.flags&(theory.Comm|theory.Assoc) != 0 && r.frozen != nil {
		r.frozen = []int{1, 2}
	}
	if roles := r.flags & (theory.Config | theory.Object | theory.Message); roles&(roles-1) != 0 {
		r.report.errorf(r.at.Span(findAttribute(list, "config", "obj", "msg").Range), codeBadAttribute,
			"an operator takes at most one of `config`, `object` and `msg`")
	}
}

// misfit says what an attribute needs and the operator lacks, or is "".
func (r *attributeReader) misfit(name string) string {
	same := func(i, j int) bool { return r.kinds[i] == r.kinds[j] }
	switch name {
	case "assoc", "idem", "id":
		return need(r.arity() == 2 && same(0, 2) && same(1, 2), "two arguments in the kind of the result")
	case "comm":
		return need(r.arity() == 2 && same(0, 1), "two arguments in one kind")
	case "left-id":
		return need(r.arity() == 2 && same(1, 2), "two arguments, the second in the kind of the result")
	case "right-id":
		return need(r.arity() == 2 && same(0, 2), "two arguments, the first in the kind of the result")
	case "iter":
		return need(r.arity() == 1 && same(0, 1), "one argument, in the kind of the result")
	}
	return ""
}

func need(met bool, what string) string {
	if met {
		return ""
	}
	return what
}

func (r *attributeReader) readArguments(written *syntax.Attribute) {
	at := r.at.Span(written.Range)
	r.setSyntax(written)
	switch written.Name {
	case "gather":
		if len(r.gather) != r.arity() {
			r.report.errorf(at, codeBadAttribute, "`gather` has %s for %s", plural(len(r.gather), "letter"), plural(r.arity(), "argument"))
			r.gather = nil
		}
	case "strat":
		r.strat = r.positions(written, 0)
	case "frozen":
		if r.frozen = r.positions(written, 1); len(written.Args) == 0 {
			for i := range r.arity() {
				r.frozen = append(r.frozen, i+1)
			}
		}
		slices.Sort(r.frozen)
		r.frozen = slices.Compact(r.frozen)
	case "special":
		for _, hook := range written.Hooks {
			if hook.Keyword.Text == "id-hook" {
				r.hooks = append(r.hooks, theory.IDHook{Name: hook.Name.Text, Args: texts(hook.Args)})
			}
		}
	case "obj", "msg":
		if r.arity() == 0 {
			r.report.warnf(at, codeIgnoredAttribute, "`%s` has no effect on a constant", written.Keyword.Text)
			r.flags &^= flagOf[written.Name]
		}
	}
}

// positions returns the numbers of an attribute, or nil if one is out of range.
func (r *attributeReader) positions(written *syntax.Attribute, least int) []int {
	list := numbers(written.Args)
	for _, n := range list {
		if n < least || n > r.arity() {
			r.report.errorf(r.at.Span(written.Range), codeBadAttribute, "`%s` names argument %d, but the operator has %s",
				written.Keyword.Text, n, plural(r.arity(), "argument"))
			return nil
		}
	}
	return list
}

// fitSyntax returns the attributes without those that the operator's name
// cannot take, which it reports.
func fitSyntax(a *attributes, name string, arity int, at theory.Span, report *Report) *attributes {
	tokens, underscores := mixfixSyntax(name)
	if tokens != nil && underscores != arity {
		d := report.warnf(at, codeUnderscores, "`%s` has %s for %s, so it can be written only in prefix form",
			display(name), plural(underscores, "underscore"), plural(arity, "argument"))
		d.Help = "write one underscore for each argument, or none in a name of one word"
		tokens = nil
	} else if tokens == nil && (a.hasPrec || a.gather != nil) {
		report.warnf(at, codeIgnoredAttribute, "`prec` and `gather` have no effect on `%s`, which has no mixfix syntax", name)
	}
	if a.format == nil && (tokens != nil || !a.hasPrec && a.gather == nil) {
		return a
	}
	fitted := *a
	if tokens == nil {
		fitted.prec, fitted.hasPrec, fitted.gather = 0, false, nil
	}
	if want := max(len(tokens), 1) + 1; a.format != nil && len(a.format) != want {
		report.warnf(at, codeIgnoredAttribute, "the `format` of `%s` has %s, and needs %d", display(name), plural(len(a.format), "word"), want)
		fitted.format = nil
	}
	return &fitted
}
