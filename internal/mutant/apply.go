package mutant

import (
	"slices"

	"maudelens/analysis"
	"maudelens/analysis/theory"
)

// Apply returns a property about the changed module, or nil if its module lacks the statement.
func (x Mutant) Apply(snapshot *analysis.Snapshot, property *theory.Property) *theory.Property {
	original := property.Module
	var statements []*theory.Statement
	found := false
	for _, s := range original.Statements() {
		// Instances of a parameterised module each have a copy.
		if at, ok := snapshot.Locate(s.Span); ok && at.Start == x.Statement && at.File.Path == x.File {
			s, found = change{x, original}.statement(*s), true
		}
		if s != nil {
			statements = append(statements, s)
		}
	}
	if !found {
		return nil
	}
	module, changed := *original, *property
	byForm := map[theory.StatementForm][]*theory.Statement{}
	for _, s := range statements {
		byForm[s.Form] = append(byForm[s.Form], s)
	}
	module.Statements = func() []*theory.Statement { return statements }
	module.StatementsOf = func(form theory.StatementForm) []*theory.Statement { return byForm[form] }
	changed.Module = &module
	return &changed
}

// A change copies what it alters, since statements are shared.
type change struct {
	Mutant
	module *theory.Module
}

func constant(op *theory.Op) *theory.Term { return &theory.Term{Op: op, Sort: op.LeastSort()} }

func (c change) statement(s theory.Statement) *theory.Statement {
	switch {
	case c.Kind != DropRule:
		s.Right, s.Condition, s.Body = c.term(s.Right), c.condition(s.Condition), c.strategy(s.Body)
	case c.module.True == nil:
		return nil
	default:
		never := theory.Fragment{Form: theory.Equality, Left: constant(c.module.False), Right: constant(c.module.True)}
		s.Condition = append(theory.Condition{never}, s.Condition...)
	}
	return &s
}

func (c change) condition(condition theory.Condition) (changed theory.Condition) {
	for _, fragment := range condition {
		if c.Kind != DropCondition || fragment.Span.Range != c.Part {
			fragment.Left, fragment.Right = c.term(fragment.Left), c.term(fragment.Right)
			changed = append(changed, fragment)
		}
	}
	return changed
}

func (c change) strategy(e *theory.Strategy) *theory.Strategy {
	if e == nil {
		return nil
	}
	changed := *e
	changed.Condition, changed.Subs = c.condition(e.Condition), slices.Clone(e.Subs)
	for i, sub := range e.Subs {
		changed.Subs[i] = c.strategy(sub)
	}
	return &changed
}

func (c change) term(t *theory.Term) *theory.Term {
	if t == nil {
		return nil
	}
	changed, here := *t, t.Span.Known() && t.Span.Range == c.Part
	if here && c.Kind == DropCondition {
		return constant(c.module.True)
	}
	if other := shifted(c.module, t.Op); here && other != nil {
		changed.Op = other
	}
	changed.Args = slices.Clone(t.Args)
	for i, arg := range t.Args {
		changed.Args[i] = c.term(arg)
	}
	return &changed
}
