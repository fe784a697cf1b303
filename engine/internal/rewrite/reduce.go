package rewrite

import (
	"maudelens/analysis/theory"
	"maudelens/engine/internal/term"
)

// Reduce returns the normal form. It frees only what it made itself.
func (w *Worker) Reduce(t term.Term) term.Term {
	header := w.Header(t)
	if header&term.Reduced != 0 {
		return t
	}
	regs := w.push(1)
	if header&term.ArgsReduced != 0 && w.functions[header.Symbol()].direct {
		// Around a rule's step most nodes are like this.
		w.activate(forceFirst, frameOf(regs))
		t = w.nest(w.open(t))
	} else {
		regs[0] = t
		t = w.nest(forceFirst, regs)
	}
	w.top--
	return t
}

// Apply is Reduce(Make(op, args...)).
func (w *Worker) Apply(op *theory.Op, args ...term.Term) term.Term {
	return w.Reduce(w.Make(op, args...))
}

// IsTrue reports whether a term is the constant true.
func (w *Worker) IsTrue(t term.Term) bool {
	return w.Store.True != term.None && w.Equal(t, w.Store.True)
}

// enter starts the present activation on a direct function, whose reduced
// arguments lie at the top of the stack. subject is their node, or None. It
// returns the code to run next.
func (w *Worker) enter(f *function, subject term.Term) (expression, []term.Term) {
	t := w.Program.tableOf(f)
	w.activation().subject = subject
	return t.entry, w.push(t.size)
}

// open is enter for a term that is not reduced.
func (w *Worker) open(t term.Term) (expression, []term.Term) {
	n := w.Node(t)
	f := &w.functions[n.Header().Symbol()]
	if !f.direct {
		w.Tick()
		return w.follow(f, t, f.memo)
	}
	w.Machine.Tick()
	base, args := w.top, w.ArgsOf(n)
	if n.Header()&term.ArgsReduced != 0 {
		copyFew(w.frame(len(args)), args)
		return w.enter(f, t)
	}
	w.push(len(args))
	for i, arg := range args {
		reduced := w.Reduce(arg)
		w.stack[base+i] = reduced
	}
	w.top = base
	return w.enter(f, term.None)
}

// returning returns code that returns a term, reduced or not.
func (w *Worker) returning(t term.Term) (expression, []term.Term) {
	regs := w.push(1)
	regs[0] = t
	return returnFirst, regs
}

func (w *Worker) applied(c *clause, regs []term.Term) {
	w.Rewrites++
	w.running = c.statement
	if c.printed != nil {
		w.print(c, regs)
	}
}

func (w *Worker) print(c *clause, regs []term.Term) {
	if w.Program.Mode.Traced {
		w.observeApplied(c, regs)
	}
	if w.OnPrint == nil || c.statement.Print == nil {
		return
	}
	w.OnPrint(c.statement, func(v theory.Variable) term.Term {
		if r, ok := c.printed[v]; ok {
			return regs[r]
		}
		return w.MakeVariable(v)
	})
}

// eager is the strategy of an operator that has none.
var eager = []int{everyArgument, 0}

// follow is open for a function that is not direct. It follows the strategy until something applies at the top.
func (w *Worker) follow(f *function, t term.Term, memo bool) (expression, []term.Term) {
	strategy := f.strategy
	if strategy == nil {
		strategy = eager
	}
	for i, step := range strategy {
		if step != 0 {
			if t = w.reduceArguments(t, step); w.Header(t).Symbol() != f.symbol.ID || w.IsReduced(t) {
				return w.returning(t)
			}
			continue
		}
		if memo {
			return w.returning(w.memoized(f, t))
		}
		if f.builtin != nil {
			w.evaluating = f
			result := f.builtin(w, w.Args(t))
			if w.evaluating = nil; result != term.None {
				w.Rewrites++
				return w.returning(result)
			}
		}
		if len(f.equations) > 0 {
			if c, regs := w.findEquation(f, t, i == len(strategy)-1); c != nil {
				w.applied(c, regs)
				return c.right, regs
			}
		}
	}
	return w.returning(w.settle(f, t, term.Reduced))
}

func (w *Worker) reduceArguments(t term.Term, step int) term.Term {
	switch {
	case w.Header(t)&term.ArgsReduced != 0:
		return t
	case step == everyArgument:
		return w.MapArgs(t, w.reduce)
	}
	if arg := w.Args(t)[step-1]; !w.IsReduced(arg) {
		return w.ReplaceArg(t, step-1, w.Reduce(arg))
	}
	return t
}

// findEquation pushes a frame if it finds one. Owise waits for the last attempt at the top.
func (w *Worker) findEquation(f *function, t term.Term, last bool) (*clause, []term.Term) {
	table, base := w.Program.tableOf(f), w.top
	regs := w.push(table.size)
	regs[0] = t
	for _, c := range table.equations {
		if w.matching = c.statement; (last || !c.statement.Owise) && w.Run(c.code, regs) {
			return c, regs
		}
	}
	w.top = base
	return nil, nil
}

// memoized returns the normal form of a term whose eager arguments are reduced.
func (w *Worker) memoized(f *function, t term.Term) term.Term {
	if w.Program.Mode.Traced {
		return w.reduceTraced(t)
	}
	key := w.Keep(t)
	result, ok := w.memo[key]
	if ok {
		w.Rewrites++
		return result
	}
	w.activate(forceFirst, frameOf(w.push(1)))
	result = w.Keep(w.nest(w.follow(f, t, false)))
	w.top--
	if w.memo == nil {
		w.memo = map[term.Term]term.Term{}
	}
	w.memo[key] = result
	return result
}
