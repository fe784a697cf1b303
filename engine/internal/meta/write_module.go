package meta

import (
	"maps"
	"slices"
	"strings"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/builtin"
	"maudelens/engine/internal/term"
)

// A moduleWriter builds the data for a module's own text, or with flat set for
// all that it contains.
type moduleWriter struct {
	*lifter
	source *theory.Module
	flat   bool
}

// upPart returns the function that gives a part of a named module. The result
// is kept and reduced, so that asking again, as models often do, costs nothing.
func upPart(part func(*moduleWriter) term.Term) func(*call, []term.Term) term.Term {
	return func(c *call, args []term.Term) term.Term {
		return c.level.lifted.obtain(c.question(args...), func() term.Term {
			r := c.reader(nil)
			module, flat := c.level.scope.Module(r.text(args[0])), len(args) > 1 && r.truth(args[1])
			if module == nil {
				reject("there is no module `%s`", r.text(args[0]))
			}
			trust(c.w.Fail, module)
			return c.w.Keep(c.w.Reduce(part(&moduleWriter{c.lifterOf(module.Signature), module, flat})))
		})
	}
}

func upStatements(form theory.StatementForm) func(*call, []term.Term) term.Term {
	return upPart(func(m *moduleWriter) term.Term { return m.statements(form) })
}

func (m *moduleWriter) module() term.Term {
	form := moduleForms[strings.TrimPrefix(m.source.Keyword, "o")].constructor
	parts := make([]term.Term, len(m.get(form).Domain))
	parts[headerPart] = m.name(m.source.Name)
	if !m.flat {
		parts[headerPart] = m.header(m.source.Name, m.source.Parameters)
	}
	parts[importsPart], parts[sortsPart], parts[subsortsPart], parts[opsPart] = m.imports(), m.sorts(), m.subsorts(), m.ops()
	for statement, names := range statementForms {
		if names.part < len(parts) {
			parts[names.part] = m.statements(theory.StatementForm(statement))
		}
	}
	if stratsPart < len(parts) {
		parts[stratsPart] = m.strats()
	}
	return m.build(form, parts...)
}

func (m *moduleWriter) imports() term.Term {
	if m.flat {
		return m.build(importList)
	}
	return each(m.writer, importList, m.source.Imports, func(imported theory.Import) term.Term {
		if imported.Expr == nil {
			return m.build(importModes[imported.Mode], m.name(imported.Module.Name))
		}
		return m.build(importModes[imported.Mode], m.expression(imported.Expr))
	})
}

func (m *moduleWriter) sorts() term.Term {
	sorts := m.source.Declared.Sorts
	if m.flat {
		sorts = slices.DeleteFunc(slices.Clone(m.source.Sorts), (*theory.Sort).IsKind)
	}
	return each(m.writer, typeSet, sorts, m.sort)
}

func (m *moduleWriter) subsorts() term.Term {
	pairs := m.source.Declared.Subsorts
	if m.flat {
		pairs = nil
		for _, sort := range m.source.Sorts {
			for _, super := range sort.Supers {
				if !super.IsKind() {
					pairs = append(pairs, [2]*theory.Sort{sort, super})
				}
			}
		}
	}
	return each(m.writer, subsortSet, pairs, func(pair [2]*theory.Sort) term.Term {
		return m.build(subsortDecl, m.sort(pair[0]), m.sort(pair[1]))
	})
}

func (m *moduleWriter) statements(form theory.StatementForm) term.Term {
	if m.flat {
		return each(m.writer, statementForms[form].set, m.source.StatementsOf(form), m.statement)
	}
	return each(m.writer, statementForms[form].set, ofForm(m.source.Own(), form), m.statement)
}

func (m *moduleWriter) strats() term.Term {
	declared := m.source.Declared.Strats
	if m.flat {
		declared = nil
		for _, strat := range m.source.Strats {
			for i := range strat.Decls {
				declared = append(declared, theory.DeclaredStrat{Strat: strat, Index: i})
			}
		}
	}
	return each(m.writer, stratSet, declared, func(d theory.DeclaredStrat) term.Term {
		decl := d.Strat.Decls[d.Index]
		return m.build(stratDecl, m.name(d.Strat.Name), each(m.writer, typeList, decl.Domain, m.sort),
			m.sort(decl.Subject), m.build(attributeSet, m.metadata(decl.Metadata)...))
	})
}

func (m *moduleWriter) ops() term.Term {
	declared := m.source.Declared.Ops
	if m.flat {
		declared = allDeclarations(m.source.Signature)
	}
	return each(m.writer, opSet, declared, func(d theory.DeclaredOp) term.Term {
		decl := &d.Op.Decls[d.Index]
		types := make([]term.Term, 0, len(decl.Domain)+1) // the result comes first, as in Op.Poly
		for i, sort := range append([]*theory.Sort{decl.Range}, decl.Domain...) {
			if slices.Contains(d.Op.Poly, i) {
				types = append(types, m.identifier("Universal"))
			} else {
				types = append(types, m.sort(sort))
			}
		}
		return m.build(opDecl, m.identifier(d.Op.Name), m.build(typeList, types[1:]...), types[0], m.opAttributes(d.Op, decl))
	})
}

