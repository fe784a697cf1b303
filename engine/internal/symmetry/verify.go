package symmetry

import (
	"fmt"
	"slices"
	"strings"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

// A verifier shows that a group respects a model, or fails with a *Refusal.
type verifier struct {
	*rewrite.Worker
	Subject
	live    *liveSet
	group   *Group
	renamer *Renamer
	// moved has the equations that some renaming turns into others.
	moved map[*theory.Statement]bool
}

// blindHooks are the built-ins that cannot tell two constants apart, other than by their being different.
var blindHooks = []string{
	"", "SystemTrue", "SystemFalse", "BranchSymbol", "EqualitySymbol", "SortTestSymbol", "ObjectConstructorSymbol",
	"SuccSymbol", "MinusSymbol", "DivisionSymbol", "NumberOpSymbol", "ACU_NumberOpSymbol", "CUI_NumberOpSymbol", "RoundingSymbol",
	"MachineIntOpSymbol", "RandomOpSymbol", "FloatSymbol", "FloatOpSymbol", "StringSymbol", "StringOpSymbol",
	"QuotedIdentifierSymbol", "QuotedIdentifierOpSymbol", "BracketsSymbol", "NestedOpSymbol",
}

const subsortHelp = "use a variable there, or give the constants that are alike a subsort of their own"

func (v *verifier) refuse(span theory.Span, help, format string, args ...any) {
	v.Fail(&Refusal{Span: span, Message: fmt.Sprintf(format, args...), Help: help})
}

func (v *verifier) verify() {
	v.renamer, v.moved = v.group.NewRenamer(v.Worker), map[*theory.Statement]bool{}
	for _, op := range v.Program.Module.Ops {
		if v.live.ops[op] && !slices.Contains(blindHooks, op.Hook()) {
			v.refuse(v.live.origins[op], "", "the model uses the built-in `%s`, which may tell the constants apart", op.Name)
		}
	}
	// Exchanges of neighbours generate the group.
	for i, constant := range v.group.Constants[1:] {
		if constant.LeastSort() == v.group.Constants[i].LeastSort() {
			swap := v.group.Identity()
			swap[i], swap[i+1] = swap[i+1], swap[i]
			v.verifySwap(swap, fmt.Sprintf("`%s` and `%s`", v.group.Constants[i].Name, constant.Name))
		}
	}
	v.findWatched()
}

func (v *verifier) image(t *theory.Term, r Renaming) term.Term {
	return v.renamer.Rename(v.Keep(v.Import(t)), r)
}

func (v *verifier) changes(swap Renaming, terms ...*theory.Term) bool {
	return slices.ContainsFunc(terms, func(t *theory.Term) bool { return v.image(t, swap) != v.image(t, nil) })
}

func (v *verifier) verifySwap(swap Renaming, pair string) {
	for _, op := range v.Program.Module.Ops {
		if op.Identity != nil && v.changes(swap, op.Identity) {
			v.refuse(op.Decls[0].Origin.Span, subsortHelp, "the identity element of `%s` tells %s apart", op.Name, pair)
		}
	}
	if v.Strategy != nil {
		v.verifyStrategy(v.Strategy, swap, pair)
	}
	naming := slices.DeleteFunc(slices.Clone(v.live.statements), func(s *theory.Statement) bool {
		if s.Form == theory.Definition {
			return false
		}
		ops := opsOf(termsOf(s)...)
		return !slices.ContainsFunc(v.group.Constants, func(op *theory.Op) bool { return ops[op] })
	})
	present := map[string]bool{}
	for _, s := range naming {
		present[v.key(s, nil)] = true
	}
	for _, s := range naming {
		switch {
		case s.Form == theory.Definition && v.changes(swap, termsOf(s)...):
			v.refuse(s.Span, subsortHelp, "this definition of a strategy tells %s apart", pair)
		case s.Form == theory.Definition:
			v.verifyStrategy(s.Body, swap, pair)
		case !present[v.key(s, swap)]:
			v.refuse(s.Span, subsortHelp, "%s tells %s apart", describe(s), pair)
		case v.key(s, swap) != v.key(s, nil):
			v.moved[s] = true
		}
	}
}

// verifyStrategy wants each term to be unchanged. Two branches that are each other's
// image would not do, since a state knows in which of them it is.
func (v *verifier) verifyStrategy(s *theory.Strategy, swap Renaming, pair string) {
	s.Walk(func(sub *theory.Strategy) bool {
		if sub.Form == theory.One {
			v.refuse(sub.Span, "", "`one` takes the first solution, and which is first depends on the names of the constants")
		}
		if v.changes(swap, ownTerms(sub)...) {
			v.refuse(sub.Span, subsortHelp, "this part of the strategy tells %s apart", pair)
		}
		return true
	})
}

// key is equal for the statements that are equal modulo axioms, after a renaming.
func (v *verifier) key(s *theory.Statement, r Renaming) string {
	var key strings.Builder
	fmt.Fprintf(&key, "%d %t %t %p", s.Form, s.Owise, s.Nonexec, s.Sort)
	if s.Form == theory.Rule {
		fmt.Fprintf(&key, " %q", s.Label.Text)
	}
	for _, fragment := range s.Condition {
		fmt.Fprintf(&key, " %d %p", fragment.Form, fragment.Sort)
	}
	for _, t := range termsOf(s) {
		fmt.Fprintf(&key, " #%d", v.image(t, r))
	}
	return key.String()
}

func describe(s *theory.Statement) string {
	noun := map[theory.StatementForm]string{theory.Membership: "membership", theory.Equation: "equation", theory.Rule: "rule"}[s.Form]
	if s.Label.Text == "" {
		return "this " + noun
	}
	return fmt.Sprintf("the %s `%s`", noun, s.Label.Text)
}

// MayHold reports whether a term of a kind may have one of the constants in it.
func (g *Group) MayHold(module *theory.Module, kind *theory.Kind) bool {
	holds := map[*theory.Kind]bool{}
	for _, op := range g.Constants {
		holds[op.Range] = true
	}
	for count := 0; count != len(holds); {
		count = len(holds)
		for _, op := range module.Ops {
			if g.live[op] && slices.ContainsFunc(op.Domain, func(k *theory.Kind) bool { return holds[k] }) {
				holds[op.Range] = true
			}
		}
	}
	return holds[kind]
}
