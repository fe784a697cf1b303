package lint

import (
	"fmt"
	"math/bits"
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
		isLiteral := op.Special != nil && len(op.Domain) == 0
		if len(op.Decls) < 2 || op.Poly != nil || isLiteral || s.irregular[op.Decls[0].Origin.Span] || checkedInImport(m, op) {
			continue
		}
		args, first, second := findIrregular(op)
		if first == nil {
			continue
		}
		s.irregular[op.Decls[0].Origin.Span] = true
		if at := lastToChange(m, op); !warned[at] {
			warned[at] = true
			s.warnIrregular(op, at, args, first, second)
		}
	}
}

// checkedInImport reports whether a written import has an operator just as it is here.
func checkedInImport(m *theory.Module, op *theory.Op) bool {
	same := func(a, b *theory.Kind) bool {
		return len(a.Sorts) == len(b.Sorts) && subsortCount(a) == subsortCount(b)
	}
	return slices.ContainsFunc(m.Imports, func(i theory.Import) bool {
		return i.Expr.Form == theory.Named && slices.ContainsFunc(i.Module.OpsByName[op.Name], func(old *theory.Op) bool {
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
	return lastImport(m, func(i *theory.Module) bool { return i.OpsByName[op.Name] != nil })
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

// findIrregular returns argument sorts on which two declarations give minimal
// results that differ. Tuples that select the same declarations are tried once.
func findIrregular(op *theory.Op) (args []string, first, second *theory.OpDecl) {
	decls := op.Decls
	if op.Flags.Has(theory.Comm) {
		for _, decl := range op.Decls {
			if decl.Domain[0] != decl.Domain[1] {
				decl.Domain = []*theory.Sort{decl.Domain[1], decl.Domain[0]}
				decls = append(decls[:len(decls):len(decls)], decl)
			}
		}
	}
	const mostDecls, mostSelections = 64, 4096
	if len(decls) > mostDecls {
		return nil, nil, nil
	}
	selections := []selection{{decls: 1<<len(decls) - 1}}
	for i, kind := range op.Domain {
		if selections = refine(selections, decls, i, kind); len(selections) > mostSelections {
			return nil, nil, nil
		}
	}
	for _, s := range selections {
		if first, second = s.clash(decls); first != nil {
			return s.args, first, second
		}
	}
	return nil, nil, nil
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
