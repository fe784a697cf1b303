package structure

import (
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/term"
	"maudelens/engine/report"
)

// Written returns the bindings of those variables that a statement's text has.
// The completion of objects adds others, which have no place in the source.
func Written(statement *theory.Statement, substitution []theory.Binding) []theory.Binding {
	if !statement.Span.Known() {
		return substitution
	}
	sides := []*theory.Term{statement.Left, statement.Right}
	for _, fragment := range statement.Condition {
		sides = append(sides, fragment.Left, fragment.Right)
	}
	written := map[theory.Variable]bool{}
	for _, side := range sides {
		if side != nil {
			side.Walk(func(t *theory.Term) bool {
				if t.IsVariable() && t.Span.Known() {
					written[t.Variable()] = true
				}
				return true
			})
		}
	}
	return slices.DeleteFunc(slices.Clone(substitution), func(b theory.Binding) bool { return !written[b.Variable.Variable()] })
}

// Bindings prints what Written returns. Two variables of one name get their sorts.
func (r *Reader) Bindings(statement *theory.Statement, substitution []theory.Binding) []report.Binding {
	written := Written(statement, substitution)
	bindings := slices.Grow([]report.Binding(nil), len(written))
	for _, b := range written {
		name := b.Variable.Text
		if slices.ContainsFunc(written, func(other theory.Binding) bool {
			return other.Variable.Text == name && other.Variable.Sort != b.Variable.Sort
		}) {
			name += ":" + b.Variable.Sort.Name
		}
		bindings = append(bindings, report.Binding{Variable: name, Value: r.recalling.TermOfKnownKind(b.Value), Items: r.carried(statement, b)})
		r.w.Interrupted(term.Printing)
	}
	return bindings
}

// carried counts the items of a value, if its variable can stand for many and the right side has it too.
func (r *Reader) carried(statement *theory.Statement, b theory.Binding) int {
	sort := b.Variable.Sort
	at := slices.IndexFunc(r.collectors[sort.Kind], func(op *theory.Op) bool {
		return op == b.Value.Op || slices.ContainsFunc(op.Decls, func(d theory.OpDecl) bool { return d.Range.Leq(sort) })
	})
	if at < 0 || statement.Right == nil || !slices.Contains(theory.Variables(statement.Right), b.Variable.Variable()) {
		return 0
	}
	switch op := r.collectors[sort.Kind][at]; {
	case isCollector(b.Value.Op):
		return len(b.Value.Args)
	case op.Identity != nil && op.Identity.Op == b.Value.Op:
		return 0
	}
	return 1
}

// Objects names the objects of a rule's left side under a substitution.
func (r *Reader) Objects(rule *theory.Statement, substitution []theory.Binding) []string {
	var names []string
	rule.Left.Walk(func(t *theory.Term) bool {
		if isObject(t.Op) {
			mark := r.w.Mark()
			names = append(names, r.key(r.w.Keep(r.w.Import(instance(t.Args[0], substitution)))))
			r.w.Release(mark)
		}
		return true
	})
	return names
}

func instance(pattern *theory.Term, substitution []theory.Binding) *theory.Term {
	for _, b := range substitution {
		if pattern.IsVariable() && b.Variable.Variable() == pattern.Variable() {
			return b.Value
		}
	}
	out := *pattern
	out.Args = nil
	for _, arg := range pattern.Args {
		out.Args = append(out.Args, instance(arg, substitution))
	}
	return &out
}
