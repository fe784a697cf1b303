package match

import (
	"slices"
	"sync/atomic"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/term"
)

// An Analysis says what the instances of a pattern can look like. Its answers
// err towards "may". It is safe for concurrent use, and names symbols by term.Symbol.ID.
type Analysis struct {
	sig        *theory.Signature
	ops        [][]*theory.Op   // by the kind of the result
	targets    [][]*theory.Sort // by symbol, the sorts that memberships may give
	prefilters atomic.Uint32    // numbers the prefilters of the compilers that use it
	ages       *ages
	lowers     bool // there is a membership
}

// Analyze studies a signature and the memberships that can run in it.
func Analyze(sig *theory.Signature, memberships []*theory.Statement) *Analysis {
	a := &Analysis{
		sig:     sig,
		ages:    newAges(),
		ops:     make([][]*theory.Op, len(sig.Kinds)),
		targets: make([][]*theory.Sort, term.SymbolCount(sig)),
		lowers:  len(memberships) > 0,
	}
	for _, op := range sig.Ops {
		a.ops[op.Range.ID] = append(a.ops[op.Range.ID], op)
	}
	// A membership can bring a symbol within the reach of another's variable.
	for changed := true; changed; {
		changed = false
		for _, mb := range memberships {
			for _, id := range a.Tops(mb.Left) {
				if !slices.Contains(a.targets[id], mb.Sort) {
					a.targets[id], changed = append(a.targets[id], mb.Sort), true
				}
			}
		}
	}
	return a
}

// Tops returns the symbols that an instance of the pattern may have on top.
func (a *Analysis) Tops(pattern *theory.Term) []int {
	var tops []int
	a.anyCollapse(pattern, func(p *theory.Term) bool {
		if !p.IsVariable() {
			tops = append(tops, p.Op.ID)
			return false
		}
		for _, op := range a.ops[p.Sort.Kind.ID] {
			if a.canHave(p.Sort, op) {
				tops = append(tops, op.ID)
			}
		}
		for _, sort := range p.Sort.Kind.Sorts {
			if id := len(a.sig.Ops) + sort.ID; sort.Leq(p.Sort) || a.lowersTo(id, p.Sort) {
				tops = append(tops, id)
			}
		}
		return false
	})
	slices.Sort(tops)
	return slices.Compact(tops)
}

// anyCollapse reports whether test holds for the pattern, or for a subpattern
// that it may collapse to through an identity or idempotence.
func (a *Analysis) anyCollapse(p *theory.Term, test func(*theory.Term) bool) bool {
	if test(p) {
		return true
	}
	if p.IsVariable() || len(p.Args) < 2 {
		return false
	}
	if p.Op.Flags.Has(theory.Idem) && term.TheoryOf(p.Op) == term.Pair {
		narrower := p.Args[0]
		if narrower.IsVariable() {
			narrower = p.Args[1]
		}
		if a.anyCollapse(narrower, test) {
			return true
		}
	}
	left, right := term.IdentitySides(p.Op)
	if !left && !right {
		return false
	}
	// The survivor has only left identities before it and right ones after it.
	first, last := 0, len(p.Args)-1
	for left && first < len(p.Args)-1 && a.mayEqual(p.Args[first], p.Op.Identity) {
		first++
	}
	for right && last > 0 && a.mayEqual(p.Args[last], p.Op.Identity) {
		last--
	}
	for i := last; i <= first; i++ {
		if a.anyCollapse(p.Args[i], test) {
			return true
		}
	}
	return false
}

// Stable reports whether every instance has the pattern's own top symbol.
func (a *Analysis) Stable(pattern *theory.Term) bool {
	return !a.anyCollapse(pattern, func(p *theory.Term) bool { return p.IsVariable() || p.Op != pattern.Op })
}

// mayEqual reports whether an instance of the pattern may be the identity.
func (a *Analysis) mayEqual(pattern, identity *theory.Term) bool {
	return a.anyCollapse(pattern, func(p *theory.Term) bool {
		if !p.IsVariable() {
			return p.Op == identity.Op && p.Text == identity.Text
		}
		if len(identity.Args) > 0 && a.lowers {
			return a.canHave(p.Sort, identity.Op)
		}
		return identity.Sort.Leq(p.Sort) || a.lowersTo(identity.Op.ID, p.Sort)
	})
}

// mayHave reports whether an instance of the pattern may have op on top.
func (a *Analysis) mayHave(pattern *theory.Term, op *theory.Op) bool {
	return a.anyCollapse(pattern, func(p *theory.Term) bool {
		return p.Op == op || p.IsVariable() && a.canHave(p.Sort, op)
	})
}

func (a *Analysis) canHave(sort *theory.Sort, op *theory.Op) bool {
	return op.Range == sort.Kind && (sort.IsKind() || a.lowersTo(op.ID, sort) ||
		slices.ContainsFunc(op.Decls, func(d theory.OpDecl) bool { return d.Range.Leq(sort) }))
}

func (a *Analysis) lowersTo(symbol int, sort *theory.Sort) bool {
	return slices.ContainsFunc(a.targets[symbol], func(target *theory.Sort) bool { return target.Leq(sort) })
}

// A sortSet holds sorts of one kind, by index. Nil holds them all.
type sortSet []bool

func below(sort *theory.Sort) sortSet {
	if sort.IsKind() {
		return nil
	}
	set := make(sortSet, len(sort.Kind.Sorts))
	set.addBelow(sort)
	return set
}

func (s sortSet) addBelow(sort *theory.Sort) (grew bool) {
	for i, other := range sort.Kind.Sorts {
		if !s[i] && other.Leq(sort) {
			s[i], grew = true, true
		}
	}
	return grew
}

// elements returns the sorts that the arguments of op can have in an instance
// of the pattern, taken as a list.
func (a *Analysis) elements(pattern *theory.Term, op *theory.Op) sortSet {
	if !pattern.IsVariable() || pattern.Sort.IsKind() || len(a.targets[op.ID]) > 0 {
		return nil
	}
	set := below(pattern.Sort)
	for grew := true; grew; {
		grew = false
		for _, d := range op.Decls {
			if set[d.Range.Index] {
				left, right := set.addBelow(d.Domain[0]), set.addBelow(d.Domain[1])
				grew = grew || left || right
			}
		}
	}
	return set
}

// A collector describes a variable whose sort holds every list of its members.
type collector struct {
	sorts sortSet
	pure  bool // a list of the sort has no other elements
}

// collector returns nil unless the pattern is such a variable.
func (a *Analysis) collector(pattern *theory.Term, op *theory.Op) *collector {
	if !pattern.IsVariable() || !op.LeastSort(pattern.Sort, pattern.Sort).Leq(pattern.Sort) {
		return nil
	}
	sorts := below(pattern.Sort)
	return &collector{sorts, slices.Equal(sorts, a.elements(pattern, op))}
}
