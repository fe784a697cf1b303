package rewrite

import (
	"maudelens/analysis/theory"
	"maudelens/engine/internal/match"
	"maudelens/engine/internal/term"
)

// A tracedCall is one reduction in a traced mode, through all its tail calls.
//
// It compacts the heap only just before it reports a tail call, so the terms
// of all the calls in progress stay where they are, for a debugger to read.
type tracedCall struct {
	*Worker
	mark       term.Mark
	base       int // the top of the stack when it began
	turns      int
	checkpoint term.Term   // kept, as in Brent's algorithm
	memoized   []term.Term // kept subjects, which all get the result
}

// reduceTraced returns the normal form of a term, and reports every step.
func (w *Worker) reduceTraced(t term.Term) term.Term {
	c := tracedCall{Worker: w, mark: w.Mark(), base: w.top}
	for !w.IsReduced(t) {
		w.Tick()
		t = c.turn(t)
	}
	for _, subject := range c.memoized {
		w.memo[subject] = w.Keep(t)
	}
	if c.turns > 0 {
		w.Observe(Event{Kind: Returned, Result: t})
	}
	w.top = c.base
	return t
}

// turn follows an operator's strategy until something applies at the top.
func (c *tracedCall) turn(t term.Term) term.Term {
	f := &c.functions[c.Header(t).Symbol()]
	strategy, begun := f.strategy, false
	if strategy == nil {
		strategy = eager
	}
	for i, step := range strategy {
		if step != 0 {
			if t = c.reduceArguments(t, step); c.Header(t).Symbol() != f.symbol.ID || c.IsReduced(t) {
				return t
			}
			continue
		}
		if f.symbol.Inert {
			break
		}
		if !begun {
			t, begun = c.begin(f, t), true
			if result := c.recallMemo(f, t); result != term.None {
				return result
			}
		}
		if result := c.applyAtTop(f, t, i == len(strategy)-1); result != term.None {
			return result
		}
	}
	return c.settle(f, t, term.Reduced)
}

// begin reports a call, and returns its subject, which may have moved.
func (c *tracedCall) begin(f *function, t term.Term) term.Term {
	// A conditional or a sum at the end of an equation leaves that equation's terms in place.
	if c.turns > 0 && len(f.equations) == 0 {
		c.Observe(Event{Kind: TailCalled, Subject: t, Within: true})
		return t
	}
	kind := Called
	if c.turns++; c.turns > 1 {
		kind, c.top = TailCalled, c.base
	}
	switch {
	case c.turns < firstCycleCheck || c.limits.Rewrites < 0:
	case c.turns&(c.turns-1) == 0:
		c.checkpoint = c.Keep(t)
	case c.turns%firstCycleCheck < cycleWindow && c.EqualWithin(t, c.checkpoint, new(c.turns/cycleWindow)):
		c.exceed(Cycle)
	}
	if c.WorthCompacting(c.mark) {
		roots := []term.Term{t}
		c.Compact(c.mark, roots)
		t = roots[0]
	}
	c.Observe(Event{Kind: kind, Subject: t})
	return t
}

// recallMemo honours the memo attribute, without which a reduction may take exponential time.
func (c *tracedCall) recallMemo(f *function, t term.Term) term.Term {
	if !f.symbol.Op.Flags.Has(theory.Memo) {
		return term.None
	}
	if c.memo == nil {
		c.memo = map[term.Term]term.Term{}
	}
	subject := c.Keep(t)
	result, known := c.memo[subject]
	if !known {
		c.memoized = append(c.memoized, subject)
		return term.None
	}
	c.Rewrites++
	c.Observe(Event{Kind: Remembered, Subject: t, Result: result})
	return result
}

// applyAtTop returns None if nothing applies. Otherwise it leaves the equation's
// frame on the stack, so that its variables can be read while its right side is reduced.
func (c *tracedCall) applyAtTop(f *function, t term.Term, last bool) term.Term {
	if f.builtin != nil {
		c.evaluating = f
		result := f.builtin(c.Worker, c.Args(t))
		if c.evaluating = nil; result != term.None {
			c.Rewrites++
			c.Observe(Event{Kind: Applied, Subject: t, Result: result})
			return result
		}
	}
	for _, e := range c.Program.tracedEquations(f) {
		if e.statement.Owise && !last {
			continue
		}
		regs := c.push(e.size)
		regs[0] = t
		if c.matching = e.statement; !c.Run(e.code, regs) {
			c.top -= e.size
			continue
		}
		result := c.instantiate(e.shape, regs)
		if e.extension != noExtension {
			result = match.ExtensionAt(regs, e.extension).Replace(&c.Heap, t, result)
		}
		c.Observe(Event{Kind: Applied, Statement: e.statement, Subject: t, Result: result, regs: regs, registers: e.printed})
		c.applied(&e.clause, regs)
		return result
	}
	return term.None
}

// observeApplied reports the step of a rule or a membership.
func (w *Worker) observeApplied(c *clause, regs []term.Term) {
	e := Event{Kind: Applied, Statement: c.statement, Subject: regs[subjectReg], regs: regs, registers: c.printed}
	switch c.statement.Form {
	case theory.Rule:
		m := w.matches[regs[matchReg]]
		e.Result = m.extension().Replace(&w.Heap, e.Subject, m.Instance())
	case theory.Membership:
	default:
		return
	}
	w.Observe(e)
}

// ObserveRule reports the step of a rule that the caller has applied by itself.
// values[i] is the value of variables[i], unless that has no sort.
func (w *Worker) ObserveRule(rule *theory.Statement, variables []theory.Variable, values []term.Term, result term.Term) {
	e := Event{Kind: Applied, Statement: rule, Result: result, regs: values, registers: map[theory.Variable]match.Reg{}}
	for i, v := range variables {
		if v.Sort != nil && values[i] != term.None {
			e.registers[v] = match.Reg(i)
		}
	}
	e.Subject = w.Instantiate(rule.Left, e.Bindings())
	w.Observe(e)
}

// Instantiate builds a pattern under some bindings, without reducing it. A
// variable that has no value stands for itself.
func (w *Worker) Instantiate(pattern *theory.Term, bindings []Binding) term.Term {
	for _, b := range bindings {
		if pattern.IsVariable() && b.Variable == pattern.Variable() && b.Value != term.None {
			return b.Value
		}
	}
	if len(pattern.Args) == 0 {
		return w.Import(pattern)
	}
	args := make([]term.Term, len(pattern.Args))
	for i, arg := range pattern.Args {
		w.deeper(func() { args[i] = w.Instantiate(arg, bindings) })
	}
	if pattern.Count != nil {
		return w.MakeIter(pattern.Op, pattern.Count, args[0])
	}
	return w.Make(pattern.Op, args...)
}
