package rewrite

import (
	"slices"
	"sync"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/match"
	"maudelens/engine/internal/term"
)

// A rule is local if it takes a few elements from bags and adds some, whatever
// else the bags hold. Its left side is a bag, or a free operator that its right
// side has on top too. What it does then depends only on the parts that it touches,
// which recur in many states, so a worker matches and reduces once for each
// choice of parts, and remembers the outcomes.

// maxLocalParts bounds the patterns against which each new element is tried.
const maxLocalParts = 512

// localRules is what a RuleSet knows about its local rules.
type localRules struct {
	program *Program
	inside  memoNode // under which the steps inside elements are remembered
	sites   []*site
	parts   int
}

// A site is a place where rules look for elements: a bag, or a bag in one argument of an operator.
type site struct {
	siteKey
	index int      // in localRules.sites
	node  memoNode // under which it is remembered which parts an element can match
	parts []*part
}

type siteKey struct {
	top, bag *term.Symbol // top is nil for the bag by itself
	arg      int
}

type localRule struct {
	rule     *Rule
	top      *term.Symbol // nil if the left side is a bag
	root     memoNode
	isWindow bool
	fields   []field // the arguments of top, or the bag
	parts    []*part
	// whole matches all the parts, and the condition.
	whole func() *localCode
}

// A field is an argument that a rule leaves alone, replaces, or exchanges elements of.
type field struct {
	sort     *theory.Sort // what the argument must have, or nil
	replaced bool
	site     *site // nil unless elements are exchanged
	fewest   int   // elements
	right    []*theory.Term
}

// A part is the pattern for one element, or for a field that is replaced.
type part struct {
	pattern *theory.Term
	field   int
	slot    int // in the parts of the field's site
	alone   func() *Pattern
	// before matches the earlier parts.
	before func() *localCode
}

// A localCode is a pattern for some parts, and terms over its variables.
type localCode struct {
	pattern  *Pattern
	key      *Template     // the first argument of the next part, if these determine it
	right    [][]*Template // by field
	observed []int
}

func (p *Program) newLocalRules(spec *RuleSpec) *localRules {
	if !spec.AnyOrder || spec.Explain || spec.Exhaustive || spec.Rewrites > 0 || p.Mode.Traced || p.Mode.MaxLocalSteps == 0 {
		return nil
	}
	return &localRules{program: p, inside: p.newMemoRoot()}
}

// newMemoRoot needs Program.mu.
func (p *Program) newMemoRoot() memoNode {
	p.memoRoots++
	return firstRoot + p.memoRoots
}

// exchanges reports whether the elements of a bag can be exchanged without a look at the others.
func (p *Program) exchanges(bag *term.Symbol) bool {
	return bag.Theory == term.Bag && !bag.Narrowed && p.functions[bag.ID].strategy == nil && (bag.Identity == term.None ||
		p.Store.Symbol(bag.Op.Identity.Op).Inert && len(bag.Op.Identity.Args) == 0)
}

// add returns nil unless the variant of a rule that a compiler has just compiled is local.
func (l *localRules) add(c *compiler, rule *Rule, spec *RuleSpec, top *term.Symbol) *localRule {
	s := rule.Statement
	left, right := c.Pattern(s.Left), c.Pattern(s.Right)
	if s.Print != nil || left.IsVariable() || l.parts > maxLocalParts {
		return nil
	}
	a := &localAnalysis{compiler: c, rules: l, localRule: &localRule{rule: rule}, uses: c.occurrences(s.Condition, s.Left, s.Right)}
	for _, v := range slices.Concat(spec.Bound, spec.Observed[s]) {
		a.uses[c.Variable(v)]++
	}
	switch {
	case left.Symbol.Theory == term.Bag && (top == left.Symbol || spec.Reach == theory.AtTop):
		if !a.exchange(left, right, top == left.Symbol) {
			return nil
		}
	case left.Symbol.Theory == term.List && top == left.Symbol && len(spec.Bound) == 0:
		if !a.window(left, right) {
			return nil
		}
	case left.Symbol.Theory == term.Free && right.Symbol == left.Symbol && l.program.functions[left.Symbol.ID].strategy == nil:
		if a.top = left.Symbol; !a.arguments(left, right) {
			return nil
		}
	default:
		return nil
	}
	return a.finish(spec)
}

type localAnalysis struct {
	*compiler
	*localRule
	rules *localRules
	uses  map[*match.Pattern]int
	bags  map[int]*term.Symbol // by field
}

// arguments reports whether the rule takes an element from some argument.
func (a *localAnalysis) arguments(left, right *match.Pattern) bool {
	takes := false
	for i, from := range left.Args {
		switch to := right.Args[i]; {
		case from.IsVariable() && from == to && a.uses[from] == 2:
			a.fields = append(a.fields, field{sort: from.Term.Sort})
		case a.exchange(from, to, false):
			takes = takes || !from.IsVariable()
		default:
			a.parts = slices.Insert(a.parts, 0, &part{pattern: from.Term, field: i})
			a.fields = append(a.fields, field{replaced: true, right: []*theory.Term{to.Term}})
		}
	}
	return takes
}

