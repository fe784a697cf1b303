package modules

import (
	"cmp"
	"slices"

	"maudelens/syntax"
)

// findDisturbed lists the names to check again, which are those that gain a
// declaration, and those with several in a kind whose sorts meet in a new way.
// It reports false if that would not be enough.
func (l *layer) findDisturbed(largest part) bool {
	old := largest.indexed()
	supers := map[string][]string{}
	for _, d := range l.added.subsorts {
		supers[d.sub] = append(supers[d.sub], d.super)
	}
	each(l.def.decls, func(_ Placed, decl *syntax.SubsortDecl) {
		for i := 1; i < len(decl.Groups); i++ {
			for _, sub := range decl.Groups[i-1] {
				for _, super := range decl.Groups[i] {
					supers[sub.Text] = append(supers[sub.Text], super.Text)
				}
			}
		}
	})
	each(l.def.decls, func(_ Placed, decl *syntax.ClassDecl) {
		supers[decl.Name.Text] = append(supers[decl.Name.Text], l.imports.classSort())
	})
	// The warning on an import that is not preregular may be given again after any change.
	if l.imports.irregular && (l.added.count > 0 || len(supers) > 0 ||
		slices.ContainsFunc(l.parts, func(p part) bool { return p.derived })) {
		return false
	}
	l.disturbed = l.added.overloaded
	for _, root := range disturbedKinds(old, supers) {
		l.disturbed = slices.AppendSeq(l.disturbed, old.sorts.get(root).overloaded.all())
	}
	slices.Sort(l.disturbed)
	l.disturbed = slices.Compact(l.disturbed)
	return true
}

func (x *index) classSort() string {
	for name := range x.basicOps.all() {
		for _, d := range x.ops.get(name) {
			if isObjectConstructor(d.opDecl) {
				return d.types[1].sort
			}
		}
	}
	return "Cid"
}

// disturbedKinds returns the kinds of an index that new subsorts join to another,
// or in which they make a new set of sorts lie above one. A new sort that is only
// above old ones, or below just one, does neither.
func disturbedKinds(old *index, supers map[string][]string) []string {
	parent := map[string]string{}
	var find func(string) string
	find = func(sort string) string {
		if up, ok := parent[sort]; ok {
			parent[sort] = find(up)
			return parent[sort]
		}
		return sort
	}
	kinds := map[string]bool{}
	component := func(sort string) string {
		root, kind := old.kindOf(sort)
		if kind != nil {
			kinds[root] = true
		}
		return find(root)
	}
	for sub, above := range supers {
		for _, super := range above {
			if a, b := component(sub), component(super); a != b {
				parent[a] = b
			}
		}
	}
	// reached gives the one old sort that new subsorts lead up to, or "", or several.
	const several = " "
	memo := map[string]string{}
	var reached func(string) string
	reached = func(sub string) string {
		found, known := memo[sub]
		if known {
			return found
		}
		memo[sub] = several // in a cycle
		for _, super := range supers[sub] {
			if old.sorts.get(super) == nil {
				super = reached(super)
			}
			if found != "" && super != "" && super != found {
				super = several
			}
			found = cmp.Or(super, found)
		}
		memo[sub] = found
		return found
	}
	weight := map[string]int{}
	for root := range kinds {
		weight[find(root)]++
	}
	for sub := range supers {
		if above := reached(sub); above == several || above != "" && old.sorts.get(sub) != nil {
			weight[component(sub)] += 2
		}
	}
	var disturbed []string
	for root := range kinds {
		if weight[find(root)] > 1 {
			disturbed = append(disturbed, root)
		}
	}
	return disturbed
}
