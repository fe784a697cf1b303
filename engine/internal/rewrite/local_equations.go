package rewrite

import (
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/match"
	"maudelens/engine/internal/term"
)

// bagEquations says when the equations of a bag need not be tried after an
// exchange. They match with extension and did not apply before, so a match now
// has to use an added element.
type bagEquations struct {
	opaque bool // they must always be tried
	// once has the sorts, by index, of X in an equation X X = X. Else it is nil.
	once  []bool
	units []*Pattern // those of the other equations
}

func (p *Program) bagEquationsOf(bag *term.Symbol) *bagEquations {
	if known, ok := p.bagEquations.Load(bag); ok {
		equations, _ := known.(*bagEquations)
		return equations
	}
	f := &p.functions[bag.ID]
	b := &bagEquations{opaque: f.builtin != nil}
	for _, s := range f.equations {
		for _, unit := range p.readBagEquation(b, bag, s) {
			b.units = append(b.units, p.partsPattern(s, nil, []*part{{pattern: unit.Term}}, nil, nil))
		}
	}
	p.bagEquations.Store(bag, b)
	return b
}

// readBagEquation notes an equation, or returns its patterns, of which an added element must match one.
func (p *Program) readBagEquation(b *bagEquations, bag *term.Symbol, s *theory.Statement) []*match.Pattern {
	p.mu.Lock()
	defer p.mu.Unlock()
	c := p.newCompiler(s)
	left := c.Pattern(s.Left)
	if left.Symbol != bag {
		b.opaque = true
		return nil
	}
	if x := c.Pattern(s.Right); x.IsVariable() && len(s.Condition) == 0 && !s.Owise && slices.Equal(left.Args, []*match.Pattern{x, x}) && c.HasElementsOfItsSort(x, bag) {
		if b.once == nil {
			b.once = make([]bool, len(bag.Kind.Sorts))
		}
		for i, sort := range bag.Kind.Sorts {
			b.once[i] = b.once[i] || sort.Leq(x.Term.Sort)
		}
		return nil
	}
	d, ok := c.Divide(left)
	if !ok || d.Rest != nil && (d.NeedsRest || c.occurrences(s.Condition, s.Left)[d.Rest] > 1) {
		b.opaque = true
	}
	return d.Units
}