// allDeclarations leaves out sort tests, and all but one instance of a polymorph.
func allDeclarations(sig *theory.Signature) []theory.DeclaredOp {
	type polymorph struct {
		name   string
		origin theory.Origin
	}
	var all []theory.DeclaredOp
	seen := map[polymorph]bool{}
	for _, op := range sig.Ops {
		for i := range op.Decls {
			key := polymorph{op.Name, op.Decls[i].Origin}
			if op.Tested != nil || seen[key] {
				continue
			}
			if len(op.Poly) > 0 {
				seen[key] = true
			}
			all = append(all, theory.DeclaredOp{Op: op, Index: i})
		}
	}
	return all
}

func (m *moduleWriter) opAttributes(op *theory.Op, decl *theory.OpDecl) term.Term {
	attributes, flags := m.metadata(decl.Metadata), op.Flags&^theory.Ctor
	if decl.Ctor {
		flags |= theory.Ctor
	}
	for _, known := range flagAttributes {
		if flags.Has(known.flag) {
			attributes = append(attributes, m.build(known.constructor))
		}
	}
	if op.Identity != nil {
		name := map[theory.Flags]constructor{
			theory.LeftID: leftIDAttribute, theory.RightID: rightIDAttribute, theory.LeftID | theory.RightID: idAttribute,
		}[flags&(theory.LeftID|theory.RightID)]
		attributes = append(attributes, m.build(name, m.pattern(op.Identity)))
	}
	for name, positions := range map[constructor][]int{stratAttribute: evaluationOrder(op), frozenAttribute: op.Frozen, polyAttribute: op.Poly} {
		if len(positions) > 0 {
			attributes = append(attributes, m.numbers(name, positions))
		}
	}
	syntax := theory.Mapping{Prec: op.Prec, HasPrec: op.HasPrec, Format: op.Format}
	if op.HasGather {
		syntax.Gather = op.Gather
	}
	attributes = append(attributes, m.syntaxAttributes(&syntax))
	if op.Special != nil {
		attributes = append(attributes, m.build(specialAttribute, m.hooks(op, decl)))
	}
	return m.build(attributeSet, attributes...)
}

// evaluationOrder spells out the eager order of a memoized operator, as Maude does.
func evaluationOrder(op *theory.Op) []int {
	if op.Strat != nil || !op.Flags.Has(theory.Memo) {
		return op.Strat
	}
	order := make([]int, len(op.Domain)+1)
	for i := range op.Domain {
		order[i] = i + 1
	}
	return order
}

// numbers applies a constructor to a number, or to a list of several.
func (b writer) numbers(name constructor, values []int) term.Term {
	kind := b.get(name).Domain[0]
	items := make([]term.Term, len(values))
	for i, value := range values {
		items[i] = b.w.MakeInt64(kind, int64(value))
	}
	if len(items) == 1 {
		return b.build(name, items[0])
	}
	return b.build(name, b.w.Make(listIn(b.w.Program.Module.Signature, kind), items...))
}

func (b writer) syntaxAttributes(syntax *theory.Mapping) term.Term {
	var attributes []term.Term
	if syntax.HasPrec {
		attributes = append(attributes, b.numbers(precAttribute, []int{syntax.Prec}))
	}
	if len(syntax.Gather) > 0 {
		letters := strings.Split(string(syntax.Gather), "")
		attributes = append(attributes, b.build(gatherAttribute, each(b, typeList, letters, b.identifier)))
	}
	if len(syntax.Format) > 0 {
		attributes = append(attributes, b.build(formatAttribute, each(b, typeList, syntax.Format, b.identifier)))
	}
	return b.build(attributeSet, attributes...)
}

// qidClasses has the hook argument that gives each of META-TERM's sorts its identifiers.
var qidClasses = map[string][]string{
	"Sort": {"sortQid"}, "Kind": {"kindQid"}, "Constant": {"constantQid"}, "Variable": {"variableQid"},
}

func (m *moduleWriter) hooks(op *theory.Op, decl *theory.OpDecl) term.Term {
	var hooks []term.Term
	for _, hook := range op.Special.IDHooks {
		if op == op.Range.Qid && len(decl.Range.Origins) > 0 {
			hook.Args = qidClasses[decl.Range.Origins[0].Name]
		}
		hooks = append(hooks, m.build(idHook, m.name(hook.Name), each(m.writer, typeList, hook.Args, m.name)))
	}
	targets := op.Special.OpHooks
	if op.Hook() == hookName && builtin.Code(op) == "metaReduce" && len(targets) == 0 {
		targets = newVocabulary(m.source.Signature).hooks // one operator carries them for all
	}
	// A hook names a kind by one of its sorts.
	hookSort := func(sort *theory.Sort) term.Term { return m.sort(sort.Kind.Sorts[max(sort.Index, 1)]) }
	for _, purpose := range slices.Sorted(maps.Keys(targets)) {
		target := targets[purpose]
		hooks = append(hooks, m.build(opHook, m.name(purpose), m.identifier(target.Name),
			each(m.writer, typeList, target.Decls[0].Domain, hookSort), hookSort(target.Decls[0].Range)))
	}
	for _, purpose := range slices.Sorted(maps.Keys(op.Special.TermHooks)) {
		hooks = append(hooks, m.build(termHook, m.name(purpose), m.pattern(op.Special.TermHooks[purpose])))
	}
	return m.build(hookList, hooks...)
}
