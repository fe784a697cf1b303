package rewrite

import (
	"slices"
	"sync/atomic"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/match"
	"maudelens/engine/internal/term"
)

// A function is all that can happen at the top of the terms of one symbol.
type function struct {
	symbol *term.Symbol
	// direct says that the symbol is free and eager, and has only equations of
	// its own. They then match its arguments in registers, and no node is built
	// for a call. Any other function's subject is a term in register 0.
	direct  bool
	memo    bool
	endless bool   // every equation leads to a call that one of them matches
	quick   opcode // the instruction for the built-in on its usual arguments, or opMake

	builtin  Builtin
	strategy []int  // argument numbers, and 0 for the top; nil when eager
	frozen   []bool // by argument, or nil

	equations, memberships []*theory.Statement
	compiled               atomic.Pointer[table]
	lefts                  atomic.Pointer[[]*match.Pattern] // of the equations, for reduceRebuilt
}

func (f *function) init(store *term.Store, symbol *term.Symbol) {
	f.symbol, f.quick = symbol, opMake
	op := symbol.Op
	if op == nil {
		return
	}
	f.strategy = strategyOf(op, symbol)
	for _, arg := range op.Frozen {
		if f.frozen == nil {
			f.frozen = make([]bool, len(op.Domain))
		}
		if 0 < arg && arg <= len(f.frozen) {
			f.frozen[arg-1] = true
		}
	}
	if store.Mode.Plain {
		// A traced call leaves the interpreter where a memoized one does, so no other call tests for it.
		f.memo = store.Mode.Traced && !symbol.Inert
		return
	}
	f.memo = op.Flags.Has(theory.Memo) && !symbol.Inert
	f.direct = symbol.Theory == term.Free && f.strategy == nil && f.builtin == nil && !f.memo &&
		!slices.ContainsFunc(f.equations, func(s *theory.Statement) bool { return s.Left.Op != op })
	f.endless = f.direct && len(f.equations) > 0 && !slices.ContainsFunc(f.equations, func(s *theory.Statement) bool { return !feedsItself(s) })
	if f.builtin != nil {
		f.quick = quickOpcode(store, op)
	}
}

// feedsItself reports whether an equation matches its own right side, whatever
// the arguments there reduce to within their sorts.
func feedsItself(s *theory.Statement) bool {
	if len(s.Condition) > 0 || s.Right.Op != s.Left.Op || len(variablesOf(nil, nil, s.Left)) != len(s.Left.Args) {
		return false
	}
	return slices.EqualFunc(s.Left.Args, s.Right.Args, func(left, right *theory.Term) bool {
		return left.IsVariable() && right.Sort.Leq(left.Sort)
	})
}

// permutes reports whether axioms move the symbol's arguments about, so that
// an attribute of one argument holds for all.
func permutes(symbol *term.Symbol) bool {
	return symbol.IsAssoc() || symbol.Theory == term.Pair && symbol.Op.Flags.Has(theory.Comm)
}

func (f *function) isFrozen(arg int) bool {
	if f.frozen != nil && permutes(f.symbol) {
		return f.frozen[0] || f.frozen[1]
	}
	return f.frozen != nil && f.frozen[arg]
}

// everyArgument stands in a strategy for the arguments of a symbol that permutes them.
const everyArgument = -1

// strategyOf returns the operator's strategy without idle steps, ending in 0.
func strategyOf(op *theory.Op, symbol *term.Symbol) []int {
	written := op.Strat
	switch {
	case op.Hook() == branchHook && len(op.Domain) > 1:
		written = []int{1, 0}
		for arg := 2; arg <= len(op.Domain); arg++ {
			written = append(written, arg)
		}
	case written == nil:
		return nil
	}
	var strategy []int
	for _, step := range append(slices.Clip(written), 0) {
		if step > 0 && permutes(symbol) {
			step = everyArgument
		}
		if step <= len(op.Domain) && (step == 0 || !slices.Contains(strategy, step)) {
			strategy = append(strategy, step)
		}
	}
	strategy = slices.Compact(strategy)
	if top := slices.Index(strategy, 0); top == len(strategy)-1 && (top == len(op.Domain) || strategy[0] == everyArgument) {
		return nil
	}
	return strategy
}

// evaluatesFirst reports whether an argument, from 0, is reduced before any equation is tried.
func (f *function) evaluatesFirst(arg int) bool {
	for _, step := range f.strategy {
		if step == 0 {
			return false
		}
		if step == arg+1 || step == everyArgument {
			break
		}
	}
	return true
}

// A table holds the compiled statements of a function.
type table struct {
	size        int        // the registers that the largest needs
	entry       expression // for a direct function, the decision tree of its equations
	equations   []*clause  // for any other
	memberships []*clause
}

// tableOf returns the function's table, and compiles it the first time.
func (p *Program) tableOf(f *function) *table {
	t := f.compiled.Load()
	if t == nil {
		return p.compileTable(f)
	}
	return t
}

func (p *Program) compileTable(f *function) *table {
	p.mu.Lock()
	defer p.mu.Unlock()
	if t := f.compiled.Load(); t != nil {
		return t
	}
	t, statements := &table{size: 1}, slices.Concat(f.equations, f.memberships)
	if f.direct {
		t.entry, t.size = p.compileTree(f)
		statements = f.memberships
	}
	for _, s := range statements {
		c := p.compileClause(f, s)
		switch {
		case c == nil:
			continue
		case s.Form == theory.Equation:
			t.equations = append(t.equations, c)
		default:
			t.memberships = append(t.memberships, c)
		}
		t.size = max(t.size, c.size)
	}
	f.compiled.Store(t)
	return t
}

// noExtension stands for the registers of a match without extension.
const noExtension match.Reg = -1

// A clause is a statement compiled for the subjects of one symbol.
type clause struct {
	statement *theory.Statement
	code      match.Code // the left side and the condition
	right     expression
	size      int
	extension match.Reg
	printed   map[theory.Variable]match.Reg
}

// compileClause returns nil for a statement that uses a variable before binding it.
func (p *Program) compileClause(f *function, s *theory.Statement) *clause {
	c := p.newCompiler(s)
	c.Greedy = true
	left := c.Pattern(s.Left)
	c.classify(left, s.Condition, s.Right)
	out := &clause{statement: s, extension: noExtension}
	if s.Form == theory.Membership {
		c.Match(match.Goal{Pattern: left, Place: match.Place{Reg: c.Allocate(1)}})
	} else {
		subject := match.Goal{Pattern: left, Place: match.Place{Reg: c.Allocate(1)}}
		if left.Symbol == f.symbol && f.strategy == nil {
			subject.Status = match.ArgsReduced
		}
		out.extension = c.matchWithExtension(subject, f.symbol)
	}
	c.condition(s.Condition)
	if s.Form == theory.Equation {
		out.right = c.rightSide(c.Pattern(s.Right), out.extension)
	}
	if c.unbound != nil {
		return nil
	}
	out.code, out.size, out.printed = c.Code(), c.Size(), c.printed()
	c.release()
	return out
}
