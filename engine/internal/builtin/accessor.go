package builtin

import (
	"slices"
	"strings"
	"sync"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

// A record is a constructor of the metalevel, with the accessor of each argument.
type record struct {
	sort, constructor string
	// Each field is the accessor's name without "get". The sort follows a colon
	// where it tells the declaration from another of the same constructor.
	fields string
	absent string // the fields that are empty in every such record
}

const (
	equationalFields = "Name Imports Sorts Subsorts Ops Mbs Eqs"
	systemFields     = equationalFields + " Rls"
	strategyFields   = systemFields + " Strats Sds"
)

// records is sorted by sort.
var records = []record{
	{"FModule", "fmod_is_sorts_.____endfm", equationalFields, "Rls Strats Sds"},
	{"FTheory", "fth_is_sorts_.____endfth", equationalFields, "Rls Strats Sds"},
	{"MatchPair", "{_,_}", "Substitution Context", ""},
	{"NarrowingApplyResult", "{_,_,_,_,_,_,_}", "Term Type Context Label TermSubstitution RuleSubstitution VariableFamily", ""},
	{"NarrowingSearchPathResult", "{_,_,_,_,_,_}", "InitialTerm InitialType InitialSubstitution Trace Unifier UnifierVariableFamily", ""},
	{"NarrowingSearchResult", "{_,_,_,_,_,_}", "Term Type AccumulatedSubstitution StateVariableFamily Unifier UnifierVariableFamily", ""},
	{"NarrowingStep", "{_,_,_,_,_,_,_}", "Context Label Unifier UnifierVariableFamily Term Type AccumulatedSubstitution", ""},
	{"Result4Tuple", "{_,_,_,_}", "Term Type Substitution Context", ""},
	{"ResultPair", "{_,_}", "Term Type", ""},
	{"ResultTriple", "{_,_,_}", "Term Type Substitution", ""},
	{"SModule", "mod_is_sorts_._____endm", systemFields, "Strats Sds"},
	{"STheory", "th_is_sorts_._____endth", systemFields, "Strats Sds"},
	{"StratModule", "smod_is_sorts_._______endsm", strategyFields, ""},
	{"StratTheory", "sth_is_sorts_._______endsth", strategyFields, ""},
	{"TraceStep", "{_,_,_}", "Term Type Rule:Rule", ""},
	{"UnificationPair", "{_,_}", "Substitution VariableFamily:Qid", ""},
	{"UnificationTriple", "{_,_,_}", "LhsSubstitution RhsSubstitution VariableFamily:Qid", ""},
	{"Variant", "{_,_,_,_,_}", "Term Substitution VariableFamily:Qid Parent MoreVariantsInLayerFlag", ""},
	{"View", "view_from_to_is___endv", "Name From To SortMappings OpMappings StratMappings", ""},
}

// declares goes by the names in the declaration, so it finds renamed constructors too.
func (r record) declares(decl *theory.OpDecl) bool {
	return declaredAs(decl.Range, r.sort) && Unescape(decl.Origin.Name) == r.constructor &&
		slices.EqualFunc(strings.Fields(r.fields), decl.Domain, func(field string, sort *theory.Sort) bool {
			_, name, qualified := strings.Cut(field, ":")
			return !qualified || declaredAs(sort, name)
		})
}

func declaredAs(sort *theory.Sort, name string) bool {
	return slices.ContainsFunc(sort.Origins, func(origin theory.Origin) bool { return origin.Name == name })
}

// A projection is what an accessor does to one record.
type projection struct {
	constructor *theory.Op
	domain      []*theory.Sort
	index       int // of the argument, or -1 if the field is absent
}

func projections(p *rewrite.Program, kind *theory.Kind, field string) (found []projection) {
	for _, op := range p.Module.Ops {
		for i := 0; op.Range == kind && i < len(op.Decls); i++ {
			at := slices.IndexFunc(records, func(r record) bool { return r.declares(&op.Decls[i]) })
			if at < 0 {
				continue
			}
			index := slices.IndexFunc(strings.Fields(records[at].fields), func(name string) bool {
				return name == field || strings.HasPrefix(name, field+":")
			})
			if index >= 0 || slices.Contains(strings.Fields(records[at].absent), field) {
				found = append(found, projection{op, op.Decls[i].Domain, index})
			}
		}
	}
	return found
}

// bindAccessor leaves any other argument, such as a user's own form of module, to the equations.
func bindAccessor(p *rewrite.Program, op *theory.Op) rewrite.Builtin {
	if len(op.Domain) != 1 {
		return Unsupported(op)
	}
	field, empty := Code(op), op.Special.TermHooks["empty"]
	known := sync.OnceValue(func() []projection { return projections(p, op.Domain[0], field) })
	// A user may put identifiers and records in one kind, where one operator serves both.
	isName := field == "Name"
	onLeaves := (isName || field == "Type") && op.Range.Qid != nil
	return func(w *rewrite.Worker, args []term.Term) term.Term {
		top, parts := w.Op(args[0]), w.Args(args[0])
		if onLeaves && top != nil && top == op.Domain[0].Qid {
			return leafPart(w, op, args[0], isName)
		}
		for _, found := range known() {
			switch {
			case found.constructor != top || len(parts) != len(found.domain) || !fits(w, parts, found.domain):
			case found.index < 0 && empty != nil:
				return w.Import(empty)
			case found.index < 0 || found.domain[found.index].Kind != op.Range:
			case isName:
				return headerName(w, parts[found.index])
			default:
				return parts[found.index]
			}
		}
		return term.None
	}
}

// headerName drops the parameters of a header.
func headerName(w *rewrite.Worker, header term.Term) term.Term {
	if op := w.Op(header); op != nil && len(op.Domain) == 2 && originalName(op) == "_{_}" {
		header = w.Args(header)[0]
	}
	for _, sort := range w.Sort(header).Kind.Sorts {
		if w.Sort(header).Leq(sort) && declaredAs(sort, "Qid") {
			return header
		}
	}
	return term.None
}

// leafPart splits a constant at its last period, and a variable at its last colon.
func leafPart(w *rewrite.Worker, op *theory.Op, leaf term.Term, name bool) term.Term {
	// A user's declaration of the operator may admit other identifiers.
	for _, decl := range w.Op(leaf).Decls {
		mark := map[string]string{"constantQid": ".", "variableQid": ":"}[strings.Join(decl.HookArgs, "")]
		text := w.Text(leaf)
		if at := strings.LastIndex(text, mark); mark != "" && at >= 0 && w.Sort(leaf).Leq(decl.Range) {
			if part, ok := identifier(pick(name, text[:at], text[at+1:])); ok {
				return w.MakeText(op.Range.Qid, part)
			}
		}
	}
	return term.None
}
