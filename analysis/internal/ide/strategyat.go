package ide

import (
	"maudelens/analysis/internal/snapshot"
	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// A StrategyUse is a strategy at a place in a file: a name where it is declared
// or defined, or an expression.
type StrategyUse struct {
	Module     *theory.Module
	Strat      *theory.Strat    // the strategy named there, if any
	Expression *theory.Strategy // nil in a declaration and on the left of a definition
	Range      syntax.Range
	// Example is a way to write it that has no free variables, or "".
	Example string
}

// StrategyAt returns the innermost strategy at an offset. Inside a term, such as
// a pattern or an argument, there is none.
func StrategyAt(s *snapshot.Snapshot, file *snapshot.File, offset int32) (StrategyUse, bool) {
	item, inside := file.ItemAt(offset)
	if !inside {
		return StrategyUse{}, false
	}
	finder := strategyFinder{snapshot: s, anchor: file.Anchor(item.Decl), base: item.Start, offset: offset - item.Start}
	if d, ok := s.DefinitionAt(file, offset); ok {
		finder.inModule(d.Module)
	}
	for _, p := range s.Properties() {
		if p.Span.Anchor == finder.anchor {
			finder.inExpression(p.Module, p.Strategy)
		}
	}
	for _, c := range s.Commands() {
		if c.Span.Anchor == finder.anchor {
			finder.inExpression(c.Module, c.Strategy)
		}
	}
	return finder.found, finder.found.Module != nil
}

type strategyFinder struct {
	snapshot     *snapshot.Snapshot
	anchor       theory.Anchor
	base, offset int32
	found        StrategyUse
}

func (f *strategyFinder) covers(span theory.Span) bool {
	return span.Anchor == f.anchor && span.Start <= f.offset && f.offset <= span.End
}

func (f *strategyFinder) named(m *theory.Module, strat *theory.Strat, span theory.Span) {
	if strat != nil && f.covers(span) {
		f.found = StrategyUse{Module: m, Strat: strat, Range: syntax.Range(span.Range).Shift(f.base), Example: exampleCall(m, strat)}
	}
}

func (f *strategyFinder) inModule(m *theory.Module) {
	for _, declared := range m.Declared.Strats {
		f.named(m, declared.Strat, declared.Strat.Decls[declared.Index].Origin.Span)
	}
	for _, statement := range m.Own() {
		if statement.Form == theory.Definition && statement.Span.Anchor == f.anchor {
			f.named(m, statement.Call.Strat, statement.Call.Name.Span)
			f.inExpression(m, statement.Body)
		}
	}
}

func (f *strategyFinder) inExpression(m *theory.Module, root *theory.Strategy) {
	if root == nil {
		return
	}
	var innermost *theory.Strategy
	root.Walk(func(e *theory.Strategy) bool {
		if f.covers(e.Span) {
			innermost = e
		}
		return innermost == e
	})
	if innermost == nil {
		return
	}
	for _, t := range termsOf(innermost) {
		if t != nil && f.covers(t.Span) && f.offset < t.Span.End {
			return
		}
	}
	f.found = StrategyUse{Module: m, Strat: innermost.Strat, Expression: innermost, Range: syntax.Range(innermost.Span.Range).Shift(f.base)}
	switch {
	case isGround(innermost):
		f.found.Example = ClaimOf(f.snapshot, &theory.Property{Strategy: innermost}).Strategy
	case innermost.Strat != nil:
		f.found.Example = exampleCall(m, innermost.Strat)
	}
}

func exampleCall(m *theory.Module, strat *theory.Strat) string {
	text, _ := example(m, strat.Name, strat.Decls[0].Domain) // the user completes it
	return text
}

// termsOf returns the terms that an expression holds directly. Some may be nil.
func termsOf(e *theory.Strategy) []*theory.Term {
	terms := append([]*theory.Term{e.Pattern, e.Weight}, e.Args...)
	for _, binding := range e.Bindings {
		terms = append(terms, binding.Value)
	}
	for _, fragment := range e.Condition {
		terms = append(terms, fragment.Left, fragment.Right)
	}
	return terms
}

func isGround(root *theory.Strategy) bool {
	ground := true
	root.Walk(func(e *theory.Strategy) bool {
		for _, t := range termsOf(e) {
			ground = ground && isGroundTerm(t)
		}
		return ground
	})
	return ground
}
