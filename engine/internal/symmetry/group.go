// Package symmetry treats some constants of a model as interchangeable. Sorts and
// the parts of a property go in; out comes a group of renamings, or the reason why
// there is none, and for each state a representative of those like it.
//
// What always holds: renaming a state renames its steps, and changes no proposition.
// Find shows that from the text where it can. It cannot for an equation whose result
// may depend on which element of a set is matched first, so the group's Hooks try
// every match of such an equation as the search goes, and fail if two disagree.
package symmetry

import (
	"fmt"
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

// mostConstants is how many a set of them, as the bits of a word, can hold.
const mostConstants = 64

// A Group is all the renamings that exchange constants of the same least sort.
type Group struct {
	// Constants are in the order of their sorts, and then of their declarations.
	Constants []*theory.Op
	// Fixed are those that the formula names.
	Fixed   []*theory.Op
	index   map[*theory.Op]int
	watched map[*theory.Op]watch
	live    map[*theory.Op]bool
}

// A Subject is what a symmetry must respect.
type Subject struct {
	Initial  *theory.Term // in normal form
	Strategy *theory.Strategy
	// Observed are the propositions, and the values of events, in normal form.
	Observed []*theory.Term
	// IsLibrary tells the declarations and statements of the library.
	IsLibrary func(theory.Span) bool
}

// A Refusal says why constants cannot be treated as interchangeable.
type Refusal struct {
	Span    theory.Span // of what breaks the symmetry, if there is such a place
	Message string
	Help    string
	// Terms, if there are any, are what an equation was applied to and two results that it can give.
	Terms []*theory.Term
}

func (r *Refusal) Error() string { return r.Message }

// Find returns the group of some sorts. It may have no constants, if the formula
// leaves none to exchange. It runs inside the worker's Try, and fails with a *Refusal.
func Find(w *rewrite.Worker, sorts []*theory.Sort, subject Subject) *Group {
	v := &verifier{Worker: w, Subject: subject, live: findLive(w.Program.Module, subject)}
	v.group = &Group{index: map[*theory.Op]int{}, watched: map[*theory.Op]watch{}, live: v.live.ops}
	named, present := opsOf(subject.Observed...), opsOf(subject.Initial)
	for _, sort := range sorts {
		// Constants that no state starts with may be declared for larger instances.
		candidates := constantsOf(w.Program.Module, sort, present)
		if len(candidates) < 2 {
			candidates = slices.DeleteFunc(constantsOf(w.Program.Module, sort, v.live.ops), func(op *theory.Op) bool { return len(w.Program.Equations(op)) > 0 })
		}
		if len(candidates) == 0 {
			w.Fail(&Refusal{
				Message: fmt.Sprintf("no state has a constant of the sort %s, so there is nothing to interchange", sort),
				Help:    "name the participants by constants of a sort of their own, as in `ops p1 p2 p3 : -> Pid [ctor] .`; numbers and quoted identifiers cannot be interchanged",
			})
		}
		for _, op := range candidates {
			if slices.Contains(v.group.Constants, op) || slices.Contains(v.group.Fixed, op) {
				continue
			}
			if named[op] {
				v.group.Fixed = append(v.group.Fixed, op)
			} else {
				v.group.Constants = append(v.group.Constants, op)
			}
		}
	}
	v.group.arrange()
	if len(v.group.Constants) > 0 {
		v.verify()
	}
	return v.group
}

// Candidates returns the sorts, other than the library's, of which a term has two or more constants.
func Candidates(module *theory.Module, subject Subject) []*theory.Sort {
	var sorts []*theory.Sort
	present := opsOf(subject.Initial)
	for _, sort := range module.Sorts {
		own := slices.DeleteFunc(constantsOf(module, sort, present), func(op *theory.Op) bool {
			return op.LeastSort() != sort || subject.IsLibrary(op.Decls[0].Origin.Span)
		})
		if len(own) > 1 && !sort.IsKind() {
			sorts = append(sorts, sort)
		}
	}
	return sorts
}

func opsOf(terms ...*theory.Term) map[*theory.Op]bool {
	ops, seen := map[*theory.Op]bool{}, map[*theory.Term]bool{}
	for _, t := range terms {
		t.Walk(func(sub *theory.Term) bool {
			first := !seen[sub]
			seen[sub], ops[sub.Op] = true, true
			return first
		})
	}
	return ops
}

// constantsOf leaves out the constants that the engine itself knows, and identity elements.
func constantsOf(module *theory.Module, sort *theory.Sort, among map[*theory.Op]bool) []*theory.Op {
	var constants []*theory.Op
	for _, op := range module.Ops {
		if among[op] && len(op.Domain) == 0 && op.Special == nil && op != op.Range.Zero && op.LeastSort().Leq(sort) &&
			!slices.ContainsFunc(module.Ops, func(other *theory.Op) bool { return other.Identity != nil && other.Identity.Op == op }) {
			constants = append(constants, op)
		}
	}
	return constants
}

// arrange puts the constants of one sort together, and drops one that has no other to be exchanged with.
func (g *Group) arrange() {
	slices.SortStableFunc(g.Constants, func(a, b *theory.Op) int { return a.LeastSort().ID - b.LeastSort().ID })
	g.Constants = g.Constants[:min(len(g.Constants), mostConstants)]
	counts := map[*theory.Sort]int{}
	for _, op := range g.Constants {
		counts[op.LeastSort()]++
	}
	g.Constants = slices.DeleteFunc(g.Constants, func(op *theory.Op) bool { return counts[op.LeastSort()] < 2 })
	for i, op := range g.Constants {
		g.index[op] = i
	}
}

// A Renaming has, for each of a group's constants, the index of its image.
type Renaming []uint8

// Identity returns the renaming that changes nothing.
func (g *Group) Identity() Renaming {
	r := make(Renaming, len(g.Constants))
	for i := range r {
		r[i] = uint8(i)
	}
	return r
}

// Inverse returns the renaming that undoes this one.
func (r Renaming) Inverse() Renaming {
	inverse := make(Renaming, len(r))
	for i, image := range r {
		inverse[image] = uint8(i)
	}
	return inverse
}

// Then returns the renaming that applies this one, and then another.
func (r Renaming) Then(next Renaming) Renaming {
	both := make(Renaming, len(r))
	for i, image := range r {
		both[i] = next[image]
	}
	return both
}

// Moves returns the set of the constants that the renaming changes.
func (r Renaming) Moves() (set uint64) {
	for i, image := range r {
		if int(image) != i {
			set |= 1 << i
		}
	}
	return set
}

// occursIn reports whether a term has one of the constants.
func (g *Group) occursIn(w *rewrite.Worker, t term.Term) bool {
	w.Tick()
	_, is := g.index[w.Op(t)]
	return is || !t.IsSmall() && slices.ContainsFunc(w.Args(t), func(arg term.Term) bool { return g.occursIn(w, arg) })
}
