package rewrite

import (
	"maudelens/analysis/theory"
	"maudelens/engine/internal/term"
)

// A Template is a compiled term with variables.
type Template struct {
	variables int
	size      int
	code      expression
	shape     *shape
}

// Template compiles a term. Variables that are not listed stand for themselves.
func (p *Program) Template(t *theory.Term, variables []theory.Variable) *Template {
	return p.template(nil, t, variables)
}

// template is Template for a part of a statement, which errors then blame.
func (p *Program) template(s *theory.Statement, t *theory.Term, variables []theory.Variable) *Template {
	if p.err != nil {
		return &Template{}
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	c := p.newCompiler(s)
	c.open = true
	c.give(variables)
	pattern := c.Pattern(t)
	code := c.expression(pattern)
	return &Template{len(variables), c.Size(), code, c.shape(pattern)}
}

// Eval returns the reduced instance; values[i] is the value of variables[i].
func (w *Worker) Eval(t *Template, values []term.Term) term.Term {
	base := w.top
	regs := w.push(t.size)
	copy(regs[:t.variables], values)
	result := w.nest(t.code, regs)
	w.top = base
	return result
}

// Build returns the instance without reducing it. Values may be holes.
func (w *Worker) Build(t *Template, values []term.Term) term.Term {
	return w.instantiate(t.shape, values)
}
