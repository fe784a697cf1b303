package rewrite

import (
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/term"
)

// A decomposer evaluates _.=._, the equality that holds of two terms when it
// holds of all their instances. It splits an equality into smaller ones where
// the top symbols are stable: no equation, identity or idempotence removes them.
type decomposer struct {
	*Worker
	*connectives
}

type connectives struct {
	and, or *theory.Op
	equals  map[*theory.Kind]*theory.Op // the instances of the polymorph
}

func bindDecomposition(p *Program, op *theory.Op) Builtin {
	c := &connectives{equals: map[*theory.Kind]*theory.Op{}}
	for _, other := range p.Module.OpsByName[op.Name] {
		if other.Hook() == op.Hook() {
			c.equals[other.Domain[0]] = other
		}
	}
	connective := func(hook, name string) *theory.Op {
		if hooked := op.Special.OpHooks[hook]; hooked != nil {
			return hooked
		}
		for _, other := range p.Module.Ops {
			if other.Range == op.Range && len(other.Decls) > 0 && other.Decls[0].Origin.Name == name {
				return other
			}
		}
		return nil
	}
	c.and, c.or = connective("conjunctionSymbol", "_and_"), connective("disjunctionSymbol", "_or_")
	if c.and == nil || c.or == nil || len(op.Domain) != 2 {
		return unsupported(op)
	}
	return func(w *Worker, args []term.Term) term.Term { return decomposer{w, c}.decide(args[0], args[1]) }
}

func (d decomposer) decide(a, b term.Term) term.Term {
	switch {
	case d.Equal(a, b):
		return d.Store.True
	case d.isGround(a) && d.isGround(b), d.contains(a, b), d.contains(b, a):
		return d.Store.False
	case !d.isRigid(a) || !d.isRigid(b):
		return term.None
	case d.SymbolOf(a) != d.SymbolOf(b):
		return d.Store.False
	}
	left, right := d.Args(a), d.Args(b)
	switch s := d.SymbolOf(a); s.Theory {
	case term.Iter:
		if rest := d.Peel(a, b); rest != term.None {
			return d.equation(rest, right[0])
		}
		return d.equation(left[0], d.Peel(b, a))
	case term.Pair:
		return d.commutative(left, right)
	case term.List:
		return d.lists(s, left, right)
	case term.Bag:
		return d.bags(s, left, right)
	default:
		return d.pairwise(left, right)
	}
}

func (d decomposer) isGround(t term.Term) bool {
	d.Tick()
	return d.Op(t) != nil && !slices.ContainsFunc(d.Args(t), func(arg term.Term) bool { return !d.isGround(arg) })
}

func (d decomposer) isStable(t term.Term) bool {
	s := d.SymbolOf(t)
	f := &d.functions[s.ID]
	return s.Op != nil && f.builtin == nil && len(f.equations) == 0 && s.Identity == term.None && !s.Op.Flags.Has(theory.Idem)
}

// isRigid reports whether every instance has the same top symbol.
func (d decomposer) isRigid(t term.Term) bool { return d.isStable(t) || d.isGround(t) }

// contains reports whether every instance of t is larger than that of part.
// Like Maude, it does not look inside the elements of a list or a bag.
func (d decomposer) contains(t, part term.Term) bool {
	d.Tick()
	return d.isStable(t) && slices.ContainsFunc(d.Args(t), func(arg term.Term) bool {
		return d.Equal(arg, part) || !d.SymbolOf(t).IsAssoc() && d.contains(arg, part)
	})
}

func (d decomposer) equation(a, b term.Term) term.Term {
	return d.Make(d.equals[d.SymbolOf(a).Kind], a, b)
}

func (d decomposer) pairwise(left, right []term.Term) term.Term {
	all := d.equation(left[0], right[0])
	for i := 1; i < len(left); i++ {
		all = d.Make(d.and, all, d.equation(left[i], right[i]))
	}
	return all
}

func (d decomposer) commutative(left, right []term.Term) term.Term {
	for i := range 2 {
		for j := range 2 {
			if d.Equal(left[i], right[j]) {
				return d.equation(left[1-i], right[1-j])
			}
		}
	}
	return d.Make(d.or, d.pairwise(left, right), d.pairwise(left, []term.Term{right[1], right[0]}))
}

// lists pairs off the ends of two lists while they cannot stand for sublists.
func (d decomposer) lists(s *term.Symbol, left, right []term.Term) term.Term {
	var lefts, rights []term.Term
	pair := func(a, b term.Term) bool {
		ok := d.Equal(a, b) || d.isRigid(a) && d.isRigid(b)
		if ok {
			lefts, rights = append(lefts, a), append(rights, b)
		}
		return ok
	}
	for min(len(left), len(right)) > 0 && pair(left[0], right[0]) {
		left, right = left[1:], right[1:]
	}
	for min(len(left), len(right)) > 0 && pair(left[len(left)-1], right[len(right)-1]) {
		left, right = left[:len(left)-1], right[:len(right)-1]
	}
	switch a, b := d.cancel(left, right); {
	case d.cannotCover(a, b) || d.cannotCover(b, a):
		return d.Store.False
	case len(lefts) == 0:
		return term.None
	case len(left) > 0:
		lefts, rights = append(lefts, d.Construct(s, left)), append(rights, d.Construct(s, right))
	}
	return d.pairwise(lefts, rights)
}

// cancel removes the elements that two lists share, wherever they stand.
func (d decomposer) cancel(left, right []term.Term) (only, others []term.Term) {
	right = slices.Clone(right)
	for _, t := range left {
		if i := slices.IndexFunc(right, func(other term.Term) bool { return d.Equal(t, other) }); i >= 0 {
			right = slices.Delete(right, i, i+1)
		} else {
			only = append(only, t)
		}
	}
	return only, right
}

func (d decomposer) bags(s *term.Symbol, left, right []term.Term) term.Term {
	only, right := d.cancel(left, right)
	switch {
	case d.cannotCover(only, right) || d.cannotCover(right, only):
		return d.Store.False
	case len(only) == len(left):
		return term.None
	}
	return d.equation(d.Construct(s, only), d.Construct(s, right))
}

// cannotCover reports whether the elements are all rigid, and too few, or too
// few of some symbol, to equal the others.
func (d decomposer) cannotCover(elements, others []term.Term) bool {
	spare := map[*term.Symbol]int{}
	for _, t := range elements {
		if !d.isRigid(t) {
			return false
		}
		spare[d.SymbolOf(t)]++
	}
	for _, t := range others {
		if d.isRigid(t) {
			if spare[d.SymbolOf(t)]--; spare[d.SymbolOf(t)] < 0 {
				return true
			}
		}
	}
	return len(elements) < len(others)
}
