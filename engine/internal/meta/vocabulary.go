package meta

import (
	"fmt"
	"strings"

	"maudelens/analysis/theory"
)

// A vocabulary finds the constructors of the metalevel in one signature. It goes
// by the names that they were declared with, so it finds renamed ones too. A
// flattened copy has lost those names, and says in op-hooks what they cannot.
type vocabulary struct {
	ops map[constructor]*theory.Op
	// hooks holds, by purpose, the constructors that a flattened copy would not find.
	hooks map[string]*theory.Op
	// Every term uses these. They are nil if the signature lacks them.
	application, termList, qid *theory.Op
}

func newVocabulary(sig *theory.Signature) *vocabulary {
	v := &vocabulary{ops: map[constructor]*theory.Op{}, hooks: map[string]*theory.Op{}}
	standard, obscured := map[constructor]bool{}, map[constructor]bool{}
	bare := strings.NewReplacer("`", "", " ", "")
	for _, op := range sig.Ops {
		if op.Special != nil {
			continue
		}
		for i := range op.Decls {
			decl := &op.Decls[i]
			if len(decl.Range.Origins) == 0 {
				continue
			}
			name := constructor(bare.Replace(decl.Origin.Name) + " " + decl.Range.Origins[0].Name)
			// A user's namesake must not win. In a flattened copy nothing is standard.
			isStandard := strings.HasPrefix(decl.Origin.Module, "META-") || decl.Origin.Module == "BOUND"
			if !name.takes(op) {
				continue
			}
			if v.ops[name] != nil && v.ops[name] != op || op.Name != decl.Origin.Name || decl.Range.Name != decl.Range.Origins[0].Name {
				obscured[name] = true
			}
			if v.ops[name] == nil || isStandard && !standard[name] {
				v.ops[name], standard[name] = op, isStandard
			}
		}
	}
	for name := range obscured {
		if standard[name] {
			v.hooks[toPurpose.Replace(string(name))] = v.ops[name]
		}
	}
	v.followHooks(sig)
	if v.application, v.termList = v.ops[application], v.ops[termList]; v.application != nil {
		v.qid = v.application.Range.Qid
	}
	return v
}

// The purpose of a hook is one token, so it spells what would end one as a code.
var toPurpose, fromPurpose = purposeCodes()

func purposeCodes() (to, from *strings.Replacer) {
	var forth, back []string
	for _, c := range "% ()[]{},`\"" {
		escape := fmt.Sprintf("%%%02X", c)
		forth, back = append(forth, string(c), escape), append(back, escape, string(c))
	}
	return strings.NewReplacer(forth...), strings.NewReplacer(back...)
}

func (v *vocabulary) followHooks(sig *theory.Signature) {
	for _, op := range sig.Ops {
		if op.Hook() != hookName {
			continue
		}
		for purpose, target := range op.Special.OpHooks {
			if target != nil {
				v.ops[constructor(fromPurpose.Replace(purpose))] = target
			}
		}
	}
}

// takes tells the step of a rule from the step of an opaque strategy, which has
// the same name and result sort.
func (c constructor) takes(op *theory.Op) bool {
	if c != traceStep {
		return true
	}
	origins := op.Decls[0].Domain[len(op.Domain)-1].Origins
	return len(origins) > 0 && origins[0].Name == "Rule"
}

// get rejects a signature that has a metalevel hook without the metalevel's sorts.
func (v *vocabulary) get(name constructor) *theory.Op {
	op := v.ops[name]
	if op == nil {
		reject("the module has no operator %s", name)
	}
	return op
}

// listIn returns the operator that joins the lists of a kind, such as NatList.
func listIn(sig *theory.Signature, kind *theory.Kind) *theory.Op {
	for _, op := range sig.Ops {
		if op.Range == kind && op.Flags.Has(theory.Assoc) && op.Decls[0].Origin.Name == "__" {
			return op
		}
	}
	reject("the kind %s has no lists", kind.Top())
	return nil
}
