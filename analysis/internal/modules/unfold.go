package modules

import "slices"

// unfold replaces each part that has a layer by the layers and whole shapes
// that it is made of, in the order of its declarations.
func unfold(parts []part) []part {
	if !slices.ContainsFunc(parts, func(p part) bool { return p.partial }) {
		return parts
	}
	var all []part
	seen := map[uint64]bool{}
	var visit func(p part, depth int)
	visit = func(p part, depth int) {
		if seen[p.id] && depth > 0 {
			return
		}
		seen[p.id], p.indirect = true, depth > 0
		if l := p.layer; p.partial {
			for _, inner := range l.parts {
				visit(part{shape: inner.shape, blame: p.blame}, depth+1)
			}
			l.orderSubsorts()
			p.shape = l.own
		}
		all = append(all, p)
	}
	for _, p := range parts {
		visit(p, 0)
	}
	return all
}

// orderSubsorts does what declarer.orderSubsorts would in the whole signature.
func (l *layer) orderSubsorts() {
	if l.ordered {
		return
	}
	l.ordered, l.own.subsorts = true, slices.Clone(l.own.subsorts)
	slices.SortStableFunc(l.own.subsorts, func(a, b *subsortDecl) int {
		switch {
		case a.super == b.super:
			return 0
		case l.precedes(a.super, b.super):
			return -1
		}
		return 1
	})
}

// precedes reports whether one sort comes before another in the whole signature.
func (l *layer) precedes(a, b string) bool {
	for _, p := range l.parts {
		switch hasA, hasB := p.hasSort(a), p.hasSort(b); {
		case hasA != hasB:
			return hasA
		case !hasA:
		case !p.partial:
			return p.sig.SortsByName[a].ID < p.sig.SortsByName[b].ID
		default:
			first, known := l.earlier[[2]string{a, b}]
			if !known {
				if first = p.layer.precedes(a, b); l.earlier == nil {
					l.earlier = map[[2]string]bool{}
				}
				l.earlier[[2]string{a, b}] = first
			}
			return first
		}
	}
	return l.first.sig.SortsByName[a].ID < l.first.sig.SortsByName[b].ID
}

func (s *shape) hasSort(name string) bool {
	return s.sig.SortsByName[name] != nil || s.partial && s.layer.imports.sorts.get(name) != nil
}
