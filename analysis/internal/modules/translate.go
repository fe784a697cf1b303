package modules

import "maudelens/analysis/theory"

// A translator rebuilds terms, strategies and statements in another signature,
// by a morphism or, when that is nil, by the names they have.
type translator struct {
	to    *shape
	via   *morphism
	sorts map[*theory.Sort]*theory.Sort
	ops   map[*theory.Op]resolvedImage

	// substitute, if set, gives the value of a variable or else nil.
	substitute func(*theory.Term) *theory.Term
	inner      *translator // for the right sides of mappings
	// failed is set when a symbol has no image, which only an error elsewhere
	// causes, or when an image is too large.
	failed bool
	// unfolded is set when an operator has become a term. Those share their
	// arguments, so they may be far larger than the memory that they take.
	unfolded bool
	lost     []*theory.Statement // those that have no image
}

type resolvedImage struct {
	op *theory.Op
	image
}

func newTranslator(to *shape, via *morphism) *translator {
	return &translator{to: to, via: via, sorts: map[*theory.Sort]*theory.Sort{}, ops: map[*theory.Op]resolvedImage{}}
}

func (t *translator) sort(s *theory.Sort) *theory.Sort {
	if s == nil {
		return nil
	}
	found, ok := t.sorts[s]
	if !ok {
		name := nameOfType(s)
		found = t.to.resolve(typeName{t.via.sortName(name.sort), name.kind})
		t.sorts[s] = found
	}
	t.failed = t.failed || found == nil
	return found
}

func (t *translator) op(op *theory.Op) resolvedImage {
	found, ok := t.ops[op]
	if ok {
		return found
	}
	if op.Tested != nil {
		if sort := t.sort(op.Tested); sort != nil {
			found.op = t.to.sortTest(sort)
		}
	} else if found.image = t.via.opImage(op); found.term == nil {
		found.op = t.to.counterpart(op, found.name, t.via)
	}
	t.ops[op] = found
	return found
}

func (t *translator) opOrNil(op *theory.Op) *theory.Op { return t.op(op).op }

func (t *translator) termOrNil(term *theory.Term) *theory.Term {
	t.failed = false
	result := t.term(term)
	if t.failed || t.unfolded && oversized(&theory.Statement{Left: result}) {
		return nil
	}
	return result
}

func (t *translator) strategyOrNil(s *theory.Strategy) *theory.Strategy {
	t.failed = false
	if result := t.strategy(s); !t.failed {
		return result
	}
	return nil
}

func (t *translator) terms(terms []*theory.Term) []*theory.Term {
	if len(terms) == 0 {
		return nil
	}
	images := make([]*theory.Term, len(terms))
	for i, term := range terms {
		images[i] = t.term(term)
	}
	return images
}

func (t *translator) term(term *theory.Term) *theory.Term {
	if term == nil {
		return nil
	}
	if term.IsVariable() && t.substitute != nil {
		if value := t.substitute(term); value != nil {
			return value
		}
	}
	result := *term
	if term.IsVariable() {
		result.Sort = t.sort(term.Sort)
		return &result
	}
	to := t.op(term.Op)
	result.Op, result.Args = to.op, t.terms(term.Args)
	switch {
	case t.failed || to.op == nil && to.term == nil:
		t.failed = true
		return nil
	case to.op == nil,
		len(term.Args) > len(to.op.Domain) && !to.op.Flags.Has(theory.Assoc),
		term.Count != nil && !to.op.Flags.Has(theory.Iter):
		return t.unfold(&result, to)
	}
	result.Sort = leastSort(&result)
	return &result
}

