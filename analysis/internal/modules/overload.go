package modules

import (
	"slices"

	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// Maude asks that the declarations of an operator have the same attributes, but
// compares none of their values except identities. The first declaration's count.

// difference names an attribute that only one of two declarations has, or is "".
func (a *attributes) difference(b *attributes) string {
	for _, name := range [...]string{"assoc", "comm", "id", "idem", "iter", "memo", "config", "obj", "msg", "pconst"} {
		if (a.flags^b.flags)&flagOf[name] != 0 {
			return name
		}
	}
	switch {
	case a.hasPrec != b.hasPrec:
		return "prec"
	case (a.gather == nil) != (b.gather == nil):
		return "gather"
	case (a.strat == nil) != (b.strat == nil):
		return "strat"
	case (a.frozen == nil) != (b.frozen == nil):
		return "frozen"
	}
	return ""
}

// harmlessDifference is difference for the attributes without which an operator still has one meaning.
func (a *attributes) harmlessDifference(b *attributes) string {
	switch {
	case (a.format == nil) != (b.format == nil):
		return "format"
	case a.builtIntoMaude() != b.builtIntoMaude():
		return "special"
	}
	return ""
}

// dataHooks are the hooks of Maude's operators on data. The library has hooks of its own where Maude has equations.
var dataHooks = []string{
	"SuccSymbol", "MinusSymbol", "DivisionSymbol", "NumberOpSymbol", "ACU_NumberOpSymbol", "CUI_NumberOpSymbol",
	"FloatOpSymbol", "StringOpSymbol", "QuotedIdentifierOpSymbol",
}

func (a *attributes) builtIntoMaude() bool {
	return len(a.hooks) > 0 && slices.Contains(dataHooks, a.hooks[0].Name)
}

// otherValue names an attribute to which two declarations give different values, or is "".
func (a *attributes) otherValue(b *attributes) string {
	switch {
	case a.prec != b.prec:
		return "prec"
	case !slices.Equal(a.gather, b.gather):
		return "gather"
	case !slices.Equal(endingAtTop(a.strat), endingAtTop(b.strat)):
		return "strat"
	case !slices.Equal(a.frozen, b.frozen):
		return "frozen"
	}
	return ""
}

// endingAtTop adds the final 0 that an evaluation strategy may leave out.
func endingAtTop(strat []int) []int {
	if len(strat) == 0 || strat[len(strat)-1] == 0 {
		return strat
	}
	return append(slices.Clip(strat), 0)
}

// checkAttributes reports whether a declaration can stand beside the operator's first.
func (b *builder) checkAttributes(op *theory.Op, first *attributes, d *opDecl, blame theory.Span) bool {
	if first == d.attributes {
		return true
	}
	difference, harmless, other := first.difference(d.attributes), first.harmlessDifference(d.attributes), first.otherValue(d.attributes)
	if difference+harmless+other == "" || difference == "" && b.inherits(op.Decls[0].Origin, d.origin) {
		return true
	}
	name := display(d.name)
	fault := failure(blame, codeClashingAttributes, "the declarations of `%s` in the same kinds differ in `%s`", name, difference)
	switch {
	case difference != "":
	case harmless == "special":
		fault = warning(blame, codeClashingAttributes, "`%s` is built in, and Maude refuses this other declaration of it in the same kinds", name)
	case harmless != "":
		fault = warning(blame, codeClashingAttributes, "Maude refuses the declarations of `%s` in the same kinds, as only one has `%s`", name, harmless)
	default:
		fault = warning(blame, codeIgnoredAttribute, "the declarations of `%s` in the same kinds differ in `%s`, and only the first counts", name, other)
	}
	fault.Related = note(op.Decls[0].Origin.Span, "the first declaration")
	if fault.Help = "give them the same attributes, or write `[ditto]` on the later one"; blame != d.origin.Span {
		fault.Help = "rename one of them where it is imported"
		fault.Related = append(fault.Related, note(d.origin.Span, "the other declaration")...)
	}
	if b.report.add(b.gaps.words[d.name], fault); difference != "" {
		b.gaps.loseOp(d.name)
		b.repaired = true
	}
	return difference == ""
}

// inherits reports whether two declarations are of one operator already in a shape that this one is made of.
func (b *builder) inherits(first, second theory.Origin) bool {
	has := func(s *shape) bool {
		for i, d := range s.ops {
			if sameOrigin(d.origin, second) && slices.ContainsFunc(s.opOf[i].Decls, func(decl theory.OpDecl) bool { return sameOrigin(decl.Origin, first) }) {
				return true
			}
		}
		return false
	}
	return b.via != nil && has(b.via.from) || !b.partial && slices.ContainsFunc(b.parts, func(p part) bool { return has(p.shape) })
}

// checkUnrenamed warns of the clashes that a renaming spares an instance, but not
// Maude, which instantiates what was renamed as well.
func (e *evaluator) checkUnrenamed(x *syntax.ModuleExpr, base, instance *Module, arguments map[string]*argument) {
	if instance.report.failed() {
		return
	}
	var reported []string
	for _, d := range instance.report.Shown {
		reported = append(reported, d.Message)
	}
	for _, hidden := range unrenamed(base, false, map[*Module]bool{}, nil) {
		plain := e.env.cache.substitute(hidden, instantiateName(hidden.name, arguments), base.free, arguments)
		for _, d := range plain.report.Shown {
			if d.Code != codeClashingAttributes || slices.Contains(reported, d.Message) {
				continue
			}
			reported = append(reported, d.Message)
			w := e.report.warnf(e.at.Span(x.Range), codeClashingAttributes, "%s; Maude instantiates `%s` without the renaming too", d.Message, hidden.name)
			w.Related, w.Help = d.Related, "rename the operator in the parameterised module that declares it, as in `(M * (op f to g)){X}`"
		}
	}
}

// unrenamed appends the parts of a parameterised module that lie under a renaming and depend on its parameters.
func unrenamed(m *Module, renamed bool, seen map[*Module]bool, found []*Module) []*Module {
	if seen[m] || len(m.free)+len(m.bound) == 0 || m.base != nil && m.base.isTheory() || m.def != nil && m.def.library {
		return found
	}
	seen[m] = true
	switch {
	case m.mappings != nil:
		return unrenamed(m.base, true, seen, found)
	case m.base == nil:
		for _, part := range m.parts {
			found = unrenamed(part, renamed, seen, found)
		}
	case renamed:
		found = append(found, m)
	}
	return found
}
