package modules

import (
	"fmt"
	"slices"
	"strings"

	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// An argument is what a parameter is bound to: a view to a module, a parameter
// of the enclosing module, or a view to a theory. Each is a morphism from the
// parameter's theory to a target that takes the place of the parameter's copy.
type argument struct {
	name   string
	key    key // identifies the morphism
	view   *morphism
	target *Module
	// remains is the theory that the parameter has after a theory view.
	remains *shape
	views   []*View // those that it is made of
}

// parameterCopy returns a theory as a parameter imports it, with X$ before its
// own sorts, labels and parameter constants.
func (c *Cache) parameterCopy(name string, base *Module) *Module {
	return c.derived(c.parameterShape(name, base.shape), base, nil, nil)
}

func (c *Cache) parameterShape(name string, base *shape) *shape {
	return c.shapes.get(newKey("parameter").text(name).number(base.id), func() *shape {
		m := newMorphism(base)
		m.fate = func(p provenance) (provenance, fate) {
			if !p.loose {
				return p, kept
			}
			return provenance{open: true, parameter: name}, mapped
		}
		for _, d := range base.sorts {
			if base.sortDecls[d.name].loose {
				m.sorts[d.name] = image{name: name + "$" + d.name}
			}
		}
		for _, op := range base.opsWhere(isLoose) {
			if op.Flags.Has(theory.ParameterConstant) && len(op.Domain) == 0 {
				m.ops[op] = image{name: name + "$" + op.Name}
			}
		}
		for _, label := range base.looseLabels {
			m.labels[label] = name + "$" + label
		}
		s := m.build(c.nextID(), name+" :: "+base.name, nil)
		s.traits &^= isTheory
		s.bound = []string{name}
		return s
	})
}

// instantiate evaluates base{arguments}.
func (e *evaluator) instantiate(x *syntax.ModuleExpr, base *Module, public *theory.ModuleExpr) *Module {
	arguments := e.arguments(x, base.name, base.free, public)
	if arguments == nil {
		return nil
	}
	instance := e.env.cache.substitute(base, instanceName(base.name, base.free, arguments), base.free, arguments)
	if !instance.tooLarge() {
		e.checkUnrenamed(x, base, instance, arguments)
	}
	return instance
}

func instanceName(base string, free []freeParameter, arguments map[string]*argument) string {
	var names []string
	for _, p := range free {
		names = append(names, arguments[p.name].name)
	}
	if strings.Contains(base, " ") {
		base = "(" + base + ")"
	}
	return base + "{" + strings.Join(names, ",") + "}"
}

// arguments evaluates those of an instantiation, by the name of their parameter.
func (e *evaluator) arguments(x *syntax.ModuleExpr, base string, free []freeParameter, public *theory.ModuleExpr) map[string]*argument {
	if len(x.Arguments) != len(free) {
		e.errorf(x.Range, codeBadInstantiation, "`%s` has %s, and is given %s", base,
			plural(len(free), "free parameter"), plural(len(x.Arguments), "argument"))
		return nil
	}
	arguments := map[string]*argument{}
	for i, written := range x.Arguments {
		arg, expr := e.argument(written, free[i])
		if public.Arguments = append(public.Arguments, expr); arg != nil {
			arguments[free[i].name] = arg
		}
	}
	if len(arguments) < len(free) {
		return nil
	}
	var theoryView, parameterised bool
	for _, arg := range arguments {
		theoryView, parameterised = theoryView || arg.remains != nil, parameterised || arg.remains == nil && len(arg.target.bound) > 0
	}
	if theoryView && parameterised {
		e.errorf(x.Range, codeBadInstantiation, "one instantiation cannot use both a view to a theory and a parameter").Help =
			"apply the views to theories first, in braces of their own"
		return nil
	}
	return arguments
}

func (e *evaluator) argument(x *syntax.ModuleExpr, p freeParameter) (*argument, *theory.ModuleExpr) {
	cache := e.env.cache
	if i := slices.IndexFunc(e.parameters, func(q parameter) bool { return q.name.Text == x.Name.Text }); i >= 0 && x.Form == syntax.Named {
		actual := e.parameters[i]
		public := &theory.ModuleExpr{Name: e.at.name(x.Name), Span: e.at.Span(x.Range)}
		e.references = append(e.references, theory.Reference{Span: public.Span, Parameter: actual.name})
		if actual.theory == nil || !e.fits(x, "parameter", x.Name.Text, actual.theory.shape, p) {
			return nil, public
		}
		target := cache.parameterCopy(x.Name.Text, actual.theory)
		return &argument{name: x.Name.Text, key: key(target.shape.id), view: target.via, target: target}, public
	}
	v, public := e.viewExpression(x)
	if v == nil || !e.fits(x, "view", v.name, v.view.from, p) {
		return nil, public
	}
	if len(v.free) > 0 {
		e.errorf(x.Range, codeBadInstantiation, "the view `%s` has the free parameter `%s`", v.name, v.free[0].name).Help =
			fmt.Sprintf("give %s in braces after it", plural(len(v.free), "view"))
		return nil, public
	}
	arg := &v.argument
	if v.target.isTheory() {
		arg.remains, arg.target = v.target.shape, cache.parameterCopy(p.name, v.target)
		arg.key, arg.view = arg.key.number(arg.target.shape.id), arg.view.then(arg.target.via)
	}
	return arg, public
}

// fits reports whether an argument is from the theory that a parameter needs.
func (e *evaluator) fits(x *syntax.ModuleExpr, what, name string, from *shape, p freeParameter) bool {
	if p.theory == nil || from.name == p.theory.name {
		return p.theory != nil
	}
	d := e.errorf(x.Range, codeBadInstantiation, "the %s `%s` is for the theory `%s`, and `%s` is needed", what, name, from.name, p.theory.name)
	d.Help = fmt.Sprintf("use a view from `%s`", p.theory.name)
	return false
}

// A viewInstance is the value of a view expression.
type viewInstance struct {
	argument
	free []freeParameter
}

func (e *evaluator) viewExpression(x *syntax.ModuleExpr) (*viewInstance, *theory.ModuleExpr) {
	public := &theory.ModuleExpr{Form: theory.ExprForm(x.Form), Name: e.at.name(x.Name), Span: e.at.Span(x.Range)}
	defer func() { e.depth-- }()
	switch {
	case !e.descend(x):
		return nil, public
	case x.Form == syntax.Named:
		return e.namedView(public.Name), public
	case x.Form != syntax.Instantiation || len(x.Operands) == 0:
		e.errorf(x.Range, codeBadInstantiation, "an argument must be a view or a parameter")
		return nil, public
	}
	base, operand := e.viewExpression(x.Operands[0])
	if public.Operands = []*theory.ModuleExpr{operand}; base == nil {
		return nil, public
	}
	arguments := e.arguments(x, base.name, base.free, public)
	if arguments == nil {
		return nil, public
	}
	target := e.env.cache.substitute(base.target, instantiateName(base.target.name, arguments), base.free, arguments)
	if e.adopt(x, target) == nil {
		return nil, public
	}
	instance := &viewInstance{free: target.free, argument: argument{
		name: instanceName(base.name, base.free, arguments), key: base.key.number(target.shape.id),
		view: base.view.then(target.via), target: target, views: base.views,
	}}
	return instance, public
}

func (e *evaluator) namedView(name theory.Name) *viewInstance {
	b := e.binding(identifier{name.Text, true}, name.Span)
	if b == nil {
		return nil
	}
	e.references = append(e.references, theory.Reference{Span: name.Span, View: b.def.Name})
	v := e.view(b)
	if v == nil {
		e.reportCycle(name)
		return nil
	}
	if e.used = append(e.used, v); v.broken() {
		return nil
	}
	return &viewInstance{argument{name: name.Text, key: key(v.id), view: v.morphism, target: v.to, views: []*View{v}}, v.free}
}

// substitute binds some parameters of a module, which may be free in it or, in
// the target of a view, bound.
func (c *Cache) substitute(base *Module, name string, parameters []freeParameter, arguments map[string]*argument) *Module {
	k := newKey("instance").number(base.shape.id).text(name)
	var targets []*Module
	var views []*View
	for _, p := range parameters {
		arg := arguments[p.name]
		k, targets, views = k.text(p.name).text(arg.name).number(uint64(arg.key)), append(targets, arg.target), append(views, arg.views...)
	}
	s := c.shapes.get(k, func() *shape {
		var free []freeParameter
		var bound []string
		for _, p := range parameters {
			if arg := arguments[p.name]; arg.remains != nil {
				free = append(free, freeParameter{p.name, arg.remains})
			} else {
				bound = union(bound, arg.target.bound)
			}
		}
		s := c.instanceMorphism(base.shape, parameters, arguments, len(free)+len(bound) > 0).build(c.nextID(), name, partsOf(targets))
		s.free, s.bound, s.depth = free, bound, s.depth+1
		return s
	})
	return c.derived(s, base, targets, views)
}

func (c *Cache) instanceMorphism(base *shape, parameters []freeParameter, arguments map[string]*argument, open bool) *morphism {
	m := newMorphism(base)
	m.fate = func(p provenance) (provenance, fate) {
		switch {
		case !p.open:
			return p, kept
		case arguments[p.parameter] != nil:
			return p, dropped
		}
		p.open = open
		return p, mapped
	}
	for _, d := range base.sorts {
		if name := instantiateName(d.name, arguments); name != d.name && d.parameter == "" && base.sortDecls[d.name].open {
			m.sorts[d.name] = image{name: name}
		}
	}
	for i, d := range base.ops {
		if len(d.types) > 1 || !d.open || d.parameter != "" {
			continue
		}
		if name := instantiateConstant(d.name, arguments); name != d.name {
			for _, op := range base.instancesOf(base.opOf[i]) {
				m.ops[op] = image{name: name}
			}
		}
	}
	for _, p := range parameters {
		m.bind(c.parameterShape(p.name, p.theory).via, arguments[p.name].view)
	}
	return m
}

// instancesOf returns all the instances of a polymorph, or else the operator itself.
func (s *shape) instancesOf(op *theory.Op) []*theory.Op {
	if op.Poly == nil {
		return []*theory.Op{op}
	}
	return slices.DeleteFunc(slices.Clone(s.sig.OpsByName[op.Name]), func(other *theory.Op) bool {
		return other.Poly == nil || other.Decls[0].Origin != op.Decls[0].Origin
	})
}

// bind maps the copy of each symbol of a theory as a view maps the symbol.
func (m *morphism) bind(copied, view *morphism) {
	source := copied.from
	for name, to := range copied.sorts {
		m.sorts[to.name] = image{name: view.sortName(name)}
	}
	for _, op := range source.opsWhere(isLoose) {
		if own := m.from.counterpart(op, copied.opImage(op).name, copied); own != nil {
			for _, instance := range m.from.instancesOf(own) {
				m.ops[instance] = view.opImage(op)
			}
		}
	}
	for _, strat := range source.stratsWhere(isLoose) {
		if own := m.from.stratCounterpart(strat, strat.Name, copied); own != nil {
			m.strats[own] = view.stratImage(strat)
		}
	}
}
