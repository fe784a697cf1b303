package modules

import (
	"math/bits"
	"slices"

	"maudelens/analysis/theory"
)

// EarlierOverload returns an operator whose uses cannot be told from those of a
// newly declared one, or nil.
func EarlierOverload(sig *theory.Signature, own theory.DeclaredOp) *theory.Op {
	op := own.Op
	if own.Index > 0 || len(op.Domain) == 0 || op.Poly != nil {
		return nil
	}
	for _, other := range sig.OpsByName[op.Name] {
		if other.ID < op.ID && other.Poly == nil && slices.Equal(other.Domain, op.Domain) {
			return other
		}
	}
	return nil
}

// Past these an operator is taken to be preregular.
const mostDecls, mostSelections = 64, 4096

// An Irregularity is argument sorts on which two declarations give minimal results that differ.
type Irregularity struct {
	Args          []string
	First, Second *theory.OpDecl
}

// MayBeIrregular reports whether an operator has declarations to compare.
func MayBeIrregular(op *theory.Op) bool {
	isLiteral := op.Special != nil && len(op.Domain) == 0
	return len(op.Decls) > 1 && op.Poly == nil && !isLiteral
}

// FindIrregularity returns nil if an operator is preregular. Tuples of sorts that
// select the same declarations are tried once.
func FindIrregularity(op *theory.Op) *Irregularity {
	if !MayBeIrregular(op) || hasOrderedResults(op) {
		return nil
	}
	decls := op.Decls
	if op.Flags.Has(theory.Comm) {
		for _, decl := range op.Decls {
			if decl.Domain[0] != decl.Domain[1] {
				decl.Domain = []*theory.Sort{decl.Domain[1], decl.Domain[0]}
				decls = append(decls[:len(decls):len(decls)], decl)
			}
		}
	}
	if len(decls) > mostDecls {
		return nil
	}
	selections := []selection{{decls: 1<<len(decls) - 1}}
	for i, kind := range op.Domain {
		if selections = refine(selections, decls, i, kind); len(selections) > mostSelections {
			return nil
		}
	}
	for _, s := range selections {
		if first, second := s.clash(decls); first != nil {
			return &Irregularity{s.args, first, second}
		}
	}
	return nil
}

// hasOrderedResults reports whether of any two declarations, one has a result at or below the other's.
func hasOrderedResults(op *theory.Op) bool {
	if len(op.Decls) > mostDecls {
		return false
	}
	for i := range op.Decls {
		for j := range i {
			if a, b := op.Decls[i].Range, op.Decls[j].Range; !a.Leq(b) && !b.Leq(a) {
				return false
			}
		}
	}
	return true
}

// A selection is the set of declarations that accept some first arguments.
type selection struct {
	decls uint64
	args  []string
}

func refine(selections []selection, decls []theory.OpDecl, position int, kind *theory.Kind) []selection {
	var next []selection
	seen := map[uint64]bool{}
	for _, sort := range kind.Sorts {
		var accepting uint64
		for i := range decls {
			if sort.Leq(decls[i].Domain[position]) {
				accepting |= 1 << i
			}
		}
		for _, s := range selections {
			if both := s.decls & accepting; bits.OnesCount64(both) > 1 && !seen[both] {
				seen[both] = true
				next = append(next, selection{both, append(s.args[:position:position], sort.Name)})
			}
		}
	}
	return next
}

func (s selection) clash(decls []theory.OpDecl) (least, other *theory.OpDecl) {
	for i := range decls {
		if s.decls&(1<<i) != 0 && (least == nil || decls[i].Range.Leq(least.Range)) {
			least = &decls[i]
		}
	}
	for i := range decls {
		if s.decls&(1<<i) != 0 && !least.Range.Leq(decls[i].Range) {
			return least, &decls[i]
		}
	}
	return nil, nil
}
