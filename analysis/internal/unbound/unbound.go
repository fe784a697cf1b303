// Package unbound finds the variables that are used without a value, which Maude
// refuses. Each function looks at one parsed value alone, so its errors can be
// cached with that value.
package unbound

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"maudelens/analysis/theory"
)

// A binder follows which variables have values, in the order of evaluation.
type binder struct {
	bound    variables
	help     string
	findings []theory.Diagnostic
	first    *theory.Term // the first variable that had no value
}

func newBinder(help string) *binder { return &binder{help: help} }

// variables is a set that needs no memory of its own while it is small.
type variables struct {
	few   [8]theory.Variable
	count int
	more  map[theory.Variable]bool
}

func (s *variables) has(v theory.Variable) bool {
	return slices.Contains(s.few[:s.count], v) || s.more[v]
}

func (s *variables) add(v theory.Variable) {
	switch {
	case s.has(v):
	case s.count < len(s.few):
		s.few[s.count] = v
		s.count++
	case s.more == nil:
		s.more = map[theory.Variable]bool{v: true}
	default:
		s.more[v] = true
	}
}

// Statement reports the variables that are used before they are bound, and the
// faults of matchrew. After an error the statement must not be executed.
func Statement(s *theory.Statement) []theory.Diagnostic {
	if s.Nonexec {
		return nil
	}
	b := newBinder("bind it on the left or with `:=` in the condition, or mark the statement `[nonexec]`")
	if s.Form == theory.Definition {
		b.help = "bind it in the call on the left, in a condition with `:=`, or in an enclosing `matchrew`"
		b.bind(s.Call.Args...)
	}
	b.bind(s.Left)
	b.condition(s.Condition)
	b.use(s.Right)
	if s.Body != nil {
		b.strategy(s.Body)
	}
	return b.findings
}

// InApplication returns the first variable that a rule uses without a value when
// a strategy applies it with some bindings, or nil.
func InApplication(rule *theory.Statement, given []theory.Binding) *theory.Term {
	if !rule.Nonexec {
		return nil // Statement has accepted it
	}
	b := newBinder("")
	for _, binding := range given {
		b.bind(binding.Variable)
	}
	b.bind(rule.Left)
	b.condition(rule.Condition)
	b.use(rule.Right)
	return b.first
}

// Command is Statement for the condition and the strategy of a command.
func Command(c *theory.Command) []theory.Diagnostic {
	if c.Strategy != nil {
		return Strategy(c.Strategy)
	}
	if c.Verb != "search" && c.Verb != "match" && c.Verb != "xmatch" {
		return nil
	}
	b := newBinder("bind it in the pattern, or with `:=` earlier in the condition")
	b.bind(c.Pattern)
	b.condition(c.Condition)
	return b.findings
}

// Strategy is Statement for an expression that stands alone.
func Strategy(e *theory.Strategy) []theory.Diagnostic {
	b := newBinder("bind it in an enclosing `matchrew`")
	b.strategy(e)
	return b.findings
}

// EachVariable visits the occurrences of variables in a term, which may be nil.
func EachVariable(t *theory.Term, visit func(*theory.Term)) {
	if t == nil {
		return
	}
	t.Walk(func(sub *theory.Term) bool {
		if sub.IsVariable() {
			visit(sub)
		}
		return true
	})
}

func (b *binder) bind(patterns ...*theory.Term) {
	for _, pattern := range patterns {
		EachVariable(pattern, func(v *theory.Term) { b.bound.add(v.Variable()) })
	}
}

func (b *binder) use(t *theory.Term) {
	EachVariable(t, func(v *theory.Term) {
		if b.bound.has(v.Variable()) {
			return
		}
		d := theory.Diagnostic{
			Span: v.Span, Severity: theory.Error, Code: "unbound-variable",
			Message: fmt.Sprintf("the variable `%s` is used before it is bound", v.Text), Help: b.help,
		}
		for _, other := range slices.AppendSeq(slices.Clone(b.bound.few[:b.bound.count]), maps.Keys(b.bound.more)) {
			if other.Name == v.Text {
				d.Help = fmt.Sprintf("`%s:%s` is bound, but this is `%s:%s`, another variable", other.Name, other.Sort, v.Text, v.Sort)
			}
		}
		b.findings = append(b.findings, d)
		b.bound.add(v.Variable())
		b.first = cmp.Or(b.first, v)
	})
}

func (b *binder) condition(c theory.Condition) {
	for _, f := range c {
		switch f.Form {
		case theory.Assignment:
			b.use(f.Right)
			b.bind(f.Left)
		case theory.Rewrite:
			b.use(f.Left)
			b.bind(f.Right)
		case theory.Equality, theory.SortTest:
			b.use(f.Left)
			b.use(f.Right)
		}
	}
}

func (b *binder) strategy(e *theory.Strategy) {
	if e.Form != theory.Matchrew {
		for _, arg := range e.Args {
			b.use(arg)
		}
	}
	if e.Pattern != nil {
		outer := b.bound
		defer func() { b.bound = outer }()
		b.bound.more = maps.Clone(outer.more)
		b.bind(e.Pattern)
		b.condition(e.Condition)
	}
	if e.Form == theory.Matchrew {
		b.use(e.Weight)
		b.subterms(e)
	}
	for _, binding := range e.Bindings {
		b.use(binding.Value)
	}
	for _, sub := range e.Subs {
		b.strategy(sub)
	}
}

// subterms checks that a matchrew rewrites distinct variables of its pattern.
func (b *binder) subterms(e *theory.Strategy) {
	inPattern, taken := map[theory.Variable]bool{}, map[theory.Variable]bool{}
	EachVariable(e.Pattern, func(v *theory.Term) { inPattern[v.Variable()] = true })
	for _, v := range e.Args {
		d := theory.Diagnostic{Span: v.Span, Severity: theory.Error, Code: "matchrew-variable"}
		switch {
		case !v.IsVariable():
			d.Message, d.Help = "`matchrew` can rewrite only a variable of its pattern", "put a variable in the pattern, and test it in a condition"
		case !inPattern[v.Variable()]:
			d.Message = fmt.Sprintf("the variable `%s` is not in the pattern of this `matchrew`", v.Text)
			d.Related = []theory.Note{{Span: e.Pattern.Span, Message: "the pattern"}}
		case taken[v.Variable()]:
			d.Message, d.Help = fmt.Sprintf("this `matchrew` rewrites `%s` twice", v.Text), "join the two strategies with `;`"
		default:
			taken[v.Variable()] = true
			continue
		}
		b.findings = append(b.findings, d)
	}
}
