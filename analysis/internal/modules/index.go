package modules

import (
	"slices"

	"maudelens/analysis/theory"
)

// An index finds the declarations of a module and of all its imports by name.
// That of an importer shares all but its additions with this one.
type index struct {
	shapes trie[uint64, bool] // by their ids, those whose declarations it has
	sorts  trie[string, *indexedSort]
	ops    trie[string, []indexedOp]
	// words has the name of each mixfix operator under one of its words, or under "" if it has none.
	words  trie[string, []string]
	labels trie[string, bool]

	// Every excerpt has these: what literals, objects and propositions are made of.
	basicSorts, basicOps *rope

	sortCount, opCount int // of declarations
	longestSort        int
	// irregular says that some operator is not preregular, and opaque that the
	// declarations have a meaning that no excerpt would keep.
	irregular, opaque bool
}

// An indexedSort is replaced, never changed.
type indexedSort struct {
	decls      []*sortDecl
	supers     *rope
	subs       *rope
	attributes []string // the operators that its class declares

	// The kinds are a union-find forest, whose roots have the other fields.
	parent     string
	size       int
	joins      *rope // the sorts with several supersorts
	overloaded *rope // the names with several declarations, one of which has a sort of the kind
	unions     *rope // the names of its associative and commutative operators
}

// An indexedOp is a declaration, with its operator in some signature, which has its identity and hooks.
type indexedOp struct {
	*opDecl
	op *theory.Op
}

func (x *index) fork() *index {
	next := *x
	next.shapes, next.sorts, next.ops, next.words = x.shapes.fork(), x.sorts.fork(), x.ops.fork(), x.words.fork()
	next.labels = x.labels.fork()
	return &next
}

// additions are what an index has gained.
type additions struct {
	count      int
	subsorts   []*subsortDecl
	overloaded []string // the names that have a new declaration among several
}

// add takes the declarations of a whole shape or of a layer, except those that it has.
func (x *index) add(s *shape, added *additions) {
	x.shapes.set(s.id, true)
	x.opaque = x.opaque || s.repaired
	classes := map[theory.Anchor]string{}
	for _, d := range s.sorts {
		if x.addSort(d) {
			added.count++
			classes[d.origin.Span.Anchor] = d.name
		}
	}
	for _, label := range s.labels {
		x.labels.set(label, true)
	}
	for _, d := range s.subsorts {
		if x.addSubsort(d) {
			added.subsorts = append(added.subsorts, d)
		}
	}
	for i, d := range s.ops {
		homonyms := x.ops.get(d.name)
		if slices.ContainsFunc(homonyms, func(old indexedOp) bool { return old.opDecl == d }) {
			continue
		}
		if added.count++; len(homonyms) > 0 {
			added.overloaded = append(added.overloaded, d.name)
		}
		x.addOp(indexedOp{d, s.opOf[i]}, homonyms)
		if class := classes[d.origin.Span.Anchor]; class != "" && len(d.types) == 2 {
			x.change(class, func(e *indexedSort) { e.attributes = append(slices.Clip(e.attributes), d.name) })
		}
	}
}

func (x *index) change(sort string, change func(*indexedSort)) {
	e := *x.sorts.get(sort)
	change(&e)
	x.sorts.set(sort, &e)
}

// kindOf returns the sort that stands for the kind of another.
func (x *index) kindOf(sort string) (string, *indexedSort) {
	for {
		e := x.sorts.get(sort)
		if e == nil || e.parent == "" {
			return sort, e
		}
		sort = e.parent
	}
}

func (x *index) changeKind(sort string, change func(*indexedSort)) {
	root, _ := x.kindOf(sort)
	x.change(root, change)
}

func (x *index) addSort(d *sortDecl) bool {
	switch old := x.sorts.get(d.name); {
	case old == nil:
		x.sorts.set(d.name, &indexedSort{decls: []*sortDecl{d}, size: 1})
	case slices.ContainsFunc(old.decls, func(other *sortDecl) bool { return sameOrigin(other.origin, d.origin) }):
		return false
	default:
		x.change(d.name, func(e *indexedSort) { e.decls = append(slices.Clip(e.decls), d) })
	}
	if (d.origin.Name == "State" || d.origin.Name == "Prop") && !x.basicSorts.has(d.name) {
		x.basicSorts = x.basicSorts.with(d.name)
	}
	x.sortCount, x.longestSort = x.sortCount+1, max(x.longestSort, len(d.name))
	return true
}

