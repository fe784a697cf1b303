package lint

import (
	"fmt"
	"slices"
	"strings"

	"maudelens/analysis/internal/mixfix"
	"maudelens/analysis/internal/modules"
	"maudelens/analysis/theory"
)

// preregularity warns of operators that leave some term without a least sort.
// One cause, such as importing lists of both Nat and Int, gets one warning.
func (s *signatureFindings) preregularity(m *theory.Module) {
	warned := map[theory.Span]bool{}
	for _, op := range m.Ops {
		if !modules.MayBeIrregular(op) || s.irregular[op.Decls[0].Origin.Span] || checkedInImport(m, op, false) {
			continue
		}
		found := modules.FindIrregularity(op)
		if found == nil || checkedInImport(m, op, true) {
			continue
		}
		s.irregular[op.Decls[0].Origin.Span] = true
		if at := lastToChange(m, op); !warned[at] {
			warned[at] = true
			s.warnIrregular(op, at, found.Args, found.First, found.Second)
		}
	}
}

// checkedInImport reports whether a written import has an operator just as it is here.
// It looks at the partial imports, which costs their whole signatures, or at the others.
func checkedInImport(m *theory.Module, op *theory.Op, partial bool) bool {
	same := func(a, b *theory.Kind) bool {
		return len(a.Sorts) == len(b.Sorts) && subsortCount(a) == subsortCount(b)
	}
	return slices.ContainsFunc(m.Imports, func(i theory.Import) bool {
		return i.Expr.Form == theory.Named && modules.Of(i.Module).Partial() == partial && slices.ContainsFunc(modules.Whole(i.Module).OpsByName[op.Name], func(old *theory.Op) bool {
			return len(old.Decls) == len(op.Decls) && old.Decls[0].Origin == op.Decls[0].Origin &&
				old.Decls[0].Range.Name == op.Decls[0].Range.Name && slices.EqualFunc(old.Domain, op.Domain, same)
		})
	})
}

func subsortCount(kind *theory.Kind) int {
	n := 0
	for _, sort := range kind.Sorts {
		n += len(sort.Supers)
	}
	return n
}

// lastToChange returns the module's last declaration of an operator, or else its
// last subsort among the arguments, or else the last import that has the operator.
func lastToChange(m *theory.Module, op *theory.Op) theory.Span {
	for _, own := range slices.Backward(m.Declared.Ops) {
		if own.Op == op {
			return op.Decls[own.Index].Origin.Span
		}
	}
	if at := modules.Of(m).LastSubsort(append(slices.Clip(op.Domain), op.Range)); at.Known() {
		return at
	}
	return lastImport(m, func(i *theory.Module) bool { return modules.Whole(i).OpsByName[op.Name] != nil })
}

func (s *signatureFindings) warnIrregular(op *theory.Op, at theory.Span, args []string, first, second *theory.OpDecl) {
	where := ""
	if len(args) > 0 {
		where = " on `" + strings.Join(args, " ") + "`"
	}
	w := s.warn(at, "not-preregular",
		fmt.Sprintf("`%s` has no least sort%s: it is both `%s` and `%s`", mixfix.Spelling(op.Name), where, first.Range, second.Range),
		"add a declaration whose result is below both, or rename one of the two where it is imported")
	w.Related = append(note(first.Origin.Span, "this gives `"+first.Range.Name+"`"), note(second.Origin.Span, "this gives `"+second.Range.Name+"`")...)
}
