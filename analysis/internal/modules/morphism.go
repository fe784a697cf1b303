package modules

import (
	"slices"

	"maudelens/analysis/theory"
)

// A morphism maps the symbols of one shape to those of another. Renamings,
// views, parameter copies and instantiations are all morphisms. What it does
// not list keeps its name.
type morphism struct {
	from, to *shape
	sorts    map[string]image
	ops      map[*theory.Op]image
	strats   map[*theory.Strat]image
	labels   map[string]string

	// fate says what becomes of a declaration or statement with a provenance.
	fate func(provenance) (provenance, fate)
}

type fate uint8

const (
	kept fate = iota
	mapped
	dropped
)

// An image is what a symbol is mapped to: a name, or else a term or a strategy
// over variables that stand for the arguments.
type image struct {
	name     string
	term     *theory.Term
	strategy *theory.Strategy
	params   []string

	alias  theory.Span // the new name in a renaming
	syntax *attributes // the prec, gather and format that a renaming gives
}

func newMorphism(from *shape) *morphism {
	return &morphism{
		from: from, sorts: map[string]image{}, ops: map[*theory.Op]image{},
		strats: map[*theory.Strat]image{}, labels: map[string]string{},
	}
}

func (m *morphism) sortName(name string) string {
	if m != nil {
		if to, ok := m.sorts[name]; ok {
			return to.name
		}
	}
	return name
}

func (m *morphism) label(name string) string {
	if m != nil && m.labels[name] != "" {
		return m.labels[name]
	}
	return name
}

// opImage returns the image of an operator of m.from or of one of its imports.
func (m *morphism) opImage(op *theory.Op) image {
	if m != nil && len(m.ops) > 0 {
		if to, ok := m.ops[m.from.counterpart(op, op.Name, nil)]; ok {
			return to
		}
	}
	return image{name: op.Name}
}

func (m *morphism) stratImage(strat *theory.Strat) image {
	if m != nil && len(m.strats) > 0 {
		if to, ok := m.strats[m.from.stratCounterpart(strat, strat.Name, nil)]; ok {
			return to
		}
	}
	return image{name: strat.Name}
}

// kindFor returns the kind of s that holds the image of another shape's kind, or nil.
func (s *shape) kindFor(kind *theory.Kind, via *morphism) *theory.Kind {
	if sort := s.sig.SortsByName[via.sortName(kind.Sorts[1].Name)]; sort != nil {
		return sort.Kind
	}
	return nil
}

func (s *shape) kindsFor(buffer, kinds []*theory.Kind, via *morphism) []*theory.Kind {
	for _, kind := range kinds {
		buffer = append(buffer, s.kindFor(kind, via))
	}
	return buffer
}

// counterpart returns the operator of s with a name and the image of the kinds
// of another shape's operator, or nil.
func (s *shape) counterpart(op *theory.Op, name string, via *morphism) *theory.Op {
	var buffer [8]*theory.Kind
	domain, result := s.kindsFor(buffer[:0], op.Domain, via), s.kindFor(op.Range, via)
	if found := s.findOp(name, domain, result, op.Poly != nil); found != nil {
		return found
	}
	return s.findOp(name, domain, result, op.Poly == nil)
}

func (s *shape) stratCounterpart(strat *theory.Strat, name string, via *morphism) *theory.Strat {
	return s.findStrat(name, s.kindsFor(nil, strat.Domain, via))
}

// then returns the view that maps as m does, and then as next does.
func (m *morphism) then(next *morphism) *morphism {
	both := newMorphism(m.from)
	both.to = next.to
	first, second := newTranslator(m.to, m), newTranslator(next.to, next)
	for _, d := range m.from.sorts {
		if d.loose {
			both.sorts[d.name] = image{name: next.sortName(m.sortName(d.name))}
		}
	}
	for _, op := range m.from.opsWhere(isLoose) {
		if to := m.opImage(op); to.term != nil {
			if to.term = second.termOrNil(to.term); to.term != nil {
				both.ops[op] = to
			}
		} else if middle := first.opOrNil(op); middle != nil {
			for _, instance := range m.from.instancesOf(op) {
				both.ops[instance] = next.opImage(middle)
			}
		}
	}
	for _, strat := range m.from.stratsWhere(isLoose) {
		if to := m.stratImage(strat); to.strategy != nil {
			if to.strategy = second.strategyOrNil(to.strategy); to.strategy != nil {
				both.strats[strat] = to
			}
		} else if middle := m.to.stratCounterpart(strat, to.name, m); middle != nil {
			both.strats[strat] = next.stratImage(middle)
		}
	}
	return both
}