// unfold applies an image that takes neither a flat list of arguments nor a count.
func (t *translator) unfold(term *theory.Term, to resolvedImage) *theory.Term {
	t.unfolded = true
	one := func(args ...*theory.Term) *theory.Term {
		if t.failed {
			return nil
		}
		if to.op == nil {
			inner := t.substituting(to.params, args)
			result := inner.term(to.term)
			t.failed = inner.failed
			return result
		}
		result := apply(to.op, args...)
		result.Span = term.Span
		return result
	}
	arity := len(to.params)
	if to.op != nil {
		arity = len(to.op.Domain)
	}
	args := term.Args
	for n := len(args); n > arity; n-- {
		args = append(args[:n-2], one(args[n-2], args[n-1]))
	}
	result := one(args...)
	if term.Count != nil {
		t.failed = t.failed || !term.Count.IsInt64() || term.Count.Int64() > maxTermSize
		for i := int64(1); !t.failed && i < term.Count.Int64(); i++ {
			result = one(result)
		}
	}
	return result
}

// substituting returns a translator for the right side of a mapping. Its other
// variables, which a strategy may bind, get names that no caller can be using.
func (t *translator) substituting(params []string, args []*theory.Term) *translator {
	if t.inner == nil {
		t.inner = newTranslator(t.to, nil)
	}
	inner := t.inner
	inner.failed = false
	inner.substitute = func(variable *theory.Term) *theory.Term {
		for i, name := range params {
			if name == variable.Text {
				return args[i]
			}
		}
		local := *variable
		local.Text, local.Sort = variable.Text+"#", inner.sort(variable.Sort)
		return &local
	}
	return inner
}

func (t *translator) condition(condition theory.Condition) theory.Condition {
	var result theory.Condition
	for _, f := range condition {
		f.Left, f.Right, f.Sort = t.term(f.Left), t.term(f.Right), t.sort(f.Sort)
		result = append(result, f)
	}
	return result
}

func (t *translator) strategy(s *theory.Strategy) *theory.Strategy {
	if s == nil {
		return nil
	}
	result := *s
	result.Args, result.Pattern, result.Condition = t.terms(s.Args), t.term(s.Pattern), t.condition(s.Condition)
	result.Subs, result.Bindings, result.Weight = nil, nil, t.term(s.Weight)
	for _, sub := range s.Subs {
		result.Subs = append(result.Subs, t.strategy(sub))
	}
	for _, b := range s.Bindings {
		// The variable is the rule's, so no substitution applies to it.
		variable := *b.Variable
		variable.Sort = t.sort(variable.Sort)
		result.Bindings = append(result.Bindings, theory.Binding{Variable: &variable, Value: t.term(b.Value)})
	}
	if s.Form == theory.Apply {
		result.Name.Text = t.via.label(s.Name.Text)
	}
	if s.Strat == nil || t.failed {
		return &result
	}
	to := t.via.stratImage(s.Strat)
	if to.strategy != nil {
		inner := t.substituting(to.params, result.Args)
		expression := inner.strategy(to.strategy)
		t.failed = inner.failed
		return expression
	}
	result.Strat, result.Name.Text = t.to.stratCounterpart(s.Strat, to.name, t.via), to.name
	t.failed = result.Strat == nil
	return &result
}

// statement returns the image of a statement, or nil if it has none.
func (t *translator) statement(s *theory.Statement) *theory.Statement {
	t.failed, t.unfolded = false, false
	result := *s
	result.Label.Text = t.via.label(s.Label.Text)
	result.Left, result.Right, result.Sort = t.term(s.Left), t.term(s.Right), t.sort(s.Sort)
	result.Call, result.Body = t.strategy(s.Call), t.strategy(s.Body)
	result.Condition, result.Print = t.condition(s.Condition), nil
	for _, item := range s.Print {
		result.Print = append(result.Print, theory.PrintItem{Text: item.Text, Variable: t.term(item.Variable)})
	}
	if t.failed || t.unfolded && oversized(&result) {
		t.lost = append(t.lost, s)
		return nil
	}
	// The definition of a strategy that is mapped to an expression has nothing to define.
	if s.Call != nil && t.via.stratImage(s.Call.Strat).strategy != nil {
		return nil
	}
	return &result
}
