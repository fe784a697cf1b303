// Package builtin evaluates the library's built-in operators on fractions,
// machine words, floats, strings, quoted identifiers, containers and the records
// of the metalevel.
//
// An operator goes in, known by its id-hook, and a function on reduced arguments
// comes out. Where Maude leaves an application as it is, such as on an argument
// that is not a literal, so does the function. An operator that it does not know
// is an error when it is evaluated, and never a stuck term. A shortcut for an
// operator with equations gives what they give, and the plain mode has none.
package builtin

import (
	"maudelens/analysis/theory"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

// constructors are the hooks that mean nothing to reduction. Maude talks to
// external objects only under erewrite, which the engine refuses as a whole.
var constructors = []string{
	"LoopSymbol", "SMT_Symbol", bracketsHook,
	"DirectoryManagerSymbol", "FileManagerSymbol", "InterpreterManagerSymbol", "PrngManagerSymbol",
	"ProcessManagerSymbol", "SocketManagerSymbol", "StreamManagerSymbol", "TimeManagerSymbol",
}

// Hooks returns a new map of the package's hooks, which the caller may add to.
func Hooks() rewrite.Hooks {
	hooks := rewrite.Hooks{
		"DivisionSymbol":           bindDivision,
		"FloatOpSymbol":            bindRounding,
		"StringOpSymbol":           bindString,
		"QuotedIdentifierOpSymbol": bindQid,
		"RandomOpSymbol":           bindRandom,
		"RoundingSymbol":           bindRounding,
		"MachineIntOpSymbol":       bindMachineInt,
		"NestedOpSymbol":           bindNested,
		"MetaAccessorSymbol":       bindAccessor,
		"MetaTermOpSymbol":         bindMetaterm,
		rewrite.Shortcuts:          bindShortcuts,
	}
	for _, name := range []string{"NumberOpSymbol", "ACU_NumberOpSymbol", "CUI_NumberOpSymbol", "MinusSymbol"} {
		hooks[name] = bindArithmetic
	}
	for _, name := range constructors {
		hooks[name] = func(*rewrite.Program, *theory.Op) rewrite.Builtin { return nil }
	}
	return hooks
}

// Unsupported returns the Builtin that fails with the operator's name.
func Unsupported(op *theory.Op) rewrite.Builtin {
	return func(w *rewrite.Worker, _ []term.Term) term.Term {
		w.Fail(&rewrite.UnsupportedError{Op: op})
		return term.None
	}
}

// firstOf returns the Builtin that gives the first result of several.
func firstOf(builtins ...rewrite.Builtin) rewrite.Builtin {
	return func(w *rewrite.Worker, args []term.Term) term.Term {
		for _, evaluate := range builtins {
			if result := evaluate(w, args); result != term.None {
				return result
			}
		}
		return term.None
	}
}

// Code returns the word that tells apart the operators of one id-hook.
func Code(op *theory.Op) string {
	if len(op.Special.Args) == 0 {
		return ""
	}
	return op.Special.Args[0]
}

// A literal is a type of value that an argument or a result may have. The
// declaration of an operator is user input, so a binder checks it against these.
type literal uint8

const (
	aBool literal = iota
	aNumber
	aFloat
	aString
	aQid
)

func (l literal) liesIn(kind *theory.Kind, sig *theory.Signature) bool {
	switch l {
	case aBool:
		return sig.True != nil && sig.False != nil && sig.True.Range == kind
	case aNumber:
		return kind.Successor != nil && kind.Zero != nil
	case aFloat:
		return kind.Float != nil
	case aString:
		return kind.String != nil
	default:
		return kind.Qid != nil
	}
}

// declared reports whether the operator can take and give such literals. The
// last is that of the result.
func declared(p *rewrite.Program, op *theory.Op, types ...literal) bool {
	if len(types) != len(op.Domain)+1 {
		return false
	}
	for i, kind := range op.Domain {
		if !types[i].liesIn(kind, p.Module.Signature) {
			return false
		}
	}
	return types[len(op.Domain)].liesIn(op.Range, p.Module.Signature)
}

// constructor finds what builds an operator's results: the operator of an
// op-hook, or else the one in the result's kind that was declared with a name.
func constructor(p *rewrite.Program, op *theory.Op, purpose, name string, arity int) *theory.Op {
	if found := op.Special.OpHooks[purpose]; found != nil && len(found.Domain) == arity && found.Range == op.Range {
		return found
	}
	for _, found := range p.Module.Ops {
		if found.Range == op.Range && len(found.Domain) == arity && originalName(found) == name {
			return found
		}
	}
	return nil
}

// originalName returns the name that an operator had before any renaming.
func originalName(op *theory.Op) string {
	if len(op.Decls) == 0 {
		return op.Name
	}
	return Unescape(op.Decls[0].Origin.Name)
}
