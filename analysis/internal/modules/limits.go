package modules

import (
	"slices"

	"maudelens/analysis/theory"
)

// The limits on modules. Each level of instantiation can double the length of
// names and the size of terms, and each renaming the number of declarations.
// The order on sorts and the check of overloads take quadratic work.
const (
	maxExpressionDepth = 64
	maxNameLength      = 1 << 16
	maxSorts           = 10_000
	maxSubsorts        = 100_000
	maxInstantiations  = 100 // each made of the one before
	maxOps             = 200_000
	maxOverloads       = 4_000
	maxTermSize        = 1_000_000 // after operators have been mapped to terms
)

// maxSuggestions is how many diagnostics of one definition get a search for the nearest name.
const maxSuggestions = 50

func (s *shape) tooLarge() bool {
	return s.depth > maxInstantiations || len(s.name) > maxNameLength || len(s.sorts) > maxSorts || len(s.ops) > maxOps ||
		slices.ContainsFunc(s.sorts, func(d *sortDecl) bool { return len(d.name) > maxNameLength })
}

// refuse reports the first declaration that is past a limit.
func (d *declarer) refuse(at theory.Span, format string, limit int) {
	d.report.add(d.gaps.all, failure(at, codeModuleLimit, format, limit))
	d.gaps.all = true
}

func (d *declarer) hasRoomFor(op *opDecl) bool {
	switch d.overloads[op.name]++; {
	case len(d.ops) >= maxOps:
		d.refuse(op.origin.Span, "a module has at most %d declarations of operators", maxOps)
	case d.overloads[op.name] > maxOverloads:
		d.refuse(op.origin.Span, "a module declares one name at most %d times", maxOverloads)
	default:
		return true
	}
	return false
}

// oversized reports whether the terms of a statement have too many nodes.
func oversized(s *theory.Statement) bool {
	size := 0
	count := func(terms ...*theory.Term) {
		for _, t := range terms {
			if t != nil {
				t.Walk(func(*theory.Term) bool { size++; return size <= maxTermSize })
			}
		}
	}
	countCondition := func(condition theory.Condition) {
		for _, f := range condition {
			count(f.Left, f.Right)
		}
	}
	count(s.Left, s.Right)
	countCondition(s.Condition)
	for _, root := range [...]*theory.Strategy{s.Call, s.Body} {
		if root == nil {
			continue
		}
		root.Walk(func(e *theory.Strategy) bool {
			count(e.Pattern, e.Weight)
			count(e.Args...)
			countCondition(e.Condition)
			for _, b := range e.Bindings {
				count(b.Value)
			}
			return true
		})
	}
	return size > maxTermSize
}

// mayUnfold reports whether the morphism can make terms larger.
func (m *morphism) mayUnfold() bool {
	for op, to := range m.ops {
		if to.term != nil || op.Flags.Has(theory.Iter) && to.syntax == nil {
			return true
		}
	}
	return false
}

// checkUnfolding reports the statements that an instantiation makes too large,
// since they are left out. No other derived module has to read its statements.
func (m *Module) checkUnfolding(r *Report) {
	if m.base == nil || !m.via.mayUnfold() || m.gaps.any() {
		return
	}
	t := newTranslator(m.shape, m.via)
	for _, b := range m.base.blocks() {
		if _, fate := m.via.fate(b.provenance); fate == mapped {
			for form := range forms {
				t.statements(nil, b.byForm(theory.StatementForm(form)))
			}
		}
	}
	for _, s := range t.lost {
		r.errorf(s.Span, codeModuleLimit, "in `%s` this statement has more than %d subterms", m.name, maxTermSize)
	}
}
