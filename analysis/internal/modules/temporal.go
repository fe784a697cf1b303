package modules

import (
	"cmp"
	"slices"
	"strings"

	"maudelens/analysis/theory"
)

// The library's modules whose declarations have a meaning to the checker.
const (
	satisfactionModule = "SATISFACTION"
	ltlModule          = "LTL"
	quantifiedModule   = "LTL+"
)

// linearConnectives gives the name under which LTL declares each constructor,
// and the op-hook by which modelCheck names it.
var linearConnectives = [...]struct {
	name, hook string
	role       theory.Connective
}{
	{"True", "trueSymbol", theory.ConnectiveTrue},
	{"False", "falseSymbol", theory.ConnectiveFalse},
	{"~_", "notSymbol", theory.ConnectiveNot},
	{`_/\_`, "andSymbol", theory.ConnectiveAnd},
	{`_\/_`, "orSymbol", theory.ConnectiveOr},
	{"O_", "nextSymbol", theory.ConnectiveNext},
	{"_U_", "untilSymbol", theory.ConnectiveUntil},
	{"_R_", "releaseSymbol", theory.ConnectiveRelease},
}

var quantifiers = map[string]theory.Connective{"A_": theory.ConnectiveAll, "E_": theory.ConnectiveExists}

// resolveTemporal finds the roles by origin, which survives renaming. A module
// that was flattened at the metalevel has lost its origins. There the hooks of
// the checker decide, or else a whole set of declarations with the usual names.
func resolveTemporal(sig *theory.Signature) theory.Temporal {
	var t theory.Temporal
	if !slices.ContainsFunc(sig.Sorts, mayBeTemporal) && !slices.ContainsFunc(sig.Ops, namesConnectives) {
		return t
	}
	t.Connectives = map[*theory.Op]theory.Connective{}
	findSatisfaction(sig, &t, satisfactionModule)
	findFormulas(sig, &t, ltlModule)
	followHooks(sig, &t)
	if t.Satisfies == nil {
		findSatisfaction(sig, &t, "")
	}
	if t.Formula == nil {
		findFormulas(sig, &t, "")
	}
	return t
}

func mayBeTemporal(sort *theory.Sort) bool {
	return slices.ContainsFunc(sort.Origins, func(o theory.Origin) bool { return o.Name == "Prop" || o.Name == "Formula" })
}

// MayBeFormula reports whether a sort of an excerpt may be Temporal.Formula in the whole signature.
func MayBeFormula(sort *theory.Sort) bool {
	return sortFrom([]*theory.Sort{sort}, "", "Formula") != nil
}

// comesFrom reports whether a declaration has a name in a module, or in any if that is empty.
func comesFrom(origin theory.Origin, module, name string) bool {
	return origin.Name == name && (module == "" || origin.Module == module)
}

func sortFrom(sorts []*theory.Sort, module, name string) *theory.Sort {
	for _, sort := range sorts {
		if slices.ContainsFunc(sort.Origins, func(o theory.Origin) bool { return comesFrom(o, module, name) }) {
			return sort
		}
	}
	return nil
}

func findSatisfaction(sig *theory.Signature, t *theory.Temporal, module string) {
	for _, op := range sig.Ops {
		if len(op.Domain) != 2 || sig.True != nil && op.Range != sig.True.Range ||
			!slices.ContainsFunc(op.Decls, func(d theory.OpDecl) bool { return comesFrom(d.Origin, module, "_|=_") }) {
			continue
		}
		state, prop := sortFrom(op.Domain[0].Sorts, module, "State"), sortFrom(op.Domain[1].Sorts, module, "Prop")
		if state != nil && prop != nil {
			addRelation(t, op, state, prop)
		}
	}
}

func addRelation(t *theory.Temporal, satisfies *theory.Op, state, prop *theory.Sort) {
	if t.Relations = append(t.Relations, satisfies); t.Satisfies == nil {
		t.State, t.Prop, t.Satisfies = state, prop, satisfies
	}
}

// findFormulas takes each sort Formula that has all the connectives. A module
// may import several renamed copies, and then propositions tell the main one.
func findFormulas(sig *theory.Signature, t *theory.Temporal, module string) {
	for i, sort := range sig.Sorts {
		if sortFrom(sig.Sorts[i:i+1], module, "Formula") == nil || !takeConnectives(sig, t, sort, module) {
			continue
		}
		if t.Formula == nil || t.Prop != nil && t.Prop.Kind == sort.Kind {
			t.Formula = sort
		}
	}
	for _, op := range sig.Ops {
		if origin := op.Decls; len(origin) > 0 && origin[0].Origin.Module == quantifiedModule && quantifiers[origin[0].Origin.Name] != 0 {
			t.Connectives[op] = quantifiers[origin[0].Origin.Name]
		}
	}
}

func takeConnectives(sig *theory.Signature, t *theory.Temporal, formula *theory.Sort, module string) bool {
	var found [len(linearConnectives)][]*theory.Op
	for _, op := range sig.Ops {
		for _, decl := range op.Decls {
			if decl.Range != formula || slices.ContainsFunc(decl.Domain, func(s *theory.Sort) bool { return s != formula }) {
				continue
			}
			for i, connective := range linearConnectives {
				if comesFrom(decl.Origin, module, connective.name) {
					found[i] = append(found[i], op)
				}
			}
		}
	}
	if slices.ContainsFunc(found[:], func(ops []*theory.Op) bool { return ops == nil }) {
		return false
	}
	for i, ops := range found {
		for _, op := range ops {
			t.Connectives[op] = linearConnectives[i].role
		}
	}
	return true
}

func namesConnectives(op *theory.Op) bool {
	return op.Special != nil && op.Special.OpHooks["untilSymbol"] != nil
}

// followHooks adds the operators that a checker names.
func followHooks(sig *theory.Signature, t *theory.Temporal) {
	for _, op := range sig.Ops {
		if !namesConnectives(op) {
			continue
		}
		hooks := op.Special.OpHooks
		for _, connective := range linearConnectives {
			if hooked := hooks[connective.hook]; hooked != nil && len(hooked.Domain) == strings.Count(connective.name, "_") {
				t.Connectives[hooked] = connective.role
			}
		}
		t.Formula = cmp.Or(t.Formula, hooks["untilSymbol"].Decls[0].Range)
		if satisfies := hooks["satisfiesSymbol"]; satisfies != nil && len(satisfies.Domain) == 2 && !slices.Contains(t.Relations, satisfies) {
			// Nothing tells a renamed State or Prop from the other sorts of its kind.
			states, formulas := satisfies.Domain[0].Sorts, satisfies.Domain[1].Sorts
			addRelation(t, satisfies, cmp.Or(sortFrom(states, "", "State"), states[1]), cmp.Or(sortFrom(formulas, "", "Prop"), formulas[1]))
		}
	}
}
