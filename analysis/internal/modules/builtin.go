package modules

import (
	"cmp"
	"maps"
	"slices"

	"maudelens/analysis/theory"
)

// noteBuiltIn records the operators that literals and conditions are made of.
func (b *builder) noteBuiltIn(op *theory.Op) {
	var slot **theory.Op
	arity := 0
	switch op.Hook() {
	case "SystemTrue":
		slot = &b.sig.True
	case "SystemFalse":
		slot = &b.sig.False
	case "StringSymbol":
		slot = &op.Range.String
	case "QuotedIdentifierSymbol":
		slot = &op.Range.Qid
	case "FloatSymbol":
		slot = &op.Range.Float
	case "SuccSymbol":
		slot, arity = &op.Range.Successor, 1
	case "MinusSymbol":
		slot, arity = &op.Range.Minus, 1
	case "DivisionSymbol":
		slot, arity = &op.Range.Division, 2
	}
	if slot != nil && len(op.Domain) == arity && op.Poly == nil {
		*slot, b.doubtful = cmp.Or(*slot, op), b.doubtful || *slot != nil
	}
}

const zeroHook = "zeroTerm"

// noteZeros finds the zero of each kind with numbers, once its hook is known.
func (b *builder) noteZeros() {
	for _, kind := range b.sig.Kinds {
		if kind.Successor == nil {
			continue
		}
		if zero := kind.Successor.Special.TermHooks[zeroHook]; zero != nil && len(zero.Args) == 0 && zero.Sort.Kind == kind {
			kind.Zero = zero.Op
		}
	}
}

// instantiatePolymorph adds the instances for all kinds but the first, which
// has one already. They share one Special.
func (b *builder) instantiatePolymorph(d *opDecl, first *theory.Op) {
	b.sig.OpsByName[d.name] = slices.Grow(b.sig.OpsByName[d.name], len(b.sig.Kinds))
	for _, kind := range b.sig.Kinds[1:] {
		sorts, _ := b.resolveAll(d.types, kind.Top())
		op := &b.opSlab.take(1)[0]
		*op = *first
		op.Decls = append(b.declSlab.take(1)[:0], d.resolved(sorts))
		op.Domain, op.Range = b.kindsOf(op.Decls[0].Domain), op.Decls[0].Range.Kind
		b.addBranchSorts(d, op)
		// The identity of a polymorph lies in one kind only.
		op.Flags &^= theory.LeftID | theory.RightID
		b.register(op)
	}
	b.addBranchSorts(d, first)
}

// addBranchSorts gives if_then_else_fi the least sort of its branches.
func (b *builder) addBranchSorts(d *opDecl, op *theory.Op) {
	if op.Hook() != "BranchSymbol" || !slices.Contains(op.Poly, 0) {
		return
	}
	op.Decls = slices.Grow(op.Decls, len(op.Range.Sorts)-1)
	for _, sort := range op.Range.Sorts[1:] {
		sorts, _ := b.resolveAll(d.types, sort)
		op.Decls = append(op.Decls, d.resolved(sorts))
	}
}

const sortTestHook = "SortTestSymbol"

var sortTestSpecial = &theory.Special{Hook: sortTestHook, IDHooks: []theory.IDHook{{Name: sortTestHook}}}

// addSortTests declares _:: S for every sort.
func (b *builder) addSortTests() {
	if b.sig.True == nil || b.sig.False == nil || b.untested {
		return
	}
	truth, gather := b.sig.True.Decls[0].Range, []byte{'&'}
	for _, kind := range b.sig.Kinds {
		decls := append(b.declSlab.take(1)[:0], theory.OpDecl{Domain: kind.Sorts[:1:1], Range: truth})
		domain := b.kindsOf(decls[0].Domain)
		for _, sort := range kind.Sorts[1:] {
			d, op := b.sortDecls[sort.Name].test(), &b.opSlab.take(1)[0]
			*op = theory.Op{
				Name: d.name, Syntax: d.syntax, Domain: domain, Range: truth.Kind, Decls: decls,
				Gather: gather, Special: sortTestSpecial, Tested: sort,
			}
			b.register(op)
		}
	}
}

type sortTestName struct {
	sort, name string
	syntax     []string
}

// test returns the name of the sort's test, which importers share. It is
// called under the lock of the cache.
func (d *sortDecl) test() *sortTestName {
	if d.testName == nil || d.testName.sort != d.name {
		d.testName = &sortTestName{sort: d.name, name: "_::`" + constantName(d.name)}
		d.testName.syntax, _ = mixfixSyntax(d.testName.name)
	}
	return d.testName
}

// sortTest returns the operator that tests for a sort, or nil.
func (s *shape) sortTest(sort *theory.Sort) *theory.Op {
	for _, op := range s.sig.OpsByName["_::`"+constantName(sort.Name)] {
		if op.Tested == sort {
			return op
		}
	}
	return nil
}

func (s *shape) sortNames() []string { return slices.Sorted(maps.Keys(s.sig.SortsByName)) }

// Maude's default precedences.
const (
	unaryPrec = 15
	infixPrec = 41
)

// applyDefaultSyntax fills in the precedence and gathering that the source omits.
func applyDefaultSyntax(op *theory.Op) {
	tokens := op.Syntax
	if len(tokens) == 0 || len(op.Domain) == 0 {
		return
	}
	last := len(tokens) - 1
	openLeft, openRight := tokens[0] == "_", tokens[last] == "_"
	if !op.HasPrec && (openLeft || openRight) {
		if op.Prec = infixPrec; len(op.Domain) == 1 {
			op.Prec = unaryPrec
		}
	}
	if op.HasGather {
		return
	}
	op.Gather = make([]byte, 0, len(op.Domain))
	for i, token := range tokens {
		switch {
		case token != "_":
		case i == 0 || i == last || tokens[i-1] == "_" || tokens[i+1] == "_":
			op.Gather = append(op.Gather, 'E')
		default:
			op.Gather = append(op.Gather, '&')
		}
	}
	if len(op.Domain) >= 2 && openLeft && openRight && op.Prec > 0 {
		biasGathering(op)
	}
}

// biasGathering makes an infix operator nest to one side: to the right if it is
// associative, and otherwise to the only side that its sorts allow.
func biasGathering(op *theory.Op) {
	last := len(op.Domain) - 1
	if op.Flags.Has(theory.Assoc) {
		op.Gather[0] = 'e'
		return
	}
	if op.Poly != nil || op.Domain[0] != op.Range || op.Domain[last] != op.Range {
		return
	}
	switch left, right := nestsAt(op, 0), nestsAt(op, last); {
	case left && !right:
		op.Gather[last] = 'e'
	case right && !left:
		op.Gather[0] = 'e'
	}
}

func nestsAt(op *theory.Op, position int) bool {
	for _, inner := range op.Decls {
		for _, outer := range op.Decls {
			if inner.Range.Leq(outer.Domain[position]) {
				return true
			}
		}
	}
	return false
}
