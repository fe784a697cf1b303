package modules

import (
	"slices"
	"strings"

	"maudelens/analysis/theory"
)

// addSort declares a sort. A declaration that arrives by two paths counts once.
func (b *builder) addSort(d *sortDecl) *theory.Sort {
	sort := b.sig.SortsByName[d.name]
	if sort == nil {
		sort = &theory.Sort{ID: len(b.sig.Sorts), Name: d.name}
		b.sig.Sorts = append(b.sig.Sorts, sort)
		b.sig.SortsByName[d.name] = sort
		b.sortDecls[d.name] = d
	} else if slices.ContainsFunc(sort.Origins, func(o theory.Origin) bool { return sameOrigin(o, d.origin) }) {
		return sort
	}
	sort.Origins = append(sort.Origins, d.origin)
	b.sorts = append(b.sorts, d)
	return sort
}

func sameOrigin(a, b theory.Origin) bool {
	return a.Span == b.Span && a.Name == b.Name && a.Module == b.Module
}

// addSubsort declares a subsort. A fault in it is blamed on the span.
func (b *builder) addSubsort(d *subsortDecl, blame theory.Span) {
	sub, super := b.sig.SortsByName[d.sub], b.sig.SortsByName[d.super]
	if sub == nil || super == nil || slices.Contains(sub.Supers, super) {
		return
	}
	sub.Supers, super.Subs = append(sub.Supers, super), append(super.Subs, sub)
	b.subsorts, b.subsortBlame = append(b.subsorts, d), append(b.subsortBlame, blame)
}

// closeSorts groups the sorts into kinds.
func (b *builder) closeSorts() {
	b.breakCycles()
	pending := make([]int, len(b.sig.Sorts))
	for _, sort := range b.sig.Sorts {
		if sort.Kind == nil {
			b.addKind(sort, pending)
		}
	}
}

// addKind orders the sorts of one kind as Maude does: the maximal ones as a
// depth-first search meets them, and then each other once all above it are placed.
func (b *builder) addKind(first *theory.Sort, pending []int) {
	kind := &theory.Kind{ID: len(b.sig.Kinds)}
	top := &theory.Sort{ID: len(b.sig.Sorts), Kind: kind}
	kind.Sorts = []*theory.Sort{top}
	var maximal []string
	var visit func(*theory.Sort)
	visit = func(sort *theory.Sort) {
		if sort.Kind != nil {
			return
		}
		sort.Kind, pending[sort.ID] = kind, len(sort.Supers)
		for _, sub := range sort.Subs {
			visit(sub)
		}
		if len(sort.Supers) == 0 {
			kind.Sorts, maximal = append(kind.Sorts, sort), append(maximal, sort.Name)
		}
		for _, super := range sort.Supers {
			visit(super)
		}
		if other, ok := b.kin[sort.Name]; ok {
			visit(b.sig.SortsByName[other])
		}
	}
	visit(first)
	for i := 1; i < len(kind.Sorts); i++ {
		for _, sub := range kind.Sorts[i].Subs {
			if pending[sub.ID]--; pending[sub.ID] == 0 {
				kind.Sorts = append(kind.Sorts, sub)
			}
		}
	}
	top.Name = "[" + strings.Join(maximal, ",") + "]"
	closeOrder(kind)
	b.sig.Kinds, b.sig.Sorts = append(b.sig.Kinds, kind), append(b.sig.Sorts, top)
}

func closeOrder(kind *theory.Kind) {
	words := (len(kind.Sorts) + 63) / 64
	bits := make([]uint64, words*len(kind.Sorts))
	for i, sort := range kind.Sorts {
		sort.Index, sort.Above = i, bits[i*words:(i+1)*words:(i+1)*words]
		sort.Above[0] = 1
		sort.Above[i/64] |= 1 << (i % 64)
		for _, super := range sort.Supers {
			for w, above := range super.Above {
				sort.Above[w] |= above
			}
		}
	}
}

// breakCycles drops the subsorts that close a cycle, and reports the first.
func (b *builder) breakCycles() {
	const onPath, done = 1, 2
	state := make([]uint8, len(b.sig.Sorts))
	var path []*theory.Sort
	dropped := map[[2]string]bool{}
	var visit func(*theory.Sort)
	visit = func(sort *theory.Sort) {
		state[sort.ID], path = onPath, append(path, sort)
		sort.Supers = slices.DeleteFunc(sort.Supers, func(super *theory.Sort) bool {
			if state[super.ID] == 0 {
				visit(super)
			}
			if state[super.ID] == done {
				return false
			}
			if len(dropped) == 0 {
				b.reportCycle(path[slices.Index(path, super):])
			}
			dropped[[2]string{sort.Name, super.Name}] = true
			super.Subs = slices.DeleteFunc(super.Subs, func(s *theory.Sort) bool { return s == sort })
			return true
		})
		state[sort.ID], path = done, path[:len(path)-1]
	}
	for _, sort := range b.sig.Sorts {
		if state[sort.ID] == 0 {
			visit(sort)
		}
	}
	if len(dropped) > 0 {
		b.gaps.kinds, b.repaired = true, true
		b.subsorts = slices.DeleteFunc(b.subsorts, func(d *subsortDecl) bool { return dropped[[2]string{d.sub, d.super}] })
	}
}

// reportCycle blames the declaration that came last.
func (b *builder) reportCycle(cycle []*theory.Sort) {
	above := map[string]string{}
	for i, sort := range cycle {
		above[sort.Name] = cycle[(i+1)%len(cycle)].Name
	}
	last := len(b.subsorts) - 1
	for above[b.subsorts[last].sub] != b.subsorts[last].super {
		last--
	}
	names := []string{b.subsorts[last].sub}
	for range min(len(cycle), 12) {
		names = append(names, above[names[len(names)-1]])
	}
	if len(cycle) > 12 {
		names = append(names, "...")
	}
	d := b.report.errorf(b.subsortBlame[last], codeSubsortCycle, "the subsorts form a cycle: `%s`", strings.Join(names, " < "))
	d.Help = "remove one of these subsort declarations"
}
