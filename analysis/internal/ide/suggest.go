package ide

import (
	"cmp"
	"slices"
	"strings"

	"maudelens/analysis/internal/claims"
	"maudelens/analysis/internal/modules"
	"maudelens/analysis/internal/snapshot"
	"maudelens/analysis/theory"
	"maudelens/internal/action"
	"maudelens/syntax"
)

// ClaimOf returns the parts of a property as they are written. A part that did
// not parse is empty.
func ClaimOf(s *snapshot.Snapshot, p *theory.Property) snapshot.Claim {
	claim := snapshot.Claim{Initial: termText(s, p.Initial), Formula: termText(s, p.Formula), Opaque: p.Opaque}
	claim.Assumptions = strings.Join(action.Texts(p.Assumptions), ", ")
	claim.Options = strings.Join(p.OptionTexts(), " ")
	switch {
	case p.Strategy == nil:
	case p.Strategy.Form == theory.Call && len(p.Strategy.Args) == 0:
		claim.Strategy = p.Strategy.Name.Text // modelCheck has it as a quoted identifier
	default:
		claim.Strategy = spanText(s, p.Strategy.Span)
	}
	return claim
}

func termText(s *snapshot.Snapshot, t *theory.Term) string {
	if t == nil {
		return ""
	}
	return spanText(s, t.Span)
}

// spanText returns the text of a span on one line, without comments.
func spanText(s *snapshot.Snapshot, span theory.Span) string {
	at, ok := s.Locate(span)
	if !ok {
		return ""
	}
	if at.File.Syntax == nil {
		return oneLine(at.Text())
	}
	if item, _ := at.File.ItemAt(at.Start); item != nil {
		// The lines of a claim are comments themselves.
		if claim, ok := item.Decl.(*syntax.Annotation); ok && at.File.Anchor(claim) == span.Anchor {
			return claims.Spell(claim, syntax.Range(span.Range))
		}
	}
	return oneLine(at.Text())
}

// Suggestions are texts for the parts of a property, the likeliest first.
type Suggestions struct{ Initial, Formula, Strategy []string }

// Suggest returns what a user may want to check in a module: the parts of the
// properties and commands written for it, and then what its signature offers.
func Suggest(s *snapshot.Snapshot, m *theory.Module) Suggestions {
	var found Suggestions
	add := func(list *[]string, text string) {
		if text != "" && !slices.Contains(*list, text) {
			*list = append(*list, text)
		}
	}
	for _, p := range s.Properties() {
		if !p.Broken && p.Test == nil && p.Module != nil && importsModule(m, p.Module.Name) {
			claim := ClaimOf(s, p)
			add(&found.Initial, claim.Initial)
			add(&found.Formula, claim.Formula)
			add(&found.Strategy, claim.Strategy)
		}
	}
	for _, c := range s.Commands() {
		if !c.Broken && c.Module != nil && slices.Contains(rewritingVerbs, c.Verb) && importsModule(m, c.Module.Name) && isGroundTerm(c.Term) {
			add(&found.Initial, termText(s, c.Term))
		}
	}
	state, inRules := StateSort(m), map[*theory.Op]bool{}
	for _, rule := range m.StatementsOf(theory.Rule) {
		rule.Right.Walk(func(t *theory.Term) bool {
			inRules[t.Op] = true
			return true
		})
	}
	var propositions, constructed []string
	for _, op := range m.Ops {
		if len(op.Decls) == 0 || inLibrary(s, op.Decls[0].Origin) {
			continue
		}
		sort := op.Decls[0].Range
		isState := state != nil && sort.Leq(state)
		if len(op.Domain) > 0 && op.Syntax != nil || !isState && sort != m.Temporal.Prop && sort != m.Temporal.Formula {
			continue
		}
		switch text, complete := example(m, op.Name, op.Decls[0].Domain); {
		case !complete:
		case sort == m.Temporal.Prop:
			propositions = append(propositions, text)
		case sort == m.Temporal.Formula:
			add(&found.Formula, text)
		case op.Flags.Has(theory.Message) || sort.Name == "Msg" || !op.Flags.Has(theory.Ctor) && inRules[op] && len(op.Domain) > 0:
			// It makes a part of a state.
		case op.Flags.Has(theory.Ctor):
			constructed = append(constructed, text)
		default:
			add(&found.Initial, text)
		}
	}
	for _, text := range constructed {
		add(&found.Initial, text)
	}
	for _, proposition := range propositions {
		add(&found.Formula, "<> "+proposition)
		add(&found.Formula, "[] ~ "+proposition)
	}
	// Those without arguments need no guess, and are usually the ones to check.
	for _, guessed := range []bool{false, true} {
		for _, strat := range m.Strats {
			if text, complete := example(m, strat.Name, strat.Decls[0].Domain); complete && guessed == (len(strat.Domain) > 0) {
				add(&found.Strategy, text)
			}
		}
	}
	return found
}

