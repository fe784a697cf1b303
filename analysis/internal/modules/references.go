package modules

import (
	"slices"

	"maudelens/analysis/theory"
)

// A sortUse is a sort where a declaration names it. Most references are these,
// and few are ever asked for, so they are kept small.
type sortUse struct {
	span theory.Span
	sort *theory.Sort
}

// References returns the names in the module's declarations, in no particular order.
func (m *Module) References() []theory.Reference {
	all := slices.Concat(m.importRefs, m.references)
	for _, use := range m.sortUses {
		all = append(all, theory.Reference{Span: use.span, Sort: use.sort})
	}
	declared := map[theory.Span]bool{}
	for _, sort := range m.declared.Sorts {
		at := sort.Origins[len(sort.Origins)-1].Span
		declared[at], all = true, append(all, theory.Reference{Span: at, Declares: true, Sort: sort})
	}
	for _, own := range m.declared.Ops {
		// The constant of a class has no name apart from the sort's.
		if at := own.Op.Decls[own.Index].Origin.Span; !declared[at] {
			all = append(all, theory.Reference{Span: at, Declares: true, Ops: []*theory.Op{own.Op}})
		}
	}
	for _, own := range m.declared.Strats {
		all = append(all, theory.Reference{Span: own.Strat.Decls[own.Index].Origin.Span, Declares: true, Strats: []*theory.Strat{own.Strat}})
	}
	for _, variable := range m.variables {
		all = append(all, theory.Reference{Span: variable.Span, Declares: true, Variable: variable})
	}
	return all
}

// appendTermReferences adds the operators and declared variables of a term that
// is part of a declaration or a mapping.
func appendTermReferences(references []theory.Reference, t *theory.Term) []theory.Reference {
	t.Walk(func(sub *theory.Term) bool {
		if sub.IsVariable() {
			references = append(references, theory.Reference{Span: sub.Span, Variable: sub})
		}
		for _, mark := range sub.Marks {
			if sub.Op != nil {
				references = append(references, theory.Reference{Span: theory.Span{Anchor: sub.Span.Anchor, Range: mark}, Ops: []*theory.Op{sub.Op}})
			}
		}
		return true
	})
	return references
}

func appendStrategyReferences(references []theory.Reference, s *theory.Strategy) []theory.Reference {
	s.Walk(func(sub *theory.Strategy) bool {
		switch sub.Form {
		case theory.Call:
			references = append(references, theory.Reference{Span: sub.Name.Span, Strats: []*theory.Strat{sub.Strat}})
		case theory.Apply:
			references = append(references, theory.Reference{Span: sub.Name.Span, Label: sub.Name.Text})
		default:
		}
		terms := append(slices.Clone(sub.Args), sub.Pattern, sub.Weight)
		for _, f := range sub.Condition {
			terms = append(terms, f.Left, f.Right)
		}
		for _, b := range sub.Bindings {
			terms = append(terms, b.Variable, b.Value)
		}
		for _, t := range terms {
			if t != nil {
				references = appendTermReferences(references, t)
			}
		}
		return true
	})
	return references
}
