package script

import (
	"fmt"
	"slices"
	"strings"

	"maudelens/analysis/theory"
)

// moduleLines lists a module with all that it imports.
func (r *Runner) moduleLines(m *theory.Module) []string {
	var body []string
	for _, sort := range declaredSorts(m) {
		body = append(body, "sort "+sort.Name+" .")
	}
	for _, sort := range declaredSorts(m) {
		if supers := slices.DeleteFunc(slices.Clone(sort.Supers), (*theory.Sort).IsKind); len(supers) > 0 {
			body = append(body, "subsort "+sort.Name+" < "+sortNames(supers)+".")
		}
	}
	body = slices.Concat(body, r.opLines(m), stratLines(m), variableLines(m))
	for _, form := range []theory.StatementForm{theory.Membership, theory.Equation, theory.Rule, theory.Definition} {
		body = append(body, r.statementLines(m, form)...)
	}
	lines := []string{m.Keyword + " " + m.Name + " is"}
	for _, line := range body {
		lines = append(lines, "  "+line)
	}
	return append(lines, "end"+strings.TrimSuffix(m.Keyword, "od"))
}

func declaredSorts(m *theory.Module) []*theory.Sort {
	return slices.DeleteFunc(slices.Clone(m.Sorts), (*theory.Sort).IsKind)
}

// sortNames puts a space after each name.
func sortNames(sorts []*theory.Sort) string {
	var names strings.Builder
	for _, sort := range sorts {
		names.WriteString(sort.Name + " ")
	}
	return names.String()
}

func sortLines(m *theory.Module) (lines []string) {
	sorts := declaredSorts(m)
	for _, sort := range sorts {
		var below, above []*theory.Sort
		for _, other := range sorts {
			if other != sort && other.Leq(sort) {
				below = append(below, other)
			} else if other != sort && sort.Leq(other) {
				above = append(above, other)
			}
		}
		line, chain := "sort "+sort.Name+" .", sort.Name+" "
		if len(below) > 0 {
			chain = sortNames(below) + "< " + chain
		}
		if len(above) > 0 {
			chain += "< " + sortNames(above)
		}
		if related := len(below) + len(above); related > 1 {
			line += "\tsubsorts " + chain + "."
		} else if related == 1 {
			line += "\tsubsort " + chain + "."
		}
		lines = append(lines, line)
	}
	return lines
}

func kindLines(m *theory.Module) (lines []string) {
	for i, kind := range m.Kinds {
		if i > 0 {
			lines = append(lines, "")
		}
		lines = append(lines, kind.Top().Name+":")
		for _, sort := range kind.Sorts[1:] {
			lines = append(lines, fmt.Sprintf("\t%d\t%s", sort.Index, sort.Name))
		}
	}
	return lines
}

func variableLines(m *theory.Module) (lines []string) {
	for _, v := range m.Variables {
		lines = append(lines, fmt.Sprintf("var %s : %s .", v.Text, v.Sort))
	}
	return lines
}

func stratLines(m *theory.Module) (lines []string) {
	for _, strat := range m.Strats {
		for _, decl := range strat.Decls {
			domain := sortNames(decl.Domain)
			if domain != "" {
				domain = ": " + domain
			}
			lines = append(lines, fmt.Sprintf("strat %s %s@ %s .", strat.Name, domain, decl.Subject))
		}
	}
	return lines
}

// opLines lists a polymorph once, and not the sort tests, which are implicit.
func (r *Runner) opLines(m *theory.Module) (lines []string) {
	listed := map[string]bool{}
	for _, op := range m.Ops {
		if op.Tested != nil {
			continue
		}
		for _, decl := range op.Decls {
			names := strings.Fields(sortNames(append([]*theory.Sort{decl.Range}, decl.Domain...)))
			for _, position := range op.Poly {
				names[position] = "Universal"
			}
			line := strings.Join(slices.Concat([]string{"op", op.Name, ":"}, names[1:], []string{"->", names[0]}), " ")
			if attributes := r.attributes(m, op, decl); len(attributes) > 0 {
				line += " [" + strings.Join(attributes, " ") + "]"
			}
			if !listed[line] {
				listed[line], lines = true, append(lines, line+" .")
			}
		}
	}
	return lines
}

func (r *Runner) attributes(m *theory.Module, op *theory.Op, decl theory.OpDecl) (list []string) {
	add := func(when bool, format string, args ...any) {
		if when {
			list = append(list, fmt.Sprintf(format, args...))
		}
	}
	spaced := func(values any) string { return strings.Trim(fmt.Sprint(values), "[]") }
	add(op.Poly != nil, "poly (%s)", spaced(op.Poly))
	add(decl.Ctor, "ctor")
	for _, flag := range []struct {
		theory.Flags
		name string
	}{
		{theory.Assoc, "assoc"}, {theory.Comm, "comm"}, {theory.Iter, "iter"}, {theory.Idem, "idem"}, {theory.Memo, "memo"},
		{theory.Config, "config"}, {theory.Object, "object"}, {theory.Message, "msg"}, {theory.Portal, "portal"},
	} {
		add(op.Flags.Has(flag.Flags), "%s", flag.name)
	}
	if op.Identity != nil {
		side := map[theory.Flags]string{theory.LeftID: "left ", theory.RightID: "right "}[op.Flags&(theory.LeftID|theory.RightID)]
		add(true, "%sid: %s", side, r.printer(m).Term(op.Identity))
	}
	add(op.Strat != nil, "strat (%s)", spaced(op.Strat))
	add(op.Frozen != nil, "frozen (%s)", spaced(op.Frozen))
	add(op.Syntax != nil && len(op.Domain) > 0, "prec %d gather (%s)", op.Prec, spaced(strings.Split(string(op.Gather), "")))
	add(op.Format != nil, "format (%s)", spaced(op.Format))
	add(op.Special != nil, "special (id-hook %s)", op.Hook())
	return list
}
