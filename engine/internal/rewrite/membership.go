package rewrite

import "maudelens/engine/internal/term"

// Normalize applies memberships, but no equation.
func (w *Worker) Normalize(t term.Term) term.Term {
	header := w.Header(t)
	if !w.Program.narrows || header&(term.Reduced|term.Sorted) != 0 {
		return t
	}
	w.Tick()
	var result term.Term
	w.deeper(func() { result = w.settle(&w.functions[header.Symbol()], t, term.Sorted) })
	return result
}

// settle flags a term as reduced or as sorted, and gives it its least sort. The
// flag comes first, because the condition of a membership may mention the term.
func (w *Worker) settle(f *function, t term.Term, flag term.Header) term.Term {
	if w.Program.narrows && w.Header(t)&term.ArgsReduced == 0 {
		t = w.MapArgs(t, w.Narrow)
	}
	t = w.Stamp(t, w.Header(t)|flag)
	if !f.symbol.Narrowed {
		return t
	}
	table, base := w.Program.tableOf(f), w.top
	regs := w.push(table.size)
	for i := 0; i < len(table.memberships); i++ {
		c, sort := table.memberships[i], w.Sort(t)
		if regs[0] = t; c.statement.Sort != sort && c.statement.Sort.Leq(sort) && w.Run(c.code, regs) {
			w.applied(c, regs)
			// A lower sort may let an earlier membership match.
			t, i = w.Stamp(t, w.Header(t).WithSort(c.statement.Sort.Index)), -1
		}
	}
	w.top = base
	return t
}