var rewritingVerbs = []string{"rewrite", "frewrite", "search", "srewrite", "dsrewrite"}

func inLibrary(s *snapshot.Snapshot, origin theory.Origin) bool {
	at, ok := s.Locate(origin.Span)
	return !ok || at.File.Syntax == nil || at.File.IsLibrary()
}

// example returns a prefix use of a name, with a number or a constant for each
// argument. Where there is none, it has the name of the sort, and is incomplete.
func example(m *theory.Module, name string, domain []*theory.Sort) (text string, complete bool) {
	if len(domain) == 0 {
		return unquoter.Replace(name), true
	}
	var arguments []string
	complete = true
	for _, sort := range domain {
		constant := slices.IndexFunc(m.Ops, func(op *theory.Op) bool {
			return len(op.Domain) == 0 && len(op.Decls) > 0 && op.Decls[0].Range.Leq(sort) && op.Special == nil || op == m.True && op.Range == sort.Kind
		})
		switch {
		case sort.Kind.Successor != nil && sort.Kind.Successor.Decls[0].Range.Leq(sort):
			arguments = append(arguments, "2")
		case constant >= 0:
			arguments = append(arguments, unquoter.Replace(m.Ops[constant].Name))
		default:
			arguments, complete = append(arguments, sort.Name), false
		}
	}
	return name + "(" + strings.Join(arguments, ", ") + ")", complete
}

// unquoter turns the single token of a constant's name back into what users write.
var unquoter = strings.NewReplacer("`(", "(", "`)", ")", "`[", "[", "`]", "]", "`{", "{", "`}", "}", "`,", ",", "`", " ")

func isGroundTerm(t *theory.Term) bool {
	ground := true
	if t != nil {
		t.Walk(func(t *theory.Term) bool {
			ground = ground && !t.IsVariable()
			return ground
		})
	}
	return ground
}

// importsModule reports whether m is the named module or imports it, directly or not.
func importsModule(m *theory.Module, name string) bool {
	seen := map[*theory.Module]bool{}
	for pending := []*theory.Module{m}; len(pending) > 0; pending = pending[1:] {
		next := pending[0]
		if next == nil || seen[next] {
			continue
		}
		if seen[next] = true; next.Name == name {
			return true
		}
		for _, i := range next.Imports {
			pending = append(pending, i.Module)
		}
	}
	return false
}

// CanCheck reports whether a module has the satisfaction relation that properties need.
func CanCheck(m *theory.Module) bool {
	return m != nil && m.Signature != nil && m.Temporal.Satisfies != nil
}

// StateSort returns the sort of a module's states: State if it can be checked,
// and otherwise a guess from its strategies and rules, or nil.
func StateSort(m *theory.Module) *theory.Sort {
	if CanCheck(m) {
		return m.Temporal.Satisfies.Decls[0].Domain[0]
	}
	var outer *theory.Kind
	steps := len(m.Strats)
	kinds := map[*theory.Kind]bool{}
	for _, strat := range m.Strats {
		kind := strat.Decls[0].Subject.Kind
		outer, kinds[kind] = cmp.Or(outer, kind), true
	}
	for _, rule := range m.StatementsOf(theory.Rule) {
		kind := rule.Left.Sort.Kind
		if !kinds[kind] {
			steps++
		}
		outer, kinds[kind] = cmp.Or(outer, kind), true
	}
	if outer == nil {
		return nil
	}
	// The state is the kind whose constructors hold the others.
	holder := map[*theory.Kind]*theory.Kind{}
	for _, op := range m.Ops {
		for _, inner := range op.Domain {
			if op.Special == nil && kinds[op.Range] && op.Flags.Has(theory.Ctor) && op.Range != inner {
				holder[inner] = cmp.Or(holder[inner], op.Range)
			}
		}
	}
	for range steps {
		outer = cmp.Or(holder[outer], outer)
	}
	if own := m.SortsByName["State"]; own != nil && own.Kind == outer {
		return own
	}
	return outer.Sorts[min(1, len(outer.Sorts)-1)]
}

// FormulaConstants returns the constants of sort Formula that a module declares.
func FormulaConstants(m *theory.Module) []theory.Name {
	if slices.ContainsFunc(m.Declared.Ops, func(own theory.DeclaredOp) bool {
		return len(own.Op.Domain) == 0 && modules.MayBeFormula(own.Op.Decls[own.Index].Range)
	}) {
		m = modules.Whole(m)
	}
	var names []theory.Name
	for _, declared := range m.Declared.Ops {
		decl := declared.Op.Decls[declared.Index]
		if len(decl.Domain) == 0 && decl.Range == m.Temporal.Formula && m.Temporal.Connectives[declared.Op] == theory.NoConnective {
			names = append(names, theory.Name{Text: unquoter.Replace(declared.Op.Name), Span: decl.Origin.Span})
		}
	}
	return names
}
