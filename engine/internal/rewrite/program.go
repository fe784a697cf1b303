// Package rewrite runs the equations, memberships and rules of a module.
//
// A checked module goes in, and a Program comes out, which any number of
// goroutines may use, each through a Worker of its own. A worker reduces terms
// innermost, as their operators' strat attributes allow, and enumerates matches
// and rule steps in an order that depends on the terms alone. Work that cannot
// finish ends with a typed error, never with a wrong normal form.
package rewrite

import (
	"slices"
	"sync"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/match"
	"maudelens/engine/internal/mode"
	"maudelens/engine/internal/term"
)

// A Builtin evaluates an operator on arguments that are reduced as its strat
// attribute says, and flattened if it is associative. It returns term.None to
// leave the term to the equations. The engine reduces any other result. It must
// be safe for concurrent use, may use w freely, and reports errors with w.Fail.
type Builtin func(w *Worker, args []term.Term) term.Term

// A Binder gives an operator its Builtin, or nil if it is a plain constructor.
// It runs inside Compile, where p.Module is ready. p.Store is ready only by the
// time that the Builtin runs.
type Binder func(p *Program, op *theory.Op) Builtin

// Hooks maps id-hook names to binders. Truth, Nat, Int, the literals and the
// counter need none. Evaluating an operator whose hook is missing fails with
// an UnsupportedError.
type Hooks map[string]Binder

// A Program is a compiled module with its store. It is safe for concurrent use.
type Program struct {
	Module *theory.Module
	Store  *term.Store
	Hooks  Hooks
	Mode   mode.Mode
	// Observer hears of each step in a traced mode. It may change only while no worker runs.
	Observer Observer

	err       error // why nothing can run, if so
	analysis  *match.Analysis
	functions []function // by symbol
	rules     []*theory.Statement
	narrows   bool // there is a membership

	allRules, greedyRules func() *RuleSet
	bagEquations          sync.Map // from *term.Symbol to *bagEquations

	mu         sync.Mutex // guards what follows, which only compilation uses
	heap       term.Heap
	spare      *compiler
	spareCode  []instruction
	patterns   match.Patterns    // while a set of rules is compiled
	topSets    map[string]uint32 // see query.tops
	rightSides uint32
	memoRoots  memoNode
	traced     map[*function][]*tracedEquation
}

// Compile is CompileIn for the fast mode.
func Compile(module *theory.Module, hooks Hooks) *Program {
	return CompileIn(mode.Fast(), module, hooks)
}

// CompileIn prepares a module to run in a mode. Each operator's equations are
// compiled when they are first needed, and statements that cannot run are left out.
func CompileIn(m mode.Mode, module *theory.Module, hooks Hooks) *Program {
	p := &Program{Module: module, Hooks: hooks, Mode: m, topSets: map[string]uint32{}, functions: make([]function, term.SymbolCount(module.Signature))}
	p.indexStatements()
	traits := term.Traits{Active: make([]bool, len(p.functions)), Narrowed: make([]bool, len(p.functions)), Mode: &p.Mode}
	traits.Defined, traits.Ruleless = make([]bool, len(p.functions)), p.rulelessSymbols()
	for i := range p.functions {
		f := &p.functions[i]
		if i < len(module.Ops) {
			traits.Defined[i] = slices.ContainsFunc(f.equations, func(s *theory.Statement) bool {
				return s.Left.Op == module.Ops[i] && len(s.Condition) == 0
			})
			f.builtin = p.bind(module.Ops[i])
		}
		traits.Active[i], traits.Narrowed[i] = f.builtin != nil || len(f.equations) > 0, len(f.memberships) > 0
	}
	if p.Store, p.err = term.NewStore(module.Signature, traits); p.err != nil {
		p.Store, p.functions = &term.Store{Signature: module.Signature}, nil
	}
	p.heap = p.Store.NewHeap()
	for i := range p.functions {
		p.functions[i].init(p.Store, &p.Store.Symbols[i])
	}
	p.allRules = sync.OnceValue(func() *RuleSet { return p.Rules(RuleSpec{Reach: theory.Anywhere}) })
	p.greedyRules = sync.OnceValue(func() *RuleSet { return p.Rules(RuleSpec{Reach: theory.Anywhere, greedy: true}) })
	return p
}

// indexStatements gives each equation and membership to the symbols that its
// left side may have on top.
func (p *Program) indexStatements() {
	var equations, memberships []*theory.Statement
	for _, s := range p.Module.Statements() {
		switch {
		case s.Form == theory.Rule:
			p.rules = append(p.rules, s)
		case s.Nonexec:
		case s.Form == theory.Equation:
			equations = append(equations, s)
		case s.Form == theory.Membership:
			memberships = append(memberships, s)
		}
	}
	p.analysis, p.narrows = match.Analyze(p.Module.Signature, memberships), len(memberships) > 0
	p.analysis.OrderVariables(p.Module)
	for _, owise := range []bool{false, true} {
		for _, s := range equations {
			if s.Owise == owise {
				for _, id := range p.analysis.Tops(s.Left) {
					p.functions[id].equations = append(p.functions[id].equations, s)
				}
			}
		}
	}
	// The lowest sorts go first, as they make the others pointless.
	slices.SortStableFunc(memberships, func(a, b *theory.Statement) int { return b.Sort.Index - a.Sort.Index })
	for _, s := range memberships {
		for _, id := range p.analysis.Tops(s.Left) {
			p.functions[id].memberships = append(p.functions[id].memberships, s)
		}
	}
}

// rulelessSymbols tells the symbols at which neither a rule nor a counter rewrites.
func (p *Program) rulelessSymbols() []bool {
	if p.Mode.Plain {
		return nil
	}
	ruleless := make([]bool, len(p.functions))
	for id := range ruleless {
		ruleless[id] = id >= len(p.Module.Ops) || p.Module.Ops[id].Hook() != counterHook
	}
	for _, s := range p.rules {
		for _, id := range p.analysis.Tops(s.Left) {
			ruleless[id] = false
		}
	}
	return ruleless
}

func (p *Program) bind(op *theory.Op) Builtin {
	hook := op.Hook()
	if binder, ok := p.Hooks[hook]; ok {
		return binder(p, op)
	}
	switch hook {
	case "", "SystemTrue", "SystemFalse", "SuccSymbol", "StringSymbol", "QuotedIdentifierSymbol",
		"FloatSymbol", "ObjectConstructorSymbol", counterHook:
		return nil
	case branchHook:
		return bindBranch(op)
	case equalityHook:
		return bindEquality(op)
	case "CommutativeDecomposeEqualitySymbol":
		return bindDecomposition(p, op)
	case "SortTestSymbol":
		return bindSortTest(op)
	case "MinusSymbol":
		return bindMinus(op)
	case "NumberOpSymbol", "ACU_NumberOpSymbol", "CUI_NumberOpSymbol":
		if builtin := bindNumber(op); builtin != nil {
			return builtin
		}
	}
	return unsupported(op)
}

func unsupported(op *theory.Op) Builtin {
	return func(w *Worker, _ []term.Term) term.Term {
		w.Fail(&UnsupportedError{op})
		return term.None
	}
}
