package claims

import (
	"fmt"
	"slices"
	"strings"

	"maudelens/analysis/internal/modules"
	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// The sorts of theory.BranchingModule. A row of branchingSyntax has formula for
// the module's sort of formulas.
const (
	formula    = ""
	variable   = theory.FixpointVariableSort
	actionSort = theory.ActionSort
	list       = theory.ActionListSort
	spec       = theory.ActionSpecSort
)

// branchingSyntax lists the operators that a formula may have beyond LTL's.
var branchingSyntax = []modules.Constructor{
	{Name: "A_", Sorts: []string{formula, formula}, Prec: 53, Role: theory.ConnectiveAll},
	{Name: "E_", Sorts: []string{formula, formula}, Prec: 53, Role: theory.ConnectiveExists},
	{Name: "<.>_", Sorts: []string{formula, formula}, Prec: 53, Role: theory.ConnectiveDiamond},
	{Name: "`[.`]_", Sorts: []string{formula, formula}, Prec: 53, Role: theory.ConnectiveBox},
	{Name: "<_>_", Sorts: []string{spec, formula, formula}, Prec: 53, Role: theory.ConnectiveDiamond},
	{Name: "`[_`]_", Sorts: []string{spec, formula, formula}, Prec: 53, Role: theory.ConnectiveBox},
	{Name: "mu_._", Sorts: []string{variable, formula, formula}, Prec: 64, Role: theory.ConnectiveMu},
	{Name: "nu_._", Sorts: []string{variable, formula, formula}, Prec: 64, Role: theory.ConnectiveNu},
	{Name: "~_", Sorts: []string{list, spec}, Prec: 50},
	{Name: "__", Sorts: []string{list, list, list}, Flags: theory.Assoc},
	{Name: "opaque", Sorts: []string{actionSort, list}},
}

// A dialect is the syntax that a formula needs beyond LTL's.
type dialect struct {
	branching          bool
	variables, actions []string
	events             []string // the constants that stand for them
	quantitative       bool
	literals           []string // likewise, for the numerals in bounds
}

// inDialects tries a reading with the syntax of LTL, then with events, and then
// with that of branching time. So what the module's own operators explain means that.
func inDialects(s *modules.Scope, m *modules.Module, tokens []syntax.Token, at theory.Span, read func(*modules.Module) *reading) *reading {
	events := eventConstants(m, tokens)
	if m.Public().Temporal.Satisfies == nil && len(events) == 0 {
		d := theory.Diagnostic{
			Span: at, Severity: theory.Error, Code: "missing-satisfaction",
			Message: fmt.Sprintf("`%s` does not import `SATISFACTION`, so it has no propositions", m.Public().Name),
			Help:    "after `load model-checker`, import it, and declare a subsort of `State` and some operators of sort `Prop`",
		}
		if m.Editable() {
			d.Fixes = append(d.Fixes, m.ImportFix("SATISFACTION"))
		}
		return failed(m, d)
	}
	linear := read(withFormulas(s, m, dialect{}))
	if linear.property.Broken && len(events) > 0 {
		linear = read(withFormulas(s, m, dialect{events: events}))
	}
	d, sure := dialectOf(m, words(tokens))
	d.events = events
	if _, d.literals, d.quantitative = readBounds(tokens); d.quantitative && linear.property.Broken {
		return read(withFormulas(s, m, d))
	}
	if !linear.property.Broken || !d.branching {
		return linear
	}
	if branching := read(withFormulas(s, m, d)); sure || !branching.property.Broken {
		return branching
	}
	return linear
}

// dialectOf returns the branching syntax that some words may need. Sure says
// that they have one which nothing else explains.
func dialectOf(m *modules.Module, words []string) (d dialect, sure bool) {
	sig := m.Public().Signature
	for i, word := range words {
		next := ""
		if i+1 < len(words) {
			next = words[i+1]
		}
		switch {
		case (word == "mu" || word == "nu") && next != "":
			d.branching, sure, d.variables = true, true, appendNew(d.variables, next)
		case word == "<.>" || word == "[" && next == ".":
			d.branching, sure = true, true
		case word == "A" || word == "E":
			d.branching = true
			sure = sure || sig.OpsByName[word] == nil
		case word == "<" || word == "[" && next != "]":
			d.branching = true
		}
		if m.HasLabel(word) || sig.StratsByName[word] != nil {
			d.actions = appendNew(d.actions, word)
		}
	}
	return d, sure
}

func appendNew(names []string, name string) []string {
	if slices.Contains(names, name) {
		return names
	}
	return append(names, name)
}

// withFormulas returns a module extended by whatever syntax of formulas it lacks.
// Without SATISFACTION, its only propositions are events.
func withFormulas(s *modules.Scope, m *modules.Module, d dialect) *modules.Module {
	prop, formulas := m.Public().Temporal.Prop, m.Public().Temporal.Formula
	if formulas != nil && (prop == nil || prop.Leq(formulas)) && !d.branching && !d.quantitative && len(d.events) == 0 {
		return m
	}
	x := modules.Extension{Origin: theory.BranchingModule}
	if formulas == nil {
		x.Import = ltlFor(s, m.Public())
		formulas = x.Import.Public().Temporal.Formula
	}
	if d.branching {
		d.declare(&x, formulas.Name)
	}
	if d.quantitative {
		d.declareBounds(&x, m.Public(), formulas.Name)
	}
	for _, name := range d.events {
		x.Ops = append(x.Ops, modules.Constructor{Name: name, Sorts: []string{formulas.Name}})
	}
	if prop != nil {
		x.Subsorts = append(x.Subsorts, [2]string{prop.Name, formulas.Name})
	}
	return s.Extend(m, x)
}

// ltlFor returns the library's LTL, with other names for the sort and the
// operators that would merge with a module's own.
func ltlFor(s *modules.Scope, m *theory.Module) *modules.Module {
	ltl := s.LibraryModule("LTL")
	formulas := ltl.Public().Temporal.Formula
	sorts, ops := map[string]string{}, map[string]string{}
	if m.SortsByName[formulas.Name] != nil {
		sorts[formulas.Name] = "@" + formulas.Name
	}
	for _, op := range ltl.Public().Ops {
		if op.Range == formulas.Kind && op.Poly == nil && slices.ContainsFunc(m.OpsByName[op.Name], func(own *theory.Op) bool {
			return len(own.Domain) == len(op.Domain) && m.Temporal.Prop != nil && liesIn(own, m.Temporal.Prop.Kind)
		}) {
			word := strings.TrimPrefix(op.Name, "_")
			ops[op.Name] = strings.TrimSuffix(op.Name, word) + "@" + word
		}
	}
	return s.Renamed(ltl, sorts, ops)
}

func liesIn(op *theory.Op, kind *theory.Kind) bool {
	return op.Range == kind && !slices.ContainsFunc(op.Domain, func(k *theory.Kind) bool { return k != kind })
}

// declare adds the declarations of theory.BranchingModule.
func (d dialect) declare(x *modules.Extension, formulas string) {
	x.Sorts, x.Hidden = []string{variable, actionSort, list, spec}, d.variables
	x.Subsorts = [][2]string{{variable, formulas}, {actionSort, list}, {list, spec}}
	for _, op := range branchingSyntax {
		op.Sorts = slices.Clone(op.Sorts)
		for i, sort := range op.Sorts {
			if sort == formula {
				op.Sorts[i] = formulas
			}
		}
		x.Ops = append(x.Ops, op)
	}
	for _, name := range d.variables {
		x.Ops = append(x.Ops, modules.Constructor{Name: name, Sorts: []string{variable}, Role: theory.ConnectiveVariable})
	}
	for _, name := range d.actions {
		x.Ops = append(x.Ops, modules.Constructor{Name: name, Sorts: []string{actionSort}})
	}
}
