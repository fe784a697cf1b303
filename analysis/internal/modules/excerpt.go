package modules

import (
	"slices"
	"sync"

	"maudelens/analysis/internal/mixfix"
	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// An excerpt gathers those imported declarations that bear on the text of a
// module. With them the text has the same readings and the same faults as with
// all: each operator has all its declarations, and the sorts keep their order and kinds.
type excerpt struct {
	*index
	declarations

	words     map[string]bool // the tokens of the text
	sortTaken map[string]*indexedSort
	named     map[string]bool // the names of operators
	pending   []indexedOp     // their declarations that wait for the kind of an argument
	kindTaken map[*indexedSort]bool
	distinct  []string // the keys of words, in order
	sortNames []string
	// kin gives, for each sort, the next of the same kind in a ring. What connects them may have been left out.
	kin    map[string]string
	fixups []*theory.Op
}

// excerpts recycles the tables, which are larger than what they gather.
var excerpts = sync.Pool{New: func() any {
	return &excerpt{words: map[string]bool{}, sortTaken: map[string]*indexedSort{}, named: map[string]bool{}, kindTaken: map[*indexedSort]bool{}, kin: map[string]string{}}
}}

func (x *excerpt) release() {
	const most = 256 // names, past which clearing costs small modules too much
	if max(len(x.words), len(x.sortTaken), len(x.named), len(x.pending)/4) > most {
		return
	}
	clear(x.words)
	clear(x.sortTaken)
	clear(x.named)
	clear(x.kindTaken)
	clear(x.kin)
	*x = excerpt{
		words: x.words, sortTaken: x.sortTaken, named: x.named, kindTaken: x.kindTaken, kin: x.kin,
		pending: x.pending[:0], distinct: x.distinct[:0], sortNames: x.sortNames[:0], declarations: declarations{sorts: x.declarations.sorts[:0], ops: x.declarations.ops[:0]},
	}
	excerpts.Put(x)
}

// excerptFor returns the imports that a definition needs.
func (l *layer) excerptFor(def *Definition) *excerpt {
	x := excerpts.Get().(*excerpt)
	x.index = l.imports
	x.takeNamed(def)
	for name := range x.basicSorts.all() {
		x.takeSort(name)
	}
	for name := range x.basicOps.all() {
		x.takeOp(name)
	}
	for _, name := range l.disturbed {
		x.takeOp(name)
	}
	for _, d := range l.added.subsorts {
		x.takeSort(d.sub)
		x.takeSort(d.super)
	}
	overloads := x.takeOverloadedBy(def) || len(l.disturbed) > 0
	for known := -1; known < len(x.sortNames)+len(x.named); {
		known = len(x.sortNames) + len(x.named)
		x.takeApplicable()
		x.takeClasses()
	}
	// New subsorts may put any sort that the module names into the kind of an argument.
	if overloads {
		x.takeJoins()
	}
	x.takeOrder()
	x.linkKin()
	return x
}

// takeNamed takes what the tokens of a definition may name.
func (x *excerpt) takeNamed(def *Definition) {
	x.distinct = append(x.distinct, "") // the operators without a word are under ""
	for _, list := range [...][]Placed{def.decls, def.statements} {
		for _, p := range list {
			if _, ok := p.Decl.(*syntax.Import); ok {
				continue
			}
			tokens := p.Decl.Base().Tokens
			for i := 1; i < len(tokens); i++ {
				text := tokens[i].Text
				fresh := !x.words[text]
				if fresh {
					x.words[text], x.distinct = true, append(x.distinct, text)
					mixfix.OperatorsNamed(text, x.name)
				}
				if fresh || i+1 < len(tokens) && tokens[i+1].Text == "{" {
					mixfix.SortsNamed(tokens[i:], x.longestSort, x.takeSort)
				}
			}
		}
	}
	for _, word := range x.distinct {
		for _, name := range x.index.words.get(word) {
			if !x.named[name] && slices.ContainsFunc(x.index.ops.get(name), x.isSpelled) {
				x.name(name)
			}
		}
	}
}

// isSpelled reports whether the text has all the words of a mixfix form.
func (x *excerpt) isSpelled(d indexedOp) bool {
	return d.syntax != nil && !slices.ContainsFunc(d.syntax, func(word string) bool { return word != "_" && !x.words[word] })
}

func (x *excerpt) takeSort(name string) {
	if x.sortTaken[name] != nil {
		return
	}
	if e := x.index.sorts.get(name); e != nil {
		x.sortTaken[name], x.sortNames = e, append(x.sortNames, name)
		x.declarations.sorts = append(x.declarations.sorts, e.decls...)
		_, kind := x.kindOf(name)
		x.kindTaken[kind] = true
	}
}

// name notes that the text may use the operators with a name.
func (x *excerpt) name(name string) {
	if homonyms := x.index.ops.get(name); homonyms != nil && !x.named[name] {
		x.named[name], x.pending = true, append(x.pending, homonyms...)
	}
}

// takeOp takes all the operators with a name.
func (x *excerpt) takeOp(name string) {
	x.name(name)
	for _, d := range x.index.ops.get(name) {
		for _, t := range d.types {
			x.takeSort(t.sort)
		}
	}
}

// takeApplicable takes the named operators, except those with an argument of a
// kind that no term in the text can have.
func (x *excerpt) takeApplicable() {
	lacksKind := func(t typeName) bool {
		if t.sort == "" || x.sortTaken[t.sort] != nil {
			return false
		}
		_, kind := x.kindOf(t.sort)
		return !x.kindTaken[kind]
	}
	waiting := 0
	for i := 0; i < len(x.pending); i++ {
		d := x.pending[i]
		if slices.ContainsFunc(d.types[:len(d.types)-1], lacksKind) {
			x.pending[waiting] = d
			waiting++
			continue
		}
		x.declarations.ops = append(x.declarations.ops, d.opDecl)
		for _, t := range d.types {
			x.takeSort(t.sort)
		}
		if len(x.fixups) == 0 || x.fixups[len(x.fixups)-1] != d.op {
			x.takeFixup(d.op)
		}
	}
	x.pending = x.pending[:waiting]
}

// takeFixup takes the identity of an operator, and the zero of a successor.
func (x *excerpt) takeFixup(op *theory.Op) {
	var zero *theory.Term
	if op.Special != nil {
		zero = op.Special.TermHooks[zeroHook]
	}
	if op.Identity == nil && zero == nil {
		return
	}
	x.fixups = append(x.fixups, op)
	x.takeCounterpart(op)
	for _, t := range [...]*theory.Term{op.Identity, zero} {
		if t != nil {
			t.Walk(func(sub *theory.Term) bool { x.takeCounterpart(sub.Op); return true })
		}
	}
}

// takeCounterpart takes the names by which a translator looks for an operator.
func (x *excerpt) takeCounterpart(op *theory.Op) {
	if op == nil {
		return
	}
	x.name(op.Name)
	x.takeSort(op.Range.Sorts[1].Name)
	for _, kind := range op.Domain {
		x.takeSort(kind.Sorts[1].Name)
	}
}

// takeJoins takes the sorts of those kinds that have several supersorts, which tell
// whether an operator is preregular. Any other is accepted by the same
// declarations as its supersort, unless one names it.
func (x *excerpt) takeJoins() {
	done := map[*indexedSort]bool{}
	for _, sort := range x.sortNames {
		if _, kind := x.kindOf(sort); kind.joins != nil && !done[kind] {
			done[kind] = true
			for name := range kind.joins.all() {
				x.takeSort(name)
			}
		}
	}
}

// takeOverloadedBy takes the names that the module declares, and reports whether any has several declarations.
func (x *excerpt) takeOverloadedBy(def *Definition) (overloads bool) {
	declared := map[string]bool{}
	declare := func(name string) {
		if declared[name] || x.index.ops.get(name) != nil {
			overloads = true
			x.name(name)
		}
		declared[name] = true
	}
	for _, p := range def.decls {
		switch decl := p.Decl.(type) {
		case *syntax.OpDecl:
			for _, name := range decl.Names {
				declare(name.Text)
			}
		case *syntax.ClassDecl:
			declare(constantName(decl.Name.Text))
			for _, field := range decl.Fields {
				declare(attributeName(field.Name.Text))
			}
		}
	}
	return overloads
}

// takeClasses takes the sort of attributes with its union, and the attributes of the classes
// whose objects the module may build, with those of their superclasses.
func (x *excerpt) takeClasses() {
	i := slices.IndexFunc(x.declarations.ops, isObjectConstructor)
	if i < 0 {
		return
	}
	types := x.declarations.ops[i].types
	for name := range x.sortTaken[types[2].sort].subs.all() {
		x.takeSort(name)
	}
	_, attributes := x.kindOf(types[2].sort)
	for name := range attributes.unions.all() {
		x.takeOp(name)
	}
	classes, _ := x.kindOf(types[1].sort)
	for i := 0; i < len(x.sortNames); i++ {
		e := x.sortTaken[x.sortNames[i]]
		for _, name := range e.attributes {
			x.takeOp(name)
		}
		if kind, _ := x.kindOf(x.sortNames[i]); kind == classes {
			for super := range e.supers.all() {
				x.takeSort(super)
			}
		}
	}
}

// takeOrder puts each sort below the nearest of its supersorts that were taken.
func (x *excerpt) takeOrder() {
	var passed map[*indexedSort]string // for a sort with several supersorts, the last one to go through it
	var climb func(sub string, e *indexedSort)
	climb = func(sub string, e *indexedSort) {
		for super := range e.supers.all() {
			above := x.sortTaken[super]
			for above == nil {
				next := x.index.sorts.get(super)
				if next.supers == nil || passed[next] == sub {
					break
				}
				if next.supers.left != nil {
					if passed == nil {
						passed = map[*indexedSort]string{}
					}
					passed[next] = sub
					climb(sub, next)
					break
				}
				super = next.supers.name
				above = x.sortTaken[super]
			}
			if above != nil {
				x.subsorts = append(x.subsorts, &subsortDecl{sub: sub, super: super})
			}
		}
	}
	for _, name := range x.sortNames {
		climb(name, x.sortTaken[name])
	}
}

func (x *excerpt) linkKin() {
	next, last := x.kin, map[string]string{}
	for _, name := range x.sortNames {
		kind, _ := x.kindOf(name)
		if other := last[kind]; other == "" {
			next[name] = name
		} else {
			next[name], next[other] = next[other], name
		}
		last[kind] = name
	}
}
