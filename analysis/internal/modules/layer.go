package modules

import (
	"cmp"
	"slices"

	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// A layer is the declarations that a written module adds to its imports, once
// an excerpt has shown them to be faultless. Its cost does not grow with the
// imports, so a module that nobody asks for never gets its whole signature.
// It changes only under the lock of the cache.
type layer struct {
	def   *Definition // with any of its bodies
	parts []part
	own   *shape // only its own declarations, with their operators in first
	first *shape // the excerpt for def

	imports   *index
	added     additions // by all parts but the largest
	disturbed []string  // the imported names whose declarations may meet in a new way
	index     *index    // of the imports and own; made on first use

	ordered bool               // own.subsorts are in Maude's order
	earlier map[[2]string]bool // what precedes has found
}

// newLayer returns nil if the module needs its whole signature to be checked.
func newLayer(id uint64, def *Definition, parts []part) *layer {
	l := &layer{def: def, parts: parts}
	largest := largestOf(parts)
	if !l.merge(largest) || !l.isOrdinary() || !l.findDisturbed(largest) {
		return nil
	}
	d := l.declare(id, def)
	if d == nil {
		return nil
	}
	l.first = d.shape
	imported := d.importedOps
	l.own = &shape{id: id, opOf: d.opOf[imported:], declarations: declarations{
		sorts: d.sorts[d.importedSorts:], subsorts: d.ownSubsorts, ops: d.ops[imported:], labels: d.labels,
	}}
	for _, op := range l.own.opOf {
		if op.Identity != nil {
			l.own.fixups = append(l.own.fixups, op)
		}
	}
	return l
}

// size is about the number of a shape's declarations, with those of its imports.
func (s *shape) size() int {
	if l := s.layer; l != nil {
		return l.imports.sortCount + l.imports.opCount + len(l.own.sorts) + len(l.own.ops)
	}
	return len(s.sorts) + len(s.ops)
}

func largestOf(parts []part) part {
	return slices.MaxFunc(parts, func(a, b part) int { return cmp.Compare(a.size(), b.size()) })
}

// merge adds the other parts to the index of the largest. It gives up when that
// is more work than the whole signature.
func (l *layer) merge(largest part) bool {
	l.imports = largest.indexed()
	shared, most := l.imports, 64+largest.size()/4
	var add func(s *shape)
	add = func(s *shape) {
		if l.added.count > most || l.imports.shapes.get(s.id) {
			return
		}
		if l.imports == shared {
			l.imports = shared.fork()
		}
		if s.layer == nil {
			l.imports.add(s, &l.added)
			l.imports.irregular = l.imports.irregular || s.irregular()
			return
		}
		for _, p := range s.layer.parts {
			add(p.shape)
		}
		l.imports.add(s.layer.own, &l.added)
	}
	for _, p := range l.parts {
		add(p.shape)
	}
	return l.added.count <= most && !l.imports.opaque
}

// isOrdinary reports whether the module is surely within the limits, and builds nothing in.
func (l *layer) isOrdinary() bool {
	sorts, ops := l.imports.sortCount, l.imports.opCount
	for _, p := range l.def.decls {
		switch decl := p.Decl.(type) {
		case *syntax.SortDecl:
			sorts += len(decl.Names)
		case *syntax.ClassDecl:
			sorts, ops = sorts+1, ops+1+len(decl.Fields)
		case *syntax.OpDecl:
			if ops += len(decl.Names); findAttribute(decl.Attributes, "special") != nil {
				return false
			}
		}
	}
	return sorts < maxSorts && ops < maxOps
}

// declare checks the declarations against an excerpt. It returns nil if there is
// anything to report, or if the order of the imports might matter.
func (l *layer) declare(id uint64, def *Definition) *declarer {
	x := l.excerptFor(def)
	defer x.release()
	d := newDeclarer(id, def, nil, []part{{shape: &shape{declarations: x.declarations, fixups: x.fixups}}})
	d.partial, d.kin, d.untested = true, x.kin, !x.words["::"]
	d.declareAll()
	if d.doubtful || len(d.report.Shown)+len(d.report.muted) > 0 || d.gaps.any() || d.lostVariables.any() || !d.isUnambiguous(x.index) {
		return nil
	}
	d.layer = l
	for _, p := range l.parts {
		d.depth = max(d.depth, p.depth)
		d.gaps.inherit(&p.gaps)
	}
	return d
}

// isUnambiguous reports whether an excerpt has nothing that a lint would warn
// of, and no role for which the first of several declarations is taken.
func (d *declarer) isUnambiguous(imports *index) bool {
	for _, own := range d.declared.Ops {
		if own.Op.Poly != nil || EarlierOverload(d.sig, own) != nil {
			return false
		}
	}
	var relations, constructors, states, props int
	for _, op := range d.sig.Ops {
		if FindIrregularity(op) != nil {
			return false
		}
		if slices.ContainsFunc(op.Decls, func(decl theory.OpDecl) bool { return decl.Origin.Name == "_|=_" }) {
			relations++
		}
		if op.Hook() == objectConstructorHook {
			if constructors++; len(op.Decls) > 1 || len(op.Domain) != 3 || !d.hasPlainAttributes(op.Decls[0].Domain[2], imports) {
				return false
			}
		}
	}
	for i := range d.sig.Sorts {
		if sortFrom(d.sig.Sorts[i:i+1], "", "State") != nil {
			states++
		}
		if sortFrom(d.sig.Sorts[i:i+1], "", "Prop") != nil {
			props++
		}
	}
	return constructors <= 1 && (relations == 0 || max(relations, states, props) == 1)
}

// hasPlainAttributes reports whether sets of attributes have one sort of elements
// and one union, and their kind has taken in no other that is imported.
func (d *declarer) hasPlainAttributes(set *theory.Sort, imports *index) bool {
	unions := 0
	for _, op := range d.sig.Ops {
		if op.Range == set.Kind && op.Flags.Has(theory.Assoc|theory.Comm) {
			unions++
		}
	}
	_, own := imports.kindOf(set.Name)
	return unions <= 1 && len(set.Subs) <= 1 && !slices.ContainsFunc(set.Kind.Sorts, func(sort *theory.Sort) bool {
		_, kind := imports.kindOf(sort.Name)
		return kind != nil && kind != own
	})
}
