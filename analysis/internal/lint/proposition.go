package lint

import (
	"fmt"
	"slices"

	"maudelens/analysis/internal/mixfix"
	"maudelens/analysis/internal/modules"
	"maudelens/analysis/theory"
)

// definitions holds the operators that some equations give a meaning: those that
// they rewrite, and those that they mention on the right of |=. Operators are
// known by their declarations, which are the same in every module.
type definitions struct {
	declarations map[theory.Span]bool
	// sorts names those of the variables that stand for any proposition.
	sorts    []string
	reported map[theory.Span]bool
}

func newDefinitions() *definitions {
	return &definitions{declarations: map[theory.Span]bool{}, reported: map[theory.Span]bool{}}
}

func (d *definitions) add(m *theory.Module, statements []*theory.Statement) *definitions {
	for _, s := range statements {
		if s.Form != theory.Equation || s.Left.IsVariable() {
			continue
		}
		defined := s.Left
		if defined.Op == m.Temporal.Satisfies {
			defined = defined.Args[1]
		}
		if defined.IsVariable() {
			d.sorts = append(d.sorts, defined.Sort.Name)
			continue
		}
		for i := range defined.Op.Decls {
			d.declarations[defined.Op.Decls[i].Origin.Span] = true
		}
	}
	return d
}

func (d *definitions) covers(m *theory.Module, op *theory.Op, sort *theory.Sort) bool {
	return slices.ContainsFunc(op.Decls, func(decl theory.OpDecl) bool { return d.declarations[decl.Origin.Span] }) ||
		slices.ContainsFunc(d.sorts, func(name string) bool {
			if above := m.SortsByName[name]; above != nil {
				return sort.Leq(above)
			}
			whole := modules.Whole(m).SortsByName
			return whole[name] == nil || !sort.IsKind() && whole[sort.Name].Leq(whole[name])
		})
}

// isDefinedIn takes all of a module's equations, those of instances included.
// That costs more than the user's own text, so it only confirms a suspicion.
func isDefinedIn(m *theory.Module, op *theory.Op, sort *theory.Sort) bool {
	return newDefinitions().add(m, m.StatementsOf(theory.Equation)).covers(m, op, sort)
}

const undefinedHelp = "it is never true; add an equation of the form `eq STATE |= PROPOSITION = true .`"

// undefinedPropositions warns about the declarations of propositions that no
// module defines, and returns what the modules do define.
func (p *program) undefinedPropositions() *definitions {
	defined := newDefinitions()
	for _, m := range p.modules {
		if m.Temporal.Prop != nil {
			defined.add(m, m.Own())
		}
	}
	for _, m := range p.modules {
		prop := m.Temporal.Prop
		if prop == nil || isTheory(m) {
			continue
		}
		for _, declared := range m.Declared.Ops {
			op, decl := declared.Op, declared.Op.Decls[declared.Index]
			if !decl.Range.Leq(prop) || defined.covers(m, op, decl.Range) || p.mayBeDefined(op, decl.Range) {
				continue
			}
			defined.reported[decl.Origin.Span] = true
			p.warn(decl.Origin.Span, "undefined-proposition", fmt.Sprintf("no equation defines the proposition `%s`", mixfix.Spelling(op.Name)),
				undefinedHelp)
		}
	}
	return defined
}

// mayBeDefined looks for an operator's definition in the instances that the
// user's modules import, where a view may have given it one.
func (p *program) mayBeDefined(op *theory.Op, sort *theory.Sort) bool {
	return !p.allSound() || slices.ContainsFunc(p.modules, func(m *theory.Module) bool {
		if !slices.ContainsFunc(m.Imports, func(i theory.Import) bool { return mayDefine(i, op) }) {
			return false
		}
		m = modules.Whole(m)
		own := m.SortsByName[sort.Name]
		return own != nil && len(m.OpsByName[op.Name]) > 0 && isDefinedIn(m, op, own)
	})
}

// mayDefine reports whether an import is an expression that has an operator, or has propositions.
func mayDefine(i theory.Import, op *theory.Op) bool {
	return i.Expr != nil && i.Expr.Form != theory.Named && (i.Module.OpsByName[op.Name] != nil || i.Module.Temporal.Prop != nil)
}

// formula warns about the propositions that its module leaves undefined,
// although a module that it does not import may define them.
func (p *program) formula(m *theory.Module, formula *theory.Term, everywhere *definitions) {
	prop := m.Temporal.Prop
	if prop == nil {
		return
	}
	visible := newDefinitions()
	for _, imported := range userImports(m) {
		if imported.Temporal.Prop != nil {
			imported = modules.Of(imported).Checked().Public()
			visible.add(imported, imported.Own())
		}
	}
	formula.Walk(func(t *theory.Term) bool {
		if t.IsVariable() || !t.Sort.Leq(prop) {
			return t.Op != nil && t.Op.Range == prop.Kind
		}
		if !visible.covers(m, t.Op, t.Sort) && isSound(m) && !isDefinedIn(m, t.Op, t.Sort) {
			d := p.warn(t.Span, "undefined-proposition", fmt.Sprintf("no equation of `%s` defines the proposition `%s`", m.Name, mixfix.Spelling(t.Op.Name)),
				undefinedHelp)
			if !everywhere.reported[t.Op.Decls[0].Origin.Span] {
				d.Help = "it is never true; import the module that defines it"
			}
		}
		return false
	})
}

// userImports returns a module and those that it imports by name, to any depth,
// without the library's.
func userImports(m *theory.Module) []*theory.Module {
	all, seen := []*theory.Module{m}, map[*theory.Module]bool{m: true}
	for next := 0; next < len(all); next++ {
		for _, i := range all[next].Imports {
			if i.Module != nil && !i.Module.Library && !seen[i.Module] && (i.Expr == nil || i.Expr.Form == theory.Named) {
				seen[i.Module], all = true, append(all, i.Module)
			}
		}
	}
	return all
}
