package ide

import (
	"cmp"
	"iter"
	"slices"

	"maudelens/analysis/internal/modules"
	"maudelens/analysis/internal/snapshot"
	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// A key is one declaration of something. Spans depend only on a file's path and
// text, so keys compare across the programs of one workspace.
type key struct {
	span     theory.Span
	variable string // the name and sort of one that has no declaration
}

// A spelling says whether a renaming makes something new.
type spelling bool

const (
	anySpelling  spelling = false // what is renamed is still what was declared
	sameSpelling spelling = true  // it belongs to the renaming that named it
)

// origins returns the declarations of a sort, operator or strategy.
func (o *occurrence) origins() []theory.Origin {
	var origins []theory.Origin
	if o.Sort != nil {
		origins = append(origins, o.Sort.Origins...)
	}
	for _, op := range o.Ops {
		for i := range op.Decls {
			origins = append(origins, op.Decls[i].Origin)
		}
	}
	for _, strat := range o.Strats {
		for i := range strat.Decls {
			origins = append(origins, strat.Decls[i].Origin)
		}
	}
	return origins
}

func (o *occurrence) keys(spelling spelling) []key {
	var keys []key
	add := func(span theory.Span) {
		if span.Known() && !slices.Contains(keys, key{span: span}) {
			keys = append(keys, key{span: span})
		}
	}
	for _, origin := range o.origins() {
		if spelling == sameSpelling && origin.Alias.Known() {
			add(origin.Alias)
		} else {
			add(origin.Span)
		}
	}
	add(o.Module.Span)
	add(o.View.Span)
	add(o.Parameter.Span)
	if o.Label != "" {
		for _, rule := range o.rules() {
			add(rule.Label.Span)
		}
		if o.Declares {
			add(o.Span)
		}
	}
	if o.Variable != nil && o.unit.isMapping() && o.assigned == "" && !o.variableDeclaration().Known() {
		// Its two sides give one variable a sort each.
		return []key{{theory.Span{Anchor: o.unit.anchor}, o.Variable.Text}}
	}
	if o.Variable != nil {
		return append(o.ruleVariables(), variableKey(o.Variable, o.variableDeclaration(), o.unit.anchor))
	}
	return keys
}

func (u *unit) isMapping() bool {
	_, ok := u.item.Decl.(*syntax.Mapping)
	return ok
}

func variableKey(v *theory.Term, declared theory.Span, within theory.Anchor) key {
	if declared.Known() {
		return key{span: declared}
	}
	return key{theory.Span{Anchor: within}, v.Text + ":" + v.Sort.Name}
}

// ruleVariables returns what the X of l[X <- t] stands for in the rules l.
func (o *occurrence) ruleVariables() []key {
	if o.assigned == "" {
		return nil
	}
	var keys []key
	rules := o.covered
	if rules == nil {
		rules = o.unit.program.rules(o.unit.moduleAt(o.Span.Start))[o.assigned]
	}
	for _, rule := range rules {
		for _, t := range variablesOf(rule) {
			if k := variableKey(t, t.Declared, rule.Span.Anchor); t.Text == o.Variable.Text && (o.covered != nil || t.Sort == o.Variable.Sort) && !slices.Contains(keys, k) {
				keys = append(keys, k)
			}
		}
	}
	return keys
}

// variablesOf returns every occurrence of a variable in a rule, or in the call
// and the condition of a definition, in order.
func variablesOf(rule *theory.Statement) []*theory.Term {
	terms := []*theory.Term{rule.Left, rule.Right}
	if rule.Call != nil {
		terms = append(terms, rule.Call.Args...)
	}
	for _, fragment := range rule.Condition {
		terms = append(terms, fragment.Left, fragment.Right)
	}
	var variables []*theory.Term
	for _, outermost := range slices.DeleteFunc(terms, func(t *theory.Term) bool { return t == nil }) {
		outermost.Walk(func(t *theory.Term) bool {
			if t.IsVariable() {
				variables = append(variables, t)
			}
			return true
		})
	}
	return variables
}

// rules returns those that have the label.
func (o *occurrence) rules() []*theory.Statement {
	if s := o.unit.statement; o.Declares && s != nil && s.Form != theory.Rule {
		return nil
	}
	m := o.unit.moduleAt(o.Span.Start)
	if o.Declares && m != nil && modules.Of(m).OwnsLabel(o.Label) {
		return slices.DeleteFunc(slices.Clone(m.Own()), func(s *theory.Statement) bool { return s.Form != theory.Rule || s.Label.Text != o.Label })
	}
	if rules := o.unit.program.rules(m)[o.Label]; len(rules) > 0 || m == nil || o.Declares {
		return rules
	}
	// The left of a renaming has a label that the module knows by another name.
	var rules []*theory.Statement
	for _, rule := range m.StatementsOf(theory.Rule) {
		if at, ok := o.unit.program.locate(rule.Label.Span); ok && at.File.Slice(at.Range) == o.Label {
			rules = append(rules, rule)
		}
	}
	return rules
}

// variableDeclaration finds the declaration of X:Nat too, which is the same
// variable as an X that is declared with that sort.
func (o *occurrence) variableDeclaration() theory.Span {
	v := o.Variable
	switch {
	case v.Declared.Known():
		return v.Declared
	case o.Declares:
		return o.Span
	case o.unit.module != nil:
		for _, declared := range o.unit.module.Variables {
			if declared.Variable() == v.Variable() {
				return cmp.Or(declared.Declared, declared.Span)
			}
		}
	}
	return theory.Span{}
}

// A target is a set of declarations that count as one thing.
type target struct {
	keys     map[key]bool
	spelling spelling
	labels   *bool // whether it has one
}

func targetOf(o *occurrence, spelling spelling) target {
	t := target{map[key]bool{}, spelling, new(false)}
	t.include(o)
	return t
}

func (t target) include(o *occurrence) {
	*t.labels = *t.labels || o.Label != ""
	for _, k := range o.keys(t.spelling) {
		t.keys[k] = true
	}
}

func (t target) matches(o *occurrence) bool {
	// The keys of a label take all the rules of its module.
	return (o.Label == "" || *t.labels) && slices.ContainsFunc(o.keys(t.spelling), func(k key) bool { return t.keys[k] })
}

// occurrences yields all those of some files.
func (p *Program) occurrences(files ...*snapshot.File) iter.Seq[*occurrence] {
	return func(yield func(*occurrence) bool) {
		for _, f := range files {
			for u := range p.units(f, whole(f)) {
				for _, o := range u.occurrences() {
					if !yield(o) {
						return
					}
				}
			}
		}
	}
}

// A Workspace analyses the other roots, for the requests that need them.
type Workspace func() ([]*snapshot.Snapshot, error)

// everywhere yields the occurrences in the files of some programs. A file that
// is in several has its occurrences once for each, since its meaning may differ.
func everywhere(programs []*Program) iter.Seq[*occurrence] {
	return func(yield func(*occurrence) bool) {
		for _, p := range programs {
			for o := range p.occurrences(p.Files()...) {
				if !yield(o) {
					return
				}
			}
		}
	}
}

// reach returns the programs that may mention what an occurrence denotes.
func (o *occurrence) reach(workspace Workspace) ([]*Program, error) {
	own := []*Program{o.unit.program}
	// A strategy may assign to the variables of a labelled rule.
	labelled := o.unit.statement != nil && o.unit.statement.Label.Text != ""
	if o.Variable != nil && !o.variableDeclaration().Known() && o.assigned == "" && !labelled {
		return own, nil
	}
	others, err := workspace()
	for _, s := range others {
		if s.Root().Path != own[0].Root().Path {
			own = append(own, NewProgram(s))
		}
	}
	return own, err
}

// distinct sorts occurrences by their places, and keeps one for each.
func distinct(found []*occurrence) []*occurrence {
	compare := func(a, b *occurrence) int {
		x, y := a.place(), b.place()
		return cmp.Or(cmp.Compare(x.File.Path, y.File.Path), cmp.Compare(x.Start, y.Start))
	}
	slices.SortStableFunc(found, compare)
	return slices.CompactFunc(found, func(a, b *occurrence) bool { return compare(a, b) == 0 })
}

func (o *occurrence) kind() Kind {
	switch {
	case o.Sort != nil:
		return KindSort
	case o.Variable != nil:
		return KindVariable
	case len(o.Ops) > 0 && len(o.Ops[0].Domain) == 0:
		return KindConstant
	case len(o.Ops) > 0:
		return KindOperator
	case len(o.Strats) > 0:
		return KindStrategy
	case o.Label != "":
		return KindLabel
	case o.View.Text != "":
		return KindView
	case o.Parameter.Text != "":
		return KindParameter
	}
	return KindModule
}
