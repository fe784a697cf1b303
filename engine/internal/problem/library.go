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