func (x *index) addSubsort(d *subsortDecl) bool {
	supers := x.sorts.get(d.sub).supers
	if supers.has(d.super) {
		return false
	}
	x.change(d.sub, func(e *indexedSort) { e.supers = e.supers.with(d.super) })
	x.change(d.super, func(e *indexedSort) { e.subs = e.subs.with(d.sub) })
	if supers != nil && supers.left == nil {
		x.changeKind(d.sub, func(e *indexedSort) { e.joins = e.joins.with(d.sub) })
	}
	small, smallKind := x.kindOf(d.sub)
	large, largeKind := x.kindOf(d.super)
	if small == large {
		return true
	}
	if smallKind.size > largeKind.size {
		small, smallKind, large = large, largeKind, small
	}
	x.change(small, func(e *indexedSort) { e.parent = large })
	x.change(large, func(e *indexedSort) {
		e.size, e.joins, e.overloaded = e.size+smallKind.size, e.joins.join(smallKind.joins), e.overloaded.join(smallKind.overloaded)
		e.unions = e.unions.join(smallKind.unions)
	})
	return true
}

func (x *index) addOp(d indexedOp, homonyms []indexedOp) {
	x.opCount++
	// The first importer to extend a list does so in place, so that a chain shares one.
	if n := len(homonyms); n < cap(homonyms) && homonyms[:n+1][n].opDecl != nil {
		homonyms = slices.Clip(homonyms)
	}
	x.ops.set(d.name, append(homonyms, d))
	if len(d.syntax) > 1 && !slices.ContainsFunc(homonyms, func(old indexedOp) bool { return old.syntax != nil }) {
		x.addWords(d.opDecl)
	}
	if len(homonyms) == 1 {
		x.noteOverloaded(homonyms[0].opDecl)
	}
	if len(homonyms) > 0 {
		x.noteOverloaded(d.opDecl)
	}
	if d.flags.Has(theory.Assoc|theory.Comm) && d.poly == nil {
		x.changeKind(d.types[len(d.types)-1].sort, func(e *indexedSort) { e.unions = e.unions.with(d.name) })
	}
	if isBasic(d.opDecl) && !x.basicOps.has(d.name) {
		x.basicOps = x.basicOps.with(d.name)
	}
	x.opaque = x.opaque || isOpaque(d.op)
}

// addWords lists an operator under its rarest word.
func (x *index) addWords(d *opDecl) {
	rarest, names := "", x.words.get("")
	for _, word := range d.syntax {
		if others := x.words.get(word); word != "_" && (rarest == "" || len(others) < len(names)) {
			rarest, names = word, others
		}
	}
	x.words.set(rarest, append(slices.Clip(names), d.name))
}

func (x *index) noteOverloaded(d *opDecl) {
	for _, t := range d.types {
		if root, kind := x.kindOf(t.sort); kind != nil && (kind.overloaded == nil || kind.overloaded.name != d.name) {
			x.change(root, func(e *indexedSort) { e.overloaded = e.overloaded.with(d.name) })
		}
	}
}

// basicHooks are those of the operators that a text may use without naming them.
var basicHooks = []string{
	"SystemTrue", "SystemFalse", "StringSymbol", "QuotedIdentifierSymbol", "FloatSymbol",
	"SuccSymbol", "MinusSymbol", "DivisionSymbol", "SMT_NumberSymbol", objectConstructorHook,
}

func isBasic(d *opDecl) bool {
	return d.origin.Name == "_|=_" || len(d.hooks) > 0 && slices.Contains(basicHooks, d.hooks[0].Name)
}

// isOpaque reports whether an operator makes the meaning of a text depend on
// declarations that the text does not name.
func isOpaque(op *theory.Op) bool {
	switch {
	case op.Poly != nil:
		return op.Identity != nil || len(op.Poly) == 1 && op.Poly[0] == 0
	case op.Hook() == objectConstructorHook:
		return op.Special.OpHooks[attributeSetHook] != nil
	case namesConnectives(op):
		hooks := op.Special.OpHooks
		satisfies := hooks["satisfiesSymbol"]
		return satisfies != nil && satisfies.Decls[0].Origin.Name != "_|=_" || !MayBeFormula(hooks["untilSymbol"].Decls[0].Range)
	}
	return op.Hook() == "Bubble"
}

// indexed returns the index of a shape, which it makes on first use.
func (s *shape) indexed() *index {
	if l := s.layer; l != nil {
		if l.index == nil {
			l.index = l.imports.fork()
			l.index.add(l.own, &additions{})
		}
		return l.index
	}
	if s.index == nil {
		s.index = &index{irregular: s.irregular()}
		s.index.add(s, &additions{})
	}
	return s.index
}

// irregular reports whether some operator is not preregular.
func (s *shape) irregular() bool {
	if s.regularity == unchecked {
		s.regularity = regular
		if slices.ContainsFunc(s.sig.Ops, func(op *theory.Op) bool { return FindIrregularity(op) != nil }) {
			s.regularity = irregular
		}
	}
	return s.regularity == irregular
}

type regularity uint8

const (
	unchecked regularity = iota
	regular
	irregular
)
