package modules

import (
	"slices"
	"sync"
	"sync/atomic"

	"maudelens/analysis/internal/mixfix"
	"maudelens/analysis/theory"
)

// A builder makes a shape. It takes sorts and subsorts until closeSorts, then
// operators and strategies until closeOps, and then identities and hooks.
type builder struct {
	*shape
	serial       uint64
	parts        []part
	subsortBlame []theory.Span // parallel to subsorts
	attributesOf []*attributes // by the ID of an operator
	polymorphs   []int         // indices in ops

	// These serve an excerpt.
	kin      map[string]string // another sort in the kind of each
	untested bool              // it needs no sort tests
	doubtful bool              // the order of the imports decides something

	opSlab   slab[theory.Op]
	declSlab slab[theory.OpDecl]
	sortSlab slab[*theory.Sort]
	kindSlab slab[*theory.Kind]
	nameSlab slab[*theory.Op]
}

var builders atomic.Uint64

// A slab hands out small slices from large ones. A module that imports the
// metalevel has over a thousand operators, and every module has its own.
type slab[T any] struct {
	free []T
	used int
}

// reserve makes room for a number that will probably be taken.
func (s *slab[T]) reserve(n int) {
	if n > len(s.free) {
		s.free = make([]T, n)
	}
}

func (s *slab[T]) take(n int) []T {
	if n > len(s.free) {
		s.free = make([]T, max(n, min(s.used/8, 256)+2))
	}
	taken := s.free[:n:n]
	s.free, s.used = s.free[n:], s.used+n
	return taken
}

// A part is a shape whose declarations another takes, with the span to blame
// when they do not fit with the others.
type part struct {
	*shape
	blame theory.Span
	// derived says that it is no module's name, and indirect that it is imported through a layer.
	derived, indirect bool
}

func newBuilder(id uint64, name string, t traits, parts []part) *builder {
	// The largest part is usually most of the whole.
	var sorts, subsorts, decls, ops, names int
	for _, p := range parts {
		sorts, subsorts, decls = max(sorts, len(p.sorts)), max(subsorts, len(p.subsorts)), max(decls, len(p.ops))
		if p.partial {
			// With the tops of kinds, the sort tests and the polymorphs.
			x := p.layer.imports
			sorts, decls, ops, names = max(sorts, 2*x.sortCount), max(decls, x.opCount), max(ops, x.opCount+2*x.sortCount), max(names, x.opCount+x.sortCount)
		}
		if ops, names = max(ops, decls), max(names, decls); p.sig != nil {
			sorts, ops, names = max(sorts, len(p.sig.Sorts)), max(ops, len(p.sig.Ops)), max(names, len(p.sig.OpsByName))
		}
	}
	b := &builder{serial: builders.Add(1), parts: unfold(parts), subsortBlame: roomFor[theory.Span](subsorts), attributesOf: roomFor[*attributes](decls), shape: &shape{
		id: id, name: name, traits: t, sortDecls: make(map[string]*sortDecl, sorts),
		declarations: declarations{sorts: roomFor[*sortDecl](sorts), subsorts: roomFor[*subsortDecl](subsorts), ops: roomFor[*opDecl](decls)},
		opOf:         roomFor[*theory.Op](decls),
		sig: &theory.Signature{
			Sorts: roomFor[*theory.Sort](sorts), Ops: roomFor[*theory.Op](ops),
			SortsByName:  make(map[string]*theory.Sort, sorts),
			OpsByName:    make(map[string][]*theory.Op, names+names/8),
			StratsByName: map[string][]*theory.Strat{},
		},
	}}
	s := b.shape
	s.grammar = sync.OnceValue(func() *mixfix.Grammar { return mixfix.NewGrammar(s.sig) })
	s.scope = sync.OnceValue(func() *mixfix.Scope { return s.scopeWith(s.variables) })
	for _, p := range parts {
		b.depth, b.repaired = max(b.depth, p.depth), b.repaired || p.repaired
		b.gaps.inherit(&p.gaps)
	}
	for _, p := range b.parts {
		b.takeSorts(&p.declarations, p.blame)
	}
	return b
}

func roomFor[T any](n int) []T { return make([]T, 0, n+n/8+8) }

func (b *builder) takeSorts(from *declarations, blame theory.Span) {
	for _, d := range from.sorts {
		b.addSort(d)
	}
	for _, d := range from.subsorts {
		b.addSubsort(d, blame)
	}
	b.labels, b.looseLabels = append(b.labels, from.labels...), union(b.looseLabels, from.looseLabels)
}

