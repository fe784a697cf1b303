package lint

import (
	"fmt"
	"maps"
	"slices"

	"maudelens/analysis/internal/mixfix"
	"maudelens/analysis/internal/modules"
	"maudelens/analysis/theory"
)

// signatureFindings are the warnings on a module's declarations.
type signatureFindings struct {
	findings []theory.Diagnostic
	// irregular holds the operators that this module or an import reports as not preregular.
	irregular map[theory.Span]bool
}

// signature checks a module's declarations, once for as long as only its statements change.
func signature(m *theory.Module) *signatureFindings {
	module := modules.Of(m)
	return modules.PerSignature(module, func() *signatureFindings {
		s := &signatureFindings{irregular: map[theory.Span]bool{}}
		for _, i := range m.Imports {
			maps.Copy(s.irregular, signature(i.Module).irregular)
		}
		for _, p := range m.Parameters {
			if p.Theory != nil {
				maps.Copy(s.irregular, signature(p.Theory).irregular)
			}
		}
		if !module.Editable() || module.Layered() {
			return s
		}
		s.repeatedStrategies(m)
		if !module.KindsUnsure() {
			s.ambiguousOverloads(m)
			s.preregularity(m)
		}
		return s
	})
}

func (s *signatureFindings) warn(span theory.Span, code, message, help string) *theory.Diagnostic {
	s.findings = append(s.findings, theory.Diagnostic{Span: span, Severity: theory.Warning, Code: code, Message: message, Help: help})
	return &s.findings[len(s.findings)-1]
}

func note(at theory.Span, message string) []theory.Note {
	if !at.Known() {
		return nil
	}
	return []theory.Note{{Span: at, Message: message}}
}

// ambiguousOverloads warns of each new operator whose uses cannot be told from an earlier one's.
func (s *signatureFindings) ambiguousOverloads(m *theory.Module) {
	for _, own := range m.Declared.Ops {
		if other := modules.EarlierOverload(m.Signature, own); other != nil {
			s.warn(own.Op.Decls[0].Origin.Span, "ambiguous-overload",
				fmt.Sprintf("`%s` is already declared on arguments of these kinds, with a result in `%s`", mixfix.Spelling(other.Name), other.Range.Top()),
				"rename one, or its terms may have two readings").Related = note(other.Decls[0].Origin.Span, "the other declaration")
		}
	}
}

// repeatedStrategies warns of a strategy that has several declarations on the same
// kinds, unless they have met in an import. Maude finds each call of it ambiguous.
func (s *signatureFindings) repeatedStrategies(m *theory.Module) {
	for _, strat := range m.Strats {
		last := len(strat.Decls) - 1
		if last == 0 || slices.ContainsFunc(m.Imports, func(i theory.Import) bool {
			return i.Expr.Form == theory.Named && slices.ContainsFunc(i.Module.StratsByName[strat.Name], func(old *theory.Strat) bool {
				return len(old.Decls) > last && old.Decls[0].Origin == strat.Decls[0].Origin
			})
		}) {
			continue
		}
		first, second := strat.Decls[0].Origin, strat.Decls[last].Origin
		at, related := second.Span, note(first.Span, "the first declaration")
		if !slices.Contains(m.Declared.Strats, theory.DeclaredStrat{Strat: strat, Index: last}) {
			at, related = lastImport(m, func(i *theory.Module) bool { return i.StratsByName[strat.Name] != nil }), append(related, note(at, "the other declaration")...)
		}
		s.warn(at, "redeclared", fmt.Sprintf("the strategy `%s` is declared twice on arguments of the same kinds, so Maude finds its calls ambiguous", strat.Name),
			"keep the declaration with the larger sorts, or rename one").Related = related
	}
}

// lastImport returns the last written import that passes a test, or else the module's name.
func lastImport(m *theory.Module, test func(*theory.Module) bool) theory.Span {
	for _, i := range slices.Backward(m.Imports) {
		if i.Span.Known() && test(i.Module) {
			return i.Span
		}
	}
	return m.Span
}
