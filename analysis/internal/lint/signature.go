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
		if !module.Editable() {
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
		op := own.Op
		if own.Index > 0 || len(op.Domain) == 0 || op.Poly != nil {
			continue
		}
		for _, other := range m.OpsByName[op.Name] {
			if other.ID < op.ID && other.Poly == nil && slices.Equal(other.Domain, op.Domain) {
				s.warn(op.Decls[0].Origin.Span, "ambiguous-overload",
					fmt.Sprintf("`%s` is already declared on arguments of these kinds, with a result in `%s`", mixfix.Spelling(op.Name), other.Range.Top()),
					"rename one, or its terms may have two readings").Related = note(other.Decls[0].Origin.Span, "the other declaration")
				break
			}
		}
	}
}

// repeatedStrategies warns of each declaration that the module has made before.
func (s *signatureFindings) repeatedStrategies(m *theory.Module) {
	for _, own := range m.Declared.Strats {
		if own.Strat == nil {
			continue
		}
		decl := own.Strat.Decls[own.Index]
		for _, old := range own.Strat.Decls[:own.Index] {
			if old.Origin.Module == m.Name && old.Subject == decl.Subject && slices.Equal(old.Domain, decl.Domain) {
				s.warn(decl.Origin.Span, "redeclared", fmt.Sprintf("the strategy `%s` is declared twice, so Maude finds its calls ambiguous", own.Strat.Name), "").
					Related = note(old.Origin.Span, "the first declaration")
				break
			}
		}
	}
}
