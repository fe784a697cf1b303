package sample

import (
	"math"
	"math/big"
	"slices"

	"maudelens/analysis/theory"
)

// A Size orders terms: by their operators, and then by their numbers and texts.
type Size struct {
	operators int
	magnitude float64
}

// SizeOf measures a term.
func SizeOf(t *theory.Term) (size Size) {
	t.Walk(func(t *theory.Term) bool {
		size.operators++
		size.magnitude += float64(len(t.Text)) + math.Ceil(math.Abs(t.Float))
		if t.Float != math.Trunc(t.Float) {
			size.magnitude++
		}
		if t.Count != nil {
			count, _ := t.Count.Float64()
			size.magnitude += count - 1
		}
		return true
	})
	return size
}

// Less reports whether a size is the smaller. No endless chain gets smaller.
func (s Size) Less(other Size) bool {
	return s.operators < other.operators || s.operators == other.operators && s.magnitude < other.magnitude
}

// Smaller returns terms of the same kind that are simpler than one, the boldest first.
func (g *Generator) Smaller(t *theory.Term) (smaller []*theory.Term) {
	kind := t.Op.Range
	if len(t.Args) > 0 {
		for _, c := range g.builders[kind.Top()] {
			if len(c.Domain) == 0 && !isLiteral(c.op) {
				smaller = append(smaller, apply(c.op, nil))
			}
		}
	}
	for _, arg := range t.Args {
		if arg.Op.Range == kind {
			smaller = append(smaller, arg)
		}
	}
	switch {
	case t.Count != nil:
		for cut := new(big.Int).Sub(t.Count, big.NewInt(1)); cut.Sign() > 0; cut.Rsh(cut, 1) {
			fewer := *t
			fewer.Count = new(big.Int).Sub(t.Count, cut)
			smaller = append(smaller, &fewer)
		}
	case t.Op == kind.Float:
		smaller = append(smaller, float(t.Op, 0), float(t.Op, math.Trunc(t.Float/2)), float(t.Op, math.Trunc(t.Float)))
	case t.Op == kind.String || t.Op == kind.Qid && len(t.Text) > 1:
		for i := range len(t.Text) {
			smaller = append(smaller, text(t.Op, t.Text[:i]+t.Text[i+1:]))
		}
	case t.Op.Flags.Has(theory.Assoc) && len(t.Args) > 2:
		half := len(t.Args) / 2
		if half > 1 {
			smaller = append(smaller, apply(t.Op, t.Args[:half]), apply(t.Op, t.Args[half:]))
		}
		for i := range t.Args {
			smaller = append(smaller, apply(t.Op, slices.Concat(t.Args[:i], t.Args[i+1:])))
		}
	}
	for i, arg := range t.Args {
		for _, replacement := range g.Smaller(arg) {
			args := slices.Clone(t.Args)
			args[i] = replacement
			changed := apply(t.Op, args)
			changed.Count = t.Count
			smaller = append(smaller, changed)
		}
	}
	return smaller
}