// openOps closes the sorts, and takes the operators and strategies of the parts.
func (b *builder) openOps() {
	b.closeSorts()
	// Most declarations of the largest part are operators of their own.
	decls := 0
	for _, p := range b.parts {
		decls = max(decls, len(p.ops))
	}
	b.opSlab.reserve(decls * 3 / 4)
	b.declSlab.reserve(decls * 3 / 4)
	b.nameSlab.reserve(decls)
	b.sortSlab.reserve(3 * decls)
	b.kindSlab.reserve(2 * decls)
	for _, p := range b.parts {
		b.takeOps(&p.declarations, p.blame)
	}
}

func (b *builder) takeOps(from *declarations, blame theory.Span) {
	for _, d := range from.ops {
		if d.takenBy != b.serial {
			d.takenBy = b.serial
			b.addOp(d, blame)
		}
	}
	for _, d := range from.strats {
		b.addStrat(d)
	}
}

// resolveAll returns the sorts of a declaration, with any for the polymorphic positions.
func (b *builder) resolveAll(types []typeName, any *theory.Sort) ([]*theory.Sort, bool) {
	sorts := b.sortSlab.take(len(types))
	for i, t := range types {
		if sorts[i] = any; t.sort != "" {
			sorts[i] = b.resolve(t)
		}
		if sorts[i] == nil {
			return nil, false
		}
	}
	return sorts, true
}

func (b *builder) kindsOf(sorts []*theory.Sort) []*theory.Kind {
	kinds := b.kindSlab.take(len(sorts))
	for i, sort := range sorts {
		kinds[i] = sort.Kind
	}
	return kinds
}

// addOp declares an operator, and returns it with the index of the declaration.
// A polymorph gets its instance for the first kind; closeOps adds the others.
func (b *builder) addOp(d *opDecl, blame theory.Span) (*theory.Op, int) {
	var any *theory.Sort
	if d.poly != nil && len(b.sig.Kinds) > 0 {
		any = b.sig.Kinds[0].Top()
	}
	sorts, ok := b.resolveAll(d.types, any)
	if !ok {
		return nil, 0
	}
	decl := d.resolved(sorts)
	op := b.opFor(d, &decl)
	if op == nil {
		if d.poly != nil {
			b.polymorphs = append(b.polymorphs, len(b.ops))
		}
		op = b.newOp(d, &decl)
	} else if i := slices.IndexFunc(op.Decls, func(old theory.OpDecl) bool { return sameDecl(&old, &decl) }); i >= 0 {
		return op, i
	} else if first := b.attributesOf[op.ID]; d.ditto || !b.checkAttributes(op, first, d, blame) {
		repaired := *d
		repaired.attributes, repaired.ditto = first, false
		d = &repaired
	} else if op.Special == nil {
		op.Special = d.special()
	}
	if b.partial && len(d.hooks) > 0 && op.Hook() != d.hooks[0].Name {
		b.doubtful = true
	}
	if d.ctor {
		op.Flags |= theory.Ctor
	}
	op.Decls = append(op.Decls, decl)
	b.ops, b.opOf = append(b.ops, d), append(b.opOf, op)
	return op, len(op.Decls) - 1
}

func (d *opDecl) resolved(sorts []*theory.Sort) theory.OpDecl {
	arity := len(sorts) - 1
	decl := theory.OpDecl{Domain: sorts[:arity:arity], Range: sorts[arity], Ctor: d.ctor, Metadata: d.metadata, Origin: d.origin}
	if len(d.hooks) > 0 {
		decl.HookArgs = d.hooks[0].Args
	}
	return decl
}

// opFor returns the operator that a declaration overloads, or nil.
func (b *builder) opFor(d *opDecl, decl *theory.OpDecl) *theory.Op {
	for _, op := range b.sig.OpsByName[d.name] {
		if op.Range == decl.Range.Kind && slices.Equal(op.Poly, d.poly) && hasDomain(op, decl.Domain) {
			return op
		}
	}
	return nil
}

func hasDomain(op *theory.Op, sorts []*theory.Sort) bool {
	return slices.EqualFunc(op.Domain, sorts, func(k *theory.Kind, s *theory.Sort) bool { return k == s.Kind })
}

func sameDecl(a, b *theory.OpDecl) bool {
	return a.Range == b.Range && sameOrigin(a.Origin, b.Origin) && slices.Equal(a.Domain, b.Domain)
}

