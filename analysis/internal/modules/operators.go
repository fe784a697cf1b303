package modules

import (
	"slices"
	"strings"

	"maudelens/analysis/internal/mixfix"
	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// laterWork is an attribute with terms, which need the whole signature.
type laterWork struct {
	op        *theory.Op
	at        Placed
	attribute *syntax.Attribute
}

func metadataOf(list []syntax.Attribute) string {
	if a := findAttribute(list, "metadata"); a != nil && len(a.Args) == 1 && len(a.Args[0].Text) >= 2 {
		return mixfix.Unquote(a.Args[0].Text)
	}
	return ""
}

func (d *declarer) declareOps(p Placed, decl *syntax.OpDecl) {
	template, kinds, ok := d.profile(p, decl)
	if !ok || decl.Broken {
		d.gaps.all = d.gaps.all || decl.Broken && !decl.Result.Present()
		for _, name := range decl.Names {
			d.gaps.loseOp(name.Text)
		}
		return
	}
	var faults Report
	reader := attributeReader{template.attributes, &faults, p, kinds}
	reader.read(decl.Attributes)
	d.report.add(d.gaps.unsure(), faults.Shown...)
	if decl.Message && len(decl.Domain) > 0 {
		template.flags |= theory.Message
	}
	template.ctor = decl.Message || findAttribute(decl.Attributes, "ctor") != nil
	template.ditto = findAttribute(decl.Attributes, "ditto") != nil
	template.metadata = metadataOf(decl.Attributes)
	for _, name := range decl.Names {
		one := template
		one.name, one.origin = name.Text, d.origin(name.Text, p.Span(name.Range))
		one.attributes = fitSyntax(one.attributes, name.Text, len(decl.Domain), one.origin.Span, &d.report)
		if faults.failed() {
			d.gaps.loseOp(name.Text)
		}
		d.declareOp(p, decl, &one)
	}
}

// profile resolves the sorts of a declaration.
func (d *declarer) profile(p Placed, decl *syntax.OpDecl) (template opDecl, kinds []*theory.Kind, ok bool) {
	arity := len(decl.Domain)
	template = opDecl{attributes: &attributes{}, types: make([]typeName, arity+1), provenance: d.provenance}
	if written := findAttribute(decl.Attributes, "poly"); written != nil {
		reader := attributeReader{template.attributes, &d.report, p, make([]*theory.Kind, arity+1)}
		if template.poly = reader.positions(written, 0); template.poly == nil {
			return template, nil, false
		}
	}
	kinds, ok = make([]*theory.Kind, arity+1), true
	for i := range kinds {
		t := decl.Result
		if i < arity {
			t = decl.Domain[i]
		}
		if slices.Contains(template.poly, (i+1)%(arity+1)) {
			continue
		}
		sort := d.typeOf(p, t)
		if sort == nil {
			ok = false
			continue
		}
		template.types[i], kinds[i] = nameOfType(sort), sort.Kind
		template.types[i].kind = template.types[i].kind || decl.Partial
	}
	return template, kinds, ok
}

func (d *declarer) declareOp(p Placed, decl *syntax.OpDecl, one *opDecl) {
	op := d.declareResolved(one)
	if op == nil {
		return
	}
	d.checkParameterOverload(one, op)
	if one.ditto {
		d.checkDitto(p, decl, op)
		return
	}
	for i := range decl.Attributes {
		if a := &decl.Attributes[i]; a.Name == "special" || flagOf[a.Name]&op.Flags&anyIdentity != 0 {
			d.later = append(d.later, laterWork{op, p, a})
		}
	}
}

// declareResolved adds a declaration of the module's own.
func (d *declarer) declareResolved(one *opDecl) *theory.Op {
	if !d.hasRoomFor(one) {
		return nil
	}
	one.setName(one.name)
	op, index := d.addOp(one, one.origin.Span)
	if op == nil {
		return nil
	}
	d.declared.Ops = append(d.declared.Ops, theory.DeclaredOp{Op: op, Index: index})
	return op
}

func (d *declarer) checkDitto(p Placed, decl *syntax.OpDecl, op *theory.Op) {
	if len(op.Decls) == 1 {
		fault := failure(p.Span(findAttribute(decl.Attributes, "ditto").Range), codeBadAttribute,
			"`ditto` has no earlier declaration of `%s` in the same kinds to refer to", display(op.Name))
		fault.Help = "write the attributes out, or relate the sorts by subsorts"
		d.report.add(d.gaps.unsure() || d.gaps.words[op.Name], fault)
		d.gaps.loseOp(op.Name)
		return
	}
	for _, a := range decl.Attributes {
		if a.Name != "ditto" && a.Name != "ctor" && a.Name != "metadata" && a.Name != "poly" {
			d.report.warnf(p.Span(a.Range), codeIgnoredAttribute, "`%s` has no effect beside `ditto`", a.Keyword.Text)
		}
	}
}

// checkParameterOverload refuses to extend an operator that a view will replace.
func (d *declarer) checkParameterOverload(one *opDecl, op *theory.Op) {
	if len(d.free) == 0 || len(op.Decls) == 1 {
		return
	}
	if first := d.ops[slices.Index(d.opOf, op)]; first.parameter != "" {
		fault := d.report.errorf(one.origin.Span, codeBadParameter, "`%s` overloads an operator of the parameter `%s` in the same kinds",
			display(op.Name), first.parameter)
		fault.Help, fault.Related = "give it another name", note(first.origin.Span, "the parameter's operator")
	}
}

// fixUp reads the identities and hooks. Hooks go first, and need no grammar
// when they name a constant, because the grammar needs the zero of each kind.
func (d *declarer) fixUp() {
	var pending []func()
	for _, work := range d.later {
		for i := range work.attribute.Hooks {
			if rest := d.readHook(work, &work.attribute.Hooks[i]); rest != nil {
				pending = append(pending, rest)
			}
		}
	}
	d.noteZeros()
	for _, rest := range pending {
		rest()
	}
	for _, work := range d.later {
		if work.attribute.Name != "special" {
			d.readIdentity(work)
		}
	}
}

// readHook sets a hook, or returns the function that does so with the grammar.
func (d *declarer) readHook(work laterWork, hook *syntax.Hook) (rest func()) {
	special, name := work.op.Special, hook.Name.Text
	switch {
	case special == nil:
	case hook.Keyword.Text == "op-hook":
		op := d.hookedOp(hook.Args)
		if setHook(&special.OpHooks, name, op); op == nil {
			d.report.add(d.gaps.any(), failure(work.at.Span(hook.Name.Range), codeBadAttribute, "the op-hook `%s` names no operator", name))
		}
	case hook.Keyword.Text == "term-hook":
		constant := d.constant(work.at, hook.Args, work.op.Range)
		if setHook(&special.TermHooks, name, constant); constant == nil {
			return func() { setHook(&special.TermHooks, name, d.parseTerm(work.at, hook.Args, nil)) }
		}
	}
	return nil
}

// hookedOp returns the operator of "name : Domain ~> Range", or nil.
func (d *declarer) hookedOp(tokens []syntax.Token) *theory.Op {
	words := texts(tokens)
	colon := len(words) - 1
	for colon > 0 && words[colon] != ":" {
		colon--
	}
	if colon <= 0 {
		return nil
	}
	names := joinSortNames(words[colon+1:])
	arrow := slices.IndexFunc(names, func(name string) bool { return name == "~>" || name == "->" })
	if arrow < 0 || arrow == len(names)-1 {
		return nil
	}
	// Maude ignores whatever follows the range.
	var kinds []*theory.Kind
	for _, name := range append(names[:arrow], names[arrow+1]) {
		kinds = append(kinds, kindOf(d.sig.SortsByName[name]))
	}
	return d.findOp(joinOpName(words[:colon]), kinds[:arrow], kinds[arrow], false)
}

func kindOf(sort *theory.Sort) *theory.Kind {
	if sort == nil {
		return nil
	}
	return sort.Kind
}

// joinSortNames joins the tokens of each structured name in a list of sorts.
func joinSortNames(words []string) []string {
	var names []string
	depth := 0
	for _, word := range words {
		if word == "{" {
			depth++
		}
		if depth > 0 && len(names) > 0 {
			names[len(names)-1] += word
		} else {
			names = append(names, unescaper.Replace(word))
		}
		if word == "}" {
			depth--
		}
	}
	return names
}

// joinOpName returns the single token that Maude makes of an operator's name.
func joinOpName(words []string) string {
	var b strings.Builder
	separate := false
	for _, word := range words {
		if isSpecial(word[0]) || separate && word[0] != '_' && word[0] != '`' {
			b.WriteByte('`')
		}
		b.WriteString(word)
		last := word[len(word)-1]
		separate = last != '_' && !isSpecial(last)
	}
	return b.String()
}

// constant returns the term for a lone constant of a kind, or nil. Most
// identities are such, and a library module then needs no grammar.
func (d *declarer) constant(p Placed, tokens []syntax.Token, kind *theory.Kind) *theory.Term {
	if len(tokens) != 1 {
		return nil
	}
	op := d.findOp(tokens[0].Text, nil, kind, false)
	if op == nil {
		return nil
	}
	at := p.Span(tokens[0].Range)
	return &theory.Term{Op: op, Sort: op.LeastSort(), Span: at, Marks: []theory.Range{at.Range}}
}

func (d *declarer) parseTerm(p Placed, tokens []syntax.Token, kind *theory.Kind) *theory.Term {
	term, findings := d.scope().Term(mixfix.Run{Tokens: tokens, Anchor: p.Anchor}, kind)
	d.report.add(d.explains(tokens), findings...)
	return term
}

func (d *declarer) readIdentity(work laterWork) {
	op, tokens := work.op, work.attribute.Args
	kind := op.Domain[0]
	if !op.Flags.Has(theory.LeftID) {
		kind = op.Domain[1]
	}
	identity := d.constant(work.at, tokens, kind)
	if identity == nil {
		identity = d.parseTerm(work.at, tokens, kind)
	}
	if identity == nil {
		return
	}
	d.references = appendTermReferences(d.references, identity)
	at := work.at.Span(syntax.Extent(tokens))
	switch {
	case len(variablesOf(identity)) > 0:
		d.report.errorf(at, codeBadAttribute, "an identity cannot have variables")
	case identity.Op == op && op.Flags.Has(theory.Assoc):
		d.report.errorf(at, codeBadAttribute, "the associative `%s` cannot be on top of its own identity", display(op.Name))
	case op.Identity == nil:
		op.Identity = identity
	case !equalTerms(op.Identity, identity):
		d.report.errorf(at, codeClashingAttributes, "the declarations of `%s` in the same kinds have different identities", display(op.Name)).
			Related = note(op.Identity.Span, "the other identity")
	}
}
