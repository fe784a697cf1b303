package synthesis

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"maudelens/analysis/theory"
)

// A shape is a pattern that fixes little of a state.
type shape struct {
	pattern *theory.Term
	reach   theory.Reach
	bound   *theory.Term // nil, or the comparison of a variable with a number
	cost    int
}

// A shaper generalises states to shapes. Until they are named, all variables of a
// pattern differ, and one with a Count stands for a number that is at least that.
type shaper struct {
	module *theory.Module
	shapes []*shape
	values []*theory.Term // the small subterms
	seen   map[string]bool
}

const (
	largestSampled = 2000 // subterms of a state
	smallSize      = 4
	deepest        = 6
	mostPerTerm    = 400
)

func newShaper(module *theory.Module) *shaper {
	return &shaper{module: module, seen: map[string]bool{}}
}

// read adds the shapes of a state.
func (s *shaper) read(state *theory.Term) {
	for _, pattern := range s.generalise(state, 0) {
		s.add(pattern, theory.AtTop)
	}
}

func (s *shaper) simplest(count int) []*shape {
	slices.SortStableFunc(s.shapes, func(a, b *shape) int { return cmp.Compare(a.cost, b.cost) })
	return s.shapes[:min(len(s.shapes), count)]
}

// describe returns a key for a pattern, and how hard it is to read.
func describe(pattern *theory.Term) (string, int) {
	var key strings.Builder
	cost := 0
	pattern.Walk(func(t *theory.Term) bool {
		if cost++; t.IsVariable() {
			fmt.Fprint(&key, "v", t.Sort.ID, t.Count, ";")
			if t.Count != nil {
				cost += 2
			}
		} else {
			fmt.Fprint(&key, t.Op.ID, len(t.Args), t.Count, t.Float, len(t.Text), t.Text, ";")
			if !isLiteral(t) || len(t.Args) == 0 {
				cost++
			}
		}
		return true
	})
	return key.String(), cost
}

func (s *shaper) isNew(role string, t *theory.Term) (cost int, fresh bool) {
	key, cost := describe(t)
	fresh = !s.seen[role+key]
	s.seen[role+key] = true
	return cost, fresh
}

func (s *shaper) add(pattern *theory.Term, reach theory.Reach) {
	if cost, fresh := s.isNew(fmt.Sprint(reach), pattern); fresh && !pattern.IsVariable() || fresh && reach == theory.AtTop {
		s.shapes = append(s.shapes, &shape{pattern: pattern, reach: reach, cost: cost})
	}
}

func isLiteral(t *theory.Term) bool {
	kind := t.Sort.Kind
	return len(t.Args) == 0 || t.Count != nil || t.Op == kind.Successor || t.Op == kind.Minus || t.Op == kind.Division
}

func isSmall(t *theory.Term) bool {
	size := 0
	t.Walk(func(sub *theory.Term) bool {
		size++
		return size <= smallSize && !isLiteral(sub)
	})
	return size <= smallSize
}

func apply(op *theory.Op, args ...*theory.Term) *theory.Term {
	sorts := make([]*theory.Sort, len(args))
	for i, arg := range args {
		sorts[i] = arg.Sort
	}
	return &theory.Term{Op: op, Args: args, Sort: op.LeastSort(sorts...)}
}

// widest returns the greatest sort that an operator declares for an argument.
func widest(op *theory.Op, arg int) *theory.Sort {
	sort := op.Decls[0].Domain[arg]
	for _, decl := range op.Decls {
		if sort.Leq(decl.Domain[arg]) {
			sort = decl.Domain[arg]
		}
	}
	return sort
}

// atLeast returns the operator that compares the numbers of a kind, or nil.
func atLeast(module *theory.Module, kind *theory.Kind) *theory.Op {
	for _, op := range module.OpsByName["_>=_"] {
		if op.Special != nil && op.Domain[0] == kind {
			return op
		}
	}
	return nil
}

// generalise returns patterns that a term matches. Each fixes one path into it
// and perhaps, as the name of a process or an object, a first argument on the way.
func (s *shaper) generalise(t *theory.Term, depth int) (patterns []*theory.Term) {
	if isSmall(t) {
		patterns = append(patterns, t)
		if _, fresh := s.isNew("value", t); fresh {
			s.values = append(s.values, t)
		}
	}
	switch kind := t.Sort.Kind; {
	case t.Op == kind.Successor && t.Args[0].Op == kind.Zero && atLeast(s.module, kind) != nil:
		patterns = append(patterns, &theory.Term{Sort: widest(t.Op, 0), Count: cmp.Or(t.Count, big.NewInt(1))})
	case isLiteral(t) || depth == deepest:
	case t.Op.Flags.Has(theory.Assoc):
		patterns = append(patterns, s.generaliseCollection(t, depth)...)
	default:
		patterns = append(patterns, s.generaliseTuple(t, depth)...)
	}
	return patterns[:min(len(patterns), mostPerTerm)]
}

func (s *shaper) generaliseTuple(t *theory.Term, depth int) []*theory.Term {
	blank := make([]*theory.Term, len(t.Args))
	for i := range blank {
		blank[i] = &theory.Term{Sort: widest(t.Op, i)}
	}
	patterns := []*theory.Term{apply(t.Op, blank...)}
	for i, arg := range t.Args {
		for _, pattern := range s.generalise(arg, depth+1) {
			args := slices.Clone(blank)
			args[i] = pattern
			if patterns = append(patterns, apply(t.Op, args...)); i > 0 && isSmall(t.Args[0]) {
				patterns = append(patterns, apply(t.Op, slices.Concat(t.Args[:1], args[1:])...))
			}
		}
	}
	return patterns
}

// generaliseCollection also adds the shapes that look for items anywhere: one, two
// alike in a multiset, or two neighbours in a list.
func (s *shaper) generaliseCollection(t *theory.Term, depth int) (patterns []*theory.Term) {
	rest := &theory.Term{Sort: widest(t.Op, 0)}
	var before []*theory.Term
	seen := map[string]bool{}
	for i, item := range t.Args {
		forms := s.generalise(item, depth+1)
		for _, form := range forms {
			s.add(form, theory.Anywhere)
			key, _ := describe(form)
			switch {
			case t.Op.Flags.Has(theory.Comm) && seen[key]:
				s.add(apply(t.Op, form, form), theory.Anywhere)
			case t.Op.Flags.Has(theory.Comm) || i == 0:
				patterns = append(patterns, apply(t.Op, form, rest))
			case i == len(t.Args)-1:
				patterns = append(patterns, apply(t.Op, rest, form))
			}
			seen[key] = true
		}
		if forms = forms[:min(len(forms), smallSize+2)]; !t.Op.Flags.Has(theory.Comm) {
			for _, left := range before {
				for _, right := range forms {
					s.add(apply(t.Op, left, right), theory.Anywhere)
				}
			}
			before = forms
		}
	}
	return patterns
}