// affects reports whether the morphism may change the statements of an import of m.from.
func (m *morphism) affects(s *shape) bool {
	if s.layer != nil {
		return true
	}
	for name := range m.sorts {
		if s.sig.SortsByName[name] != nil {
			return true
		}
	}
	for op := range m.ops {
		if s.sig.OpsByName[op.Name] != nil {
			return true
		}
	}
	for strat := range m.strats {
		if s.sig.StratsByName[strat.Name] != nil {
			return true
		}
	}
	return slices.ContainsFunc(s.labels, func(label string) bool { return m.labels[label] != "" })
}

// build makes m.to: the parts, and then the image of m.from.
func (m *morphism) build(id uint64, name string, parts []part) *shape {
	t := m.from.traits
	for _, p := range parts {
		t |= p.traits &^ isTheory
	}
	b := newBuilder(id, name, t, parts)
	b.depth, b.repaired = max(b.depth, m.from.depth), b.repaired || m.from.repaired
	b.gaps.inherit(&m.from.gaps)
	// The names of what is missing may have changed too.
	b.gaps.all = b.gaps.all || m.from.gaps.any()
	m.to, b.via = b.shape, m
	images := m.declarations()
	b.takeSorts(&images, theory.Span{})
	b.openOps()
	b.takeOps(&images, theory.Span{})
	b.closeOps()
	b.takeFixups(m.from, newTranslator(b.shape, m))
	return b.finish()
}

// declarations returns the images of the declarations of m.from.
func (m *morphism) declarations() declarations {
	var to declarations
	to.sorts = mapAll(m, m.from.sorts, func(_ int, d *sortDecl) {
		if image, ok := m.sorts[d.name]; ok {
			d.name, d.origin = image.name, image.rename(d.origin)
		}
	})
	to.subsorts = mapAll(m, m.from.subsorts, func(_ int, d *subsortDecl) {
		d.sub, d.super = m.sortName(d.sub), m.sortName(d.super)
	})
	to.ops = mapAll(m, m.from.ops, func(i int, d *opDecl) {
		d.types = m.typeNames(d.types)
		if image, ok := m.ops[m.from.opOf[i]]; ok && image.term == nil {
			d.setName(image.name)
			d.origin, d.ditto = image.rename(d.origin), image.syntax == nil
			d.attributes = image.restyle(d.attributes)
		}
	})
	to.strats = mapAll(m, m.from.strats, func(i int, d *stratDecl) {
		d.types = m.typeNames(d.types)
		if image, ok := m.strats[m.from.stratOf[i]]; ok && image.strategy == nil {
			d.name, d.origin = image.name, image.rename(d.origin)
		}
	})
	for _, label := range m.from.labels {
		to.labels = append(to.labels, m.label(label))
	}
	if next, _ := m.fate(provenance{loose: true}); next.loose {
		for _, label := range m.from.looseLabels {
			to.looseLabels = append(to.looseLabels, m.label(label))
		}
	}
	return to
}

func (p *provenance) source() *provenance { return p }

// mapAll returns the declarations that survive, with change applied to a copy
// of each that the morphism maps.
func mapAll[T any, P interface {
	*T
	source() *provenance
}](m *morphism, decls []P, change func(int, P)) []P {
	images := make([]P, 0, len(decls))
	for i, d := range decls {
		switch next, fate := m.fate(*d.source()); fate {
		case kept:
			images = append(images, d)
		case mapped:
			image := P(new(*d))
			*image.source() = next
			change(i, image)
			images = append(images, image)
		case dropped:
		}
	}
	return images
}

func (m *morphism) typeNames(types []typeName) []typeName {
	if !slices.ContainsFunc(types, func(t typeName) bool { return m.sortName(t.sort) != t.sort }) {
		return types
	}
	images := slices.Clone(types)
	for i := range images {
		images[i].sort = m.sortName(images[i].sort)
	}
	return images
}

func (i image) rename(origin theory.Origin) theory.Origin {
	if i.alias.Known() {
		origin.Alias = i.alias
	}
	return origin
}

// restyle returns the attributes of a renamed operator, which has only the
// precedence, gathering and format that the renaming gives.
func (i image) restyle(a *attributes) *attributes {
	if i.syntax == nil {
		return a
	}
	styled := *a
	styled.prec, styled.hasPrec, styled.gather, styled.format = i.syntax.prec, i.syntax.hasPrec, i.syntax.gather, i.syntax.format
	return &styled
}