func (b *builder) newOp(d *opDecl, decl *theory.OpDecl) *theory.Op {
	op, a := &b.opSlab.take(1)[0], d.attributes
	*op = theory.Op{
		Name: d.name, Syntax: d.syntax, Decls: b.declSlab.take(1)[:0], Domain: b.kindsOf(decl.Domain), Range: decl.Range.Kind,
		Flags: a.flags, Strat: a.strat, Frozen: a.frozen, Poly: a.poly, Special: a.special(),
		Prec: a.prec, HasPrec: a.hasPrec, Gather: a.gather, HasGather: a.gather != nil, Format: a.format,
	}
	b.register(op)
	b.attributesOf = append(b.attributesOf, a)
	return op
}

func (b *builder) register(op *theory.Op) {
	op.ID = len(b.sig.Ops)
	b.sig.Ops = append(b.sig.Ops, op)
	homonyms := b.sig.OpsByName[op.Name]
	if homonyms == nil {
		homonyms = b.nameSlab.take(1)[:0]
	}
	b.sig.OpsByName[op.Name] = append(homonyms, op)
}

// addStrat declares a strategy, and returns it with the index of the declaration.
func (b *builder) addStrat(d *stratDecl) (*theory.Strat, int) {
	sorts, ok := b.resolveAll(d.types, nil)
	if !ok {
		return nil, 0
	}
	arity := len(sorts) - 1
	decl := theory.StratDecl{Domain: sorts[:arity:arity], Subject: sorts[arity], Metadata: d.metadata, Origin: d.origin}
	domain := b.kindsOf(decl.Domain)
	strat := b.findStrat(d.name, domain)
	if strat == nil {
		strat = &theory.Strat{ID: len(b.sig.Strats), Name: d.name, Domain: domain}
		b.sig.Strats = append(b.sig.Strats, strat)
		b.sig.StratsByName[d.name] = append(b.sig.StratsByName[d.name], strat)
	}
	for i, old := range strat.Decls {
		if old.Subject == decl.Subject && sameOrigin(old.Origin, decl.Origin) && slices.Equal(old.Domain, decl.Domain) {
			return strat, i
		}
	}
	strat.Decls = append(strat.Decls, decl)
	b.strats, b.stratOf = append(b.strats, d), append(b.stratOf, strat)
	return strat, len(strat.Decls) - 1
}

// closeOps completes the operators, and takes the identities and hooks of the parts.
func (b *builder) closeOps() {
	slices.Sort(b.labels)
	b.labels = slices.Compact(b.labels)
	for _, op := range b.sig.Ops {
		applyDefaultSyntax(op)
		b.noteBuiltIn(op)
	}
	for _, i := range b.polymorphs {
		b.instantiatePolymorph(b.ops[i], b.opOf[i])
	}
	b.addSortTests()
	t := newTranslator(b.shape, nil)
	for _, p := range b.parts {
		b.takeFixups(p.shape, t)
	}
}

// takeFixups translates the identities and hooks of another shape's operators.
func (b *builder) takeFixups(from *shape, t *translator) {
	for _, old := range from.fixups {
		op := t.opOrNil(old)
		if op == nil {
			continue
		}
		if old.Identity != nil && op.Identity == nil && op.Flags&(theory.LeftID|theory.RightID) != 0 {
			op.Identity = t.termOrNil(old.Identity)
		}
		if b.partial && old.Identity != nil && op.Identity != nil && !equalTerms(op.Identity, t.termOrNil(old.Identity)) {
			b.doubtful = true
		}
		if old.Special == nil || op.Special == nil {
			continue
		}
		for name, hook := range old.Special.OpHooks {
			setHook(&op.Special.OpHooks, name, t.opOrNil(hook))
		}
		for name, hook := range old.Special.TermHooks {
			setHook(&op.Special.TermHooks, name, t.termOrNil(hook))
		}
	}
	b.noteZeros()
}

// setHook sets a hook unless an earlier declaration did.
func setHook[T any](hooks *map[string]*T, name string, value *T) {
	if value == nil || (*hooks)[name] != nil {
		return
	}
	if *hooks == nil {
		*hooks = map[string]*T{}
	}
	(*hooks)[name] = value
}

// finish returns the shape.
func (b *builder) finish() *shape {
	for _, op := range b.sig.Ops[:len(b.attributesOf)] {
		// An error lost the identity, and no operator may claim one that it lacks.
		if op.Identity == nil {
			op.Flags &^= theory.LeftID | theory.RightID
		}
		if op.Identity != nil || op.Special != nil && (op.Special.OpHooks != nil || op.Special.TermHooks != nil) {
			b.fixups = append(b.fixups, op)
		}
	}
	b.sig.Temporal = resolveTemporal(b.sig)
	return b.shape
}
