package problem

import (
	"slices"

	"maudelens/analysis/theory"
)

// FindOps returns the operator that a library module declares under a name, with
// its result in a kind, however it has been renamed since. A flattened metamodule
// has forgotten who declared what, so there it returns all that have the name.
func FindOps(signature *theory.Signature, kind *theory.Kind, name string, modules ...string) []*theory.Op {
	for _, op := range signature.Ops {
		if op.Range == kind && slices.ContainsFunc(op.Decls, func(decl theory.OpDecl) bool {
			return decl.Origin.Name == name && slices.Contains(modules, decl.Origin.Module)
		}) {
			return []*theory.Op{op}
		}
	}
	return slices.DeleteFunc(slices.Clone(signature.OpsByName[name]), func(op *theory.Op) bool { return op.Range != kind })
}

// Satisfaction returns the operator _|=_, or nil.
func Satisfaction(signature *theory.Signature) *theory.Op {
	if signature.True == nil {
		return nil
	}
	ops, state := FindOps(signature, signature.True.Range, "_|=_", "SATISFACTION"), signature.SortsByName["State"]
	for _, op := range ops {
		if len(ops) == 1 || state != nil && op.Domain[0] == state.Kind {
			return op
		}
	}
	return nil
}