// exchange adds a field, if one pattern becomes another by an exchange of elements.
func (a *localAnalysis) exchange(from, to *match.Pattern, extension bool) bool {
	bag, d, ok := from.Symbol, match.Division{Rest: from}, true
	if from.IsVariable() {
		bag = to.Symbol
	}
	if !a.program.exchanges(bag) {
		return false
	}
	if !from.IsVariable() {
		d, ok = a.Divide(from)
	}
	f, added := field{fewest: len(d.Units)}, []*match.Pattern{to}
	switch {
	case !ok || d.Rest == nil && !extension:
		return false
	case d.Rest != nil:
		if to.Symbol == bag {
			added = slices.Clone(to.Args)
		}
		i := slices.Index(added, d.Rest)
		if i < 0 || a.uses[d.Rest] != 2 {
			return false
		}
		if added, f.sort = slices.Delete(added, i, i+1), d.Rest.Term.Sort; d.NeedsRest {
			f.fewest++
		}
	}
	for _, p := range added {
		f.right = append(f.right, p.Term)
	}
	for _, unit := range d.Units {
		a.parts = append(a.parts, &part{pattern: unit.Term, field: len(a.fields)})
	}
	if a.bags == nil {
		a.bags = map[int]*term.Symbol{}
	}
	a.bags[len(a.fields)], a.fields = bag, append(a.fields, f)
	return true
}

// finish enters the parts in their sites. Their code is compiled when it is first needed.
func (a *localAnalysis) finish(spec *RuleSpec) *localRule {
	p, r, s, bound := a.program, a.localRule, a.statement, spec.Bound
	if len(r.parts) > maxRuleParts {
		return nil
	}
	for i := range r.fields {
		if bag := a.bags[i]; bag != nil {
			r.fields[i].site = a.rules.site(siteKey{r.top, bag, i})
		}
	}
	for i, part := range r.parts {
		if site := r.fields[part.field].site; site != nil {
			part.slot, site.parts = len(site.parts), append(site.parts, part)
		}
		part.alone = sync.OnceValue(func() *Pattern { return p.partsPattern(s, nil, r.parts[i:i+1], nil, nil) })
		part.before = sync.OnceValue(func() *localCode { return p.keyCode(r, bound, i) })
	}
	observed := spec.Observed[s]
	r.root, r.whole = p.newMemoRoot(), sync.OnceValue(func() *localCode { return p.wholeCode(r, bound, observed) })
	a.rules.parts += len(r.parts)
	return r
}

func (l *localRules) site(key siteKey) *site {
	if i := slices.IndexFunc(l.sites, func(s *site) bool { return s.siteKey == key }); i >= 0 {
		return l.sites[i]
	}
	l.sites = append(l.sites, &site{siteKey: key, index: len(l.sites), node: l.program.newMemoRoot()})
	return l.sites[len(l.sites)-1]
}

// partsPattern compiles a pattern whose subjects are given, one for each part. Only the wanted variables are sure to have values.
func (p *Program) partsPattern(s *theory.Statement, bound []theory.Variable, parts []*part, condition theory.Condition, wanted []theory.Variable) *Pattern {
	p.mu.Lock()
	defer p.mu.Unlock()
	spec := PatternSpec{Bound: bound, Condition: condition}
	for _, part := range parts {
		spec.Args = append(spec.Args, part.pattern)
	}
	out := &Pattern{Variables: variablesOf(slices.Clone(bound), condition, spec.Args...), query: p.newQuery(theory.AtTop, false, 0, 0)}
	spec.Unused = slices.DeleteFunc(slices.Clone(out.Variables[len(bound):]), func(v theory.Variable) bool { return slices.Contains(wanted, v) })
	c := p.newCompiler(s)
	v := c.finish(c.pattern(&spec, spec.Args, nil), out.Variables)
	v.statement = s
	out.given, out.size, out.groups = len(bound)+len(parts), v.size, append(out.groups, []*variant{v})
	return out
}

// keyCode returns the code for the parts before one.
func (p *Program) keyCode(r *localRule, bound []theory.Variable, next int) *localCode {
	known := slices.Clone(bound)
	for _, part := range r.parts[:next] {
		known = variablesOf(known, nil, part.pattern)
	}
	var key *theory.Term
	if sought := r.parts[next]; r.fields[sought.field].site != nil && p.hasKey(sought.pattern, known) {
		key = sought.pattern.Args[0]
	}
	code := &localCode{pattern: p.partsPattern(r.rule.Statement, bound, r.parts[:next], nil, variablesOf(nil, nil, key))}
	if key != nil {
		code.key = p.Template(key, code.pattern.Variables)
	}
	return code
}

// hasKey reports whether some variables determine the first argument of a pattern, as they do the name of an object.
func (p *Program) hasKey(pattern *theory.Term, known []theory.Variable) bool {
	if pattern.IsVariable() || len(pattern.Args) == 0 || p.Store.Symbol(pattern.Op).Theory != term.Free {
		return false
	}
	open, determined := false, true
	pattern.Args[0].Walk(func(t *theory.Term) bool {
		if t.IsVariable() {
			open, determined = true, determined && slices.Contains(known, t.Variable())
		} else if p.Store.Symbol(t.Op).HasTwin {
			determined = false
		}
		return determined
	})
	return open && determined
}

func (p *Program) wholeCode(r *localRule, bound, observed []theory.Variable) *localCode {
	s := r.rule.Statement
	code := &localCode{pattern: p.partsPattern(s, bound, r.parts, s.Condition, variablesOf(slices.Clone(observed), nil, s.Right))}
	for _, f := range r.fields {
		var right []*Template
		for _, t := range f.right {
			right = append(right, p.template(s, t, code.pattern.Variables))
		}
		code.right = append(code.right, right)
	}
	for _, v := range observed {
		code.observed = append(code.observed, slices.Index(code.pattern.Variables, v))
	}
	return code
}
