// Package mutant makes small mistakes in a specification, to see whether its
// tests notice. A snapshot goes in and a list of changes comes out; a change and a
// property go in, and the property about the changed module comes out.
//
// A change is made to the checked statements, not to the text. So a mutant always
// parses, and a dropped rule keeps its label for the strategies that name it.
package mutant

import (
	"slices"
	"strings"

	"maudelens/analysis"
	"maudelens/analysis/theory"
)

// A Kind is a kind of mistake.
type Kind string

// The kinds.
const (
	DropRule        Kind = "drop-rule"
	DropCondition   Kind = "drop-condition"
	ShiftComparison Kind = "shift-comparison"
)

// A Mutant is one change to one statement. It means the same in every snapshot of the same texts.
type Mutant struct {
	Kind      Kind
	File      string
	Statement int32        // its offset
	Part      theory.Range // what changes, from the statement's anchor
}

// A Listed mutant has its place, and its description.
type Listed struct {
	Mutant
	At   analysis.Location
	Text string
}

var shifts = map[string]string{"_<_": "_<=_", "_<=_": "_<_", "_>_": "_>=_", "_>=_": "_>_", "_==_": "_=/=_", "_=/=_": "_==_"}

// List returns the mutants of one file, in its order. The equations of propositions
// have none, since they are part of the tests.
func List(snapshot *analysis.Snapshot, file *analysis.File) (all []Listed) {
	for _, definition := range snapshot.Definitions() {
		m := definition.Module
		if m == nil || definition.File != file || strings.HasSuffix(m.Keyword, "th") {
			continue
		}
		// A mutant may use an operator that a partial module lacks.
		m = definition.Scope.Module(m.Name)
		for _, s := range m.Own() {
			whole, ok := snapshot.Locate(s.Span)
			if !ok || s.Nonexec && s.Form != theory.Rule || s.Left != nil && slices.Contains(m.Temporal.Relations, s.Left.Op) {
				continue
			}
			add := func(kind Kind, span theory.Span, describe func(source string) string) {
				if at, ok := snapshot.Locate(span); ok && span.Anchor == s.Span.Anchor {
					all = append(all, Listed{Mutant{kind, file.Path, whole.Start, span.Range}, at, describe(strings.Join(strings.Fields(at.Text()), " "))})
				}
			}
			listStatement(m, s, add)
		}
	}
	return all
}

func listStatement(m *theory.Module, s *theory.Statement, add func(Kind, theory.Span, func(string) string)) {
	if s.Form == theory.Rule {
		add(DropRule, s.Span, func(string) string {
			if s.Label.Text == "" {
				return "drop the rule"
			}
			return "drop the rule " + s.Label.Text
		})
	}
	terms := []*theory.Term{s.Right}
	drop := func(source string) string { return "drop the condition `" + source + "`" }
	for _, condition := range conditionsOf(s) {
		for _, fragment := range condition {
			terms = append(terms, fragment.Left, fragment.Right)
			// The other fragments bind variables that the rest needs.
			if parts := conjuncts(m, fragment); len(parts) > 1 {
				for _, part := range parts {
					add(DropCondition, part.Span, drop)
				}
			} else if fragment.Form == theory.Equality || fragment.Form == theory.SortTest {
				add(DropCondition, fragment.Span, drop)
			}
		}
	}
	for _, t := range slices.DeleteFunc(terms, func(t *theory.Term) bool { return t == nil }) {
		t.Walk(func(t *theory.Term) bool {
			if other := shifted(m, t.Op); other != nil && len(t.Args) == 2 {
				add(ShiftComparison, t.Span, func(source string) string {
					return "change `" + strings.Trim(t.Op.Name, "_") + "` to `" + strings.Trim(other.Name, "_") + "` in `" + source + "`"
				})
			}
			return true
		})
	}
}

func conditionsOf(s *theory.Statement) []theory.Condition {
	all := []theory.Condition{s.Condition}
	if s.Body != nil {
		s.Body.Walk(func(e *theory.Strategy) bool {
			all = append(all, e.Condition)
			return true
		})
	}
	return all
}

// conjuncts divides a fragment that is a Boolean term at each `and`.
func conjuncts(m *theory.Module, fragment theory.Fragment) (parts []*theory.Term) {
	if fragment.Form != theory.Equality || m.True == nil || fragment.Right.Op != m.True {
		return nil
	}
	fragment.Left.Walk(func(t *theory.Term) bool {
		joins := t.Op != nil && (t.Op.Name == "_and_" || t.Op.Name == "_and-then_")
		if !joins {
			parts = append(parts, t)
		}
		return joins
	})
	return parts
}

// shifted returns the comparison next to an operator, or nil.
func shifted(m *theory.Module, op *theory.Op) *theory.Op {
	if op == nil || m.True == nil || op.Range != m.True.Range {
		return nil
	}
	for _, other := range m.OpsByName[shifts[op.Name]] {
		if slices.Equal(other.Domain, op.Domain) && other.Range == op.Range {
			return other
		}
	}
	return nil
}
